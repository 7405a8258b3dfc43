"""The state of a fitted model, and the passes that make it."""
from __future__ import annotations

import threading
from typing import Any

import numpy as np

from . import _engine
from ._curves import Curves
from ._progress import Progress
from ._ragged import Array
from ._reading import Batch, Reading, Source
from ._routes import Labeller, Routes, joined_columns
from ._rows import RowIndex, by_row
from ._settings import Settings
from ._summary import Intake, Summary, with_weight
from ._system import System

Labels = dict[str, Any]  # "by_row", and "by_curve" with the columns of RowIndex and of a labeller


def labels_of(index: RowIndex, rows: int, columns: dict[str, Array]) -> Labels:
    return {"by_row": by_row(columns["cluster"], index.curve_of_each_row(rows), -1),
            "by_curve": index.columns() | columns}


class Kept:
    """The curves of a call, to label once there are routes."""

    def __init__(self) -> None:
        self.index = RowIndex()
        self.batches: list[Curves] = []
        self.rows = 0

    def keep(self, batch: Batch, curves: Curves) -> None:
        self.index.add(batch)
        # The caller may fill its arrays anew before the labels are asked for.
        self.batches.append(curves._with(vertices=curves.vertices.copy(), weights=None))

    def labels(self, routes: Routes, threads: int) -> Labels:
        labeller = Labeller(routes, threads)
        found = joined_columns([labeller.assign(curves)
                                for curves in self.batches or [routes.centres[:0]]])
        return labels_of(self.index, self.rows,
                         {name: found[name] for name in ("cluster", "distance")})


class ExactPass:
    """Labels the curves of a fit, which makes its figures exact. Curves that came from memory wait
    there, and others in a temporary file."""

    def __init__(self, threads: int, progress: Progress) -> None:
        self.threads, self.progress = threads, progress
        self.index = RowIndex()
        self.reading: Reading | None = None
        self.handle: _engine.ExactPass | None = None
        self.is_spooled = False
        self.batches: list[Curves] = []
        self.weightless: list[tuple[Array, Curves]] = []  # with their places among all curves

    def keep(self, batch: Batch, curves: Curves) -> None:
        if self.handle is None:
            self.is_spooled = not (self.reading and self.reading.is_in_memory)
            self.handle = _engine.pass_create(self.threads, self.is_spooled)
        counted = with_weight(curves)
        if counted is not curves:
            places = np.flatnonzero(curves.weights == 0)
            self.weightless.append((self.index.count + places, curves[places]._with(weights=None)))
        self.index.add(batch)
        _engine.pass_count(self.handle, counted._members)
        if not self.is_spooled:
            self.batches.append(counted)

    def show(self, done: int) -> None:
        self.progress.show("labelling", done / self.index.count)

    def finish(self, result: _engine.Result, system: System, rows: int) -> tuple[Routes, Labels]:
        assert self.handle is not None
        _engine.pass_begin(self.handle, result)
        done = 0
        for curves in self.batches:
            _engine.pass_add(self.handle, curves._members)
            self.show(done := done + len(curves))
        parts: list[dict[str, Array]] = []
        _engine.pass_finish(self.handle, parts.append, self.show)
        found = joined_columns(parts)
        numbers = _engine.result_describe(result)["numbers"]
        clusters = np.searchsorted(numbers, found["clusters"]).astype(np.int32)
        clusters[clusters == len(numbers)] = -1
        routes = Routes.of(result, system)
        columns = {"cluster": clusters, "distance": found["distances"]}
        if self.weightless:
            places = np.concatenate([places for places, _ in self.weightless])
            late = Labeller(routes, self.threads).assign(
                Curves.concatenate([curves for _, curves in self.weightless]))
            columns = {name: np.insert(values, places - np.arange(len(places)), late[name])
                       for name, values in columns.items()}
        return routes, labels_of(self.index, rows, columns)


def solve(summary: Summary, settings: Settings, progress: Progress) -> _engine.Result:
    assert summary.clusterer is not None
    start = settings.solving.get("start")
    options = settings.solving
    if start is not None and not start["units"]:  # bare arrays are in the units of the curves
        options = options | {"start": start | {"units": summary.info["units"]}}
    result = _engine.clusterer_solve(summary.clusterer, options, progress.show_solving)
    for advice in summary.advice:
        _engine.result_advise(result, advice)
    return result


