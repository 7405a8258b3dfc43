"""Measuring new curves against fitted routes."""
from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import _wording
from ._curves import Curves
from ._progress import Progress
from ._ragged import Array
from ._reading import Batch, Reading, Source
from ._routes import Labeller, Routes, joined_columns
from ._rows import RowIndex, RowWeights, by_row

Measure = Callable[[Labeller, Curves], dict[str, Array]]


class Measured(NamedTuple):
    columns: dict[str, Array]  # with a value for each curve
    rows: RowIndex
    row_count: int

    def by_row(self, name: str, absent: float) -> Array:
        return by_row(self.columns[name], self.rows.curve_of_each_row(self.row_count), absent)


def measure_all(source: Source, routes: Routes, threads: int, verbose: bool | None,
                measure: Measure, sample_weight: Any = None,
                tell: Callable[[_wording.Notes], None] = _wording.tell) -> Measured:
    labeller, index = Labeller(routes, threads), RowIndex()
    weights = None if sample_weight is None else RowWeights(sample_weight)
    parts = [measure(labeller, routes.centres[:0])]

    def take(batch: Batch) -> None:
        index.add(batch)
        parts.append(measure(labeller, weights.apply(batch) if weights else batch.curves))

    def refuse(_: object) -> None:
        raise ValueError(f"{source.name} is a summary, which has no rows; give the curves")

    with Progress(verbose) as progress:
        reading = Reading(source, threads, progress, expected=routes.system, wants_rows=True)
        reading.stage, reading.tell = "labelling", tell
        reading.run(take, refuse)
    if weights:
        weights.check_count(reading.rows)
    return Measured(joined_columns(parts), index, reading.rows)


def labels(labeller: Labeller, curves: Curves) -> dict[str, Array]:
    return labeller.assign(curves)


def distances(labeller: Labeller, curves: Curves) -> dict[str, Array]:
    return {"distances": labeller.distances(curves)}


def costs(labeller: Labeller, curves: Curves) -> dict[str, Array]:
    return {"distance": labeller.assign(curves._with(weights=None))["distance"],
            "weight": np.ones(len(curves)) if curves.weights is None else curves.weights}


def trimmed_cost(columns: dict[str, Array], trim: float) -> float:
    """Leaves out the farthest share of the weight, and so may count one curve in part."""
    order: Any = np.argsort(columns["distance"]) if trim else slice(None)
    weights = columns["weight"][order]
    if trim:
        weights = np.clip((1 - trim) * weights.sum() - (weights.cumsum() - weights), 0, weights)
    return float(np.sum(weights * columns["distance"][order] ** 2))
