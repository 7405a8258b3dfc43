"""Tables, and their places in the pages."""
import os
import re
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Target:
    """A figure, and the range that it should lie in."""

    what: str
    figure: float
    least: float | None = None
    most: float | None = None
    unit: str = ""

    @property
    def met(self) -> bool:
        return ((self.least is None or self.figure >= self.least)
                and (self.most is None or self.figure <= self.most))

    def cells(self) -> list[str]:
        goal = f"≥ {self.least:g}" if self.least is not None else f"≤ {self.most:g}"
        return [self.what, f"{goal} {self.unit}".strip(),
                f"{number(self.figure)} {self.unit}".strip(), "met" if self.met else "**missed**"]


@dataclass
class Part:
    """What stands between `<!-- bench: NAME -->` and `<!-- end -->` in a page."""

    name: str
    tables: Sequence[str] = ()
    targets: Sequence[Target] = ()

    @property
    def text(self) -> str:
        goals = table(["measure", "target", "figure", ""], (each.cells() for each in self.targets))
        return "\n\n".join([*self.tables, goals] if self.targets else self.tables)

    @property
    def for_the_manual(self) -> str:
        """The figures alone. How they stand to the targets is for whoever runs the benchmark."""
        figures = table(["measure", "figure"], (each.cells()[::2] for each in self.targets))
        return "\n\n".join(self.tables or [figures])

    @property
    def missed(self) -> list[str]:
        return [f"{self.name}: " + ", ".join(each.cells()[:3])
                for each in self.targets if not each.met]


def number(value: object) -> str:
    """Three digits, and more near 1, where the ratios of costs lie."""
    if isinstance(value, int):
        return f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if abs(value) >= 1000:
        return f"{float(f'{value:.3g}'):,.0f}"
    return f"{value:.4f}" if 0.95 < value < 1.15 else f"{value:.3g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    cells = [list(header), *([number(value) for value in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)


def provenance(root: Path, section: str) -> str:
    def first_line(*command: str) -> str:
        done = subprocess.run(command, cwd=root, capture_output=True, text=True)
        return done.stdout.partition("\n")[0] or "unknown"

    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return (f"`tools/bench/run {section}` on {len(os.sched_getaffinity(0))} cores of "
            f"{processor[1] if processor else os.uname().machine}; "
            f"cc {first_line('cc', '-dumpfullversion')}; "
            f"commit {first_line('git', 'rev-parse', '--short', 'HEAD')}.")


def publish(part: Part, docs: Path, origin: str) -> None:
    """Replaces the part in whichever page holds its marks, if any does."""
    opening, closing = f"<!-- bench: {part.name} -->", "<!-- end -->"
    for page in sorted(docs.rglob("*.md")):
        before, found, rest = page.read_text().partition(opening)
        if found:
            body = "\n\n".join([opening, part.for_the_manual, f"<sub>{origin}</sub>", closing])
            page.write_text(before + body + rest.partition(closing)[2])
