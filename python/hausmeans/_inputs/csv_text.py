"""Spelling a table as CSV, so that the library's parsers read its dates, ids and notations."""
from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import _engine
from .._ragged import NUMBER_SIZE, Array, Text
from .._system import WGS_84, System
from .shapes import Shapes
from .table import Column

PART_SIZE, VERTEX_SIZE = 32, 2 * NUMBER_SIZE + 2
UNUSED = "unused"
# A last column that is never empty, as the reader would not count a blank row.
FILLER = "-\n"


def spell_shapes(shapes: Shapes, system: System | None) -> Text:
    """As WKT, with an SRID to carry the reference system."""
    srid = shapes.srid if system is None else system.epsg or WGS_84 * system.lonlat
    prefix = f"SRID={srid};" if srid else ""
    curves = shapes.curves
    text = np.empty(len(curves) * (PART_SIZE + len(prefix)) + len(curves.vertices) * VERTEX_SIZE,
                    np.uint8)
    offsets = np.zeros(shapes.rows + 1, np.int64)
    row_starts = np.arange(shapes.rows + 1) if shapes.row_starts is None else shapes.row_starts
    _engine.spell_geometries(curves._members, row_starts, shapes.rows, prefix, shapes.are_points,
                             text, offsets[1:])
    return Text(text[:offsets[-1]], offsets)


def joined(columns: Sequence[Text | None], rows: int, ending: str) -> Array:
    size = sum(2 * len(column.data) for column in columns if column)
    text = np.empty(size + rows * (3 * len(columns) + len(ending)), np.uint8)
    members = [column.members if column else {} for column in columns]
    return text[:_engine.join_rows(members, rows, ending, text)]


def header(names: Sequence[str], needed: Sequence[int]) -> Array:
    """Columns keep their places, as an option may give one by its number."""
    cells = [Text.of_objects([name if index in needed else f"{UNUSED}{index}"])
             for index, name in enumerate(names[:max(needed) + 1])]
    return joined(cells, 1, f"{UNUSED}\n")


def body(columns: dict[int, Column], rows: int, system: System | None) -> Array:
    def spelt(column: Column) -> Text | None:
        if isinstance(column, Shapes):
            return spell_shapes(column, system)
        return None if column is None else Text.of(column)

    return joined([spelt(columns.get(index)) for index in range(max(columns) + 1)], rows, FILLER)
