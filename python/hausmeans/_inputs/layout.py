"""Which column of a table holds what, by the library's own guess."""
from __future__ import annotations

import itertools
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _engine
from .._options import COLUMNS
from .._ragged import Array, Text
from .._system import System
from .._wording import Notes
from . import csv_text
from .shapes import RowError, Shapes
from .table import Chunk, Column, Table, placed

ABSENT = 2 ** 64 - 1
POINTS_IN_CHUNK, CURVES_IN_CHUNK = 1 << 16, 1 << 13


def sample_cells(column: Column, rows: int) -> list[bytes]:
    """Of a geometry, only the kind matters."""
    if isinstance(column, Shapes):
        return [b"POINT (0 0)" if column.are_points else b"LINESTRING (0 0, 1 1)"] * rows
    return [b""] * rows if column is None else Text.of(column).to_bytes()


class Layout:
    """`roles` gives the index of a column by the name of its keyword."""

    def __init__(self, name: str, table: Table, options: dict[str, Any], notes: Notes) -> None:
        self.name, self.table = name, table
        head = table.head()
        self.is_empty = head.rows == 0
        if self.is_empty:
            return
        if all(name.isdigit() for name in table.names if name):
            raise ValueError(f"{name}: its columns need names, such as id, time, x and y")
        if table.geometry and not options.keys() & {"x", "y", "geometry"}:
            options = options | {"geometry": table.geometry}
        self.head = [self.head_column(head, index, options) for index in range(len(table.names))]
        found = self.guess(head.rows, options, notes)
        places = [*found["columns"].tolist()[:len(COLUMNS)], found["second_id"], found["other_id"],
                  found["date"]]
        self.roles = {role: index for role, index in
                      zip([*COLUMNS, "second_id", "other_id", "date"], places) if index != ABSENT}
        self.has_points = bool(found["has_points"])
        self.needs_reader = bool(found["needs_reader"])
        self.minus_one_is_no_id = bool(found["minus_one_is_no_id"])
        self.needed = sorted(set(self.roles.values()))
        if self.needs_reader:
            self.needed = [index for index, column in enumerate(self.head) if index in self.needed
                           or not (column is None or isinstance(column, Shapes))]
        self.lonlat = bool(found["units"])
        self.system = self.stated_system()

    def head_column(self, head: Chunk, index: int, options: dict[str, Any]) -> Column:
        """Bytes or lists that are no geometry are a fault only in the column that must hold one."""
        try:
            return head.column(index) if self.table.names[index] else None
        except RowError as error:
            if self.table.names[index] == options.get("geometry", "geometry"):
                raise placed(error, self.name, 0) from None
            return None

    def guess(self, rows: int, options: dict[str, Any], notes: Notes) -> dict[str, Any]:
        names = self.table.names
        columns = [sample_cells(column, rows) for column in self.head]
        cells = [*map(str.encode, names), *itertools.chain.from_iterable(zip(*columns))]

        def attempt(chosen: dict[str, Any]) -> dict[str, Any]:
            return _engine.table_guess(os.fsencode(self.name), cells, len(names),
                                       rows == self.table.rows, chosen, notes)

        try:
            return attempt(options)
        except ValueError:
            # Whole curves need no id or time, so doubt about those is no reason to refuse them.
            column = dict(zip(names, self.head)).get(options.get("geometry", ""))
            if not isinstance(column, Shapes) or column.are_points:
                raise
        return attempt({"id": "none", "time": "none"} | options)

    def stated_system(self) -> System | None:
        if "geometry" not in self.roles:
            return None
        column = self.first("geometry")
        srid = column.srid if isinstance(column, Shapes) else 0
        stated = self.table.system_of(self.table.names[self.roles["geometry"]])
        return stated or (System.of(srid) if srid else None)

    def first(self, role: str) -> Column:
        return self.head[self.roles[role]]

    def holds(self, role: str, kinds: str) -> bool:
        """Whether that column is an array of one of NumPy's `kinds`, or is absent."""
        column = self.first(role) if role in self.roles else np.zeros(0, kinds[0])
        return isinstance(column, np.ndarray) and column.dtype.kind in kinds

    def leave_out(self, *roles: str) -> None:
        self.roles = {role: index for role, index in self.roles.items() if role not in roles}
        self.needed = sorted(set(self.roles.values()))

    def chunks(self) -> Iterator[tuple[int, int, dict[int, Column]]]:
        """The first row, the number of rows and the needed columns of each chunk."""
        first_row = 0
        size = POINTS_IN_CHUNK if self.has_points else CURVES_IN_CHUNK
        for chunk in self.table.chunks(self.needed, size):
            try:
                columns = {index: chunk.column(index) for index in self.needed}
            except RowError as error:
                raise placed(error, self.name, first_row) from None
            if chunk.rows:
                yield first_row, chunk.rows, columns
            first_row += chunk.rows

    def as_csv(self) -> Iterator[tuple[int, Array]]:
        """Each block, with the number of rows so far."""
        yield 0, csv_text.header(self.table.names, self.needed)
        for first_row, rows, columns in self.chunks():
            for column in columns.values():
                if isinstance(column, Shapes) and len(column.curves.vertices) == 0:
                    column.are_points = self.has_points
            yield first_row + rows, csv_text.body(columns, rows, self.system)
