"""The user's own modules that a Python file imports, found without running it."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType
from typing import cast

from betaframe.core.errors import InputError
from betaframe.core.syntax import syntax_tree
from betaframe.files.text import read_text


def read_code(path: Path) -> bytes:
    """A script's bytes, or its text as UTF-8 where an interpreter could not read the bytes."""
    content = path.read_bytes()
    return read_text(path, max_megabytes=10).encode() if b"\0" in content else content


def read_tree(path: Path) -> ast.Module:
    try:
        return cast(ast.Module, syntax_tree(read_code(path)))
    except SyntaxError as error:
        raise InputError(f"{error.msg}. Mend the script.", key=f"line {error.lineno}", file=path) from None
    except (OSError, RecursionError, MemoryError) as error:
        raise InputError(f"cannot be read as Python: {error}", file=path) from None


def compile_tree(tree: ast.Module, path: Path) -> CodeType:
    try:
        return compile(tree, path, "exec", dont_inherit=True)
    except SyntaxError as error:
        raise InputError(f"{error.msg}. Mend the script.", key=f"line {error.lineno}", file=path) from None


def with_imports(script: Path) -> list[Path]:
    """The script and the modules beside it that it imports, directly or not."""
    found = [script]
    for path in found:
        for name in imported_names(ast.walk(read_tree(path))):
            package = script.parent / name.partition(".")[0]
            candidates = [package.with_suffix(".py"), *sorted(package.rglob("*.py"))]
            found += [file for file in candidates if file.is_file() and file not in found]
    return found


def imported_names(nodes: Iterable[ast.AST]) -> Iterator[str]:
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module
