"""A table as an input. Plain columns go to the reader as arrays, and all others as CSV."""
from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _engine
from .._ragged import Array, Text, seconds_of
from .input import Context, Input, Part, curve_parts
from .layout import Layout
from .shapes import RowError, Shapes
from .table import Column, Table, placed

NUMBERS = "fiu"
PLAIN_ROLES = {"id", "x", "y", "time", "weight", "geometry"}


def is_plain(layout: Layout) -> bool:
    """Numeric times are not: the reader tells their unit from their size and their name. Nor are
    points with ids as text, as it knows words such as NA for no id."""
    if layout.needs_reader or not layout.roles.keys() <= PLAIN_ROLES:
        return False
    if "geometry" in layout.roles and not isinstance(layout.first("geometry"), Shapes):
        return False
    return (all(layout.holds(role, NUMBERS) for role in ("x", "y", "weight"))
            and layout.holds("time", "M") and (layout.holds("id", "iu") or not layout.has_points))


class Roles:
    """The columns of a chunk, by role. A later chunk may have other types than the first."""

    def __init__(self, layout: Layout, columns: dict[int, Column], rows: int) -> None:
        self.layout, self.rows = layout, rows
        self.columns = {role: columns[index] for role, index in layout.roles.items()}

    def mismatch(self, role: str) -> RowError:
        name = self.layout.table.names[self.layout.roles[role]]
        return RowError(0, f"from here on, the column {name!r} holds another type than before")

    def reals(self, role: str) -> Array | None:
        if role not in self.columns:
            return None
        column = self.columns[role]
        if isinstance(column, Text) and len(column.data) == 0:
            return np.full(self.rows, np.nan)
        if isinstance(column, Text) and role != "time":  # integers, of which some are missing
            return self.parsed(role, column)
        if not isinstance(column, np.ndarray) or (column.dtype.kind == "M") != (role == "time"):
            raise self.mismatch(role)
        return seconds_of(column)

    def parsed(self, role: str, column: Text) -> Array:
        try:
            return np.array([cell or b"nan" for cell in column.to_bytes()]).astype(np.float64)
        except ValueError:
            raise self.mismatch(role) from None

    def ids(self) -> Array | Text | None:
        column = self.columns.get("id")
        if isinstance(column, Shapes) or (column is None and "id" in self.columns):
            raise self.mismatch("id")
        return column

    def shapes(self) -> Shapes:
        column = self.columns["geometry"]
        if isinstance(column, Text) and len(column.data) == 0:
            return Shapes.empty(self.rows)
        if not isinstance(column, Shapes):
            raise self.mismatch("geometry")
        return column


def each_chunk(layout: Layout, convert: Any) -> Iterator[Any]:
    for first_row, rows, columns in layout.chunks():
        try:
            yield first_row + rows, convert(Roles(layout, columns, rows))
        except RowError as error:
            raise placed(error, layout.name, first_row) from None


def whole_curves(roles: Roles) -> Shapes:
    shapes, ids = roles.shapes(), roles.ids()
    rows = shapes.for_each_curve()
    weights, times = roles.reals("weight"), roles.reals("time")
    shapes.curves = shapes.curves._with(
        weights=None if weights is None else weights[rows],
        times=None if times is None else times[rows],
        _ids=None if ids is None else Text.of(ids).take(rows))
    return shapes


def points(roles: Roles, lonlat: bool, skip_bad: bool) -> dict[str, Any]:
    """The members of hm_points."""
    x, y = (roles.shapes().point_coordinates() if "geometry" in roles.columns
            else (roles.reals("x"), roles.reals("y")))
    assert x is not None and y is not None
    ids = roles.ids()
    members = {"count": roles.rows, "units": int(lonlat), "x": x, "y": y,
               "times": roles.reals("time"), "weights": roles.reals("weight")}
    if ids is None:
        return members
    if isinstance(ids, np.ndarray) and np.can_cast(ids.dtype, np.int64):
        members["ids"] = np.ascontiguousarray(ids, np.int64)
        has_no_id = (members["ids"] == -1) & roles.layout.minus_one_is_no_id
    else:  # integers, of which some are missing
        text = Text.of(ids)
        members |= text.members
        has_no_id = np.diff(text.offsets) == 0
        is_bad = has_no_id & ~(np.isnan(x) | np.isnan(y))
        if is_bad.any() and not skip_bad:
            raise RowError(int(is_bad.argmax()), "the id is empty, so the point belongs to no "
                           "track (skip_bad=True skips such records)")
        if roles.layout.minus_one_is_no_id:
            has_no_id |= text.to_strings() == "-1"
    # As in a file, a point that a tracker marks with -1 is skipped and counted.
    return members | {"x": np.where(has_no_id, np.nan, x)} if np.any(has_no_id) else members


def table_input(name: str, table: Table, context: Context) -> Input:
    layout = Layout(name, table, context.members, context.notes)
    made = Input(name, [], table.rows, is_file=table.is_file, is_in_memory=table.is_in_memory)
    if layout.is_empty:
        return made
    made.system, made.has_points = layout.system, layout.has_points
    has_lines = not layout.has_points and "geometry" in layout.roles and isinstance(
        layout.first("geometry"), Shapes)
    needs_times = context.members.get("time_scale") or "time" in context.members
    if has_lines and not needs_times and not layout.holds("time", "M"):
        layout.leave_out("time", "date")
    lonlat = made.system.lonlat if made.system else layout.lonlat or (
        "geometry" in layout.roles and context.lonlat)
    if not is_plain(layout):
        made.is_csv = True
        made.parts = (Part(_engine.reader_feed, block, done) for done, block in layout.as_csv())
    elif layout.has_points:
        skip_bad = context.members["skip_bad"]
        made.parts = (Part(_engine.reader_add_points, members, done) for done, members in
                      each_chunk(layout, lambda roles: points(roles, lonlat, skip_bad)))
    else:
        made.parts = curve_parts((shapes for _, shapes in each_chunk(layout, whole_curves)), lonlat)
    return made
