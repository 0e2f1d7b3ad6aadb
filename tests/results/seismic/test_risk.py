import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import betaframe as bf
from betaframe.drawing.plotting import detached_axes
from tests.results.seismic.known import HAZARD, K0, K, exact_rate, grid, lognormal, until_collapse, warned

STEPS = np.round(np.arange(1, 81) * 0.05, 2)
FLEXIBILITIES, COLLAPSES = lognormal(30, 0.02, 0.3), lognormal(30, 1.4, 0.35)
IDA = until_collapse(grid(STEPS, FLEXIBILITIES, COLLAPSES))
COLLAPSE = {"collapse": "collapse"}


def rates(result, **wanted):
    found = [choice for choice in result.choices if wanted.items() <= choice.model_dump().items()]
    assert found
    return [choice.annual_rate for choice in found]


def test_an_ida_gives_the_exact_rates_and_their_probabilities():
    table = until_collapse(grid(np.arange(1, 350) * 0.01, FLEXIBILITIES, COLLAPSES))
    result = bf.seismic.risk(table, hazard=HAZARD, levels={"IO": 0.005, **COLLAPSE}, years=30)
    assert result.design == "ida"
    for name, rate in (("IO", exact_rate(0.25, 0.3)), ("collapse", exact_rate(1.4, 0.35))):
        assert result.annual_rates[name] == pytest.approx(rate, rel=0.01)
        assert result.limit_states[name].pf == pytest.approx(1 - math.exp(-result.annual_rates[name]))
        assert result.lifetime[name].pf == pytest.approx(1 - math.exp(-30 * result.annual_rates[name]))
        assert result.limit_states[name].pf_interval[0] < rate < result.limit_states[name].pf_interval[1]
    assert "annual" in result.headline()


def test_a_frequent_level_has_a_probability_below_its_rate():
    result = bf.seismic.risk(IDA, hazard={"k0": 0.03, "k": K}, levels={"IO": 0.005})
    assert result.annual_rates["IO"] > 1
    assert result.limit_states["IO"].pf == pytest.approx(1 - math.exp(-result.annual_rates["IO"]))


def test_every_choice_agrees_where_the_demand_is_a_lognormal_power_law():
    level = {
        "limit": 0.01,
        "capacity_dispersion": 0.3,
        "demand_uncertainty": 0.1,
        "capacity_uncertainty": 0.2,
    }
    table = grid(np.arange(1, 51) * 0.04, lognormal(100, 0.02, 0.3), b=1.3)
    result = bf.seismic.risk(table, design="ida", hazard=HAZARD, levels={"IO": level}, hazard_uncertainty=0.5)
    median = 0.5 ** (1 / 1.3)
    plain = exact_rate(median, math.hypot(0.3, 0.3) / 1.3)
    uncertain = exact_rate(median, math.hypot(0.3, 0.3, 0.1, 0.2) / 1.3) * math.exp(0.125)
    assert rates(result, epistemic=False) == pytest.approx([plain] * 9, rel=0.01)
    assert rates(result, epistemic=True) == pytest.approx([uncertain] * 9, rel=0.01)
    assert result.annual_rates["IO"] == pytest.approx(uncertain, rel=1e-3)
    assert (result.power_law.a, result.power_law.b) == pytest.approx((0.02, 1.3), rel=0.01)


def test_a_levels_own_dispersion_follows_the_slope_at_that_level():
    table = grid(STEPS, FLEXIBILITIES)
    table["demand"] *= np.maximum(table["demand"] / 0.01, 1)  # b is 1 up to a drift of 0.01, and 2 beyond.
    levels = {str(limit): {"limit": limit, "capacity_dispersion": 0.4} for limit in (0.005, 0.04)}
    result = bf.seismic.risk(table, design="ida", hazard=HAZARD, levels=levels)
    expected = {"0.005": exact_rate(0.25, math.hypot(0.3, 0.4)), "0.04": exact_rate(1, math.hypot(0.3, 0.2))}
    assert result.annual_rates == pytest.approx(expected, rel=1e-3)


def test_percentile_curves_rank_collapses_highest():
    stripes = bf.seismic.risk(IDA, levels=COLLAPSE).stripes
    low = stripes[2]
    expected = 0.02 * low.intensity * np.exp([-0.3, 0, 0.3])
    assert (low.demand_16, low.demand_50, low.demand_84) == pytest.approx(expected, rel=0.02)
    assert all((stripe.demand_50 is None) == (2 * stripe.collapses >= 30) for stripe in stripes)


def test_runs_crowded_below_collapse_do_not_bias_the_demand_model():
    weakest = grid(np.linspace(0.301, 0.349, 200), FLEXIBILITIES).query(f"record == {FLEXIBILITIES.argmax()}")
    even, crowded = (bf.seismic.risk(table, levels=COLLAPSE) for table in (IDA, pd.concat([IDA, weakest])))
    assert crowded.power_law.model_dump() == pytest.approx(even.power_law.model_dump())


