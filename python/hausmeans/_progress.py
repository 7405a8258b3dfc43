"""A line of progress on standard error."""
from __future__ import annotations

import math
import sys
import time

QUIET_SECONDS, REFRESH_SECONDS, LOG_SECONDS, BAR_WIDTH = 1.0, 0.2, 5.0, 24


def is_watched() -> bool:
    """Whether a person sees standard error, on a terminal or in a notebook."""
    stream = sys.stderr
    return stream is not None and (type(stream).__module__.startswith("ipykernel")
                                   or stream.isatty())


class Progress:
    """With `verbose` None, it shows only to a person, and only once the work has taken a second."""

    def __init__(self, verbose: bool | int | None) -> None:
        self.rewrites = is_watched()
        self.is_on = self.rewrites if verbose is None else bool(verbose)
        self.start = time.monotonic()
        self.due = self.start + (QUIET_SECONDS if verbose is None else 0)
        self.width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self.erase()

    def erase(self) -> None:
        if self.width:
            print("\r" + " " * self.width, end="\r", file=sys.stderr, flush=True)
            self.width = 0

    def show(self, stage: str, share: float | None, detail: str = "") -> None:
        now = time.monotonic()
        if not self.is_on or now < self.due:
            return
        self.due = now + (REFRESH_SECONDS if self.rewrites else LOG_SECONDS)
        line = stage
        if share is not None:
            filled = int(min(share, 1) * BAR_WIDTH)
            line += f" [{'#' * filled:<{BAR_WIDTH}}] {min(share, 1):4.0%}"
        line += f" {detail} ({now - self.start:.0f} s)"
        if self.rewrites:
            self.width = max(self.width, len(line))
            print("\r" + line.ljust(self.width), end="", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr)

    def show_solving(self, figures: tuple[float, float]) -> None:
        cost, bound = figures
        detail = f"cost {cost:.4g}" if math.isfinite(cost) else "seeding"
        self.show("solving", None, detail + (f", lower bound {bound:.4g}" if bound > 0 else ""))
