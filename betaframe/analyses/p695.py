"""The analyses of a FEMA P695 archetype: its pushover, and time histories under records scaled as a group."""

from __future__ import annotations

import dataclasses
import math
from functools import cached_property
from statistics import geometric_mean
from typing import Annotated, Any, ClassVar

import numpy as np

from betaframe.analyses.base import Analysis
from betaframe.analyses.common.capacity import crossing
from betaframe.analyses.common.pushover_response import PushoverResponse
from betaframe.analyses.engines import ShakenModel
from betaframe.analyses.ida import shake_set
from betaframe.analyses.idealisation.gauges import COLLAPSE_DRIFT
from betaframe.analyses.opensees.gravity import under_gravity
from betaframe.analyses.opensees.loading import add_masses
from betaframe.analyses.opensees.modes import natural_modes
from betaframe.analyses.pushover import Pushover, RoofDisplacement
from betaframe.analyses.time_history import Shaking, check_shakeable, shaking_units
from betaframe.core.errors import InputError
from betaframe.core.quantities import Quantity
from betaframe.core.response import COLLAPSED, Response
from betaframe.frames.frame import Frame
from betaframe.motions.fields import RecordSetField
from betaframe.motions.records.normalising import normalised
from betaframe.motions.records.record_set import RecordSet

PUSHOVER = -1
"""The `record` that asks a model for the pushover."""

_ROOF_DRIFT = 0.1
_STEPS = 200
PUSHOVER_UNITS = {
    "peak_base_shear": "kN",
    "first_period": "s",
    "effective_yield_displacement": "m",
    "ultimate_displacement": "m",
    "period_based_ductility": "",
}


class Archetype(Shaking, Analysis[PushoverResponse]):
    """The collapse assessment of FEMA P695. On its own, the pushover."""

    type: ClassVar[str] = "ida"
    """Whatever alters the runs of an IDA alters these."""

    records: RecordSetField
    """As for an IDA, and as recorded. The standard prescribes its 22 far-field pairs."""
    period: Annotated[float, Quantity("s", "positive", (0, 100), random=False)]
    """The code's period T = Cu·Ta, of at least 0.25 s, at which the records are scaled."""
    target: RoofDisplacement | None = None
    """The roof displacement at which the pushover ends. By default a tenth of the height."""
    whole_record: bool = False
    """Whether to follow each record to its end, rather than until its peak drift is past."""

    def __call__(self, frame: Frame) -> PushoverResponse:
        """Section 6.3: δy,eff = C0 (Vmax / W) (g / 4π²) max(T, T1)², and μT = δu / δy,eff."""
        frame = _as_shaken(frame)
        response = self._pushover(frame)(frame)
        if response[COLLAPSED]:
            raise InputError(
                "the frame collapses under its gravity loads. Strengthen it, or check the loads."
            )
        first, c0, mass = _first_mode(frame)
        peak = response["peak_base_shear"]
        yielding = c0 * peak / mass * (max(self.period, first) / (2 * math.pi)) ** 2
        # The drift that ends a time history is a collapse that the pushover does not simulate.
        fallen = crossing(*response.curves["max_drift"][:2], self.collapse_drift or COLLAPSE_DRIFT)
        ultimate = min(response["ultimate_displacement"], fallen or math.inf)
        added = dict(zip(PUSHOVER_UNITS, (peak, first, yielding, ultimate, ultimate / yielding), strict=True))
        return dataclasses.replace(response, numbers=response.numbers | added)

    def _pushover(self, frame: Frame) -> Pushover:
        height = frame.layout.floor_levels[-1] - frame.layout.floor_levels[0]
        return Pushover(target=self.target or _ROOF_DRIFT * height, pattern="first-mode", steps=_STEPS)

    def response_units(self, frame: Frame) -> dict[str, str]:
        scaling = {"intensity": "g", "scale": "", "period": "s"}
        return (
            self._pushover(frame).response_units(frame)
            | PUSHOVER_UNITS
            | shaking_units(frame, self)
            | scaling
        )

    def check(self, frame: Frame) -> None:
        if frame.plasticity == "elastic":
            raise InputError('an elastic frame cannot collapse. Give plasticity = "hinges" or "fibres".')
        check_shakeable(frame, self)
        self._pushover(frame).check(_as_shaken(frame))

    def model(self, frame: Frame) -> ArchetypeModel:
        return ArchetypeModel(frame, self)


@dataclasses.dataclass(frozen=True)
class ArchetypeModel(ShakenModel):
    """Takes `record`, a position from 0 or `PUSHOVER`, and `intensity`, the whole set's median Sa(T) in g."""

    analysis: Archetype

    def __call__(self, /, **values: Any) -> Response:
        position, archetype = int(values.pop("record", PUSHOVER)), self.analysis
        if position == PUSHOVER:
            return super().__call__(**values)
        record, intensity = self.records[position], values["intensity"]
        return shake_set(self.frame, record, self._median_sa, intensity, archetype.period, archetype)

    @cached_property
    def records(self) -> RecordSet:
        return normalised(self.analysis.records)

    @cached_property
    def _median_sa(self) -> float:
        """That of a lognormal law, which is what the standard's table A-3 holds."""
        return geometric_mean(record.sa(self.analysis.period) for record in self.records)


def _as_shaken(frame: Frame) -> Frame:
    """A pushover would take fibres by default, but must be of the model that the records shake."""
    return frame if frame.plasticity else frame.model_copy(update={"plasticity": "hinges"})


def _first_mode(frame: Frame) -> tuple[float, float, float]:
    """T1 under gravity, C0 = φroof Σ mφ / Σ mφ², and the whole mass in t."""
    stepper = under_gravity(frame, plasticity="hinges", geometry="p-delta")
    assert stepper is not None
    add_masses(structure := stepper.structure)
    modes = natural_modes(stepper, 1)
    sway = modes.shapes[0, :, 0]
    masses, sways = np.array([(mass, sway[node]) for node, mass in structure.masses.items()]).T
    c0 = sway[structure.nodes[frame.layout.roof]] * (masses @ sways) / (masses @ sways**2)
    return float(modes.periods[0]), float(c0), float(masses.sum())
