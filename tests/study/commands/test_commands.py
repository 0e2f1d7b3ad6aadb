import json
import subprocess
import sys

import pandas as pd
import pytest
from scipy import stats

import betaframe as bf
from tests.commands import BETAFRAME, document, invoke
from tests.studies import FORMULA, PORTAL, calls, write, write_counting


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_newcomers_first_commands(tmp_path):
    assert document("example")["examples"][0]["name"] == "portal"
    assert document("example", "portal") == {"files": ["portal.toml"]}
    checked = document("check", "portal.toml")
    assert checked["evaluations"] == 5000
    assert (tmp_path / checked["drawing"]).read_bytes().startswith(b"\x89PNG")
    # The sway mechanism, with four springs turning against the mean load at a height of 5 m.
    assert document("analyze", "portal.toml")["responses"]["load_factor"] == pytest.approx(4 * 114.13 / 250)


def test_an_edited_example_is_not_overwritten(tmp_path):
    (tmp_path / "portal.toml").write_text("mine")
    assert invoke("example", "portal").exit_code == 2
    assert (tmp_path / "portal.toml").read_text() == "mine"


@pytest.mark.slow
def test_the_portal_through_opensees_on_one_and_two_workers(tmp_path):
    study = write(tmp_path, PORTAL, "samples = 5000", "samples = 150")
    command = [*BETAFRAME, "run", study, "--jobs", "2", "--json"]
    finished = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Terminating" not in finished.stderr
    assert json.loads(finished.stdout) == document("run", study, "--jobs", 1, "--out", "one")
    two = bf.load("runs/study").samples
    pd.testing.assert_frame_equal(bf.load("one").samples, two, check_exact=True)
    by_limit = bf.read_study(study).changed({"analysis.type": "limit"}).run().samples
    assert two["load_factor"].tolist() == pytest.approx(by_limit["load_factor"].tolist(), rel=1e-6)


def test_the_summary_and_the_json_fields(tmp_path):
    study = write(tmp_path, FORMULA, "Resistance less load", "[bold]Title[/oops]")
    result = document("run", study)
    estimate = result["limit_states"]["margin"]
    assert (result["evaluations"], result["unresolved"]) == (2000, 0)
    assert estimate["pf_interval"][0] < stats.norm.sf(2**0.5) < estimate["pf_interval"][1]
    assert estimate["pf_bounds"] == [estimate["pf"]] * 2
    printed = invoke("run", study).stdout
    assert "[bold]Title[/oops]" in printed
    assert f"β = {stats.norm.isf(estimate['pf']):.3f}" in printed


def test_a_size_that_the_method_has_no_use_for_is_ignored_openly(tmp_path):
    assert (
        'no use for "samples"'
        in document("run", write(tmp_path, FORMULA, "monte-carlo", "fosm"))["warnings"][-1]
    )


def test_help_loads_no_numerical_library():
    program = (
        "import sys, betaframe.study.commands.cli; print({'numpy', 'pydantic', 'rich'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "set()\n"


SWEEP = '\n[sweep]\n"variables.R.mean" = [3, 4]\nvariables.S.std = [1, 0.5]\n'


def test_a_sweep_uses_common_random_numbers_and_gives_a_tidy_table(tmp_path):
    result = bf.read_study(write(tmp_path, FORMULA + SWEEP)).run("run")
    table = bf.load("run").table
    assert table[["variables.R.mean", "variables.S.std"]].to_numpy().tolist() == [
        [3, 1],
        [3, 0.5],
        [4, 1],
        [4, 0.5],
    ]
    exact = stats.norm.sf((table["variables.R.mean"] - 2) / (1 + table["variables.S.std"] ** 2) ** 0.5)
    assert table["pf"].tolist() == pytest.approx(exact, abs=0.025)
    assert (result.case(3).samples["R"] - result.case(1).samples["R"]).tolist() == pytest.approx([1] * 2000)
    ax = result.plot("variables.R.mean", where={"variables.S.std": 1})
    assert ax.lines[0].get_ydata().tolist() == table["beta"][::2].tolist()
    case = document("run", tmp_path / "study.toml", "--out", "run")["cases"][0]
    assert (case["parameters"]["variables.R.mean"], case["limit_states"]["margin"]["pf"]) == (
        3,
        table["pf"][0],
    )


@pytest.mark.slow
@pytest.mark.parametrize("shards", [2, 3])
def test_shards_and_added_values_of_a_sweep_compute_each_sample_once(tmp_path, shards):
    swept = '"model.py:run"\n[sweep]\n"variables.R.mean, variables.S.mean" = [[3, 1], [4, 2]]'
    study = write_counting(tmp_path, 6, '"model.py:run"', swept)
    for shard in range(1, shards + 1):
        document("run", study, "--shard", f"{shard}/{shards}", "--jobs", 1)
    assert calls(tmp_path) == document("status", "runs/study")["evaluations"] == 12
    study.write_text(study.read_text().replace("[4, 2]", "[4, 2], [5, 3]"))
    assert document("run", study, "--jobs", 1)["evaluations"] == calls(tmp_path) == 18


def test_a_limit_state_that_the_variables_cannot_move_is_called_noise(tmp_path):
    document("example", "sweep-stiffness")
    changes = {"sweep": None, "frame.joints": "joint", "method.samples": 20}
    changes["limit_states"] = {"load": "load_factor - nominal_load_factor"}
    assert "its Pf is noise" in bf.read_study("sweep-stiffness.toml").changed(changes).run(jobs=1).warnings[0]