def test_collapse_exceeds_every_level():
    result = bf.seismic.risk(IDA, hazard=HAZARD, levels={"far": 0.5, **COLLAPSE})
    assert result.limit_states["far"] == result.limit_states["collapse"]
    assert warned(result, 'Only collapses exceed "far"')
    with_collapses = rates(result, level="far", basis="power law", collapses=True)
    assert with_collapses == pytest.approx([result.annual_rates["collapse"]], rel=0.01)
    assert max(rates(result, level="far", basis="power law", collapses=False)) < with_collapses[0] / 100


def test_records_that_never_collapsed_are_censored():
    result = bf.seismic.risk(IDA[IDA.intensity <= 1.3], levels=COLLAPSE)
    assert result.fragilities["collapse"].median == pytest.approx(1.4, rel=0.03)
    assert warned(result, "end without reaching")
    assert warned(result, "extrapolated beyond")
    assert not result.limit_states


def test_a_table_without_its_collapsed_runs_is_noticed():
    assert warned(bf.seismic.risk(IDA[~IDA.collapsed], levels=COLLAPSE), "collapsed runs were left out")


def test_an_ida_is_not_quietly_counted_as_stripes():
    assert warned(bf.seismic.risk(IDA, design="stripes", levels=COLLAPSE), "see only survivors")
    with pytest.raises(bf.InputError, match="share too few intensities"):
        bf.seismic.risk(IDA.assign(intensity=IDA.intensity + IDA.record / 1000), design="stripes")


def test_stripes_and_a_cloud_are_fitted_by_their_counts():
    stripes = grid([0.6, 1, 1.4, 2, 2.6], lognormal(200, 0.02, 0.3), lognormal(200, 1.4, 0.35))
    rng = np.random.default_rng(1)
    x = rng.lognormal(0.3, 0.5, 300)
    cloud = {"record": range(300), "intensity": x, "collapsed": x > lognormal(300, 1.4, 0.35)}
    by_stripes, by_cloud = bf.seismic.risk(stripes, levels=COLLAPSE), bf.seismic.risk(cloud)
    assert by_stripes.design == by_cloud.design == "stripes"
    fragility = by_stripes.fragilities["collapse"]
    assert (fragility.median, fragility.dispersion) == pytest.approx((1.4, 0.35), rel=0.02)
    low, high = by_cloud.fragilities["collapse"].median_interval
    assert 1.2 < low < 1.4 < high < 1.6


def test_a_level_between_two_stripes_is_found_along_each_record():
    result = bf.seismic.risk(grid([0.1, 2], FLEXIBILITIES), levels={"IO": 0.01})
    assert result.fragilities["IO"].median == pytest.approx(0.5, rel=1e-3)
    assert warned(result, "followed between stripes")


def test_a_level_that_no_run_reaches_gets_a_bound():
    result = bf.seismic.risk(grid([0.2, 0.4], FLEXIBILITIES), hazard=HAZARD, levels=COLLAPSE)
    estimate = result.limit_states["collapse"]
    assert estimate.beta_is == "lower bound"
    # The worst fragility under which 30 survivals at 0.4 g still have a chance of 2.5%.
    z = stats.norm.ppf(0.025 ** (1 / 30))
    worst = max(exact_rate(0.4 * math.exp(z * dispersion), dispersion) for dispersion in (0.05, 0.6))
    assert estimate.pf == pytest.approx(worst, rel=0.03)
    assert warned(result, "no run exceeded it")


def test_a_level_that_every_run_exceeds_gets_the_other_bound():
    result = bf.seismic.risk(grid([2, 4], FLEXIBILITIES, 1), hazard=HAZARD, levels=COLLAPSE)
    assert result.limit_states["collapse"].beta_is == "upper bound"
    assert result.limit_states["collapse"].pf_interval[0] > K0 * 2**-K
    assert json.loads(result.model_dump_json(), parse_constant=pytest.fail)["fragilities"] == {}


def test_equal_capacities_give_the_hazard_at_that_capacity():
    result = bf.seismic.risk(grid(STEPS, [0.02] * 10), design="ida", hazard=HAZARD, levels={"IO": 0.0101})
    assert result.annual_rates["IO"] == pytest.approx(K0 * 0.505**-K, rel=1e-3)


def test_unresolved_runs_are_counted_both_ways():
    lost = (IDA.record < 3) & (IDA.intensity == 0.5)
    result = bf.seismic.risk(IDA.assign(resolved=~lost), hazard=HAZARD, levels=COLLAPSE)
    as_collapses = IDA.assign(collapsed=IDA.collapsed | lost)
    least, most = (bf.seismic.risk(t, hazard=HAZARD, levels=COLLAPSE) for t in (IDA, as_collapses))
    estimate = result.limit_states["collapse"]
    assert estimate.pf_bounds == pytest.approx([each.limit_states["collapse"].pf for each in (least, most)])
    assert estimate.pf == estimate.pf_bounds[1] > 1.5 * estimate.pf_bounds[0]
    assert result.unresolved == 3
    assert warned(result, "3 unresolved runs are not known to be collapses")
    assert warned(most, "stands again")


