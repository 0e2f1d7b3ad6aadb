from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import betaframe as bf
from betaframe.core.response import Flag, Response
from betaframe.results.storage.folder import RunFolder
from betaframe.sampling.execution import Execution
from betaframe.sampling.method import Shard
from betaframe.sampling.methods.ida import Ida
from betaframe.sampling.models.function_model import as_model
from betaframe.sampling.problem import Problem
from betaframe.sampling.runner.workers import Workers
from betaframe.study.own_seismic_model import with_records
from tests.results.seismic.known import HAZARD, exact_rate, lognormal, warned

COLLAPSES = lognormal(20, 1.5, 0.4)
COLLAPSE = {"collapse": "collapse"}
STRENGTH = {"strength": bf.Lognormal(mean=1, cov=0.3)}


def softening(collapses, lost=lambda record, intensity: False):
    """A model whose drift is 0.03 u / (1 − 0.6 u), at a share u of the record's collapse intensity."""

    def model(record, intensity, strength=1.0):
        u = intensity / (np.asarray(collapses)[record] * strength)
        numbers = {"max_drift": np.where(u < 1, 0.03 * u / (1 - 0.6 * u), np.nan), "collapsed": u >= 1}
        return Response(numbers=numbers, flags=(Flag("stuck", lost(record, intensity), "not-converged"),))

    return bf.vectorized(model)


@settings(max_examples=25)
@given(st.floats(0.005, 9.9), st.sampled_from([0.02, 0.05, 0.2]))
def test_the_hunt_brackets_any_collapse_and_fills_the_gaps(collapse, tolerance):
    (curve,) = bf.ida(softening([collapse]), records=1, tolerance=tolerance).curves
    stood = curve.intensities[-1]
    assert stood < collapse <= curve.collapse_intensity <= stood * (1 + tolerance)
    assert np.diff([0, *curve.intensities]).max() <= 0.25 * stood
    assert curve.intensities[0] <= stood / 8


def test_an_ida_finds_the_known_fragilities_in_few_runs():
    result = bf.ida(softening(COLLAPSES), records=20, hazard=HAZARD)
    for name, share in (("IO", 0.01 / 0.036), ("LS", 0.02 / 0.042), ("collapse", 1)):
        fragility = result.fragilities[name]
        assert (fragility.median, fragility.dispersion) == pytest.approx((1.5 * share, 0.4), rel=0.015)
        assert result.annual_rates[name] == pytest.approx(exact_rate(1.5 * share, 0.4), rel=0.04)
    # The tangent is a fifth of the elastic slope at u = 0.92.
    assert result.fragilities["CP"].median == pytest.approx(1.5 * 0.92, rel=0.06)
    # Equal steps that resolve the weakest record's collapse to 5%, each record stopping at its own.
    assert 4 * result.evaluations < np.ceil(COLLAPSES / (0.05 * COLLAPSES.min())).sum()
    assert not result.warnings


def test_a_frame_that_never_or_always_falls_ends_the_hunt():
    result = bf.ida(softening([1e9, 1e-9]), records=2, max_intensity=3)
    strong, fallen = result.curves
    assert (strong.intensities[-1], strong.collapse_intensity) == (3, None)
    assert fallen.intensities == ()
    assert warned(result, "no standing run")


def test_a_model_without_collapse_is_stopped_by_a_limit():
    model = bf.vectorized(lambda record, intensity: {"sway": intensity / COLLAPSES[record]})
    result = bf.ida(model, records=20, demand="sway", collapse_limit=1, levels=COLLAPSE)
    assert result.fragilities["collapse"].median == pytest.approx(1.5, rel=0.01)


@pytest.mark.parametrize(
    ("method", "options"), [(bf.ida, {}), (bf.stripes, {"intensities": [0.4, 1, 1.5, 2]})]
)
def test_a_resolved_retry_stands_in(method, options):
    options = {"records": 20, "hazard": HAZARD, "levels": COLLAPSE, **options}
    clean = method(softening(COLLAPSES), **options)
    result = method(softening(COLLAPSES, lambda record, x: (x == 0.4) & (record < 5)), **options)
    low, high = result.limit_states["collapse"].pf_bounds
    assert low == high == pytest.approx(clean.limit_states["collapse"].pf, rel=0.03)
    assert result.unresolved == 5
    assert warned(result, "For 5 unresolved runs, a resolved retry")


def test_failing_to_converge_is_not_taken_for_collapse_without_a_word():
    model = softening(COLLAPSES, lambda record, x: np.abs(x / COLLAPSES[record] - 0.9) < 0.1)
    result = bf.ida(model, records=20, hazard=HAZARD, levels=COLLAPSE)
    expected = exact_rate(1.5, 0.4), exact_rate(0.8 * 1.5, 0.4)
    assert result.limit_states["collapse"].pf_bounds == pytest.approx(expected, rel=0.06)
    assert warned(result, "not known to be collapses")
    assert result.remarks[0].reason == "stuck"