class Fitted:
    """After partial_fit or merge, the routes are solved when they are first asked for."""

    def __init__(self, summary: Summary, settings: Settings, verbose: bool | None,
                 kept: Kept | None = None) -> None:
        self.summary, self.settings, self.verbose, self.kept = summary, settings, verbose, kept
        self.solved: Routes | None = None
        self.found: Labels | None = None
        self.lock = threading.RLock()  # a clusterer serves one thread at a time

    @property
    def system(self) -> System:
        return self.summary.system or System(False)

    def accept(self, result: _engine.Result, routes: Routes) -> None:
        if self.settings.solving["warm_start"] and self.summary.clusterer is not None:
            _engine.clusterer_remember(self.summary.clusterer, result)
        routes.tell_notes()
        self.solved = routes

    def routes(self) -> Routes:
        with self.lock:
            if self.solved is None:
                with Progress(self.verbose) as progress:
                    result = solve(self.summary, self.settings, progress)
                self.accept(result, Routes.of(result, self.system))
            assert self.solved
            return self.solved

    def labels(self) -> Labels | None:
        with self.lock:
            if self.kept:
                self.found = self.kept.labels(self.routes(), self.settings.threads)
                self.kept = None
            return self.found

    def continued(self, settings: Settings) -> Summary:
        with self.lock:
            return self.summary.continued(settings)

    def to_plain(self) -> dict[str, Any]:
        """Builtins and arrays alone, so that a pickle names no private class."""
        with self.lock:
            labels = self.labels()
            return {"summary": self.summary.__getstate__(), "settings": tuple(self.settings),
                    "result": self.solved and self.solved.members, "labels": labels}

    @staticmethod
    def from_plain(state: dict[str, Any], verbose: bool | None) -> Fitted:
        summary, settings = Summary(), Settings(*state["settings"])
        summary.__setstate__(state["summary"])
        if summary.clusterer is not None:  # a reader gives it one thread
            summary.clusterer = _engine.clusterer_copy(summary.clusterer, settings.threads)
        fitted = Fitted(summary, settings, verbose)
        fitted.solved = state["result"] and Routes(state["result"], fitted.system)
        fitted.found = state["labels"]
        return fitted


def require_curves(summary: Summary, name: str, info: dict[str, Any]) -> None:
    if summary.clusterer is None or summary.info["curves"] == 0:
        was_dropped = "dropped" in info and info["dropped"].any()
        raise ValueError(f"{name} holds no curves" + (
            " once it is prepared; see stop= and min_extent=" if was_dropped else ""))


def fit(source: Source, settings: Settings, sample_weight: Any, compute_labels: bool,
        verbose: bool | None) -> Fitted:
    fitted = Fitted(Summary(), settings, verbose)
    with Progress(verbose) as progress:
        exact = ExactPass(settings.threads, progress)
        intake = Intake(fitted.summary, source, settings, progress, sample_weight,
                        exact.keep if compute_labels else None)
        exact.reading = intake.reading
        intake.run()
        require_curves(fitted.summary, source.name, intake.reading.info)
        result = solve(fitted.summary, settings, progress)
        if compute_labels and not intake.has_summaries:
            routes, fitted.found = exact.finish(result, fitted.system, intake.reading.rows)
        else:
            routes = Routes.of(result, fitted.system)
    fitted.accept(result, routes)
    return fitted


def extend(summary: Summary, source: Source, settings: Settings, sample_weight: Any,
           compute_labels: bool, verbose: bool | None) -> Fitted:
    kept = Kept()
    with Progress(verbose) as progress:
        intake = Intake(summary, source, settings, progress, sample_weight,
                        kept.keep if compute_labels else None)
        intake.run()
    require_curves(summary, source.name, intake.reading.info)
    kept.rows = intake.reading.rows
    return Fitted(summary, settings, verbose,
                  kept if compute_labels and not intake.has_summaries else None)
