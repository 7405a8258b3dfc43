"""hm_curves_pairwise beside Shapely's vertex-only distance, on one thread."""
import ctypes
import time
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry import LineString

from harness import curves, outside
from harness.bench import Bench, Failed, Skipped
from harness.curves import Array
from harness.report import Part, Target, table

CURVES = 1000
PEER_VERTICES = 4000  # Shapely gets about this many, as its time grows with their square


class Curves(ctypes.Structure):
    _fields_ = [("count", ctypes.c_size_t), ("vertices", ctypes.c_void_p),
                ("starts", ctypes.c_void_p), ("unused", ctypes.c_void_p * 4),
                ("units", ctypes.c_int)]


class Options(ctypes.Structure):
    """The start of hm_distance_options."""

    _fields_ = [("size", ctypes.c_size_t), ("directed", ctypes.c_bool), ("threads", ctypes.c_uint)]


def our_rate(library: ctypes.CDLL, shapes: Sequence[Array]) -> float:
    """The curves are given as two sets, so that every entry is measured."""
    vertices = np.ascontiguousarray(np.concatenate(shapes), np.float64)
    starts = np.cumsum([0, *map(len, shapes)], dtype=np.uintp)
    view = Curves(len(shapes), vertices.ctypes.data, starts.ctypes.data)
    options = Options(ctypes.sizeof(Options), False, 1)
    matrix = np.ones((len(shapes), len(shapes)))
    start = time.process_time()
    status = library.hm_curves_pairwise(
        ctypes.byref(view), ctypes.byref(view), ctypes.c_size_t(0), ctypes.c_size_t(len(shapes)),
        ctypes.byref(options), ctypes.c_void_p(matrix.ctypes.data), None)
    if status != 0:
        raise Failed(f"hm_curves_pairwise gave status {status}")
    return matrix.size / (time.process_time() - start)


def shapely_rate(shapes: Sequence[Array]) -> float:
    count = 1 + PEER_VERTICES * len(shapes) // sum(map(len, shapes))
    lines = [LineString(shape) for shape in shapes[::1 + len(shapes) // count] if len(shape) > 1]
    start = time.process_time()
    if hasattr(shapely, "hausdorff_distance"):  # from version 2 on, with its loop in C
        column = np.array(lines)
        shapely.hausdorff_distance(column[:, None], column)
    else:
        for a in lines:
            for b in lines:
                a.hausdorff_distance(b)
    return len(lines) ** 2 / (time.process_time() - start)


def measure(bench: Bench) -> list[Part]:
    path = bench.command.with_name("libhausmeans.so")
    if not path.is_file():
        raise Skipped(f"needs {path}")
    library, count = ctypes.CDLL(str(path)), bench.size(CURVES)
    sets = {"synthetic": list(curves.tracks(count, curves.routes())),
            "synthetic, one route": list(curves.tracks(count, curves.routes(1)))}
    if bench.data:
        names = ["taxi", "storms", "buses", "digits", "taxi_chords"]
        sets |= {real.name: real.curves[:count] for real in outside.real_sets(bench, names)}
    rates = {name: (our_rate(library, shapes), shapely_rate(shapes))
             for name, shapes in sets.items()}
    header = ["set", "hausmeans, pairs a CPU second", f"Shapely {shapely.__version__}", "ratio"]
    targets = [Target(f"pairwise over Shapely's rate, {name}", ours / theirs, least=10)
               for name, (ours, theirs) in rates.items()]
    rows = [[name, ours, theirs, ours / theirs] for name, (ours, theirs) in rates.items()]
    return [Part("pairwise", [table(header, rows)], targets)]
