"""What the kinds of table have in common."""
from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from .._ragged import Array, Text
from .._system import System
from .shapes import RowError, Shapes

# An array holds numbers or datetime64. None is a column of a type that means nothing here.
Column = Array | Text | Shapes | None
HEAD_ROWS = 1000


class Chunk:
    """Consecutive rows, whose columns are converted when they are asked for."""

    rows: int

    def column(self, index: int) -> Column:
        raise NotImplementedError


class Table:
    """Named columns, which are read a chunk of rows at a time."""

    names: list[str]
    rows: int | None = None
    geometry: str | None = None  # the column that the table itself declares
    system: System | None = None  # of that column
    is_file = False
    is_in_memory = False

    def head(self) -> Chunk:
        """About the first HEAD_ROWS rows, in all columns."""
        raise NotImplementedError

    def chunks(self, needed: Sequence[int], rows: int) -> Iterator[Chunk]:
        """All rows, at most `rows` at a time, in at least the `needed` columns."""
        raise NotImplementedError

    def system_of(self, column: str) -> System | None:
        return self.system if column == self.geometry else None


class ChainedTable(Table):
    """Tables of the same columns, one after another, such as the chunks of pandas.read_csv."""

    def __init__(self, tables: Iterator[Table]) -> None:
        first = next(tables)
        while first.rows == 0 and (following := next(tables, None)):
            first = following
        self.first, self.rest = first, tables
        self.names, self.geometry, self.system = first.names, first.geometry, first.system

    def head(self) -> Chunk:
        return self.first.head()

    def chunks(self, needed: Sequence[int], rows: int) -> Iterator[Chunk]:
        for table in itertools.chain([self.first], self.rest):
            yield from table.chunks(needed, rows)


def placed(error: RowError, name: str, first_row: int) -> ValueError:
    return ValueError(f"{name}, row {first_row + error.row}: {error.cause}")
