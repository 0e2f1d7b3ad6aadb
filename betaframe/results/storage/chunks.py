"""Parquet chunks of samples. Any number of runs may add to one folder of them, without locks."""

from __future__ import annotations

import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from betaframe.core.errors import InputError
from betaframe.results.storage.batch import Batch
from betaframe.results.storage.files import draft_of

FLUSH_SECONDS = 2.0
_CHUNK_BYTES = 2_000_000
_CHUNK_SECONDS = 600.0
_WINDOW_VALUES = 2**21


class DamagedChunkError(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__("this chunk is damaged. Run the study again to recompute it.", file=path)


def window_rows(inputs: int) -> int:
    """How many samples to hold at once. It depends on the study alone, so sums never depend on the run."""
    return min(2**16, max(2**8, 1 << (_WINDOW_VALUES // max(inputs, 1)).bit_length() - 1))


def write_chunk(path: Path, batch: Batch, study: str) -> None:
    table = _declared(batch.table, lambda column: column.null_count > 0)
    with draft_of(path) as draft:
        # Not a Python file, which a writer that met a full disk would call again when it is collected.
        with pa.OSFile(bytes(draft), "wb") as file:
            pq.write_table(
                table.replace_schema_metadata({"study": study}),
                file,
                compression="none",  # Random numbers do not compress.
                use_dictionary=["status", "reason", "log"],
                column_encoding={"sample": "DELTA_BINARY_PACKED"},
                write_batch_size=2**16,
                write_statistics=False,
                write_page_checksum=True,
            )
        draft.replace(path)


def read_chunk(path: Path, study: str) -> Batch:
    """A chunk's rows, after checking its checksums and that it belongs to the study with this hash."""
    data = path.read_bytes()
    try:
        file = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True)
        table = file.read(use_threads=False)
        is_whole = {"sample", "status", "reason", "log"} <= set(table.column_names) and table.num_rows > 0
        if is_whole and table.schema.metadata[b"study"] == study.encode():
            return Batch(_declared(table, lambda column: True))
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        pass
    raise DamagedChunkError(path)


def _declared(table: Any, is_nullable: Callable[[Any], bool]) -> Any:
    """Parquet takes half as long to write a column that is declared to have no gaps."""
    fields = [
        field.with_nullable(is_nullable(column))
        for field, column in zip(table.schema, table.columns, strict=True)
    ]
    return pa.Table.from_arrays(table.columns, schema=pa.schema(fields, table.schema.metadata))


class Extent(NamedTuple):
    first: int
    last: int


class Chunks:
    """The chunks of one study in one folder."""

    def __init__(self, folder: Path, study: str) -> None:
        self.folder = folder
        self.study = study
        self._extents: dict[Path, Extent] = {}

    def scan(self, on_damage: Callable[[Path], None] | None = None) -> Iterator[Batch]:
        """Every chunk, oldest first. A damaged one raises an error unless `on_damage` takes it."""
        self._extents = {}
        for path in sorted(self.folder.glob("[!.]*.parquet")):
            try:
                batch = read_chunk(path, self.study)
            except FileNotFoundError:
                continue
            except DamagedChunkError:
                if on_damage is None:
                    raise
                on_damage(path)
            else:
                self._note(path, batch)
                yield batch

    def write(self, path: Path, batch: Batch) -> None:
        write_chunk(path, batch, self.study)
        self._note(path, batch)

    def windows(self, stop: int, rows: int, first: int = 0) -> Iterator[Batch]:
        """The stored samples below `stop`, in order and each once, from the chunks scanned or written."""
        loaded: dict[Path, Batch] = {}
        extents = sorted(self._extents.items())
        for start in range(first, stop, rows):
            end = min(start + rows, stop)
            loaded = {
                path: loaded.get(path) or read_chunk(path, self.study)
                for path, extent in extents
                if extent.first < end and extent.last >= start
            }
            if parts := [part for batch in loaded.values() if (part := _between(batch, start, end))]:
                yield _each_once(Batch.join(parts))

    def _note(self, path: Path, batch: Batch) -> None:
        self._extents[path] = Extent(int(batch.sample.min()), int(batch.sample.max()))


def _between(batch: Batch, start: int, end: int) -> Batch:
    rows = np.flatnonzero((batch.sample >= start) & (batch.sample < end))
    return batch if len(rows) == len(batch) else batch.take(rows)


def _each_once(batch: Batch) -> Batch:
    """Sort by sample. Of a sample stored twice, keep the resolved row, or else the newer."""
    if np.all(np.diff(batch.sample) > 0):
        return batch
    order = np.lexsort((batch.ok, batch.sample))
    return batch.take(order[np.append(np.diff(batch.sample[order]) > 0, True)])


class ChunkWriter:
    """Stores finished samples within `FLUSH_SECONDS`.

    The open chunk is written again as it grows, so frequent saving does not make many files.
    """

    def __init__(self, chunks: Chunks) -> None:
        self._chunks = chunks
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._clock = threading.Thread(target=self._flush_regularly, daemon=True)
        self._failure: Exception | None = None
        self._begin_chunk()

    def __enter__(self) -> Self:
        self._clock.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        with self._lock:
            self._flush()

    def add(self, batch: Batch) -> None:
        with self._lock:
            self._batches.append(batch)
            self._bytes += batch.table.get_total_buffer_size()
            self._saved = False
            if self._bytes >= _CHUNK_BYTES or self._failure:
                self._flush()

    def _begin_chunk(self) -> None:
        self._path = self._chunks.folder / f"{time.time_ns() // 1000}-{secrets.token_hex(4)}.parquet"
        self._batches: list[Batch] = []
        self._bytes = 0
        self._saved = True
        self._begun = time.monotonic()

    def _flush(self) -> None:
        if self._saved:
            return
        self._batches = [Batch(Batch.join(self._batches).table.combine_chunks())]
        self._chunks.write(self._path, self._batches[0])
        self._saved, self._failure = True, None
        if self._bytes >= _CHUNK_BYTES or time.monotonic() - self._begun > _CHUNK_SECONDS:
            self._begin_chunk()

    def _flush_regularly(self) -> None:
        while not self._closing.wait(FLUSH_SECONDS):
            with self._lock:
                try:
                    self._flush()
                except Exception as error:  # The next `add` tries again, and raises in the run's own thread.
                    self._failure = error


def set_aside(path: Path) -> None:
    """Keep a damaged chunk under a name that is no longer read."""
    with suppress(FileNotFoundError):
        path.replace(path.with_suffix(".damaged"))
