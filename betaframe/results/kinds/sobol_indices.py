"""The result of a variance decomposition."""

from __future__ import annotations

from typing import Literal

from betaframe.core.lazy import Deferred
from betaframe.results.kinds.ranking import ranking_sentence
from betaframe.results.kinds.result import Result
from betaframe.results.stored import Stored

_VIEWS = "betaframe.results.views.sobol_indices"


class Indices(Stored):
    """A variable's share of the variance alone, and with its interactions, with 95% bootstrap intervals."""

    first_order: float
    first_order_interval: tuple[float, float]
    total: float
    total_interval: tuple[float, float]


class SobolResult(Result):
    kind: Literal["sobol-indices"] = "sobol-indices"
    effects: dict[str, dict[str, Indices]]
    """By response, or margin as `g[name]`, then by variable from the largest total index."""

    def headline(self) -> str:
        return ranking_sentence(self.effects)

    tables = Deferred(_VIEWS)
    plot = Deferred(_VIEWS)
    figures = Deferred(_VIEWS)
