"""How Pf changes with each variable's mean and standard deviation."""

from __future__ import annotations

from typing import TypeAlias

from betaframe.results.stored import Stored


class Sensitivity(Stored):
    """Derivatives of Pf, times the variable's standard deviation σ so that variables can be compared."""

    to_mean: float | None = None
    """σ ∂Pf/∂μ, with σ held."""
    to_mean_error: float | None = None
    """Its standard error."""
    to_std: float | None = None
    """σ ∂Pf/∂σ, with μ held."""
    to_std_error: float | None = None
    note: str = ""
    """Why a derivative is undefined, or how to read it."""


Sensitivities: TypeAlias = dict[str, dict[str, Sensitivity]]
"""By limit state, then by variable."""
