"""What degrees, a trim, direction and the making of trips add to the time, on real taxi trips."""
from harness import trips
from harness.bench import Bench, quickest
from harness.report import Part, Target, table

TRIPS = 1_000_000
K = 10


def measure(bench: Bench) -> list[Part]:
    count = bench.size(TRIPS)
    degrees, planar = trips.stream(bench, count), trips.stream(bench, count, degrees=False)

    cluster = ["cluster", "--no-certify", "--threads", 1]
    fixed = [*cluster, "-k", K]
    options = ["--trim 5%", "--directed", "--trips"]
    flat, plain, automatic, *others = (run.cpu for run in quickest(
        [(bench, [*fixed, planar]), (bench, [*fixed, degrees]), (bench, [*cluster, degrees]),
         *((bench, [*fixed, degrees, *option.split()]) for option in options)]))
    targets = [Target("degrees over planar", plain / flat, most=1.2),
               *(Target(f"`{option}`", seconds / plain, most=1.25)
                 for option, seconds in zip(options, others))]
    rows = [*((each.what, each.figure) for each in targets), ("`-k auto`", automatic / plain)]
    targets.append(Target("peak memory", bench.run("cluster", "-k", K, degrees, "--trim", "5%",
                                                   "--directed").megabytes, most=64, unit="MB"))
    return [Part("overheads", [table(["", "relative CPU time"], rows)], targets)]
