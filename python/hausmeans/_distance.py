"""Exact Hausdorff distances between curves."""
from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _engine, _values
from ._curves import Curves
from ._inputs.sources import is_one_curve
from ._options import ReadingOptions
from ._progress import Progress
from ._ragged import Array
from ._reading import Batch, Reading
from ._system import System
from ._tracks import owned, source_of

FIRST_ROWS, BLOCK_SECONDS = 32, 0.25


def is_single(data: Any) -> bool:
    return is_one_curve(data) and not (isinstance(data, (list, tuple)) and len(data) == 0)


def is_bare(data: Any) -> bool:
    """Whether it cannot state its units."""
    return isinstance(data, (list, tuple, np.ndarray)) or is_one_curve(data)


def curves_by_row(data: Any, name: str, options: ReadingOptions, threads: int,
                  expected: System | None = None) -> Curves:
    """A curve for each row of whole curves, and else the tracks that the points make."""
    batches: list[Batch] = []
    reading = Reading(source_of([data] if is_single(data) else data, options, name), threads,
                      expected=expected, wants_rows=True)
    reading.run(lambda batch: batches.append(batch._replace(curves=owned(batch))))
    if not any(span.input.has_points for span in reading.spans.values()):
        rows = np.concatenate([np.zeros(0, np.int64), *(batch.rows for batch in batches)])
        counts = np.bincount(rows, minlength=reading.rows)
        for row in np.flatnonzero(counts != 1)[:1]:
            raise ValueError(f"{name}, row {row}: it gives {counts[row]} curves, and a distance "
                             "needs one; hausmeans.read() makes each curve a row")
    return Curves.concatenate([batch.curves for batch in batches])


def both(a: Any, b: Any, names: tuple[str, str], options: dict[str, Any],
         threads: int) -> tuple[Curves, Curves]:
    """Bare arrays take the units of the other side."""
    how = ReadingOptions(**options)
    if is_bare(a):
        second = curves_by_row(b, names[1], how, threads)
        first = curves_by_row(a, names[0], how, threads, second._system if second.lonlat else None)
    else:
        first = curves_by_row(a, names[0], how, threads)
        second = curves_by_row(b, names[1], how, threads,
                               first._system if is_bare(b) and first.lonlat else None)
    if first._system:
        first._system.joined(second._system, names[1], f"{names[0]} is")
    return first, second


def blocks(count: int) -> Iterator[slice]:
    """Blocks that grow until each takes a moment, after which Ctrl-C can act."""
    first, size = 0, FIRST_ROWS
    while first < count:
        start = time.monotonic()
        yield slice(first, min(first + size, count))
        first += size
        size *= 2 if time.monotonic() - start < BLOCK_SECONDS / 2 else 1


def distance(a: Any, b: Any, *, directed: bool = False, n_jobs: int | None = None,
             **options: Any) -> Any:
    """The exact Hausdorff distance between two curves, or between those of each row.

    Every point of a curve counts, not only its vertices.

    Parameters
    ----------
    a, b
        One curve, as an (n, 2) array or a Shapely geometry, or many, in any form that
        `HausMeans.fit` takes. One curve is measured against each of the other side.
    directed : bool
        Take the largest of Hausdorff, start to start, and end to end.
    n_jobs : int, optional
        Threads; by default the cores available.
    **options
        Those of `ReadingOptions`, such as ``lonlat=True``, which gives metres.

    Returns
    -------
    float, or an array with a value for each row

    Examples
    --------
    >>> distance([(0, 0), (4, 0)], [(0, 3), (4, 0)])
    3.0
    """
    threads = _values.threads(n_jobs)
    how = {"directed": _values.switch("directed", directed), "threads": threads}
    first, second = both(a, b, ("a", "b"), options, threads)
    if len(first) != len(second) and 1 not in (len(first), len(second)):
        raise ValueError(f"a has {len(first):,} curves and b has {len(second):,}; "
                         "pairwise_distances measures each against each")
    distances = np.empty(len(second) if len(first) == 1 else len(first))
    for rows in blocks(len(distances)):
        one, other = (curves[np.zeros(rows.stop - rows.start, np.int64)] if len(curves) == 1
                      else curves[rows] for curves in (first, second))
        _engine.distance(one._members, other._members, how, distances[rows])
    return float(distances[0]) if is_single(a) and is_single(b) else distances


def pairwise_distances(X: Any, Y: Any = None, *, directed: bool = False, n_jobs: int | None = None,
                       verbose: bool | None = None, **options: Any) -> Array:
    """The matrix of exact Hausdorff distances, as for ``metric="precomputed"``.

    Parameters
    ----------
    X, Y
        Curves, in any form that `HausMeans.fit` takes. Without `Y` the matrix is that of `X` with
        itself, and exactly symmetric. Degrees are measured in one plane, and give metres.
    directed : bool
        Take the largest of Hausdorff, start to start, and end to end.
    n_jobs : int, optional
        Threads; by default the cores available.
    verbose : bool, optional
        Whether to show progress; by default on a terminal or in a notebook, for long work.
    **options
        Those of `ReadingOptions`.

    Returns
    -------
    array of shape (len(X), len(Y))
    """
    threads = _values.threads(n_jobs)
    how = {"directed": _values.switch("directed", directed), "threads": threads}
    if Y is None:
        first = second = curves_by_row(X, "X", ReadingOptions(**options), threads)
    else:
        first, second = both(X, Y, ("X", "Y"), options, threads)
    matrix = np.empty((len(first), len(second)))
    with Progress(verbose) as progress:
        for rows in blocks(len(first) if len(second) else 0):
            _engine.pairwise(first._members, None if Y is None else second._members, rows.start,
                             rows.stop - rows.start, how, matrix)
            left = 1 - rows.stop / len(first)
            progress.show("measuring", 1 - (left ** 2 if Y is None else left))
    return matrix
