"""Members as statics sees them, with their loads and strengths. Any number may be an array of samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from math import inf, sqrt
from typing import Any, NamedTuple

import numpy as np

from betaframe.core.units import KN_PER_M2
from betaframe.frames.frame import Frame, Member, sections_of
from betaframe.frames.loads import DistributedLoad, SpanLoad
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.section import Section
from betaframe.frames.springs import Spring
from betaframe.frames.whole_members import WholeMember, cut_flexibility

INTERACTION = 1.18
"""M <= 1.18 Mp (1 - |N| / Np): the classical rule of plastic design for an I-section's strong axis."""
GAUSS_POINTS = (0.5 - sqrt(1 / 12), 0.5 + sqrt(1 / 12))
_INSIDE_A_JOINT = 100.0
"""The factor on a member's strength where it is rigid."""


class Pattern(NamedTuple):
    """The factors on a frame's gravity loads and on its lateral loads."""

    gravity: float
    lateral: float


@dataclass(slots=True)
class Bar:
    """A member as it stands, with the loads inside it."""

    name: str
    member: Member
    length: float
    cos: float
    sin: float
    sagging: float
    hogging: float
    points: list[SpanLoad] = field(default_factory=list)
    lines: list[DistributedLoad] = field(default_factory=list)
    reach: tuple[float, float] = (0.0, 1.0)
    """The fractions of its length between which it can yield."""
    rigid_ends: tuple[bool, bool] = (False, False)
    sites: list[tuple[float, float, float]] = field(default_factory=list)
    """The joints' faces and the reduced sections: a fraction of the length, and the two strengths there."""
    extra_flexibility: list[tuple[float, float]] = field(default_factory=list)
    """Beyond a prismatic member's: a fraction of the length, and the kink there under a unit moment."""

    def along(self, load: SpanLoad | DistributedLoad, pattern: Pattern) -> float:
        """The part of a load that points to the member's end."""
        return pattern.lateral * load.right * self.cos - pattern.gravity * load.down * self.sin

    def across(self, load: SpanLoad | DistributedLoad, pattern: Pattern) -> float:
        """The part of a load that makes the member sag."""
        return pattern.lateral * load.right * self.sin + pattern.gravity * load.down * self.cos

    def span_moment(self, at: Any, pattern: Pattern) -> Any:
        """The sagging moment of the simple span at fractions of its length."""
        moment = 0.0 * at
        for line in self.lines:
            moment = moment + self.across(line, pattern) * self.length**2 * at * (1 - at) / 2
        for point in self.points:
            moment = moment + self.across(point, pattern) * self.length * triangle(at, point.at)
        return moment

    def span_tension(self, at: Any, pattern: Pattern) -> Any:
        """The tension of the simple span, whose ends share each load by the lever rule."""
        tension = 0.0 * at
        for line in self.lines:
            tension = tension + self.along(line, pattern) * self.length * (0.5 - at)
        for point in self.points:
            tension = tension + self.along(point, pattern) * ((at < point.at) - point.at)
        return tension

    def end_strengths(self, end: int) -> tuple[float, float]:
        """The member's own in sagging and hogging, at end 0 or 1."""
        factor = _INSIDE_A_JOINT if self.rigid_ends[end] else 1.0
        return factor * self.sagging, factor * self.hogging

    def end_capacities(self, end: int) -> tuple[float, float]:
        """The sagging and hogging capacity of the member and its spring in series, at end 0 or 1."""
        joint, (sagging, hogging) = self.member.joints[end], self.end_strengths(end)
        if not isinstance(joint, Spring):
            return sagging, hogging
        return np.minimum(sagging, joint.moments[-1]), np.minimum(hogging, joint.moments[-1])


def triangle(at: Any, load_at: Any) -> Any:
    """The moment at `at` in a simple span of unit length, from a unit load at `load_at`."""
    return np.minimum(at, load_at) - at * load_at


def bars_of(frame: Frame) -> dict[str, Bar]:
    places = {node: frame.position(node) for node in frame.nodes}
    capacities = {id(section): section_strengths(section) for section in sections_of(frame)}
    bars = {}
    for name, member in frame.members.items():
        (x0, y0), (x1, y1) = places[member.start], places[member.end]
        length = ((x1 - x0) ** 2 + (y1 - y0) ** 2) ** 0.5
        direction = (x1 - x0) / length, (y1 - y0) / length
        bars[name] = Bar(name, member, length, *direction, *capacities[id(member.section)])
    for point in frame.loads.spans:
        bars[point.member].points.append(point)
    for line in frame.loads.distributed:
        bars[line.member].lines.append(line)
    return bars


def section_strengths(section: Section) -> tuple[float, float]:
    """In sagging and hogging, outside any reduced length, kN·m."""
    if not section.can_yield:
        return inf, inf
    return section.plastic_moments if getattr(section, "reduced", None) else hinge_strengths(section)


def hinge_strengths(section: Section) -> tuple[float, float]:
    """In sagging and hogging, where the member's hinges form, kN·m."""
    return (section.hinge and section.hinge.yield_moments) or section.narrowest.plastic_moments


def size_joints(frame: Frame, bars: Mapping[str, Bar], wholes: Sequence[WholeMember]) -> None:
    """Give the bars their rigid zones and reduced sections."""
    for whole in wholes:
        for index, bar in enumerate(map(bars.__getitem__, whole.members)):
            zones = whole.ends[0].rigid, whole.length - whole.ends[1].rigid
            faces = [whole.fraction(frame, index, place) for place in zones]
            _add_zones(bar, *(faces if whole.is_forward(frame, index) else faces[::-1]))
            for place, flexibility in cut_flexibility(frame, whole):
                if 0 <= np.mean(at := whole.fraction(frame, index, place)) < 1:
                    bar.sites.append((at, *hinge_strengths(bar.member.section)))
                    bar.extra_flexibility.append((at, flexibility))


def _add_zones(bar: Bar, first: Any, last: Any) -> None:
    """The member bends between these two fractions of its length, which may lie beyond its ends."""
    first, last = np.clip(first, 0, 1), np.clip(last, 0, 1)
    zones = [(0.0, first), (last, 1.0)]
    rigid = [bool(np.mean(high - low) > 1e-9) for low, high in zones]
    for low, high in compress(zones, rigid):
        weight = (high - low) * bar.length / 2 / bar.member.section.bending_stiffness
        bar.extra_flexibility += [(low + at * (high - low), -weight) for at in GAUSS_POINTS]
    if np.mean(last - first) < 1e-9:
        bar.sagging, bar.hogging = _INSIDE_A_JOINT * bar.sagging, _INSIDE_A_JOINT * bar.hogging
    else:
        bar.reach, bar.rigid_ends = (first, last), (rigid[0], rigid[1])
        bar.sites += [(face, bar.sagging, bar.hogging) for face in compress((first, last), rigid)]


def tie_strength(section: Section) -> float:
    """In tension, kN."""
    if isinstance(section, RCSection):
        return section.steel_area * section.rebar.fy * KN_PER_M2
    return section.squash_load