def test_collapse_by_a_limit_and_by_a_flat_line():
    table = grid(STEPS, 0.02 / COLLAPSES**2, b=2).drop(columns="collapsed")
    by_limit = bf.seismic.risk(table, levels=COLLAPSE, collapse_limit=0.02)
    assert by_limit.fragilities["collapse"].median == pytest.approx(1.4, rel=0.02)
    # With b = 2, the secant slope is that of the first run times 0.05 / intensity.
    by_slope = bf.seismic.risk(table, design="ida", levels=COLLAPSE, flat_line=0.051)
    assert {curve.collapse_intensity for curve in by_slope.curves} == {1.0}


def test_a_curved_hazard_is_integrated_and_its_ends_are_watched():
    x = np.geomspace(0.3, 3, 60)
    hazard = bf.motions.Hazard(x, 1e-4 * np.exp(-2.5 * np.log(x) - 0.3 * np.log(x) ** 2))
    result = bf.seismic.risk(IDA, hazard=hazard, levels={"IO": 0.005, **COLLAPSE})
    law = stats.lognorm(
        result.fragilities["collapse"].dispersion, scale=result.fragilities["collapse"].median
    )
    expected = integrate.trapezoid(hazard.rate(fine := np.geomspace(0.05, 20, 5000)) * law.pdf(fine), fine)
    assert result.annual_rates["collapse"] == pytest.approx(expected, rel=1e-3)
    assert warned(result, '"IO" comes from outside the hazard curve')


def test_stripes_that_start_too_high_are_noticed():
    table = grid([1.3, 1.6, 2.0], FLEXIBILITIES, COLLAPSES)
    assert warned(bf.seismic.risk(table, hazard=HAZARD, levels=COLLAPSE), "below the lowest stripe")


def test_a_record_far_from_the_lognormal_is_named():
    table = grid(STEPS, [*lognormal(19, 0.02, 0.03), 0.1])
    assert warned(bf.seismic.risk(table, design="ida", hazard=HAZARD, levels={"IO": 0.01}), 'from "19"')


def test_two_records_give_curves_but_no_beta():
    result = bf.seismic.risk(IDA[IDA.record < 2], hazard=HAZARD)
    assert (len(result.curves), result.limit_states, result.fragilities) == (2, {}, {})
    assert warned(result, "at least 3 records")


RUNS = st.dictionaries(
    st.tuples(st.integers(0, 4), st.sampled_from([0.01, 0.2, 0.202, 0.5, 1.0, 9.0])),
    st.sampled_from([0.0, 0.001, 0.01, 0.015, 0.08, math.inf, math.nan]),
    min_size=8,
)


@pytest.mark.slow
@settings(max_examples=25)
@given(RUNS, st.sampled_from([None, "ida"]))
def test_any_runs_give_a_result_that_can_be_stored(runs, design):
    table = [{"record": record, "intensity": x, "demand": demand} for (record, x), demand in runs.items()]
    result = bf.seismic.risk(table, design=design, hazard=HAZARD, hazard_uncertainty=0.3)
    assert type(result).model_validate_json(result.model_dump_json()).tables() == result.tables()
    for estimate in (*result.limit_states.values(), *result.lifetime.values()):
        low, high = estimate.pf_interval
        assert low <= estimate.pf_bounds[0] <= estimate.pf <= estimate.pf_bounds[1] <= high
    assert result.warnings


def test_tables_and_figures_need_no_run_folder():
    result = bf.seismic.risk(IDA, hazard=HAZARD, levels={"$x": 0.01, "CP": "slope"})
    assert [row["limit state"] for row in result.tables()["Annual Pf and β"]] == ["$x", "CP"]
    assert list(result.figures()) == ["IDA curves", "Fragilities", "Hazard"]
    for draw in result.figures().values():
        ax = draw(detached_axes())
        ax.figure.draw_without_rendering()
        assert "(g)" in ax.get_xlabel() + ax.get_ylabel()
    assert "annual" in result._repr_html_()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"levels": {"IO": "colapse"}}, 'levels.IO: give a demand such as 0.01, or "slope"'),
        ({"levels": {"IO": -1}}, "levels.IO: must be positive"),
        ({"levels": {"IO": {"drift": 0.01}}}, "levels.IO.drift: unknown key"),
        ({"levels": {}}, "at least one level"),
        ({"design": "cloud"}, "design: must be"),
        ({"hazzard": HAZARD}, 'Did you mean "hazard"'),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(bf.InputError, match=words):
        bf.seismic.risk(IDA, **options)
