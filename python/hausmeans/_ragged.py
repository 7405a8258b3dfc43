"""Items of unequal length in flat arrays: item i spans offsets[i] up to offsets[i + 1]."""
from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _engine

Array = NDArray[Any]
NUMBER_SIZE = 32  # HM_NUMBER_SIZE


def offsets_of(counts: Array) -> Array:
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def take(values: Array, offsets: Array, items: slice | Array) -> tuple[Array, Array]:
    """A slice with a step of 1 gives a view."""
    if isinstance(items, slice) and items.step in (None, 1):
        first, end, _ = items.indices(len(offsets) - 1)
        kept = offsets[first:max(first, end) + 1]
        return values[kept[0]:kept[-1]], kept - kept[0]
    starts = offsets[:-1][items]
    counts = offsets[1:][items] - starts
    kept = offsets_of(counts)
    return values[np.arange(kept[-1]) + np.repeat(starts - kept[:-1], counts)], kept


def joined_offsets(parts: Sequence[Array]) -> Array:
    return offsets_of(np.concatenate([np.diff(offsets) for offsets in parts]))


class Text(NamedTuple):
    """A column of UTF-8 strings, whose offsets start at 0. A missing value is empty."""

    data: Array
    offsets: Array

    @property
    def rows(self) -> int:
        return len(self.offsets) - 1

    @property
    def members(self) -> dict[str, Any]:
        return {"id_text": self.data, "id_starts": self.offsets}

    def take(self, items: slice | Array) -> Text:
        return Text(*take(self.data, self.offsets, items))

    def to_bytes(self) -> list[bytes]:
        ends = self.offsets.tolist()
        return list(map(self.data.tobytes().__getitem__, map(slice, ends, ends[1:])))

    def to_strings(self) -> Array:
        return np.fromiter(map(bytes.decode, self.to_bytes()), object, self.rows)

    @staticmethod
    def empty(rows: int) -> Text:
        return Text(np.zeros(0, np.uint8), np.zeros(rows + 1, np.int64))

    @staticmethod
    def join(parts: Sequence[Text]) -> Text:
        return Text(np.concatenate([part.data for part in parts]),
                    joined_offsets([part.offsets for part in parts]))

    @staticmethod
    def of_bytes(values: Sequence[bytes]) -> Text:
        return Text(np.frombuffer(b"".join(values), np.uint8),
                    offsets_of(np.fromiter(map(len, values), np.int64, len(values))))

    @staticmethod
    def of_objects(values: Sequence[object] | Array) -> Text:
        return Text.of_bytes(list(map(str.encode, map(str, values))))

    @staticmethod
    def of(values: Array | Text) -> Text:
        """Spells numbers in full and times as in ISO 8601. NaN and NaT are empty."""
        if isinstance(values, Text):
            return values
        if values.dtype.kind == "M":
            spelt = values.astype("S")
            spelt[np.isnat(values)] = b""
            letters = spelt.view(np.uint8).reshape(len(values), spelt.itemsize)
            return Text(letters[letters != 0], offsets_of(np.count_nonzero(letters, axis=1)))
        is_integer = np.can_cast(values.dtype, np.int64)
        if not is_integer and values.dtype.kind != "f":
            return Text.of_objects(values)
        text = np.empty(len(values) * NUMBER_SIZE, np.uint8)
        offsets = np.zeros(len(values) + 1, np.int64)
        _engine.spell_numbers(np.ascontiguousarray(values, np.int64 if is_integer else np.float64),
                              is_integer, text, offsets[1:])
        return Text(text[:offsets[-1]], offsets)


def seconds_of(times: Array) -> Array:
    """Seconds since 1970, from those or from datetime64. NaT is NaN."""
    if times.dtype.kind != "M":
        return np.ascontiguousarray(times, np.float64)
    whole = times.astype("datetime64[s]")
    second = np.timedelta64(1, "s")
    return (whole - np.datetime64(0, "s")) / second + (times - whole) / second
