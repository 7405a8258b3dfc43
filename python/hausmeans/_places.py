"""Where in the caller's data each curve and each message of the reader belongs."""
from __future__ import annotations

import bisect
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._inputs.input import Input, Part
from ._ragged import Array


@dataclass
class Span:
    """The rows of one input. The reader counts the records that it is fed, from 1. The caller
    counts rows from 0, and a row of several parts is fed as several records."""

    input: Input
    name: str  # as the reader knows it, which no other input shares
    first_row: int  # among the rows of all inputs
    rows: int = 0
    counts_curves: bool = False  # each curve that it gives is a row
    fed: int = 0
    # For each chunk that has such rows: its first record, how many later parts come before it,
    # and its records that are later parts of a row.
    later_parts: list[tuple[int, int, Array]] = field(default_factory=list)

    def note(self, part: Part) -> None:
        records = part.done - self.rows
        if part.row_starts is not None:
            records = int(part.row_starts[-1])
            later = np.delete(np.arange(records), part.row_starts[:-1])
            self.later_parts.append((self.fed, self.fed - self.rows, self.fed + later))
        self.fed, self.rows = self.fed + records, part.done

    def rows_of(self, records: Array) -> Array:
        """Both count from 0."""
        rows = records.copy()
        first, last = (bisect.bisect_right(self.later_parts, record, key=lambda chunk: chunk[0])
                       for record in (records.min(), records.max()))
        for start, before, later in self.later_parts[max(first - 1, 0):last]:
            within = records >= start
            rows[within] = records[within] - before - np.searchsorted(later, records[within],
                                                                      side="right")
        return rows

    def reworded(self, message: str) -> str:
        """With the caller's rows in place of the reader's records or lines."""
        if not self.input.has_rows or not message.startswith(f"{self.name}:"):
            return message

        def row(found: re.Match[Any]) -> int:
            return int(self.rows_of(np.array([max(int(found[1]) - 1 - self.input.is_csv, 0)]))[0])

        rest = message[len(self.name):]
        rest = re.sub(r"(?:in row|on line) (\d+)", lambda found: f"in row {row(found)}", rest)
        return self.input.name + re.sub(r"^:(\d+):", lambda found: f", row {row(found)}:", rest)
