"""A Python script that is run as `__main__`, with a study's variables in place of its own numbers."""

from __future__ import annotations

import ast
import builtins
import dataclasses
import importlib
import importlib.util
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cached_property
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from betaframe.core.errors import InputError
from betaframe.core.response import Flag, Response
from betaframe.core.syntax import syntax_tree
from betaframe.sampling.models.file_model import exit_line
from betaframe.sampling.models.function_model import Parameters
from betaframe.sampling.models.imports import compile_tree, imported_names
from betaframe.sampling.models.scripts.assignments import GIVEN, Given, Rewriter
from betaframe.sampling.models.scripts.script import WholeScript
from betaframe.sampling.models.unread_variables import (
    is_read,
    nested,
    overwriting_line,
    overwritten_warning,
    stored_names,
)
from betaframe.sampling.models.user_files import is_installed

_ABSENT = object()


@dataclasses.dataclass(frozen=True)
class PythonScript(WholeScript):
    def _trees(self) -> dict[Path, ast.Module]:
        trees: dict[Path, ast.Module] = {}
        for path, text in self.files.contents.items():
            with suppress(SyntaxError, ValueError):  # A listed file that the script does not import.
                trees |= {path: syntax_tree(text)} if path == self.path or path.suffix == ".py" else {}
        return trees

    @cached_property
    def _rewritten(self) -> dict[Path, tuple[CodeType, set[str]]]:
        """The code of the script, and then of its helpers, with the names that each assigns."""
        found: dict[Path, tuple[CodeType, set[str]]] = {}
        for path, tree in self._trees().items():
            rewriter = Rewriter(self.factors.keys() - (found[self.path][1] if found else ()), str(path))
            tree = rewriter.visit(tree)
            if rewriter.assigned or path == self.path:
                found[path] = compile_tree(tree, path), rewriter.assigned
        return found

    @cached_property
    def _assigned(self) -> set[str]:
        return {name for _, names in self._rewritten.values() for name in names}

    @cached_property
    def _set_once(self) -> set[str]:
        """The names that the script's own text leaves as they are given."""
        code, own = compile_tree(self._trees()[self.path], self.path), self._rewritten[self.path][1]
        stores = Counter(stored_names(code))
        return {
            name for name in self.factors.keys() - (self._assigned - own) if stores[name] == (name in own)
        }

    def parameters(self) -> Parameters:
        codes = {path: compile_tree(tree, path) for path, tree in self._trees().items()}
        expressions = [self._expression(name) for name in self.responses]
        parts = [part for code in (*codes.values(), *expressions) for part in nested(code)]
        # A name that the script uses and leaves for its caller to define.
        expected = self.factors.keys() & {name for part in nested(codes[self.path]) for name in part.co_names}
        unread = {
            name
            for name in self._assigned | expected
            if not any(is_read(code, name) for code in (*codes.values(), *expressions))
            and (name in self._rewritten[self.path][1] or len(codes) == 1)
        }
        overwritten = {
            name: overwritten_warning(name, line, path.name)
            for path, (_, names) in self._rewritten.items()
            for name in sorted(names)
            if (line := overwriting_line(codes[path], name, is_argument=False))
        }
        local = {name for part in parts for name in (*part.co_varnames, *part.co_cellvars)}
        for name in sorted((local & self.factors.keys()) - self._assigned - expected):
            overwritten[name] = (
                f'The variable "{name}" does not reach {self.path.name}, which has that name only inside a '
                'function. Assign it at the top level, or call the function with type = "python".'
            )
        return Parameters((), frozenset(self._assigned | expected), frozenset(unread), overwritten)

    def _expression(self, name: str) -> CodeType:
        try:
            return compile(self.responses[name].strip(), f"<response {name}>", "eval")
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            raise InputError(f"is not a Python expression ({error}).", key=f"responses.{name}") from None

    def load(self) -> None:
        """Import the script's libraries, once. Nothing is drawn on a screen, so nothing waits."""
        if "_set_once" in vars(self):
            return
        _ = self._set_once
        self.find_helpers_here()
        for name in {name for tree in self._trees().values() for name in imported_names(tree.body)}:
            with suppress(Exception):
                spec = importlib.util.find_spec(name.partition(".")[0])
                if spec and spec.origin and is_installed(Path(spec.origin)):
                    importlib.import_module(name)
        if matplotlib := sys.modules.get("matplotlib"):
            from matplotlib import pyplot

            vars(matplotlib)["use"] = _nothing
            vars(pyplot).update(dict.fromkeys(("show", "pause", "waitforbuttonpress"), _nothing))
            pyplot.plot([0, 1])  # A first figure takes far longer than later ones.
            pyplot.close()

    def run(self, values: dict[str, Any]) -> Response:
        self.find_helpers_here()
        module, given, ending = ModuleType("__main__"), Given(values), f"when {self.path.name} ends"
        names = vars(module)
        names |= {name: values[name] for name in values.keys() - self._assigned}
        names["__file__"] = os.fspath(self.place(self.path))
        with ExitStack() as stack:
            _set(stack, sys.modules, "__main__", module)
            _set(stack, vars(sys), "argv", [self.path.name])
            _set(stack, vars(builtins), GIVEN, given)
            _set(stack, vars(builtins), "input", lambda prompt="": "")  # Nobody is there to press a key.
            stack.callback(setattr, SourceFileLoader, "get_code", SourceFileLoader.get_code)
            type.__setattr__(SourceFileLoader, "get_code", self._helper_loader())
            try:
                exec(self._rewritten[self.path][0], names)
            except SystemExit as error:
                if error.code:
                    raise SystemExit(f"{error.code!r}, at {exit_line(error)}") from None
                ending = f"when {exit_line(error)} calls exit()"
        flags = (*self._missed(given, names), *self.unit_flags(given.own))
        numbers = [name for name, value in names.items() if isinstance(value, int | float)]
        return self.response(dict(self._values(names)), numbers, ending, flags)

    def _missed(self, given: Given, names: dict[str, Any]) -> Iterator[Flag]:
        for name, value in given.values.items():
            if name in self._assigned and name not in given.sites:
                yield Flag(
                    f'the variable "{name}" had no effect, as no top-level assignment to it was reached'
                )
            elif name in self._set_once and names.get(name, value) is not value:
                yield Flag(
                    f'the variable "{name}" was overwritten by code that the script imports or executes'
                )

    def _helper_loader(self) -> Any:
        original = SourceFileLoader.get_code
        codes = {os.fspath(self.place(path)): code for path, (code, _) in self._rewritten.items()}
        return lambda loader, name: codes.get(os.path.abspath(loader.path)) or original(loader, name)  # noqa: PTH100

    def _values(self, names: dict[str, Any]) -> Iterator[tuple[str, Any]]:
        for name in self.responses:
            try:
                yield name, eval(self._expression(name), names)
            except NameError:
                continue


def _nothing(*_: Any, **__: Any) -> None:
    return None


def _set(stack: ExitStack, holder: dict[str, Any], key: str, value: Any) -> None:
    if (earlier := holder.get(key, _ABSENT)) is _ABSENT:
        stack.callback(holder.pop, key, None)
    else:
        stack.callback(holder.__setitem__, key, earlier)
    holder[key] = value
