"""Lining up what is known of each curve with the rows that the caller gave."""
from __future__ import annotations

from typing import Any

import numpy as np

from ._curves import Curves, as_datetimes
from ._ragged import Array, Text
from ._reading import ORIGIN, Batch


def lengths_of(curves: Curves) -> Array:
    """Good enough to compare the parts of one row."""
    steps = np.diff(curves.vertices, axis=0, append=curves.vertices[-1:])
    if curves.lonlat:
        steps[:, 0] = ((steps[:, 0] + 180) % 360 - 180) * np.cos(np.radians(curves.vertices[:, 1]))
    sizes = np.hypot(*steps.T)
    sizes[curves.offsets[1:] - 1] = 0
    return np.add.reduceat(sizes, curves.offsets[:-1])


class RowIndex:
    """A point's row belongs to its trip. A row that gives several curves belongs to the longest."""

    def __init__(self) -> None:
        self.origins: list[Array] = [np.zeros(0, ORIGIN)]
        self.rows: list[Array] = [np.zeros(0, np.int64)]
        self.lengths: list[Array] = [np.zeros(0)]
        self.ids: list[Text] = [Text.empty(0)]
        self.points: list[tuple[int, Array, Array]] = []  # the first curve, its offsets, their rows
        self.count = 0

    def add(self, batch: Batch) -> None:
        curves, rows = batch.curves, batch.rows
        # The first and the last curve may share their row with the next batch.
        may_share = np.ones(len(rows), bool)
        may_share[1:-1] = (rows[1:-1] == rows[2:]) | (rows[1:-1] == rows[:-2])
        lengths = np.zeros(len(rows))
        lengths[may_share] = lengths_of(curves[may_share])
        self.origins.append(batch.origins)
        self.rows.append(rows)
        self.lengths.append(lengths)
        self.ids.append(curves._ids or Text.empty(len(rows)))
        if batch.point_rows is not None:
            self.points.append((self.count, curves.offsets, batch.point_rows))
        self.count += len(rows)

    def curve_of_each_row(self, row_count: int) -> Array:
        """Its index among the curves, or -1."""
        rows = np.concatenate(self.rows)
        owners = np.full(row_count, -1)
        if np.any(rows[1:] == rows[:-1]):
            order = np.lexsort((-np.concatenate(self.lengths), rows))
            distinct, firsts = np.unique(rows[order], return_index=True)
            owners[distinct] = order[firsts]
        else:
            owners[rows] = np.arange(self.count)
        for first, offsets, point_rows in self.points:
            curves = np.repeat(first + np.arange(len(offsets) - 1), np.diff(offsets))
            owners[point_rows[point_rows >= 0]] = curves[point_rows >= 0]
        return owners

    def columns(self) -> dict[str, Any]:
        """Plain arrays, for `as_table`."""
        origins, rows, ids = np.concatenate(self.origins), np.concatenate(self.rows), Text.join(
            self.ids)
        # The parts of a row reach the reader apart, so they are numbered here.
        places = np.arange(self.count)
        firsts = np.maximum.accumulate(np.where(np.diff(rows, prepend=-1) != 0, places, 0))
        return {"id": tuple(ids), "row": origins["row"].copy(),
                "piece": np.maximum(origins["piece"], places - firsts + 1),
                "start": origins["start"].copy(), "end": origins["end"].copy()}


def by_row(values: Array, owners: Array, absent: Any) -> Array:
    """The value of each row's curve."""
    return np.concatenate([values, np.full((1, *values.shape[1:]), absent, values.dtype)])[owners]


def as_table(columns: dict[str, Any]) -> dict[str, Array]:
    """As in the command's labels, a curve with no id shows its position."""
    text = Text(*columns["id"])
    ids = text.to_strings()
    unnamed = np.flatnonzero(np.diff(text.offsets) == 0)
    ids[unnamed] = Text.of(unnamed).to_strings()
    return columns | {"id": ids, "start": as_datetimes(columns["start"]),
                      "end": as_datetimes(columns["end"])}


class RowWeights:
    """sample_weight, which has a value for each row."""

    def __init__(self, sample_weight: Any) -> None:
        self.values = np.asarray(sample_weight, np.float64)
        if self.values.ndim > 1:
            raise ValueError(f"sample_weight has the shape {self.values.shape}, expected one value "
                             "for each row")
        values = self.values.ravel()
        is_bad = ~((values == 0) | ((values >= 1e-100) & (values <= 1e100)))
        if is_bad.any():
            raise ValueError(f"sample_weight, row {is_bad.argmax()}: {values[is_bad.argmax()]} is "
                             "neither 0 nor from 1e-100 to 1e100")
        if len(values) and not values.any():
            raise ValueError("sample_weight is zero for all rows, expected some weight above zero")

    def apply(self, batch: Batch) -> Curves:
        """Multiplies the curves' own weights."""
        if self.values.ndim and batch.rows.max() >= len(self.values):
            raise ValueError(f"sample_weight has {len(self.values):,} values, but X has more rows")
        weights = self.values[batch.rows] if self.values.ndim else np.full(len(batch.rows),
                                                                           self.values)
        own = batch.curves.weights
        return batch.curves._with(weights=weights if own is None else weights * own)

    def check_count(self, rows: int) -> None:
        if self.values.ndim and rows != len(self.values):
            raise ValueError(f"sample_weight has {len(self.values):,} values, but X has {rows:,} "
                             "rows")
