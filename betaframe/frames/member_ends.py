"""What the rest of a frame means for each end of a member: joint zones, anchorage and hinge lengths."""

from collections import defaultdict
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from betaframe.frames.frame import Frame, sections_of
from betaframe.frames.modelling import HingeFormula
from betaframe.frames.sections.steel import ShapedSection
from betaframe.frames.springs import Joint, restraints

_IN_LINE = 0.2
"""Members that meet at an angle with a smaller sine than this continue one another."""


class MemberEnd(NamedTuple):
    zone: float
    """Distance from the node to the face of the deepest member that crosses there, m."""
    anchored: bool
    """Whether the end is built into a joint or a footing, and so is neither free, pinned nor a splice."""


def member_ends(frame: Frame) -> dict[str, tuple[MemberEnd, MemberEnd]]:
    """The start and the end of every member."""
    ends = tuple((member.start, member.end) for member in frame.members.values())
    crossing = _crossing(tuple(frame.typical_points.items()), ends)
    halves = {id(each): 0.0 if each.depth is None else each.depth / 2 for each in sections_of(frame)}
    deeper = max if all(isinstance(half, float) for half in halves.values()) else np.maximum
    faces = [halves[id(member.section)] for member in frame.members.values()]

    def describe(node: str, joint: Joint, others: tuple[int, ...]) -> MemberEnd:
        if isinstance(joint, str) and joint == "pinned":
            return MemberEnd(0.0, False)
        if not others:
            return MemberEnd(0.0, restraints(frame.supports.get(node))[2])
        return MemberEnd(reduce(deeper, map(faces.__getitem__, others)), True)

    return {
        name: (describe(member.start, member.joints[0], near), describe(member.end, member.joints[1], far))
        for (name, member), (near, far) in zip(frame.members.items(), crossing, strict=True)
    }


@lru_cache(maxsize=8)
def _crossing(
    point_items: tuple[tuple[str, tuple[float, float]], ...], ends: tuple[tuple[str, str], ...]
) -> list[list[tuple[int, ...]]]:
    """For each end of each member, the numbers of the members that meet it at an angle."""
    points, meeting, directions = dict(point_items), defaultdict(list), []
    for number, (start, end) in enumerate(ends):
        chord = complex(*points[end]) - complex(*points[start])
        directions.append(chord / (abs(chord) or 1.0))
        meeting[start].append(number)
        meeting[end].append(number)
    return [
        [
            tuple(n for n in meeting[node] if abs((own.conjugate() * directions[n]).imag) > _IN_LINE)
            for node in nodes
        ]
        for own, nodes in zip(directions, ends, strict=True)
    ]


def panel_joints(frame: Frame) -> dict[str, tuple[str, tuple[str, ...]]]:
    """With `panel_zones`, the column and the beams wherever steel beams are fixed to a steel column.

    The column is the one below, if there is one. About its weak axis an I-section has no panel.
    """
    columns: dict[str, list[tuple[float, str]]] = defaultdict(list)
    beams = defaultdict(list)
    for name, member in frame.members.items() if frame.panel_zones else ():
        nodes = (member.start, member.end)
        for node, far, joint in zip(nodes, nodes[::-1], member.joints, strict=True):
            if joint != "pinned" and name in frame.layout.columns:
                columns[node].append((frame.typical_points[far][1], name))
            elif joint != "pinned":
                beams[node].append(name)
    joints = {}
    for node in filter(beams.get, columns):
        column, sections = min(columns[node])[1], [frame.members[name].section for name in beams[node]]
        section = frame.members[column].section
        has_panel = isinstance(section, ShapedSection) and section.profile.form != "weak I"
        if has_panel and any(isinstance(beam, ShapedSection) for beam in sections):
            joints[node] = (column, tuple(beams[node]))
    return joints


def strain_penetration(formula: HingeFormula, diameter: float, fy: float) -> float:
    """The length in m over which a bar's strain reaches into its anchorage, from m and MPa."""
    return 6 * diameter if formula == "priestley-park" else 0.022 * diameter * fy


def hinge_length(
    formula: HingeFormula, length: float, shear_span: float, diameter: float, fy: float
) -> float:
    """An RC member's plastic hinge length in m, strain penetration included.

    Paulay and Priestley (1992) and Priestley and Park (1987) measure the shear span from the hinge to the
    point of contraflexure.
    """
    return (
        length / 8 if formula == "eighth" else 0.08 * shear_span + strain_penetration(formula, diameter, fy)
    )
