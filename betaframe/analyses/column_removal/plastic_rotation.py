"""The plastic rotations of a beam and its connections, alike for fibres and concentrated hinges."""

from collections.abc import Iterator

import numpy as np

from betaframe.analyses.column_removal.lost_column import Beam
from betaframe.analyses.opensees.damage import spring_plastic_rotation
from betaframe.analyses.opensees.structure import ROTATION, Structure


def plastic_rotation(structure: Structure, beam: Beam) -> float:
    """The largest in any hinge, spring or pin, rad. A hinge is a stretch that has kinked in one sense."""
    kinks = [0.0]
    for name, near in zip(beam.members, beam.nodes, strict=False):
        own = list(_kinks(structure, name))
        kinks += own if structure.spans[name].member.start == near else [-kink for kink in own[::-1]]
    return float(max([np.ptp(np.cumsum(kinks)), *map(abs, _in_connections(structure, beam))]))


def _kinks(structure: Structure, member: str) -> Iterator[float]:
    """At both ends of each element, the rotation less that of an elastic one under its forces."""
    span = structure.spans[member]
    for tag, (length, forces) in zip(span.elements, structure.local_forces(span), strict=True):
        _, first_shear, first_moment, _, last_shear, last_moment = forces
        _, first, last = structure.ops.basicDeformation(tag)
        flexibility = length / 6 / structure.model.elements[tag].bending_stiffness
        from_load = (first_shear + last_shear) * length / 4
        yield flexibility * (2 * first_moment - last_moment - from_load) - first
        yield last - flexibility * (2 * last_moment - first_moment + from_load)


def _in_connections(structure: Structure, beam: Beam) -> Iterator[float]:
    ops = structure.ops
    for spring, tag in zip(structure.model.springs, structure.springs, strict=True):
        if spring.corners and spring.node in beam.nodes and spring.member in ("", *beam.members):
            yield spring_plastic_rotation(structure, tag, spring.corners[0])
    for span in map(structure.spans.__getitem__, beam.members):
        member = span.member
        for joint, node, end in zip(member.joints, (member.start, member.end), (0, -1), strict=True):
            if joint == "pinned":
                yield ops.nodeDisp(span.nodes[end], ROTATION) - structure.displacement(node, ROTATION)
