"""Every way in which a frame can yield, each as a linear condition `terms · state <= capacity`.

The state is the frame's forces, then the back moments of its springs, then a load factor for each stage.
A spring is its first stiffness in series with a slider for each later branch. The sliders harden
kinematically, so a spring unloads at its first stiffness and follows Masing's rule when it is reversed.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from betaframe.analyses.common.bars import INTERACTION
from betaframe.analyses.common.statics import AXIAL, END, START, Bar, Pattern, Statics
from betaframe.core.arrays import Floats
from betaframe.frames.springs import Spring

SPAN_DIVISIONS = 200
"""A hinge under distributed load moves in steps of this share of the span. The moment between two such
places is about 2 / 200² above the capacity at most."""


# A mode is a column of a table: three entries of the state, what describes it, and the terms.
_FIRST, _SECOND, _THIRD, _CAPACITY, _AT, _IN_SPRING, _TERMS = range(7)


class Site(NamedTuple):
    """Where a hinge forms."""

    bar: int
    at: float
    sagging: bool
    in_spring: bool


class YieldModes:
    """Each mode's terms are for two end moments, an axial force or a back moment, and the load factors."""

    def __init__(self, statics: Statics, stages: Sequence[Pattern], *, interaction: bool) -> None:
        self._statics, self._stages = statics, stages
        self.hardening: list[float] = []
        """The stiffness behind each back moment."""
        self.followers: dict[int, int] = {}
        """For a spring's first slider, its second if that stiffens the spring. The second never slides
        alone, and must not be tried alone, because the spring's stiffness could then be negative."""
        self._stiffening: set[int] = set()
        self._ends: list[tuple[float, ...]] = []
        self._spans: list[Floats] = []
        for force, spring in enumerate(statics.springs.values(), 3 * len(statics.bars)):
            self._add_end(force, 0.0, math.inf, math.inf, spring)
        for index, bar in enumerate(statics.bars):
            self._add_member(index, bar, interaction)
        ends = np.zeros((_TERMS + 3 + len(stages), len(self._ends)))
        ends[: _TERMS + 3] = np.array(self._ends).T
        self._table = np.concatenate([ends, *self._spans], axis=1)
        self.forces = statics.size + len(self.hardening)
        """How many entries of the state come before the load factors."""
        self.capacities: Floats = self._table[_CAPACITY]
        self._terms = self._table[_TERMS:]
        self._entries = np.empty(self._terms.shape, int)
        self._entries[:3] = self._table[:3]
        for stage in range(len(stages)):
            self._entries[3 + stage] = self.forces + stage

    def values(self, state: Floats) -> Floats:
        """The left-hand side of every condition."""
        values: Floats = np.add.reduce(self._terms * state.take(self._entries))
        return values

    def normal(self, mode: int, size: int) -> Floats:
        """One condition's terms, as a vector of the state's size."""
        return np.asarray(np.bincount(self._entries[:, mode], self._terms[:, mode], size), float)

    def flow(self, mode: int, normal: Floats) -> Floats:
        """The plastic deformations of a unit of yielding, which follow the normal."""
        flow = normal[: self.forces]
        if mode in self._stiffening:
            # A branch that is stiffer than the one before takes rotation back.
            return np.append(-flow[: self._statics.size], flow[self._statics.size :])
        return flow

    def site(self, mode: int) -> Site | None:
        """None for a spring that only passes to its next branch."""
        force, _, third, _, at, in_spring, first, second = self._table[: _TERMS + 2, mode].tolist()
        if third >= self._statics.size:
            return None
        sagging = first + second > 0
        if force >= 3 * len(self._statics.bars):
            force, at = self._statics.end_on_spring(int(force))
            sagging = sagging == (at == 0)
        return Site(int(force) // 3, at, sagging, bool(in_spring))

    def _add_member(self, index: int, bar: Bar, interaction: bool) -> None:
        for end, joint in enumerate(bar.member.joints):
            spring = None if isinstance(joint, str) else joint
            self._add_end(3 * index + START + end, end, *bar.end_strengths(end), spring)
        if bar.points or bar.lines:
            self._add_span(index, bar, _inner_places(bar))
        for place, *strengths in bar.sites:
            site = replace(bar, sagging=strengths[0], hogging=strengths[1])
            for sign in (0, 1, -1) if interaction else (0,):
                self._add_span(
                    index, site, np.array([place]), sign * site.sagging / bar.member.section.squash_load
                )
        if interaction:
            # The axial force jumps at a point load, so both sides of it are checked.
            before_loads = [np.nextafter(point.at, 0) for point in bar.points]
            ends = [float(end) for end in (0, 1) if not bar.rigid_ends[end]]
            at = np.concatenate([ends, _inner_places(bar), before_loads])
            for sign in (1, -1):
                self._add_span(index, bar, at, sign * bar.sagging / bar.member.section.squash_load)

    def _add_end(self, force: int, at: float, sagging: float, hogging: float, spring: Spring | None) -> None:
        last = spring.moments[-1] if spring else math.inf
        for sign, own in ((1.0, sagging), (-1.0, hogging)):
            self._ends.append((force, force, force, min(own, last), at, last < own, sign, 0.0, 0.0))
        if spring:
            self._add_sliders(force, spring)

    def _add_sliders(self, force: int, spring: Spring) -> None:
        first = len(self._ends)
        for moment, (before, after) in zip(spring.moments, pairwise(spring.stiffness), strict=False):
            if abs(before - after) <= 1e-9 * before:
                continue
            back = self._statics.size + len(self.hardening)
            self.hardening.append(before * after / abs(before - after))
            for sign in (1.0, -1.0):
                mode = len(self._ends)
                self._ends.append((force, force, back, moment, 0.0, True, sign, 0.0, sign))
                if after > before:
                    self._stiffening.add(mode)
                    if mode - 2 >= first:
                        self.followers[mode - 2] = mode

    def _add_span(self, index: int, bar: Bar, at: Floats, per_tension: float = 0.0) -> None:
        """A sagging and a hogging mode at each place, which for interaction count the axial force too."""
        modes = np.zeros((_TERMS + 3 + len(self._stages), 2, len(at)))
        modes[_FIRST], modes[_SECOND], modes[_THIRD] = 3 * index + START, 3 * index + END, 3 * index + AXIAL
        modes[_CAPACITY, 0], modes[_CAPACITY, 1], modes[_AT] = bar.sagging, bar.hogging, at
        modes[_TERMS], modes[_TERMS + 1] = 1 - at, at
        for term, stage in enumerate(self._stages, _TERMS + 3):
            modes[term] = bar.span_moment(at, stage)
        modes[_TERMS:, 1] *= -1
        if per_tension:
            tension = np.array([np.ones(len(at)), *(bar.span_tension(at, stage) for stage in self._stages)])
            modes[_TERMS + 2 :] += INTERACTION * per_tension * tension[:, None]
            modes[_CAPACITY] *= INTERACTION
        self._spans.append(modes.reshape(len(modes), -1))


def _inner_places(bar: Bar) -> Floats:
    first, last = bar.reach
    points = np.array([point.at for point in bar.points if first < point.at < last])
    if not bar.lines:
        return points
    grid = np.arange(1, SPAN_DIVISIONS) / SPAN_DIVISIONS
    # Two places that all but coincide would make the equations of their hinges ill-conditioned.
    taken = np.append(points, [at for at, *_ in bar.sites])
    apart = abs(grid[:, None] - taken).min(axis=1, initial=1) > 0.3 / SPAN_DIVISIONS
    return np.append(points, grid[apart & (grid > first) & (grid < last)])
