"""Rows of a sample table: the inputs, responses and status of some samples. A chunk holds one as it is."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, get_args

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from betaframe.core.arrays import Columns, Flags, Floats, Integers
from betaframe.core.response import COLLAPSED, Curve, Status

STATUSES: tuple[Status, ...] = get_args(Status)

Scalar = TypeVar("Scalar", bound=np.generic)

_INPUT = {b"role": b"input"}


@dataclass(frozen=True)
class Batch:
    """Columns `sample`, the inputs, the responses, `status`, `reason`, `log`, and two for each curve."""

    table: Any

    @classmethod
    def of(
        cls,
        sample: Integers,
        inputs: Columns,
        responses: Columns,
        outcomes: Sequence[tuple[Status, str | None, str | None]] = (("ok", None, None),),
        outcome_of: Integers | None = None,
        curves: Mapping[str, Sequence[Curve | None]] | None = None,
    ) -> Batch:
        """`outcome_of` gives each row's position among the (status, reason, log) `outcomes`."""
        columns = [(pa.field("sample", pa.int64()), _numeric(sample, np.int64))]
        for role, values in ((_INPUT, inputs), (None, responses)):
            columns += [
                (pa.field(name, pa.float64(), metadata=role), _numeric(values[name])) for name in values
            ]
        positions = _numeric(np.zeros(len(sample)) if outcome_of is None else outcome_of, np.int64)
        for name, texts in zip(("status", "reason", "log"), zip(*outcomes, strict=True), strict=True):
            distinct = _texts(texts)
            column = distinct.take(positions) if len(texts) > 1 else pa.repeat(distinct[0], len(sample))
            columns.append((pa.field(name, pa.string()), column))
        for name, rows in (curves or {}).items():
            columns += _curve_columns(name, rows)
        fields, arrays = zip(*columns, strict=True)
        return cls(pa.Table.from_arrays(arrays, schema=pa.schema(fields)))

    @classmethod
    def join(cls, batches: Iterable[Batch]) -> Batch:
        """The rows of all, in order. A response that some of them lack is NaN there."""
        return cls(pa.concat_tables([batch.table for batch in batches], promote_options="default"))

    def __len__(self) -> int:
        return int(self.table.num_rows)

    def take(self, rows: Integers) -> Batch:
        if np.array_equal(rows, np.arange(len(self))):  # Spares a copy.
            return self
        return Batch(self.table.take(_numeric(rows, np.int64)))

    def renumbered(self, sample: Integers) -> Batch:
        return Batch(self.table.set_column(0, "sample", _numeric(sample, np.int64)))

    @cached_property
    def sample(self) -> Integers:
        return _values(self.table["sample"], np.int64)

    @cached_property
    def inputs(self) -> Columns:
        return self._floats(inputs=True)

    @cached_property
    def responses(self) -> Columns:
        """NaN where a sample is unresolved, and possibly where it collapsed."""
        responses = self._floats(inputs=False)
        if COLLAPSED in responses:  # A model may mention it only where it is true.
            responses[COLLAPSED] = np.where(self.ok, np.nan_to_num(responses[COLLAPSED]), np.nan)
        return responses

    @cached_property
    def ok(self) -> Flags:
        if self.table["reason"].null_count == len(self):  # Every fault has a reason.
            return np.ones(len(self), dtype=bool)
        coded = self.table["status"].combine_chunks().dictionary_encode()
        is_ok = np.array([status == "ok" for status in coded.dictionary.to_pylist()], dtype=bool)
        return is_ok[_values(coded.indices, np.int32)]

    @property
    def curve_names(self) -> list[str]:
        return [field.name[:-2] for field in self.table.schema if pa.types.is_list(field.type)][::2]

    def curves(self, name: str) -> list[Curve | None]:
        """One curve of each sample."""
        labels = json.loads(self.table.schema.field(f"{name}.y").metadata[b"labels"])
        pairs = zip(self.table[f"{name}.x"].to_pylist(), self.table[f"{name}.y"].to_pylist(), strict=True)
        return [None if x is None else Curve(np.array(x), np.array(y), *labels) for x, y in pairs]

    def remarks(self) -> list[dict[str, Any]]:
        """Each distinct status and reason, with its count, its first sample and that sample's log."""
        if self.table["reason"].null_count == len(self):
            return []
        rows = self.table.select(["sample", "status", "reason", "log"])
        rows = rows.filter(rows["reason"].is_valid()).combine_chunks()
        found: dict[tuple[str, str], dict[str, Any]] = {}
        for row in rows.to_pylist():
            found.setdefault((row["status"], row["reason"]), {**row, "count": 0})["count"] += 1
        return list(found.values())

    def _floats(self, *, inputs: bool) -> Columns:
        return {
            field.name: _values(self.table[field.name], np.float64)
            for field in self.table.schema
            if field.type == pa.float64() and (field.metadata == _INPUT) == inputs
        }


# PyArrow's own conversions import pandas, which would double the time of a short run. These use its buffers.


def _numeric(values: Any, kind: Any = np.float64) -> Any:
    data = np.ascontiguousarray(values, dtype=kind)
    return pa.Array.from_buffers(pa.from_numpy_dtype(kind), len(data), [None, pa.py_buffer(data)])


def _texts(texts: Sequence[str | None]) -> Any:
    encoded = [(text or "").encode(errors="replace") for text in texts]
    ends = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    valid = np.packbits([text is not None for text in texts], bitorder="little")
    buffers = [pa.py_buffer(part) for part in (valid, ends, b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def _values(column: Any, kind: type[Scalar]) -> NDArray[Scalar]:
    if column.null_count:
        return np.asarray(column.to_numpy())
    array = column
    if isinstance(column, pa.ChunkedArray):  # Combining copies even a single chunk.
        array = column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    return np.frombuffer(array.buffers()[1] or b"", kind)[array.offset : array.offset + len(array)]


def _curve_columns(name: str, rows: Sequence[Curve | None]) -> list[tuple[Any, Any]]:
    first = next(curve for curve in rows if curve is not None)
    kind, labels = pa.list_(pa.float64()), {"labels": json.dumps([first.x_label, first.y_label])}
    axes: dict[str, list[Floats | None]] = {
        axis: [curve and np.asarray(getattr(curve, axis), dtype=float) for curve in rows] for axis in "xy"
    }
    return [(pa.field(f"{name}.{axis}", kind, metadata=labels), pa.array(axes[axis], kind)) for axis in axes]
