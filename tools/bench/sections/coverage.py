"""How often the cost interval and the statistical bound of a sampled input hold."""
from statistics import mean

from harness import curves
from harness.bench import Bench, Failed
from harness.report import Part, Target, table

CURVES = 8000
K = 3
CORESET_SIZE = 400
SEEDS = 100


def measure(bench: Bench) -> list[Part]:
    source = bench.encode("coverage", curves.tracks(CURVES, curves.routes(K + 1, 2)))
    whole = bench.run("cluster", source, "-k", K, "--coreset-size", 2 * CURVES, "--epsilon", 0.005,
                      "--time-limit", bench.seconds(5)).figures
    if whole["sampled"]:
        raise Failed("the whole input was meant to be solved without sampling")
    # The optimum lies between these two.
    proved, found = whole["solved"]["lower_bound"], whole["solved"]["cost"]

    seeds = 3 if bench.quick else SEEDS
    covered, widths, bounds = 0, [], []
    for seed in range(seeds):
        run = bench.run("cluster", source, "-k", K, "--coreset-size", CORESET_SIZE, "--seed", seed)
        cost, (low, high) = bench.cost(source, run.centres), run.figures["cost_interval"]
        covered += low <= cost <= high
        widths.append((high - low) / cost)
        bounds.append(run.figures["statistical_lower_bound"])
    given = [bound for bound in bounds if bound is not None]
    targets = [Target(f"intervals that hold the exact cost, of {seeds}", covered, 0.9 * seeds),
               Target(f"statistical bounds under the best cost, of {seeds}",
                      sum(bound <= found for bound in given), 0.9 * seeds)]
    rows = [("the interval's mean width over the cost", mean(widths)),
            ("the mean statistical bound over the best cost", mean(given) / found),
            ("the whole input's proved bound over the best cost", proved / found),
            ("statistical bounds under that proved one", sum(bound <= proved for bound in given))]
    return [Part("coverage", [table(["measure", "figure"], rows)], targets)]
