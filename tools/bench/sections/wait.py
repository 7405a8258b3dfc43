"""The default run on each real set beside release 1's: its time, its cost and what it proves."""
from harness import outside
from harness.bench import Bench, quickest
from harness.report import Part, Target, table

NO_WAIT_SECONDS = 0.5
DEEP_OPTIMA = ("buses", "digits")


def measure(bench: Bench) -> list[Part]:
    rows, targets = [], []
    for real in outside.real_sets(bench):
        words = ["cluster", real.path, "-k", real.k, "-l", real.segments]
        now, before = quickest([(bench, words), (bench.release1, words)], repeats=2)
        cost = now.figures["cost"] / before.figures["cost"]
        ratio, old_ratio = (run.figures["solved"]["ratio"] for run in (now, before))
        rows.append((real.name, now.wall, before.wall, cost, ratio, old_ratio))
        targets += [
            Target(f"{real.name}: time", now.wall, most=max(before.wall / 4, NO_WAIT_SECONDS),
                   unit="s"),
            Target(f"{real.name}: cost over release 1's", cost,
                   most=1.01 if real.name in DEEP_OPTIMA else 1.005),
            Target(f"{real.name}: proved ratio", ratio,
                   most=1.05 if real.segments == 1 else old_ratio + 0.1)]
    for real in outside.real_sets(bench, ["storms", "taxi"]):
        words = ["cluster", real.path, "-k", "2:15", "-l", real.segments]
        targets.append(Target(f"{real.name}, -k 2:15: time over release 1's",
                              bench.run(*words).wall / bench.release1.run(*words).wall, most=1 / 3))
    header = ["set", "seconds", "release 1", "cost over release 1's", "proved ratio", "release 1"]
    return [Part("wait", [table(header, rows)], targets)]
