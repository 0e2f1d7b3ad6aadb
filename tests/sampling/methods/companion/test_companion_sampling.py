"""The estimate is that of the true model, however poor its companion."""

import numpy as np
import pytest

import betaframe as bf
from tests.sampling.methods.rare.problems import (
    PLANE,
    TWO_CONNECTIONS,
    Case,
    counted_as_costly,
    either,
    standard,
    tail,
    unit_sum,
)

FIRST, SECOND = unit_sum(1, 2), unit_sum(3, 4)
TWO_MODES = Case(standard(4), f"min(3.6 - {FIRST}, 3.4 - {SECOND})", either(tail(3.6), tail(3.4)))


def guided(case, companion, **options):
    return case.solve(bf.auto, costly=True, companion={"margin": companion}, **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "companion"),
    [
        (PLANE, f"2 * (5.5 - {unit_sum(1, 4)})"),
        (PLANE, f"3.5 - {unit_sum(1, 3)}"),
        (PLANE, f"3.5 - {unit_sum(1, 4)} + 0.3 * sin(90 * x1)"),
        (TWO_MODES, f"min(3.6 - {FIRST}, 4.2 - {SECOND})"),
    ],
)
def test_a_companion_with_errors_is_corrected(case, companion):
    result = guided(case, companion)
    assert result.details["g"].method == "companion"
    assert result.limit_states["g"].converged
    assert result.limit_states["g"].beta == pytest.approx(case.beta, abs=0.05)
    assert result.evaluations < 400


@pytest.mark.slow
@pytest.mark.parametrize("companion", [f"3.5 + {unit_sum(1, 4)}", "2", "log(-1 - x1**2)", "x1 - 1"])
def test_a_useless_companion_is_set_aside(companion):
    result = guided(PLANE, companion)
    assert "set aside" in result.details["g"].reason
    assert result.limit_states["g"].beta == pytest.approx(3.5, abs=0.05)
    assert result.evaluations < 200


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "companion"), [(TWO_MODES, f"3.6 - {FIRST}"), (TWO_CONNECTIONS, "R / S - 1")]
)
def test_a_companion_that_is_exact_but_for_one_way_of_failing_does_not_mislead(case, companion):
    result = guided(case, companion)
    assert "does not know of" in result.details["g"].reason
    assert result.limit_states["g"].beta == pytest.approx(case.beta, abs=0.05)


def test_a_budget_that_leaves_no_room_for_far_points_is_not_converged():
    result = guided(TWO_CONNECTIONS, "R / S - 1", samples=70)
    assert result.evaluations <= 70
    assert not result.limit_states["g"].converged


def test_a_loose_precision_takes_fewer_analyses():
    tight, loose = (guided(TWO_MODES, TWO_MODES.g, target_cov=cov) for cov in (0.03, 0.3))
    assert loose.evaluations < 100 < tight.evaluations
    assert tight.limit_states["g"].cov <= 0.03


def test_collapse_is_calibrated_apart_from_the_margin():
    model = bf.vectorized(lambda x1, x2: {"y": x1, "collapsed": x2 > 3.3})
    with counted_as_costly():
        result = bf.auto(
            model,
            variables=standard(2),
            limit_states={"sway": "3.4 - y", "fall": "0.5 - collapsed"},
            companion={"y": "0.9 * x1", "collapsed": "x2 - 2.9"},
        )
    assert [details.method for details in result.details.values()] == ["companion"] * 2
    assert result.limit_states["fall"].beta == pytest.approx(3.3, abs=0.05)
    for estimate in (result.limit_states["sway"], result.system):
        assert estimate.pf == pytest.approx(either(tail(3.3), tail(3.4)), rel=0.15)


def test_unresolved_analyses_near_failure_widen_the_interval():
    case = Case(standard(2), "3.5 - x1 + 0 * sqrt(max(3.2 - x1, 0.5 - x2))", tail(3.5))
    estimate = guided(case, "3.5 - x1").limit_states["g"]
    assert estimate.pf_interval[0] < tail(3.5) * tail(-0.5)
    assert estimate.pf_interval[1] > tail(3.5) * tail(-0.5) + tail(3.2) * tail(0.5)


@pytest.mark.slow
def test_a_function_guides_a_function_on_any_workers_and_resumes(tmp_path):
    def run(out, **options):
        return bf.auto(
            lambda x: {"y": x.sum() + 0.1 * np.sin(x[0])},
            companion=lambda x: {"y": x.sum(axis=0)},
            variables={"x": bf.Normal(mean=0, std=1, per=2)},
            limit_states={"g": "5 - y"},
            out=tmp_path / out,
            **options,
        )

    assert not run("resumed", samples=20, jobs=1).limit_states["g"].converged
    resumed = run("resumed", jobs=2)
    assert resumed.details["g"].method == "companion"
    assert resumed.model_dump() == run("fresh", jobs=1).model_dump() == bf.load(resumed.folder).model_dump()


@pytest.mark.parametrize(
    ("companion", "message"),
    [
        ({"load_factor": "Mq / W"}, '"Mq" is not a variable'),
        ({"load_factr": "Mp / W"}, 'not a response of the model.*"load_factor"'),
        ({"load_factor": "Mp /"}, "not a number or an expression"),
        (lambda Mp: {"load_factor": 1 if Mp > 1 else 0}, "must take arrays"),
    ],
)
def test_a_faulty_companion_is_refused_before_any_analysis(companion, message):
    study = bf.example("rare-portal")
    with pytest.raises(bf.InputError, match=f"method.companion.*{message}"):
        bf.auto(
            study.model, variables=study.variables, limit_states={"g": "load_factor - 1"}, companion=companion
        )


def test_a_companion_that_lacks_a_response_is_reported():
    result = PLANE.solve(bf.auto, costly=True, companion={"other": "x1"})
    assert 'cannot guide "g"' in result.warnings[0]
