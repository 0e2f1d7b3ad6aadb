"""Runs and hazards that could give a plausible wrong β."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import betaframe as bf
from tests.results.seismic.known import HAZARD, exact_rate, grid, lognormal, until_collapse, warned

COLLAPSE, CAPACITIES = {"collapse": "collapse"}, lognormal(12, 1.5, 0.4)
STEPS = np.arange(1, 81) / 20
IDA = until_collapse(grid(STEPS, 0.02 / CAPACITIES, CAPACITIES))


def risk(table, **options):
    return bf.seismic.risk(table, **{"hazard": HAZARD, "levels": COLLAPSE, **options})


@pytest.mark.parametrize("failing", [0, 0.12], ids=["always", "once it yields"])
def test_one_bad_record_is_named_and_bounded(failing):
    lost = (IDA.record == 2) & (IDA.intensity > failing)
    result = risk(IDA.assign(resolved=~lost))
    estimate, rest, whole = (
        one.limit_states["collapse"] for one in (result, risk(IDA[IDA.record != 2]), risk(IDA))
    )
    assert estimate.beta == pytest.approx(rest.beta, abs=1e-3)
    assert estimate.converged
    assert estimate.pf_bounds[0] < whole.pf < estimate.pf_bounds[1] < 3 * whole.pf
    assert (
        estimate.pf_interval[0] < rest.pf_interval[0] < rest.pf_interval[1] <= 1.001 * estimate.pf_interval[1]
    )
    assert warned(result, 'runs of "2" are left out')


@pytest.mark.slow
def test_a_hunt_outlives_a_record_that_never_converges():
    def model(record, intensity):
        if record == 2:
            raise bf.NotConvergedError("stuck")
        return {"max_drift": 0.02 * intensity, "collapsed": intensity >= CAPACITIES[record]}

    result = bf.ida(model, records=12, hazard=HAZARD, levels=COLLAPSE, jobs=1)
    rest = np.log(np.delete(CAPACITIES, 2))
    assert result.annual_rates["collapse"] == pytest.approx(
        exact_rate(np.exp(rest.mean()), rest.std()), rel=0.05
    )


def test_many_bad_records_and_fallen_frames_are_not_converged():
    assert not risk(IDA.assign(resolved=IDA.record > 2)).limit_states["collapse"].converged
    assert "not converged" in risk(IDA.assign(collapsed=IDA.collapsed | (IDA.record == 0))).headline()


@pytest.mark.parametrize("own_records", [True, False])
@pytest.mark.parametrize("missing", [[-1], [0], list(range(5, 600, 23)), "upper"], ids=str)
def test_stripes_stay_stripes_without_some_rows(own_records, missing):
    table = grid(np.arange(2, 17) / 10, lognormal(40, 0.02, 0.45))
    if own_records:
        table["demand"] = 0.02 * table.intensity * np.random.default_rng(0).lognormal(0, 0.45, 600)
    dropped = (
        table.index[(table.record >= 30) & (table.intensity > 1)]
        if missing == "upper"
        else table.index[missing]
    )
    result = risk(table.drop(dropped), levels={"LS": 0.02})
    assert result.fragilities["LS"].median == pytest.approx(1, rel=0.05)
    if own_records or missing != "upper":
        assert "read as stripes, since" in result.headline()
        assert warned(result, "unequal numbers of runs")


def test_a_grid_that_stops_one_record_at_its_failure_is_an_ida():
    table = until_collapse(grid(STEPS[:16], 0.02 / CAPACITIES, CAPACITIES))
    assert len(table) == 12 * 16 - 1
    assert risk(table).design == "ida"


def test_two_points_are_extrapolated_as_three_are():
    assert warned(risk(IDA, hazard={"intensities": [0.3, 0.6]}), "comes from outside the hazard curve")
    assert not warned(risk(IDA), "hazard curve")


def test_the_heading_is_held_against_the_hazard():
    table = IDA.rename(columns={"intensity": "Sa(0.5 s)"})
    assert warned(risk(table, hazard=HAZARD | {"period": 1}), "scaled by Sa(0.5 s)")


def lifetime_pf(median, of_records, of_frames):
    def given(z):
        return -np.expm1(-50 * exact_rate(median * np.exp(of_frames * z), of_records)) * stats.norm.pdf(z)

    return integrate.quad(given, -8, 8)[0]


@pytest.mark.parametrize(
    "stripes", [np.geomspace(0.01, 4, 60), np.geomspace(0.05, 0.8, 5)], ids=["fine", "coarse"]
)
def test_a_frame_keeps_its_properties_for_life(stripes):
    strengths, capacities = lognormal(15, 1, 0.6), lognormal(15, 0.2, 0.3)
    parts = [grid(stripes, np.ones(15), capacities * one).assign(draw=n) for n, one in enumerate(strengths)]
    result = risk(pd.concat(parts))
    anew, exact = -np.expm1(-50 * result.annual_rates["collapse"]), lifetime_pf(0.2, 0.3, 0.6)
    assert result.lifetime["collapse"].pf == pytest.approx(exact, rel=0.06)
    assert anew > 1.4 * exact


def test_one_draw_for_each_record_is_told_by_regression():
    capacities = lognormal(150, 0.2, 0.3)

    @bf.vectorized
    def model(record, intensity, strength):
        return {"max_drift": 0.02 * intensity, "collapsed": intensity >= capacities[record] * strength}

    strength = bf.Lognormal(mean=np.exp(0.18), cov=np.sqrt(np.expm1(0.36)))
    result = bf.ida(model, records=150, variables={"strength": strength}, hazard=HAZARD, levels=COLLAPSE)
    assert result.frame_dispersions["collapse"] == pytest.approx(0.6, rel=0.12)
    assert result.lifetime["collapse"].pf == pytest.approx(lifetime_pf(0.2, 0.3, 0.6), rel=0.15)
