#!/usr/bin/python3
"""Writes and reads .hms streams with the stock protobuf and zstandard packages.

    examples/stream.py write | hausmeans cluster -k 3
    hausmeans encode tracks.csv | examples/stream.py read

`write` makes 3,000 curves in three bundles, and `read` prints each curve as a line of JSON.
docs/stream-format.md describes the format.
"""
import importlib
import itertools
import json
import math
import random
import struct
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, BinaryIO, Iterable, Iterator, NamedTuple

import zstandard


def load_schema() -> Any:
    """Your own program would run `protoc --python_out=. stream.proto` once, and import that."""
    schemas = Path(__file__).resolve().parents[1] / "proto"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{schemas}", f"--python_out={folder}", "stream.proto"],
                       check=True)
        sys.path.insert(0, folder)
        return importlib.import_module("stream_pb2")


wire = load_schema()


class Curve(NamedTuple):
    vertices: list[tuple[float, float]]
    id: str = ""
    weight: float = 1.0
    time: float = math.nan


def write(curves: Iterable[Curve], file: BinaryIO, lonlat: bool = False) -> None:
    compressor = zstandard.ZstdCompressor(write_checksum=True)

    def put(**kind: Any) -> None:
        record = wire.Record(**kind).SerializeToString()
        file.write(compressor.compress(struct.pack("<I", len(record)) + record))

    put(header=wire.Header(magic="hausmeans", version=1, coordinates=int(lonlat)))
    count, rest = 0, iter(curves)
    while batch := list(itertools.islice(rest, 500)):  # a record holds up to 16 MiB
        ids = [curve.id.encode() for curve in batch]
        put(batch=wire.Batch(
            vertex_counts=[len(curve.vertices) for curve in batch],
            coordinates=[value for curve in batch for point in curve.vertices for value in point],
            weights=[curve.weight for curve in batch], times=[curve.time for curve in batch],
            id_sizes=map(len, ids), id_text=b"".join(ids)))
        count += len(batch)
    put(end=wire.End(curves=count))


def records(file: BinaryIO) -> Iterator[Any]:
    plain = zstandard.ZstdDecompressor().stream_reader(file, read_across_frames=True)
    while prefix := plain.read(4):
        size = int.from_bytes(prefix, "little")
        packed = plain.read(size)
        if len(prefix) < 4 or len(packed) < size:
            raise ValueError("the stream is cut short")
        yield wire.Record.FromString(packed)


def coordinates(batch: Any) -> list[float]:
    if not batch.HasField("scaled"):
        return list(batch.coordinates)
    scaled, steps = batch.scaled, batch.scaled.steps
    count = len(steps) // scaled.width
    position, values = [scaled.x, scaled.y], []
    for i in range(count):
        zigzag = int.from_bytes(steps[i::count], "little")
        position[i % 2] += (zigzag >> 1) ^ -(zigzag & 1)
        values.append(position[i % 2] / 10**scaled.decimals)
    for i in scaled.negative_zeros:
        values[i] = -0.0
    return values


def read(file: BinaryIO) -> Iterator[Curve]:
    count = None  # curves since the header; None between streams
    values: list[float] = []
    for record in records(file):
        kind = record.WhichOneof("kind")
        if (kind == "header") != (count is None):
            raise ValueError("a stream lacks its header or its end")
        if count is None:
            header = record.header
            if (header.magic, header.version, header.content) != ("hausmeans", 1, wire.STREAM):
                raise ValueError("this is not a stream of version 1")
            count = 0
        elif kind == "batch":
            batch = record.batch
            values += coordinates(batch)  # a batch with no counts starts a long curve
            if batch.vertex_counts:
                yield from split(batch, values)
                count, values = count + len(batch.vertex_counts), []
        elif kind == "end":
            if record.end.curves != count:
                raise ValueError("curves are missing")
            count = None
    if count is not None:
        raise ValueError("the stream is cut short")


def split(batch: Any, values: list[float]) -> Iterator[Curve]:
    points, id_bytes = zip(values[::2], values[1::2]), iter(batch.id_text)
    for i, size in enumerate(batch.vertex_counts):
        name = bytes(itertools.islice(id_bytes, batch.id_sizes[i] if batch.id_sizes else 0))
        yield Curve(list(itertools.islice(points, size)), name.decode(),
                    batch.weights[i] if batch.weights else 1.0,
                    batch.times[i] if batch.times else math.nan)


def bundles() -> Iterator[Curve]:
    noise = random.Random(0)
    for i in range(3000):
        height = 100 * (i % 3)
        yield Curve([(x + noise.gauss(0, 3), height + noise.gauss(0, 3)) for x in (0, 100, 200)],
                    id=f"track {i}")


def main() -> None:
    if sys.argv[1:] == ["write"]:
        write(bundles(), sys.stdout.buffer)
    elif sys.argv[1:] == ["read"]:
        for curve in read(sys.stdin.buffer):
            time = None if math.isnan(curve.time) else curve.time
            print(json.dumps({**curve._asdict(), "time": time}))
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()
