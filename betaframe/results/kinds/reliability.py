"""The result of FORM, SORM, importance sampling, subset simulation, a surrogate or `auto`."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from betaframe.core.lazy import Deferred
from betaframe.results.estimate import Estimate
from betaframe.results.kinds.ranking import MOST_RANKED
from betaframe.results.kinds.result import Result, pick
from betaframe.results.statistics.sensitivity import Sensitivities
from betaframe.results.stored import Stored

_VIEWS = "betaframe.results.views.reliability"


class DesignPoint(Stored):
    """A most likely way to fail."""

    beta: float
    """Its distance from the origin of standard normal space, which is negative if the origin fails."""
    values: dict[str, float]
    """The variables there, in base units."""
    alphas: dict[str, float]
    """A unit vector towards failure: positive for a load and negative for a resistance."""
    importance_factors: dict[str, float]
    """The squares of `alphas`, which add up to 1."""
    partial_factors: dict[str, float]
    """Each value over the variable's characteristic value, or else over its mean, where that is not zero."""
    characteristic_values: dict[str, float] = Field(default_factory=dict)
    curvatures: tuple[float, ...] = ()
    """The principal curvatures that SORM measured. A positive one lowers Pf."""
    from_samples: bool = False
    """Whether it was read off the failed samples, and so is approximate, instead of being searched for."""

    def leading(self) -> list[str]:
        """The variables that matter most, in order."""
        return sorted(self.alphas, key=lambda name: -abs(self.alphas[name]))[:MOST_RANKED]


class Mechanism(Stored):
    """A way in which a frame collapses, by rigid-plastic theory. It is drawn as its commonest variant."""

    name: str
    share: float
    """Of Pf."""
    hinges: tuple[tuple[str, float], ...] = ()
    """Each one's member, and its place as a fraction of that member's length."""
    shape: dict[str, tuple[tuple[float, float], ...]] = Field(default_factory=dict)
    """Displaced points [x, y] along each member, in m. Only the leading mechanisms have them."""


class Level(Stored):
    """A level of subset simulation: the probability that the margin is at most the threshold."""

    threshold: float
    probability: float


class Step(Stored):
    """The estimate after so many of the run's analyses."""

    evaluations: int
    beta: float | None
    beta_interval: tuple[float | None, float | None] | None = None


class SurrogateCheck(Stored):
    """How well a surrogate predicts the margin. Errors are root mean squares, in the margin's unit."""

    training: int
    cross_validated_error: float
    """Over the whole training design, which reaches far into the tails."""
    checks: int
    """True analyses near the limit state that the surrogate had not seen."""
    check_error: float | None
    misclassified: int
    """The checks that fell on the other side of the limit state."""


class Details(Stored):
    """How the estimate for one limit state came about."""

    method: str
    """The method that gave it, which under `auto` is the one chosen."""
    reason: str = ""
    """Why `auto` chose that method."""
    design_points: tuple[DesignPoint, ...] = ()
    """Nearest first. A surrogate method gives those of its surrogate."""
    levels: tuple[Level, ...] = ()
    history: tuple[Step, ...] = ()
    surrogate: SurrogateCheck | None = None
    cross_checks: dict[str, Estimate] = Field(default_factory=dict)
    """What other methods gave on the way."""
    mechanisms: tuple[Mechanism, ...] = ()
    """Likeliest first."""
    thoroughness: float | None = None
    """The chance that the analyses would have met a further failure region with a tenth of Pf."""


class ReliabilityResult(Result):
    kind: Literal["reliability"] = "reliability"
    details: dict[str, Details] = Field(default_factory=dict)
    """By limit state."""
    sensitivities: Sensitivities = Field(default_factory=dict)

    def design_point(self, limit_state: str | None = None) -> DesignPoint:
        """The nearest design point of a limit state, by default the first."""
        having = [name for name, details in self.details.items() if details.design_points]
        return self.details[pick(limit_state, having, "design point for the limit state")].design_points[0]

    plot_importance = Deferred(_VIEWS)
    plot_mechanism = Deferred(_VIEWS)
    plot_history = Deferred(_VIEWS)
    tables = Deferred(_VIEWS)
    figures = Deferred(_VIEWS)
