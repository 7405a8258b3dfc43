"""Talking to a Dask cluster: connecting, finding workers by name, and waiting for tasks."""
from __future__ import annotations

import contextlib
import functools
import inspect
import logging
import socket
import sys
import time
from collections.abc import Callable, Collection, Iterator
from typing import Any

from . import tasks

PROGRAM = "hausmeans-dask"
LOOPBACK = "127.0.0.1"
POLL_SECONDS, STALL_SECONDS = 0.05, 1.0

Future = Any  # Dask is imported late, so that --help works without it
Client = Any


class WorkerMoved(Exception):
    """A worker that tasks were tied to has come back under another address."""


@contextlib.contextmanager
def connect(scheduler: str | None, jobs: int | None) -> Iterator[Client]:
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise RuntimeError("needs Dask: pip install 'dask[distributed]', or on Debian: apt-get "
                           "install python3-distributed") from None
    opened = []
    try:
        if not scheduler:
            # The work is done in child processes, so one worker with a thread a job is enough.
            opened.append(LocalCluster(
                n_workers=1, threads_per_worker=jobs, processes=False, protocol="tcp",
                host=LOOPBACK, dashboard_address=f"{LOOPBACK}:0", memory_limit=0,
                scheduler_kwargs={"dashboard": False}, silence_logs=logging.CRITICAL))
        opened.append(Client(scheduler or opened[0]))
        yield opened[-1]
    finally:
        # On a busy machine Dask's short timeouts for closing run out. The work is done by then.
        logging.disable(logging.CRITICAL)
        for each in reversed(opened):
            with contextlib.suppress(Exception):
                each.close()


class Workers:
    """Finds workers by name, address or host. Dask itself takes the name 7 for a number, knows
    hosts only by address, and waits in silence for a worker that is not there."""

    def __init__(self, client: Client, patience: float) -> None:
        self.client, self.patience = client, patience

    def present(self) -> dict[str, Any]:
        describe = self.client.scheduler_info
        lists_few = "n_workers" in inspect.signature(describe).parameters
        return dict((describe(n_workers=-1) if lists_few else describe())["workers"])

    def find(self, names: Collection[str]) -> dict[str, list[str]]:
        """For each name, the addresses of the workers that answer to it."""
        workers = self.present()
        found = {name: sorted(address for address, about in workers.items() if name in (
            str(about["name"]), about["host"], address, address.partition("://")[2]))
            for name in names}
        if workers and not all(found.values()):
            for address, host in self.client.run(socket.gethostname, on_error="ignore").items():
                aliases = {host, host.partition(".")[0]}
                if host == socket.gethostname():
                    aliases.add("localhost")
                for name in aliases.intersection(found):
                    found[name] = sorted({*found[name], address})
        return found

    def wait_for(self, names: Collection[str]) -> dict[str, list[str]]:
        deadline = None
        while not all((found := self.find(names)).values()):
            missing = [name for name, at in found.items() if not at]
            there = ", ".join(sorted(f"{about['name']} on {about['host']}"
                                     for about in self.present().values())) or "none"
            absent = f"no worker is called {' or '.join(sorted(missing))} (the workers: {there})"
            if deadline is None:
                print(f"{PROGRAM}: {absent}; waiting up to {self.patience:g} s", file=sys.stderr)
                deadline = time.monotonic() + self.patience
            if time.monotonic() >= deadline:
                raise RuntimeError(f"{absent}; --wait gives a worker longer to join")
            time.sleep(STALL_SECONDS / 2)
        return found


class ByValue:
    """A function of `tasks` that unpickles on a machine without this package."""

    def __init__(self, function: Callable[..., Any]) -> None:
        import cloudpickle

        cloudpickle.register_pickle_by_value(tasks)
        self.function, self.__name__ = function, function.__name__
        self.recipe = cloudpickle.loads, (cloudpickle.dumps(function),)

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def __reduce__(self) -> Any:
        return self.recipe


by_value = functools.cache(ByValue)


class Round:
    """Tasks that are submitted together, and waited for with a line of progress."""

    def __init__(self, workers: Workers, names: Collection[str], title: str,
                 show_progress: bool) -> None:
        self.workers, self.title, self.show_progress = workers, title, show_progress
        self.addresses = workers.wait_for(names)
        # It lets go of each finished task, so that Dask can drop a summary once it is merged.
        self.pending: list[tuple[Future, str]] = []
        self.total = 0

    def submit(self, task: Callable[..., Any], subject: str, *arguments: Any,
               worker: str | None = None, priority: int = 0) -> Future:
        # Not pure: the same path may hold other bytes than it did in an earlier run.
        future = self.workers.client.submit(
            by_value(task), subject, *arguments, pure=False, priority=priority,
            workers=self.addresses[worker] if worker else None)
        self.pending.append((future, subject))
        self.total += 1
        return future

    def wait(self) -> None:
        start = checked = time.monotonic()
        has_said_so = False
        while self.pending:
            time.sleep(POLL_SECONDS)
            waiting = [each for each in self.pending if not has_finished(*each)]
            if len(waiting) < len(self.pending):
                self.pending, checked = waiting, time.monotonic()
                self.report(checked - start)
            elif time.monotonic() - checked > STALL_SECONDS:
                if not any(self.workers.client.processing().values()):
                    has_said_so = self.explain_stall(has_said_so)
                checked = time.monotonic()

    def explain_stall(self, has_said_so: bool) -> bool:
        addresses = self.workers.wait_for(self.addresses)
        if any(not set(at) & set(self.addresses[name]) for name, at in addresses.items()):
            self.workers.client.cancel([future for future, _ in self.pending])
            raise WorkerMoved
        has_none = not self.workers.present()
        if has_none and not has_said_so:
            print(f"{PROGRAM}: waiting for a worker to join", file=sys.stderr)
        return has_none

    def report(self, seconds: float) -> None:
        if not self.show_progress:
            return
        done, total = self.total - len(self.pending), self.total
        line = f"{self.title}: {done} of {total} tasks in {seconds:.0f} s"
        if done < total:
            line += f", about {seconds / done * (total - done):.0f} s left"
        if sys.stderr.isatty():
            print(f"\r{line}\x1b[K", end="" if done < total else "\n", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr)


def has_finished(future: Future, subject: str) -> bool:
    status = future.status
    if status == "cancelled":
        raise RuntimeError("the scheduler cancelled the work, or was lost")
    if status == "error":
        error = future.exception()
        raise error if isinstance(error, RuntimeError) else RuntimeError(f"{subject}: {error}")
    return bool(status == "finished")
