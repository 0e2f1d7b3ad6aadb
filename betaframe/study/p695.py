"""FEMA P695 in one study: joins an archetype's pushover and its IDA into a collapse margin ratio."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from statistics import NormalDist
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator

from betaframe.analyses.p695 import PUSHOVER, PUSHOVER_UNITS, Archetype
from betaframe.core.errors import InputError, located, suggest
from betaframe.core.model import Model
from betaframe.core.quantities import Quantity
from betaframe.core.spec import Spec, show_options
from betaframe.frames.frame import Frame
from betaframe.motions.record_sources import to_record_set
from betaframe.motions.records.normalising import recordings
from betaframe.motions.records.record_set import RecordSet, listing
from betaframe.results.seismic import p695 as standard
from betaframe.results.seismic.curves import traces
from betaframe.results.seismic.options import Level
from betaframe.results.seismic.result import SeismicResult
from betaframe.results.seismic.runs import Runs
from betaframe.results.storage.batch import Batch
from betaframe.results.stored import defined
from betaframe.sampling.execution import as_function
from betaframe.sampling.methods.ida import Hunt, Ida
from betaframe.sampling.problem import Problem
from betaframe.sampling.runner.run import Run

_FAR_FIELD_PAIRS = 22
_PERIODS = (0.25, 4.0)
_METHOD_KEYS = ("seed", "timeout")
_RUN_OPTIONS = ("title", "out", "jobs", "cluster", "retry", "progress")
_ANY_CASE = BeforeValidator(lambda value: value.capitalize() if isinstance(value, str) else value)


class Acceptance(Hunt):
    """What an archetype is held against. Changing it takes no new analysis."""

    design_category: Annotated[standard.Category, _ANY_CASE]
    """The seismic design category, which gives the maximum considered earthquake."""
    design_base_shear: Annotated[float, Quantity("kN", "positive", random=False)] | None = None
    """V of this one frame, for its overstrength."""
    design_rating: Annotated[standard.Rating, _ANY_CASE] = "B"
    """The quality of the design requirements: A is superior, B good, C fair and D poor."""
    test_rating: Annotated[standard.Rating, _ANY_CASE] = "B"
    """The quality of the test data."""
    model_rating: Annotated[standard.Rating, _ANY_CASE] = "B"
    """The quality of the model."""


class P695(Acceptance, Ida):
    """A pushover, then an IDA whose intensity is that of the whole set."""

    type: Literal["p695"] = "p695"  # type: ignore[assignment]
    records: Annotated[RecordSet, PlainValidator(to_record_set), Field(exclude=True)]
    period: float

    def check(self, problem: Problem) -> list[str]:
        if problem.variables or problem.limit_states.expressions:
            raise InputError(
                "FEMA P695 takes the median frame, and its own criteria. Remove this table.",
                key="variables" if problem.variables else "limit_states",
            )
        return [*super().check(problem), *self._outside_the_standard()]

    def _outside_the_standard(self) -> Iterator[str]:
        if not _PERIODS[0] <= self.period <= _PERIODS[1]:
            yield "FEMA P695 is for periods from {:g} to {:g} s.".format(*_PERIODS)
        sizes = np.bincount(first := recordings(self.records))[first]
        if len(sizes) != 2 * _FAR_FIELD_PAIRS or self.records.synthetic:
            yield (
                f"FEMA P695's verdict and its spectral shape factor are for its {_FAR_FIELD_PAIRS} far-field "
                f"pairs. With these {len(sizes)} records they are only a guide."
            )
        if alone := [
            one.name for one, size in zip(self.records, sizes, strict=True) if size == 1 and not one.synthetic
        ]:
            yield f"No second component was found for {listing(alone)}, so each is normalised by its own PGV."

    def run(self, run: Run) -> SeismicResult:
        pushover = run.evaluate({"record": np.array([PUSHOVER]), "intensity": np.zeros(1)})
        if not pushover.ok[0]:
            raise InputError(f"the pushover failed: {pushover.remarks()[0]['reason']}", key="analysis")
        runs, period = self._analyse(run, range(len(self.records)))
        fields = self._fields(run, runs, period)
        margin, warnings = self._margin(pushover, runs.after_retries("ida"))
        return run.result(
            SeismicResult, **fields | {"p695": margin, "warnings": [*warnings, *fields["warnings"]]}
        )

    def _margin(self, pushover: Batch, runs: Runs) -> tuple[standard.CollapseMargin, list[str]]:
        pushed = {name: float(pushover.responses[name][0]) for name in PUSHOVER_UNITS}
        ductility, ratings = (
            pushed["period_based_ductility"],
            (self.design_rating, self.test_rating, self.model_rating),
        )
        mce = standard.mce_intensity(self.design_category, self.period)
        ssf = standard.spectral_shape_factor(self.design_category, self.period, ductility)
        uncertainty = standard.total_uncertainty(ductility, *ratings)
        limit = standard.acceptable_ratio(uncertainty, 0.2)
        # With unresolved runs as collapses, and then as standing.
        ends = [
            np.array([(one.survived, one.collapse) for one in traces(runs.settled(collapse=collapse))]).T
            for collapse in (True, False)
        ]
        (median, (low, _)), (_, (_, high)) = (
            standard.counted_median(each[0], each[1], recordings(self.records)) for each in ends
        )
        acmr, low, high, most = (ssf * x / mce for x in (median, low, high, float(np.median(ends[1][1]))))
        is_open = bool(np.isinf(most) or not runs.resolved.all())
        curve = pushover.curves("base_shear")[0]
        assert curve is not None
        margin = standard.CollapseMargin(
            **pushed,
            design_category=self.design_category,
            period=self.period,
            design_base_shear=self.design_base_shear,
            overstrength=self.design_base_shear and pushed["peak_base_shear"] / self.design_base_shear,
            mce_intensity=mce,
            collapse_intensity=median,
            cmr=median / mce,
            ssf=ssf,
            acmr=acmr,
            acmr_interval=(low, defined(high)),
            ratings=ratings,
            total_uncertainty=uncertainty,
            acmr_20=limit,
            acmr_10=standard.acceptable_ratio(uncertainty, 0.1),
            collapse_probability=NormalDist().cdf(-np.log(acmr) / uncertainty),
            passes=None if is_open and acmr < limit <= most else acmr >= limit,
            verdict="met" if low >= limit else "not met" if high < limit else "undecided",
            roof_displacements=curve.x.tolist(),
            base_shears=curve.y.tolist(),
        )
        warnings = []
        if np.isinf(most):
            warnings.append("Half the records or more reached no collapse, so the ratios are lower bounds.")
        if not runs.resolved.all():
            warnings.append(
                "The ACMR counts every unresolved run as a collapse, and its interval holds both ways."
            )
        return margin, warnings


SCHEMAS: dict[str, list[type[Spec]]] = {"p695": [Archetype, Acceptance]}
"""The classes whose fields make up the `[analysis]` table."""


def read(analysis: Mapping[str, Any], method: Mapping[str, Any], frame: Frame) -> tuple[Model, P695]:
    """The model and the method that a study's `[analysis]` and `[method]` tables describe."""
    settings = {key: value for key, value in method.items() if (key, value) != ("type", "p695")}
    for key in sorted(settings.keys() - _METHOD_KEYS):
        message = f'"p695" is its own method, so this table takes only {" and ".join(_METHOD_KEYS)}.'
        raise InputError(f"{message} Remove the key.", key=f"method.{key}")
    with located("analysis"):
        model, options = _divide(frame, {key: analysis[key] for key in analysis if key != "type"})
        Acceptance(**{key: options[key] for key in options.keys() & Acceptance.model_fields})
    with located("method"):
        return model, P695(**options, **settings)


def _divide(frame: Frame, keys: Mapping[str, Any], *also: str) -> tuple[Model, dict[str, Any]]:
    known = [*Archetype.model_fields, *Acceptance.model_fields, *also]
    for key in sorted(keys.keys() - known):
        raise InputError(f"unknown key. {suggest(key, known)}", key=key)
    model = Archetype(**{key: keys[key] for key in keys if key in Archetype.model_fields}).model(frame)
    fixed = {"records": model.records, "period": model.analysis.period, "measure": "Sa"}
    others = {key: keys[key] for key in keys if key not in Archetype.model_fields}
    return model, others | fixed | {"levels": {"collapse": Level(limit="collapse")}}


def p695(frame: Frame, /, **options: Any) -> SeismicResult:
    """The collapse assessment of FEMA P695, from `records`, `period` and `design_category`.

    The options are the keys of a study's `[analysis]` table, with `timeout`, `title`, `out`, `jobs`,
    `cluster`, `retry` and `progress`. The assessment is the result's `p695`.
    """
    model, options = _divide(frame, options, *_METHOD_KEYS, *_RUN_OPTIONS)
    return as_function(P695)(model, variables={}, **options)


show_options(p695, *SCHEMAS["p695"])
