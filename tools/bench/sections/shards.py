"""Merged summaries of sorted shards against one pass, and what a fleet of machines would take."""
import math

import numpy as np

from harness import curves
from harness.bench import MEGABYTE, Bench, Run
from harness.curves import Array
from harness.report import Part, Target, number, table

CURVES = 1_000_000
SHAPE = ("-k", 10, "-l", 15)
SMALL_SHARDS = 1000
FAN_IN = 16

FLEET_CURVES = 10 ** 11
MACHINES, CORES = 100, 8
SHARD_COPIES = 10  # of the million curves
DISK_MEGABYTES_A_SECOND = 500


def merged_centres(bench: Bench, shards: list[Array]) -> list[Array]:
    summaries = [bench.run("summarize", *SHAPE, feed=curves.as_stream(shard)).output
                 for shard in shards]
    return bench.run("cluster", *SHAPE, "--no-certify", feed=summaries).centres


def estimate(curves_read: int, stream_bytes: int, leaf: Run, merge: Run, solve: Run) -> Part:
    """Reading is spread over all cores; the merges that follow it wait for each other."""
    shards = FLEET_CURVES // curves_read
    merges, levels = math.ceil((shards - 1) / (FAN_IN - 1)), math.ceil(math.log(shards, FAN_IN))
    computing = (shards * leaf.cpu + merges * merge.cpu) / (MACHINES * CORES)
    megabytes_each = shards * stream_bytes / MACHINES / MEGABYTE
    reading = megabytes_each / DISK_MEGABYTES_A_SECOND
    finishing = levels * merge.cpu + solve.wall
    traffic = (shards * len(leaf.output) + merges * len(merge.output)) / MEGABYTE
    rows = [
        ("measured", f"summarising a shard of {curves_read:,} curves", leaf.cpu, "CPU s"),
        ("measured", "that shard", stream_bytes / MEGABYTE, "MB"),
        ("measured", "its summary", len(leaf.output) / MEGABYTE, "MB"),
        ("measured", f"merging {FAN_IN} such summaries", merge.cpu, "CPU s"),
        ("measured", "solving the merged summary", solve.wall, "s"),
        ("estimate", f"{shards:,} shards and {merges:,} merges on {MACHINES} × {CORES} cores",
         computing, "s"),
        ("estimate", f"reading {number(megabytes_each / 1000)} GB a machine at "
         f"{DISK_MEGABYTES_A_SECOND} MB/s, meanwhile", reading, "s"),
        ("estimate", f"the last merge of each of {levels} levels, and the solve", finishing, "s"),
        ("estimate", "summaries sent, at most, in all", traffic / 1000, "GB"),
        ("estimate", "**the whole job**", (max(computing, reading) + finishing) / 60, "minutes")]
    return Part("estimate", [table(["", "step", "figure", "unit"], rows)])


def measure(bench: Bench) -> list[Part]:
    shapes = curves.tracks(bench.size(CURVES), curves.routes())
    ordered = curves.sort_by_place(shapes)
    source = bench.encode("whole", shapes)
    one_pass = bench.cost(source, bench.run("cluster", source, *SHAPE, "--no-certify").centres)
    cuts = (np.geomspace(1 / 1000, 1, FAN_IN)[:-1] * len(shapes)).astype(int)
    splits = {"unequal": np.split(ordered, cuts),
              "small": np.array_split(ordered, bench.size(SMALL_SHARDS))}
    targets = [Target(f"cost from {len(shards):,} {name} sorted shards, over one pass",
                      bench.cost(source, merged_centres(bench, shards)) / one_pass, most=1.02)
               for name, shards in splits.items()]

    leaf = bench.run("summarize", *[source] * SHARD_COPIES, *SHAPE, "--threads", 1)
    merge = bench.run("merge", "--threads", 1, feed=[leaf.output] * FAN_IN)
    solve = bench.run("cluster", *SHAPE, *bench.effort, feed=[merge.output])
    return [Part("shards", targets=targets),
            estimate(SHARD_COPIES * len(shapes), SHARD_COPIES * source.stat().st_size,
                     leaf, merge, solve)]
