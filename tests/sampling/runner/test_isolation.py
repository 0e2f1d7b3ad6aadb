"""A model may exit, segfault, hang or raise, and the study loses those samples alone."""

import ctypes
import os
import sys
import time

import joblib
import numpy as np
import pandas as pd
import psutil
import pytest

import betaframe as bf
from betaframe.sampling.runner.workers import default_jobs
from tests.commands import is_running, solver_processes, wait_until

UNIFORM = {"x": bf.Uniform(lower=0, upper=20)}
FATES = ["crashed", "crashed", "crashed", "timed-out", "error", "error", "not-converged", "invalid"]


def unruly(x):
    print("solver noise")
    match int(x):
        case 0:
            os._exit(3)
        case 1:
            ctypes.string_at(0)
        case 2:
            sys.exit()
        case 3:
            ctypes.PyDLL(None).sleep(600)  # Holds the interpreter lock, as a hung solver does.
        case 4:
            raise ZeroDivisionError("no stiffness")
        case 5:
            return {"y": float("nan")}
        case 6:
            raise bf.NotConvergedError("gave up")
        case 7:
            raise bf.InputError("negative strength")
    return {"y": x}


@pytest.mark.slow
def test_each_fault_costs_its_own_sample_with_one_worker_and_with_two(capfd):
    # One hypercube of 20 strata puts exactly one sample on each fault.
    options = {
        "variables": UNIFORM,
        "limit_states": {"high": "18 - y"},
        "strata": 20,
        "samples": 20,
        "timeout": 3,
    }
    one, two = (bf.latin_hypercube(unruly, jobs=jobs, **options) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one.samples, two.samples, check_exact=True)
    ordered = one.samples.sort_values("x")
    assert ordered["status"].tolist() == FATES + ["ok"] * 12
    assert ordered["log"][:8].str.contains("solver noise").all()
    assert "Segmentation fault" in ordered["reason"].iloc[1]
    assert "ZeroDivisionError: no stiffness" in ordered["log"].iloc[4]
    assert (one.unresolved, one.limit_states["high"].pf, one.limit_states["high"].pf_bounds) == (
        8,
        0.5,
        (0.1, 0.5),
    )
    assert "8 of 20 analyses are unresolved" in one.warnings[0]
    assert not solver_processes()
    assert "noise" not in "".join(capfd.readouterr())


def test_opensees_calling_exit_is_a_crash_and_its_version_is_recorded():
    def model(x):
        import openseespy.opensees as ops

        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.node(1, 0.0, 0.0)
        ops.node(2, 0.0 if x < 5 else x, 0.0)
        ops.geomTransf("Linear", 1)
        ops.element("elasticBeamColumn", 1, 1, 2, 1.0, 1.0, 1.0, 1)
        return {"length": x}

    result = bf.latin_hypercube(model, variables=UNIFORM, strata=4, samples=4, jobs=1)
    assert result.samples.sort_values("x")["status"].tolist() == ["crashed", "ok", "ok", "ok"]
    assert result.manifest.versions["opensees"].startswith("3.")


def test_a_crash_that_earlier_samples_caused_is_not_blamed_on_the_last():
    def wears_out(x):
        sys.wear = getattr(sys, "wear", 0) + 1
        if sys.wear == 4:
            os.abort()
        return {"y": x}

    assert bf.monte_carlo(wears_out, variables=UNIFORM, samples=6, jobs=1).unresolved == 0


def test_a_process_that_grows_is_replaced():
    def leaky(x):
        vars(sys).setdefault("leaked", []).append(np.ones(15_000_000))
        return {"pid": os.getpid(), "threads": float(os.environ["OPENBLAS_NUM_THREADS"])}

    samples = bf.monte_carlo(leaky, variables=UNIFORM, samples=6, jobs=1).samples
    assert samples["pid"].nunique() > 1
    assert (samples["threads"] == 1).all()


@pytest.mark.slow
def test_a_program_that_a_hung_model_started_ends_with_it(tmp_path):
    note = str(tmp_path / "pid")

    def starts_another(x):
        import subprocess
        from pathlib import Path

        Path(note).write_text(
            str(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]).pid)
        )
        time.sleep(600)

    bf.monte_carlo(starts_another, variables=UNIFORM, samples=1, timeout=2)
    pid = int((tmp_path / "pid").read_text())
    wait_until(lambda: not psutil.pid_exists(pid) or not is_running(psutil.Process(pid)), 10)


@pytest.mark.slow
def test_a_model_that_never_works_stops_the_run_and_frees_the_folder(tmp_path):
    with pytest.raises(
        bf.InputError, match=r"none of the first 100 analyses resolved.*must return a mapping"
    ):
        bf.monte_carlo(lambda x: x, variables=UNIFORM, samples=100_000, out=tmp_path, jobs=1)
    assert (
        bf.monte_carlo(lambda x: {"y": x}, variables=UNIFORM, samples=3, out=tmp_path, jobs=1).unresolved == 0
    )


def test_a_misspelt_parameter_or_response_is_named():
    with pytest.raises(bf.InputError, match=r'takes "X", which is not a variable. Did you mean "x"'):
        bf.monte_carlo(lambda X: {}, variables=UNIFORM)
    with pytest.raises(bf.InputError, match='Did you mean "drift"'):
        bf.monte_carlo(lambda x: {"drift": x}, variables=UNIFORM, limit_states={"a": "1 - drfit"}, jobs=1)


@pytest.mark.parametrize(("granted", "expected"), [("1", 1), ("4096", None)])
def test_the_default_worker_count_respects_the_allocation(monkeypatch, granted, expected):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", granted)
    assert default_jobs() == (expected or joblib.cpu_count())


@pytest.mark.slow
@pytest.mark.parametrize("standing_below", [0, 2])
def test_a_collapsed_sample_may_leave_the_other_responses_out(standing_below):
    def model(x):
        return {"drift": 0.0} if x < standing_below else {"collapsed": True}

    options = {"variables": UNIFORM, "limit_states": {"sway": "1 - drift"}, "strata": 20, "samples": 20}
    result = bf.latin_hypercube(model, jobs=1, **options)
    assert (result.unresolved, result.limit_states["sway"].failures) == (0, 20 - standing_below)
    assert result.responses["collapsed"].mean == pytest.approx(1 - standing_below / 20)
