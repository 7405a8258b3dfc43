"""A column of geometries as curves, from arrays, Shapely or WKB."""
from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _engine, _ragged
from .._curves import Curves, as_vertices
from .._ragged import Array, Text
from .._wording import is_a, need

# Shapely's type ids
POINT, POLYGON = 0, 3  # the multi-part types follow


class RowError(ValueError):
    """A fault at a row of a chunk, which is still to be given its place in the input."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(f"row {row}: {cause}")
        self.row, self.cause = row, cause


@dataclass
class Shapes:
    """Each row has one curve or more. A row with no geometry has one of no vertices."""

    curves: Curves
    row_starts: Array | None = None  # into the curves; None: a curve a row
    are_points: bool = False
    srid: int = 0  # that the values state

    @staticmethod
    def empty(rows: int) -> Shapes:
        return Shapes(Curves._of(np.zeros((0, 2)), np.zeros(rows + 1, np.int64)))

    @property
    def rows(self) -> int:
        return len(self.curves) if self.row_starts is None else len(self.row_starts) - 1

    def for_each_curve(self) -> slice | Array:
        """An index that takes each curve's value from a column."""
        if self.row_starts is None:
            return slice(None)
        return np.repeat(np.arange(self.rows), np.diff(self.row_starts))

    def point_coordinates(self) -> tuple[Array, Array]:
        """x and y of each row, which are NaN where it is empty."""
        counts = np.diff(self.curves.offsets)
        if self.row_starts is not None:
            counts = np.add.reduceat(counts, self.row_starts[:-1])
        if np.any(counts > 1):
            raise RowError(int(np.argmax(counts > 1)), "a line, in a column that began with points")
        x, y = np.full((2, self.rows), np.nan)
        x[counts == 1], y[counts == 1] = self.curves.vertices.T
        return x, y


def of_parts(vertices: Array, counts: Array, part_rows: Array, rows: int,
             are_points: bool = False) -> Shapes:
    """From the number of vertices and the row of each part, in the order of the rows."""
    part_rows, counts = part_rows[counts > 0].astype(np.int64), counts[counts > 0]
    parts = np.bincount(part_rows, minlength=rows)
    counts = np.insert(counts, _ragged.offsets_of(parts)[:-1][parts == 0], 0)
    row_starts = _ragged.offsets_of(np.maximum(parts, 1)) if len(counts) > rows else None
    return Shapes(Curves._of(vertices, _ragged.offsets_of(counts)), row_starts, are_points)


def is_geometry(value: object) -> bool:
    return is_a(value, "shapely", "Geometry")


def of_geometries(geometries: Array) -> Shapes:
    """Each line, ring and point is a curve."""
    shapely = need("shapely", "reading geometries")
    try:
        kinds = shapely.get_type_id(geometries)
    except TypeError:
        row = int(np.argmin(shapely.is_valid_input(geometries)))
        raise RowError(row, f"{geometries[row]!r:.60} is not a geometry") from None
    are_points = bool(kinds.max(initial=-1) == POINT)
    parts, rows = geometries, np.arange(len(geometries))
    while np.any(kinds >= POLYGON):
        parts = parts.copy()
        parts[kinds == POLYGON] = shapely.boundary(parts[kinds == POLYGON])
        parts, parents = shapely.get_parts(parts, return_index=True)
        rows, kinds = rows[parents], shapely.get_type_id(parts)
    return of_parts(shapely.get_coordinates(parts), shapely.get_num_coordinates(parts), rows,
                    len(geometries), are_points)


def of_arrays(arrays: Sequence[Any] | Array) -> Shapes:
    try:
        counts = np.fromiter(map(len, arrays), np.int64, len(arrays))
        return Shapes(Curves._of(as_vertices(np.concatenate(arrays)), _ragged.offsets_of(counts)))
    except (TypeError, ValueError):
        if len(arrays) == 0:
            return Shapes.empty(0)
    # Only rows that are missing or faulty take a loop.
    return of_arrays([checked_curve(row, array) for row, array in enumerate(arrays)])


def checked_curve(row: int, curve: Any) -> Array:
    try:
        if is_missing(curve) or len(curve) == 0:
            return np.zeros((0, 2))
        return as_vertices(np.stack(curve) if getattr(curve, "dtype", None) == object else curve)
    except (TypeError, ValueError) as error:
        raise RowError(row, f"not an (n, 2) array of numbers: {error}") from None


def is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and value != value)


def first_present(values: Sequence[Any] | Array) -> Any:
    return next((value for value in values if not is_missing(value)), None)


def of_objects(values: Sequence[Any] | Array) -> Shapes:
    """Shapely geometries, or else arrays of vertices."""
    if is_geometry(first_present(values)):
        is_array = isinstance(values, np.ndarray)
        return of_geometries(np.asarray(values) if is_array
                             else np.fromiter(values, object, len(values)))
    return of_arrays(values)


def of_wkb(values: Text) -> Shapes:
    try:
        found = _engine.wkb_decode(values.members, values.rows, 0)
    except ValueError as error:
        place = re.fullmatch(r"row (\d+): (.*)", str(error))
        raise (RowError(int(place[1]), place[2]) if place else error) from None
    curves = Curves._from_members(found["curves"])
    rows = found["rows"] if len(curves) else np.zeros(0, np.int64)
    shapes = of_parts(curves.vertices, np.diff(curves.offsets), rows, values.rows,
                      found["all_points"] and len(curves) > 0)
    shapes.srid = found["srid"]
    return shapes
