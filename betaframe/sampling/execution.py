"""Runs a method on a problem into a run folder. The methods' public functions are made here."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import Any, Protocol

from betaframe.core.errors import InputError
from betaframe.core.model import Model
from betaframe.core.spec import show_options
from betaframe.results.storage.folder import Manifest, RunFolder
from betaframe.sampling.method import Method, Outcome, Shard
from betaframe.sampling.models.user_files import FileUse
from betaframe.sampling.problem import Problem
from betaframe.sampling.runner.earlier_run import imported_before, require_same_analyses, require_same_files
from betaframe.sampling.runner.progress import Progress
from betaframe.sampling.runner.run import Run
from betaframe.sampling.runner.run_record import RunRecord, software_versions
from betaframe.sampling.runner.workers import Workers
from betaframe.sampling.stated_units import unit_warnings


@dataclasses.dataclass(frozen=True, kw_only=True)
class Execution:
    """Where and how a run is carried out. None of it changes the numbers."""

    folder: RunFolder
    workers: Workers
    progress: bool | None = None
    retry: bool = False
    label: str = ""
    warnings: tuple[str, ...] = ()
    about: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    """Manifest fields that only the caller knows: the title and the study file."""

    def run(self, problem: Problem, method: Method[Outcome]) -> Outcome:
        with self._open(problem, method) as run:
            return method.run(run)

    def run_shard(self, problem: Problem, method: Method[Any], shard: Shard) -> None:
        with self._open(problem, method) as run:
            method.run_shard(run, shard)

    @contextmanager
    def _open(self, problem: Problem, method: Method[Any]) -> Iterator[Run]:
        warnings = [*study_warnings(problem, method), *self.warnings]
        manifest = Manifest(
            identity=identity(problem, method),
            method=method.model_dump(mode="json", fallback=repr),
            planned=method.planned(problem),
            variables=problem.summaries(),
            limit_states=problem.limit_states.texts,
            response_units=problem.response_units or {},
            sketch=problem.sketch,
            versions=software_versions(),
            is_isolated=True,
            **self.about,
        )
        label = self.label or manifest.method["type"]
        files = [imported_before(problem.model)]
        if (earlier := self.folder.claim(manifest, problem.revisions)) is not None:
            require_same_files(self.folder, problem.model)
            files.append(require_same_analyses(self.folder, earlier, problem.model, method.timeout))
        record = RunRecord(self.folder, manifest, warnings, label, earlier)
        record.note_files(FileUse.of_all(files))
        progress = Progress(self.progress)
        progress.start(record.label, manifest.planned)
        run = Run(problem, record, self.workers, progress, method.timeout, self.retry)
        try:
            try:
                yield run
            finally:
                progress.close()
                run.close()
        except InputError:
            # Otherwise the mended model would be refused as a different study.
            if record.is_new and not record.has_resolved:
                self.folder.discard()
            raise


@contextmanager
def open_execution(
    *,
    title: str,
    out: str | PathLike[str] | None,
    jobs: int | None,
    cluster: Any,
    retry: bool,
    progress: bool | None,
) -> Iterator[Execution]:
    """That of a call from Python without a study, for as long as its workers are needed."""
    with Workers(jobs, cluster) as workers:
        yield Execution(
            folder=RunFolder(out), workers=workers, progress=progress, retry=retry, about={"title": title}
        )


def identity(problem: Problem, method: Method[Any]) -> dict[str, Any]:
    return problem.identity() | {"method": method.identity()}


def study_warnings(problem: Problem, method: Method[Any]) -> list[str]:
    """What is known before any analysis."""
    return [*method.check(problem), *problem.warnings(), *unit_warnings(problem)]


class MethodFunction(Protocol[Outcome]):
    def __call__(
        self,
        model: Model | Callable[..., Any] | None = None,
        *,
        variables: Mapping[str, Any],
        limit_states: Mapping[str, str] | None = None,
        **options: Any,
    ) -> Outcome: ...


def as_function(kind: type[Method[Outcome]]) -> MethodFunction[Outcome]:
    """The public function of a method class, so that its options are declared once."""

    def solve(
        model: Model | Callable[..., Any] | None = None,
        *,
        variables: Mapping[str, Any],
        limit_states: Mapping[str, str] | None = None,
        correlations: Iterable[Any] = (),
        title: str = "",
        out: str | PathLike[str] | None = None,
        jobs: int | None = None,
        cluster: Any = None,
        retry: bool = False,
        progress: bool | None = None,
        **options: Any,
    ) -> Outcome:
        """`model` is a function of the variables that returns a mapping of numbers, an analysis's
        `.model(frame)`, or None where the limit states are formulas of the variables.
        `out` is the run folder: the same call again resumes, and without it a temporary one is used.
        `jobs` is the number of workers, by default every core that is allocated.
        `cluster` is a Dask client, cluster or scheduler address.
        `retry` analyses the stored unresolved samples again.
        """
        method = kind(**options)
        problem = Problem(model, variables, limit_states, correlations)
        with open_execution(
            title=title, out=out, jobs=jobs, cluster=cluster, retry=retry, progress=progress
        ) as execution:
            return execution.run(problem, method)

    show_options(solve, kind)
    solve.__doc__ = f"{inspect.getdoc(kind)}\n\n{inspect.getdoc(solve)}\nThe rest are the keys of [method]."
    solve.__name__ = solve.__qualname__ = kind.model_fields["type"].default.replace("-", "_")
    return solve
