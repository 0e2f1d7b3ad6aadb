"""A real Dask cluster on loopback, and a real SLURM where one is running."""

import os
import signal
import subprocess
import threading

import pandas as pd
import pytest

import betaframe as bf
from betaframe.study.types import METHODS
from tests.commands import document, invoke, wait_until
from tests.studies import FORMULA, PORTAL, SCRIPTED, calls, write, write_counting


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with (
        distributed.LocalCluster(**options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def assert_same(first, second):
    assert first.model_dump() == second.model_dump()
    pd.testing.assert_frame_equal(first.samples, second.samples, check_exact=True)


@pytest.mark.slow
def test_dask_loses_no_result_when_a_worker_is_killed(client, tmp_path):
    study = write_counting(tmp_path, 400, seconds=0.01)
    victim = next(iter(client.run(os.getpid).values()))

    def kill_midway():
        wait_until(lambda: calls(tmp_path) > 80)
        os.kill(victim, signal.SIGKILL)

    (killer := threading.Thread(target=kill_midway)).start()
    document("run", study, "--out", tmp_path / "run", "--cluster", client.scheduler.address)
    killer.join()
    assert victim not in client.run(os.getpid).values()
    assert_same(bf.load(tmp_path / "run"), bf.read_study(study).run(jobs=4))


@pytest.mark.slow
def test_opensees_and_cheap_models_give_the_same_on_dask(client, tmp_path):
    for text, old, new in ((PORTAL, "5000", "100"), (FORMULA, "2000", "200000")):
        study = bf.read_study(write(tmp_path, text, f"samples = {old}", f"samples = {new}"))
        assert_same(study.run(cluster=client), study.run(jobs=1))


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_on_dask(client, tmp_path, method):
    (tmp_path / "model.py").write_text(
        "import psutil\ndef run(R, S): return {'g': R - S, 'parent': psutil.Process().parent().ppid()}"
    )
    keys = 'samples = 20\nvariable = "S"' if method == "fragility" else "samples = 128"
    study = bf.read_study(write(tmp_path, SCRIPTED, "monte-carlo", method, "samples = 2000", keys))
    remote, local = study.run(cluster=client), study.run(jobs=1)
    assert set(remote.samples["parent"]) <= set(client.run(os.getpid).values())
    assert remote.limit_states == local.limit_states
    assert remote.samples.drop(columns="parent").equals(local.samples.drop(columns="parent"))


def test_a_job_script_keeps_a_users_text_as_text(tmp_path):
    study = write(tmp_path, FORMULA, name="it's $(touch oops) `x`;.toml")
    out = tmp_path / "a b; touch oops"
    document("slurm", study, "--out", out, "--shards", 2)
    environment = os.environ | {"SLURM_ARRAY_TASK_ID": "2"}
    subprocess.run(["sh", out / "slurm" / "shards.sbatch"], cwd=tmp_path, env=environment, check=True)
    assert document("status", out)["evaluations"] == 1000
    assert not (tmp_path / "oops").exists()
    assert invoke("slurm", study, "--out", out, "--option", "--mem=1G\ntouch oops").exit_code == 2


@pytest.mark.parametrize("array", [["--array=1-2%1"], ["--array", "2"], ["-a", "2"], ["-a2"]])
def test_an_array_option_reaches_the_shards_alone(tmp_path, array):
    document("slurm", write(tmp_path, FORMULA), "--out", tmp_path / "run")
    (sbatch := tmp_path / "sbatch").write_text(f'#!/bin/sh\nIFS="|"; echo "$*" >> {tmp_path}/calls; echo 7')
    sbatch.chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    command = ["sh", tmp_path / "run/slurm/submit.sh", "--comment=a b", *array, "--account=x"]
    subprocess.run(command, env=environment, check=True)
    assert (tmp_path / "calls").read_text().splitlines() == [
        f"--parsable|--comment=a b|{'|'.join(array)}|--account=x|shards.sbatch",
        "--parsable|--dependency=afterany:7|--comment=a b|--account=x|summary.sbatch",
    ]


@pytest.mark.parametrize(("shards", "warnings"), [(1000, 0), (1001, 1)])
def test_an_array_above_the_default_limit_gets_a_warning(tmp_path, shards, warnings):
    written = document("slurm", write(tmp_path, FORMULA), "--out", tmp_path / "run", "--shards", shards)
    assert len(written["warnings"]) == warnings


def test_a_method_that_cannot_be_split_says_so(tmp_path):
    study = write(tmp_path, FORMULA, "samples = 2000", "target_cov = 0.1")
    for arguments in (("slurm", study), ("run", study, "--shard", "1/2")):
        refused = invoke(*arguments, "--out", tmp_path / "run")
        assert refused.exit_code == 2
        assert "can be split into shards" in refused.stderr


needs_slurm = pytest.mark.skipif(
    not os.environ.get("BETAFRAME_TEST_SLURM"), reason="no test SLURM; .ci/with-slurm starts one"
)


@pytest.mark.slow
@needs_slurm
def test_dask_jobqueue_gives_the_same_as_a_local_run(tmp_path):
    from dask_jobqueue import SLURMCluster

    study = bf.read_study(write_counting(tmp_path, 50))
    on_loopback = {
        "scheduler_options": {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"},
        "worker_extra_args": ["--host", "127.0.0.1", "--no-dashboard"],
    }
    with SLURMCluster(
        cores=1, memory="2GB", job_directives_skip=["--mem"], log_directory=str(tmp_path), **on_loopback
    ) as cluster:
        cluster.scale(jobs=1)
        assert_same(study.run(cluster=cluster, jobs=2), study.run(jobs=1))


@pytest.mark.slow
@needs_slurm
def test_a_slurm_job_array_gives_the_same_as_a_local_run(tmp_path):
    study, out = write(tmp_path, PORTAL, "samples = 5000", "samples = 300"), tmp_path / "run"
    document("slurm", study, "--out", out, "--shards", 3, "--option=--partition=main")
    subprocess.run(["sh", out / "slurm" / "submit.sh"], check=True)
    wait_until((out / "report.html").exists, 300)
    assert all(
        f"Shard {shard}/3 is stored" in (out / f"slurm/shard-{shard}.log").read_text() for shard in (1, 2, 3)
    )
    assert len(list(out.glob("samples/*.parquet"))) == 3
    assert_same(bf.load(out), bf.read_study(study).run(jobs=1))
