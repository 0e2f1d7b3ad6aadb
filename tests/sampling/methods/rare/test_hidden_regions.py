"""No method may say "converged" when it has not looked for, or has seen, a region that it leaves out."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import betaframe as bf
from betaframe.sampling.methods.rare.hidden_regions import matters
from tests.sampling.methods.rare.problems import (
    HIDDEN,
    MISLEADING_SLOPE,
    PLANE,
    TWELVE_MODES,
    TWO_CONNECTIONS,
    Case,
    standard,
    tail,
)


def is_honest(case, estimate):
    return not estimate.converged or estimate.beta == pytest.approx(case.beta, abs=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [6, 18])
def test_auto_finds_a_collapse_that_takes_two_weak_connections(seed):
    estimate = TWO_CONNECTIONS.estimate(bf.auto, costly=True, seed=seed)
    assert estimate.converged
    assert estimate.beta == pytest.approx(3.055, abs=0.05)


@pytest.mark.parametrize("seed", range(6))
def test_subset_is_not_led_astray_in_silence(seed):
    estimate = MISLEADING_SLOPE.estimate(bf.subset, level_size=1000, seed=seed)
    assert not estimate.converged or MISLEADING_SLOPE.is_covered_by(estimate)
    assert estimate.beta_interval[0] < 4.05


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "case", "samples"),
    [
        (bf.importance, TWELVE_MODES, 1000),
        (bf.active_learning, TWO_CONNECTIONS, 50),
        (bf.auto, TWO_CONNECTIONS, 50),
        (bf.rbf, HIDDEN, 100),
    ],
)
def test_a_small_budget_gives_no_confident_wrong_answer(method, case, samples):
    estimate = case.estimate(method, costly=True, samples=samples)
    assert is_honest(case, estimate)
    assert case.is_covered_by(estimate)


def test_form_has_not_converged_until_it_has_probed():
    result = PLANE.solve(bf.form, costly=True, samples=20)
    assert result.limit_states["g"].beta == pytest.approx(3.5, abs=0.01)
    assert not result.limit_states["g"].converged
    assert "cut short" in result.warnings[0]


def test_a_result_says_how_thorough_its_search_was():
    thorough, blind = PLANE.solve(bf.auto, costly=True), PLANE.solve(bf.form, probes=0)
    assert blind.details["g"].thoroughness < 0.3 < 0.85 < thorough.details["g"].thoroughness
    assert "Search for hidden failure regions" in thorough.tables()
    assert thorough.limit_states["g"].pf_interval[1] >= 1.05 * thorough.limit_states["g"].pf


@given(st.integers(0, 1000), st.sampled_from([(2.3, True), (4.0, False)]))
def test_a_stray_matters_if_its_region_is_near(seed, corner):
    depth, is_near = corner
    stray = np.random.default_rng(seed).normal(0, 2.5, 30)
    stray[[3, 17]] = 4.5
    assert matters(stray, 3.5, lambda u: np.minimum(u[:, 3], u[:, 17]) > depth) == is_near


@pytest.mark.parametrize(
    ("method", "options"), [(bf.subset, {}), (bf.auto, {}), (bf.monte_carlo, {"samples": 50_000})]
)
def test_failed_samples_give_a_design_point(method, options):
    result = Case(standard(3), "1.8 - 0.6 * x1 + 0.8 * x2 + 0 * x3", tail(1.8)).solve(method, **options)
    point = result.design_point()
    assert point.from_samples
    assert point.values == pytest.approx({"x1": 1.08, "x2": -1.44, "x3": 0}, abs=0.15)
    assert result.tables()["Design points"][0]["variable"] == "x2"


def test_a_few_failures_beside_unresolved_samples_give_no_design_point():
    result = Case(standard(2), "3.7 - x1 + 0 * sqrt(2.5 - x2)", 0).solve(bf.auto, target_cov=0.3)
    assert result.details["g"].method == "monte-carlo"
    assert 0 < result.limit_states["g"].failures < 10
    assert not result.details["g"].design_points
