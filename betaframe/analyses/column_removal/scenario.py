"""One removal: the frame, its lost column and its loads, and the measures that every procedure reports."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from math import radians
from typing import Any, Literal

import numpy as np

from betaframe.analyses.column_removal.combination import Combination
from betaframe.analyses.column_removal.lost_column import Beam, LostColumn
from betaframe.analyses.common.bars import hinge_strengths
from betaframe.core.binding import replace
from betaframe.frames.frame import Frame
from betaframe.frames.load_parts import gravity_part
from betaframe.frames.loads import Load, Loads
from betaframe.frames.springs import Joint, Spring
from betaframe.frames.whole_members import WholeMember, whole_members

AXIAL_DEMANDS = {"beam_tension": "kN", "column_compression": "kN", "column_ratio": ""}

_GSA_ROTATION = radians(12)
"""The limit of GSA (2003) for steel beams."""


@dataclass(frozen=True)
class Scenario:
    frame: Frame
    column: LostColumn
    combination: Combination
    rotation_capacity: float | None
    allowed_rotation: Literal["ufc"] | float | None

    @property
    def chord_capacity(self) -> float:
        """The rotation of a beam's chord, or of a spring, at which the frame has collapsed, rad."""
        return _GSA_ROTATION if self.rotation_capacity is None else self.rotation_capacity

    @cached_property
    def loads(self) -> Loads:
        """The combination, without what acted on the lost column itself."""
        loads, lost = self.combination.apply(self.frame.loads), self.column.members
        return replace(
            loads,
            spans=tuple(load for load in loads.spans if load.member not in lost),
            distributed=tuple(load for load in loads.distributed if load.member not in lost),
        )

    def extra_loads(self, amplification: float) -> Loads:
        """What a static procedure adds to `loads` in the bays that sag."""
        nodes, members = self.column.bay_nodes, self.column.bay_members

        def factor(load: Load) -> float:
            sags = getattr(load, "node", None) in nodes or getattr(load, "member", None) in members
            return (amplification - 1) * sags

        return gravity_part(self.loads, factor)

    def span(self, beam: Beam) -> float:
        """On plan, m."""
        return abs(self.frame.nodes[beam.nodes[-1]][0] - self.frame.nodes[beam.nodes[0]][0])

    @cached_property
    def shortest_span(self) -> Any:
        return reduce(np.minimum, map(self.span, self.column.beams))

    @property
    def collapse_displacement(self) -> Any:
        return self.chord_capacity * self.shortest_span

    @cached_property
    def yield_displacement(self) -> Any:
        """At which the first of the beams yields, m."""
        return reduce(np.minimum, (self.yield_rotation(beam) * self.span(beam) for beam in self.column.beams))

    def deformations(self, displacement: Any) -> dict[str, Any]:
        """The responses that follow from the downward displacement above the lost column."""
        numbers = {"displacement": displacement, "chord_rotation": displacement / self.shortest_span}
        if has_strengths(self.frame):
            numbers["ductility"] = displacement / self.yield_displacement
        return numbers

    def axial_demands(self, tension: Callable[[str], float]) -> dict[str, float]:
        """The largest in the bridging beams and in the neighbours, from each member's `tension` in kN."""
        pulls = [tension(name) for beam in self.column.beams for name in beam.members]
        pushes = {name: -tension(name) for name in self.column.neighbours}
        ratios = [force / self.frame.members[name].section.squash_load for name, force in pushes.items()]
        largest = (max([0.0, *values]) for values in (pulls, pushes.values(), ratios))
        return dict(zip(AXIAL_DEMANDS, largest, strict=True))

    def joints(self, beam: Beam) -> list[Joint]:
        """Those of all the beam's members, from the lost column's line outward."""
        members = (self.frame.members[name] for name in beam.members)
        return [
            joint
            for member, near in zip(members, beam.nodes, strict=False)
            for joint in (member.joints if member.start == near else member.joints[::-1])
        ]

    def weakest(self, beam: Beam) -> tuple[Any, Any]:
        """The least Mp in kN·m and the least EI in kN·m² along a beam."""
        sections = [self.frame.members[name].section for name in beam.members]
        return (
            reduce(np.minimum, (moment for section in sections for moment in hinge_strengths(section))),
            reduce(np.minimum, (section.bending_stiffness for section in sections)),
        )

    def yield_rotation(self, beam: Beam) -> Any:
        """The chord rotation Mp l / (6 EI) of ASCE 41, in rad, extended to springs, pins and free ends."""
        near, *_, far = self.joints(beam)
        is_cantilever = len(self.column.beams) == 1 and not self.column.above
        held = [joint for joint in ((far,) if is_cantilever else (near, far)) if joint != "pinned"]
        if not held:
            # A tie stretches by half the square of its rotation.
            section = self.frame.members[beam.members[0]].section
            return np.sqrt(2 * section.squash_load / section.axial_stiffness)
        springs = [joint for joint in held if isinstance(joint, Spring)]
        strength, stiffness = self.weakest(beam)
        moment = reduce(np.minimum, (spring.moments[-1] for spring in springs), strength)
        joint_flexibility = sum(1 / spring.stiffness[0] for spring in springs) / len(held)
        return moment * (self.span(beam) / (3 * len(held) * stiffness) + joint_flexibility)

    @cached_property
    def _wholes(self) -> dict[str, WholeMember]:
        return {name: whole for whole in whole_members(self.frame) for name in whole.members}

    def connection(self, name: str, node: str) -> Joint | None:
        """What joins a member to one of its nodes. None where the member only goes on in another piece."""
        member, support = self.frame.members[name], self.frame.supports.get(node)
        if node in self._wholes[name].nodes[1:-1]:
            return None
        joint = member.joints[node != member.start]
        return support if joint == "rigid" and isinstance(support, Spring) else joint

    def design_shear(self, name: str) -> float:
        """In a beam that has yielded both ways under its gravity loads, kN."""
        whole, loads = self._wholes[name], self.loads
        weight = (
            sum(load.down for load in loads.nodes if load.node in whole.nodes[1:-1])
            + sum(load.down for load in loads.spans if load.member in whole.members)
            + sum(
                load.down * self.frame.length(load.member)
                for load in loads.distributed
                if load.member in whole.members
            )
        )
        clear = max(whole.length - sum(end.face for end in whole.ends), whole.length / 2)
        return sum(hinge_strengths(self.frame.members[name].section)) / clear + abs(weight) / 2


def has_strengths(frame: Frame) -> bool:
    """Whether every beam that carries moments can yield. A general section without "Mp" cannot."""
    return all(
        member.section.can_yield or name in frame.layout.columns or member.joints == ("pinned", "pinned")
        for name, member in frame.members.items()
    )
