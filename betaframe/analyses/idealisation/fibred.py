"""Where a member with fibres has its sections, and what length each stands for."""

from functools import cache
from itertools import pairwise
from math import ceil, sqrt

import numpy as np

from betaframe.analyses.common.bars import GAUSS_POINTS
from betaframe.analyses.idealisation.parts import Elastic, IntegrationPoint, Shear
from betaframe.analyses.idealisation.stations import Stations
from betaframe.frames.member_ends import hinge_length, strain_penetration
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.shear import shear_cracking, shear_stiffness
from betaframe.frames.sections.steel import ShapedSection

_POINTS, _STEEL_POINTS = 5, 9
_EXTRA_POINTS_UNDER_LOAD = 4
_MOST_POINTS_BETWEEN_CUTS = 13
_OFF_A_PIN = 1e-7
"""Keeps a section's forces changing from step to step, without which its concrete may not converge."""
_LEAST_FLEXIBLE = 0.1
_NEARLY_RIGID = 0.01
_SHORTEST_HINGE = 0.02
_LONGEST_HINGE = 0.16
"""As a share of an element. From a sixth on, no rule with positive weights is exact for an elastic member."""
_LONGEST_HINGE_IF_DIVIDED = 1 / 3
"""The moment varies little along one of many elements, so the rule need not be exact there."""


def fibre_points(
    stations: Stations, piece: int, first: float, last: float, compression: float
) -> list[IntegrationPoint]:
    """Those of the element between two places, with `at` in m along the whole."""
    section, shear = stations.sections[piece], stations.frame.shear_flexibility
    if isinstance(section, RCSection):
        points = _concrete(stations, piece, first, last, section)
    else:
        assert isinstance(section, ShapedSection)
        points = _steel(stations, piece, first, last, section)
    if isinstance(section, RCSection) if shear is None else shear:
        start, end = _flexible(stations, first, last)
        web = Shear(shear_stiffness(section), shear_cracking(section, compression))
        spots = GAUSS_POINTS if stations.lines[piece] else (0.5,)
        points += [
            IntegrationPoint(start + at * (end - start), (end - start) / len(spots), web) for at in spots
        ]
    return points


def integration_rule(points: int, hinge: float) -> list[tuple[float, float]]:
    """Places and weights from 0 to 1, with the weight `hinge` on each end.

    The inner points are evenly spaced over the stretch that makes the rule exact for cubics.
    """
    inner = points - 2
    spacing = sqrt(max(1 - 6 * hinge, 0) / (1 - 2 * hinge) / (inner**2 - 1))
    if spacing == 0:
        inner = 1
    between = [(0.5 + (index - (inner - 1) / 2) * spacing, (1 - 2 * hinge) / inner) for index in range(inner)]
    return [(0.0, hinge), *between, (1.0, hinge)]


@cache
def _lobatto(points: int) -> list[tuple[float, float]]:
    """Places and weights from 0 to 1. They crowd towards the ends, from which yielding spreads."""
    legendre = np.polynomial.Legendre.basis(points - 1)
    places = np.array([-1, *np.sort(legendre.deriv().roots().real), 1])
    weights = 1 / (points * (points - 1) * legendre(places) ** 2)
    return list(zip(((places + 1) / 2).tolist(), weights.tolist(), strict=True))


def _flexible(stations: Stations, first: float, last: float) -> tuple[float, float]:
    """The part of a stretch outside the rigid zones, of which a little is always left."""
    (near, far), most = stations.whole.ends, (1 - _LEAST_FLEXIBLE) * (last - first)
    start = min(max(first, near.rigid), first + most)
    return start, max(min(last, stations.whole.length - far.rigid), last - most)


def _steel(
    stations: Stations, piece: int, first: float, last: float, section: ShapedSection
) -> list[IntegrationPoint]:
    """Lobatto's rule. A reduced length is its narrowest section over two thirds of the cut, as an arc is.

    Hardening spreads the yielding from the ends, which takes more points to follow.
    """
    whole, (start, end) = stations.whole, _flexible(stations, first, last)
    count = stations.frame.integration_points
    if count is None and section.material.hardening == 0:
        count = _POINTS
    elif count is None:
        count = max(_POINTS, ceil(_STEEL_POINTS * sqrt((last - first) / whole.length) - 1e-6))
    count += _EXTRA_POINTS_UNDER_LOAD * (bool(stations.lines[piece]) and last - first > 0.3 * whole.length)
    cuts = [whole.ends[0].cut, None if whole.ends[1].cut is None else whole.length - whole.ends[1].cut]
    middles, half = [cut for cut in cuts if cut is not None], section.reduced_length / 3
    edges = [edge for middle in middles for edge in (middle - half, middle + half) if start < edge < end]
    points = []
    for low, high in pairwise([start, *edges, end]):
        centre, law = (low + high) / 2, section
        if any(abs(centre - middle) < half for middle in middles):
            rule, law = [(0.5, 1.0)] if edges else _lobatto(3), section.narrowest
        elif edges:
            rule = _lobatto(min(count, _MOST_POINTS_BETWEEN_CUTS) if high - low > 0.2 * whole.length else 3)
        else:
            rule = _lobatto(count)
        points += [
            IntegrationPoint(low + at * (high - low), weight * (high - low), law) for at, weight in rule
        ]
    return points


def _concrete(
    stations: Stations, piece: int, first: float, last: float, section: RCSection
) -> list[IntegrationPoint]:
    """An end section softens over the hinge length. Elements that idle nodes part share one rule."""
    whole, frame = stations.whole, stations.frame
    kinks = [station.place for station in stations.all if not station.idle]
    low, high = next(stretch for stretch in pairwise(kinks) if stretch[1] >= last)
    (start, end), (hinge, slip) = _flexible(stations, low, high), _hinge_and_slip(stations, section)
    count = frame.integration_points or _POINTS
    count += _EXTRA_POINTS_UNDER_LOAD * (bool(stations.lines[piece]) and len(kinks) < 4)
    share = min(hinge / (end - start), _LONGEST_HINGE if len(kinks) < 4 else _LONGEST_HINGE_IF_DIVIDED)
    rule = [
        [start + at * (end - start), weight * (end - start)] for at, weight in integration_rule(count, share)
    ]
    for side, outer, inward in ((0, low == 0, 1), (-1, high == whole.length, -1)):
        if outer and whole.ends[side].anchored:
            rule[side][1] += slip
        elif outer:
            rule[side][0] += inward * _OFF_A_PIN * (high - low)
    points = [
        IntegrationPoint(place, weight, section)
        for place, weight in rule
        if (first == low or place >= first) and (last == high or place < last)
    ]
    if len(points) < 2:
        stiff = Elastic(section.bending_stiffness, section.axial_stiffness)
        length = last - first
        points += [
            IntegrationPoint(first + at * length, _NEARLY_RIGID * length / 2, stiff) for at in GAUSS_POINTS
        ]
    return points


def _hinge_and_slip(stations: Stations, section: RCSection) -> tuple[float, float]:
    """The hinge length inside the member and inside its anchorage, m."""
    whole, frame, bars = stations.whole, stations.frame, (section.bar_diameter, section.rebar.fy)
    clear = whole.flexible_length
    shear_span = clear / 2 if all(end.anchored for end in whole.ends) else clear
    slip = strain_penetration(frame.hinge_length, *bars) if frame.bar_slip else 0.0
    total = hinge_length(frame.hinge_length, whole.length, shear_span, *bars)
    return max(total - slip, _SHORTEST_HINGE * clear), slip
