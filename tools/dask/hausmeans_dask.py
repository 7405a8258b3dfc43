#!/usr/bin/python3
"""Cluster the curves of many shard files on a Dask cluster.

Workers summarise the shards and merge the summaries as a tree; this machine solves the last one.
Only summaries cross the network, so a shard's path must hold on the worker that reads it.
"""
from __future__ import annotations

import argparse
import logging
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

PROGRAM = "hausmeans-dask"
EXAMPLE = f"example:\n  {PROGRAM} --scheduler tcp://head:8786 -k 8 /data/*.hms -o routes.geojson"
DEFAULT_FAN_IN = 16
LOOPBACK = "127.0.0.1"

# The options of hausmeans that are passed on, by the step that needs them. The command checks
# their values.
READING = ("--planar", "--lonlat", "--id", "--x", "--y", "--x2", "--y2", "--time", "--weight",
           "--geometry", "--missing", "--skip-bad", "--max-gap", "--max-jump", "--encoding",
           "--delimiter", "--decimal", "--dates")
SAMPLING = ("--segments", "--epsilon", "--delta", "--coreset-size", "--seed")
SOLVING = ("--no-certify", "--time-limit", "--certificate", "--plot", "--crs")
SWITCHES = ("--planar", "--lonlat", "--skip-bad", "--no-certify")

Future = Any  # Dask is imported late, so that --help works without it
Client = Any
# What a run of the command wrote, and the messages of all runs that led to it. Not a class, since
# the workers do not have this file.
Output = tuple[bytes, str]


class Shard(NamedTuple):
    path: str
    worker: str | None  # the one worker that can read it


def run(subject: str, command: Sequence[str], stdin: bytes = b"") -> Output:
    """Runs the command on a worker. A failure names `subject`."""
    try:
        done = subprocess.run(command, input=stdin, capture_output=True, check=False)
    except OSError as error:
        raise RuntimeError(f"{subject}: the worker cannot run {command[0]}: {error.strerror}; "
                           "install it there, or give --command") from None
    messages = done.stderr.decode(errors="replace")
    if done.returncode != 0:
        raise RuntimeError(f"{subject}: {messages.strip() or f'status {done.returncode}'}")
    return done.stdout, messages


def merge(subject: str, command: Sequence[str], parts: Sequence[Output]) -> Output:
    summaries, earlier_messages = zip(*parts)
    merged, messages = run(subject, command, b"".join(summaries))
    return merged, "".join(earlier_messages) + messages


def label(subject: str, command: Sequence[str], centres: bytes, target: Path) -> Output:
    """Safe to repeat, since the command replaces `target` atomically."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise RuntimeError(f"{subject}: {target.parent}: {error.strerror}") from None
    return run(subject, [*command, "--centers", "-", "-o", str(target)], centres)


def passed_on(options: argparse.Namespace, flags: Sequence[str]) -> list[str]:
    arguments = []
    for flag in flags:
        value = getattr(options, flag[2:].replace("-", "_"))
        if value is not None:
            arguments += [flag] if flag in SWITCHES else [flag, value]
    return arguments


class Round:
    """Tasks that are submitted together, and waited for with a line of progress."""

    def __init__(self, client: Client, name: str, show_progress: bool) -> None:
        from distributed import as_completed

        self.client, self.name, self.show_progress = client, name, show_progress
        # It lets go of each finished task, so that Dask can drop a summary once it is merged.
        self.pending = as_completed()
        self.subjects: dict[str, str] = {}

    def submit(self, task: Any, subject: str, *arguments: Any, **placing: Any) -> Future:
        # Not pure: the same path may hold other bytes than it did in an earlier run.
        future = self.client.submit(task, subject, *arguments, pure=False, **placing)
        self.subjects[future.key] = subject
        self.pending.add(future)
        return future

    def wait(self) -> None:
        start = time.monotonic()
        for done, future in enumerate(self.pending, 1):
            if future.status == "cancelled":
                raise RuntimeError("the scheduler cancelled the work, or was lost")
            error = future.exception()
            if isinstance(error, RuntimeError):
                raise error
            if error is not None:
                raise RuntimeError(f"{self.subjects[future.key]}: {error}")
            if self.show_progress:
                self.report(done, time.monotonic() - start)

    def report(self, done: int, seconds: float) -> None:
        total = len(self.subjects)
        line = f"{self.name}: {done} of {total} tasks in {seconds:.0f} s"
        if done < total:
            line += f", about {seconds / done * (total - done):.0f} s left"
        if sys.stderr.isatty():
            print(f"\r{line}\x1b[K", end="" if done < total else "\n", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr)


def summarise(client: Client, shards: Sequence[Shard], options: argparse.Namespace) -> Output:
    """The tree's shape follows from the order of the shards alone, and so does the result."""
    tasks = Round(client, "summarising", options.progress)
    threads = ["--threads", options.threads]
    command = [options.command, "summarize", *threads, "-k", options.k.rpartition(":")[2],
               *passed_on(options, READING + SAMPLING)]

    def subtree(part: Sequence[Shard]) -> Future:
        if len(part) == 1:
            path, worker = part[0]
            return tasks.submit(run, f"shard {path}", [*command, path], workers=worker)
        width = 1
        while width * options.fan_in < len(part):
            width *= options.fan_in
        children = [subtree(part[first:first + width]) for first in range(0, len(part), width)]
        # Merging before more is read keeps few summaries in the workers' memory.
        return tasks.submit(merge, f"merging shards {part[0].path} to {part[-1].path}",
                            [options.command, "merge", *threads], children, priority=width)

    root = subtree(shards)
    tasks.wait()
    return root.result()


