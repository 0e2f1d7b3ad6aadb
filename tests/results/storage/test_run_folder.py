import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import betaframe as bf
from betaframe.results.statistics.moments import Moments
from betaframe.results.storage.batch import Batch
from betaframe.results.storage.chunks import Chunks
from tests.commands import document, invoke
from tests.studies import FORMULA, calls, write, write_counting

FIXTURES = Path(__file__).parents[1] / "format_1"


@pytest.mark.slow
def test_more_samples_and_other_limit_states_reuse_the_stored_analyses(tmp_path):
    out = tmp_path / "run"
    first = bf.read_study(write_counting(tmp_path, 30)).run(out, jobs=1).samples
    more = bf.read_study(write_counting(tmp_path, 50)).run(out, jobs=2)
    pd.testing.assert_frame_equal(more.samples[:30], first, check_exact=True)
    other = bf.read_study(write_counting(tmp_path, 40, 'margin = "g"', 'tight = "g - 2"')).run(out)
    assert calls(tmp_path) == 50
    assert other.limit_states["tight"].pf == (more.samples["g"][:40] <= 2).mean()
    assert bf.load(out).model_dump() == other.model_dump()


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [("mean = 4", "mean = 5", "variables.R.mean"), ("seed = 1", "seed = 2", "method.seed")],
)
def test_a_different_study_is_refused_and_the_run_is_untouched(tmp_path, old, new, named):
    out = tmp_path / "run"
    document("run", write(tmp_path, FORMULA), "--out", out)
    before = {path: path.read_bytes() for path in out.rglob("*.*")}
    refused = invoke("run", write(tmp_path, FORMULA, old, new), "--out", out)
    assert refused.exit_code == 2
    assert f"({named} differs)" in refused.stderr
    assert before == {path: path.read_bytes() for path in out.rglob("*.*")}


@pytest.mark.slow
@pytest.mark.parametrize("changed", ["model.py", "helper.py", "data.txt"])
def test_a_changed_script_import_or_data_file_is_noticed(tmp_path, changed):
    study = write_counting(tmp_path, 2, '"model.py:run"', '"model.py:run"\nfiles = ["data.txt"]')
    (tmp_path / "model.py").write_text("from helper import run")
    (tmp_path / "helper.py").write_text("def run(R, S): return {'g': R - float(open('data.txt').read())}")
    (tmp_path / "data.txt").write_text("1")
    assert bf.read_study(study).run(tmp_path / "run", jobs=1).unresolved == 0
    (tmp_path / changed).write_text((tmp_path / changed).read_text() + "\n")
    with pytest.raises(bf.InputError, match=f"{changed} differs"):
        bf.read_study(study).run(tmp_path / "run")


def test_a_script_runs_where_its_files_are_absent(tmp_path):
    (folder := tmp_path / "laptop").mkdir()
    path = write_counting(folder, 2, '"model.py:run"', '"model.py:run"\nfiles = ["data.txt"]')
    (folder / "model.py").write_text("def run(): return {'g': float(open('data.txt').read())}")
    (folder / "data.txt").write_text("7")
    study = bf.read_study(path)
    shutil.rmtree(folder)
    assert study.run(jobs=1).responses["g"].mean == 7


@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 2], lambda data: data[:9000] + b"flip" + data[9004:]]
)
def test_a_damaged_chunk_is_named_and_recomputed(tmp_path, damage):
    study, out = bf.read_study(write(tmp_path, FORMULA)), tmp_path / "run"
    expected = study.run(out).samples
    (chunk,) = (out / "samples").iterdir()
    chunk.write_bytes(damage(chunk.read_bytes()))
    with pytest.raises(bf.InputError, match=f"{chunk.name}: this chunk is damaged"):
        _ = bf.load(out).samples
    assert not document("status", out)["finished"]
    mended = study.run(out)
    assert chunk.name in mended.warnings[0]
    pd.testing.assert_frame_equal(mended.samples, expected, check_exact=True)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["monte-carlo", "tornado"])
