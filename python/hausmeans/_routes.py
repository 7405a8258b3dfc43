"""A solved result as plain data, and labelling curves against it."""
from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from . import _engine, _wording
from ._curves import Curves
from ._ragged import Array
from ._system import System

TOPICS = range(6)  # hm_topic


def written(write: Callable[[Callable[[bytes], None]], None]) -> bytes:
    blocks: list[bytes] = []
    write(blocks.append)
    return b"".join(blocks)


class Routes:
    """`members` has those of hm_result, and holds nothing but builtins and arrays."""

    def __init__(self, members: dict[str, Any], system: System) -> None:
        self.members, self.system = members, system
        self.centres = Curves._from_members(members["centres"], system)
        self.typical = Curves._from_members(members["typical"], system)

    @staticmethod
    def of(result: _engine.Result, system: System) -> Routes:
        members = _engine.result_describe(result)
        # A warm start can leave gaps among the numbers, and a label must be an index.
        members["numbers"] = np.arange(len(members["numbers"]), dtype=np.uint32)
        return Routes(members, system)

    def text(self, what: str, **options: Any) -> str:
        options["epsg"] = 0 if self.system.lonlat else self.system.epsg
        return written(lambda write: _engine.result_write(self.members, what, options,
                                                          write)).decode()

    def sentences(self) -> list[str]:
        said = (_engine.result_say(self.members, topic) for topic in TOPICS)
        return [_wording.respell(sentence) for sentence in said if sentence]

    def tell_notes(self) -> None:
        notes: _wording.Notes = []
        _engine.result_notes(self.members, notes)
        _wording.tell(notes)


class Labeller:
    def __init__(self, routes: Routes, threads: int) -> None:
        members = routes.members
        self.rms_distances = members["rms_distances"]
        origin = np.array([members["plane_origin.x"], members["plane_origin.y"]])
        self.handle = _engine.labeller_create(members["centres"], {
            "directed": members["directed"], "outlier_distance": members["outlier_distance"],
            "threads": threads, "origin": origin if routes.system.lonlat else None})

    def assign(self, curves: Curves) -> dict[str, Array]:
        """HM_OUTLIER, as a signed number, is -1."""
        clusters, nearest = np.empty((2, len(curves)), np.int32)
        distances, forward = np.empty(len(curves)), np.empty(len(curves), bool)
        _engine.labeller_assign(self.handle, curves._members, clusters, distances, nearest, forward)
        with np.errstate(divide="ignore", invalid="ignore"):
            scores = np.where(distances == 0, 0, distances / self.rms_distances[nearest])
        return {"cluster": clusters, "distance": distances, "forward": forward, "score": scores}

    def distances(self, curves: Curves) -> Array:
        matrix = np.empty((len(curves), len(self.rms_distances)))
        _engine.labeller_distances(self.handle, curves._members, matrix.shape[1], matrix)
        return matrix


def joined_columns(parts: list[dict[str, Array]]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
