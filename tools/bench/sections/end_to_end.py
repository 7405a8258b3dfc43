"""From real taxi trips to routes, with every core, beside the peers and release 1."""
from harness import peers, trips
from harness.bench import Bench, Run
from harness.report import Part, Target, table

COUNTS = (300_000, 3_000_000)
JUDGED_TRIPS = 100_000
K = 10
OURS = "hausmeans `--no-certify`"


def as_fit(run: Run) -> peers.Fit:
    return peers.Fit(run.centres, run.wall, run.cpu)


def fit_all(bench: Bench, count: int) -> dict[str, peers.Fit]:
    words = ["cluster", trips.stream(bench, count), "-k", K]
    fits = {OURS: as_fit(bench.best(*words, "--no-certify")),
            "hausmeans, with the proof": as_fit(bench.run(*words)),
            "release 1 `--no-certify`": as_fit(bench.release1.run(*words, "--no-certify"))}
    lines = peers.streamlines(trips.in_metres(bench, count))
    for name, fit in (("MiniBatchKMeans", peers.minibatch_kmeans_on_trips(lines, K)),
                      ("MiniBatchKMeans, turned", peers.minibatch_kmeans_on_trips(lines, K, True)),
                      ("QuickBundles", peers.quickbundles_on_trips(lines, K))):
        fits[name] = peers.Fit(list(map(trips.to_degrees, fit.centres)), fit.wall, fit.cpu)
    return fits


def measure(bench: Bench) -> list[Part]:
    counts = [bench.size(count) for count in COUNTS]
    judged = trips.stream(bench, bench.size(JUDGED_TRIPS))
    columns, targets = [], []
    for count in counts:
        fits = fit_all(bench, count)
        costs = {name: bench.cost(judged, fit.centres, degrees=True) for name, fit in fits.items()}
        columns += [[fit.wall for fit in fits.values()],
                    [cost / costs[OURS] for cost in costs.values()]]
        for peer in "MiniBatchKMeans", "MiniBatchKMeans, turned":
            targets += [Target(f"{count:,}: time of {peer} over ours",
                               fits[peer].wall / fits[OURS].wall, least=1),
                        Target(f"{count:,}: cost of {peer} over ours", costs[peer] / costs[OURS],
                               least=1)]
    header = [""] + [cell for count in counts for cell in (f"{count:,} trips, s", "relative cost")]
    return [Part("end_to_end", [table(header, zip(fits, *columns))], targets)]
