"""What has yielded or broken in a structure."""

from collections.abc import Iterator
from math import nan

from betaframe.analyses.common.damage import Hinge
from betaframe.analyses.idealisation import parts
from betaframe.analyses.opensees.structure import Structure
from betaframe.frames.sections.fibres import StrainLimits, strain_limits
from betaframe.frames.sections.section import Section

_NO_ROTATION = 1e-6


def hinges(structure: Structure) -> list[Hinge]:
    """By the present deformations. With fibres, the most strained section of each yielded stretch."""
    found: list[Hinge] = []
    for span in structure.spans.values():
        found += [*_in_fibres(structure, span), *_concentrated(structure, span)]
    return [*found, *_in_panels(structure)]


def _in_fibres(structure: Structure, span: parts.Span) -> list[Hinge]:
    found: list[Hinge] = []
    limits, previous = None, None
    for element, number, at, point in structure.points(span):
        if not isinstance(point.law, Section):
            continue
        limits = limits or strain_limits(span.member.section)
        stretch, curvature = structure.ops.sectionDeformation(element, number)
        hinge = _hinge(span.name, at, limits, stretch, curvature)
        if hinge and previous == (curvature > 0):
            found[-1] = max(found[-1], hinge, key=lambda hinge: hinge.steel_strain)
        elif hinge:
            found.append(hinge)
        previous = curvature > 0 if hinge else None
    return found


def _hinge(member: str, at: float, limits: StrainLimits, stretch: float, curvature: float) -> Hinge | None:
    yielded, crushed, ruptured = limits.ratios(stretch, curvature)
    if max(yielded, crushed) < 1:
        return None
    state = "ruptured" if ruptured >= 1 else "crushed" if crushed >= 1 else "yielded"
    return Hinge(member, at, yielded * limits.yielding, state)


def _concentrated(structure: Structure, span: parts.Span) -> Iterator[Hinge]:
    ops = structure.ops
    for element, number, at, (_, _, law) in structure.points(span):
        if isinstance(law, parts.Hinge):
            turn, moment = ops.sectionDeformation(element, number, 1), ops.sectionForce(element, number, 1)
            side = law.sagging if turn > 0 else law.hogging
            if (plastic := abs(turn - moment / law.stiffness)) > _NO_ROTATION:
                cap = side.yield_moment / law.stiffness + side.plastic_rotation
                state = "softening" if abs(turn) > cap else "yielded"
                yield Hinge(
                    span.name, at, nan, "ruptured" if abs(turn) >= side.ultimate_rotation else state, plastic
                )


def _in_panels(structure: Structure) -> Iterator[Hinge]:
    for spring, tag in zip(structure.model.springs, structure.springs, strict=True):
        if spring.is_panel and spring.corners:
            plastic = abs(spring_plastic_rotation(structure, tag, spring.corners[0]))
            if plastic > _NO_ROTATION:
                at = float(structure.frame.members[spring.member].end == spring.node)
                yield Hinge(spring.member, at, nan, "panel yielded", plastic)


def spring_plastic_rotation(structure: Structure, tag: int, first_corner: tuple[float, float]) -> float:
    """Its rotation less the elastic part, which the first corner of its curve gives, rad."""
    (turn,), (moment,) = (structure.ops.eleResponse(tag, what) for what in ("deformation", "basicForce"))
    yield_rotation, yield_moment = first_corner
    return float(turn - moment * yield_rotation / yield_moment)
