"""The general description of a plane frame: nodes, members, supports and loads."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from betaframe.core.errors import InputError, suggest
from betaframe.core.lazy import Deferred
from betaframe.core.quantities import Coordinate, Mass
from betaframe.core.spec import Rule, Spec, listed, variables_in
from betaframe.frames.layout import Layout, Points, read_layout
from betaframe.frames.loads import Loads
from betaframe.frames.modelling import Modelling
from betaframe.frames.sections.reading import NamedSection
from betaframe.frames.sections.section import Section
from betaframe.frames.splices import spliced
from betaframe.frames.springs import Joint, Support

MAX_MEMBERS = 5000


def _both_ends(value: Any) -> Any:
    return value if isinstance(value := listed(value), list | tuple) else (value, value)


class Member(Spec):
    """A straight, prismatic beam or column."""

    start: str
    """Name of the first node."""
    end: str
    """Name of the second node."""
    section: NamedSection
    """Its cross-section."""
    joints: Annotated[tuple[Joint, Joint], BeforeValidator(_both_ends)] = ("rigid", "rigid")
    """"rigid", "pinned" or a spring: one for both ends, or a list of two for the start and the end."""


class Frame(Modelling):
    """Any plane frame, with x to the right and y upward."""

    nodes: dict[str, tuple[Coordinate, Coordinate]]
    """Each node's [x, y], by name."""
    members: dict[str, Member] = Field(min_length=1, max_length=MAX_MEMBERS)
    """The members, by name."""
    supports: dict[str, Support] = Field(min_length=1)
    """"fixed", "pinned", "roller", "sideways" or a spring, by node."""
    masses: dict[str, Mass] | None = None
    """Mass by node. By default it follows from the gravity loads."""
    loads: Loads = Field(default_factory=Loads)
    """The loads. A study file gives them under [loads]."""

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        for key, name, kind in self._references():
            known = self.nodes if kind == "node" else self.members
            if name not in known:
                raise InputError(f'there is no {kind} "{name}". {suggest(name, known)}', key=key)
        joined = {node for member in self.members.values() for node in (member.start, member.end)}
        for name in self.nodes:
            if name not in joined:
                raise InputError("no member meets this node. Connect or remove it.", key=f"nodes.{name}")
        return self

    @model_validator(mode="after")
    def _splice_columns(self) -> Self:
        if self.splices:
            points = self._outline()
            vars(self).update(spliced(self, self.splices, self._layout_of(points), points), splices=())
        return self

    def _outline(self) -> Points:
        """Points from which to read the storeys before the variables have values."""
        if variables_in(self.nodes):
            raise InputError("need nodes without variables. Draw each column as two members.", key="splices")
        return {name: (_typical(x), _typical(y)) for name, (x, y) in self.nodes.items()}

    def _references(self) -> Iterator[tuple[str, str, str]]:
        for name, member in self.members.items():
            yield f"members.{name}.start", member.start, "node"
            yield f"members.{name}.end", member.end, "node"
        for table in ("supports", "masses"):
            for name in getattr(self, table) or ():
                yield f"{table}.{name}", name, "node"
        for name in self.doublers if isinstance(self.doublers, dict) else ():
            yield f"doublers.{name}", name, "node"
        for table, kind in (("nodes", "node"), ("spans", "member"), ("distributed", "member")):
            for number, load in enumerate(getattr(self.loads, table), 1):
                yield f"loads.{table}[{number}].{kind}", getattr(load, kind), kind

    def rules(self) -> Iterator[Rule]:
        for name in self.members:
            yield Rule(self.length(name) > 1e-6, f"members.{name}", "has no length. Move one of its nodes.")
        if floors := [load.floor or self.layout.storeys for load in self.loads.leaning]:
            yield self._one_for_each(max(floors), self.layout.storeys, "floor", "loads.leaning")
            upright = bool(self.layout.columns) and all(self.layout.floor_nodes[1:])
            yield Rule(upright, "loads.leaning", "needs columns that carry a floor. Remove it.")
        if not isinstance(self.doublers, float) or self.doublers:
            yield Rule(self.panel_zones, "doublers", "act only in panel zones. Add panel_zones = true.")
        if isinstance(self.doublers, tuple):
            yield self._one_for_each(len(self.doublers), self.layout.storeys, "floor", "doublers")
            lines = max((line for _, line in self.layout.columns.values()), default=0)
            for floor, row in enumerate(self.doublers, 1):
                if isinstance(row, tuple):
                    yield self._one_for_each(len(row), lines, "column line", f"doublers[{floor}]")

    @staticmethod
    def _one_for_each(given: int, count: int, what: str, key: str) -> Rule:
        return Rule(given == count, key, miscounted(given, count, what))

    def length(self, member: str) -> float:
        """A member's length, m."""
        (x0, y0), (x1, y1) = self.nodes[self.members[member].start], self.nodes[self.members[member].end]
        length: float = ((x1 - x0) ** 2 + (y1 - y0) ** 2) ** 0.5
        return length

    def position(self, node: str) -> tuple[float, float]:
        """A node's coordinates in m with the frame's lean, which is where an analysis places it."""
        x, y = self.nodes[node]
        return x + self.lean * y, y

    @cached_property
    def typical_points(self) -> Points:
        """The nodes' coordinates, or their medians if they are arrays of samples."""
        return {name: (_typical(x), _typical(y)) for name, (x, y) in self.nodes.items()}

    @cached_property
    def layout(self) -> Layout:
        """The storeys and column lines."""
        return self._layout_of(self.typical_points)

    def _layout_of(self, points: Points) -> Layout:
        ends = {name: (member.start, member.end) for name, member in self.members.items()}
        return read_layout(points, ends, [node for node, held in self.supports.items() if held != "sideways"])

    plot = Deferred("betaframe.frames.drawing")

    def __repr__(self) -> str:
        return f"<Frame of {len(self.nodes)} nodes and {len(self.members)} members>"

    __str__ = __repr__

    def _repr_svg_(self) -> str | None:
        from betaframe.drawing.plotting import detached_axes, svg

        return None if self.symbolic_fields else svg(self.plot(detached_axes(6.4, 4.8)))


def sections_of(frame: Frame) -> list[Section]:
    """Each once."""
    return list({id(member.section): member.section for member in frame.members.values()}.values())


def miscounted(given: int, count: int, what: str) -> str:
    """The message for a list that should have one value for each floor, bay or the like."""
    return (
        f"lists {given} value{'s' * (given != 1)}, but the frame has {count} {what}{'s' * (count != 1)}. "
        "Give one for each, or a single value without brackets for all."
    )


def _typical(value: Any) -> float:
    return value if isinstance(value, float) else float(np.median(value))
