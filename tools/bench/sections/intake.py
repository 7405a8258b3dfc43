"""Curves summarised in a second: real taxi trips in degrees, beside release 1, the peers and
decoding alone, and then synthetic tracks in the plane."""
import os
import subprocess
from pathlib import Path

from threadpoolctl import threadpool_limits

from harness import curves, peers, trips
from harness.bench import REPEATS, Bench, Failed, Run, quickest
from harness.report import Part, Target, table

TRIPS, FEWER_TRIPS, PEER_TRIPS = 3_000_000, 600_000, 200_000
TRACKS = 2_000_000
K = 10
OURS, RELEASE_1, DECODE = "hausmeans summarize", "release 1", "decoding alone"


def decoding_seconds(bench: Bench, source: Path) -> float:
    with source.open("rb") as stdin:
        child = subprocess.Popen(bench.command.with_name("decode_only"), stdin=stdin)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        raise Failed(f"decode_only could not read {source}")
    return usage.ru_utime + usage.ru_stime


def summarize(source: Path, *options: object, threads: int = 1) -> list[object]:
    return ["summarize", source, "-k", K, "--threads", threads, *options]


def rates(bench: Bench, source: Path, count: int) -> tuple[dict[str, float], Run]:
    """Curves a CPU second on one thread, and the run on the best vector path."""
    *runs, first = quickest([(each, summarize(source))
                             for each in (*bench.paths.values(), bench.release1)])
    (_, best), *others = zip(bench.paths, runs)
    return {DECODE: count / min(decoding_seconds(bench, source) for _ in range(REPEATS)),
            OURS: count / best.cpu,
            **{f"{OURS}, {name}": count / run.cpu for name, run in others},
            RELEASE_1: count / first.cpu}, best


def on_trips(bench: Bench) -> tuple[dict[str, float], list[Target]]:
    count, few = bench.size(TRIPS), bench.size(PEER_TRIPS)
    source = trips.stream(bench, count)
    found, one = rates(bench, source, count)
    lines = peers.streamlines(trips.in_metres(bench, few))
    with threadpool_limits(1):
        found["MiniBatchKMeans"] = few / peers.minibatch_kmeans_on_trips(lines, K).cpu
        found["QuickBundles"] = few / peers.quickbundles_on_trips(lines, K).cpu
    two = bench.best(*summarize(source, threads=2))

    fewer = trips.stream(bench, bench.size(FEWER_TRIPS))
    degrees, planar, directed = (run.cpu for run in quickest(
        [(bench, summarize(fewer, *option.split())) for option in ("", "--planar", "--directed")]))
    return found, [
        Target("taxi trips: rate over release 1's", found[OURS] / found[RELEASE_1], least=2.5),
        Target("taxi trips: rate over QuickBundles'", found[OURS] / found["QuickBundles"],
               least=10),
        Target("two threads over one", one.wall / two.wall, least=1.5),
        Target("time in degrees over planar", degrees / planar, most=1.2),
        Target("time with --directed over without", directed / degrees, most=1.25),
        Target("peak memory", max(one.megabytes, two.megabytes), most=64, unit="MB")]


def on_tracks(bench: Bench) -> tuple[dict[str, float], list[Target]]:
    shapes = curves.tracks(bench.size(TRACKS), curves.routes())
    found, _ = rates(bench, bench.encode("intake", shapes), len(shapes))
    few = shapes[:bench.size(PEER_TRIPS)]
    with threadpool_limits(1):
        found["MiniBatchKMeans"] = len(few) / peers.minibatch_kmeans(peers.one_way(few), K).cpu
        found["QuickBundles"] = len(few) / peers.quickbundles(few, K).cpu
    return found, [Target("synthetic tracks: rate over release 1's",
                          found[OURS] / found[RELEASE_1], least=0.9)]


def measure(bench: Bench) -> list[Part]:
    real, targets = on_trips(bench)
    synthetic, more_targets = on_tracks(bench)
    header = ["curves a CPU second, one thread", "taxi trips in degrees", "over decoding",
              "over QuickBundles", "synthetic, 16 vertices"]
    rows = [(name, rate, rate / real[DECODE], rate / real["QuickBundles"], synthetic[name])
            for name, rate in real.items()]
    ratios = [(each.what, each.figure) for each in targets[2:5]]
    return [Part("intake", [table(header, rows), table(["on taxi trips", "ratio"], ratios)],
                 targets + more_targets)]
