"""How a frame is modelled where it does not say, and what a model cannot honour where it does."""

from collections.abc import Iterable, Iterator

from betaframe.analyses.common.samples import refuse_samples
from betaframe.analyses.idealisation.shear_failure import SHEAR_FAILURE
from betaframe.core.binding import replace
from betaframe.core.errors import InputError, located
from betaframe.core.response import Flag
from betaframe.frames.frame import Frame, sections_of
from betaframe.frames.member_ends import panel_joints
from betaframe.frames.modelling import Geometry, Plasticity
from betaframe.frames.plausibility import NO_LEANING, lacks_leaning_column
from betaframe.frames.sections.fibres import residual_stress_warnings, strain_limits
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.section import Section
from betaframe.frames.sections.shear import shear_stiffness
from betaframe.frames.sections.steel import SteelSection
from betaframe.frames.stability import check_stable


def default_plasticity(frame: Frame) -> Plasticity:
    """Fibres, unless a section has hinges of its own, or a strength but no shape."""
    sections = sections_of(frame)
    hinged = any(section.hinge or (section.depth is None and section.can_yield) for section in sections)
    return (
        "hinges"
        if hinged or frame.hinge_scatter or all(section.depth is None for section in sections)
        else "fibres"
    )


def member_plasticity(section: Section, plasticity: Plasticity) -> Plasticity:
    """A section without a strength stays elastic, and one without a shape has hinges in place of fibres."""
    if plasticity == "elastic" or not section.can_yield:
        return "elastic"
    return "hinges" if section.depth is None else plasticity


def has_yielding_concrete(frame: Frame) -> bool:
    return frame.plasticity != "elastic" and any(isinstance(each, RCSection) for each in sections_of(frame))


def shear_failure_unit(frame: Frame) -> dict[str, str]:
    """The response that a frame has if RC members yield in it."""
    return {SHEAR_FAILURE: ""} if has_yielding_concrete(frame) else {}


def geometry_of(frame: Frame, default: Geometry) -> Geometry:
    """A leaning column acts through P-delta alone, and so brings it."""
    return frame.geometry or ("p-delta" if default == "linear" and frame.loads.leaning else default)


def without_default_hardening(frame: Frame) -> Frame:
    """With elastic-perfectly-plastic steel sections, as in the inelastic analysis of AISC 360, Appendix 1.

    A steel that gives its `hardening` keeps it.
    """
    steels = (section for section in sections_of(frame) if isinstance(section, SteelSection))
    return with_hardening(frame, (each for each in steels if each.material.hardening is None), 0.0)


def with_hardening(frame: Frame, sections: Iterable[SteelSection], hardening: float) -> Frame:
    """With this hardening in the steel of those of its sections."""
    changed = {
        id(section): replace(section, material=replace(section.material, hardening=hardening))
        for section in sections
    }
    members = {
        name: replace(member, section=changed.get(id(member.section), member.section))
        for name, member in frame.members.items()
    }
    return replace(frame, members=members)


def check_modelling(frame: Frame, plasticity: Plasticity) -> None:
    """Refuse a mechanism, and a frame that cannot be modelled as asked. `plasticity` is the default."""
    refuse_samples(frame)
    check_stable(frame)
    plasticity, sections = frame.plasticity or plasticity, sections_of(frame)
    shaped = any(section.depth is not None for section in sections)
    with located(f"members.{next(iter(frame.members))}"):
        if plasticity == "fibres" and not shaped:
            strain_limits(sections[0])
        if plasticity == "hinges" and not any(section.can_yield for section in sections):
            _ = sections[0].plastic_moments
        if frame.shear_flexibility and not shaped:
            shear_stiffness(sections[0])
    if frame.panel_zones and not panel_joints(frame):
        raise InputError(
            "no steel beam with a shape is fixed to the flange of a steel column, so the frame has no panel "
            'zones. Remove "panel_zones".'
        )


def modelling_warnings(frame: Frame, plasticity: Plasticity, geometry: Geometry) -> Iterator[Flag]:
    sections, fibres = sections_of(frame), plasticity == "fibres"
    shaped = [section for section in sections if section.depth is not None]
    remarks = {
        NO_LEANING: geometry != "linear" and lacks_leaning_column(frame),
        'the leaning loads add no P-delta with geometry = "linear"': geometry == "linear"
        and frame.loads.leaning,
        'members whose section has no "Mp" were kept elastic': (
            plasticity != "elastic" and not all(section.can_yield for section in sections)
        ),
        'a section\'s "hinge" acts only with plasticity = "hinges", and was left out': (
            fibres and any(section.hinge for section in shaped)
        ),
        '"residual_stress" acts only on steel with plasticity = "fibres", and was left out': (
            frame.residual_stress and not (fibres and any(isinstance(each, SteelSection) for each in shaped))
        ),
        '"bow" acts only on steel members, and was left out of the others': (
            frame.bow and not all(isinstance(section, SteelSection) for section in sections)
        ),
        "rigid floors keep RC beams with fibres from lengthening, which makes them too strong": (
            frame.rigid_floors and fibres and any(isinstance(section, RCSection) for section in sections)
        ),
    }
    yield from (Flag(message) for message, applies in remarks.items() if applies)
    for section in shaped if frame.residual_stress and fibres else ():
        yield from map(Flag, residual_stress_warnings(section))
