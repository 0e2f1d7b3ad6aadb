"""A frame as rigid-plastic: the companion of a limit analysis, a plastic analysis and a pushover."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from betaframe.analyses.common.bars import INTERACTION
from betaframe.analyses.common.statics import AXIAL, Bar, Pattern, Statics
from betaframe.analyses.companions.naming import mechanism_name
from betaframe.analyses.companions.virtual_work import KnownMechanisms
from betaframe.analyses.plastic_theory.mechanism import find_mechanism
from betaframe.analyses.plastic_theory.program import Program
from betaframe.core.arrays import Columns, Floats
from betaframe.core.binding import bind_arrays, replace
from betaframe.core.companion import Companion
from betaframe.core.response import COLLAPSED
from betaframe.frames.frame import Frame
from betaframe.frames.load_parts import sideways_total
from betaframe.frames.sections.rc import RCSection

_NONE, _GRAVITY, _LATERAL, _ALL = Pattern(0.0, 0.0), Pattern(1.0, 0.0), Pattern(0.0, 1.0), Pattern(1.0, 1.0)
_BLOCK = 5000
_LEAST_STRENGTH = 0.01
"""The share of its plastic moment that a squashed column keeps, so that the sample stays valid."""
_AXIAL_STIFFNESS = 1e3
_RAREST_NAMED = 0.001


class RigidPlastic(Companion):
    """First-order theory, with the geometry at its mean."""

    def __init__(
        self,
        frame: Frame,
        typical: Frame,
        responses: set[str],
        *,
        hold_gravity: bool,
        interaction: bool,
        hinge_factors: bool = False,
    ) -> None:
        """A response is the `load_factor`, or else the base shear that goes with it."""
        self.responses = frozenset(responses | ({COLLAPSED} if hold_gravity else set()))
        self._frame = replace(frame, nodes=typical.nodes, lean=typical.lean)
        self._typical = typical
        self._loadings = [(_GRAVITY, _NONE), (_LATERAL, _GRAVITY)] if hold_gravity else [(_ALL, _NONE)]
        self._known = [KnownMechanisms() for _ in self._loadings]
        self._interaction, self._hinge_factors = interaction, hinge_factors

    def __call__(self, values: Columns) -> Columns:
        blocks: dict[str, list[Floats]] = defaultdict(list)
        for count, frame, programs in self._blocks(values):
            *gravity, factor = (known.least(one) for known, one in zip(self._known, programs, strict=True))
            shear = factor * abs(sideways_total(frame, frame.loads))
            for name in self.responses:
                found = (
                    1 / gravity[0] - 1 if name == COLLAPSED else factor if name == "load_factor" else shear
                )
                blocks[name].append(np.broadcast_to(found, count))
        return {name: np.concatenate(parts) for name, parts in blocks.items()}

    def learn(self, values: Columns) -> None:
        for _, _, programs in self._blocks(values):
            standing = np.ones(len(programs[0]), dtype=bool)
            for known, program in zip(self._known, programs, strict=True):
                known.learn(program, standing)
                standing = known.least(program) > 1

    def mechanisms(self, values: Columns, weights: Floats) -> list[dict[str, Any]]:
        governing = []
        for count, _, programs in self._blocks(values):
            *gravity, last = (
                known.load_factors(one) for known, one in zip(self._known, programs, strict=True)
            )
            # Gravity comes first, so its mechanisms rank before the others if it alone brings the frame down.
            ranked = (each + np.where(each <= 1, -1e9, 1e9) for each in gravity)
            factors = np.hstack([*ranked, last])
            if not factors.size:
                return []
            governing.append(np.broadcast_to(factors.argmin(axis=1), count))
        shares = np.bincount(np.concatenate(governing), weights) / weights.sum()
        origins = [sample for known in self._known for sample in known.origins]
        statics, named = Statics(self._typical), dict[str, dict[str, Any]]()
        for index in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares >= _RAREST_NAMED)]:
            hinges, shape = mechanism = find_mechanism(statics, origins[index])
            name = mechanism_name(statics, mechanism)
            drawing = {
                "hinges": [(hinge.member, round(hinge.at, 3)) for hinge in hinges],
                "shape": {member: shape[member].round(3).tolist() for member in self._typical.members},
            }
            named.setdefault(name, {"name": name, "share": 0.0} | drawing)["share"] += float(shares[index])
        return sorted(named.values(), key=lambda fields: -fields["share"])

    def _blocks(self, values: Columns) -> Iterator[tuple[int, Frame, list[Program]]]:
        total = len(next(iter(values.values())))
        for start in range(0, total, _BLOCK):
            frame = bind_arrays(self._frame, {name: x[start : start + _BLOCK] for name, x in values.items()})[
                0
            ]
            statics = Statics(frame)
            if self._interaction:
                self._load_columns(statics)
            for bar in statics.bars if self._hinge_factors else ():
                if hinge := bar.member.section.hinge:
                    _scale_strengths(bar, *[hinge.factors.yield_moment] * 2)
            yield min(_BLOCK, total - start), frame, [Program.of(statics, *each) for each in self._loadings]

    def _load_columns(self, statics: Statics) -> None:
        """Give the columns their strengths under the axial forces of the loads that come first."""
        loads = np.array(np.broadcast_arrays(*statics.loads(self._loadings[0][0])))
        for bar, tension in zip(statics.bars, self._tensions @ loads, strict=True):
            section = bar.member.section
            if bar.name not in self._typical.layout.columns or (
                section.hinge and section.hinge.yield_moments
            ):
                continue
            if isinstance(section, RCSection):
                shares = [
                    M / Mp
                    for M, Mp in zip(section.nominal_moments(-tension), section.plastic_moments, strict=True)
                ]
            else:
                shares = [np.minimum(INTERACTION * (1 - abs(tension) / section.squash_load), 1)] * 2
            _scale_strengths(bar, *(np.maximum(share, _LEAST_STRENGTH) for share in shares))

    @cached_property
    def _tensions(self) -> Floats:
        """Each member's axial force from each unit load, with the least bending that equilibrium allows."""
        statics = Statics(self._typical)
        matrix, axial = (
            Program.of(statics, _ALL, _NONE).dense_matrix()[0],
            slice(AXIAL, 3 * len(statics.bars), 3),
        )
        matrix[:, axial] *= _AXIAL_STIFFNESS
        return np.asarray(_AXIAL_STIFFNESS * np.linalg.pinv(matrix)[axial])


def _scale_strengths(bar: Bar, sagging: Any, hogging: Any) -> None:
    bar.sagging, bar.hogging = sagging * bar.sagging, hogging * bar.hogging
    bar.sites = [(at, sagging * first, hogging * second) for at, first, second in bar.sites]
