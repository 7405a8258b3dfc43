"""Cluster the curves of many shard files on a Dask cluster.

Workers summarise the shards and merge the summaries as a tree; this machine solves the last one.
Only summaries cross the network, so a shard's path must hold on the worker that reads it.
"""
from __future__ import annotations

import argparse
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from . import tasks
from .cluster import PROGRAM, Future, Round, WorkerMoved, Workers, connect
from .tree import DEFAULT_FAN_IN, merge_tree

EXAMPLE = f"example:\n  {PROGRAM} --scheduler tcp://head:8786 -k 8 /data/*.hms -o routes.geojson"
DEFAULT_WAIT_SECONDS = 15
ONE_CURVE = b"LINESTRING (0 0, 1 1)\n"

# The options of hausmeans that are passed on, by the step that needs them. The command checks
# their values.
READING = ("--planar", "--lonlat", "--id", "--x", "--y", "--x2", "--y2", "--time", "--weight",
           "--geometry", "--valid", "--missing", "--skip-bad", "--encoding", "--delimiter",
           "--decimal", "--dates", "--trips", "--max-gap", "--max-jump", "--stop", "--stop-radius",
           "--min-extent", "--despike", "--max-speed", "--split-on")
SAMPLING = ("--segments", "--directed", "--epsilon", "--delta", "--coreset-size", "--seed")
SOLVING = ("--trim", "--no-certify", "--time-limit", "--tidy", "--crs", "--cut-antimeridian")
FILES = ("--certificate", "--plot", "--tiles", "--typical", "--to")
LABELLING = ("--details",)
SWITCHES = ("--planar", "--lonlat", "--skip-bad", "--trips", "--despike", "--directed",
            "--no-certify", "--cut-antimeridian", "--details")


class Shard(NamedTuple):
    path: str
    worker: str | None  # the one worker, or host, that can read it


def passed_on(options: argparse.Namespace, flags: Sequence[str]) -> list[str]:
    arguments = []
    for flag in flags:
        value = getattr(options, flag[2:].replace("-", "_"))
        if value is not None:
            arguments += [flag] if flag in SWITCHES else [flag, value]
    return arguments


def in_round(workers: Workers, shards: Sequence[Shard], title: str, options: argparse.Namespace,
             submit: Callable[[Round], Any]) -> Any:
    """Starts again if a worker that holds shards comes back under another address."""
    while True:
        work = Round(workers, {shard.worker for shard in shards if shard.worker}, title,
                     options.progress)
        submitted = submit(work)
        try:
            work.wait()
            return submitted
        except WorkerMoved:
            print(f"{PROGRAM}: a worker has come back; {title} again", file=sys.stderr)


def summarise(workers: Workers, shards: Sequence[Shard], options: argparse.Namespace) -> bytes:
    threads = ["--threads", options.threads]
    most_k = options.k if options.k.startswith("auto") else options.k.rpartition(":")[2]
    command = [options.command, "summarize", *threads, "-k", most_k,
               *passed_on(options, READING + SAMPLING)]

    def submit(work: Round) -> Future:
        def leaf(shard: Shard) -> Future:
            return work.submit(tasks.summarise, f"shard {shard.path}", [*command, shard.path],
                               worker=shard.worker)

        def merge(part: Sequence[Shard], children: list[Future]) -> Future:
            # Merging before more is read keeps few summaries in the workers' memory.
            return work.submit(tasks.merge, f"merging shards {part[0].path} to {part[-1].path}",
                               [options.command, "merge", *threads], children, priority=len(part))

        return merge_tree(shards, options.fan_in, leaf, merge)

    summary, messages = in_round(workers, shards, "summarising", options, submit).result()
    sys.stderr.write(messages)
    if not summary:
        raise RuntimeError("the shards are empty: they hold no curves")
    return bytes(summary)


def solve(summary: bytes, options: argparse.Namespace) -> bytes:
    """Runs here, so that progress reaches the terminal and Ctrl-C gives the best centres so far."""
    if options.summary:
        subprocess.run([options.command, "merge", "-o", options.summary], input=summary, check=True)
    command = [options.command, "cluster", "-k", options.k,
               *passed_on(options, SAMPLING + SOLVING + FILES)]
    if options.output:
        command += ["-o", options.output]
    handler = signal.signal(signal.SIGINT, lambda number, frame: None)
    try:
        with tempfile.TemporaryFile() as source:
            source.write(summary)
            source.seek(0)
            printed = subprocess.run(command, stdin=source, stdout=subprocess.PIPE, check=True)
    finally:
        signal.signal(signal.SIGINT, handler)
    sys.stdout.buffer.write(printed.stdout)
    sys.stdout.buffer.flush()
    return Path(options.output).read_bytes() if options.output else printed.stdout


def label_paths(shards: Sequence[Shard], folder: str) -> list[Path]:
    """Mirrors the shards' folders, and their workers, so that equal names do not collide."""
    common = os.path.commonpath([os.path.dirname(shard.path) for shard in shards])
    return [Path(os.path.abspath(folder), (worker or "").replace("/", "_"),
                 os.path.relpath(path, common) + ".labels.csv") for path, worker in shards]


