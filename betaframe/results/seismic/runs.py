"""Analyses under scaled ground motions, whichever program ran them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from betaframe.core.arrays import Flags, Floats, Integers

Design: TypeAlias = Literal["ida", "stripes"]

MAX_CASES = 10_000
NUDGE = 1.01
"""An unresolved run is tried again at this many times its intensity."""
STANDS_IN = 1.015
"""A resolved run this close to an unresolved one of the same case takes its place."""
_FAR_BELOW = 1 / 3
"""A solver that fails below this share of the median standing intensity has not met a collapse."""


@dataclass(frozen=True)
class Runs:
    """One entry for each analysis. A case is a record together with one draw of the random variables."""

    names: tuple[str, ...]
    record: Integers
    """Positions among the `names`."""
    draw: Integers
    intensity: Floats
    demand: Floats
    """NaN where it is not known."""
    collapsed: Flags
    resolved: Flags

    @classmethod
    def none(cls) -> Runs:
        positions, flags = np.zeros(0, dtype=np.int64), np.zeros(0, dtype=bool)
        return cls((), positions, positions, np.zeros(0), np.zeros(0), flags, flags)

    @classmethod
    def join(cls, parts: Sequence[Runs]) -> Runs:
        """The runs of all, which have the same `names`."""
        keys = vars(parts[0]).keys() - {"names"}
        return cls(
            parts[0].names, **{key: np.concatenate([vars(part)[key] for part in parts]) for key in keys}
        )

    def __len__(self) -> int:
        return len(self.record)

    def take(self, rows: Flags | Integers) -> Runs:
        columns = {key: value[rows] for key, value in vars(self).items() if key != "names"}
        return Runs(self.names, **columns)

    def cases(self) -> Iterator[Integers]:
        """The rows of each case, by rising intensity."""
        order = np.lexsort((self.intensity, self.draw, self.record))
        changes = (np.diff(self.record[order]) != 0) | (np.diff(self.draw[order]) != 0)
        return iter(np.split(order, np.flatnonzero(changes) + 1))

    def with_collapses(self, limit: float | None, flat_line: float | None) -> Runs:
        """Also count as collapsed the runs beyond a demand, or below a share of the elastic slope."""
        collapsed = self.collapsed | (self.demand >= (limit or np.inf))
        for rows in self.cases() if flat_line else ():
            rows = rows[self.demand[rows] > 0]
            flexibility = self.demand[rows] / self.intensity[rows]
            collapsed[rows] |= flexibility * (flat_line or 0) > flexibility[:1]
        return replace(self, collapsed=collapsed & self.resolved)

    def stand_ins(self) -> dict[int, int]:
        """For each unresolved row that was run again with success, the row of that second run."""
        found = {}
        for rows in self.cases():
            good = rows[self.resolved[rows]]
            for row in rows[~self.resolved[rows]] if len(good) else ():
                gaps = np.abs(np.log(self.intensity[good] / self.intensity[row]))
                if gaps.min() <= np.log(STANDS_IN):
                    found[int(row)] = int(good[gaps.argmin()])
        return found

    def after_retries(self, design: Design) -> Runs:
        """The runs with each retry merged into its first try. On a stripe it keeps the stripe's intensity.

        An IDA curve ends at its first collapse, so what is unresolved above that does not matter.
        """
        kept, intensity = np.ones(len(self), dtype=bool), self.intensity.copy()
        for row, stand_in in self.stand_ins().items():
            kept[row] = False
            if design == "stripes":
                intensity[stand_in] = intensity[row]
        for rows in self.cases():
            lost = rows[kept[rows] & ~self.resolved[rows]]
            kept[lost[1:]] = intensity[lost[1:]] > intensity[lost[:-1]] * STANDS_IN
            if design == "ida":
                kept[lost] &= intensity[lost] < intensity[rows][self.collapsed[rows]].min(initial=np.inf)
        return replace(self, intensity=intensity).take(kept)

    def settled(self, *, collapse: bool) -> Runs:
        """The runs with every unresolved one taken as a collapse, or as standing with an unknown demand."""
        return replace(
            self,
            demand=np.where(self.resolved, self.demand, np.nan),
            collapsed=np.where(self.resolved, self.collapsed, collapse),
        )

    def uninformative(self) -> Flags:
        """The unresolved runs that are no sign of collapse. Counted as one, each would ruin a fit.

        They are those of a case that never resolves, and those in a row from far below where most cases
        still stand.
        """
        found, cases = np.zeros(len(self), dtype=bool), list(self.cases())
        if not self.resolved.any():
            return found
        stands = self.resolved & ~self.collapsed
        reaches = [self.intensity[rows][stands[rows]].max() for rows in cases if stands[rows].any()]
        far_below = _FAR_BELOW * np.median(reaches or [0])
        for rows in cases:
            for streak in np.split(rows, np.flatnonzero(np.diff(self.resolved[rows])) + 1):
                is_early = self.intensity[streak[0]] < far_below or len(streak) == len(rows) > 1
                found[streak] = is_early and not self.resolved[streak[0]]
        return found

    def case_names(self) -> list[str]:
        """Each case as its record's name, with its draw where there are several."""
        rows = [rows[0] for rows in self.cases() if len(rows)]
        return [
            f'"{self.names[record]}"' + (f" (draw {draw})" if self.draw.any() else "")
            for record, draw in zip(self.record[rows], self.draw[rows], strict=True)
        ]
