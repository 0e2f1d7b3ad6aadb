"""Annual rates of failure from a fragility and a hazard curve, and the probabilities that go with them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from betaframe.core.arrays import Floats
from betaframe.core.spec import Spec
from betaframe.motions.fields import HazardField
from betaframe.motions.hazard.curve import Hazard
from betaframe.motions.quantities import Acceleration, Dispersion, Positive
from betaframe.results.estimate import Estimate

_Z = np.linspace(-20, 8, 561)
_WEIGHTS = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()
_INTENSITIES = np.geomspace(1e-4, 100, 4000)
_LARGEST_EXPONENT = 300.0
_FRAGILITIES_AT_ONCE = 128
"""So that memory does not grow with the draws."""


def probability(rate: float, years: float = 1.0) -> float:
    """The probability of at least one failure in some years, where earthquakes are a Poisson process."""
    return -math.expm1(-rate * years)


def mean_hazard_factor(hazard_uncertainty: float) -> float:
    """The mean of a lognormal hazard over its median."""
    return math.exp(hazard_uncertainty**2 / 2)


def lognormal_rate(hazard: Hazard, median: ArrayLike, dispersion: ArrayLike) -> Floats:
    """∫ H dF for lognormal fragilities F: the mean of the hazard H at the capacity."""
    medians, dispersions = np.broadcast_arrays(median, dispersion)
    rates = np.empty(medians.shape)
    for first in range(0, rates.size, _FRAGILITIES_AT_ONCE):
        part = slice(first, first + _FRAGILITIES_AT_ONCE)
        capacities = medians.flat[part][:, None] * np.exp(dispersions.flat[part][:, None] * _Z)
        rates.flat[part] = np.minimum(hazard.rate(capacities), math.exp(_LARGEST_EXPONENT)) @ _WEIGHTS
    return rates


def integrated_rate(hazard: Hazard, fragility: Callable[[Floats], Floats]) -> float:
    """∫ F |dH| for any fragility F."""
    rates = hazard.rate(_INTENSITIES)
    shares = fragility(np.sqrt(_INTENSITIES[1:] * _INTENSITIES[:-1]))
    return float(shares @ -np.diff(rates) + shares[-1] * rates[-1])


def share_outside(hazard: Hazard, median: float, dispersion: float, span: tuple[float, float]) -> float:
    """The share of a lognormal fragility's rate that comes from motions outside a span of intensities."""
    from scipy.special import ndtr

    def fragility(x: Floats) -> Floats:
        return np.asarray(ndtr(np.log(x / median) / dispersion))

    outside = integrated_rate(hazard, lambda x: fragility(x) * ((x < span[0]) | (x > span[1])))
    return outside / max(integrated_rate(hazard, fragility), 1e-300)


def closed_form_rate(hazard: Hazard, intensity: float, b: float, variance: float) -> float:
    """k0 x⁻ᵏ exp(k² variance / 2b²), on the power law through the hazard's 475- and 2,475-year points."""
    k0, k = hazard.power_law()
    return k0 * math.exp(min(k**2 * variance / (2 * b**2) - k * math.log(intensity), _LARGEST_EXPONENT))


class _ClosedForm(Spec):
    hazard: HazardField
    intensity: Acceleration
    b: Positive
    dispersions: dict[str, Dispersion]
    years: Positive


def closed_form(
    hazard: Any,
    *,
    intensity: float,
    b: float = 1.0,
    demand_dispersion: float = 0.0,
    capacity_dispersion: float = 0.0,
    demand_uncertainty: float = 0.0,
    capacity_uncertainty: float = 0.0,
    hazard_uncertainty: float = 0.0,
    years: float = 1.0,
) -> Estimate:
    """Pf and β in `years` by the SAC/FEMA formula (Cornell, Jalayer, Hamburger and Foutch 2002):

        rate = H(intensity) · exp(βH²/2) · exp(k²/(2b²) · (βDR² + βCR² + βDU² + βCU²))

    `intensity` (g) is where the median demand a·intensityᵇ meets the median capacity. The two dispersions
    are βDR and βCR, and the three uncertainties βDU, βCU and βH.
    """
    terms = {"βDR": demand_dispersion, "βCR": capacity_dispersion, "βDU": demand_uncertainty}
    terms |= {"βCU": capacity_uncertainty, "βH": hazard_uncertainty}
    given = _ClosedForm(hazard=hazard, intensity=intensity, b=b, dispersions=terms, years=years)
    variance = sum(value**2 for name, value in given.dispersions.items() if name != "βH")
    rate = closed_form_rate(given.hazard, given.intensity, given.b, variance)
    return Estimate.of(probability(rate * mean_hazard_factor(given.dispersions["βH"]), given.years))
