"""Telling what kind of input an object is."""
from __future__ import annotations

import itertools
import numbers
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from .._curves import Curves
from .._wording import is_a, need
from . import containers, files, frames, shapes
from .input import Context, Input
from .layout import CURVES_IN_CHUNK
from .table import ChainedTable, Table
from .table_input import table_input


def is_one_curve(value: Any) -> bool:
    if shapes.is_missing(value) or shapes.is_geometry(value):
        return True
    if isinstance(value, np.ndarray) and value.dtype != object:
        return value.ndim <= 2
    if not isinstance(value, (list, tuple)) or is_flat(value):
        return False
    first = value[0] if value else [0]
    return isinstance(first, numbers.Number) or (
        isinstance(first, (list, tuple, np.ndarray)) and len(first) > 0
        and isinstance(first[0], numbers.Number))


def is_flat(value: Any) -> bool:
    """Whether it is a pair of coordinates and offsets."""
    def depth(nested: Any) -> int:
        if isinstance(nested, (list, tuple)):
            return 1 + (depth(nested[0]) if nested else 0)
        return int(getattr(nested, "ndim", 0))

    return isinstance(value, tuple) and len(value) == 2 and list(map(depth, value)) == [2, 1]


def as_table(value: Any) -> Table | None:
    if is_a(value, "pandas", "DataFrame"):
        return frames.PandasFrame(value)
    if is_a(value, "polars", "DataFrame", "Series"):
        return frames.PolarsFrame(value.to_frame("geometry") if hasattr(value, "dtype") else value)
    if is_a(value, "polars", "LazyFrame"):
        return frames.PolarsQuery(value)
    if is_a(value, "pandas", "Series"):
        return None
    if (hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__")
            or is_a(value, "pyarrow.dataset", "Dataset")):
        need("pyarrow", "an Arrow stream")
        from .arrow import table_of

        return table_of(value)
    return None


def as_container(name: str, value: Any, context: Context) -> Input | None:
    if isinstance(value, Curves):
        return containers.of_curves(name, value, context)
    if is_flat(value):
        return containers.of_curves(name, Curves(*value), context)
    if is_a(value, "pandas", "Series"):
        return containers.of_series(name, value, context)
    if is_a(value, "geopandas.array", "GeometryArray"):
        return containers.of_series(name, need("geopandas", "this").GeoSeries(value), context)
    if is_a(value, "movingpandas", "TrajectoryCollection"):
        return containers.of_trajectories(name, value.trajectories, context)
    if is_a(value, "movingpandas", "Trajectory"):
        return containers.of_trajectories(name, [value], context)
    if shapes.is_geometry(value):
        return containers.of_objects(name, [value], context)
    if isinstance(value, (list, tuple)):
        first = shapes.first_present(value)
        if is_a(first, "movingpandas", "Trajectory"):
            return containers.of_trajectories(name, value, context)
        if is_one_curve(first):
            is_segment = isinstance(first, Sequence) and np.shape(first[:5]) == (4,)
            return (containers.of_array(name, np.asarray(value), context) if is_segment
                    else containers.of_objects(name, value, context))
    if hasattr(value, "__array__"):
        return containers.of_array(name, np.asarray(value), context)
    return None


def item_inputs(name: str, items: Iterable[Any], context: Context) -> Iterator[Input]:
    """Single curves are gathered into lists, and tables of the same columns make one table, so
    that a track may go on in the next."""
    def kind(item: Any) -> Any:
        if isinstance(item, Table):
            return item.names, item.geometry, item.system
        return "curve" if is_one_curve(item) else object()

    count = itertools.count()
    for found, group in itertools.groupby((as_table(item) or item for item in items), kind):
        if found == "curve":
            while some := list(itertools.islice(group, CURVES_IN_CHUNK)):
                yield containers.of_objects(f"batch {next(count)} of {name}", some, context)
        elif isinstance(found, tuple):
            first = next(count)
            yield table_input(f"batch {first} of {name}" if first else name, ChainedTable(group),
                              context)
        else:
            yield from inputs_of(f"batch {next(count)} of {name}", next(group), context)


def inputs_of(name: str, source: Any, context: Context) -> Iterator[Input]:
    if isinstance(source, (str, os.PathLike)):
        yield from files.path_inputs(source, context)
    elif is_dask_frame(source):
        yield from item_inputs(name, (part.compute() for part in source.to_delayed()), context)
    elif table := as_table(source):
        yield table_input(name, table, context)
    elif container := as_container(name, source, context):
        yield container
    elif hasattr(source, "readinto") or hasattr(source, "encoding") and hasattr(source, "readline"):
        yield files.file_input(str(getattr(source, "name", name)), source)
    elif (isinstance(source, Iterable) and not isinstance(source, (Mapping, bytes))
          and not hasattr(source, "toarray")):
        yield from item_inputs(name, source, context)
    else:
        what = "sparse" if hasattr(source, "toarray") else f"a {type(source).__name__}"
        raise TypeError(f"{name} is {what}, expected curves, geometries, a table, a path or an "
                        "iterator of those")


def is_dask_frame(value: Any) -> bool:
    return hasattr(value, "__dask_graph__") and hasattr(value, "map_partitions")
