"""From ten million curves to centres, with every core."""
from harness import curves, peers
from harness.bench import Bench
from harness.report import Part, Target, bars, table

CURVES = 10_000_000
JUDGED_CURVES = 300_000
K, SEGMENTS = 10, 15
TURNED = "MiniBatchKMeans, turned"


def measure(bench: Bench) -> list[Part]:
    planted = curves.routes()
    shapes = curves.tracks(bench.size(CURVES), planted)
    source = bench.encode("end_to_end", shapes)
    run = bench.run("cluster", source, "-k", K, "-l", SEGMENTS, "--no-certify")
    source.unlink()
    fits = {"hausmeans": peers.Fit(run.centres, run.wall, run.cpu),
            "MiniBatchKMeans": peers.minibatch_kmeans(shapes, K),
            TURNED: peers.minibatch_kmeans(peers.one_way(shapes.astype("float32")), K),
            "QuickBundles": peers.quickbundles(shapes, K)}

    judged = bench.encode("judged", shapes[:bench.size(JUDGED_CURVES)])
    planted_cost = bench.cost(judged, planted)
    costs = {name: bench.cost(judged, fit.centres) / planted_cost for name, fit in fits.items()}
    targets = []
    for peer, times_sooner in ("QuickBundles", 5), ("MiniBatchKMeans", 1), (TURNED, 1):
        targets += [Target(f"time of {peer} over ours", fits[peer].wall / run.wall, times_sooner),
                    Target(f"our cost over that of {peer}", costs["hausmeans"] / costs[peer],
                           most=1)]
    rows = [(name, fit.wall, fit.cpu, costs[name]) for name, fit in fits.items()]
    plot = bars(f"seconds for {len(shapes):,} curves", {n: fit.wall for n, fit in fits.items()})
    return [Part("end_to_end", [table(["", "seconds", "CPU seconds", "cost over planted"], rows)],
                 targets, {"end_to_end": plot})]
