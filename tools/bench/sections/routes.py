"""Agreement with the routes that a set's publishers named, as an adjusted Rand index."""
from collections.abc import Sequence
from statistics import mean

import numpy as np
from dipy.segment.clustering import QuickBundles
from dipy.segment.metricspeed import AveragePointwiseEuclideanMetric
from numpy.typing import NDArray
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from harness import outside, peers
from harness.bench import Bench
from harness.curves import Array
from harness.report import Part, Target, table

POINTS = 12
TRIM, DIRECTED = ("--trim", "5%"), ("--directed",)
# The set, how it is spoilt, the options that suit it, and the least index with them.
CASES = (("cross", "none", TRIM, 0.97), ("cross", "junk", TRIM, 0.95), ("cross", "far", TRIM, 0.95),
         ("cross", "spikes", TRIM, 0.95), ("cross", "spikes", ("--despike",), 0.94),
         ("labomni", "none", DIRECTED, 0.90), ("vmt", "none", DIRECTED, None),
         ("digits", "none", DIRECTED, 0.50))


def peer_indices(clean: Sequence[Array], spoilt: Sequence[Array],
                 labels: NDArray[np.int64]) -> tuple[float, float]:
    """KMeans at the true k, and QuickBundles at the threshold that the labels favour."""
    fitted, scored = (peers.evenly_spaced(shapes, POINTS) for shapes in (spoilt, clean))
    model = KMeans(len(set(labels)), n_init=10, random_state=0).fit(fitted.reshape(len(fitted), -1))
    best = 0.0
    for share in np.geomspace(1 / 100, 1 / 2, peers.THRESHOLDS_TRIED):
        bundles = QuickBundles(share * np.ptp(scored, axis=(0, 1)).max(),
                               metric=AveragePointwiseEuclideanMetric())
        found = np.empty(len(fitted), int)
        for number, bundle in enumerate(bundles.cluster(list(fitted.astype(np.float32)))):
            found[bundle.indices] = number
        best = max(best, adjusted_rand_score(labels, found[:len(labels)]))
    return adjusted_rand_score(labels, model.predict(scored.reshape(len(scored), -1))), best


def measure(bench: Bench) -> list[Part]:
    scorer = outside.load_module(bench, "labelled/score.py")
    rows, targets, losses = [], [], []
    for name, spoil, options, least in CASES[5:6] if bench.quick else CASES:
        shapes, labels = scorer.load(outside.locate(bench, f"labelled/{name}.wkt"))
        (plain, _), (suited, _), (automatic, figures) = (
            scorer.score(bench.command, shapes, labels, spoil, ["--quiet", *words])
            for words in ((), options, (*options, "-k", "auto")))
        rows.append((name if spoil == "none" else f"{name} with {spoil}", f"`{' '.join(options)}`",
                     *(f"{index:.2f}" for index in (plain, suited)),
                     f"{automatic:.2f} (k = {figures['k']}, not {len(set(labels))})"
                     if figures["k"] != len(set(labels)) else f"{automatic:.2f}",
                     *(f"{index:.2f}" for index in
                       peer_indices(shapes, scorer.spoiled(shapes, spoil), labels))))
        if least:
            targets.append(Target(f"{rows[-1][0]}, {rows[-1][1]}", suited, least=least))
        if spoil == "none":
            unaided, _ = scorer.score(bench.command, shapes, labels, spoil, ["-q", "-k", "auto"])
            losses.append(plain - unaided)
    targets.append(Target("mean index lost with -k auto and no option", mean(losses), most=0.05))
    header = ["set", "option", "without it", "with it", "and `-k auto`", "KMeans", "QuickBundles"]
    return [Part("routes", [table(header, rows)], targets)]