def solve(summary: bytes, options: argparse.Namespace) -> bytes:
    """Runs here, so that progress reaches the terminal and Ctrl-C gives the best centres so far."""
    if options.summary:
        subprocess.run([options.command, "merge", "-o", options.summary], input=summary, check=True)
    command = [options.command, "cluster", "-k", options.k, *passed_on(options, SAMPLING + SOLVING)]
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


def label_all(client: Client, shards: Sequence[Shard], centres: bytes,
              options: argparse.Namespace) -> None:
    tasks = Round(client, "labelling", options.progress)
    command = [options.command, "assign", "--threads", options.threads,
               *passed_on(options, READING)]
    for (path, worker), target in zip(shards, label_paths(shards, options.labels)):
        tasks.submit(label, f"shard {path}", [*command, path], centres, target, workers=worker)
    tasks.wait()


@contextmanager
def connect(options: argparse.Namespace) -> Iterator[Client]:
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise RuntimeError("needs Dask; on Debian: apt-get install python3-distributed") from None
    if options.scheduler:
        with Client(options.scheduler) as client:
            if not client.scheduler_info()["workers"]:
                print(f"{PROGRAM}: waiting for a worker to join", file=sys.stderr)
            yield client
        return
    # The work is done in child processes, so one worker with a thread for each job is enough.
    with LocalCluster(n_workers=1, threads_per_worker=options.jobs, processes=False,
                      protocol="tcp", host=LOOPBACK, dashboard_address=f"{LOOPBACK}:0",
                      scheduler_kwargs={"dashboard": False},
                      silence_logs=logging.CRITICAL) as cluster, Client(cluster) as client:
        yield client


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, usage="%(prog)s [OPTION...] -k K SHARD...", description=__doc__,
        epilog=EXAMPLE, allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("shards", nargs="*", metavar="SHARD", help="a file of whole curves, in any input format")
    add("-k", required=True, help="the number of centres, or a range such as 2:15")
    add("--scheduler", metavar="ADDRESS", help="a Dask scheduler; default: start a local cluster")
    add("--shards-from", metavar="FILE", help="read shards from FILE: a path a line, then "
        "optionally a tab and the name or host of the worker that holds it")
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
    for flag in READING + SAMPLING + SOLVING:
        if flag in SWITCHES:
            passed.add_argument(flag, action="store_true", default=None)
        else:
            passed.add_argument(*(["-l"] if flag == "--segments" else []), flag, metavar="VALUE")
    return parser


def list_shards(options: argparse.Namespace) -> list[Shard]:
    lines = Path(options.shards_from).read_text().splitlines() if options.shards_from else []
    entries = [(path, "") for path in options.shards]
    entries += [line.partition("\t")[::2] for line in lines if line.strip()]
    shards = [Shard(os.path.abspath(path), worker or None) for path, worker in entries]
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
    beside = Path(__file__).resolve().with_name("hausmeans")
    return str(beside) if beside.is_file() and not shutil.which("hausmeans") else "hausmeans"


def check_options(options: argparse.Namespace) -> None:
    """Tries the options on one curve, so that a slip shows now and not after hours of reading."""
    command = [options.command, "cluster", "-k", options.k, "--threads", options.threads,
               *passed_on(options, READING + SAMPLING + ("--time-limit", "--crs"))]
    done = subprocess.run(command, input=b"LINESTRING (0 0, 1 1)\n", capture_output=True)
    if done.returncode == 2:
        sys.stderr.buffer.write(done.stderr)
        done.check_returncode()
    for path in [options.output, options.summary, options.plot, options.certificate]:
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
    try:
        shards = list_shards(options)
        if not shards:
            parser.error("name at least one shard")
        check_options(options)
        with connect(options) as client:
            summary, messages = summarise(client, shards, options)
            sys.stderr.write(messages)
            centres = solve(summary, options)
            if options.labels:
                label_all(client, shards, centres, options)
    except subprocess.CalledProcessError as error:
        return max(error.returncode, 1)  # the command has said why
    except (RuntimeError, OSError, ValueError) as error:
        print(f"{PROGRAM}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0


if __name__ == "__main__":
    sys.exit(main())
