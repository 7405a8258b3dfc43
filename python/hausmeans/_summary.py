"""A clusterer with what Python knows beside it, and adding input to one."""
from __future__ import annotations

import functools
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from . import _engine, _wording
from ._curves import Curves
from ._progress import Progress
from ._reading import Batch, Reading, Source
from ._routes import written
from ._rows import RowWeights
from ._settings import Settings
from ._system import System


class Summary:
    """It pickles as the bytes of a .hmc file."""

    def __init__(self) -> None:
        self.clusterer: _engine.Clusterer | None = None
        self.system: System | None = None
        self.advice: list[tuple[str, str | None, str]] = []  # the reader's

    @property
    def info(self) -> dict[str, Any]:
        assert self.clusterer is not None
        return _engine.clusterer_describe(self.clusterer)

    def to_bytes(self) -> bytes:
        if self.clusterer is None:
            return b""
        return written(functools.partial(_engine.summary_write, self.clusterer))

    def __getstate__(self) -> dict[str, Any]:
        return {"hmc": self.to_bytes(), "system": self.system and tuple(self.system),
                "advice": self.advice}

    def __setstate__(self, state: dict[str, Any]) -> None:
        found: list[_engine.Clusterer] = []
        if state["hmc"]:
            reader = _engine.reader_create({}, None, found.append, [])
            _engine.reader_begin(reader, b"a pickled summary")
            _engine.reader_feed(reader, state["hmc"])
            _engine.reader_end(reader)
        self.clusterer = found[0] if found else None
        self.system, self.advice = state["system"] and System(*state["system"]), state["advice"]

    def continued(self, settings: Settings) -> Summary:
        """A copy to add to, so that a failure leaves this one as it was."""
        copy = Summary()
        copy.system, copy.advice = self.system, list(self.advice)
        if self.clusterer is None:
            return copy
        if settings.sampling["directed"] != self.info["directed"]:
            raise ValueError("directed cannot change once curves have been added; call fit")
        copy.clusterer = _engine.clusterer_copy(self.clusterer, settings.threads)
        if settings.solving["k"]:
            _engine.clusterer_raise_k(copy.clusterer, settings.solving["k"])
        return copy

    def adopt(self, system: System | None, subject: str) -> None:
        self.system = self.system.joined(system, subject, "the model is") if self.system else system

    def add(self, curves: Curves, settings: Settings) -> None:
        if self.clusterer is None:
            self.clusterer = _engine.clusterer_create(settings.sampling)
        _engine.clusterer_add(self.clusterer, curves._members)

    def merge_clusterer(self, other: _engine.Clusterer, settings: Settings) -> None:
        notes: _wording.Notes = []
        self.clusterer = _engine.summary_merge(self.clusterer, other, settings.sampling, notes)
        self.adopt(System(bool(self.info["units"])), "a summary")
        _wording.tell(notes)

    def merge(self, other: Summary, settings: Settings) -> None:
        self.adopt(other.system, "a summary")
        if other.clusterer is not None:
            self.merge_clusterer(other.clusterer, settings)
        self.advise(other.advice)

    def advise(self, advice: list[tuple[str, str | None, str]]) -> None:
        self.advice += [each for each in advice
                        if all(each[0] != known[0] for known in self.advice)]


class Intake:
    """Reads one source into a summary. `keep` sees each batch, with its weighted curves."""

    def __init__(self, summary: Summary, source: Source, settings: Settings, progress: Progress,
                 sample_weight: Any = None,
                 keep: Callable[[Batch, Curves], None] | None = None) -> None:
        self.summary, self.settings, self.keep = summary, settings, keep
        self.weights = None if sample_weight is None else RowWeights(sample_weight)
        self.has_summaries = False
        # Taking coordinates out of Shapely holds the GIL, and costs as much as adding them. So one
        # batch is added while the next is taken.
        self.adder = ThreadPoolExecutor(1)
        self.adding: Future[None] | None = None
        self.reading = Reading(source, settings.threads, progress, expected=summary.system,
                               wants_rows=bool(keep or self.weights),
                               time_scale=settings.time_scale)

    def run(self) -> None:
        reading, summary = self.reading, self.summary
        with self.adder:
            reading.run(self.take, self.take_summary)
            self.wait()
        if self.weights:
            self.weights.check_count(reading.rows)
        summary.adopt(reading.system, reading.source.name)
        if reading.info:
            if summary.clusterer is None:
                summary.clusterer = _engine.clusterer_create(self.settings.sampling)
            _engine.clusterer_count(summary.clusterer, reading.info["skipped"],
                                    reading.info["dropped"])
            summary.advise(reading.info["advice"])

    def wait(self) -> None:
        if self.adding:
            self.adding.result()

    def take(self, batch: Batch) -> None:
        curves = self.weights.apply(batch) if self.weights else batch.curves
        self.wait()
        if self.settings.threads != 1 and self.reading.is_in_memory:
            self.adding = self.adder.submit(self.summary.add, with_weight(curves), self.settings)
        else:
            self.summary.add(with_weight(curves), self.settings)
        if self.keep:
            self.keep(batch, curves)

    def take_summary(self, other: _engine.Clusterer) -> None:
        if self.weights:
            raise ValueError("sample_weight cannot apply to a summary")
        self.wait()
        self.has_summaries = True
        self.summary.merge_clusterer(other, self.settings)


def load(source: Source) -> Summary:
    """With the options that it was made with. The open tracks of a state count as curves."""
    summary = Summary()
    intake = Intake(summary, source, Settings({"k": 1, "threads": 1}, {}, 1), Progress(False))
    intake.run()
    if not intake.has_summaries:
        raise ValueError(f"{source.data} is not a summary; fit takes curves")
    return summary


def with_weight(curves: Curves) -> Curves:
    """The library takes no weight of 0."""
    return curves if curves.weights is None or curves.weights.all() else curves[curves.weights > 0]
