"""Containers with a curve, or a geometry, a row."""
from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from .. import _engine, _ragged
from .._curves import Curves, as_vertices
from .._ragged import Array, Text
from .._system import System
from . import shapes
from .frames import pandas_column
from .input import Context, Input, Part, curve_parts
from .layout import CURVES_IN_CHUNK
from .shapes import RowError, Shapes
from .table import placed


def chunked(name: str, rows: int, convert: Callable[[slice], Shapes], context: Context,
            system: System | None = None) -> Input:
    def chunks() -> Iterator[Shapes]:
        for first in range(0, rows, CURVES_IN_CHUNK):
            try:
                yield convert(slice(first, first + CURVES_IN_CHUNK))
            except RowError as error:
                raise placed(error, name, first) from None

    parts = curve_parts(chunks(), system.lonlat if system else context.lonlat)
    return Input(name, parts, rows, system, is_in_memory=True)


def of_curves(name: str, curves: Curves, context: Context) -> Input:
    return chunked(name, len(curves), lambda rows: Shapes(curves[rows]), context, curves._system)


def of_objects(name: str, values: Sequence[Any] | Array, context: Context) -> Input:
    return chunked(name, len(values), lambda rows: shapes.of_objects(values[rows]), context)


def of_array(name: str, array: Array, context: Context) -> Input:
    """Of the shape (n, m, 2), or (n, 4) for segments. NaN pads the end of a shorter curve."""
    if array.dtype == object and array.ndim == 1:
        return of_objects(name, array, context)
    if array.ndim == 2 and array.shape[1] == 4:
        array = array.reshape(-1, 2, 2)
    if array.ndim != 3 or array.shape[2] != 2:
        raise ValueError(f"{name} has the shape {array.shape}, expected (n_curves, n_vertices, 2), "
                         "or (n_segments, 4). Reshape your data; one curve goes in a list")

    def convert(rows: slice) -> Shapes:
        part = array[rows]
        vertices = as_vertices(part.reshape(-1, 2))
        counts = np.full(len(part), part.shape[1])
        if vertices.size and np.isnan(vertices[part.shape[1] - 1::part.shape[1]]).any():
            is_present = ~np.isnan(vertices).all(axis=1).reshape(len(part), -1)
            is_kept = np.logical_or.accumulate(is_present[:, ::-1], axis=1)[:, ::-1]
            vertices, counts = vertices[is_kept.ravel()], is_kept.sum(axis=1)
        return Shapes(Curves._of(vertices, _ragged.offsets_of(counts)))

    return chunked(name, len(array), convert, context)


def of_series(name: str, series: Any, context: Context) -> Input:
    """A pandas Series or a GeoSeries, whose index gives the ids."""
    import pandas

    index, values = series.index, np.asarray(series.array, object)
    has_ids = index.nlevels == 1 and not index.equals(pandas.RangeIndex(len(index)))

    def convert(rows: slice) -> Shapes:
        found = shapes.of_objects(values[rows])
        ids = pandas_column(index[rows]) if has_ids else None
        if isinstance(ids, (np.ndarray, Text)):
            found.curves = found.curves._with(_ids=Text.of(ids).take(found.for_each_curve()))
        return found

    crs = getattr(series.array, "crs", None)
    return chunked(name, len(values), convert, context, None if crs is None else System.of(crs))


def trajectory_arrays(trajectory: Any) -> tuple[Array, Array]:
    """Its vertices and their times. MovingPandas may not have made its geometries yet."""
    frame = trajectory.df
    points = np.asarray(frame.geometry.array)
    if len(points) and points[0] is None:
        vertices = frame[[trajectory.x, trajectory.y]].to_numpy(np.float64)
    else:
        vertices = np.column_stack(shapes.of_geometries(points).point_coordinates())
    return vertices, _ragged.seconds_of(np.asarray(pandas_column(frame.index)))


def of_trajectories(name: str, trajectories: Sequence[Any], context: Context) -> Input:
    """MovingPandas keeps a frame for each trajectory, so this is a loop over them."""
    crs = trajectories[0].crs if trajectories else None
    system = None if crs is None else System.of(crs)

    def parts() -> Iterator[Part]:
        for first in range(0, len(trajectories), CURVES_IN_CHUNK):
            some = trajectories[first:first + CURVES_IN_CHUNK]
            for row, each in enumerate(some, first):
                if each.crs is not crs and each.crs != crs:
                    raise ValueError(f"{name}, row {row}: its CRS differs from that of the first")
            lines, times = zip(*map(trajectory_arrays, some))
            curves = shapes.of_arrays(lines).curves._with(
                _ids=Text.of_objects([each.id for each in some]),
                _system=system or System(context.lonlat))
            yield Part(_engine.reader_add_curves,
                       curves._members | {"vertex_times": np.concatenate(times)}, first + len(some))

    return Input(name, parts(), len(trajectories), system, is_in_memory=True)
