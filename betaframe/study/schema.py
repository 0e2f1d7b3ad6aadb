"""The JSON Schema of study files, made from the classes that read them."""

from __future__ import annotations

import ast
import inspect
import sys
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from betaframe.core.lazy import import_object
from betaframe.core.syntax import syntax_tree
from betaframe.frames.frame import Frame
from betaframe.frames.regular_frame import FloorLoads, RegularFrame
from betaframe.frames.sections.materials import MATERIALS
from betaframe.frames.sections.reading import SHAPES
from betaframe.frames.sections.steel import CatalogueSection
from betaframe.frames.springs import Spring
from betaframe.sampling.variables.correlations import Correlation
from betaframe.sampling.variables.presets import PRESETS, SHARED_KEYS
from betaframe.sampling.variables.reading import DISTRIBUTIONS
from betaframe.study import p695, seismic
from betaframe.study.sizing.options import Sizing
from betaframe.study.types import ANALYSES, METHODS

Schema = dict[str, Any]


class _Generator(GenerateJsonSchema):
    """Describes what a validator takes, where pydantic would describe what it gives."""

    def model_schema(self, schema: Any) -> Schema:
        described = super().model_schema(schema)
        for key, text in _field_docstrings(schema["cls"]).items():
            described["properties"].get(key, {}).setdefault("description", text)
        return described

    def function_before_schema(self, schema: Any) -> Schema:
        return self._widened(super().function_before_schema(schema))

    def function_wrap_schema(self, schema: Any) -> Schema:
        return self._widened(super().function_wrap_schema(schema))

    def _widened(self, described: Schema) -> Schema:
        if described.get("type") == "array":
            return {"anyOf": [described, described.get("items") or described["prefixItems"][0]]}
        return described

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Schema:
        return {}

    def emit_warning(self, kind: Any, detail: str) -> None:
        """A default that is not JSON is simply left out."""


def _field_docstrings(kind: type) -> dict[str, str]:
    """Pydantic can read these as it makes each class, but that would slow the start of every command."""
    found = {}
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("betaframe.") and "[" not in base.__name__:
            for pair in pairwise(_class_definitions(base.__module__)[base.__name__].body):
                match pair:
                    case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                        found[key] = inspect.cleandoc(text)
    return found


def _class_definitions(module: str) -> dict[str, ast.ClassDef]:
    """Asked for a class, `inspect.getsource` would parse its file without the care of `syntax_tree`."""
    tree = syntax_tree(inspect.getsource(sys.modules[module]))
    return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}


def _classes(addresses: Mapping[str, str]) -> dict[str, type[BaseModel]]:
    return {name: import_object(address) for name, address in addresses.items()}


def json_schema() -> Schema:
    joined = seismic.SCHEMAS | p695.SCHEMAS
    analyses, methods, shapes = _classes(ANALYSES), _classes(METHODS), _classes(SHAPES)
    classes: list[type[BaseModel]] = [
        *DISTRIBUTIONS.values(), *PRESETS.values(), Correlation, *MATERIALS.values(), CatalogueSection,
        *shapes.values(), Spring, RegularFrame, Frame, FloorLoads, *analyses.values(), *methods.values(),
        *(part for parts in joined.values() for part in parts), Sizing,
    ]  # fmt: skip
    references, document = models_json_schema(
        [(kind, "validation") for kind in classes], schema_generator=_Generator
    )
    definitions = document["$defs"]

    def defined(kind: type[BaseModel]) -> Schema:
        found: Schema = definitions[references[kind, "validation"]["$ref"].rpartition("/")[2]]
        return found

    def one_of(kinds: Iterable[type[BaseModel]], tag: str | None = None) -> Schema:
        return {"anyOf": [references[kind, "validation"] for kind in kinds]} | (
            {"required": [tag]} if tag else {}
        )

    for preset in PRESETS.values():
        defined(preset)["properties"] |= {
            key: defined(DISTRIBUTIONS["normal"])["properties"][key] for key in SHARED_KEYS
        }
    for frame in (RegularFrame, Frame):
        del defined(frame)["properties"]["loads"]
    analysis = one_of(analyses.values(), "type")
    for name, parts in joined.items():
        definitions[f"{name} analysis"] = _merged(name, [defined(part) for part in parts])
        analysis["anyOf"].append({"$ref": f"#/$defs/{name} analysis"})
    tables = {
        "title": {"type": "string"},
        "variables": _by_name(one_of([*DISTRIBUTIONS.values(), *PRESETS.values()])),
        "correlations": {"type": "array", "items": one_of([Correlation])},
        "materials": _by_name(one_of(MATERIALS.values(), "type")),
        "sections": _by_name(one_of([CatalogueSection, *shapes.values()], "shape")),
        "springs": _by_name(one_of([Spring])),
        "frame": one_of([RegularFrame, Frame]),
        "loads": one_of([FloorLoads]),
        "analysis": analysis,
        "limit_states": _by_name({"type": "string"}),
        "method": one_of(methods.values()),
        "sweep": _by_name({"type": ["array", "object"]}),
        "sizing": one_of([Sizing]),
    }
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": "betaframe study",
        "type": "object",
        "properties": tables,
        "additionalProperties": False,
        "$defs": definitions,
    }


def _by_name(entry: Schema) -> Schema:
    return {"type": "object", "additionalProperties": entry}


def _merged(name: str, parts: list[Schema]) -> Schema:
    """One table that holds the keys of several classes."""
    properties = {key: value for part in parts for key, value in part["properties"].items()}
    return parts[0] | {
        "properties": properties | {"type": {"const": name}},
        "required": [key for part in parts for key in part.get("required", ())],
    }
