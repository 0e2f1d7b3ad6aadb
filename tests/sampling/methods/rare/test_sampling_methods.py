import numpy as np
import pytest

import betaframe as bf
from betaframe.sampling.methods.rare.chains import descend
from betaframe.sampling.methods.rare.mixture import Mixture
from betaframe.sampling.methods.subset import pooled
from tests.sampling.methods.rare import problems
from tests.sampling.methods.rare.problems import PLANE, TWO_SIDES, TWO_VALUED, tail


@pytest.mark.slow
@pytest.mark.parametrize("name", ["REMOTE", "HIDDEN", "TWO_VALUED", "JUMP", "CORNER", "SPHERE", "COMMON"])
def test_auto_solves_awkward_formulas(name):
    case = getattr(problems, name)
    estimate = case.estimate(bf.auto)
    assert estimate.converged
    assert estimate.beta == pytest.approx(case.beta, abs=0.02)


def test_auto_counts_common_failures_and_cross_checks_rare_ones():
    common, rare = (case.solve(bf.auto) for case in (problems.COMMON, PLANE))
    assert (common.method, common.details["g"].method) == ("auto", "monte-carlo")
    assert rare.details["g"].method == "importance"
    assert set(rare.details["g"].cross_checks) == {"subset", "monte-carlo"}
    assert "cheap" in rare.tables()["Choice of method"][0]["why"]


def test_auto_without_a_limit_state_describes_the_responses():
    model = bf.vectorized(lambda x1: {"y": 2 * x1 + 1})
    response = bf.auto(model, variables=problems.standard(1)).responses["y"]
    assert (response.mean, response.std) == pytest.approx((1, 2), abs=0.05)


def test_importance_covers_both_regions_of_a_costly_model():
    result = TWO_SIDES.solve(bf.importance, costly=True)
    assert result.limit_states["g"].beta == pytest.approx(TWO_SIDES.beta, abs=0.05)
    assert result.evaluations < 3000


@pytest.mark.slow
@pytest.mark.parametrize("method", [bf.importance, bf.subset])
def test_sampling_goes_on_to_the_target_cov(method):
    estimate = PLANE.estimate(method, target_cov=0.015)
    assert estimate.cov <= 0.015
    assert estimate.pf == pytest.approx(PLANE.pf, rel=0.045)


def test_mixture_weights_give_the_probabilities_of_the_standard_normal():
    mixture = Mixture(np.array([[3.0, 0], [-1, 1]]), np.array([0.8, 1.5]), np.array([0.7, 0.3]))
    u, weights = mixture.draw(200_000, np.random.default_rng(0))
    assert weights.mean() == pytest.approx(1, rel=0.02)
    assert np.mean(weights * (u[:, 0] > 3)) == pytest.approx(tail(3), rel=0.02)


def test_subset_levels_have_the_probabilities_of_their_thresholds():
    levels = PLANE.solve(bf.subset).details["g"].levels
    assert len(levels) == 4
    for level in levels:
        assert level.probability == pytest.approx(tail(3.5 - level.threshold), rel=0.15)


def test_subset_cov_matches_the_scatter_of_repeated_runs():
    rng = np.random.default_rng(0)
    estimates = [pooled([descend(lambda u: 4 - u[:, 0], 5, 1000, rng)]) for _ in range(200)]
    scatter = np.std([estimate.pf for estimate in estimates]) / tail(4)
    independent = np.sqrt(4.5 * 0.9 / 100)
    assert scatter > 1.5 * independent
    assert np.mean([estimate.cov for estimate in estimates]) == pytest.approx(scatter, rel=0.2)
    assert np.mean([low <= tail(4) <= high for low, high in (one.pf_interval for one in estimates)]) >= 0.92


def test_subset_only_bounds_pf_where_the_margin_is_flat():
    result = TWO_VALUED.solve(bf.subset, level_size=100)
    assert result.limit_states["g"].beta_is == "lower bound"
    assert TWO_VALUED.is_covered_by(result.limit_states["g"])
    assert "flat" in result.warnings[0]
