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
from harness.report import Part, Target, lines, table

IDS = 100_000
TRIPS = 50  # for each id
TRIP_TICKS, REST_TICKS, TICK_SECONDS = 20, 5, 10
FIRST_SECOND = 1_700_000_000
READINGS = 10
OPTIONS = ("-k", "10", "-l", "6", "--no-certify", "--live", "--max-gap", "30s", "--window", "20m")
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


def stretches(ids: int) -> Iterator[Iterator[bytes]]:
    ticks = ticks_of_one_trip(ids)
    for numbers in np.array_split(np.arange(TRIPS * len(ticks)), READINGS):
        yield (ticks[n % len(ticks)].replace(TIME_MARK, b"%d" % (FIRST_SECOND + n * TICK_SECONDS))
               for n in numbers)


def peak_megabytes(pid: int) -> float:
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    assert found
    return int(found[1]) * 1024 / MEGABYTE


def measure(bench: Bench) -> list[Part]:
    ids = bench.size(IDS)
    peaks, waits = [], []
    with subprocess.Popen([bench.command, "cluster", *OPTIONS], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as child:
        assert child.stdin and child.stdout
        child.stdin.write(b"id,time,x,y\n")
        for stretch in stretches(ids):
            child.stdin.writelines(stretch)
            child.stdin.flush()
            start = time.perf_counter()
            child.send_signal(signal.SIGUSR1)
            if not child.stdout.readline():
                raise Failed("the live run ended early")
            waits.append(time.perf_counter() - start)
            peaks.append(peak_megabytes(child.pid))
        tracks = json.loads(child.communicate()[0].splitlines()[-1])["hausmeans"]["curves"]

    points = ids * TRIPS * TRIP_TICKS
    targets = [Target("peak memory", peaks[-1], most=64, unit="MB"),
               Target("peak at the end over the peak after a fifth", peaks[-1] / peaks[1],
                      most=1.1),
               Target("from SIGUSR1 to a result, median", statistics.median(waits), most=1,
                      unit="s"),
               Target("the same at worst, the first included", max(waits), most=1, unit="s")]
    millions = [points / READINGS * (n + 1) / 1e6 for n in range(READINGS)]
    plot = lines("million points", "peak resident MB", millions, {"hausmeans": peaks})
    # An id that is under way at the start is so at the end too, which makes one more trip.
    trips = ids * TRIPS + sum(0 < i % (TRIP_TICKS + REST_TICKS) < TRIP_TICKS for i in range(ids))
    counts = table(["points", "ids", "trips", "tracks assembled"], [(points, ids, trips, tracks)])
    return [Part("live", [counts], targets, {"live_memory": plot})]
