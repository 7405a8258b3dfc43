"""Curves summarised in a second, beside the peers and beside decoding alone."""
import os
import subprocess
from pathlib import Path

from threadpoolctl import threadpool_limits

from harness import curves, outside, peers
from harness.bench import Bench, Failed, Skipped
from harness.curves import Array
from harness.report import Part, Target, bars, table

CURVES = 5_000_000
PEER_CURVES = 500_000
K, SEGMENTS = 10, 15
SUMMARIZE, DECODE = "hausmeans summarize", "decoding alone"


def decoding_seconds(bench: Bench, source: Path) -> float:
    with source.open("rb") as stdin:
        child = subprocess.Popen(bench.command.with_name("decode_only"), stdin=stdin)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        raise Failed(f"decode_only could not read {source}")
    return usage.ru_utime + usage.ru_stime


def rates(bench: Bench, shapes: Array) -> tuple[dict[str, float], float]:
    """Curves a CPU second on one thread, and what a second thread gains in wall time."""
    source = bench.encode("intake", shapes)
    one, two = (bench.best("summarize", source, "-k", K, "-l", SEGMENTS, "--threads", threads)
                for threads in (1, 2))
    decoding = min(decoding_seconds(bench, source) for _ in range(3))
    few = shapes[:bench.size(PEER_CURVES)]
    with threadpool_limits(1):
        return {DECODE: len(shapes) / decoding,
                SUMMARIZE: len(shapes) / one.cpu,
                "MiniBatchKMeans": len(few) / peers.minibatch_kmeans(peers.one_way(few), K).cpu,
                "QuickBundles": len(few) / peers.quickbundles(few, K).cpu}, one.wall / two.wall


def measure(bench: Bench) -> list[Part]:
    count = bench.size(CURVES)
    ours, speed_up = rates(bench, curves.tracks(count, curves.routes()))
    lead = ours[SUMMARIZE] / ours["QuickBundles"]
    targets = [Target("rate over QuickBundles', the floor", lead, least=6),
               Target("rate over QuickBundles', the aim", lead, least=15),
               Target("two threads over one", speed_up, least=1.6)]
    try:
        other, _ = rates(bench, outside.load_module(bench, "bench/walks.py").walks(count))
        targets.append(Target("rate over QuickBundles', on the data folder's walks",
                              other[SUMMARIZE] / other["QuickBundles"], least=6))
    except Skipped as reason:
        print(f"Only our own generator was used; the other {reason}\n")
    rows = [(name, rate, rate / ours[DECODE]) for name, rate in ours.items()]
    millions = {name: rate / 1e6 for name, rate in ours.items()}
    return [Part("intake", [table(["one thread", "curves a CPU second", "over decoding"], rows)],
                 targets, {"intake": bars("million curves a CPU second", millions)})]
