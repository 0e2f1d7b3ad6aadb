"""The elastic first-order analysis of a frame without its column, which both linear procedures use."""

from collections.abc import Iterator, Sequence
from math import copysign
from typing import Any, NamedTuple

import numpy as np

from betaframe.analyses.column_removal.combination import together
from betaframe.analyses.column_removal.response import RemovalResponse
from betaframe.analyses.column_removal.scenario import AXIAL_DEMANDS, Scenario
from betaframe.analyses.common.bars import INTERACTION, hinge_strengths, section_strengths
from betaframe.analyses.common.left_out import left_out
from betaframe.analyses.opensees.loading import add_pattern
from betaframe.analyses.opensees.stepping import Stepper
from betaframe.analyses.opensees.structure import Structure, Y
from betaframe.core.arrays import Floats
from betaframe.core.binding import replace
from betaframe.core.errors import InputError
from betaframe.core.response import COLLAPSED
from betaframe.frames.frame import Frame
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.section import Section
from betaframe.frames.springs import Spring
from betaframe.frames.stability import check_stable
from betaframe.frames.whole_members import whole_members

MECHANISM = "the frame is a mechanism"

_OVERSTRENGTH = 1.1
_STATIONS_UNDER_LOAD = 12
_NEVER = 1e8
"""A moment that no spring reaches, kN·m."""
_LEAST_STRENGTH = 0.01
"""The share of its plastic moment that a crushed column keeps, so that its ratio stays finite."""


class Demand(NamedTuple):
    """The bending at one section, over its strength."""

    ratio: float
    member: str
    node: str
    """Empty for a section between the member's ends."""
    moment: float
    """What a hinge there would exert on the member, anticlockwise, kN·m."""
    sagging: bool
    plain_ratio: float
    """Over the strength without axial force."""


def elastic_remainder(scenario: Scenario, amplification: float) -> Frame:
    """The frame without the column, in first order and with each spring on its first branch for ever."""

    def linear(joint: Any) -> Any:
        return (
            Spring(stiffness=joint.stiffness[:1], moments=(_NEVER,)) if isinstance(joint, Spring) else joint
        )

    frame, loads = scenario.frame, together(scenario.loads, scenario.extra_loads(amplification))
    members = {
        name: replace(member, joints=tuple(map(linear, member.joints)))
        for name, member in frame.members.items()
        if name not in scenario.column.members
    }
    joined = {node for member in members.values() for node in (member.start, member.end)}
    return replace(
        frame,
        members=members,
        nodes={name: point for name, point in frame.nodes.items() if name in joined},
        supports={node: linear(support) for node, support in frame.supports.items() if node in joined},
        loads=replace(loads, nodes=tuple(load for load in loads.nodes if load.node in joined), leaning=()),
        plasticity="elastic",
        geometry="linear",
        divisions=None,
        bow=0.0,
        panel_zones=False,
    )


def is_stable(frame: Frame) -> bool:
    try:
        check_stable(frame)
    except InputError:
        return False
    return True


def solve(frame: Frame, hinges: Sequence[Demand] = ()) -> Structure:
    loaded = {load.member for load in frame.loads.distributed}
    structure = Structure(
        frame,
        plasticity="elastic",
        geometry="linear",
        divisions=lambda name: _STATIONS_UNDER_LOAD if name in loaded else 1,
    )
    add_pattern(structure, frame.loads)
    for hinge in hinges:
        span = structure.spans[hinge.member]
        structure.ops.load(span.nodes[0 if hinge.node == span.member.start else -1], 0.0, 0.0, hinge.moment)
    stepper = Stepper(structure)
    if not stepper.load(1.0):
        raise stepper.failure("in the linear analysis")
    return structure


def bending_demands(original: Frame, structure: Structure) -> Iterator[Demand]:
    """At both ends of every member, and at the nodes along it."""
    reduced = {
        (end.member, node): 1 - 2 * end.cut / whole.length
        for whole in whole_members(original)
        for node, end in zip((whole.nodes[0], whole.nodes[-1]), whole.ends, strict=True)
        if end.cut is not None
    }
    for name, span in structure.spans.items():
        if not span.member.section.can_yield:
            continue
        member, forces = original.members[name], [structure.ops.basicForce(tag) for tag in span.elements]
        compression = -structure.tension(name) if name in original.layout.columns else 0.0
        plain = section_strengths(member.section)
        strengths = _strengths(member.section, plain, compression)
        for _, _, moment in forces[:-1]:
            hogs = moment < 0
            yield Demand(abs(moment) / strengths[hogs], name, "", 0.0, not hogs, abs(moment) / plain[hogs])
        ends = zip(
            (member.start, member.end), member.joints, (forces[0][1], forces[-1][2]), (-1, 1), strict=True
        )
        for (node, joint, moment, side), present in zip(ends, span.member.joints, strict=True):
            if present != "pinned":
                springs = (part for part in (joint, original.supports.get(node)) if isinstance(part, Spring))
                hogs, limits = side * moment <= 0, [spring.moments[-1] for spring in springs]
                if (name, node) in reduced:
                    # The moment is taken to fall linearly to zero at midspan.
                    narrowest = _strengths(member.section, hinge_strengths(member.section), compression)
                    limits.append(narrowest[0] / reduced[name, node])
                strength, unloaded = (min([each[hogs], *limits]) for each in (strengths, plain))
                hinge_moment = copysign(_OVERSTRENGTH * strength, moment)
                yield Demand(
                    abs(moment) / strength, name, node, hinge_moment, not hogs, abs(moment) / unloaded
                )


def _strengths(section: Section, plain: tuple[float, float], compression: float) -> tuple[float, float]:
    """Sagging and hogging under an axial force, kN·m. Steel follows the interaction of ASCE 41."""
    if section.hinge and section.hinge.yield_moments:
        return plain
    if isinstance(section, RCSection):
        sagging, hogging = section.nominal_moments(compression) if compression else plain
    else:
        sagging = hogging = plain[0] * min(1.0, INTERACTION * (1 - abs(compression) / section.squash_load))
    return max(sagging, _LEAST_STRENGTH * plain[0]), max(hogging, _LEAST_STRENGTH * plain[1])


def measure(scenario: Scenario, structure: Structure) -> dict[str, Any]:
    """The responses that every procedure gives."""
    displacement = -structure.displacement(scenario.column.head, Y)
    return scenario.deformations(displacement) | scenario.axial_demands(structure.tension)


def elastic_response(
    scenario: Scenario,
    measured: dict[str, Any],
    ratios: dict[str, float],
    cause: str,
    shape: dict[str, Floats],
) -> RemovalResponse:
    """After a collapse, only `ratios` are kept."""
    if cause:
        measured = scenario.deformations(np.nan) | dict.fromkeys(AXIAL_DEMANDS, np.nan)
    return RemovalResponse(
        numbers=measured | ratios | {COLLAPSED: bool(cause)},
        frame=scenario.frame,
        column=scenario.column.name,
        cause=cause,
        shape=shape,
        flags=tuple(left_out(scenario.frame, "panel_zones", "leaning", honoured=("shear_flexibility",))),
    )
