"""Fixtures for the command-line tests. HAUSMEANS names the command under test."""
import json
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PATIENCE_SECONDS = 120  # only a guard against hangs

# A run in the background inherits ignored signals, which hausmeans would leave ignored.
for number in signal.SIGTERM, signal.SIGHUP:
    signal.signal(number, signal.SIG_DFL)
signal.signal(signal.SIGINT, signal.default_int_handler)


class Command:
    """Runs hausmeans and checks its exit status."""

    path = str(Path(os.environ.get("HAUSMEANS", ROOT / "build" / "hausmeans")).resolve())

    def run(self, *arguments, stdin=b"", status=0, **options):
        if isinstance(stdin, str):
            stdin = stdin.encode()
        done = subprocess.run([self.path, *map(str, arguments)], input=stdin,
                              capture_output=True, timeout=600, **options)
        assert done.returncode == status, done.stderr.decode(errors="replace")
        assert b"Sanitizer" not in done.stderr and b"runtime error" not in done.stderr
        return done

    def text(self, *arguments, **options):
        return self.run(*arguments, **options).stdout.decode()

    def json(self, *arguments, **options):
        return json.loads(self.text(*arguments, **options))

    def error(self, *arguments, status=1, **options):
        """The message of a run that must fail."""
        return self.run(*arguments, status=status, **options).stderr.decode()


@pytest.fixture(scope="session")
def hausmeans():
    return Command()


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout, which is no part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the public data in ../shared")
    return folder


@pytest.fixture(scope="session")
def on_path(hausmeans):
    """An environment in which scripts find the command under test by its name."""
    return {**os.environ, "PATH": os.pathsep.join([os.path.dirname(hausmeans.path),
                                                   os.environ["PATH"], "/usr/sbin"])}


@pytest.fixture(scope="module")
def start(on_path):
    """Starts a program in the background. It ends, with its children, when the file's tests do."""
    children = []

    def start_one(*command, **options):
        children.append(subprocess.Popen(list(map(str, command)), env=on_path,
                                         start_new_session=True, **options))
        return children[-1]

    yield start_one
    for child in children:
        if child.poll() is None:
            os.killpg(child.pid, signal.SIGKILL)
        child.wait()


def as_wkt(curves):
    lines = (", ".join(f"{float(x)!r} {float(y)!r}" for x, y in curve) for curve in curves)
    return "".join(f"LINESTRING ({line})\n" for line in lines)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]
