"""Signals, a full disk and a second run on the same folder."""

import json
import os
import signal
from contextlib import suppress
from pathlib import Path

import pandas as pd
import psutil
import pyarrow as pa
import pytest

import betaframe as bf
from tests.commands import document, invoke, is_running, launch, solver_processes, wait_until
from tests.studies import FORMULA, calls, write, write_counting

SAMPLES = 100
FULL_DISK = Path("/dev/full")


def assert_same_as_an_unbroken_run(folder, out):
    unbroken = bf.read_study(write(folder, FORMULA, "2000", str(SAMPLES), name="formula.toml")).run().samples
    pd.testing.assert_frame_equal(bf.load(out).samples.drop(columns="g"), unbroken, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("number", "status", "jobs"), [(signal.SIGINT, 130, 1), (signal.SIGTERM, 130, 2), (signal.SIGKILL, -9, 2)]
)
def test_a_signalled_run_keeps_its_work_and_carries_on(tmp_path, number, status, jobs):
    study, out = write_counting(tmp_path, 100_000, seconds=0.02), tmp_path / "run"
    process = launch("run", study, "--out", out, "--jobs", jobs)
    wait_until(lambda: any(out.glob("samples/*.parquet")))
    stored = document("status", out)["evaluations"]
    solvers = solver_processes(psutil.Process(process.pid))
    for target in [*solvers, process] if number == signal.SIGTERM else [process]:  # As a scheduler does.
        with suppress(psutil.NoSuchProcess):
            target.send_signal(number)
    _, errors = process.communicate(timeout=60)
    assert process.returncode == status
    assert "Traceback" not in errors
    wait_until(lambda: not any(map(is_running, solvers)), 10)
    kept = document("status", out)
    assert (kept["finished"], kept["unresolved"]) == (False, 0)
    assert kept["evaluations"] >= stored > 0
    before, total = calls(tmp_path), kept["evaluations"] + SAMPLES
    document("run", write_counting(tmp_path, total, seconds=0.02), "--out", out, "--jobs", 4)
    assert calls(tmp_path) - before == total - kept["evaluations"]
    document("run", write_counting(tmp_path, SAMPLES, seconds=0.02), "--out", out)
    assert_same_as_an_unbroken_run(tmp_path, out)


@pytest.mark.skipif(not FULL_DISK.exists(), reason="this system has no device that is always full")
def test_a_full_disk_ends_the_run_with_a_message_and_loses_nothing_stored(tmp_path, monkeypatch):
    study, out = write(tmp_path, FORMULA, "2000", "400000"), tmp_path / "run"
    open_file = pa.OSFile

    def on_a_small_disk(path, mode):
        if any(out.glob("samples/*.parquet")):
            Path(os.fsdecode(path)).symlink_to(FULL_DISK)
        return open_file(path, mode)

    with monkeypatch.context() as patched:
        patched.setattr(pa, "OSFile", on_a_small_disk)
        stopped = invoke("run", study, "--out", out)
    assert stopped.exit_code == 1
    assert "cannot be written (No space left on device)" in stopped.stderr
    assert 0 < document("status", out)["evaluations"] < 400_000
    assert not list(out.rglob("*.tmp"))
    assert document("run", study, "--out", out) == document("run", study, "--out", tmp_path / "unbroken")


@pytest.mark.slow
def test_two_runs_on_one_folder_do_no_harm(tmp_path):
    study, out = write_counting(tmp_path, SAMPLES, seconds=0.005), tmp_path / "run"
    runs = [launch("run", study, "--out", out, "--jobs", 1, "--json") for _ in range(2)]
    first, second = (json.loads(run.communicate(timeout=120)[0]) for run in runs)
    assert first == second
    assert document("run", study, "--out", out) == first
    assert_same_as_an_unbroken_run(tmp_path, out)
