"""Tables and plots, and their places in the pages."""
import os
import re
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

PLOT_FOLDER = "benchmarks"
OURS, OTHERS = "#0072b2", "#999999"
PALETTE = (OURS, "#e69f00", "#009e73", "#cc79a7")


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
    plots: Mapping[str, Figure] = field(default_factory=dict)

    @property
    def text(self) -> str:
        goals = table(["measure", "target", "figure", ""], (each.cells() for each in self.targets))
        return "\n\n".join([*self.tables, goals] if self.targets else self.tables)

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


def bars(label: str, values: Mapping[str, float]) -> Figure:
    figure = Figure(figsize=(7, 0.7 + 0.4 * len(values)), layout="constrained")
    axes = figure.subplots()
    colours = [OURS if name.startswith("hausmeans") else OTHERS for name in values]
    drawn = axes.barh(list(values), list(values.values()), color=colours)
    axes.bar_label(drawn, [f"{value:.3g}" for value in values.values()], padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.1)
    axes.set_xlabel(label)
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def lines(x_label: str, y_label: str, xs: Sequence[object],
          series: Mapping[str, Sequence[float]], joined: bool = True,
          logarithmic: bool = False) -> Figure:
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.subplots()
    for (name, ys), colour, marker in zip(series.items(), PALETTE, "os^D"):
        axes.plot(list(map(number, xs)), ys, color=colour, marker=marker, label=name,
                  linestyle="-" if joined else "")
    axes.set(xlabel=x_label, ylabel=y_label, yscale="log" if logarithmic else "linear")
    if joined and not logarithmic:
        axes.set_ylim(0, 1.15 * max(max(ys) for ys in series.values()))
    axes.grid(axis="y", alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure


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
    """Replaces the part in whichever page holds its marks, and leaves the rest alone."""
    paragraphs = [part.text]
    for name, figure in part.plots.items():
        (docs / PLOT_FOLDER).mkdir(exist_ok=True)
        with matplotlib.rc_context({"svg.hashsalt": name, "svg.fonttype": "none"}):
            figure.savefig(docs / PLOT_FOLDER / f"{name}.svg", metadata={"Date": None})
        paragraphs.append(f"![Plot of {name.replace('_', ' ')}]({PLOT_FOLDER}/{name}.svg)")
    opening, closing = f"<!-- bench: {part.name} -->", "<!-- end -->"
    for page in sorted(docs.glob("*.md")):
        before, found, rest = page.read_text().partition(opening)
        if found:
            body = "\n\n".join([opening, *paragraphs, f"<sub>{origin}</sub>", closing])
            page.write_text(before + body + rest.partition(closing)[2])
            return
    raise LookupError(f"no page in {docs} holds {opening}")
