"""hausmeans.read: batches of curves from any input."""
from __future__ import annotations

import copy
import queue
import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from . import _options, _values, _wording
from ._curves import Curves
from ._options import ReadingOptions
from ._reading import Batch, Reading, Source

VERTICES_IN_BATCH = 1 << 20
POLL_SECONDS = 0.1


class Abandoned(Exception):
    """Nobody wants further batches."""


def owned(batch: Batch) -> Curves:
    """A batch may be a view of the caller's arrays, which an iterator can fill anew."""
    return copy.deepcopy(batch.curves)


class Tracks:
    """The curves of an input, which `read` returns. Nothing is read until they are used.

    Give it to `HausMeans.fit`, iterate over it for batches of `Curves`, or call `collect`. Each use
    reads the input again.
    """

    def __init__(self, source: Source, threads: int) -> None:
        self._source, self._threads = source, threads

    def __repr__(self) -> str:
        data = self._source.data
        return f"<Tracks of {data if isinstance(data, str) else type(data).__name__}>"

    def collect(self) -> Curves:
        """All the curves, in memory."""
        parts: list[Curves] = []
        Reading(self._source, self._threads).run(lambda batch: parts.append(owned(batch)))
        return Curves.concatenate(parts)

    def to_geodataframe(self) -> Any:
        """All the curves as a GeoDataFrame, whose rows match the labels of a fit to these."""
        return self.collect().to_geodataframe()

    def __iter__(self) -> Iterator[Curves]:
        """The reader delivers all tracks of a table in one call, so it runs on its own thread."""
        handover: queue.Queue[Any] = queue.Queue(1)
        is_abandoned = threading.Event()
        threading.Thread(target=self._produce, args=(handover, is_abandoned), daemon=True).start()
        try:
            while (item := handover.get()) is not None:
                if isinstance(item, BaseException):
                    raise item
                if isinstance(item, Curves):
                    yield item
                else:
                    _wording.tell(item)
        finally:
            is_abandoned.set()

    def _produce(self, handover: queue.Queue[Any], is_abandoned: threading.Event) -> None:
        def give(item: Any) -> None:
            while not is_abandoned.is_set():
                try:
                    return handover.put(item, timeout=POLL_SECONDS)
                except queue.Full:
                    pass
            raise Abandoned

        parts: list[Curves] = []

        def take(batch: Batch) -> None:
            parts.append(owned(batch))
            if sum(len(part.vertices) for part in parts) >= VERTICES_IN_BATCH:
                give(Curves.concatenate(parts))
                parts.clear()

        try:
            try:
                reading = Reading(self._source, self._threads)
                reading.tell = give
                reading.run(take)
                if parts:
                    give(Curves.concatenate(parts))
                give(None)
            except BaseException as error:
                give(error)
        except Abandoned:
            pass


def read(source: Any, *, n_jobs: int | None = None, **options: Any) -> Tracks:
    """Read curves from a file, or from anything else that `HausMeans.fit` takes, in batches.

    Parameters
    ----------
    source
        A path, a pattern such as "days/*.csv", a folder of Parquet, a table, or a list of those.
    n_jobs : int, optional
        Threads; by default the cores available.
    **options
        Those of `ReadingOptions`, such as ``trips=True`` or ``id="mmsi"``.

    Returns
    -------
    Tracks
        A fit to these has a label for each curve.

    Examples
    --------
    >>> trips = hausmeans.read("ships.parquet", trips=True)  # doctest: +SKIP
    >>> model = hausmeans.HausMeans().fit(trips)  # doctest: +SKIP
    """
    found = replace(source_of(source, ReadingOptions(**options)), counts_curves=True)
    _options.reader_options(found.options)  # a slip shows here, and not at the first use
    return Tracks(found, _values.threads(n_jobs))


def source_of(data: Any, options: ReadingOptions, name: str = "X") -> Source:
    """What `read` was told comes before `options`."""
    if not isinstance(data, Tracks):
        return Source(data, options, name)
    merged = _options.chosen(options) | _options.chosen(data._source.options)
    return replace(data._source, options=ReadingOptions(**merged), name=name)
