"""What degrees, a trim, direction and the making of trips add to the time, on real taxi trips."""
from harness import trips
from harness.bench import Bench
from harness.report import Part, Target, table

TRIPS = 1_000_000
K = 10


def measure(bench: Bench) -> list[Part]:
    count = bench.size(TRIPS)
    degrees, planar = trips.stream(bench, count), trips.stream(bench, count, degrees=False)

    def seconds(*words: object) -> float:
        return bench.best(*words, "--threads", 1).cpu

    cluster = ["cluster", "-k", K, "--no-certify"]
    plain = seconds(*cluster, degrees)
    ratios = {"degrees over planar": (plain / seconds(*cluster, planar), 1.2)}
    for option in ["--trim", "5%"], ["--directed"], ["--trips"]:
        ratios[f"`{' '.join(option)}`"] = seconds(*cluster, degrees, *option) / plain, 1.25
    rows = [(name, ratio) for name, (ratio, _) in ratios.items()]
    rows.append(("`-k auto`", seconds("cluster", "--no-certify", degrees) / plain))
    targets = [Target(name, ratio, most=most) for name, (ratio, most) in ratios.items()]
    targets.append(Target("peak memory", bench.run("cluster", "-k", K, degrees, "--trim", "5%",
                                                   "--directed").megabytes, most=64, unit="MB"))
    return [Part("overheads", [table(["", "relative CPU time"], rows)], targets)]
