"""Every packaged example, and every reference study, is valid and runs to a report."""

import pytest

import betaframe as bf
from betaframe.study.examples import example_titles
from tests.commands import document

SMALLER = {
    "p695": {"analysis.records.synthetic": 3},
    "ida": {"analysis.records.synthetic": 3},
    "stripes": {"analysis.records.synthetic": 3},
    "sweep-members": {"sweep": {"frame.joints": ["joint", "rigid"]}},
    "sweep-moments": {"sweep": {"frame.joints": ["joint", "rigid"]}},
    "sweep-stiffness": {"sweep": {"frame.joints": ["joint"], "variables.stiffness.cov": [0.1, 0.2]}},
}
LONG = ("rare-rc-frame", "rc-five-storeys", "rc-eight-storeys")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", LONG)
def test_a_long_example_is_analysed(name):
    assert document("analyze", document("example", name)["files"][0])["status"] == "ok"


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.campaign if name in LONG else pytest.mark.slow)
        for name in example_titles()
    ],
)
def test_an_example_runs_at_a_small_size(name):
    study = bf.read_study(document("example", name)["files"][0]).changed(SMALLER.get(name, {}))
    if study._case.method.type in ("monte-carlo", "latin-hypercube", "sobol"):
        study = study.changed({"method.samples": 1000 if study._case.problem.model.vectorized else 2})
    result = study.run("run", jobs=1)
    assert (result.evaluations > 0, result.unresolved) == (True, 0)
    assert "<figure>" in bf.load("run").report().read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["column-removal", "portal", "punching", "semi-rigid-sweep", "vecchio-emara"]
)
def test_a_reference_study_is_analysed_as_it_stands(shared, name):
    analysis = document("analyze", shared / "studies" / f"{name}.toml")
    assert analysis["status"] == "ok"
    assert analysis["responses"]
