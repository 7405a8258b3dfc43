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
    options = ["--trim 5%", "--directed", "--trips", "-k auto"]
    lines: list[list[object]] = [[planar], [degrees]]
    lines += [[degrees, *option.split()] for option in options]
    flat, plain, *others = (run.cpu for run in quickest(
        [(bench, [*cluster, *([] if "-k" in line else ["-k", K]), *line]) for line in lines]))
    rows = [("degrees over planar", plain / flat),
            *((f"`{option}`", seconds / plain) for option, seconds in zip(options, others))]
    targets = [Target(*row, most=most) for row, most in zip(rows, (1.2, 1.25, 1.25, 1.25))]
    targets.append(Target("peak memory", bench.run("cluster", "-k", K, degrees, "--trim", "5%",
                                                   "--directed").megabytes, most=64, unit="MB"))
    return [Part("overheads", [table(["", "relative CPU time"], rows)], targets)]
