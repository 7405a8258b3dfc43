"""The cost on real sets at the default effort, beside the peers and the best centres known."""
from statistics import mean

import numpy as np
from pyproj import Proj

from harness import outside, peers
from harness.bench import Bench
from harness.outside import RealSet
from harness.report import Part, Target, table

SEEDS = 3
STORMS_PLANE = "+proj=aeqd +lon_0=-60 +lat_0=25 +ellps=WGS84 +units=km"
PEERS = {"KMeans": peers.kmeans_candidates, "QuickBundles": peers.quickbundles_candidates}


def peer_ratio(real: RealSet, peer: str) -> float:
    """The peer's best try. Ours picks it, being quicker, and the judge gives its cost."""
    tries = PEERS[peer](real.curves, real.k, real.segments + 1)
    return real.over_best(min(tries, key=lambda centres: real.bench.cost(real.path, centres)))


def storms_in_degrees(bench: Bench) -> list[Target]:
    storms, project = RealSet(bench, "storms"), Proj(STORMS_PLANE)
    stream = bench.run("encode", outside.locate(bench, "data/atlantic_storms.csv")).output
    targets = []
    for options, most in ((), 1.05), (("--coreset-size", "1200"), 1.10):
        run = bench.run("cluster", "-k", storms.k, "-l", storms.segments, "--no-certify", *options,
                        feed=[stream])
        centres = [np.column_stack(project(*centre.T)) for centre in run.centres]
        targets.append(Target(" ".join(["storms from their CSV in degrees", *options]),
                              storms.over_best(centres), most=most))
    return targets


def measure(bench: Bench) -> list[Part]:
    sets = outside.real_sets(bench)
    ratios: dict[str, list[float]] = {name: [] for name in ["hausmeans", *PEERS]}
    worst, slowest = [], []
    for real in sets:
        runs = [real.cluster("--no-certify", "--seed", seed) for seed in range(SEEDS)]
        ours = [real.over_best(run.centres) for run in runs]
        ratios["hausmeans"].append(mean(ours))
        worst.append(max(ours))
        slowest.append(max(run.wall for run in runs))
        for peer in PEERS:
            ratios[peer].append(peer_ratio(real, peer))

    best_peer = np.min([ratios[peer] for peer in PEERS], axis=0)
    targets = [Target("worst set and seed", max(worst), most=1.03),
               Target("mean of all sets and seeds", mean(ratios["hausmeans"]), most=1.01),
               Target("slowest run", max(slowest), most=5, unit="s"),
               Target("our worst seed over the better peer, at worst",
                      float(max(np.array(worst) / best_peer)), most=1),
               *storms_in_degrees(bench)]
    header = ["set", "curves", "k", "l", "hausmeans, mean", "worst seed", "slowest, s", *PEERS]
    rows = [(real.name, len(real.curves), real.k, real.segments, ratios["hausmeans"][i], worst[i],
             slowest[i], *(ratios[peer][i] for peer in PEERS)) for i, real in enumerate(sets)]
    return [Part("quality", [table(header, rows)], targets)]
