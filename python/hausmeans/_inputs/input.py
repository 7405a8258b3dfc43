"""One input of the library's reader, and what is fed to it."""
from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .. import _engine
from .._options import ReadingOptions
from .._ragged import Array
from .._system import System
from .._wording import Notes
from .shapes import Shapes


class Part(NamedTuple):
    """A call on the reader."""

    feed: Callable[[Any, Any], None]
    content: Any
    done: int  # rows or bytes of the input, up to the end of this part
    row_starts: Array | None = None  # for curves that are not one a row


@dataclass
class Input:
    name: str
    parts: Iterable[Part]
    total: int | None = None  # in the unit of Part.done
    system: System | None = None  # that it states
    has_rows: bool = True  # false for a file that the library parses, whose places are lines
    is_csv: bool = False  # a table, spelt with a header
    is_file: bool = False
    is_in_memory: bool = False
    has_points: bool = False


@dataclass
class Context:
    """What the making of inputs depends on."""

    options: ReadingOptions
    members: dict[str, Any]  # of hm_reader_options
    lonlat: bool  # for arrays that do not say
    notes: Notes = field(default_factory=list)


def curve_parts(chunks: Iterable[Shapes], lonlat: bool) -> Iterator[Part]:
    done = 0
    for shapes in chunks:
        done += shapes.rows
        members = shapes.curves._members | {"units": int(lonlat)}
        members["vertices"] = np.ascontiguousarray(members["vertices"])
        yield Part(_engine.reader_add_curves, members, done, shapes.row_starts)
