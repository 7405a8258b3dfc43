"""Curves in flat arrays, as the library takes and gives them."""
from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _ragged
from ._ragged import Array, Text
from ._system import System
from ._wording import need


class Curves:
    """Any number of curves in flat arrays.

    An index gives a curve as an (n, 2) array. A slice, a mask or an array of indices gives Curves.

    Parameters
    ----------
    vertices : array of shape (n_vertices, 2)
        x and y, or longitude and latitude.
    offsets : array of n_curves + 1 integers
        Curve i is ``vertices[offsets[i]:offsets[i + 1]]``.
    weights : array of n_curves numbers, optional
    times : array of n_curves, optional
        When each curve ends, as datetime64 or seconds since 1970.
    ids : array of n_curves, optional
        Kept as text.
    crs : optional
        The reference system, such as "EPSG:4326" for degrees.
    """

    def __init__(self, vertices: ArrayLike, offsets: ArrayLike, *, weights: ArrayLike | None = None,
                 times: ArrayLike | None = None, ids: ArrayLike | None = None,
                 crs: Any = None) -> None:
        points, starts = as_vertices(vertices), np.asarray(offsets)
        if starts.ndim != 1 or len(starts) == 0 or starts.dtype.kind not in "iu":
            raise ValueError("offsets must be integers, one more than there are curves")
        starts = starts.astype(np.int64)
        if starts[0] < 0 or starts[-1] != len(points) or np.any(starts[1:] < starts[:-1]):
            raise ValueError("offsets must never fall, and must end at the number of vertices, "
                             f"{len(points)}")
        self.vertices, self.offsets = _ragged.take(points, starts, slice(None))
        self.weights = None if weights is None else self._each("weights", weights).astype(float)
        self.times = None if times is None else _ragged.seconds_of(self._each("times", times))
        self._ids = None if ids is None else Text.of(self._each("ids", ids))
        self._system = None if crs is None else System.of(crs)

    def _each(self, name: str, values: ArrayLike) -> Array:
        array = np.asarray(values)
        if array.shape != self.shape:
            raise ValueError(f"{name} has the shape {array.shape}, expected {self.shape}")
        return array

    @staticmethod
    def _of(vertices: Array, offsets: Array, weights: Array | None = None,
            times: Array | None = None, ids: Text | None = None,
            system: System | None = None) -> Curves:
        """From arrays that are known to be in order."""
        curves = Curves.__new__(Curves)
        curves.vertices, curves.offsets = vertices, offsets
        curves.weights, curves.times, curves._ids, curves._system = weights, times, ids, system
        return curves

    @staticmethod
    def _from_members(members: dict[str, Any], system: System | None = None) -> Curves:
        ids = members.get("id_starts")
        return Curves._of(members["vertices"].reshape(-1, 2), members["starts"], members["weights"],
                          members["times"], None if ids is None else Text(members["id_text"], ids),
                          system or System(bool(members["units"])))

    @property
    def _members(self) -> dict[str, Any]:
        """Those of hm_curves."""
        return {"count": len(self), "vertices": self.vertices, "starts": self.offsets,
                "weights": self.weights, "times": self.times, "units": int(self.lonlat),
                **(self._ids.members if self._ids else {})}

    def _with(self, **attributes: Any) -> Curves:
        changed = Curves.__new__(Curves)
        vars(changed).update(vars(self), **attributes)
        return changed

    def __getstate__(self) -> dict[str, Any]:
        return {**self._members, "system": self._system and tuple(self._system)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(Curves._from_members(state)))
        self._system = state["system"] and System(*state["system"])

    @property
    def ids(self) -> Array | None:
        """The id of each curve as a string, or None if there are none."""
        return self._ids.to_strings() if self._ids else None

    @property
    def lonlat(self) -> bool:
        """Whether the coordinates are known to be degrees."""
        return bool(self._system and self._system.lonlat)

    @property
    def crs(self) -> str | None:
        """The reference system as "EPSG:n" or WKT, if it is known."""
        return self._system.geographic_default if self._system else None

    @property
    def shape(self) -> tuple[int]:
        """The number of curves, by which scikit-learn splits them."""
        return (len(self),)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Array]:
        ends = self.offsets.tolist()
        return map(self.vertices.__getitem__, map(slice, ends, ends[1:]))

    @overload
    def __getitem__(self, key: int) -> Array: ...

    @overload
    def __getitem__(self, key: slice | Array | Sequence[int]) -> Curves: ...

    def __getitem__(self, key: Any) -> Array | Curves:
        if isinstance(key, tuple) and key[1:] == (...,):
            key = key[0]
        if isinstance(key, (int, np.integer)):
            index = range(len(self))[key]
            return self.vertices[self.offsets[index]:self.offsets[index + 1]]
        weights, times = (None if each is None else np.ascontiguousarray(each[key])
                          for each in (self.weights, self.times))
        return Curves._of(*_ragged.take(self.vertices, self.offsets, key), weights, times,
                          self._ids.take(key) if self._ids else None, self._system)

    def __repr__(self) -> str:
        where = f", in {self._system}" if self._system else ""
        return f"<Curves: {len(self):,} with {len(self.vertices):,} vertices{where}>"

    @staticmethod
    def concatenate(parts: Sequence[Curves]) -> Curves:
        """Joins curves of one reference system."""
        def each(name: str, default: float) -> Array | None:
            arrays = [getattr(part, name) for part in parts]
            if all(array is None for array in arrays):
                return None
            return np.concatenate([np.full(len(part), default) if array is None else array
                                   for part, array in zip(parts, arrays)])

        if len(parts) <= 1:
            return parts[0] if parts else Curves(np.zeros((0, 2)), [0])
        system: System | None = None
        for part in parts:
            system = system.joined(part._system, "a part", "the first") if system else part._system
        ids = None
        if any(part._ids for part in parts):
            ids = Text.join([part._ids or Text.empty(len(part)) for part in parts])
        return Curves._of(np.concatenate([part.vertices for part in parts]),
                          _ragged.joined_offsets([part.offsets for part in parts]),
                          each("weights", 1.0), each("times", np.nan), ids, system)

    def to_geodataframe(self) -> Any:
        """A GeoDataFrame of LineStrings, with the columns id, weight and time where they are known.

        A curve of one vertex has that vertex twice.
        """
        geopandas, shapely = (need(name, "to_geodataframe") for name in ("geopandas", "shapely"))
        counts = np.diff(self.offsets)
        repeats = np.repeat(1 + (counts == 1), counts)
        lines = shapely.from_ragged_array(
            shapely.GeometryType.LINESTRING, np.repeat(self.vertices, repeats, axis=0),
            (_ragged.offsets_of(counts + (counts == 1)),))
        columns = {"id": self.ids}
        if self.weights is not None and np.any(self.weights != 1):
            columns["weight"] = self.weights
        if self.times is not None and not np.isnan(self.times).all():
            columns["time"] = as_datetimes(self.times)
        return geopandas.GeoDataFrame(
            {name: values for name, values in columns.items() if values is not None},
            geometry=lines, crs=self.crs)


def as_vertices(values: ArrayLike) -> Array:
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError("Complex data not supported: give x and y as two columns")
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"vertices have the shape {array.shape}, expected (n, 2): x and y alone")
    return np.ascontiguousarray(array, np.float64)


def as_datetimes(seconds: Array) -> Array:
    """In UTC. Counts that are too large for a date are NaT, as NaN is."""
    is_date = np.abs(seconds) < 2.0 ** 62 / 1e6
    ticks = np.where(is_date, np.round(seconds * 1e6), 0).astype(np.int64)
    return np.where(is_date, ticks.view("datetime64[us]"), np.datetime64("NaT", "us"))
