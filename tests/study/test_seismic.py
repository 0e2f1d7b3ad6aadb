import shutil

import numpy as np
import pytest

import betaframe as bf
from betaframe.analyses.ida import ScaledRecords
from betaframe.core.units import GRAVITY
from tests.commands import document, invoke
from tests.results.seismic.known import exact_rate, grid, lognormal, until_collapse, warned

# One storey with a stiff beam is an oscillator: its drift follows from Sa alone.
STUDY = """
[materials.steel]
type = "steel"
E = 200000
fy = 300

[sections]
column = { shape = "general", A = 1.0, I = 1e-4, material = "steel" }
beam = { shape = "general", A = 1.0, I = 10.0, material = "steel" }

[frame]
bays = [6]
storeys = [3]
columns = "column"
beams = "beam"
masses = 100
geometry = "linear"

[analysis]
type = "stripes"
records = { path = "records", dt = 0.01, unit = "g" }
intensities = [0.2, 0.6]
hazard = { k0 = 1e-4, k = 2.5, period = 1 }
levels = { IO = 0.005 }
"""
PERIOD = 2 * np.pi * np.sqrt(100 / (24 * 2e8 * 1e-4 / 3**3))
DRIFT_PER_G = GRAVITY * (PERIOD / (2 * np.pi)) ** 2 / 3


def burst(seed):
    return 0.1 * np.random.default_rng(seed).normal(size=30).repeat(8) * np.hanning(240)


@pytest.fixture
def study(tmp_path):
    (tmp_path / "records").mkdir()
    for seed in range(3):
        np.savetxt(tmp_path / "records" / f"motion{seed}.txt", burst(seed))
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def edit(study, old, new):
    assert old in study.read_text()
    study.write_text(study.read_text().replace(old, new))


@pytest.mark.slow
def test_a_study_goes_from_records_to_beta_and_keeps_its_runs(study, tmp_path):
    run = ("run", study, "--out", tmp_path / "run", "--jobs", 1)
    first = document(*run)
    assert first["period"] == pytest.approx(PERIOD, rel=0.002)
    assert first["limit_states"]["IO"]["pf"] == pytest.approx(exact_rate(0.005 / DRIFT_PER_G, 0), rel=0.03)
    chunks = sorted((tmp_path / "run" / "points").rglob("*"))

    edit(study, "IO = 0.005", "IO = 0.008")
    edit(study, "k0 = 1e-4", "k0 = 2e-4")
    second = document(*run)
    assert second["annual_rates"]["IO"] == pytest.approx(2 * first["annual_rates"]["IO"] / 1.6**2.5, rel=1e-3)
    assert sorted((tmp_path / "run" / "points").rglob("*")) == chunks

    np.savetxt(tmp_path / "records" / "motion1.txt", burst(9))
    refused = invoke(*run)
    assert (refused.exit_code, "different study" in refused.output) == (2, True)

    shutil.rmtree(tmp_path / "records")
    result = bf.load(tmp_path / "run")
    assert warned(result, "The hazard curve is of Sa(1 s), but the records are scaled by Sa(0.47")
    assert all(caption in result.report().read_text() for caption in ("Spectra of the records", "Hazard"))


@pytest.mark.slow
def test_an_ida_of_a_frame_from_python(study):
    record = bf.motions.Record("first", 0.01, burst(0))
    (curve,) = bf.ida(bf.read_study(study).frame, records=[record], collapse_drift=0.01, jobs=1).curves
    assert curve.intensities[-1] < 1.02 * 0.01 / DRIFT_PER_G
    assert curve.collapse_intensity == pytest.approx(0.01 / DRIFT_PER_G, rel=0.05)


def test_analyze_runs_the_first_record_as_it_is(study):
    responses = bf.read_study(study).analyze().responses
    own = bf.motions.Record("first", 0.01, burst(0)).sa(PERIOD)
    assert (responses["scale"], responses["intensity"]) == (1, pytest.approx(own, rel=0.01))
    assert responses["max_drift"] == pytest.approx(own * DRIFT_PER_G, rel=0.02)


