"""The folder that --data names: real sets, their best known centres and an independent judge."""
import importlib.util
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from harness.bench import Bench, Run, Skipped
from harness.curves import Array

# Each set's k and most segments.
SHAPES = {"storms": (8, 6), "storm_chords": (8, 1), "taxi": (10, 8), "taxi_chords": (10, 1),
          "flights": (5, 1), "buses": (8, 12), "digits": (10, 8)}
QUICK_SET = "flights"


def locate(bench: Bench, relative: str) -> Path:
    if not bench.data or not (bench.data / relative).is_file():
        raise Skipped(f"needs --data FOLDER, with {relative} in it")
    return bench.data / relative


def load_module(bench: Bench, relative: str) -> ModuleType:
    path = locate(bench, relative)
    spec = importlib.util.spec_from_file_location(path.stem, path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load_judge(bench: Bench) -> ModuleType:
    return load_module(bench, "judge/judge.py")


@dataclass
class RealSet:
    bench: Bench
    name: str

    def __post_init__(self) -> None:
        self.k, self.segments = SHAPES[self.name]
        self.judge = load_judge(self.bench)
        self.path = locate(self.bench, f"sets/{self.name}.wkt")
        self.curves: list[Array] = self.judge.read(self.path)
        best = self.judge.read(locate(self.bench, f"sets/{self.name}.best.wkt"))
        self.best_cost = self.cost(best)

    def cost(self, centres: Sequence[Array]) -> float:
        return self.judge.cost(self.curves, centres)

    def over_best(self, centres: Sequence[Array]) -> float:
        return self.cost(centres) / self.best_cost

    def cluster(self, *options: object) -> Run:
        return self.bench.run("cluster", self.path, "-k", self.k, "-l", self.segments, *options)


def real_sets(bench: Bench, names: Sequence[str] = tuple(SHAPES)) -> list[RealSet]:
    return [RealSet(bench, name) for name in ([QUICK_SET] if bench.quick else names)]
