"""What all the methods for small probabilities promise alike."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import betaframe as bf
from betaframe.drawing.plotting import detached_axes
from tests.sampling.methods.rare.problems import COMMON, IMPOSSIBLE, PLANE, Case, either, standard, tail

SAMPLERS = [bf.importance, bf.subset, bf.auto]
SURROGATES = [bf.rbf, bf.active_learning]
METHODS = [bf.form, bf.sorm, *SAMPLERS, *SURROGATES]


def quickly(method):
    return {"training": 60} if method is bf.rbf else {}


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_series_system_of_correlated_margins_is_stored_and_shown(method, tmp_path):
    result = method(
        variables=standard(2),
        correlations=[{"between": ["x1", "x2"], "rho": 0.8}],
        limit_states={"a": "3 - x1", "b": "100 * (3.1 - x2)"},
        sensitivities=True,
        out=tmp_path / "run",
        **quickly(method),
    )
    both = multivariate_normal(cov=[[1, 0.8], [0.8, 1]]).cdf([-3, -3.1], rng=np.random.default_rng(0))
    assert result.limit_states["b"].beta == pytest.approx(3.1, abs=0.03)
    assert result.system.pf == pytest.approx(tail(3) + tail(3.1) - both, rel=0.08)
    loaded = bf.load(tmp_path / "run")
    assert loaded.model_dump() == result.model_dump()
    json.dumps(loaded.model_dump(), allow_nan=False)
    assert "Sensitivities of Pf" in loaded.tables()
    if method in (bf.auto, bf.subset):
        assert all(draw(detached_axes()).has_data() for draw in loaded.figures().values())


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("samples", [1, 12, 150])
def test_samples_is_never_exceeded(method, samples):
    result = PLANE.solve(method, samples=samples, target_cov=0.1, timeout=5)
    estimate = result.limit_states["g"]
    assert result.evaluations <= samples
    if estimate.converged:
        assert estimate.beta == pytest.approx(PLANE.beta, abs=0.1)
    else:
        assert '"samples"' in " ".join(result.warnings)


@pytest.mark.slow
@pytest.mark.parametrize("method", [*SAMPLERS, *SURROGATES])
def test_an_impossible_failure_gives_a_bound(method):
    estimate = IMPOSSIBLE.estimate(method, **quickly(method))
    assert estimate.beta_is == "lower bound"
    assert 0 < estimate.pf < 1e-6


@pytest.mark.parametrize("method", METHODS)
def test_a_likely_failure_has_a_negative_beta(method):
    assert COMMON.estimate(method, **quickly(method)).beta == pytest.approx(-1, abs=0.03)


@pytest.mark.parametrize("method", SAMPLERS)
def test_unresolved_samples_count_as_failures_and_widen_the_interval(method):
    case = Case(standard(2), "3.2 - x2 + 0 * sqrt(3.2 - x1)", either(tail(3.2), tail(3.2)))
    result = case.solve(method)
    estimate = result.limit_states["g"]
    assert estimate.pf_bounds == pytest.approx((tail(3.2), case.pf), rel=0.2)
    assert estimate.pf_interval[0] < estimate.pf_bounds[0]
    assert "unresolved" in result.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("method", SURROGATES)
def test_a_surrogate_does_not_pass_over_unresolved_analyses(method):
    case = Case(standard(2), "4 - x2 + 0 * sqrt(2.5 - x1)", either(tail(2.5), tail(4)))
    estimate = case.estimate(method, samples=66)
    assert not estimate.converged
    assert estimate.pf_bounds[0] < 2 * tail(4)
    assert case.is_covered_by(estimate)


def test_scenarios_share_out_the_failures():
    model = bf.vectorized(lambda x1, x2: {"y": x1, "y@left": x1, "y@right": x2 - 0.3, "y@calm": 0 * x1})
    result = bf.auto(model, variables=standard(2), limit_states={"g": "3.5 - y"})
    assert result.scenarios["left"]["g"].pf == pytest.approx(tail(3.5), rel=0.1)
    assert result.scenarios["right"]["g"].pf == pytest.approx(tail(3.8), rel=0.15)
    assert result.scenarios["calm"]["g"].beta_is == "lower bound"


@pytest.mark.slow
def test_a_run_resumes_on_other_workers_without_repeating_an_analysis(tmp_path):
    folder = str(tmp_path)

    def model(x1, x2):
        with Path(folder, "calls").open("a") as file:
            file.write(f"{x1} {x2}\n")
        return {"y": x1 + 0.2 * np.sin(x2)}

    def run(out, **options):
        return bf.auto(model, variables=standard(2), limit_states={"g": "3 - y"}, out=out, **options)

    assert not run(tmp_path / "run", samples=14, jobs=1).limit_states["g"].converged
    resumed = run(tmp_path / "run", jobs=2)
    calls = Path(folder, "calls").read_text().splitlines()
    assert len(calls) == len(set(calls))
    assert resumed.model_dump() == run(tmp_path / "fresh", jobs=1).model_dump()


def test_a_limit_state_is_required():
    with pytest.raises(bf.InputError, match="needs a limit state"):
        bf.form(variables=standard(1))


def test_a_surrogate_refuses_too_many_variables():
    with pytest.raises(bf.InputError, match="at most 200"):
        bf.rbf(variables=standard(201), limit_states={"g": "3 - x1"})
