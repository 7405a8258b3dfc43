"""Parquet files and folders as one table, read a batch at a time in the needed columns."""
from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow
import pyarrow.parquet

from .._ragged import Text
from .arrow import ArrowTable, arrow_column, stated_systems
from .table import HEAD_ROWS, Chunk, Column

BUFFER_BYTES = 1 << 20  # without a buffer, pyarrow reads a column of a row group whole
BATCH_BYTES = 4 << 20
NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


class ParquetChunk(Chunk):
    def __init__(self, names: list[str], batch: Any, partition: dict[str, str]) -> None:
        self.names, self.batch, self.partition, self.rows = names, batch, partition, batch.num_rows

    def column(self, index: int) -> Column:
        name = self.names[index]
        if name in self.batch.schema.names:
            return arrow_column(self.batch.column(name))
        if name not in self.partition:
            return None
        return Text.of_objects([self.partition[name]]).take(np.zeros(self.rows, np.int64))


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    try:
        with pyarrow.parquet.ParquetFile(path, buffer_size=BUFFER_BYTES, pre_buffer=False) as file:
            yield file
    except (pyarrow.ArrowException, OSError) as error:
        if isinstance(error, MemoryError) or getattr(error, "errno", None):
            raise
        raise ValueError(f"{path}: damaged Parquet: {' '.join(str(error).split())}") from None


def schema_of(file: Any) -> Any:
    """With the CRS of Parquet's own geometry types, which pyarrow reads as plain bytes."""
    schema = file.schema_arrow
    native = {}
    for column in map(file.schema.column, range(len(file.schema))):
        kind = json.loads(column.logical_type.to_json())
        if kind["Type"] in ("Geometry", "Geography"):
            crs = kind.get("crs") or "OGC:CRS84"
            if str(crs).startswith("projjson:"):
                crs = file.metadata.metadata[crs.partition(":")[2].encode()].decode()
            elif str(crs).startswith("srid:"):
                crs = crs.partition(":")[2]
            native[column.name] = {"crs": crs}
    if not native or stated_systems(schema):
        return schema
    return schema.with_metadata(
        {"geo": json.dumps({"primary_column": next(iter(native)), "columns": native})})


class ParquetTable(ArrowTable):
    """Folders named key=value add a column, as in Hive."""

    is_file = True

    def __init__(self, root: Path, files: Sequence[Path]) -> None:
        self.root, self.rows = root, 0
        self.files: list[Path] = []
        for path in files:
            with opened(path) as file:
                if not self.files:
                    self.describe(schema_of(file))
                    self.names += [key for key in self.partition(path) if key not in self.names]
                elif stated_systems(schema_of(file)) != self.systems and file.metadata.num_rows:
                    raise ValueError(f"{path}: its geometry columns or their reference system "
                                     f"differ from those of {self.files[0]}")
                if file.metadata.num_rows:
                    self.files.append(path)
                    self.rows += file.metadata.num_rows

    def partition(self, path: Path) -> dict[str, str]:
        folders = os.path.dirname(os.path.relpath(path, self.root)).split(os.sep)
        pairs = (map(unquote, folder.split("=", 1)) for folder in folders if "=" in folder)
        return {key: "" if value == NULL_PARTITION else value for key, value in pairs}

    def read(self, path: Path, names: list[str], most_rows: int) -> Iterator[Chunk]:
        partition = self.partition(path)
        with opened(path) as file:
            stored = [name for name in names if name in file.schema_arrow.names]
            for name in set(names) - set(stored) - set(partition):
                raise ValueError(f"{path} has no column {name!r}, as {self.files[0]} has")
            # One reader for a whole file holds on to memory for each row group that it has read.
            for group in range(file.num_row_groups):
                rows = min(most_rows, rows_in_batch(file.metadata.row_group(group), stored))
                for batch in file.iter_batches(rows, [group], stored, use_threads=False):
                    yield ParquetChunk(self.names, batch, partition)

    def head(self) -> Chunk:
        if not self.files:
            return ParquetChunk(self.names, pyarrow.table({}), {})
        return next(self.read(self.files[0], self.names, HEAD_ROWS))

    def chunks(self, needed: Sequence[int], rows: int) -> Iterator[Chunk]:
        for path in self.files:
            yield from self.read(path, [self.names[index] for index in needed], rows)


def rows_in_batch(group: Any, names: list[str]) -> int:
    """Encodings can make a column far smaller than it is in memory, so values count too."""
    size = sum(max(column.total_uncompressed_size, 8 * column.num_values)
               for column in map(group.column, range(group.num_columns))
               if any(f"{column.path_in_schema}.".startswith(f"{name}.") for name in names))
    return max(int(BATCH_BYTES * group.num_rows / max(size, 1)), 1)
