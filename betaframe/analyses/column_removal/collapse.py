"""The physical events that end a frame which has lost a column."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

import numpy as np

from betaframe.analyses.column_removal.acceptance import allowed_plastic_rotation
from betaframe.analyses.column_removal.plastic_rotation import plastic_rotation
from betaframe.analyses.column_removal.scenario import Scenario
from betaframe.analyses.common.bars import tie_strength
from betaframe.analyses.opensees.damage import hinges
from betaframe.analyses.opensees.structure import Structure, Y
from betaframe.frames.sections.fibres import StrainLimits, strain_limits
from betaframe.frames.sections.section import Section

_FALLEN = 0.2
"""A member outside the gap whose ends have moved apart by this share of its length has given way."""


class CollapseWatch:
    """Looks at a structure in its present state. Each check names a failure, or returns an empty string."""

    def __init__(self, structure: Structure, scenario: Scenario) -> None:
        self._structure, self._scenario = structure, scenario
        frame, column = scenario.frame, scenario.column
        self._deepest = [
            (name, node, scenario.chord_capacity * scenario.span(beam))
            for beam in column.beams
            for name in beam.members
            for node in structure.spans[name].nodes
        ]
        self._allowed = [
            (beam, allowed)
            for beam in column.beams
            if isfinite(allowed := allowed_plastic_rotation(scenario, beam))
        ]
        gap = {*column.members, *(name for beam in column.beams for name in beam.members)}
        self._others = [name for name in frame.members if name not in gap]
        row = {node: index for index, node in enumerate(frame.nodes)}
        self._starts = [row[frame.members[name].start] for name in self._others]
        self._ends = [row[frame.members[name].end] for name in self._others]
        self._lengths = np.array([frame.length(name) for name in self._others])
        columns = () if structure.plasticity == "elastic" else frame.layout.columns
        self._squash_loads = {
            name: frame.members[name].section.squash_load for name in columns if name not in gap
        }
        bridging = gap.difference(column.members) if structure.plasticity == "hinges" else ()
        self._tie_strengths = {name: tie_strength(frame.members[name].section) for name in sorted(bridging)}
        self._gauges = list(self._strain_gauges()) if structure.plasticity == "fibres" else []

    def cause(self) -> str:
        return (
            self.end_of_resistance() or self._spent_spring() or self._spent_beam() or self._rupture(bars=True)
        )

    def end_of_resistance(self) -> str:
        """A failure that leaves nothing to push against. An RC beam can still hang from its other bars."""
        if name := self._structure.shear.fallen:
            return f"member {name} has failed in shear and lost its load"
        return self._lost_support() or self._torn_beam() or self._rupture(bars=False)

    def _lost_support(self) -> str:
        """A failure of what the bridging beams hang from."""
        for name, squash_load in self._squash_loads.items():
            if -self._structure.tension(name) > squash_load:
                return f"column {name} is crushed"
        moves = np.array([self._structure.ops.nodeDisp(node)[:2] for node in self._structure.nodes.values()])
        fallen = np.hypot(*(moves[self._ends] - moves[self._starts]).T) / self._lengths
        if np.any(fallen > max(_FALLEN, self._scenario.chord_capacity)):
            return f"member {self._others[fallen.argmax()]} has given way"
        return ""

    def fracture(self) -> str:
        """Broken steel anywhere, or a column's crushed core. This search is slow."""
        for hinge in hinges(self._structure):
            in_column = hinge.member in self._scenario.frame.layout.columns
            if hinge.state == "ruptured" or (hinge.state == "crushed" and in_column):
                return f"member {hinge.member} has {hinge.state}"
        return ""

    def shear_failure(self) -> str:
        """The first, which the frame may outlast."""
        failures = self._structure.shear.failures
        return f"member {failures[0].member} has failed in shear" if failures else ""

    def _strain_gauges(self) -> Iterator[tuple[str, StrainLimits, int, int]]:
        """The end sections of the bridging beams' elements, where their steel can break."""
        for name in (name for beam in self._scenario.column.beams for name in beam.members):
            span = self._structure.spans[name]
            if span.member.section.depth and isfinite((limits := strain_limits(span.member.section)).rupture):
                numbers = defaultdict(list)
                for element, number, _, point in self._structure.points(span):
                    if isinstance(point.law, Section):
                        numbers[element].append(number)
                yield from ((name, limits, tag, own[end]) for tag, own in numbers.items() for end in (0, -1))

    def _rupture(self, *, bars: bool) -> str:
        for name, limits, element, section in self._gauges:
            *_, ruptured = limits.ratios(*self._structure.ops.sectionDeformation(element, section))
            if ruptured >= 1 and (bars or limits.core_height is None):
                return f"member {name} has ruptured"
        return ""

    def _torn_beam(self) -> str:
        """Between concentrated hinges a beam stays elastic, however hard it is pulled."""
        for name, strength in self._tie_strengths.items():
            if self._structure.tension(name) > strength:
                return f"beam {name} is past its strength in tension"
        return ""

    def _spent_beam(self) -> str:
        for name, node, deepest in self._deepest:
            if -self._structure.ops.nodeDisp(node, Y) > deepest:
                return f"beam {name} is past its rotation capacity"
        for beam, allowed in self._allowed:
            if plastic_rotation(self._structure, beam) > allowed:
                return f"beam {beam.members[0]} is past its allowed plastic rotation of {allowed:.3g} rad"
        return ""

    def _spent_spring(self) -> str:
        for spring, element in zip(self._structure.model.springs, self._structure.springs, strict=True):
            turn = self._structure.ops.eleResponse(element, "deformation")[0]
            if abs(turn) > self._scenario.chord_capacity:
                owner = "the panel zone" if spring.is_panel else spring.member or "the support"
                return f"the spring of {owner} at {spring.node} is past its rotation capacity"
        return ""
