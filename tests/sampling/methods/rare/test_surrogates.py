import numpy as np
import pytest
from scipy.optimize import approx_fprime

import betaframe as bf
from betaframe.sampling.methods.rare.gaussian_process import GaussianProcess, Kernel, _Likelihood
from betaframe.sampling.variables.space import Space
from tests.sampling.methods.rare import problems
from tests.sampling.methods.rare.problems import (
    FOUR_BRANCH,
    REMOTE,
    TWO_VALUED,
    Case,
    counted_as_costly,
    either,
    standard,
    tail,
)


def wavy(count):
    u = np.random.default_rng(0).normal(size=(count, 3))
    return Kernel(Space(standard(3)), 1.0), u, np.sin(u[:, 0]) + np.exp(u[:, 1] / 3)


def test_likelihood_gradient_matches_finite_differences():
    kernel, u, margins = wavy(25)
    likelihood, parameters = _Likelihood(kernel, u, margins), np.r_[-1, -2, -3, -1, -5, 0.3, 0.5, 0.5, 1, 1.5]
    differences = approx_fprime(parameters, lambda values: likelihood(values)[0], 1e-6)
    assert likelihood(parameters)[1] == pytest.approx(differences, abs=1e-3)


def test_process_predicts_within_its_own_error():
    kernel, u, margins = wavy(240)
    process = GaussianProcess.fit(kernel, u[:40], margins[:40], None)
    mean, spread = process.predict(u[40:])
    assert np.median(np.abs(process.warp.undo(mean) - margins[40:])) < 0.02
    assert np.mean(np.abs(mean - process.warp(margins[40:])) < 2 * spread) > 0.85


@pytest.mark.slow
@pytest.mark.parametrize(("case", "most"), [(FOUR_BRANCH, 80), (REMOTE, 60), (problems.NOISY, 100)])
def test_active_learning_settles_in_few_analyses(case, most):
    result = case.solve(bf.active_learning, samples=4_000_000)
    assert result.limit_states["g"].converged
    assert result.limit_states["g"].beta == pytest.approx(case.beta, abs=0.02)
    assert result.evaluations <= most
    assert result.details["g"].surrogate.checks > 0


@pytest.mark.slow
def test_rbf_reports_its_errors_and_trains_in_the_tails():
    result = problems.SPHERE.solve(bf.rbf, training=200)
    check = result.details["g"].surrogate
    assert (result.evaluations, check.training, check.checks) == (220, 200, 20)
    assert 0 < check.check_error < 0.5
    assert result.limit_states["g"].pf == pytest.approx(problems.SPHERE.pf, rel=0.1)


def test_rbf_distrusts_a_network_that_fits_badly():
    rough = problems.Case(standard(3), "3 - x1 + sin(40 * x2)", 0)
    result = rough.solve(bf.rbf, training=60)
    assert not result.limit_states["g"].converged
    assert "not accurate" in result.warnings[0]


@pytest.mark.parametrize("method", [bf.rbf, bf.active_learning])
def test_a_surrogate_refuses_a_two_valued_margin(method):
    result = TWO_VALUED.solve(method)
    assert not result.limit_states["g"].converged
    assert result.limit_states["g"].beta is None
    assert "two-valued" in result.warnings[0]


@pytest.mark.slow
def test_collapses_deep_in_the_failure_region_do_not_disturb_learning():
    def sway(x1, x2):
        return {"drift": 0.01 * np.exp(x1 / 4) if x1 < 3.8 else np.nan, "collapsed": x1 >= 3.8}

    result = bf.auto(sway, variables=standard(2), limit_states={"g": "0.01 * exp(3.2 / 4) - drift"}, jobs=1)
    assert np.isinf(result.samples["g[g]"]).any()
    assert result.details["g"].method == "active-learning"
    assert result.limit_states["g"].beta == pytest.approx(3.2, abs=0.02)


@pytest.mark.slow
def test_auto_falls_back_where_collapse_comes_without_warning():
    @bf.vectorized
    def brittle(x1, x2, x3, x4):
        return {"spare": 3.7 - x3, "collapsed": x1 + x2 > 3.6 * 2**0.5}

    with counted_as_costly():
        result = bf.auto(brittle, variables=standard(4), limit_states={"g": "spare"}, jobs=1)
    assert result.details["g"].method == "importance"
    assert result.limit_states["g"].pf == pytest.approx(either(tail(3.6), tail(3.7)), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["HIDDEN", "TWO_VALUED", "JUMP"])
def test_auto_solves_awkward_costly_models(name):
    case = getattr(problems, name)
    assert case.estimate(bf.auto, costly=True).beta == pytest.approx(case.beta, abs=0.05)


@pytest.mark.slow
def test_auto_does_without_a_surrogate_among_very_many_variables():
    variables = {"x": bf.Normal(mean=0, std=1, per=250)}
    model = bf.vectorized(lambda x: {"y": x.sum(axis=0) / 250**0.5})
    with counted_as_costly():
        result = bf.auto(model, variables=variables, limit_states={"g": "3 - y"}, jobs=1)
    assert "too many variables" in result.details["g"].reason
    assert result.limit_states["g"].beta == pytest.approx(3, abs=0.05)


@pytest.mark.slow
def test_auto_does_not_spend_its_budget_on_a_solver_that_fails_at_random():
    erratic = Case(standard(2), "3 - x1 + 0 * sqrt(0.7 - sin(9000 * x1 + 7777 * x2))", 0)
    result = erratic.solve(bf.auto, costly=True)
    low, high = result.limit_states["g"].pf_interval
    assert low < tail(3)
    assert high > np.arccos(0.7) / np.pi
    assert 0 < result.unresolved < result.evaluations < 2000
