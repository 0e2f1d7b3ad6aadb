"""Arithmetic on named numbers or arrays. Text is parsed to a stack program and never passed to `eval`."""

from __future__ import annotations

import ast
import math
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Self, TypeAlias

import numpy as np

from betaframe.core.errors import InputError, suggest
from betaframe.core.syntax import syntax_tree

MAX_CHARACTERS = 20_000

Step: TypeAlias = float | str | tuple[str, int]
"""A constant, a name to look up, or an operation with its number of arguments."""


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    # An undefined operand must stay undefined; IEEE comparisons would turn it into "false".
    return lambda left, right: np.where(np.isnan(left) | np.isnan(right), np.nan, test(left, right))


def _where(test: Any, if_true: Any, if_false: Any) -> Any:
    return np.where(np.isnan(test), np.nan, np.where(test, if_true, if_false))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "abs": np.abs,
    "min": lambda *terms: reduce(np.minimum, terms),
    "max": lambda *terms: reduce(np.maximum, terms),
    "where": _where,
}
_COMPARISONS = {
    "Lt": _comparison(np.less),
    "LtE": _comparison(np.less_equal),
    "Gt": _comparison(np.greater),
    "GtE": _comparison(np.greater_equal),
    "Eq": _comparison(np.equal),
    "NotEq": _comparison(np.not_equal),
    "Chain": lambda *tests: reduce(np.multiply, tests),
}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "Add": np.add,
    "Sub": np.subtract,
    "Mult": np.multiply,
    "Div": np.divide,
    "Pow": np.power,
    "USub": np.negative,
    "UAdd": np.positive,
    **_COMPARISONS,
    **FUNCTIONS,
}


@dataclass(frozen=True, repr=False)
class Expression:
    """A parsed formula. Call it with a mapping of numbers or arrays."""

    text: str
    program: tuple[Step, ...]

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(step for step in self.program if isinstance(step, str))

    @property
    def is_comparison(self) -> bool:
        last = self.program[-1]
        return isinstance(last, tuple) and last[0] in _COMPARISONS

    def __call__(self, values: Mapping[str, Any]) -> Any:
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.program:
                if isinstance(step, tuple):
                    operation, count = step
                    stack[-count:] = [_OPERATIONS[operation](*stack[-count:])]
                else:
                    stack.append(values[step] if isinstance(step, str) else step)
        return stack[0]

    def renamed(self, names: Mapping[str, str]) -> Self:
        """The same formula, reading some of its values under other names."""
        steps = (names.get(step, step) if isinstance(step, str) else step for step in self.program)
        return replace(self, program=tuple(steps))

    def __repr__(self) -> str:
        return repr(self.text)

    # Builders add up spans and share out masses before the variables have values.
    def __add__(self, other: Expression | float) -> Expression:
        return _combine(self, "Add", "+", other)

    def __mul__(self, other: Expression | float) -> Expression:
        return _combine(self, "Mult", "*", other)

    def __truediv__(self, other: Expression | float) -> Expression:
        return _combine(self, "Div", "/", other)

    def __rtruediv__(self, other: float) -> Expression:
        return _combine(other, "Div", "/", self)

    __radd__ = __add__
    __rmul__ = __mul__


def _combine(left: Expression | float, operation: str, symbol: str, right: Expression | float) -> Expression:
    first, second = (
        term if isinstance(term, Expression) else Expression(str(term), (float(term),))
        for term in (left, right)
    )
    return Expression(
        f"({first.text}) {symbol} ({second.text})", (*first.program, *second.program, (operation, 2))
    )


def parse(text: str) -> Expression:
    """Parse a formula, or raise an `InputError` that says what to write instead."""
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"an expression may have at most {MAX_CHARACTERS:,} characters. Use a Python model.")
    source = " ".join(text.replace("−", "-").replace("×", "*").split())
    shown = source if len(source) <= 80 else f"{source[:77]}..."
    try:
        if "#" in source:
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            tree = syntax_tree(source, mode="eval").body
        return Expression(source, _compile(tree, source.encode()))
    except InputError as error:
        raise InputError(f'in "{shown}", {error.message}') from None
    except (RecursionError, MemoryError):
        raise InputError(f'"{shown}" is nested too deeply. Simplify it, or use a Python model.') from None
    except (SyntaxError, ValueError, OverflowError):
        mend = (
            "Write decimals with a point, and leave out thousands separators."
            if re.match(r"[-+]?\d+,\d", source)
            else 'Check its brackets, write products as "1.6 * W", and give an expression no unit.'
        )
        raise InputError(f'"{shown}" is not a number or an expression. {mend}') from None


def _compile(tree: ast.expr, source: bytes) -> tuple[Step, ...]:
    """Walk the tree without recursion, since a long sum is as deep as it has terms."""
    program: list[Step] = []
    pending: list[ast.expr | tuple[str, int]] = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, tuple):
            _append_operation(program, *node)
        elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
            program.append(_finite(node.value))
        elif isinstance(node, ast.Name):
            # The parser normalises Unicode names (µ to μ), so read the name as it was typed.
            name = source[node.col_offset : node.end_col_offset].decode()
            program.append(math.pi if name == "pi" else name)
        else:
            operation, operands = _operation(node)
            pending += [(operation, len(operands)), *reversed(operands)]
        if len(program) > MAX_CHARACTERS:
            raise RecursionError
    return tuple(program)


def _append_operation(program: list[Step], operation: str, count: int) -> None:
    operands = program[-count:]
    if all(isinstance(operand, float) for operand in operands):
        with np.errstate(all="ignore"):
            program[-count:] = [_finite(_OPERATIONS[operation](*operands))]
    else:
        program.append((operation, count))


def _finite(value: Any) -> float:
    if not math.isfinite(value):
        raise InputError("a constant part is too large or undefined. Check its powers and divisions.")
    return float(value)


def _operation(node: ast.expr) -> tuple[str, list[ast.expr]]:
    match node:
        case ast.BinOp(op=ast.BitXor()):
            raise InputError("^ is not a power. Write ** instead.")
        case ast.BinOp(left, operator, right) if type(operator).__name__ in _OPERATIONS:
            return type(operator).__name__, [left, right]
        case ast.UnaryOp(operator, operand) if type(operator).__name__ in _OPERATIONS:
            return type(operator).__name__, [operand]
        case ast.Compare(left, [operator], [right]) if type(operator).__name__ in _OPERATIONS:
            return type(operator).__name__, [left, right]
        case ast.Compare(left, operators, others) if len(operators) > 1:
            links = zip([left, *others], operators, others, strict=False)
            return "Chain", [ast.Compare(first, [test], [second]) for first, test, second in links]
        case ast.Call(ast.Name(name), arguments, []):
            _check_call(name, len(arguments))
            return name, arguments
        case ast.Tuple():
            raise InputError("a comma stands outside a function. Write decimals with a point, as in 1.5.")
    raise InputError(f"only numbers, names, + - * / **, comparisons and {', '.join(FUNCTIONS)} are allowed.")


def _check_call(name: str, count: int) -> None:
    if name not in FUNCTIONS:
        raise InputError(f'"{name}" is not a function. {suggest(name, FUNCTIONS)}')
    if name in ("min", "max"):
        if count == 0:
            raise InputError(f"{name} needs at least one argument.")
    elif count != (expected := 3 if name == "where" else 1):
        raise InputError(f"{name} takes {expected} argument{'s' * (expected > 1)}, not {count}.")
