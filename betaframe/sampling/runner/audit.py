"""Repeats some of a run's analyses with the model's reference, and keeps them apart from the run's own."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from betaframe.core.arrays import Columns, Floats, Integers
from betaframe.core.reference import Reference
from betaframe.core.response import COLLAPSED
from betaframe.results.audit import Audit, AuditedAnalysis
from betaframe.results.storage.batch import Batch
from betaframe.results.storage.chunks import Chunks, ChunkWriter
from betaframe.results.stored import defined
from betaframe.sampling.runner.evaluator import Evaluator
from betaframe.sampling.runner.point_store import PointStore, point_keys
from betaframe.sampling.runner.run_record import RunRecord
from betaframe.sampling.variables.designs import generator

_FEWEST, _MOST = 4, 50
_ONE_IN = 200
"""At 60 times the cost of the run's own analyses, this many are under a quarter of the whole."""
_SEVERE_SHARE = 0.1


def audit(
    batches: Sequence[Batch], reference: Reference, evaluator: Evaluator, record: RunRecord, retry: bool
) -> Audit:
    """`batches` hold the run's analyses, and `evaluator` is that of the reference."""
    from pyarrow.compute import match_substring

    batch = Batch.join(batches)
    handed_over = np.array(match_substring(batch.table["reason"], reference.hand_over).to_pylist(), bool)
    values, collapsed = _compared(batch, reference)
    own = np.flatnonzero(np.isfinite(batch.responses.get(reference.own_response, np.nan)) & ~handed_over)
    usual = min(max(len(own) // _ONE_IN, _FEWEST), _MOST, math.ceil(len(own) / 10))
    size = usual if reference.size is None else reference.size
    standing = own[collapsed[own] == 0]
    worst = standing[np.argsort(-values[standing], kind="stable")[: math.ceil(_SEVERE_SHARE * len(standing))]]
    # A larger audit begins with the same analyses, so it adds to a smaller one.
    random = generator(record.manifest.method["seed"], "audit")
    severe = random.permutation(worst)[: math.ceil(size / 2)].tolist()
    rows = np.array(list(dict.fromkeys([*severe, *random.permutation(own).tolist()]))[:size], dtype=np.int64)
    analyses = []
    if len(rows):
        repeated = _repeated(batch.take(rows).inputs, len(rows), evaluator, record, retry)
        analyses = [
            AuditedAnalysis(
                sample=batch.sample[row],
                severe=row in severe,
                value=values[row],
                collapsed=collapsed[row] > 0,
                opensees_value=defined(value),
                opensees_collapsed=fell > 0 if ok else None,
            )
            for row, ok, value, fell in zip(rows, repeated.ok, *_compared(repeated, reference), strict=True)
        ]
    return Audit(response=reference.response, analyses=tuple(analyses), handed_over=handed_over.sum())


def _compared(batch: Batch, reference: Reference) -> list[Floats]:
    return [
        batch.responses.get(name, np.full(len(batch), np.nan)) for name in (reference.response, COLLAPSED)
    ]


def _repeated(inputs: Columns, count: int, evaluator: Evaluator, record: RunRecord, retry: bool) -> Batch:
    def at(rows: Integers) -> partial[Columns]:
        return partial(dict, {name: column[rows] for name, column in inputs.items()})

    chunks = Chunks(record.folder.path / "audit", record.points.study)
    stored, keys = PointStore(record.scan(chunks), retry=retry), point_keys(inputs, count)
    with ChunkWriter(chunks) as writer:
        for batch in evaluator.batches(np.array([key not in stored for key in keys]), at):
            writer.add(batch)
            stored.add(batch)
    record.note_solver(evaluator.solver_versions)
    return stored.get(keys)
