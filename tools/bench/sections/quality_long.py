"""The cost on real sets after a minute's search."""
from harness import outside
from harness.bench import Bench
from harness.report import Part, Target

SECONDS = 60


def measure(bench: Bench) -> list[Part]:
    targets = []
    for real in outside.real_sets(bench):
        run = real.cluster("--no-certify", "--time-limit", bench.seconds(SECONDS))
        targets.append(Target(f"{real.name}: cost over the best known",
                              real.over_best(run.centres), most=1.005))
    return [Part("quality_long", targets=targets)]
