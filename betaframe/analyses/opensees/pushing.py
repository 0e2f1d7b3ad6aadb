"""Pushes a structure sideways by its roof, and records what it does."""

from typing import Literal, NamedTuple

import numpy as np

from betaframe.analyses.common.cycles import envelope, swings_before
from betaframe.analyses.idealisation.choices import has_yielding_concrete
from betaframe.analyses.idealisation.gauges import FALLEN
from betaframe.analyses.opensees.checks import model_warnings
from betaframe.analyses.opensees.loading import add_masses, add_pattern
from betaframe.analyses.opensees.modes import natural_modes
from betaframe.analyses.opensees.relaxation import REFERENCE_LOAD, follow
from betaframe.analyses.opensees.stepping import Stepper
from betaframe.analyses.opensees.structure import Structure, X, Y
from betaframe.core.arrays import Floats
from betaframe.core.errors import NotConvergedError
from betaframe.core.response import Flag
from betaframe.frames.load_parts import has_mass, lateral_part, sideways_total
from betaframe.frames.loads import Loads, NodeLoad

Pattern = Literal["uniform", "triangular", "first-mode"]

_REVERSED = 0.1
"""A frame that must be held back by this share of its peak while it settles has no resistance left."""
_WORTH_INSPECTING = 1.01
"""The members' forces are checked again once the peak has grown by this factor."""
_STEEL_TOLERANCE = 1e-4
"""Of the base shear. Steel fibres respond smoothly, with no other branch for a step to stray onto."""
_BALANCE = 100
"""The reactions add up the unbalanced forces of many nodes, so they may miss by this many tolerances."""


class Push(NamedTuple):
    """One row for each displacement reached. All values are positive in the direction of the push."""

    displacements: Floats
    resistances: Floats
    """Base shears in kN, or load factors."""
    support_shears: Floats
    drifts: Floats
    flags: tuple[Flag, ...]
    """Warnings about the state within 1% of the peak."""
    hysteresis: Floats | None = None
    """With cycles, a row of displacement and resistance for every step."""

    def ending_at(self, displacement: float) -> "Push":
        """With a last row in which the resistance is gone."""
        return self._replace(
            displacements=np.append(self.displacements, displacement),
            resistances=np.append(self.resistances, 0.0),
            support_shears=np.pad(self.support_shears, ((0, 1), (0, 0))),
            drifts=np.pad(self.drifts, ((0, 1), (0, 0)), "edge"),
        )


def lateral_loads(stepper: Stepper, pattern: Pattern | None) -> Loads:
    """The frame's own lateral loads, or forces in proportion to mass times the pattern's shape."""
    structure, frame = stepper.structure, stepper.structure.frame
    if pattern is None:
        return lateral_part(frame.loads)
    if has_mass(frame):
        add_masses(structure)
        masses = {
            name: structure.masses[tag] for name, tag in structure.nodes.items() if tag in structure.masses
        }
    else:
        masses = {name: 1 / len(floor) for floor in frame.layout.floor_nodes[1:] for name in floor}
    if pattern == "first-mode":
        sways = natural_modes(stepper, 1).shapes[0, :, 0]
        shape = {name: sways[structure.nodes[name]] for name in masses}
    else:
        base = frame.layout.floor_levels[0]
        shape = {name: frame.nodes[name][1] - base if pattern == "triangular" else 1.0 for name in masses}
    return Loads(nodes=tuple(NodeLoad(node=name, right=mass * shape[name]) for name, mass in masses.items()))


def push(stepper: Stepper, loads: Loads, displacements: Floats, cycles: int = 0) -> Push:
    """Visit each roof displacement, counted from the present state and the way that the loads act.

    With `cycles` it swings to and fro on the way, and the rows are those of the envelope. It ends early once
    the resistance is gone, or where no equilibrium is found.
    """
    structure, frame = stepper.structure, stepper.structure.frame
    total = sideways_total(frame, loads)
    sign, roof = float(np.sign(total)), structure.nodes[frame.layout.roof]
    origin = stepper.ops.nodeDisp(roof, X)
    add_pattern(structure, loads, "Linear", "-factor", REFERENCE_LOAD / abs(total))
    shears, supports, drifts, path = [], [], [], [(0.0, 0.0)]
    peak, inspected, flags = 0.0, 0.0, model_warnings(structure)
    swings = swings_before(displacements, cycles, frame) if cycles else {}
    is_steel_fibres = structure.plasticity == "fibres" and not has_yielding_concrete(frame)

    def lost() -> bool:
        return (not cycles and stepper.time * REFERENCE_LOAD < -_REVERSED * peak) or has_sunk(structure)

    def visit(displacement: float) -> bool:
        if not follow(stepper, roof, X, origin + sign * displacement, lost) or structure.shear.fallen:
            return False
        path.append((displacement, stepper.time * REFERENCE_LOAD))
        return True

    for row, displacement in enumerate(displacements):
        reached = not displacement or (all(map(visit, swings.get(row, ()))) and visit(displacement))
        if not reached and stepper.time * np.sign(path[-1][0] or 1) > 0 and not lost():
            break
        drifts.append(structure.drifts())
        if displacement and (not reached or stepper.time <= 0):
            shears.append(0.0)
            supports.append(np.zeros(len(frame.supports)))
            break
        shears.append(stepper.time * REFERENCE_LOAD)
        supports.append(-sign * structure.reactions()[:, 0])
        if (
            abs(supports[-1].sum() - sign * structure.leaning_shear() - shears[-1])
            > _BALANCE * stepper.tolerance
        ):
            raise NotConvergedError("the reactions do not balance the lateral loads.")
        peak = max(peak, shears[-1])
        if peak > _WORTH_INSPECTING * inspected:
            inspected, flags = peak, model_warnings(structure)
            if is_steel_fibres:
                stepper.raise_tolerance(_STEEL_TOLERANCE * peak)
    else:
        all(map(visit, swings.get(len(displacements), ())))
    visited, forces = displacements[: len(shears)], np.column_stack([shears, supports])
    forces = envelope(visited, forces, swings)
    loops = np.array(path) if cycles else None
    return Push(visited, forces[:, 0], forces[:, 1:], sign * np.array(drifts), flags, loops)


def has_sunk(structure: Structure) -> bool:
    """Whether a column is crushed, or a member has otherwise stopped carrying its gravity load."""
    return bool(structure.shear.fallen) or any(
        np.ptp([structure.ops.nodeDisp(node, Y) for node in whole.nodes]) > FALLEN * whole.length
        for whole in structure.model.wholes
    )
