"""One pass of the library's reader over any kind of input."""
from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from . import _engine, _options, _wording
from ._curves import Curves
from ._inputs.input import Context, Input
from ._inputs.sources import inputs_of
from ._options import ReadingOptions
from ._places import Span
from ._progress import Progress
from ._ragged import Array
from ._system import EPSG_PROJECTED, System, epsg_code
from ._wording import Notes

ORIGIN = np.dtype([("source", "u8"), ("row", "i8"), ("piece", "i8"), ("start", "f8"),
                   ("end", "f8")])  # hm_origin


@dataclass(frozen=True)
class Source:
    data: Any
    options: ReadingOptions
    name: str = "X"
    counts_curves: bool = False  # each curve is a row, whatever it was made from


class Batch(NamedTuple):
    curves: Curves
    # These are empty unless rows were asked for.
    origins: Array  # with "row" from 0, in its own input
    rows: Array  # among the rows of all inputs; for points, that of the first
    point_rows: Array | None  # of each vertex, or -1 if its curve came whole


class Reading:
    """After `run`, `system`, `rows` and `info` describe what was read."""

    def __init__(self, source: Source, threads: int, progress: Progress | None = None, *,
                 expected: System | None = None, wants_rows: bool = False,
                 time_scale: float = 0) -> None:
        self.source, self.expected, self.wants_rows = source, expected, wants_rows
        self.progress = progress or Progress(False)
        self.stage = "reading"
        self.tell: Callable[[Notes], None] = _wording.tell
        self.asked = _options.asked_system(source.options)
        members = _options.reader_options(source.options) | {
            "threads": threads, "origins": wants_rows, "time_scale": time_scale}
        known = self.asked or expected
        self.context = Context(source.options, members, bool(known and known.lonlat))
        self.system = self.asked
        self.spans: dict[bytes, Span] = {}
        self.reader: _engine.Reader | None = None
        self.is_forced_planar = False
        self.checked: Span | None = None
        self.info: dict[str, Any] = {}
        self.curves = self.rows = 0

    @property
    def is_in_memory(self) -> bool:
        """Whether the input is one container, whose arrays stay as they are during the pass."""
        first = next(iter(self.spans.values())).input
        return first.is_in_memory and first.name == self.source.name

    def run(self, take: Callable[[Batch], None],
            take_summary: Callable[[_engine.Clusterer], None] | None = None) -> None:
        self.take, self.take_summary = take, take_summary
        try:
            for each in inputs_of(self.source.name, self.source.data, self.context):
                self.feed(each)
            if self.reader is not None:
                self.progress.show("making tracks", None)
                self.call(_engine.reader_finish)
                self.info = _engine.reader_describe(self.reader)
        finally:
            # The reader holds this object's methods, and the collector cannot see into it.
            self.reader = None
            del self.take, self.take_summary
            for span in self.spans.values():
                span.input = replace(span.input, parts=())

    def open(self, first: Input) -> _engine.Reader:
        # Degrees count as stated in any case. Forcing planar units spares the reader its doubts.
        self.is_forced_planar = bool(not self.asked and first.system and not first.system.lonlat)
        system = self.system or self.expected or System(False)
        members = self.context.members | {
            "force_units": bool(self.asked) or self.is_forced_planar, "units": int(system.lonlat),
            "metres_per_unit": system.metres_per_unit,
            "point_rows": self.wants_rows and not self.source.counts_curves
            and not first.is_file and (first.has_points or first.name != self.source.name)}
        return _engine.reader_create(members, self.deliver, self.take_summary, self.context.notes)

    def adopt(self, name: str, system: System | None) -> None:
        if system and self.asked and not self.asked.crs and self.asked.lonlat != system.lonlat:
            return  # lonlat= and planar= override what the input states
        earlier = "crs= says that it is" if self.asked and self.asked.crs else "earlier input is"
        self.system = self.system.joined(system, name, earlier) if self.system else system
        if self.expected:
            self.expected.joined(self.system, name, "the model is")

    def begin(self, each: Input) -> Span:
        self.adopt(each.name, each.system)
        if self.is_forced_planar and each.is_file and not each.system:
            raise ValueError(f"{each.name} follows planar input of another kind; give planar=True "
                             "if all of it is planar")
        points = [one for one in (each, *(span.input for span in self.spans.values()))
                  if one.has_points] if each.has_points and self.wants_rows else []
        if len(points) > 1 and not self.source.counts_curves and not all(
                one.is_file for one in points):
            raise ValueError(f"{each.name} has other columns than the earlier table of points, so "
                             "labels cannot follow their rows; join the two, or use hausmeans.read")
        if self.reader is None:
            self.reader = self.open(each)
        name = each.name
        if os.fsencode(name) in self.spans:
            name += f" (input {len(self.spans) + 1})"
        span = self.spans[os.fsencode(name)] = Span(each, name, self.rows)
        span.counts_curves = self.source.counts_curves or (each.is_file and each.has_points)
        self.call(_engine.reader_begin, os.fsencode(name))
        return span

    def feed(self, each: Input) -> None:
        span = None
        for part in each.parts:
            span = span or self.begin(each)
            span.note(part)
            self.call(part.feed, part.content)
            self.progress.show(self.stage, part.done / each.total if each.total else None,
                               f"{self.curves:,} curves" if self.curves else each.name)
        if span is None or self.reader is None:
            return
        self.call(_engine.reader_end)
        info = _engine.reader_describe(self.reader)
        if not each.has_rows:
            span.rows = info["rows"]
            span.counts_curves |= info["points_wait"]
            self.adopt_stated(span, info)
        self.rows += 0 if span.counts_curves else span.rows

    def adopt_stated(self, span: Span, info: dict[str, Any]) -> None:
        """The system that a file has stated to the library."""
        code = epsg_code(info["crs"])
        if not info["units"] and _engine.epsg_describe(code)["kind"] == EPSG_PROJECTED:
            self.adopt(span.name, System.of(code))

    def call(self, function: Callable[..., None], *arguments: Any) -> None:
        try:
            function(self.reader, *arguments)
        except ValueError as error:
            raise ValueError(self.reworded(str(error))) from None
        notes = self.context.notes
        if notes:
            self.progress.erase()
            self.tell([(is_warning, self.reworded(text)) for is_warning, text in notes])
            notes.clear()

    def reworded(self, message: str) -> str:
        span = self.spans.get(os.fsencode(message.partition(":")[0]))
        for each in [span] if span else self.spans.values():
            message = each.reworded(message)
        return message

    def deliver(self, members: dict[str, Any]) -> None:
        span = next(reversed(self.spans.values()))
        if self.checked is not span and self.reader is not None:
            self.checked = span
            self.adopt_stated(span, _engine.reader_describe(self.reader))
            self.adopt(span.input.name, System(bool(members["units"])))
        curves = Curves._from_members(members, self.system)
        self.curves += len(curves)
        if self.wants_rows:
            self.take(self.located(curves, members))
        else:
            self.take(Batch(curves, np.zeros(0, ORIGIN), np.zeros(0, np.int64), None))
        if span.input.has_points or span.counts_curves:
            self.progress.show("making tracks", None, f"{self.curves:,} curves")

    def located(self, curves: Curves, members: dict[str, Any]) -> Batch:
        origins = members["origins"].view(ORIGIN)
        rows = np.empty(len(curves), np.int64)
        point_rows = None
        for address, name in members["sources"].items():
            span, own = self.spans[name], origins["source"] == address
            origins["row"][own] = span.rows_of(np.maximum(origins["row"][own] - 1, 0))
            rows[own] = -1 if span.counts_curves else span.first_row + origins["row"][own]
            if span.input.has_points and not span.counts_curves:
                if members["point_rows"] is None:
                    raise ValueError(f"{span.input.name}: a table of points must come first here")
                point_rows = np.where(np.repeat(own, np.diff(curves.offsets)),
                                      members["point_rows"] - 1 + span.first_row, -1)
        # Tracks from files of points come when all other rows have been counted.
        counted = np.flatnonzero(rows < 0)
        rows[counted] = self.rows + np.arange(len(counted))
        self.rows += len(counted)
        return Batch(curves, origins, rows, point_rows)
