"""Puts a study's variables in place of a Python script's top-level assignments."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any

from betaframe.core.syntax import syntax_tree

GIVEN = "_betaframe_given"
"""The built-in name under which rewritten code finds its `Given`."""


class Given:
    """A sample's values. Each goes to the first assignment to its name that runs, each time that it runs."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.values = values
        self.sites: dict[str, str] = {}
        self.own: dict[str, float] = {}
        """What the script's arithmetic, such as `10 * kip`, would have given."""

    def replaces(self, name: str, site: str) -> bool:
        return name in self.values and self.sites.setdefault(name, site) == site

    def note_own(self, name: str, arithmetic: Callable[[], Any]) -> None:
        with suppress(Exception):
            self.own[name] = float(arithmetic())


class Rewriter(ast.NodeTransformer):
    """Rewrites a module's assignments to some names, outside its functions and classes."""

    def __init__(self, names: Collection[str], file: str) -> None:
        self.assigned: set[str] = set()
        self._names, self._file = names, file

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef() | ast.expr():
                return node
            case ast.Assign(targets, value):
                return self._replaced(node, targets, value)
            case ast.AnnAssign(target, value=value) if value is not None:
                return self._replaced(node, [target], value)
        return self.generic_visit(node)

    def _replaced(self, node: ast.stmt, targets: list[ast.expr], value: ast.expr) -> list[ast.stmt]:
        """`P = 10` is not run at all, since it may read an argument. `E, P = 1, 10` is, and then mended."""
        parts = (part for target in targets for part in ast.walk(target))
        stored = [part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store)]
        site, added = f"{self._file}:{node.lineno}:{node.col_offset}", []
        is_alone = len(targets) == 1 and isinstance(targets[0], ast.Name)
        for name in (name for name in stored if name in self._names):
            self.assigned.add(name)
            text = f"if {GIVEN}.replaces({name!r}, {site!r}): {name} = {GIVEN}.values[{name!r}]"
            if is_alone and _is_arithmetic(value):
                text += f"; {GIVEN}.note_own({name!r}, lambda: {ast.unparse(value)})"
            added.append(statement := syntax_tree(text).body[0])
            for part in ast.walk(statement):
                ast.copy_location(part, node)
        if added and is_alone:
            vars(added[0])["orelse"] = [node]
            return added
        return [node, *added]


def _is_arithmetic(value: ast.expr) -> bool:
    return isinstance(value, ast.BinOp) and not any(isinstance(part, ast.Call) for part in ast.walk(value))
