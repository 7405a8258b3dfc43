"""Arrow arrays and streams as tables, with geometries as WKB or GeoArrow."""
from __future__ import annotations

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pyarrow
from pyarrow import types

from .. import _ragged
from .._curves import Curves
from .._ragged import Array, Text
from .._system import System
from . import shapes
from .shapes import Shapes
from .table import HEAD_ROWS, Chunk, Column, Table


def is_list(kind: Any) -> bool:
    return bool(types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind))


def is_number(kind: Any) -> bool:
    return bool(types.is_floating(kind) or types.is_integer(kind))


def values_of(array: Any, dtype: Any) -> Array:
    """Without to_numpy, which imports pandas and so costs 50 MB."""
    if len(array) == 0:
        return np.zeros(0, dtype)
    return np.frombuffer(array.buffers()[1], dtype, array.offset + len(array))[array.offset:]


def nulls_of(array: Any) -> Array:
    if array.null_count == 0:
        return np.zeros(len(array), bool)
    bits = np.unpackbits(np.frombuffer(array.buffers()[0], np.uint8), bitorder="little")
    return bits[array.offset:array.offset + len(array)] == 0


def filled(array: Any, dtype: Any, missing: Any) -> Array:
    values = values_of(array, dtype)
    return np.where(nulls_of(array), missing, values) if array.null_count else values


def reals_of(array: Any) -> Array:
    return filled(array.cast(pyarrow.float64(), safe=False), np.float64, np.nan)


def text_of(array: Any) -> Text:
    """From strings or bytes."""
    array = array.cast(pyarrow.large_binary())
    if array.null_count == len(array):
        return Text.empty(len(array))
    _, offsets, data = array.buffers()
    starts = np.frombuffer(offsets, np.int64, array.offset + len(array) + 1)[array.offset:]
    text = Text(np.frombuffer(data or b"", np.uint8), starts).take(slice(None))
    if np.any(np.diff(starts)[nulls_of(array)]):  # Arrow lets a null keep its bytes
        return Text.join([text, Text.empty(1)]).take(
            np.where(nulls_of(array), -1, np.arange(len(array))))
    return text


def list_lengths(array: Any) -> Array:
    if types.is_fixed_size_list(array.type):
        return np.where(nulls_of(array), 0, array.type.list_size)
    return filled(array.value_lengths().cast(pyarrow.int64()), np.int64, 0)


def coordinates_of(array: Any) -> Array | None:
    """From a struct of x and y, or from lists of two to four numbers."""
    kind = array.type
    if types.is_struct(kind) and [field.name for field in kind][:2] == ["x", "y"]:
        return np.column_stack([reals_of(axis) for axis in array.flatten()[:2]])
    if not is_list(kind) or not is_number(kind.value_type):
        return None
    lengths = list_lengths(array)
    if np.any((lengths == 1) | (lengths > 4)):
        return None
    numbers = reals_of(array.flatten())
    if np.all(lengths == 2):
        return numbers.reshape(-1, 2)
    vertices = np.full((len(array), 2), np.nan)
    vertices[lengths > 0] = numbers[_ragged.offsets_of(lengths)[:-1][lengths > 0, None] + [0, 1]]
    return vertices


def nested_shapes(array: Any) -> Shapes | None:
    """GeoArrow's native layouts, and plain lists of pairs. The innermost lists are the curves."""
    count, rows = len(array), np.arange(len(array))
    counts: Array | None = None
    while is_list(array.type) and not is_number(array.type.value_type):
        rows = rows if counts is None else np.repeat(rows, counts)
        counts, array = list_lengths(array), array.flatten()
    vertices = coordinates_of(array)
    if vertices is None:
        return None
    if counts is not None:
        return shapes.of_parts(vertices, counts, rows, count)
    present = ~np.isnan(vertices).all(axis=1)
    return Shapes(Curves._of(vertices[present], _ragged.offsets_of(present)), are_points=True)


