"""A feed of points from many moving ids, with a window: its memory, and the time to a result."""
import json
import re
import signal
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from harness import curves
from harness.bench import MEGABYTE, Bench, Failed
from harness.report import Part, Target, table

IDS = 100_000
TRIPS = 20  # for each id
TRIP_TICKS, REST_TICKS, TICK_SECONDS = 20, 5, 10
FIRST_SECOND = 1_700_000_000
READINGS = 10
OPTIONS = ("-k", "10", "-l", "6", "--no-certify", "--live", "--max-gap", "30s", "--window", "20m")
PREPARED = ("--trips", "--stop-radius", "0.5", "--min-extent", "1", "--trim", "5%",
            "--every", "1h", "--labels", "/dev/null")
TIME_MARK = b"T" * len(str(FIRST_SECOND))


def ticks_of_one_trip(ids: int) -> list[bytes]:
    """The rows of each tick. Every id drives its trip and rests, each at a phase of its own."""
    trips = curves.tracks(ids, curves.routes(10, TRIP_TICKS))
    period = TRIP_TICKS + REST_TICKS
    ticks = []
    for tick in range(period):
        steps = (np.arange(ids) + tick) % period
        moving = np.flatnonzero(steps < TRIP_TICKS)
        rows = zip(moving.tolist(), trips[moving, steps[moving]].tolist())
        ticks.append(b"".join(b"%d,%s,%.2f,%.2f\n" % (i, TIME_MARK, x, y) for i, (x, y) in rows))
    return ticks


def tenths(ids: int) -> Iterator[Iterator[bytes]]:
    ticks = ticks_of_one_trip(ids)
    for numbers in np.array_split(np.arange(TRIPS * len(ticks)), READINGS):
        yield (ticks[n % len(ticks)].replace(TIME_MARK, b"%d" % (FIRST_SECOND + n * TICK_SECONDS))
               for n in numbers)


def peak_megabytes(pid: int) -> float:
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    assert found
    return int(found[1]) * 1024 / MEGABYTE


def run_feed(bench: Bench, ids: int, *options: str) -> tuple[list[float], list[float], int]:
    """After each tenth, the peak memory and the wait for a result; and the tracks in the end."""
    peaks, waits = [], []
    with subprocess.Popen([bench.command, "cluster", *OPTIONS, *options, "--quiet"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        child.stdin.write(b"id,time,x,y\n")
        for tenth in tenths(ids):
            child.stdin.writelines(tenth)
            child.stdin.flush()
            start = time.time()
            child.send_signal(signal.SIGUSR1)
            # Labels that wait bring a result of their own, which comes earlier.
            if not any(json.loads(line)["hausmeans"]["feed"]["written"] >= start
                       for line in child.stdout):
                raise Failed("the live run ended early")
            waits.append(time.time() - start)
            peaks.append(peak_megabytes(child.pid))
        last = json.loads(child.communicate()[0].splitlines()[-1])
    return peaks, waits, last["hausmeans"]["curves"]


def measure(bench: Bench) -> list[Part]:
    ids = bench.size(IDS)
    # An id that is under way at the start is so at the end too, which makes one more trip.
    trips = ids * TRIPS + sum(0 < i % (TRIP_TICKS + REST_TICKS) < TRIP_TICKS for i in range(ids))
    rows, targets = [], []
    for name, options in ("plain", ()), ("with trips, a trim and labels", PREPARED):
        peaks, waits, tracks = run_feed(bench, ids, *options)
        rows.append((name, ids * TRIPS * TRIP_TICKS, trips, tracks, peaks[1], peaks[-1],
                     statistics.median(waits)))
        targets += [Target(f"{name}: peak memory", peaks[-1], most=64, unit="MB"),
                    Target(f"{name}: that over the peak after a fifth", peaks[-1] / peaks[1],
                           most=1.1),
                    Target(f"{name}: from SIGUSR1 to a result, at worst", max(waits), most=1,
                           unit="s")]
    header = ["", "points", "trips", "curves", "peak MB after a fifth", "at the end",
              "seconds to a result"]
    return [Part("live", [table(header, rows)], targets)]
