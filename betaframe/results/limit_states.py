"""Limit states: named expressions of variables and responses, which fail at zero or below."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from betaframe.core.arrays import Columns, Floats
from betaframe.core.errors import InputError, located, suggest
from betaframe.core.expressions import Expression, parse
from betaframe.core.response import COLLAPSED, SCENARIO_MARK
from betaframe.results.storage.batch import Batch

NOMINAL = "nominal_"


@dataclass(frozen=True)
class LimitStates:
    expressions: dict[str, Expression]
    nominal: Mapping[str, float] = field(default_factory=dict)
    """The values of the `nominal_X` names that the expressions use."""

    @classmethod
    def read(cls, texts: Mapping[str, str], nominal: Mapping[str, float] | None = None) -> LimitStates:
        expressions = {}
        for name, text in texts.items():
            with located(f"limit_states.{name}"):
                expressions[name] = _read_one(name, text)
        return cls(expressions, nominal or {})

    @property
    def texts(self) -> dict[str, str]:
        return {name: expression.text for name, expression in self.expressions.items()}

    @property
    def names_used(self) -> set[str]:
        return {name for expression in self.expressions.values() for name in expression.names}

    def rests_on(self, name: str, responses: Collection[str], variables: Collection[str]) -> bool:
        """Whether a limit state uses some of these responses, and no other."""
        used = {
            word for word in self.expressions[name].names - set(variables) if not word.startswith(NOMINAL)
        }
        return bool(used) and used <= set(responses)

    def check_against(self, variables: Collection[str], responses: Mapping[str, Any]) -> bool:
        """Check the names if these responses can tell, which those of collapses alone cannot."""
        if can_tell := bool(np.any(np.equal(responses.get(COLLAPSED, 0), 0))):
            self.check_names(variables, responses)
        return can_tell

    def check_names(self, variables: Collection[str], responses: Collection[str]) -> None:
        known = [*variables, *(name for name in responses if SCENARIO_MARK not in name)]
        for state, expression in self.expressions.items():
            for name in sorted(expression.names):
                if name in known or name.removeprefix(NOMINAL) in known:
                    continue
                if any(column.startswith(f"{name}[") for column in variables):
                    message = f'"{name}" varies across the frame, so it has no one value. Use a response.'
                else:
                    offered = [NOMINAL + word for word in known] if name.startswith(NOMINAL) else known
                    message = f'"{name}" is neither a variable nor a response. {suggest(name, offered)}'
                raise InputError(message, key=f"limit_states.{state}")

    def margins(self, batch: Batch) -> Columns:
        """Each limit state's value: NaN where a sample is unresolved, and −∞ where it collapsed.

        Where the model has scenarios, `name@scenario` is the value in each, and `name` the least of those.
        """
        scenarios = dict.fromkeys(
            SCENARIO_MARK + key.partition(SCENARIO_MARK)[2] for key in batch.responses if SCENARIO_MARK in key
        )
        margins = {}
        for name, expression in self.expressions.items():
            each = {name + suffix: self._margin(expression, batch, suffix) for suffix in scenarios}
            margins[name] = series(list(each.values())) if each else self._margin(expression, batch, "")
            margins |= each
        return margins

    def _margin(self, expression: Expression, batch: Batch, suffix: str) -> Floats:
        def response(name: str) -> Floats | float:
            if name.startswith(NOMINAL) and name not in batch.responses:
                return self.nominal.get(name + suffix, self.nominal.get(name, np.nan))
            return batch.responses.get(name + suffix, batch.responses.get(name, np.nan))

        values = {
            name: batch.inputs[name] if name in batch.inputs else response(name) for name in expression.names
        }
        margin = expression(values)
        uses_response = any(name not in batch.inputs and not name.startswith(NOMINAL) for name in values)
        if uses_response and COLLAPSED in batch.responses:
            margin = np.where(response(COLLAPSED) > 0, -np.inf, margin)
        return np.where(batch.ok, margin, np.nan)


def margin_name(limit_state: str) -> str:
    """What a limit state's margin is called among the responses."""
    return f"g[{limit_state}]"


def limit_state_of(column: str) -> str | None:
    """The limit state whose margin has this name, or None for any other column."""
    return column[2:-1] if column == margin_name(column[2:-1]) else None


def series(margins: list[Floats]) -> Floats:
    """The margin of a system that fails when any part does. One failed part settles an unresolved other."""
    if len(margins) == 1:
        return margins[0]
    least: Floats = np.fmin.reduce(margins)
    return np.where(least <= 0, least, np.minimum.reduce(margins))


def _read_one(name: str, text: str) -> Expression:
    if SCENARIO_MARK in name or not name.strip():
        raise InputError(f'a name cannot be empty or hold "{SCENARIO_MARK}". Rename the limit state.')
    if not isinstance(text, str):
        raise InputError('expected an expression in quotes, such as "load_factor - 1".')
    expression = parse(text)
    # True is 1, which is safe, so a test for failure would give 1 − Pf.
    if expression.is_comparison or expression.program == (COLLAPSED,):
        raise InputError(
            "a limit state is a margin that fails at zero or below, not a true-or-false test. "
            'Write "capacity - demand", or "0.5 - collapsed".'
        )
    return expression
