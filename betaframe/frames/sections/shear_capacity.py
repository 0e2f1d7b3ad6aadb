"""When an RC member fails in shear, and when it then loses its gravity load. Forces are in kN.

The functions of a `ShearCapacity` use plain numbers alone, so that they can be compiled.
"""

from math import inf, radians, sqrt, tan
from typing import NamedTuple

from betaframe.core.units import KN_PER_M2
from betaframe.frames.sections.axial_load import axial_ratio
from betaframe.frames.sections.material_laws import core_size
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.shear import effective_depth, tie_ratio, tie_stress

DUCTILE_SHARE = 0.7
"""Of the shear strength, what ductility leaves. A member that carries less never fails in shear."""
_LEAST_ROTATION = 1e-3
_CRACK_SLOPE = tan(radians(65))


class ShearCapacity(NamedTuple):
    ties: float
    concrete: float
    """The two parts of the strength, without axial force."""
    cracking_force: float
    """The compression that doubles the square of the concrete's part."""
    yield_rotation: float
    unloaded_drift: float
    drift_per_shear: float
    drift_per_compression: float
    """The three terms of the drift at shear failure."""
    latest_drift: float
    """The most that it can be: where the member's hinges reach their cap."""
    clamping_force: float
    """What the ties across the core can hold."""
    falling_rotation: float
    """Over which a beam loses its strength. Zero for a column, which does so up to its axial failure."""


def shear_capacity(
    section: RCSection,
    shear_span: float,
    *,
    column: bool,
    yield_rotation: float = 1.0,
    cap_rotation: float = inf,
) -> ShearCapacity:
    """For a shear span in m, the chord rotation at yield, and the plastic rotation of any hinges.

    A column has the strength of Sezen and Moehle (2004) in the form of ASCE 41-17, equation 10-3. A beam has
    that of ACI 318-14, and loses it as in ASCE 41-17, table 10-7.
    """
    fc, ties, ratio = section.concrete.fc, section.ties, tie_ratio(section)
    root, area, depth = sqrt(fc) * KN_PER_M2, section.b * section.h, effective_depth(section)
    stress = tie_stress(section) * KN_PER_M2
    spacing = ties.spacing if ties else depth
    d = 0.8 * section.h if column else depth
    truss = min(max(4 * (1 - spacing / d), 0.0), 1.0) * stress * section.b * d
    if column:
        parts = truss, 0.5 * root / min(max(shear_span / d, 2), 4) * 0.8 * area, 0.5 * root * area
    else:
        parts = min(truss, 0.66 * root * section.b * d), 0.17 * root * section.b * d, 7 * KN_PER_M2 * area
    return ShearCapacity(
        *parts,
        yield_rotation,
        0.03 + 4 * ratio,
        1 / (40 * root * section.b * depth),
        1 / (40 * fc * KN_PER_M2 * area),
        yield_rotation + cap_rotation,
        stress * section.b * core_size(section)[1],
        0.0 if column else 0.02 if spacing <= depth / 2 else 0.01,
    )


def shear_strength(capacity: ShearCapacity, compression: float, rotation: float = 0.0) -> float:
    """After a chord rotation in rad. It falls between ductilities of 2 and 6 (Sezen and Moehle 2004)."""
    intact = capacity.ties + capacity.concrete * sqrt(1 + max(compression, 0.0) / capacity.cracking_force)
    worn = min(max((rotation / capacity.yield_rotation - 2) / 4, 0.0), 1.0)
    return intact * (1 - worn * (1 - DUCTILE_SHARE))


def column_plastic_rotation(
    section: RCSection, shear_span: float, moment: float, compression: float
) -> float:
    """From yield at `moment`, in kN·m, to the loss of lateral strength: `a` of ASCE 41-17, table 10-8."""
    strength = shear_strength(shear_capacity(section, shear_span, column=True), compression)
    ties, shear = min(tie_ratio(section), 0.0175), max(moment / shear_span / strength, 0.2)
    return max(
        0.042 - 0.043 * axial_ratio(section, compression) + 0.63 * ties - 0.023 * shear, _LEAST_ROTATION
    )


def drift_at_shear_failure(capacity: ShearCapacity, shear: float, compression: float) -> float:
    """Of a member that yields first, by Elwood and Moehle (2003)."""
    lost = capacity.drift_per_shear * shear + capacity.drift_per_compression * max(compression, 0.0)
    return min(max(capacity.unloaded_drift - lost, 0.01), capacity.latest_drift)


def drift_at_axial_failure(capacity: ShearCapacity, compression: float) -> float:
    """At which a column slides down its shear crack, by the friction model of Elwood and Moehle (2003)."""
    sliding = max(compression, 0.0) / (capacity.clamping_force * _CRACK_SLOPE)
    return 0.04 * (1 + _CRACK_SLOPE**2) / (_CRACK_SLOPE + sliding)