def label_all(workers: Workers, shards: Sequence[Shard], centres: bytes,
              options: argparse.Namespace) -> None:
    command = [options.command, "assign", "--threads", options.threads,
               *passed_on(options, READING + LABELLING)]
    columns = b"id,cluster,distance" + b",source,row,piece,start,end,forward,score" * bool(
        options.details)

    def submit(work: Round) -> None:
        for (path, worker), target in zip(shards, label_paths(shards, options.labels)):
            work.submit(tasks.label, f"shard {path}", [*command, path], centres, target,
                        columns + b"\n", worker=worker)

    in_round(workers, shards, "labelling", options, submit)


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, usage="%(prog)s [OPTION...] [-k K] SHARD...", description=__doc__,
        epilog=EXAMPLE, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("shards", nargs="*", metavar="SHARD", help="a file of whole curves, in any input format")
    add("-k", default="auto", help="the number of routes; or auto, auto:MOST or a range such as "
        "2:15; default auto")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler; default: start a local cluster")
    add("--shards-from", metavar="FILE", help="read shards from FILE: a path a line, then "
        "optionally a tab and the name or host of the worker that holds it")
    add("--wait", metavar="SECONDS", type=float, default=DEFAULT_WAIT_SECONDS,
        help="for such a worker to join or to come back; default %(default)s")
    add("-o", "--output", metavar="FILE", help="write the result here, not to standard output")
    add("--summary", metavar="FILE", help="also write the merged summary")
    add("--labels", metavar="FOLDER", help="label each shard, into FOLDER on the workers")
    add("--fan-in", metavar="N", type=positive, default=DEFAULT_FAN_IN,
        help="summaries in one merge; default %(default)s")
    add("--jobs", metavar="N", type=positive, help="tasks at a time in a local cluster; "
        "default: the cores available")
    add("--threads", metavar="T", default="1", help="threads in each task; default 1")
    add("--command", metavar="PATH", help="the hausmeans command, here and on the workers")
    add("--progress", action="store_true", default=sys.stderr.isatty(),
        help="show progress even when standard error is not a terminal")
    passed = parser.add_argument_group("passed on to hausmeans (see hausmeans cluster --help)")
    for flag in READING + SAMPLING + SOLVING + FILES + LABELLING:
        if flag in SWITCHES:
            passed.add_argument(flag, action="store_true", default=None)
        else:
            passed.add_argument(*(["-l"] if flag == "--segments" else []), flag, metavar="VALUE")
    return parser


def list_shards(options: argparse.Namespace) -> list[Shard]:
    lines = Path(options.shards_from).read_text().splitlines() if options.shards_from else []
    entries = [(path, "") for path in options.shards]
    entries += [line.partition("\t")[::2] for line in lines if line.strip()]
    shards = [Shard(os.path.abspath(path), worker.strip() or None) for path, worker in entries]
    seen = set()
    for shard in shards:
        if shard in seen:
            raise RuntimeError(f"shard {shard.path} is listed twice")
        seen.add(shard)
    return shards


def find_command(given: str | None) -> str:
    """A bare name is left for each machine to find on its own PATH."""
    if given:
        return os.path.abspath(given) if os.sep in given else given
    beside = Path(sys.argv[0]).resolve().with_name("hausmeans")
    return str(beside) if beside.is_file() and not shutil.which("hausmeans") else "hausmeans"


def check_options(options: argparse.Namespace) -> None:
    """Tries the options on one curve, so that a slip shows now and not after hours of reading.
    Whether the shards' unit is known can only show later."""
    command = [options.command, "cluster", "-k", options.k, "--threads", options.threads,
               *passed_on(options, READING + SAMPLING + SOLVING + ("--to",))]
    done = subprocess.run(command, input=ONE_CURVE, capture_output=True)
    if done.returncode == 2 and b"unit is unknown" not in done.stderr:
        sys.stderr.buffer.write(done.stderr)
        done.check_returncode()
    if options.tiles and not (options.plot or "").lower().endswith((".html", ".htm")):
        raise RuntimeError("--tiles is for a map: --plot FILE.html")
    for path in [options.output, options.summary, options.plot, options.certificate,
                 options.typical]:
        if path and not os.access(os.path.dirname(os.path.abspath(path)), os.W_OK):
            raise RuntimeError(f"{path}: its folder is missing or cannot be written to")


def main() -> int:
    parser = make_parser()
    options = parser.parse_intermixed_args()
    options.command = find_command(options.command)
    if options.output == "-":
        options.output = None
    if options.fan_in < 2:
        parser.error("--fan-in must be at least 2")
    is_plain = (options.to or Path(options.output or "").suffix[1:]).lower() in ("csv", "wkt")
    if options.labels and is_plain:
        parser.error("--labels needs the result as GeoJSON, which holds its cut and its plane")
    if options.details and not options.labels:
        parser.error("--details needs --labels")
    try:
        shards = list_shards(options)
        if not shards:
            parser.error("name at least one shard")
        check_options(options)
        with connect(options.scheduler, options.jobs) as client:
            workers = Workers(client, options.wait)
            centres = solve(summarise(workers, shards, options), options)
            if options.labels:
                label_all(workers, shards, centres, options)
    except subprocess.CalledProcessError as error:
        return max(error.returncode, 1)  # the command has said why
    except (RuntimeError, OSError, ValueError) as error:
        print(f"{PROGRAM}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0
