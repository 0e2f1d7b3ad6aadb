import csv
import os
import re
import shutil
import subprocess

import openpyxl
import pytest

import betaframe as bf
from betaframe.drawing.painter import draw
from betaframe.drawing.plotting import detached_axes
from betaframe.drawing.sketch import Sketch
from tests.commands import document
from tests.studies import FORMULA, write

TITLE = '<script>document.title = "run"</script> قاب $x^$'
NAME = "=1+1 <b>$\\\\bad$"
PROBE = """<script>onload = () => {
  const drawn = [...document.images].filter(image => image.naturalWidth).length;
  const overflow = document.documentElement.scrollWidth > innerWidth;
  document.body.append(`drawn ${drawn} of ${document.images.length}, overflow ${overflow}`);
}</script>"""
FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync",
)  # fmt: skip


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    study = write(
        folder,
        FORMULA,
        '"Resistance less load"',
        f"'{TITLE}'",
        'margin = "R - S"',
        f"'{NAME}' = 'R - sqrt(S)**2'",
        "seed = 1",
        "seed = 1\ntarget_beta = 3",
    )
    document("run", study, "--out", folder / "run")
    document("report", folder / "run")
    return folder / "run"


def test_the_report_opens_with_the_answer_and_needs_no_other_file(run):
    page = (run / "report.html").read_text(encoding="utf-8")
    answer, warning = re.findall(r'<p class="(?:answer|warning)">(.*)</p>', page)[:2]
    assert re.search(r"β = [\d.]+ \(95% interval .*target β ≥ 3 is not met", answer)
    assert "analyses are unresolved" in warning
    assert {source[:5] for source in re.findall(r'(?:src|href)="([^"]*)"', page)} == {"data:"}
    assert "<script" not in page
    assert "<b>" not in page


@pytest.mark.slow
def test_the_report_renders_in_a_browser(run, tmp_path):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    # The report forbids scripts, so a copy without that rule carries the probe.
    page = re.sub("<meta http-equiv.*>", PROBE, (run / "report.html").read_text(encoding="utf-8"))
    (tmp_path / "page.html").write_text(page, encoding="utf-8")
    command = [
        browser,
        *FLAGS,
        f"--user-data-dir={tmp_path}/profile",
        "--dump-dom",
    ]
    command += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    shown = subprocess.run(
        [*command, (tmp_path / "page.html").as_uri()], capture_output=True, text=True, timeout=120
    )
    assert "drawn 4 of 4, overflow false" in shown.stdout
    assert "<title>&lt;script&gt;" in shown.stdout


@pytest.mark.slow
def test_exports_hold_every_sample_and_no_formula(run, tmp_path):
    result = bf.load(run)
    with result.export(tmp_path / "run.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["R"]) for row in csv.DictReader(file)] == result.samples["R"].tolist()
    book = openpyxl.load_workbook(result.export(tmp_path / "run.xlsx"))
    assert book["Rows"].max_row == 2001
    assert [cell.value for cell in book["Estimates"][2][:2]] == [NAME, result.limit_states[NAME].pf]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_a_name_that_looks_like_a_formula_stays_text_in_csv(tmp_path):
    result = bf.monte_carlo(
        bf.vectorized(lambda x: {"=A1": x}), variables={"x": bf.Normal(mean=0, std=1)}, samples=2
    )
    assert "'=A1" in result.export(tmp_path / "run.csv").read_text(encoding="utf-8-sig")


def test_a_result_shows_itself_in_a_notebook(run):
    assert "95% interval of β" in bf.load(run)._repr_html_()


def test_the_drawing_of_a_column_removal_marks_the_column():
    result = bf.example("column-removal").changed({"method.samples": 20}).run()
    assert result.manifest.sketch["removed"] == ["C1-3"]
    assert "removed" in [
        text.get_text() for text in draw(Sketch(**result.manifest.sketch), detached_axes()).texts
    ]
