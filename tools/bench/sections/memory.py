"""Peak resident memory as the input grows."""
from itertools import pairwise, repeat

from harness import curves
from harness.bench import Bench
from harness.report import Part, Target, table

CURVES = 1_000_000
COPIES = (1, 10, 100)
K, SEGMENTS = 10, 15
MOST_MEGABYTES = 64


def measure(bench: Bench) -> list[Part]:
    count = bench.size(CURVES)
    stream = bench.encode("memory", curves.tracks(count, curves.routes())).read_bytes()
    peaks, targets = {}, []
    for command in "summarize", "cluster":
        words = [command, "-k", K, "-l", SEGMENTS, *(bench.effort if command == "cluster" else [])]
        peaks[command] = [bench.run(*words, feed=repeat(stream, n)).megabytes for n in COPIES]
        excess = max(more - 1.25 * fewer for fewer, more in pairwise(peaks[command]))
        targets += [Target(f"{command}: peak", max(peaks[command]), most=MOST_MEGABYTES, unit="MB"),
                    Target(f"{command}: what ten times the input adds beyond a quarter",
                           max(excess, 0), most=8, unit="MB")]
    rows = zip([count * copies for copies in COPIES], *peaks.values())
    return [Part("memory", [table(["curves", *(f"{name}, MB" for name in peaks)], rows)], targets)]
