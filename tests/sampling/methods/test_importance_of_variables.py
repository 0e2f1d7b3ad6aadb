"""Tornado, FOSM, Sobol indices, rank correlations and bands, on models whose answers are known."""

import numpy as np
import pytest
from scipy import stats

import betaframe as bf

VARIABLES = {"a": bf.Normal(mean=10, std=1), "b": bf.Normal(mean=5, std=2)}
LINEAR = bf.vectorized(lambda a, b: {"y": 3 * a - b})


def sloping_line(a, b):
    x = np.linspace(0, 2, 5)
    return {"y": a, "line": bf.Curve(x, a * x + b, "x (m)", "y (kN)")}


def test_tornado_swings_between_the_10th_and_90th_percentiles():
    result = bf.tornado(LINEAR, variables=VARIABLES)
    z = stats.norm.ppf(0.9)
    assert {name: effect.swing for name, effect in result.effects["y"].items()} == pytest.approx(
        {"a": 6 * z, "b": 4 * z}
    )
    assert result.effects["y"]["b"].low == pytest.approx(25 + 2 * z)
    assert (result.evaluations, result.headline()) == (5, "a matters most to y, then b.")
    ax = result.plot(fosm=bf.fosm(LINEAR, variables=VARIABLES))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b"]


def test_fosm_is_exact_for_a_linear_model_with_correlation():
    correlations = [{"between": ["a", "b"], "rho": 0.5}]
    result = bf.fosm(LINEAR, variables=VARIABLES, correlations=correlations, limit_states={"low": "y - 18"})
    variance = 9 + 4 - 2 * 0.5 * 3 * 2
    assert (result.responses["y"].mean, result.responses["y"].std) == pytest.approx((25, np.sqrt(variance)))
    assert result.limit_states["low"].beta == pytest.approx(7 / np.sqrt(variance))
    assert [part.share for part in result.effects["y"].values()] == pytest.approx([6 / 7, 1 / 7])


def test_fosm_gives_no_beta_for_a_limit_state_that_is_flat_at_the_means():
    result = bf.fosm(variables=VARIABLES, limit_states={"bowl": "9 - (a - 10)**2 - (b - 5)**2"})
    assert not result.limit_states
    assert "no slope at the means" in result.warnings[0]


def test_a_collapse_on_one_side_is_reported_and_ranks_first():
    model = bf.vectorized(lambda a, b: {"y": 3 * a - b, "collapsed": b > 6})
    assert next(iter(bf.tornado(model, variables=VARIABLES).effects["y"])) == "b"
    result = bf.fosm(model, variables=VARIABLES, limit_states={"low": "y"})
    assert not result.limit_states["low"].converged
    assert "Moving b gave a collapse" in result.warnings[0]


def test_the_band_of_a_curve_by_fosm():
    x = np.linspace(0, 2, 5)
    std = np.hypot(x, 2)
    assert bf.fosm(sloping_line, variables=VARIABLES, jobs=1).bands["line"].high == pytest.approx(
        10 * x + 5 + std
    )


@pytest.mark.campaign
def test_the_band_of_a_curve_by_sampling():
    x = np.linspace(0, 2, 5)
    std = np.hypot(x, 2)
    sampled = bf.sobol(sloping_line, variables=VARIABLES, samples=2048, jobs=1)
    assert sampled.bands["line"].low == pytest.approx(10 * x + 5 + stats.norm.ppf(0.16) * std, abs=0.1)
    assert sampled.plot_band().get_ylabel() == "y (kN)"


def test_sobol_indices_of_the_ishigami_function():
    model = bf.vectorized(lambda a, b, c: {"y": np.sin(a) * (1 + 0.1 * c**4) + 7 * np.sin(b) ** 2})
    variables = dict.fromkeys("abc", bf.Uniform(lower=-np.pi, upper=np.pi))
    indices = bf.sobol_indices(model, variables=variables, samples=5 * 4096).effects["y"]
    assert [indices[name].first_order for name in "abc"] == pytest.approx([0.3139, 0.4424, 0], abs=0.01)
    assert [indices[name].total for name in "abc"] == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.01)


def test_sobol_indices_refuse_correlated_variables():
    with pytest.raises(bf.InputError, match="need independent variables"):
        bf.sobol_indices(LINEAR, variables=VARIABLES, correlations=[{"between": ["a", "b"], "rho": 0.5}])


def test_rank_correlations_and_convergence_follow_normal_theory():
    result = bf.monte_carlo(LINEAR, variables=VARIABLES, samples=40_000)
    spearman = 6 / np.pi * np.arcsin(np.array([3, -2]) / np.sqrt(13) / 2)
    assert result.rank_correlations()["y"].tolist() == pytest.approx(spearman, abs=0.01)
    last = result.convergence("y").iloc[-1]
    assert last.tolist() == pytest.approx([1, 1, np.sqrt(13) / 25 / 200, 1 / np.sqrt(80_000)], rel=0.03)