def test_a_solver_that_only_ever_gives_up_leaves_the_lower_bound_open():
    model = softening(COLLAPSES, lambda record, x: x >= COLLAPSES[record])
    estimate = bf.ida(model, records=20, hazard=HAZARD, levels=COLLAPSE).limit_states["collapse"]
    assert estimate.pf == pytest.approx(exact_rate(1.5, 0.4), rel=0.05)
    assert estimate.pf_bounds[0] == estimate.pf_interval[0] == 0


def test_random_variables_widen_the_fragility():
    result = bf.ida(softening(COLLAPSES), records=20, variables=STRENGTH, draws=10, levels=COLLAPSE)
    fragility, sigma = result.fragilities["collapse"], np.sqrt(np.log(1.09))
    assert fragility.dispersion == pytest.approx(np.hypot(0.4, sigma), rel=0.08)
    assert fragility.median == pytest.approx(1.5 * np.exp(-(sigma**2) / 2), rel=0.05)
    # Ten draws of a record are not ten records, which would give half this width.
    assert np.log(fragility.median_interval[1] / fragility.median) > 2 * 1.96 * 0.5 / np.sqrt(200)
    assert result.samples.groupby("record")["strength"].nunique().eq(10).all()


def test_stripes_count_the_collapses_at_the_hazards_return_periods():
    years = [5e3, 2e4, 5e4, 1e5]
    result = bf.stripes(softening(COLLAPSES), records=20, return_periods=years, hazard=HAZARD)
    intensities = (1e-4 * np.array(years)) ** (1 / 2.5)
    counts = (intensities[:, None] >= COLLAPSES).sum(axis=1)
    assert [stripe.intensity for stripe in result.stripes] == pytest.approx(intensities, rel=1e-3)
    assert [stripe.collapses for stripe in result.stripes] == counts.tolist()
    by_counts = bf.seismic.fit_fragility(intensities, counts, 20)
    assert result.fragilities["collapse"].median == pytest.approx(by_counts.median, rel=1e-3)


@pytest.mark.slow
def test_shards_workers_and_new_levels_reuse_the_same_runs(tmp_path):
    calls = tmp_path / "calls"
    name = str(calls)  # A path in the model would make its contents part of the study.

    def model(record, intensity, strength):
        with Path(name).open("a") as file:
            file.write(".")
        return {"max_drift": 0.02 * intensity, "collapsed": intensity > [1, 1.3, 2, 0.7][record] * strength}

    options = {"records": 4, "draws": 2, "seed": 3}
    whole = bf.ida(model, variables=STRENGTH, jobs=2, hazard=HAZARD, **options)
    calls.write_text("")
    with Workers(1) as workers:
        execution = Execution(folder=RunFolder(tmp_path / "run"), workers=workers)
        for number in (2, 1, 5, 3, 4):
            execution.run_shard(
                Problem(with_records(as_model(model), {})[0], STRENGTH), Ida(**options), Shard(number, 5)
            )
    assert len(calls.read_text()) == whole.evaluations
    bf.ida(model, variables=STRENGTH, out=tmp_path / "run", levels={"other": 0.007}, **options)
    joined = bf.ida(model, variables=STRENGTH, out=tmp_path / "run", hazard=HAZARD, **options)
    assert len(calls.read_text()) == whole.evaluations
    assert joined.model_dump() == whole.model_dump() == bf.load(tmp_path / "run").model_dump()
    assert joined.samples.equals(whole.samples)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"draws": 2}, "needs random variables"),
        ({"limit_states": {"g": "0.01 - max_drift"}}, '"levels" instead'),
        ({"variables": {"intensity": bf.Normal(mean=1, std=0.1)}}, "Rename the variable"),
        ({"demand": "max_drfit", "levels": COLLAPSE}, 'Did you mean "max_drift"'),
        ({"demand": "base_shear"}, "default levels are drifts"),
        ({"records": 10**9}, "above the limit"),
        ({"first_intensity": 12}, "must exceed first_intensity"),
        ({"tolerance": 5}, "not plausible"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(bf.InputError, match=words):
        bf.ida(softening(COLLAPSES), **{"records": 20, **options})


@pytest.mark.parametrize(
    ("options", "words"),
    [({}, "either as"), ({"return_periods": 475}, "needs a hazard"), ({"intensities": [1, 1]}, "3% apart")],
)
def test_bad_stripes_are_refused(options, words):
    with pytest.raises(bf.InputError, match=words):
        bf.stripes(softening(COLLAPSES), records=20, **options)


def test_a_function_that_ignores_the_intensity_is_refused():
    with pytest.raises(bf.InputError, match='must take "record" and "intensity"'):
        bf.ida(lambda record: {"max_drift": 0.01}, records=3)
