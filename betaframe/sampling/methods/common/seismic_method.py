"""What incremental dynamic analysis and stripes share: rounds of runs across the records."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator

from betaframe.core.arrays import Floats, Integers
from betaframe.core.errors import InputError, suggest
from betaframe.core.fingerprint import digest
from betaframe.core.response import COLLAPSED
from betaframe.core.spec import Rule
from betaframe.motions.hazard.curve import Measure
from betaframe.motions.record_sources import to_record_set
from betaframe.motions.records.record_set import RecordSet
from betaframe.results.seismic.assessment import assess
from betaframe.results.seismic.options import RiskOptions
from betaframe.results.seismic.result import SeismicResult, Spectra
from betaframe.results.seismic.runs import MAX_CASES, Design, Runs
from betaframe.results.storage.batch import Batch
from betaframe.sampling.method import Method, Shard
from betaframe.sampling.models.record_function import INPUTS
from betaframe.sampling.problem import Problem
from betaframe.sampling.runner.run import Run
from betaframe.sampling.variables.designs import independent

DRIFT = "max_drift"
_LARGEST_DRIFT = 0.3


class SeismicOptions(RiskOptions):
    """The options of both designs."""

    demand: str = DRIFT
    """The response that the levels limit."""
    draws: Annotated[int, Field(ge=1)] = 1
    """How many frames are drawn from the random variables for each record. Raising it adds to a run."""

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        is_known = self.demand == DRIFT or self.levels is not None
        yield Rule(is_known, "levels", f'the default levels are drifts. Give limits of "{self.demand}".')
        for name, level in (self.levels or {}).items() if self.demand == DRIFT else ():
            is_ratio = isinstance(level.limit, str) or level.limit <= _LARGEST_DRIFT
            yield Rule(
                is_ratio, f"levels.{name}", 'is a drift ratio, not a percentage. Write 1% as 0.01 or "1 %".'
            )


def _read_records(value: Any) -> int | RecordSet:
    if not isinstance(value, int):
        return to_record_set(value)
    if value < 1:
        raise InputError(f"give the records, or how many the model knows; found {value}.")
    return value


class SeismicMethod(SeismicOptions, Method[SeismicResult]):
    """Calls a model with its variables, `record` (a position from 0) and `intensity` (g).

    The model returns the demand, and may return `collapsed` and the `period` of its intensity measure.
    """

    records: Annotated[int | RecordSet, PlainValidator(_read_records), Field(exclude=True)]
    """The records that the model holds, or their number."""
    measure: Measure | None = None
    """The intensity measure by which the model scales them."""

    @abstractmethod
    def next_intensities(self, case: Runs) -> list[float]:
        """What to run next for one record and draw, from its own runs alone, sorted by intensity."""

    @property
    def names(self) -> tuple[str, ...]:
        if isinstance(self.records, int):
            return tuple(str(position) for position in range(self.records))
        return tuple(record.name for record in self.records)

    @property
    def cases(self) -> int:
        return self.draws * (self.records if isinstance(self.records, int) else len(self.records))

    def identity(self) -> dict[str, Any]:
        return super().identity() | {"records": digest(self.records)}

    def check(self, problem: Problem) -> list[str]:
        if problem.limit_states.expressions:
            raise InputError('this analysis has "levels" instead. Remove the table.', key="limit_states")
        for name in sorted(problem.variables.keys() & INPUTS):
            raise InputError("the analysis uses this name. Rename the variable.", key=f"variables.{name}")
        if self.reference_period not in (None, 1):
            message = 'the β of each level is annual, so give 1. For a lifetime, give "years" in [analysis].'
            raise InputError(message, key="method.reference_period")
        if self.draws > 1 and not problem.variables:
            raise InputError("needs random variables. Add some, or leave it out.", key="analysis.draws")
        if self.cases > MAX_CASES:
            message = f"records times draws make {self.cases:,}, above the limit of {MAX_CASES:,}. Use fewer."
            raise InputError(message, key="analysis.records")
        if problem.response_units is not None:
            self._check_demand(problem.response_units)
        warnings = [] if isinstance(self.records, int) else list(self.records.notes)
        if self.target_beta and not self.hazard:
            warnings.append("Without a hazard there is no β to hold against target_beta.")
        return warnings

    def _check_demand(self, responses: Any) -> None:
        if self.demand not in responses:
            message = f'"{self.demand}" is not a response. {suggest(self.demand, responses)}'
            raise InputError(message, key="analysis.demand")

    def run(self, run: Run) -> SeismicResult:
        return run.result(SeismicResult, **self._fields(run, *self._analyse(run, range(len(self.names)))))

    def _fields(self, run: Run, runs: Runs, period: float | None) -> dict[str, Any]:
        design: Design = "stripes" if vars(self)["type"] == "stripes" else "ida"
        fields = assess(runs, design, self, self.seed, self._standard_values(run))
        measure = self.measure or (self.hazard.measure if self.hazard and period else None)
        if self.hazard and measure and (mismatch := self.hazard.mismatch(measure, period)):
            fields["warnings"].insert(0, mismatch)
        spectra = None if isinstance(self.records, int) else Spectra.of(self.records)
        return fields | {"demand": self.demand, "measure": self.measure, "period": period, "spectra": spectra}

    def _standard_values(self, run: Run) -> Floats | None:
        return independent(self.seed, run.space.names, 0, self.cases) if run.space.names else None

    @property
    def can_shard(self) -> bool:
        return True

    def run_shard(self, run: Run, shard: Shard) -> None:
        if records := shard.of(len(self.names)):
            self._analyse(run, records)

    def _analyse(self, run: Run, records: range) -> tuple[Runs, float | None]:
        """Every run of some records, and the model's period. Case i is record i mod n with sample i."""
        count, standard = len(self.names), self._standard_values(run)
        values = {} if standard is None else run.space.from_standard(standard)
        cases = [draw * count + record for draw in range(self.draws) for record in records]
        wanted = dict.fromkeys(cases, self.next_intensities(Runs.none()))
        rounds, period = [], None
        while asked := [(number, x) for number, intensities in wanted.items() for x in intensities]:
            numbers, intensities = (np.array(part) for part in zip(*asked, strict=True))
            inputs = {name: column[numbers] for name, column in values.items()}
            batch = run.evaluate(inputs | {"record": numbers % count, "intensity": intensities})
            rounds.append(self._runs(numbers, batch))
            period = period or next(filter(np.isfinite, batch.responses.get("period", ())), None)
            runs = Runs.join(rounds)
            going = np.isin(case := runs.draw * count + runs.record, numbers)
            runs, owner = runs.take(going).with_collapses(self.collapse_limit, self.flat_line), case[going]
            wanted = {int(owner[rows[0]]): self.next_intensities(runs.take(rows)) for rows in runs.cases()}
            run.report(f"after round {len(rounds)}, {sum(map(bool, wanted.values()))} curves go on")
        return Runs.join(rounds), None if period is None else float(period)

    def _runs(self, case: Integers, batch: Batch) -> Runs:
        responses, unknown = batch.responses, np.full(len(batch), np.nan)
        collapsed = responses.get(COLLAPSED, unknown) > 0
        if np.any(batch.ok & ~collapsed):
            self._check_demand(responses)
        demand: Floats = np.abs(responses.get(self.demand, unknown))
        draw, record = np.divmod(case, len(self.names))
        return Runs(self.names, record, draw, batch.inputs["intensity"], demand, collapsed, batch.ok)
