"""The result of the first-order second-moment method."""

from __future__ import annotations

from typing import Literal

from betaframe.core.lazy import Deferred
from betaframe.results.kinds.ranking import ranking_sentence
from betaframe.results.kinds.result import Result
from betaframe.results.statistics.bands import Band
from betaframe.results.statistics.moments import Statistics
from betaframe.results.stored import Stored

_VIEWS = "betaframe.results.views.fosm"


class Contribution(Stored):
    slope: float | None
    """The change in the response for one standard deviation of the variable."""
    share: float | None
    """Its part of the variance, with half of each covariance. The shares add up to 1, and may be negative."""


class FosmResult(Result):
    kind: Literal["fosm"] = "fosm"
    margins: dict[str, Statistics]
    """Mean and standard deviation of each limit state, whose ratio is β."""
    effects: dict[str, dict[str, Contribution]]
    """By response, or margin as `g[name]`, then by variable from the largest share."""
    bands: dict[str, Band]

    @property
    def varying(self) -> dict[str, dict[str, Contribution]]:
        return {
            name: parts for name, parts in self.effects.items() if any(part.share for part in parts.values())
        }

    def headline(self) -> str:
        return f"{super().headline() if self.limit_states else ''} {ranking_sentence(self.varying)}".strip()

    tables = Deferred(_VIEWS)
    plot = Deferred(_VIEWS)
    plot_band = Deferred(_VIEWS)
    figures = Deferred(_VIEWS)