def test_unresolved_samples_are_retried_on_request_and_can_be_replayed(tmp_path, method):
    study, out = write_counting(tmp_path, 10, "monte-carlo", method), tmp_path / "run"
    (tmp_path / "model.py").write_text(
        "import os\ndef run(R, S):\n    print('step ' * 1000)\n"
        "    assert R <= 4 or os.path.exists('licence')\n    return {'g': R - S}"
    )
    arguments = ("run", study, "--out", out, "--jobs", 1)
    (remark,) = document(*arguments)["remarks"]
    replayed = document("replay", out, remark["sample"])
    assert (replayed["status"], replayed["log"].count("step")) == ("error", 1000)
    assert replayed["variables"]["R"] == bf.load(out).samples["R"][remark["sample"]]
    (tmp_path / "licence").touch()
    assert document(*arguments)["unresolved"] == remark["count"]
    assert document(*arguments, "--retry")["unresolved"] == 0
    assert document(*arguments)["unresolved"] == 0


def test_shards_add_up_to_the_plain_run(tmp_path):
    study, out = write(tmp_path, FORMULA), tmp_path / "run"
    for shard in ("3/3", "1/3"):
        document("run", study, "--out", out, "--shard", shard)
    status = document("status", out)
    assert (status["finished"], status["evaluations"], status["planned"]) == (False, 1333, 2000)
    assert status["limit_states"]["margin"]["pf"] == pytest.approx(0.0786, abs=0.025)
    assert document("run", study, "--out", out) == document("run", study, "--out", tmp_path / "whole")


def test_a_folder_with_someone_elses_files_is_left_alone(tmp_path):
    (tmp_path / "result.json").write_text("mine")
    assert invoke("run", write(tmp_path, FORMULA), "--out", tmp_path).exit_code == 2
    assert (tmp_path / "result.json").read_text() == "mine"


@given(
    st.lists(
        st.lists(st.tuples(st.integers(0, 40), st.booleans()), min_size=1, max_size=9), min_size=1, max_size=4
    )
)
def test_chunks_give_each_sample_once_in_order_and_prefer_a_resolved_row(tmp_path_factory, written):
    chunks = Chunks(tmp_path_factory.mktemp("chunks"), "study")
    for number, rows in enumerate(written):
        sample, failed = np.array(rows).T
        outcomes = [("ok", None, None), ("error", "why", None)]
        chunks.write(
            chunks.folder / f"{number}.parquet", Batch.of(sample, {"x": sample / 2}, {}, outcomes, failed)
        )
    read = Batch.join(chunks.windows(41, 8))
    rows = [row for rows in written for row in rows]
    assert read.sample.tolist() == sorted({sample for sample, _ in rows}) == (2 * read.inputs["x"]).tolist()
    assert set(read.sample[read.ok]) == {sample for sample, failed in rows if not failed}


@given(st.lists(st.floats(-1, 1), min_size=2, max_size=30), st.integers(0, 30), st.sampled_from([0, 1e6]))
def test_statistics_gathered_in_batches_match_numpys(values, cut, offset):
    values, moments = np.array(values) + offset, Moments()
    for part in np.split(values, [cut]):
        moments.add(part)
    found = moments.statistics("")
    assert (found.mean, found.std) == pytest.approx((values.mean(), values.std(ddof=1)), abs=1e-7)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "manifest.json").write_text('{"format_version": 99}')
    with pytest.raises(bf.InputError, match="Upgrade betaframe"):
        bf.load(tmp_path)


@pytest.mark.parametrize(
    "folder", sorted(FIXTURES.glob("*/manifest.json")), ids=lambda path: path.parent.name
)
def test_folders_of_format_1_open_whole(folder, tmp_path):
    stored = json.loads(folder.with_name("result.json").read_text(encoding="utf-8"))["result"]
    result = bf.load(folder.parent)
    assert stored.items() <= result.model_dump(mode="json", exclude_unset=True).items()
    assert len(result.samples) == stored["evaluations"]
    assert "<figure>" in result.report(tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_folder_opens_without_opensees_or_the_frames():
    program = (
        "import sys; sys.modules['openseespy'] = sys.modules['betaframe.frames'] = None; "
        f"import betaframe as bf; print(len(bf.load({str(FIXTURES / 'portal')!r}).samples))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "40\n"
