"""Analyses at points that a method chose, found again by their inputs so that the method can resume."""

from collections.abc import Iterable
from hashlib import blake2b

import numpy as np

from betaframe.core.arrays import Columns
from betaframe.results.storage.batch import Batch

_MOST_PIECES = 64


def point_keys(inputs: Columns, count: int) -> list[bytes]:
    """A digest of each row, which is short however many variables there are."""
    rows = np.column_stack([np.zeros(count), *(inputs[name] for name in sorted(inputs))]) + 0.0  # −0.0 is 0.0
    return [blake2b(row.tobytes(), digest_size=16).digest() for row in rows]


class PointStore:
    def __init__(self, stored: Iterable[Batch], *, retry: bool) -> None:
        self._merged: list[Batch] = []
        self._recent: list[Batch] = []
        self._rows = 0
        self._positions: dict[bytes, int] = {}
        self._unresolved: set[bytes] = set()
        for batch in stored:
            self.add(batch)
        for key in self._unresolved if retry else ():
            del self._positions[key]

    def __contains__(self, key: bytes) -> bool:
        return key in self._positions

    def add(self, batch: Batch) -> None:
        for row, (key, ok) in enumerate(zip(point_keys(batch.inputs, len(batch)), batch.ok, strict=True)):
            if key not in self._positions or key in self._unresolved:
                self._positions[key] = self._rows + row
                (self._unresolved.discard if ok else self._unresolved.add)(key)
        self._recent.append(batch)
        self._rows += len(batch)
        if len(self._recent) >= _MOST_PIECES:  # A small batch takes several times the memory of its numbers.
            self._merged.append(Batch(Batch.join(self._recent).table.combine_chunks()))
            self._recent = []

    def get(self, keys: Iterable[bytes]) -> Batch:
        rows = np.array([self._positions[key] for key in keys], dtype=np.int64)
        first = int(rows.min(initial=self._rows))  # Arrow copies all of a table that it takes rows from.
        return Batch(Batch.join([*self._merged, *self._recent]).table.slice(first)).take(rows - first)
