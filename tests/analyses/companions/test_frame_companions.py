import numpy as np
import pytest
from scipy.stats import lognorm, norm

import betaframe as bf
from betaframe.analyses import Limit, Plastic, Pushover
from betaframe.drawing.plotting import detached_axes
from betaframe.frames import CatalogueSection, Steel, regular
from betaframe.sampling.problem import Problem

STEEL = Steel(fy=275)
STRENGTH = bf.Lognormal(mean=1, cov=0.15, per="member")
LOAD = bf.Lognormal(mean=1, cov=0.3)


def companion_and_samples(model, variables, count=40):
    problem = Problem(model, variables)
    values = problem.space.from_standard(
        np.random.default_rng(0).normal(size=(count, problem.space.dimension))
    )
    companion = problem.model.companion(problem.means)
    if companion:
        companion.learn(values)
    return problem.model, companion, values


def two_storeys(**options):
    section = CatalogueSection(shape="IPE360", material=Steel(fy="275 * R"))
    loads = {"dead": "55 * Q", "midspan": 30, "lateral": "40 * W"} | options.pop("loads", {})
    return regular(bays=[6, 5], storeys=[4, 3], columns=section, beams=section, loads=loads, **options)


VARIABLES = {"R": STRENGTH, "Q": LOAD, "W": LOAD}


@pytest.mark.parametrize(
    ("hold_gravity", "options"),
    [
        (False, {}),
        (True, {"supports": "pinned", "loads": {"dead": "80 * Q"}}),
        (False, {"rigid_floors": True, "panel_zones": True, "loads": {"leaning": 300}}),
    ],
)
def test_virtual_work_gives_the_collapse_load_of_limit_analysis(hold_gravity, options):
    analysis = Limit(hold_gravity=hold_gravity)
    model, companion, values = companion_and_samples(analysis.model(two_storeys(**options)), VARIABLES, 25)
    exact, found = model(**values), companion(values)
    standing = exact["load_factor"] > 0
    assert found["load_factor"][standing] == pytest.approx(exact["load_factor"][standing], rel=0.006)
    if hold_gravity:
        assert list(found["collapsed"] > 0) == list(exact["collapsed"])
        assert not standing.all()


@pytest.mark.parametrize(
    ("options", "response"),
    [({"pattern": "triangular"}, "peak_base_shear"), ({"hold_gravity": False}, "load_factor")],
)
def test_a_pushover_is_near_its_companion(options, response):
    frame = two_storeys(plasticity="hinges", loads={"dead": "15 * Q", "leaning": 50, "lateral": "90 * W"})
    model, companion, values = companion_and_samples(Pushover(target=0.25, **options).model(frame), VARIABLES)
    first = {name: float(column[0]) for name, column in values.items()}
    assert companion(values)[response][0] == pytest.approx(model(**first)[response], rel=0.2)


def test_the_energy_method_accompanies_a_removal_only_where_it_applies(shared):
    study = bf.read_study(shared / "studies" / "column-removal.toml").changed(
        {"analysis.procedure": "dynamic"}
    )
    _, companion, values = companion_and_samples(study.model, study.variables)
    assert (companion(values)["collapsed"] < 0).all()
    assert "chord_rotation" in companion.responses
    corner = study.changed({"analysis.remove.line": 1})
    assert companion_and_samples(corner.model, corner.variables)[1] is None


@pytest.mark.slow
def test_mechanisms_are_ranked_by_their_share_of_pf_and_drawn(tmp_path):
    """A portal sways where W h > 4 Mc, and its far stronger beam falls where P L / 4 > Mb + Mc."""
    column, beam = (CatalogueSection(shape="IPE360", material=STEEL, Mp=Mp) for Mp in (100, 2000))
    loads = {"midspan": "560 * Q", "lateral": "8 * W"}
    frame = regular(bays=[6], storeys=[4], columns=column, beams=beam, loads=loads)
    bf.auto(
        Plastic().model(frame),
        variables={"Q": LOAD, "W": bf.Lognormal(mean=1, cov=1)},
        limit_states={"g": "load_factor - 1"},
        out=tmp_path / "run",
        jobs=1,
    )
    result = bf.load(tmp_path / "run")
    falls = lognorm(np.sqrt(np.log(1.09)), scale=1.09**-0.5).sf(2100 / 840)
    sways = lognorm(np.sqrt(np.log(2)), scale=2**-0.5).sf(400 / 32)
    assert result.limit_states["g"].beta == pytest.approx(norm.isf(falls + sways), abs=0.05)
    assert result.evaluations < 100
    first = result.details["g"].mechanisms[0]
    assert first.name == "span of B1-1"
    assert first.share == pytest.approx(falls / (falls + sways), abs=0.05)
    assert ("B1-1", 0.5) in first.hinges
    assert result.details["g"].mechanisms[1].name == "sway of storey 1"
    assert "sway" in result.plot_mechanism(ax=detached_axes(), rank=2).get_title()
    assert "Mechanism 1 of g" in result.figures()
    assert result.tables()["Mechanisms"][0]["mechanism"] == first.name
