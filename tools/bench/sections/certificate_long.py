"""What is proved on real sets with a time limit."""
from harness import outside
from harness.bench import Bench
from harness.report import Part, Target
from sections.certificate import proved_ratio

# The sets, epsilon, the time limit and the ratio that should be proved.
JOBS = ((("storm_chords", "taxi_chords", "flights"), 0.01, 60, 1.02),
        (("storms", "taxi"), 0.05, 60, 1.12),
        (("buses",), 0.05, 60, 1.15),
        (("digits",), 0.05, 60, 1.7))


def measure(bench: Bench) -> list[Part]:
    targets = []
    for names, epsilon, seconds, most in JOBS:
        for real in outside.real_sets(bench, names):
            run = real.cluster("--epsilon", epsilon, "--time-limit", bench.seconds(seconds))
            targets.append(Target(f"{real.name}, `--epsilon {epsilon} --time-limit {seconds}`, "
                                  f"ended in {run.wall:.1f} s", proved_ratio(run), most=most))
    return [Part("certificate_long", targets=targets)]
