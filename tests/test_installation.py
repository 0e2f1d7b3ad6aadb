"""A wheel and a git URL, each in a clean environment, run the main job. So do the oldest libraries."""

import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def call(*command, folder):
    finished = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout[-5000:] + finished.stderr
    return finished.stdout


def interpreter(version):
    environment = os.environ | {
        "PYENV_VERSION": version
    }  # A pyenv shim answers for its chosen version alone.
    try:
        command = [f"python{version}", "-c", "import sys; print(sys.executable)"]
        return subprocess.run(
            command, env=environment, capture_output=True, text=True, check=True
        ).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"Python {version} is not installed")


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.parametrize("version", ["3.11", "3.12", "3.13"])
def test_a_clean_install_runs_the_portal(tmp_path, version, source):
    call(interpreter(version), "-m", "venv", "env", folder=tmp_path)
    if source == "wheel":
        call(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, folder=tmp_path)
    package = next(tmp_path.glob("*.whl")) if source == "wheel" else f"git+{ROOT.as_uri()}"
    call(tmp_path / "env/bin/pip", "install", "--no-compile", package, folder=tmp_path)
    betaframe = tmp_path / "env/bin/betaframe"
    call(betaframe, "example", "portal", folder=tmp_path)
    result = json.loads(call(betaframe, "run", "portal.toml", "--json", folder=tmp_path))
    low, high = result["limit_states"]["collapse"]["pf_interval"]
    assert (result["unresolved"], low < 0.01861 < high) == (0, True)
    assert "report.html" in call(betaframe, "report", "runs/portal", folder=tmp_path)


@pytest.mark.install
def test_the_lowest_versions_allowed_pass_the_quick_tests(tmp_path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["fast"]
    lowest = [requirement.replace(">=", "==", 1) for requirement in requirements]
    call(interpreter("3.11"), "-m", "venv", "env", folder=tmp_path)
    python = tmp_path / "env/bin/python"
    tools = ("hypothesis", "jsonschema", "nbclient", "openturns", "pytest-xdist")
    call(python, "-m", "pip", "install", "-e", ROOT, *lowest, *tools, folder=tmp_path)
    assert "Usage" in call(tmp_path / "env/bin/betaframe", "--help", folder=tmp_path)
    call(python, "-m", "pytest", "-q", "-n", "2", folder=ROOT)
