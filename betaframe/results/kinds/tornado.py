"""The result of a tornado."""

from __future__ import annotations

from typing import Literal

from betaframe.core.lazy import Deferred
from betaframe.results.kinds.ranking import ranking_sentence
from betaframe.results.kinds.result import Result
from betaframe.results.stored import Stored

_VIEWS = "betaframe.results.views.tornado"


class Swing(Stored):
    """A response with one variable at its low and at its high percentile. None stands for no value."""

    low: float | None
    high: float | None
    swing: float | None


class TornadoResult(Result):
    kind: Literal["tornado"] = "tornado"
    percentile: float
    nominal: dict[str, float | None]
    """Each response, and each margin as `g[name]`, with every variable at its mean."""
    effects: dict[str, dict[str, Swing]]
    """By response, then by variable from the largest swing."""

    def headline(self) -> str:
        return ranking_sentence(self.effects)

    tables = Deferred(_VIEWS)
    plot = Deferred(_VIEWS)
    figures = Deferred(_VIEWS)
