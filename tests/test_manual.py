"""The manual's code runs, its links lead somewhere, and its generated page is current."""

import re
import shlex
import tomllib
from pathlib import Path

import jsonschema
import matplotlib.pyplot as plt
import pytest

import betaframe as bf
from betaframe.study.examples import FOLDER
from betaframe.study.schema import json_schema
from tests.commands import invoke
from tools import readme_output, study_reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    return [(language, code) for language, code in found if language in languages]


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python", "console")], ids=lambda page: page.stem
)
def test_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for language, code in blocks(page, "python", "console"):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        for command in re.findall(r"^\$ betaframe (.*)", code, re.MULTILINE):
            assert invoke(*shlex.split(command, comments=True)).exit_code == 0, command
    plt.close("all")


@pytest.fixture(scope="module")
def validator():
    return jsonschema.Draft202012Validator(json_schema())


@each_page
def test_study_fragments_use_known_keys(page, validator):
    for _, code in blocks(page, "toml"):
        # A block that opens no table lists the forms that one key may take.
        if code.startswith(("[", "title", "#")):
            faults = [
                jsonschema.exceptions.best_match([error])
                for error in validator.iter_errors(tomllib.loads(code))
            ]
            assert (
                "[analysis." in code
                or [fault.message for fault in faults if fault.validator != "required"] == []
            )
        else:
            assert all(map(tomllib.loads, code.splitlines()))


@each_page
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {
                re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings
            }


@pytest.mark.slow
def test_the_reference_of_keys_is_current():
    assert study_reference.PAGE.read_text(encoding="utf-8") == study_reference.page(), "run make docs"


@pytest.mark.slow
def test_the_readme_shows_what_its_study_gives():
    texts = (readme_output.PAGE.read_text(encoding="utf-8"), readme_output.output())
    shown, printed = (float(re.search(r"β = ([\d.]+\d)", text)[1]) for text in texts)
    assert shown == pytest.approx(printed, abs=0.05), "run make docs"


def test_the_schema_takes_the_examples_and_refuses_a_misspelt_key(validator):
    for example in FOLDER.glob("*.toml"):
        validator.validate(tomllib.loads(example.read_text(encoding="utf-8")))
    assert not validator.is_valid({"frame": {"bays": [5], "stories": [3], "columns": "a", "beams": "a"}})


@pytest.mark.parametrize(
    "module", [bf, bf.frames, bf.analyses, bf.motions, bf.seismic], ids=lambda module: module.__name__
)
def test_every_public_name_exists_and_is_in_the_manual(module):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for name in module.__all__:
        assert getattr(module, name).__doc__, name
        assert re.search(rf"[`.]{name}\b", manual), name
