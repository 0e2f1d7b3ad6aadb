"""A user's Python function as a model."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Mapping
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

import numpy as np

from betaframe.core.errors import InputError, suggest
from betaframe.core.model import Model, Revision, column_name
from betaframe.core.response import Response
from betaframe.sampling.models.record_function import RecordInputs
from betaframe.sampling.models.unread_variables import is_read, overwriting_line, overwritten_warning
from betaframe.sampling.models.user_files import ModelFiles

MECHANICS_REVISION = 16
"""The latest in analyses/revisions.py. A function that builds or analyses a frame may meet any of them."""

_MECHANICS = ("frames", "analyses", "read_study", "example")
_SAME_DRAWS = (
    "The model holds a random generator, which starts afresh for every sample and so draws the same numbers "
    "for each. Make what it draws a variable."
)


class Parameters(NamedTuple):
    required: tuple[str, ...]
    accepted: frozenset[str] | None
    """None where the function takes any keyword."""
    unread: frozenset[str] = frozenset()
    warnings: Mapping[str, str] = {}
    """By name, why a variable of that name would have no effect."""


def unread_arguments(code: CodeType) -> tuple[frozenset[str], dict[str, str]]:
    """The last two fields of a function's `Parameters`."""
    names, file = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount], Path(code.co_filename).name
    lines = {name: overwriting_line(code, name, is_argument=True) for name in names}
    unread = frozenset(name for name in names if not is_read(code, name))
    return unread, {name: overwritten_warning(name, line, file) for name, line in lines.items() if line}


def _parameters(function: Callable[..., Any]) -> Parameters | None:
    try:
        given = inspect.signature(function, follow_wrapped=False).parameters.values()
    except ValueError:
        return None
    named = [each for each in given if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    takes_any = any(each.kind == each.VAR_KEYWORD for each in given)
    return Parameters(
        tuple(each.name for each in named if each.default is each.empty),
        None if takes_any else frozenset(each.name for each in named),
        *(unread_arguments(function.__code__) if inspect.isfunction(function) else ()),
    )


@dataclasses.dataclass(frozen=True)
class FunctionModel(Model):
    """Calls a function with the variables as keywords. A variable with `per = n` arrives as an array of n."""

    function: Callable[..., Mapping[str, Any]]
    takes_arrays: bool = False
    counts: Mapping[str, int] = dataclasses.field(default_factory=dict)
    parameters: Parameters | None = None
    records: RecordInputs | None = None
    """For the model of an IDA or of stripes."""

    def __call__(self, /, **values: Any) -> Mapping[str, Any]:
        for name, count in self.counts.items():
            values[name] = np.array(
                [values.pop(column_name(name, location)) for location in _locations(count)]
            )
        if self.records:
            values = self.records.handed(values)
        if self.parameters and (accepted := self.parameters.accepted) is not None:
            values = {name: value for name, value in values.items() if name in accepted}
        response = self.function(**values)
        if self.records and self.records.period and isinstance(response, Mapping):
            whole = response if isinstance(response, Response) else Response(numbers=dict(response))
            return dataclasses.replace(whole, numbers={"period": self.records.period} | whole.numbers)
        return response

    def variables_used(self) -> frozenset[str] | None:
        if self.parameters is None or self.parameters.accepted is None:
            return None
        return self.parameters.accepted - self.parameters.unread | self.parameters.warnings.keys()

    def warnings(self, means: Mapping[str, float]) -> list[str]:
        names = {*means, *(self.records.names if self.records else ())}
        found = self.parameters.warnings if self.parameters else {}
        repeats = not self.vectorized and self.holds_generator()
        return [warning for name, warning in found.items() if name in names] + [_SAME_DRAWS] * repeats

    def holds_generator(self) -> bool:
        """Whether a random generator is made before the function is called."""
        return "_generator" in self.words()

    def check(self, means: Mapping[str, float]) -> None:
        for name in self.parameters.required if self.parameters else ():
            if name not in means and not (self.records and name in self.records.names):
                message = f'the model takes "{name}", which is not a variable. {suggest(name, means)}'
                raise InputError(message, key="variables")

    @property
    def vectorized(self) -> bool:
        return self.takes_arrays

    def identity(self) -> Any:
        return self.code_identity() | (self.records.identity() if self.records else {})

    def code_identity(self) -> dict[str, Any]:
        from betaframe.sampling.models.code_identity import code_digest

        return {"function": code_digest(self.function)}

    def words(self) -> frozenset[str]:
        """The names that the model's code uses."""
        from betaframe.sampling.models.code_identity import reach

        return reach(self.function).words

    def helpers(self) -> list[Path]:
        """The user's own modules that the model's code imports."""
        from betaframe.sampling.models.code_identity import reach

        return reach(self.function).helpers

    def files(self, folder: Path) -> ModelFiles:
        return ModelFiles(folder, folder)

    def revisions(self, means: Mapping[str, float]) -> list[Revision]:
        change = "the model calls betaframe's own frames or analyses, whose mechanics were corrected"
        words = self.words()
        return (
            [Revision(MECHANICS_REVISION, change)] if "betaframe" in words and words & {*_MECHANICS} else []
        )

    def separate(
        self, per: Mapping[str, Any], means: Mapping[str, float]
    ) -> tuple[Model, dict[str, list[str]]]:
        if by_location := {name: kind for name, kind in per.items() if not isinstance(kind, int)}:
            return super().separate(by_location, means)
        return dataclasses.replace(self, counts=per), {name: _locations(count) for name, count in per.items()}


def _locations(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


class NoModel(Model):
    """The model of a study whose limit states are formulas of the variables."""

    def __call__(self, /, **values: Any) -> Mapping[str, Any]:
        return {}

    @property
    def vectorized(self) -> bool:
        return True

    def identity(self) -> Any:
        return "formula"

    def variables_used(self) -> frozenset[str]:
        return frozenset()

    def response_units(self, means: Mapping[str, float]) -> dict[str, str]:
        return {}


def vectorized(function: Callable[..., Mapping[str, Any]]) -> Model:
    """Mark a function as one that takes and returns whole arrays of samples.

    It runs without a solver process, so it has no deadline and must not call OpenSees.
    """
    return FunctionModel(function, takes_arrays=True, parameters=_parameters(function))


def files_of(model: Model, folder: Path | None = None) -> ModelFiles | None:
    """None for a built-in analysis. `folder` is where the run was started, by default the present one."""
    if isinstance(model, FunctionModel):
        return model.files(folder or Path.cwd())
    is_built_in = type(model).__module__.startswith("betaframe.")
    return None if is_built_in else ModelFiles(folder or Path.cwd(), folder or Path.cwd())


def as_model(model: Model | Callable[..., Any] | None) -> Model:
    if model is None:
        return NoModel()
    if isinstance(model, Model):
        return model
    if not callable(model):
        raise InputError(f"a model is a function of the variables, or None for formulas, not {model!r:.60}.")
    return FunctionModel(model, parameters=_parameters(model))
