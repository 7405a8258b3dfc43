"""Running and measuring hausmeans."""
import io
import json
import os
import subprocess
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from harness import curves
from harness.curves import Array

MEGABYTE = 1e6
QUICK_DIVISOR = 100
REPEATS = 5  # of which the quickest counts


class Skipped(Exception):
    """A section lacks something that it needs."""


class Failed(Exception):
    """The command did not end well."""


@dataclass
class Run:
    output: bytes
    wall: float
    cpu: float
    megabytes: float  # resident, at the peak

    @property
    def figures(self) -> Any:
        return json.loads(self.output)["hausmeans"]

    @property
    def centres(self) -> list[Array]:
        features = json.loads(self.output)["features"]
        return [np.array(feature["geometry"]["coordinates"], float) for feature in features]


@dataclass
class Bench:
    command: Path
    scratch: Path
    data: Path | None
    quick: bool
    first_release: Path | None = None  # its command
    cpu: str | None = None  # caps the vector path

    @property
    def release1(self) -> "Bench":
        if not self.first_release:
            raise Skipped("needs release 1, which is built from the git history")
        return replace(self, command=self.first_release)

    @property
    def paths(self) -> dict[str, "Bench"]:
        """The machine's best vector path, and AVX2 if that is another."""
        if "avx512vl" in Path("/proc/cpuinfo").read_text():
            return {"AVX-512": self, "AVX2": replace(self, cpu="avx2")}
        return {"AVX2" if os.uname().machine == "x86_64" else "portable": self}

    def size(self, count: int) -> int:
        return max(count // QUICK_DIVISOR, 1) if self.quick else count

    def seconds(self, limit: float) -> float:
        return 1 if self.quick else limit

    @property
    def effort(self) -> list[str]:
        """The default, except that a quick run saves the time of the proof."""
        return ["--no-certify"] if self.quick else []

    def run(self, *arguments: object, feed: Iterable[bytes] = ()) -> Run:
        """Runs the command once, with `feed` on a pipe to its standard input."""
        output, messages, peak = (self.scratch / name for name in ("output", "messages", "peak"))
        # A child of this process would report this process's peak memory; one of GNU time does not.
        words = ["/usr/bin/time", "-f", "%M", "-o", peak, self.command, *arguments]
        caps = {"HAUSMEANS_CPU": self.cpu} if self.cpu else {}
        with output.open("wb") as stdout, messages.open("wb") as stderr:
            start = time.perf_counter()
            child = subprocess.Popen(list(map(str, words)), stdin=subprocess.PIPE, stdout=stdout,
                                     stderr=stderr, env=os.environ | caps)
            assert child.stdin
            with suppress(BrokenPipeError), child.stdin:
                child.stdin.writelines(feed)
            _, child.returncode, usage = os.wait4(child.pid, 0)
            wall = time.perf_counter() - start
        if child.returncode != 0:
            raise Failed(f"hausmeans {' '.join(map(str, arguments[:12]))}: {messages.read_text()}")
        return Run(output.read_bytes(), wall, usage.ru_utime + usage.ru_stime,
                   int(peak.read_text()) * 1024 / MEGABYTE)

    def best(self, *arguments: object) -> Run:
        return quickest([(self, arguments)])[0]

    def encode(self, name: str, shapes: Array) -> Path:
        """A .hms file of curves of equal length, as `hausmeans encode` writes it."""
        path = self.scratch / f"{name}.hms"
        self.run("encode", "-o", path, feed=curves.as_stream(shapes))
        return path

    def cost(self, source: Path, centres: Iterable[Array], weights: Array | float = 1,
             degrees: bool = False) -> float:
        """The exact cost of `centres` on a file of curves."""
        rows = self.run("assign", source, "--centers", self.write_wkt("centres", centres),
                        "--lonlat" if degrees else "--planar").output
        distances = np.loadtxt(io.BytesIO(rows), delimiter=",", skiprows=1, usecols=2)
        return float(np.sum(weights * distances ** 2))

    def write_wkt(self, name: str, shapes: Iterable[Array]) -> Path:
        path = self.scratch / f"{name}.wkt"
        path.write_text("".join(map(curves.as_wkt, shapes)))
        return path


def quickest(commands: Sequence[tuple[Bench, Sequence[object]]],
             repeats: int = REPEATS) -> list[Run]:
    """The quickest run of each. They take turns, so that a slow spell of the machine hits all."""
    rounds = [[bench.run(*arguments) for bench, arguments in commands]
              for _ in range(1 if commands[0][0].quick else repeats)]
    return [min(runs, key=lambda run: run.wall) for runs in zip(*rounds)]
