"""Runs commands and functions in processes of their own, and measures them."""

import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import psutil

from benchmarks.findings import Cost

ROOT = Path(__file__).parents[1]
Size = TypeVar("Size")

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENTURNS_NUM_THREADS"), "1")
_LOOK_SECONDS = 0.05
_LOOKS_A_SEARCH = 4
"""Finding the descendants costs enough to slow a row that uses every core."""


class UnavailableError(Exception):
    """A row lacks data, a package or cores, and is skipped."""


class Measured(NamedTuple):
    answer: Any
    seconds: float
    """By the clock, from the start of the interpreter to its exit."""
    megabytes: float
    """The peak of the resident memory, summed over the process and its descendants."""
    cpu_seconds: float
    """Theirs too."""

    def cost(self, samples: int = 1) -> Cost:
        """With the time shared among so many samples."""
        return Cost(self.seconds / samples, self.megabytes)


@dataclass(frozen=True)
class Bench:
    """What a row works with. Its processes are held to `cores` cores, and run in the scratch folder."""

    folder: Path
    quick: bool

    def size(self, full: Size, quick: Size) -> Size:
        return quick if self.quick else full

    def command(self, *arguments: object, cores: int = 1) -> Measured:
        """A betaframe command. The answer is its standard output, which is parsed if it is JSON."""
        measured = self._python("-m", "betaframe", *arguments, cores=cores)
        return measured._replace(answer=json.loads(measured.answer)) if "--json" in arguments else measured

    def run(self, study: Path, jobs: int = 1) -> Measured:
        """`betaframe run`, into the folder that is the study's path without its suffix."""
        return self.command(
            "run", study, "--out", study.with_suffix(""), "--jobs", jobs, "--json", cores=jobs
        )

    def call(self, function: str, *, cores: int = 1, **keywords: Any) -> Measured:
        """A function of this package, named as in "rivals.portal:load_factors"."""
        exchange = self.folder / "exchange.json"
        exchange.write_text(json.dumps(keywords, default=str))
        measured = self._python("-m", "benchmarks.child", function, exchange, cores=cores)
        return measured._replace(answer=json.loads(exchange.read_text()))

    def _python(self, *arguments: object, cores: int) -> Measured:
        command = [sys.executable, *map(str, arguments)]
        environment = os.environ | _ONE_THREAD | {"PYTHONPATH": str(ROOT)}
        allowed = sorted(os.sched_getaffinity(0))
        if len(allowed) < cores:
            raise UnavailableError(f"it needs {cores} cores")
        started, used = time.perf_counter(), sum(os.times()[2:4])
        pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        with psutil.Popen(command, cwd=self.folder, env=environment, **pipes) as process:
            process.cpu_affinity(allowed[-cores:])
            (watcher := _MemoryWatcher(process)).start()
            try:
                output, log = process.communicate()
                seconds = time.perf_counter() - started
            finally:
                watcher.finished.set()
        if process.returncode:
            raise ChildProcessError(f"{' '.join(command)} ended with {process.returncode}:\n{log[-2000:]}")
        return Measured(output, seconds, watcher.peak / 1e6, sum(os.times()[2:4]) - used)


class _MemoryWatcher(threading.Thread):
    def __init__(self, process: psutil.Process) -> None:
        super().__init__(daemon=True)
        self.peak, self.finished, self._process = 0, threading.Event(), process

    def run(self) -> None:
        tree, looks = [self._process], count(1)
        while not self.finished.wait(_LOOK_SECONDS):
            with suppress(psutil.NoSuchProcess):
                if next(looks) % _LOOKS_A_SEARCH == 0:
                    tree = [self._process, *self._process.children(recursive=True)]
                self.peak = max(self.peak, sum(process.memory_info().rss for process in tree))


def shared_data(name: str, folder: str = "data") -> Path:
    """A path among the public data, which may not be redistributed. The tests look in the same place."""
    path = Path(os.environ.get("BETAFRAME_SHARED", ROOT.parent / "shared")).resolve() / folder / name
    if not path.exists():
        raise UnavailableError("the public data are absent; set BETAFRAME_SHARED to their folder")
    return path


def require(*packages: str) -> None:
    for package in packages:
        if find_spec(package) is None:
            raise UnavailableError(f"{package} is not installed; `make bench` installs it")
