"""Warns of the failures that plastic theory leaves out, where they would come before its mechanism."""

from collections.abc import Iterator, Sequence

from betaframe.analyses.common.bars import tie_strength
from betaframe.analyses.common.statics import AXIAL, END, START, Bar, Pattern, Statics
from betaframe.core.response import Flag
from betaframe.frames.sections.rc import RCSection
from betaframe.frames.sections.shear import web_shear_strength
from betaframe.frames.sections.shear_capacity import shear_capacity, shear_strength
from betaframe.frames.sections.steel import ShapedSection
from betaframe.frames.whole_members import whole_members

_TOO_HIGH = "before the mechanism forms, so the load factor is too high"
_NEAR_END = 1e-6


def brittle_warnings(
    statics: Statics, forces: Sequence[float], loads: Pattern, *, squashing: bool = True
) -> Iterator[Flag]:
    """Each names the worst member. `forces` are those at collapse, under these factors on the loads."""
    frame, spans = statics.frame, {}
    if any(isinstance(bar.member.section, RCSection) for bar in statics.bars):
        spans = {name: whole.shear_span for whole in whole_members(frame) for name in whole.members}
    sheared, squashed = {}, {}
    for index, bar in enumerate(statics.bars):
        section, tension = bar.member.section, forces[3 * index + AXIAL]
        shear = _largest_shear(bar, forces[3 * index + END] - forces[3 * index + START], loads)
        squashed[bar.name] = abs(tension) / (tie_strength(section) if tension > 0 else section.squash_load)
        if isinstance(section, RCSection):
            capacity = shear_capacity(section, spans[bar.name], column=bar.name in frame.layout.columns)
            sheared[bar.name] = shear / shear_strength(capacity, -tension)
        elif isinstance(section, ShapedSection):
            sheared[bar.name] = shear / web_shear_strength(section)
    if name := _worst(sheared):
        yield Flag(f'member "{name}" would fail in shear {_TOO_HIGH}. For RC, a "pushover" follows that.')
    if squashing and (name := _worst(squashed)):
        yield Flag(
            f'the axial force in member "{name}" exceeds its squash load {_TOO_HIGH}. '
            'For steel, use "plastic" with interaction = true.'
        )


def _largest_shear(bar: Bar, moment_change: float, loads: Pattern) -> float:
    """At either end."""
    if not (bar.lines or bar.points):
        return abs(moment_change) / bar.length
    start, end = (bar.span_moment(at, loads) / _NEAR_END for at in (_NEAR_END, 1 - _NEAR_END))
    return float(max(abs(moment_change + start), abs(moment_change - end)) / bar.length)


def _worst(ratios: dict[str, float]) -> str:
    """The member that is furthest beyond its strength, if any is."""
    beyond = {name: round(ratio, 6) for name, ratio in sorted(ratios.items()) if ratio > 1}
    return max(beyond, key=beyond.__getitem__, default="")
