"""Seeded synthetic curves, as arrays indexed by curve, vertex and axis."""
import struct
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

AREA = 1000.0  # the routes start in a square of this side
ROUTE_LENGTH = 640.0
TURNING = 1.4  # radians that a route's heading drifts, end to end
SHIFT = 10.0  # standard deviation of a whole track from its route
JITTER = 3.0  # and of each vertex on top of that
DECIMALS = 2
BLOCK_VERTICES = 1 << 15


def routes(count: int = 10, vertices: int = 16) -> Array:
    """Smooth random paths: the centres that are planted in `tracks`."""
    random = np.random.default_rng(1)
    paths = np.empty((count, vertices, 2))
    for path in paths:
        start, heading = random.random(2) * AREA, random.random() * 2 * np.pi
        turns = random.standard_normal(vertices - 1) * TURNING / np.sqrt(vertices)
        steps = np.exp(1j * (heading + turns.cumsum())) * ROUTE_LENGTH / (vertices - 1)
        path[:] = start + np.append(0, steps.cumsum()).view(float).reshape(-1, 2)
    return paths


def tracks(count: int, planted: Array, seed: int = 0) -> Array:
    """Noisy copies of the planted routes, in either direction, to two decimals."""
    random = np.random.default_rng(seed)
    both_ways = np.concatenate([planted, planted[:, ::-1]])
    result = np.empty((count, *planted.shape[1:]))
    for block in blocks(result):
        random.standard_normal(out=block)
        block *= JITTER
        block += SHIFT * random.standard_normal((len(block), 1, 2))
        block += both_ways[random.integers(len(both_ways), size=len(block))]
        block.round(DECIMALS, out=block)
    return result


def sort_by_place(shapes: Array) -> Array:
    """West to east, so that each route turns up in one stretch of the input only."""
    return shapes[np.argsort(shapes[:, :, 0].mean(axis=1))]


def blocks(shapes: Array) -> Iterator[Array]:
    step = max(BLOCK_VERTICES // shapes.shape[1], 1)
    return (shapes[first:first + step] for first in range(0, len(shapes), step))


def as_wkt(shape: Array) -> str:
    return "LINESTRING (" + ", ".join(f"{x!r} {y!r}" for x, y in shape.tolist()) + ")\n"


@cache
def varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + varint(number // 128)


def field(number: int, value: int | bytes) -> bytes:
    if isinstance(value, int):
        return varint(number << 3) + varint(value)
    return varint(number << 3 | 2) + varint(len(value)) + value


def record(kind: int, message: bytes) -> bytes:
    body = field(kind, message)
    return struct.pack("<I", len(body)) + body


def batches_as_stream(batches: Iterable[tuple[Array, Sequence[int]]],
                      degrees: bool = False) -> Iterator[bytes]:
    """An uncompressed stream of points and vertex counts, by proto/stream.proto. Python's protobuf
    would convert each coordinate on its own; this hands over the arrays' bytes."""
    header, batch, end = 1, 2, 3
    yield record(header, field(1, b"hausmeans") + field(2, 1) + field(3, int(degrees)))
    total = 0
    for points, counts in batches:
        total += len(counts)
        yield record(batch, field(1, b"".join(map(varint, counts)))
                     + field(2, points.astype("<f8").tobytes()))
    yield record(end, field(1, total))


def as_stream(shapes: Array) -> Iterator[bytes]:
    return batches_as_stream((block, [block.shape[1]] * len(block)) for block in blocks(shapes))
