"""Rectangular reinforced-concrete sections."""

from collections.abc import Iterator
from functools import cached_property
from math import pi
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from betaframe.core.errors import InputError
from betaframe.core.quantities import Quantity, SectionSize, Strength
from betaframe.core.spec import Rule, Spec
from betaframe.core.units import KN_PER_M2
from betaframe.frames.sections.materials import NamedConcrete, NamedSteel
from betaframe.frames.sections.section import Section

BarDiameter = Annotated[float, Quantity("m", "positive", (0, 0.08), "20 mm")]

_ASSUMED_DIAMETER = 0.02
_CRUSHING_STRAIN = 0.003
_BISECTIONS = 40
_CRACKED = 0.5


class Bars(Spec):
    """One layer of bars: `count` and `diameter`, or `area` with or without one of them."""

    count: Annotated[int, Field(ge=1, le=200)] | None = None
    """Number of bars."""
    diameter: BarDiameter | None = None
    """Diameter of one bar. With `area` alone, 20 mm is assumed."""
    area: Annotated[float, Quantity("m²", "positive", (0, 0.2), "12 cm^2")] | None = None
    """Area of all the bars together."""

    @model_validator(mode="after")
    def _determined(self) -> Self:
        if (self.area is None) == (self.count is None or self.diameter is None):
            raise InputError('give "count" and "diameter", or "area" with at most one of them.')
        return self

    @property
    def bar_diameter(self) -> float:
        """m."""
        if self.diameter is not None:
            return self.diameter
        return _ASSUMED_DIAMETER if self.count is None else (4 * self.total_area / self.count / pi) ** 0.5

    @property
    def total_area(self) -> float:
        """m²."""
        return (self.count or 0) * pi * self.bar_diameter**2 / 4 if self.area is None else self.area

    @property
    def number(self) -> float:
        """The count of bars, which is fractional where it follows from an area."""
        return self.count or self.total_area / (pi * self.bar_diameter**2 / 4)


class SideBars(Spec):
    """Bars evenly spaced between the top and bottom layers."""

    count: Annotated[int, Field(ge=1, le=50)]
    """Number of bars on each of the two side faces, without the corner bars."""
    diameter: BarDiameter
    """Diameter of one bar."""


class Ties(Spec):
    """Closed ties, which confine the core."""

    diameter: BarDiameter
    """Diameter of the tie bar."""
    spacing: Annotated[float, Quantity("m", "positive", (0, 2), "125 mm")]
    """Distance between centres along the member."""
    legs: Annotated[int, Field(ge=2, le=20)] = 2
    """Legs that run along the depth `h`."""
    cross_legs: Annotated[int, Field(ge=2, le=20)] | None = None
    """Legs that run along the width `b`. By default `legs`, as far as there are side bars to hold them."""
    fy: Strength | None = None
    """Yield strength. By default that of the bars."""

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.spacing > self.diameter, "spacing", "must be larger than the ties' diameter.")


class Layer(NamedTuple):
    y: float
    """Height above the middle of the section, m."""
    area: float
    """m²."""