@pytest.mark.slow
def test_every_drawn_frame_is_scaled_at_the_period_of_the_mean_frame(study, tmp_path):
    edit(study, "levels =", "draws = 3\nlevels =")
    edit(study, "masses = 100", 'masses = "m"')
    edit(study, "[frame]", '[variables]\nm = { distribution = "lognormal", mean = 100, cov = 0.3 }\n[frame]')
    record = bf.motions.Record("first", 0.01, burst(0))
    runs = bf.read_study(study).run(tmp_path / "run", jobs=1).samples.query("record == 0")
    assert runs["m"].nunique() == 3
    assert runs["scale"].to_numpy() == pytest.approx(runs["intensity"] / record.sa(PERIOD), rel=0.01)
    periods = PERIOD * np.sqrt(runs["m"].to_numpy() / 100)
    drifts = runs["scale"] * record.spectrum(periods) * DRIFT_PER_G * (periods / PERIOD) ** 2
    assert runs["max_drift"].to_numpy() == pytest.approx(drifts, rel=0.02)


@pytest.mark.parametrize(
    ("options", "measure"),
    [
        ({"measure": "PGA"}, lambda record: record.pga),
        ({"period": 1.5}, lambda record: record.sa(1.5)),
        ({"measure": "AvgSA", "periods": [0.3, 1]}, lambda record: np.sqrt(record.sa(0.3) * record.sa(1))),
    ],
)
def test_other_intensity_measures(study, options, measure):
    record = bf.motions.Record("first", 0.01, burst(0))
    model = ScaledRecords(records=[record], **options).model(bf.read_study(study).frame)
    assert measure(record.scaled(model(record=0, intensity=0.3)["scale"])) == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("intensities =", "intensitys =", 'analysis.intensitys: unknown key. Did you mean "intensities"'),
        ('path = "records"', 'path = "recods"', "recods"),
        ("IO = 0.005", 'IO = "1 m"', "analysis.levels.IO"),
        ("levels =", 'demand = "drift"\nlevels =', 'analysis.demand: "drift" is not a response'),
        ("levels =", "periods = [1]\nlevels =", "analysis.periods: needs measure"),
        ("[analysis]", "[method]\nsamples = 10\n[analysis]", "method.samples"),
        ("[analysis]", "[method]\nseed = -1\n[analysis]", "method.seed"),
        ("[analysis]", '[limit_states]\ng = "0.01 - max_drift"\n[analysis]', '"levels" instead'),
    ],
)
def test_mistakes_name_their_key(study, tmp_path, old, new, words):
    edit(study, old, new)
    refused = invoke("run", study, "--out", tmp_path / "run")
    assert refused.exit_code == 2
    assert words in refused.output


@pytest.fixture
def table(tmp_path):
    runs = until_collapse(grid(np.arange(1, 40) / 10, lognormal(20, 0.02, 0.3), lognormal(20, 1.5, 0.3)))
    runs.rename(columns={"demand": "theta"}).to_csv(tmp_path / "runs.csv", index=False)
    return tmp_path / "runs.csv"


def test_the_risk_command(table, tmp_path):
    (tmp_path / "hazard.txt").write_text("".join(f"{x} {1e-4 * x**-2.5}\n" for x in (0.01, 1, 9)))
    levels = ("--level", "IO=0.5 %", "--level", "wide={limit = 0.005, capacity_dispersion = 0.4}")
    for hazard in ("k0 = 1e-4, k = 2.5", f"path = '{tmp_path / 'hazard.txt'}', values = 'rates'"):
        rates = document("risk", table, "--column", "demand=theta", "--hazard", hazard, *levels)[
            "annual_rates"
        ]
        assert rates == pytest.approx({"IO": exact_rate(0.25, 0.3), "wide": exact_rate(0.25, 0.5)}, rel=0.01)
    printed = invoke("risk", table, "--plot", tmp_path / "fragility.svg").output
    assert "Give a hazard for β" in printed
    assert (tmp_path / "fragility.svg").exists()


@pytest.mark.parametrize(
    "option", [("--level", "0.01"), ("--hazard", "k0 = 1e-4 k = 2"), ("--column", "x=y")]
)
def test_the_risk_command_refuses_bad_options(table, option):
    refused = invoke("risk", table, *option)
    assert (refused.exit_code, option[0].lstrip("-") in refused.output) == (2, True)
