"""The OpenSees model of a frame that loses a column, which the nonlinear procedures drive."""

from typing import Any

import numpy as np

from betaframe.analyses.column_removal.collapse import CollapseWatch
from betaframe.analyses.column_removal.combination import scaled
from betaframe.analyses.column_removal.response import RemovalResponse
from betaframe.analyses.column_removal.scenario import AXIAL_DEMANDS, Scenario
from betaframe.analyses.idealisation.bowing import SLENDER
from betaframe.analyses.idealisation.choices import default_plasticity, shear_failure_unit, with_hardening
from betaframe.analyses.opensees.checks import model_warnings, slender_members
from betaframe.analyses.opensees.gravity import carry
from betaframe.analyses.opensees.loading import add_pattern
from betaframe.analyses.opensees.relaxation import REFERENCE_LOAD, follow
from betaframe.analyses.opensees.stepping import Stepper
from betaframe.analyses.opensees.structure import Structure, Y
from betaframe.core.arrays import Floats
from betaframe.core.response import COLLAPSED, Curve, Flag
from betaframe.frames.frame import Frame, sections_of
from betaframe.frames.loads import Loads, NodeLoad
from betaframe.frames.sections.steel import ShapedSection

_DIVISIONS = 4
_GHOST_STIFFNESS = 1e-9
_LEAST_HARDENING = 1e-3
_STRIDES = (1e-5, 4e-4, 2e-3)
"""The first, the usual and the longest step of a push, over the span."""
_STRIDE_OVER_TRAVEL = 0.1
_ANCHORED = Flag(
    "rigid floors anchor the bridging beams perfectly, which overstates their arching and catenary action"
)


