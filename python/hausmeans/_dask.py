"""Fitting a Dask frame: workers summarise its partitions, and the summaries merge as a tree."""
from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from hausmeans_shards.tree import DEFAULT_FAN_IN, merge_tree

from . import _fitting, _options, _predicting, _wording
from ._fitting import Fitted
from ._inputs.frames import PandasFrame
from ._inputs.layout import Layout
from ._inputs.table import HEAD_ROWS
from ._progress import Progress
from ._ragged import Array
from ._reading import Source
from ._routes import Routes
from ._settings import Settings
from ._summary import Intake, Summary
from ._wording import Notes, need

# Columns that are added for the journey: a row's place in the frame, and its sample_weight.
PLACE, WEIGHT = "__hausmeans_place", "__hausmeans_weight"
ROW_BITS = 40

Outcome = tuple[Summary, Notes]


def with_places(part: Any, partition_info: dict[str, Any] | None = None) -> Any:
    number = max(partition_info["number"], 0) if partition_info else 0
    return part.assign(**{PLACE: (number << ROW_BITS) + np.arange(len(part), dtype=np.int64)})


def id_columns(frame: Any, source: Source) -> list[str] | None:
    """Those that tell tracks of points apart, or None for a frame of whole curves."""
    heads = (frame.partitions[index].map_partitions(first_rows).compute()
             for index in range(frame.npartitions))
    head = next((head for head in heads if len(head)), None)
    if head is None:
        return None
    table = PandasFrame(head)
    layout = Layout(source.name, table, _options.reader_options(source.options), [])
    if not layout.has_points:
        return None
    return [table.names[layout.roles[role]] for role in ("id", "second_id") if role in layout.roles]


def first_rows(part: Any) -> Any:
    return part.head(HEAD_ROWS + 1)


def whole_tracks(source: Source, sample_weight: Any = None) -> list[Any]:
    """Delayed partitions. Points are shuffled by id first, as a track may lie in several."""
    frame = source.data
    if frame.ndim == 1:
        frame = frame.to_frame("geometry")
    ids = id_columns(frame, source)
    if sample_weight is not None:
        if not hasattr(sample_weight, "map_partitions"):
            raise ValueError("for a Dask frame, sample_weight must be a Dask Series of its rows")
        frame = frame.assign(**{WEIGHT: sample_weight})
    frame = frame.map_partitions(with_places)
    if ids is not None and frame.npartitions > 1:
        if not ids:
            frame = frame.repartition(npartitions=1)
        elif set(ids) <= set(frame.columns):
            frame = frame.shuffle(on=ids)
        else:
            frame = frame.shuffle(on_index=True)
    return list(frame.to_delayed())


def unpacked(part: Any, source: Source) -> tuple[Source, Array, Array | None]:
    """A shuffle gives rows in any order, so they are put back in the frame's."""
    if not part[PLACE].is_monotonic_increasing:
        part = part.sort_values(PLACE)
    weights = part[WEIGHT].to_numpy() if WEIGHT in part else None
    data = part.drop(columns=[PLACE, WEIGHT], errors="ignore")
    return replace(source, data=data), part[PLACE].to_numpy(), weights


def summarise(part: Any, source: Source, settings: Settings) -> Outcome:
    source, _, weights = unpacked(part, source)
    summary = Summary()
    notes: Notes = []
    if weights is None or weights.any():
        intake = Intake(summary, source, settings, Progress(False), weights)
        intake.reading.tell = notes.extend
        intake.run()
    return summary, notes


def merge(parts: Sequence[Outcome], settings: Settings) -> Outcome:
    merged = Summary()
    for summary, _ in parts:
        merged.merge(summary, settings)
    return merged, [note for _, notes in parts for note in notes]


def label(part: Any, source: Source, routes: Routes) -> tuple[Array, Array]:
    source, places, _ = unpacked(part, source)
    found = _predicting.measure_all(source, routes, 1, False, _predicting.labels,
                                    tell=lambda notes: None)
    labels = found.by_row("cluster", -1)
    return np.full(len(labels), places[:1]) if source.counts_curves else places, labels


class Opaque:
    """Keeps Dask from taking an argument apart in search of tasks."""

    def __init__(self, *values: Any) -> None:
        self.values = values


def run(function: Callable[..., Any], first: Any, rest: Opaque) -> Any:
    return function(first, *rest.values)


def task(function: Callable[..., Any], first: Any, *rest: Any) -> Any:
    return need("dask", "a Dask frame").delayed(run, name=None, pure=False)(
        function, first, Opaque(*rest))


def named(source: Source, number: int) -> Source:
    return replace(source, data=None, name=f"partition {number} of {source.name}")


@contextmanager
def watched(stage: str, verbose: bool | None) -> Iterator[None]:
    """Dask's local schedulers call back after each task. A cluster has its dashboard."""
    def show(_: object, __: object, ___: object, state: dict[str, Any], ____: object) -> None:
        counts = [len(state[kind]) for kind in ("finished", "running", "ready", "waiting")]
        progress.show(stage, counts[0] / sum(counts))

    with Progress(verbose) as progress, need("dask.callbacks", "a Dask frame").Callback(
            posttask=show):
        yield


def labels_of(parts: list[Any], source: Source, routes: Routes, verbose: bool | None) -> Array:
    tasks = [task(label, part, named(source, number), routes) for number, part in enumerate(parts)]
    with watched("labelling", verbose):
        found = need("dask", "a Dask frame").compute(*tasks)
    places, labels = map(np.concatenate, zip(*found))
    return labels[np.argsort(places, kind="stable")]


def predict(source: Source, routes: Routes, verbose: bool | None) -> Array:
    return labels_of(whole_tracks(source), source, routes, verbose)


def fit(source: Source, settings: Settings, sample_weight: Any, compute_labels: bool,
        verbose: bool | None) -> Fitted:
    # Dask runs a task on each core.
    on_workers = settings._replace(sampling=settings.sampling | {"threads": 1}, threads=1)
    parts = whole_tracks(source, sample_weight)
    root = merge_tree(
        range(len(parts)), DEFAULT_FAN_IN,
        lambda number: task(summarise, parts[number], named(source, number), on_workers),
        lambda _, children: task(merge, children, on_workers))
    with watched("summarising", verbose):
        summary, notes = root.compute()
    _wording.tell(notes)
    _fitting.require_curves(summary, source.name, {})
    fitted = Fitted(summary.continued(settings), settings, verbose)
    routes = fitted.routes()
    if compute_labels:
        fitted.found = {"by_row": labels_of(parts, source, routes, verbose)}
    return fitted
