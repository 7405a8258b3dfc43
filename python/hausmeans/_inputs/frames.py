"""pandas, GeoPandas and Polars frames as tables. None of them needs pyarrow."""
from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .._ragged import Array, Text
from .._system import System
from .._wording import is_a, need
from . import shapes
from .table import HEAD_ROWS, Chunk, Column, Table


class Frame(Table):
    is_in_memory = True
    rows: int

    def part(self, first: int, end: int) -> Chunk:
        raise NotImplementedError

    def head(self) -> Chunk:
        return self.part(0, min(HEAD_ROWS, self.rows))

    def chunks(self, needed: Sequence[int], rows: int) -> Iterator[Chunk]:
        return (self.part(first, min(first + rows, self.rows))
                for first in range(0, self.rows, rows))


def text_of_codes(codes: Array, values: Array) -> Text:
    """Spells each distinct value once. The code -1 is a missing value."""
    return Text.join([Text.of(values), Text.empty(1)]).take(codes)


def pandas_column(values: Any) -> Column:
    """From a Series or an Index."""
    import pandas

    if values.dtype.kind == "M":
        times = pandas.DatetimeIndex(values)
        return (times.tz_convert(None) if times.tz else times).to_numpy()
    if values.dtype.kind == "m":
        return pandas.TimedeltaIndex(values).total_seconds().to_numpy()
    if values.dtype.kind == "f":
        return values.to_numpy(np.float64, na_value=np.nan)
    if values.dtype.kind in "iub" and not values.hasnans:
        return values.to_numpy(getattr(values.dtype, "numpy_dtype", values.dtype))
    if values.dtype.name == "geometry":
        return shapes.of_geometries(np.asarray(values.array))
    if values.dtype.name == "object" or "list" in values.dtype.name:
        objects = values.to_numpy(object, na_value=None)
        first = shapes.first_present(objects)
        if shapes.is_geometry(first) or isinstance(first, (np.ndarray, list, tuple)):
            return shapes.of_objects(objects)
        if isinstance(first, bytes):
            return shapes.of_wkb(Text.of_bytes([value or b"" for value in objects]))
        if isinstance(first, dict):
            return None
        if isinstance(first, datetime.datetime):
            return pandas_column(pandas.to_datetime(objects, utc=True))
    codes, distinct = pandas.factorize(values)
    return text_of_codes(codes, np.asarray(distinct))


class PandasChunk(Chunk):
    def __init__(self, frame: Any) -> None:
        self.frame, self.rows = frame, len(frame)

    def column(self, index: int) -> Column:
        width = self.frame.shape[1]
        return pandas_column(self.frame.iloc[:, index] if index < width
                             else self.frame.index.get_level_values(index - width))


class PandasFrame(Frame):
    """The levels of the index count as further columns, if they have names or hold times."""

    def __init__(self, frame: Any) -> None:
        self.frame, self.rows = frame, len(frame)
        self.names = list(map(str, frame.columns))
        levels = ["time" if name is None and frame.index.dtype.kind == "M" else name
                  for name in frame.index.names]
        names = ["" if name is None or name in self.names else str(name) for name in levels]
        self.names += names if any(names) else []
        if is_a(frame, "geopandas", "GeoDataFrame") and frame.active_geometry_name is not None:
            self.geometry = str(frame.active_geometry_name)
            self.system = self.system_of(self.geometry)

    def system_of(self, column: str) -> System | None:
        crs = getattr(self.frame[column].array, "crs", None) if column in self.frame else None
        return None if crs is None else System.of(crs)

    def part(self, first: int, end: int) -> Chunk:
        return PandasChunk(self.frame.iloc[first:end])


class PolarsChunk(Chunk):
    def __init__(self, frame: Any) -> None:
        self.frame, self.rows = frame, len(frame)

    def column(self, index: int) -> Column:
        import polars

        values = self.frame.to_series(index)
        kind = values.dtype
        if kind.is_float() or kind.is_decimal():
            return values.cast(polars.Float64).to_numpy()
        if kind == polars.Datetime or (kind.is_integer() and not values.has_nulls()):
            return values.to_numpy()
        if kind == polars.Duration:
            return values.to_numpy() / np.timedelta64(1, "s")
        if kind == polars.Binary:
            return shapes.of_wkb(Text.of_bytes(values.fill_null(b"").to_list()))
        if kind.is_nested() or kind == polars.Object:
            return self.nested(values)
        text = values.cast(polars.String).fill_null("")
        offsets = np.append(0, text.str.len_bytes().to_numpy().cumsum(dtype=np.int64))
        return Text(np.frombuffer(text.str.join("").item().encode(), np.uint8), offsets)

    @staticmethod
    def nested(values: Any) -> Column:
        try:
            need("pyarrow", "a column of lists")
        except ImportError:
            return None
        from .arrow import arrow_column

        return arrow_column(values.to_arrow())


class PolarsFrame(Frame):
    def __init__(self, frame: Any) -> None:
        self.frame, self.rows, self.names = frame, len(frame), frame.columns

    def part(self, first: int, end: int) -> Chunk:
        return PolarsChunk(self.frame[first:end])


class PolarsQuery(Table):
    """A LazyFrame, of which only the needed columns are computed."""

    def __init__(self, query: Any) -> None:
        self.query, self.names = query, query.collect_schema().names()

    def head(self) -> Chunk:
        return PolarsChunk(self.query.head(HEAD_ROWS).collect())

    def chunks(self, needed: Sequence[int], rows: int) -> Iterator[Chunk]:
        import polars

        query = self.query.select(polars.nth(index) if index in needed
                                  else polars.lit(None).alias(name)
                                  for index, name in enumerate(self.names))
        streams = hasattr(query, "collect_batches")
        for frame in query.collect_batches(chunk_size=rows) if streams else [query.collect()]:
            yield from PolarsFrame(frame).chunks(needed, rows)