class DamagedFrame:
    """Loads the intact frame, and then replaces the column by its end forces, so that nothing moves yet."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        column = scenario.column
        divided = column.bay_members.difference(column.above).union(column.neighbours)
        self.structure = Structure(
            _with_some_hardening(scenario.frame),
            plasticity=default_plasticity(scenario.frame),
            geometry="corotational",
            divisions=lambda name: _DIVISIONS if name in divided else 1,
        )
        self.stepper = Stepper(self.structure)
        self._head = self.structure.nodes[column.head]
        self.watch = CollapseWatch(self.structure, scenario)
        self.cause = "" if carry(self.stepper, scenario.loads) else "the intact frame cannot carry its loads"
        """Why the frame has collapsed, if it has."""
        self.release = self._end_forces()
        """The loads that cancel the forces which stand in for the column."""
        self.demand = sum(load.down for load in self.release.nodes if load.node == column.head)
        """The force with which the column held its head up, kN."""
        self._warnings: tuple[Flag, ...] = (_ANCHORED,) * scenario.frame.rigid_floors
        self._take_out_column()
        self.observe_afresh()

    @property
    def displacement(self) -> float:
        """Of the head, downward from the unloaded frame, m."""
        return -self.structure.displacement(self.scenario.column.head, Y)

    def add_head_force(self) -> None:
        """A pattern for `push`, whose downward force is then `head_force`."""
        force = NodeLoad(node=self.scenario.column.head, down=REFERENCE_LOAD)
        add_pattern(self.structure, Loads(nodes=(force,)))

    @property
    def head_force(self) -> float:
        """kN."""
        return self.stepper.time * REFERENCE_LOAD

    def push(self, distance: float) -> bool:
        """Move the head down by scaling the patterns that are not held. False if no equilibrium is found."""
        position = -self.displacement - distance
        return follow(self.stepper, self._head, Y, position, lambda: bool(self.watch.end_of_resistance()))

    def advance(self, dt: float) -> None:
        """Take a time step, and observe."""
        advanced = self.stepper.advance(dt)
        self.observe()
        if not (advanced or self.note_fracture()):
            raise self.stepper.failure("as the damaged frame moved")

    def stride(self, travel: float) -> float:
        """The next step of a push, in m. It doubles from the first, and grows slowly from around yield."""
        first, usual, longest = (share * self.scenario.shortest_span for share in _STRIDES)
        return float(min(max(travel, first), max(_STRIDE_OVER_TRAVEL * travel, usual), longest))

    def observe_afresh(self) -> None:
        """Forget the peaks so far."""
        self._peaks = dict.fromkeys(AXIAL_DEMANDS, 0.0)
        self._largest, self._sinking = -np.inf, False
        self._shape: dict[str, Floats] = {}
        self.observe()

    def observe(self) -> None:
        """Note the peaks, and whether the frame has collapsed. Call this at every equilibrium."""
        now = self.scenario.axial_demands(self.structure.tension)
        self._peaks = {name: max(peak, now[name]) for name, peak in self._peaks.items()}
        self.cause = self.cause or self.watch.cause()
        was_sinking, self._sinking = self._sinking, self.displacement > self._largest
        if self._sinking:
            self._largest, self._shape = self.displacement, self.structure.deformed_shape()
        elif was_sinking:
            self._warnings += self._model_warnings()

    def note_fracture(self) -> bool:
        """Whether the frame has collapsed, after a thorough search. Call this when a step has failed."""
        self.cause = self.cause or self.watch.fracture() or self.watch.shear_failure()
        return bool(self.cause)

    def is_stable(self) -> bool:
        """A symmetric frame stays upright beyond its buckling load. Ask last, since this moves the model."""
        return self.structure.geometry == "linear" or self.stepper.is_stable()

    def numbers(self, start: float = 0.0) -> dict[str, Any]:
        """The peak responses so far, with the displacement measured from `start`."""
        return self.scenario.deformations(self._largest - start) | self._peaks

    def response(
        self, numbers: dict[str, Any], curves: dict[str, Curve] | None = None, flags: tuple[Flag, ...] = ()
    ) -> RemovalResponse:
        """After a collapse the numbers are NaN, since they would only say where the analysis stopped."""
        column, cause, shear = self.scenario.column, self.cause, self.watch.shear_failure()
        if cause:
            numbers = dict.fromkeys(numbers, np.nan)
            if shear and cause != shear and not self.structure.shear.fallen:
                cause += f", after {shear}"
        else:
            flags += tuple(dict.fromkeys(self._warnings + self._model_warnings()))
        sheared = dict.fromkeys(shear_failure_unit(self.scenario.frame), bool(shear))
        return RemovalResponse(
            numbers=numbers | sheared | {COLLAPSED: bool(cause)},
            frame=self.scenario.frame,
            column=column.name,
            cause=cause,
            shape={name: rows for name, rows in self._shape.items() if name not in column.members},
            demand=self.demand,
            curves=curves or {},
            flags=flags,
        )

    def _model_warnings(self) -> tuple[Flag, ...]:
        """The lost column's ghost has next to no stiffness, and so always looks slender."""
        slender = slender_members(self.structure).difference(self.scenario.column.members)
        return tuple(flag for flag in model_warnings(self.structure) if slender or flag is not SLENDER)

    def _end_forces(self) -> Loads:
        loads = []
        for name in self.scenario.column.members:
            member, forces = self.scenario.frame.members[name], self.structure.end_forces(name)
            for node, (right, up, moment) in zip((member.start, member.end), forces, strict=True):
                loads.append(NodeLoad(node=node, right=right, down=-up, moment=moment))
        return Loads(nodes=tuple(loads))

    def _take_out_column(self) -> None:
        """A ghost of each element stays, so that no node is left loose."""
        # OpenSees crashes if a removed element has a load, so the scenario puts none on this column.
        structure, ops, elements = self.structure, self.structure.ops, self.structure.model.elements
        linear = structure.new_tag()
        ops.geomTransf("Linear", linear)
        for name in self.scenario.column.members:
            for tag in structure.spans[name].elements:
                element = elements[tag]
                elements[tag] = element._replace(
                    axial_stiffness=_GHOST_STIFFNESS * element.axial_stiffness,
                    bending_stiffness=_GHOST_STIFFNESS * element.bending_stiffness,
                    points=(),
                )
                ops.remove("element", tag)
                structure.elements.define(tag, elements[tag], linear)
        add_pattern(structure, scaled(self.release, -1.0), "Constant")


def _with_some_hardening(frame: Frame) -> Frame:
    """With less, a beam of fibres that yields in tension all along settles in false equilibria."""
    soft = [
        section
        for section in sections_of(frame)
        if isinstance(section, ShapedSection)
        and section.material.hardening is not None
        and section.material.hardening < _LEAST_HARDENING
    ]
    if not soft or frame.geometry == "linear" or (frame.plasticity or default_plasticity(frame)) != "fibres":
        return frame
    return with_hardening(frame, soft, _LEAST_HARDENING)
