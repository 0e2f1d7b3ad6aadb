import json
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"), key=lambda path: int(path.name.split("-")[0]))
# tqdm draws a bar, or a bare count where the total is unknown, and ends both with "[elapsed…]".
PROGRESS_BAR = re.compile(r".*\[\d+:\d\d.*\]\s*")
LONG = ("4-ida", "5-punching-surrogates", "10-existing-frame")


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def stderr_lines(notebook):
    text = "\n".join(output.text for output in outputs(notebook) if output.get("name") == "stderr")
    return [line for line in text.splitlines() if line.strip()]


def count_figures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


def test_the_index_lists_every_notebook():
    listed = re.findall(r"\]\((.+?\.ipynb)\)", (FOLDER / "README.md").read_text(encoding="utf-8"))
    assert listed
    assert listed == [path.name for path in NOTEBOOKS]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_stored_notebook_reads_well_without_running(path):
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert all(output.output_type != "error" for output in outputs(notebook))
    assert stderr_lines(notebook) == []
    assert not any("execution" in cell.metadata for cell in notebook.cells)
    assert not re.search(r"[\s\"'(]/(home|tmp|Users)/", json.dumps(notebook))
    assert path.stat().st_size < 350_000


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(path, marks=pytest.mark.campaign if path.stem in LONG else pytest.mark.slow)
        for path in NOTEBOOKS
    ],
    ids=lambda path: path.stem,
)
def test_a_notebook_runs_at_its_small_size(path, tmp_path, monkeypatch):
    monkeypatch.setenv("BETAFRAME_SMALL", "1")
    monkeypatch.delenv("MPLBACKEND", raising=False)  # so that the kernel draws its figures inline
    notebook = nbformat.read(path, as_version=4)
    stored_figures = count_figures(notebook)

    nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    assert [line for line in stderr_lines(notebook) if not PROGRESS_BAR.fullmatch(line)] == []
    assert count_figures(notebook) == stored_figures
