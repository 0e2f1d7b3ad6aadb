"""One method at work on one problem: all its analyses go through here, and are stored as they end."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from functools import cached_property, partial
from typing import Any

import numpy as np

from betaframe.core.arrays import Columns, Flags, Floats, Integers
from betaframe.core.errors import InputError
from betaframe.core.response import SCENARIO_MARK
from betaframe.results.estimate import format_probability
from betaframe.results.limit_states import NOMINAL, LimitStates, series
from betaframe.results.statistics.tally import Account
from betaframe.results.storage.batch import Batch
from betaframe.results.storage.chunks import ChunkWriter, window_rows, write_chunk
from betaframe.sampling.problem import Problem
from betaframe.sampling.runner.audit import audit
from betaframe.sampling.runner.evaluator import Evaluator
from betaframe.sampling.runner.point_store import PointStore, point_keys
from betaframe.sampling.runner.progress import Progress
from betaframe.sampling.runner.run_record import Finished, RunRecord
from betaframe.sampling.runner.tasks import Draw
from betaframe.sampling.runner.workers import Workers
from betaframe.sampling.variables.space import Space

_HOPELESS_AFTER = 100
_MOST_LISTED_VALUES = 2_000_000


class UnresolvedError(InputError):
    """The analyses that a run cannot do without are unresolved."""


class Run:
    """A method asks for points with `evaluate` or `margins`, or a design with `fill`, and calls `result`.

    A method that chooses its points from the seed and the answers alone resumes by itself, since it asks for
    the same points again and finds them stored.
    """

    def __init__(
        self,
        problem: Problem,
        record: RunRecord,
        workers: Workers,
        progress: Progress,
        timeout: float,
        retry: bool,
    ) -> None:
        self.problem = problem
        self.space = problem.space
        self.account = Account()
        """The points asked for through `evaluate`, each counted once, whether stored before or not."""
        self.progress = progress
        self._record = record
        self._retry = retry
        self._window = window_rows(self.space.dimension)
        self._evaluator = Evaluator(problem.model, workers, timeout, self._window, record.note_files)
        self._evaluator_of = partial(Evaluator, workers=workers, timeout=timeout, block=self._window)
        self._stack = ExitStack()
        self._asked: dict[bytes, int] = {}
        self._listed: list[Batch] = []
        """The first analyses of a vectorised model, which are not among the stored points."""
        self._stored = np.zeros(0, dtype=bool)
        self._names_checked = problem.response_units is not None
        self._unresolved = Account()
        self._seen = self._failed = self._filled = 0

    def close(self) -> None:
        self._stack.close()
        self._record.note_solver(self._evaluator.solver_versions)

    @cached_property
    def limit_states(self) -> LimitStates:
        """The problem's limit states, with the nominal responses that they use."""
        states = self.problem.limit_states
        if not (wanted := {name for name in states.names_used if name.startswith(NOMINAL)}):
            return states
        batch = self._at_points(self.space.named(self.space.means))[0]
        values = {
            NOMINAL + name: float(column[0]) for name, column in (batch.inputs | batch.responses).items()
        }
        if not batch.ok[0] or not all(np.isfinite(values.get(name, 0)) for name in wanted):
            why = batch.remarks()[0]["reason"] if not batch.ok[0] else "the frame collapsed"
            message = f"{min(wanted)} needs an analysis with every variable at its mean, which failed: {why}"
            raise UnresolvedError(message, key="limit_states")
        used = (name for name in values if name.partition(SCENARIO_MARK)[0] in wanted)
        nominal = {name: values[name] for name in used if np.isfinite(values[name])}
        self._record.renew(nominal=nominal)
        return dataclasses.replace(states, nominal=nominal)

    def evaluate(self, inputs: Columns) -> Batch:
        """The analyses at rows of the model's inputs, in their order and in parallel."""
        limit_states = self.limit_states
        batch, keys = self._at_points(inputs)
        first = self.account.evaluations
        if keys is None:
            fresh = batch = batch.renumbered(first + np.arange(len(batch)))
        else:
            batch = batch.renumbered(
                np.array([self._asked.setdefault(key, len(self._asked)) for key in keys])
            )
            numbers, rows = np.unique(batch.sample, return_index=True)
            fresh = batch.take(rows[numbers >= first])
        if len(fresh):
            self.account.add(fresh, limit_states.margins(fresh))
            self.progress.advance(len(fresh) if keys is None else 0)
            if keys is None and first * fresh.table.num_columns < _MOST_LISTED_VALUES:
                self._listed.append(fresh)
        return batch

    def margins(self, u: Floats) -> Columns:
        """Each limit state at rows of standard normal values: NaN if unresolved, and −∞ if collapsed."""
        return self.limit_states.margins(self.evaluate(self.space.from_standard(u)))

    def report(self, text: str) -> None:
        """Show an interim estimate on the progress bar, and to `betaframe status`."""
        self.progress.say(text)
        self._record.note_progress(text)

    def _at_points(self, inputs: Columns) -> tuple[Batch, list[bytes] | None]:
        inputs = {name: np.asarray(values, dtype=float) for name, values in inputs.items()}
        count = max(map(len, inputs.values()), default=1)

        def draw_of(rows: Integers) -> Draw:
            return partial(dict, {name: values[rows] for name, values in inputs.items()})

        if self.problem.model.vectorized:  # Cheaper to compute again than to look up.
            batches = self._batches(np.ones(count, dtype=bool), draw_of)
            return Batch.join(sorted(batches, key=lambda batch: batch.sample[0])), None
        keys = point_keys(inputs, count)
        wanted = np.zeros(count, dtype=bool)
        missing = {key: row for row, key in enumerate(keys) if key not in self._points}
        wanted[list(missing.values())] = True
        for batch in self._batches(wanted, draw_of):
            self._point_writer.add(batch)
            self._points.add(batch)
            self.progress.advance(len(batch))
        return self._points.get(keys), keys

    @cached_property
    def _points(self) -> PointStore:
        return PointStore(self._record.scan(self._record.points), retry=self._retry)

    @cached_property
    def _point_writer(self) -> ChunkWriter:
        return self._stack.enter_context(ChunkWriter(self._record.points))

    def fill(self, design: Callable[[int, int], Floats], start: int, stop: int) -> None:
        """Compute and store whichever samples in a range are missing. `design` gives a range's rows."""
        for _ in self._filling(design, start, stop):
            pass

    def filled_batches(self, design: Callable[[int, int], Floats], stop: int) -> Generator[Batch, None, None]:
        """`fill` and `design_batches` in one, without reading back what is computed whole and in turn."""
        done = 0
        for batch in self._filling(design, 0, stop):
            if batch.sample[0] == done and len(batch) == batch.sample[-1] + 1 - done == self._window:
                done += self._window
                yield batch
        yield from self._record.design.windows(stop, self._window, done)

    def _filling(self, design: Callable[[int, int], Floats], start: int, stop: int) -> Iterator[Batch]:
        _ = self.limit_states  # Their nominal analysis comes first, so that `status` can use it.
        wanted, self._filled = ~self._stored_flags(stop), max(self._filled, stop)
        wanted[:start] = False
        self.progress.start(self._record.label, stop - start, stop - start - int(wanted.sum()))
        with ChunkWriter(self._record.design) as writer:
            for batch in self._batches(wanted, lambda rows: partial(_draw, self.space, design, rows)):
                writer.add(batch)
                self._stored[batch.sample] = True
                self._show_running_pf(batch)
                self.progress.advance(len(batch))
                self._check_names(batch)
                yield batch

    def _stored_flags(self, stop: int) -> Flags:
        if not len(self._stored):
            for batch in self._record.scan(self._record.design):
                self._stored = _covering(self._stored, int(batch.sample.max()) + 1)
                self._stored[batch.sample[batch.ok] if self._retry else batch.sample] = True
                self._check_names(batch)
                self._show_running_pf(batch)
        self._stored = _covering(self._stored, stop)
        return self._stored[:stop]

    def _show_running_pf(self, batch: Batch) -> None:
        if self.progress.shown and self.limit_states.expressions:
            self._seen += len(batch)
            self._failed += int(
                np.count_nonzero(~(series(list(self.limit_states.margins(batch).values())) > 0))
            )
            pf = format_probability(self._failed / self._seen)
            self.progress.say(f"Pf ≈ {pf}" if self._failed else "no failure yet")

    def design_batches(self, stop: int) -> Iterator[Batch]:
        """The filled samples below `stop`, in order."""
        return self._record.design.windows(stop, self._window)

    def _batches(self, wanted: Flags, draw_of: Callable[[Integers], Draw]) -> Iterator[Batch]:
        with closing(self._evaluator.batches(wanted, draw_of)) as batches:
            for batch in batches:
                yield batch
                self._record.has_resolved |= bool(batch.ok.any())
                self._check_names(batch)
                self._give_up_if_hopeless(batch)

    def _check_names(self, batch: Batch) -> None:
        if not self._names_checked and batch.ok.any():
            self._names_checked = self.problem.limit_states.check_against(batch.inputs, batch.responses)

    def _give_up_if_hopeless(self, batch: Batch) -> None:
        if not self._record.has_resolved:
            self._unresolved.add(batch, {})
            if self._unresolved.evaluations >= _HOPELESS_AFTER:
                worst = self._unresolved.remarks[0]
                raise UnresolvedError(
                    f"none of the first {_HOPELESS_AFTER} analyses resolved, so the run was stopped. "
                    f"The commonest reason ({worst.status}): {worst.reason.rstrip('.')}. "
                    "Mend the model; betaframe analyze shows its log."
                )

    def result(self, kind: type[Finished], **fields: Any) -> Finished:
        """Store and return the result. The counts, the verdicts and the run's warnings are added here."""
        self.close()
        used = self._listed
        if self._asked:
            used = [self._points.get(self._asked).renumbered(np.arange(len(self._asked)))]
        if used:
            write_chunk(self._record.folder.used_path, Batch.join(used), self._record.points.study)
        fields = self.account.fields() | fields
        if reference := self.problem.model.reference():
            self.progress.say("auditing in OpenSees")
            analyses = [*used, *self.design_batches(self._filled)]
            found = audit(analyses, reference, self._evaluator_of(reference.model), self._record, self._retry)
            fields |= {"audit": found, "warnings": [*found.warnings(), *fields.get("warnings", ())]}
        return self._record.finish(kind, fields)


def _draw(space: Space, design: Callable[[int, int], Floats], rows: Integers) -> Columns:
    u = design(int(rows[0]), int(rows[-1]) + 1)
    return space.from_standard(u if len(u) == len(rows) else u[rows - rows[0]])


def _covering(flags: Flags, length: int) -> Flags:
    return flags if len(flags) >= length else np.pad(flags, (0, length - len(flags)))
