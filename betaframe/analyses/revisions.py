"""The changes to each kind of analysis that alter its numbers, and the studies that each one reaches.

A study's identity leaves defaults out, so without a row here an old run folder would be carried on with
another model. A new row takes the next number, and a row that has been released is never changed.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from betaframe.analyses.idealisation.choices import default_plasticity
from betaframe.core.model import Revision
from betaframe.frames.frame import Frame, sections_of
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.steel import ShapedSection
from betaframe.frames.springs import Spring
from betaframe.frames.whole_members import whole_members

_SHAKING = ("time-history", "ida", "stripes")
_IN_OPENSEES = ("static", "modal", "pushover", "column-removal", *_SHAKING)


class Row(NamedTuple):
    revision: Revision
    analyses: tuple[str, ...]
    """Their `type`s."""
    reaches: Callable[..., bool]
    """Takes the analysis and its frame, if it has one, with every variable at its mean."""


def plasticity_of(analysis: Any, frame: Frame) -> str:
    """How the members yield in an analysis."""
    if analysis.type in ("plastic", "limit"):
        return "plastic"
    if getattr(analysis, "procedure", "") in ("energy", "linear-static"):
        return "elastic"
    if analysis.type in ("static", "modal"):
        return frame.plasticity or "elastic"
    return frame.plasticity or ("hinges" if analysis.type in _SHAKING else default_plasticity(frame))


def _has_steel(plasticity: str) -> Callable[[Any, Frame], bool]:
    return lambda analysis, frame: (
        plasticity_of(analysis, frame) == plasticity
        and any(isinstance(section, ShapedSection) for section in sections_of(frame))
    )


def _has_concrete(*plasticities: str) -> Callable[[Any, Frame], bool]:
    return lambda analysis, frame: (
        plasticity_of(analysis, frame) in plasticities
        and any(isinstance(section, RCSection) for section in sections_of(frame))
    )


def _has_default_rc_rotation(analysis: Any, frame: Frame) -> bool:
    beams = (member for name, member in frame.members.items() if name not in frame.layout.columns)
    by_default = analysis.rotation_capacity is None and analysis.allowed_rotation is None
    concrete = any(isinstance(beam.section, RCSection) for beam in beams)
    return by_default and concrete and plasticity_of(analysis, frame) != "elastic"


def _has_unequal_hinges(analysis: Any, frame: Frame) -> bool:
    concrete = (section for section in sections_of(frame) if isinstance(section, RCSection))
    unequal = any(section.top.total_area != section.bottom.total_area for section in concrete)
    return unequal and plasticity_of(analysis, frame) == "hinges"


def _is_second_order(analysis: Any, frame: Frame) -> bool:
    return frame.geometry != "linear" and bool(frame.geometry or analysis.type not in ("static", "modal"))


def _has_periods_from_springs(analysis: Any, frame: Frame) -> bool:
    joints = (*frame.supports.values(), *(joint for each in frame.members.values() for joint in each.joints))
    uses_modes = analysis.type != "pushover" or analysis.pattern == "first-mode"
    return (
        uses_modes and _is_second_order(analysis, frame) and any(isinstance(each, Spring) for each in joints)
    )


def _has_reworked_hinges(analysis: Any, frame: Frame) -> bool:
    """All but those of undivided RC members in first order."""
    sections = sections_of(frame)
    steel = not all(isinstance(section, RCSection) for section in sections)
    divided = frame.loads.spans or frame.loads.distributed or (frame.divisions or 1) > 1
    second_order = _is_second_order(analysis, frame)
    can_yield = any(section.can_yield for section in sections)
    return bool(steel or divided or second_order) and can_yield and plasticity_of(analysis, frame) == "hinges"


def _is_uneven(analysis: Any, frame: Frame) -> bool:
    layout = frame.layout
    lines: dict[int, float] = {}
    for name, (_, line) in layout.columns.items():
        ends = frame.members[name].start, frame.members[name].end
        x = min((frame.nodes[node] for node in ends), key=lambda point: point[1])[0]
        if abs(lines.setdefault(line, x) - x) > 1e-6:
            return True
    heights = ([frame.nodes[node][1] for node in floor] for floor in layout.floor_nodes if floor)
    return any(max(floor) - min(floor) > 1e-6 for floor in heights)


ROWS: tuple[Row, ...] = (
    Row(
        Revision(
            2,
            "steel hinges have their effective yield strength, their clear length, h/tw between the fillets, "
            'the set for deep beams and an ultimate rotation (a section\'s "hinge" takes other values)',
        ),
        _IN_OPENSEES,
        _has_steel("hinges"),
    ),
    Row(
        Revision(
            3, "hinges with unequal bars have Haselton's term for them, and one energy for both directions"
        ),
        _IN_OPENSEES,
        _has_unequal_hinges,
    ),
    Row(
        Revision(
            4,
            "steel hinges keep their unloading stiffness, a divided member's turn as the whole's do, and "
            "periods come from hinges' tangents without rounding noise",
        ),
        _IN_OPENSEES,
        _has_reworked_hinges,
    ),
    Row(
        Revision(5, "steel members with fibres are integrated by Lobatto's rule, with 9 points by default"),
        _IN_OPENSEES,
        _has_steel("fibres"),
    ),
    Row(
        Revision(6, "a member that is drawn in pieces is modelled as one"),
        _IN_OPENSEES,
        lambda analysis, frame: any(len(whole.members) > 1 for whole in whole_members(frame)),
    ),
    Row(
        Revision(7, "joints that are a little out of level or line are on one floor or column line"),
        (*_IN_OPENSEES, "plastic", "limit"),
        _is_uneven,
    ),
    Row(
        Revision(
            8, 'hinges form at the faces of rigid joints (removing "joint_zones" restores centre lines)'
        ),
        ("plastic", "limit"),
        lambda analysis, frame: bool(frame.joint_zones),
    ),
    Row(
        Revision(
            9, "EC2's crushing limit at the column's face is 0.4 ν fck (crushing_factor = 0.5 restores it)"
        ),
        ("punching",),
        lambda analysis: analysis.code == "ec2-2004",
    ),
    Row(
        Revision(
            10,
            "the stiffness of RC members with hinges follows their axial load (stiffness_factor = 0.5 "
            "restores it), and under high axial load they have the strength of their confined core",
        ),
        _IN_OPENSEES,
        _has_concrete("hinges"),
    ),
    Row(
        Revision(
            11,
            "RC fibres lose strength as bars buckle and ties break (bar_buckling = false restores them), "
            "axial load delays their shear cracks, and their side cover has fewer strips",
        ),
        _IN_OPENSEES,
        _has_concrete("fibres"),
    ),
    Row(
        Revision(12, "RC members with ties fail in shear (shear_failure = false restores them)"),
        _IN_OPENSEES,
        _has_concrete("hinges", "fibres"),
    ),
    Row(
        Revision(
            13, 'RC beams collapse at the UFC\'s plastic rotation (rotation_capacity = "12 deg" restores it)'
        ),
        ("column-removal",),
        _has_default_rc_rotation,
    ),
    Row(
        Revision(
            14,
            'a beam past "allowed_rotation" has collapsed '
            '(a number for "amplification" in its place restores it)',
        ),
        ("column-removal",),
        lambda analysis, frame: (
            analysis.allowed_rotation is not None and analysis.procedure != "linear-static"
        ),
    ),
    Row(
        Revision(
            15,
            "combination = \"ufc\" brings the UFC's linear static procedure (dcr_limit = 2 restores GSA's)",
        ),
        ("column-removal",),
        lambda analysis, frame: analysis._has_m_factors,
    ),
    Row(
        Revision(16, "periods come from the tangents of yielded springs without rounding noise"),
        ("modal", "pushover", *_SHAKING),
        _has_periods_from_springs,
    ),
)


def revisions_of(analysis: Any, *frame: Any) -> list[Revision]:
    return [row.revision for row in ROWS if analysis.type in row.analyses and row.reaches(analysis, *frame)]