def arrow_column(array: Any) -> Column:
    if isinstance(array, pyarrow.ChunkedArray):
        array = array.combine_chunks()
    if isinstance(array, pyarrow.ExtensionArray):
        array = array.storage
    if types.is_dictionary(array.type):
        array = array.dictionary_decode()
    kind = array.type
    if types.is_floating(kind) or types.is_decimal(kind):
        return reals_of(array)
    if types.is_integer(kind) and array.null_count == 0:
        return values_of(array, str(kind))
    if types.is_timestamp(kind):
        return filled(array, f"datetime64[{kind.unit}]", np.datetime64("NaT", kind.unit))
    if types.is_duration(kind):
        spans = filled(array, f"timedelta64[{kind.unit}]", np.timedelta64("NaT", kind.unit))
        return spans / np.timedelta64(1, "s")
    if types.is_fixed_size_binary(kind):  # such as a UUID
        data = text_of(array)
        return Text(np.frombuffer(data.data.tobytes().hex().encode(), np.uint8), 2 * data.offsets)
    if "binary" in str(kind) and not types.is_nested(kind):
        return shapes.of_wkb(text_of(array))
    if types.is_nested(kind):
        return nested_shapes(array)
    try:
        return text_of(array.cast(pyarrow.large_string()))
    except pyarrow.ArrowNotImplementedError:
        return None


class ArrowChunk(Chunk):
    def __init__(self, batch: Any) -> None:
        self.batch, self.rows = batch, batch.num_rows

    def column(self, index: int) -> Column:
        return arrow_column(self.batch.column(index))


def stated_systems(schema: Any) -> dict[str, Any]:
    """The CRS, or None, of each column that is declared a geometry, with the primary one first."""
    described = json.loads((schema.metadata or {}).get(b"geo", b"{}"))
    # GeoParquet: a column with no "crs" is in degrees, and one whose "crs" is null is unknown.
    systems = {name: column.get("crs", "OGC:CRS84")
               for name, column in sorted(described.get("columns", {}).items(),
                                          key=lambda item: item[0] != described["primary_column"])
               if name in schema.names}
    for field in schema:
        notes = field.metadata or {}
        kind = notes.get(b"ARROW:extension:name", b"").decode()
        details = notes.get(b"ARROW:extension:metadata")
        if hasattr(field.type, "__arrow_ext_serialize__"):
            kind, details = field.type.extension_name, field.type.__arrow_ext_serialize__()
        if kind.startswith(("geoarrow.", "ogc.wkb")):
            systems.setdefault(field.name, json.loads(details or b"{}").get("crs"))
    return systems


class ArrowTable(Table):
    def describe(self, schema: Any) -> None:
        self.names, self.systems = list(schema.names), stated_systems(schema)
        self.geometry = next(iter(self.systems), None)
        self.system = self.system_of(self.geometry or "")

    def system_of(self, column: str) -> System | None:
        crs = self.systems.get(column)
        return None if crs is None else System.of(crs)


class ArrowStream(ArrowTable):
    """Record batches, which can be read once."""

    def __init__(self, schema: Any, batches: Iterable[Any]) -> None:
        self.describe(schema)
        self.schema, self.rest = schema, iter(batches)
        self.first: list[Any] = []
        for batch in self.rest:
            self.first.append(batch)
            if sum(map(len, self.first)) >= HEAD_ROWS:
                break

    def head(self) -> Chunk:
        return ArrowChunk(pyarrow.Table.from_batches(self.first, self.schema).slice(0, HEAD_ROWS))

    def chunks(self, needed: Sequence[int], rows: int) -> Iterator[Chunk]:
        for batch in itertools.chain(self.first, self.rest):
            for first in range(0, len(batch), rows):
                yield ArrowChunk(batch.slice(first, rows))


def table_of(source: Any) -> Table:
    """From a pyarrow dataset, or anything with Arrow's C stream or C array interface."""
    if hasattr(source, "scanner"):
        return ArrowStream(source.schema, source.to_batches())
    if hasattr(source, "__arrow_c_stream__") and not isinstance(source, pyarrow.ChunkedArray):
        reader = pyarrow.RecordBatchReader.from_stream(source)
        stream = ArrowStream(reader.schema, reader)
        if isinstance(source, (pyarrow.Table, pyarrow.RecordBatch)):
            stream.rows, stream.is_in_memory = source.num_rows, True
        return stream
    if isinstance(source, (pyarrow.Array, pyarrow.ChunkedArray)):
        return table_of(pyarrow.table({"geometry": source}))
    schema, array = source.__arrow_c_array__()
    field = pyarrow.Field._import_from_c_capsule(schema).with_name("geometry")
    return table_of(pyarrow.table([pyarrow.array(source)], pyarrow.schema([field])))