class RCSection(Section):
    """A reinforced-concrete rectangle."""

    shape: Literal["rc"] = "rc"
    b: SectionSize
    """Width."""
    h: SectionSize
    """Depth, in the plane of the frame."""
    concrete: NamedConcrete
    """A concrete."""
    rebar: NamedSteel
    """The steel of the bars."""
    cover: Annotated[float, Quantity("m", "non-negative", (0, 0.3), "40 mm")]
    """Clear cover to the ties, or to the bars where there are no ties."""
    top: Bars
    """Bars at the top of a beam, or at the left of a column."""
    bottom: Bars
    """Bars at the bottom of a beam, or at the right of a column."""
    sides: SideBars | None = None
    """Bars along the two side faces."""
    ties: Ties | None = None
    """Without ties the core is unconfined, and neither shear failure nor bar buckling is modelled."""
    stiffness_factor: Annotated[float, Quantity("", "positive", (0, 2), "50 %")] | None = None
    """Bending stiffness over the gross section's. By default an elastic member has 0.5 (EN 1998-1, 4.3.1),
    and one with hinges follows its axial load. Fibres crack by themselves and do not use it."""

    def rules(self) -> Iterator[Rule]:
        across = self.b - 2 * self.bar_cover
        fits = (self.layers[0].y > 0) & (self.layers[-1].y < 0) & (across > 0)
        yield Rule(fits, "cover", "leaves no room for the bars. Reduce it, or enlarge the section.")
        for key, bars in (("top", self.top), ("bottom", self.bottom)):
            # A wide layer stands for bundles or for two rows, so only the impossible is refused.
            yield Rule(
                bars.total_area < 0.1 * self.b * self.h,
                key,
                "is over a tenth of the section. Check its units.",
            )

    @property
    def bar_cover(self) -> float:
        """Clear cover to the longitudinal bars, m."""
        return self.cover + (self.ties.diameter if self.ties else 0.0)

    @property
    def bar_diameter(self) -> float:
        """Mean diameter of the top and bottom bars, m."""
        return (self.top.bar_diameter + self.bottom.bar_diameter) / 2

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        """The layers of bars, from the top down."""
        top = self.h / 2 - self.bar_cover - self.top.bar_diameter / 2
        bottom = self.bar_cover + self.bottom.bar_diameter / 2 - self.h / 2
        between = []
        if self.sides:
            gap, pair = (top - bottom) / (self.sides.count + 1), pi * self.sides.diameter**2 / 2
            between = [Layer(top - row * gap, pair) for row in range(1, self.sides.count + 1)]
        return Layer(top, self.top.total_area), *between, Layer(bottom, self.bottom.total_area)

    @property
    def steel_area(self) -> float:
        """Area of all longitudinal bars, m²."""
        return sum(layer.area for layer in self.layers)

    @property
    def axial_stiffness(self) -> float:
        return self.concrete.modulus * KN_PER_M2 * self.b * self.h

    @property
    def gross_stiffness(self) -> float:
        """EI of the uncracked concrete, kN·m²."""
        return self.axial_stiffness * self.h**2 / 12

    @property
    def bending_stiffness(self) -> float:
        return (_CRACKED if self.stiffness_factor is None else self.stiffness_factor) * self.gross_stiffness

    @cached_property
    def plastic_moments(self) -> tuple[float, float]:
        return self.nominal_moments(0.0)

    @property
    def squash_load(self) -> float:
        concrete = 0.85 * self.concrete.fc * (self.b * self.h - self.steel_area)
        return (concrete + self.rebar.fy * self.steel_area) * KN_PER_M2

    @property
    def depth(self) -> float:
        return self.h

    def nominal_moments(self, compression: float) -> tuple[float, float]:
        """Sagging and hogging strength in kN·m under an axial force in kN, about the middle of the section.

        By strain compatibility with the rectangular stress block of ACI 318 and bars that do not harden.
        """
        return self._nominal_moment(compression, 1), self._nominal_moment(compression, -1)

    def _nominal_moment(self, compression: float, side: int) -> Any:
        # The neutral axis may lie anywhere from the compressed face to infinity.
        share, step = 0.5, 0.25
        for _ in range(_BISECTIONS):
            force, moment = self._block_resultants(self.h * share / (1 - share), side)
            share, step = share + step * (2 * (compression > force) - 1), step / 2
        return moment

    def _block_resultants(self, neutral_axis: float, side: int) -> tuple[Any, Any]:
        fc, fy = self.concrete.fc, self.rebar.fy
        block = _between(block_depth_ratio(fc) * neutral_axis, 0.0, self.h)
        force = 0.85 * fc * self.b * block
        moment = force * (self.h - block) / 2
        diameter = self.bar_diameter
        for y, area in self.layers:
            below_face = self.h / 2 - side * y
            stress = _between(self.rebar.E * _CRUSHING_STRAIN * (1 - below_face / neutral_axis), -fy, fy)
            displaced = 0.85 * fc * _between((block - below_face) / diameter + 0.5, 0.0, 1.0)
            force, moment = (
                force + (stress - displaced) * area,
                moment + (stress - displaced) * area * side * y,
            )
        return force * KN_PER_M2, moment * KN_PER_M2


def block_depth_ratio(fc: Any) -> Any:
    """β₁ of ACI 318: the depth of the stress block over that of the neutral axis, for fc in MPa."""
    return _between(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85)


def _between(value: Any, lowest: Any, highest: Any) -> Any:
    if isinstance(value + lowest + highest, float):
        return min(max(value, lowest), highest)
    return np.minimum(np.maximum(value, lowest), highest)
