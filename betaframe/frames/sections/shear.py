"""How a member's section deforms in shear, and what its ties or its web carry."""

from math import pi
from typing import NamedTuple

from betaframe.core.errors import InputError
from betaframe.core.units import KN_PER_M2
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.section import Section
from betaframe.frames.sections.steel import ShapedSection


class ShearCracking(NamedTuple):
    force: float
    """The shear at which the web cracks, kN."""
    stiffness: float
    """The slope of shear force against shear strain after that, kN."""


def shear_stiffness(section: Section) -> float:
    """G times the shear area, kN: 0.4 Ec on five sixths of a rectangle, or E / 2.6 on a steel web."""
    if isinstance(section, RCSection):
        return 0.4 * section.axial_stiffness * 5 / 6
    if isinstance(section, ShapedSection):
        return section.material.E * KN_PER_M2 / 2.6 * section.profile.h * section.profile.shear_thickness
    raise InputError('a section with shape = "general" has no shear area. Remove "shear_flexibility".')


def shear_cracking(section: Section, compression: float) -> ShearCracking | None:
    """The concrete carries the Vc of ACI 318-14, and the 45° truss of Park and Paulay (1975) the rest."""
    if not isinstance(section, RCSection) or section.ties is None:
        return None
    web = section.b * effective_depth(section) * KN_PER_M2
    ratio = tie_ratio(section)
    truss = ratio / (1 + 4 * ratio * section.rebar.E / section.concrete.modulus) * section.rebar.E
    stress = max(compression, 0.0) / (section.b * section.h) / KN_PER_M2
    return ShearCracking(0.17 * (1 + stress / 14) * section.concrete.fc**0.5 * web, truss * web)


def effective_depth(section: RCSection) -> float:
    """The mean of the two senses of bending, m."""
    return (section.h + section.layers[0].y - section.layers[-1].y) / 2


def tie_ratio(section: RCSection) -> float:
    """The area of the legs along the depth, over the width times the spacing."""
    ties = section.ties
    return ties.legs * pi * ties.diameter**2 / 4 / (section.b * ties.spacing) if ties else 0.0


def tie_stress(section: RCSection) -> float:
    """The shear that the ties carry, over the web's area, MPa."""
    return tie_ratio(section) * ((section.ties and section.ties.fy) or section.rebar.fy)


def web_shear_strength(section: ShapedSection) -> float:
    """At which a steel web yields (AISC 360, G2.1), kN."""
    return 0.6 * section.material.fy * KN_PER_M2 * section.profile.h * section.profile.shear_thickness
