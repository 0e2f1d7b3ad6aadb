"""Syntax trees of Python's code and expressions."""

import ast
import gc
from typing import Any, Literal


def syntax_tree(source: str | bytes, mode: Literal["exec", "eval"] = "exec") -> Any:
    """`ast.parse`, with the garbage collector held back.

    A collection can run a finaliser or another thread that parses too, as formatting a traceback does.
    Early releases of Python 3.11 then fail the first parse with a `SystemError` (CPython's gh-106905).
    """
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return ast.parse(source, mode=mode)
    finally:
        if was_collecting:
            gc.enable()
