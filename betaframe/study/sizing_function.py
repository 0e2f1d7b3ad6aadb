"""`betaframe.size`: a sizing from Python, of a study or of any model."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from typing import Any

from betaframe.core.errors import InputError, suggest
from betaframe.core.model import Model
from betaframe.core.spec import show_options
from betaframe.results.kinds.sizing import SizingResult
from betaframe.sampling.execution import open_execution
from betaframe.sampling.models.function_model import FunctionModel, as_model
from betaframe.sampling.problem import Problem
from betaframe.sampling.variables.variable import Variable
from betaframe.study.case import Case, read_method
from betaframe.study.sizing.options import Sizing
from betaframe.study.sizing.sizer import Sizer
from betaframe.study.study import Study
from betaframe.study.study_file import with_values
from betaframe.study.sweep import Parameters


def size(
    model: Study | Model | Callable[..., Any] | None = None,
    *,
    build: Callable[..., Model] | None = None,
    variables: Mapping[str, Any] | None = None,
    limit_states: Mapping[str, str] | None = None,
    correlations: Iterable[Any] = (),
    method: str | None = None,
    title: str = "",
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    cluster: Any = None,
    retry: bool = False,
    progress: bool | None = None,
    **options: Any,
) -> SizingResult:
    """The value of `key`, `between` two numbers or among `choices`, at which every β reaches `target_beta`.

    For a study, `key` is any dotted path. For any other `model`, with its `variables` and `limit_states`, it
    is an argument of the function, or a variable's key such as "variables.W.mean". In place of the model,
    `build` may make one from the key's value. `method` is "auto" by default; the other keywords are its own.
    """
    table = {key: options.pop(key) for key in Sizing.model_fields if key in options}
    options |= {"type": method} if method else {}
    if isinstance(model, Study):
        if build or variables or limit_states or correlations:
            raise InputError("a study has its own model, variables and limit states. Use study.changed.")
        changes = {f"method.{key}": value for key, value in options.items()} | (
            {"title": title} if title else {}
        )
        if table:
            changes["sizing"] = _kept(model._tables.get("sizing", {}), table) | _plain(table)
        study = model.changed(changes)
        if study._sizer is None:
            raise InputError("is required, as the study has no [sizing] table.", key="key")
        result = study.run(out, jobs=jobs, cluster=cluster, retry=retry, progress=progress)
        assert isinstance(result, SizingResult)
        return result
    if build and model:
        raise InputError("takes the place of the model. Give one of them.", key="build")
    laws, links = dict(variables or {}), list(correlations)

    def read_case(parameters: Parameters) -> Case:
        dotted = {key: value for key, value in parameters.items() if key.startswith("variables.")}
        arguments = {key: value for key, value in parameters.items() if key not in dotted}
        for name in arguments.keys() & laws:
            raise InputError(
                f'"{name}" is random. Give one of its keys, as "variables.{name}.mean".', key="key"
            )
        built = build(**arguments) if build else _with_arguments(as_model(model), arguments)
        problem, warnings = Problem(built, _changed(laws, dotted), limit_states, links), list[str]()
        return Case(problem, read_method(options, True, warnings), built, None, tuple(warnings))

    sizer = Sizer(Sizing(**_plain(table)), read_case, {})
    with open_execution(
        title=title, out=out, jobs=jobs, cluster=cluster, retry=retry, progress=progress
    ) as execution:
        return sizer.run(execution)


def _kept(written: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a study's own table that the given ones do not take the place of."""
    groups = ({"between", "choices"}, {"target_beta", "target_class"})
    replaced = {key for group in groups if group & given.keys() for key in group}
    return {key: value for key, value in written.items() if key not in replaced}


def _plain(table: Mapping[str, Any]) -> dict[str, Any]:
    """With lists in place of tuples, ranges and arrays, as a study file would have them."""

    def plain(value: Any) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        return list(map(plain, value)) if isinstance(value, list | tuple | range) else value

    return {key: plain(value) for key, value in table.items() if value is not None}


def _with_arguments(model: Model, arguments: Parameters) -> Model:
    if not arguments:
        return model
    if not (isinstance(model, FunctionModel) and model.parameters):
        raise InputError('this model has no arguments. Give "variables.NAME.KEY", or "build".', key="key")
    required, accepted = model.parameters[:2]
    for name in arguments:
        if accepted is not None and name not in accepted:
            raise InputError(f'the function has no argument "{name}". {suggest(name, accepted)}', key="key")
    parameters = model.parameters._replace(required=tuple(name for name in required if name not in arguments))
    return dataclasses.replace(model, function=partial(model.function, **arguments), parameters=parameters)


def _changed(variables: Mapping[str, Any], values: Parameters) -> dict[str, Any]:
    tables = dict(variables)
    for name in {key.split(".")[1] for key in values} & tables.keys():
        if isinstance(law := tables[name], Variable):
            tables[name] = {key: getattr(law, key) for key in {"distribution", *law.model_fields_set}}
    changed: dict[str, Any] = with_values({"variables": tables}, values)["variables"]
    return changed


show_options(size, Sizing)
