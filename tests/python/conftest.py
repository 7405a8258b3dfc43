"""Fixtures for the tests of the installed Python package."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import hausmeans

ROOT = Path(__file__).resolve().parents[2]
QUICK = {"certify": False, "n_jobs": 1, "n_segments": 2}
QUICK_FLAGS = ("--no-certify", "--threads", 1, "-l", 2)

os.environ["MPLBACKEND"] = "Agg"
os.environ["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])


def pytest_collection_modifyitems(items):
    """A warning that a test does not expect is a fault."""
    for item in items:
        item.add_marker(pytest.mark.filterwarnings("error::hausmeans.HausMeansWarning"), False)


def quick(n_clusters=3, **keywords):
    return hausmeans.HausMeans(n_clusters, **(QUICK | keywords))


def command(*arguments, status=0):
    """What the installed command prints: its output, or on failure its message."""
    done = subprocess.run([shutil.which("hausmeans"), *map(str, arguments)], capture_output=True,
                          text=True, stdin=subprocess.DEVNULL, timeout=300)
    assert done.returncode == status, done.stderr
    return done.stderr if status else done.stdout


def cluster(*arguments):
    return command("cluster", "-k", 3, *QUICK_FLAGS, *arguments)


def write_wkt(path, curves):
    lines = (", ".join(f"{x!r} {y!r}" for x, y in np.asarray(curve).tolist()) for curve in curves)
    path.write_text("".join(f"LINESTRING ({line})\n" for line in lines))
    return path


def same_routes(one, other):
    return len(one.cluster_centers_) == len(other.cluster_centers_) and all(
        map(np.array_equal, one.cluster_centers_, other.cluster_centers_))


@pytest.fixture(scope="session")
def tracks():
    return hausmeans.make_tracks(60, routes=3, vertices=5)


@pytest.fixture(scope="session")
def model(tracks):
    """Tests must leave it as it is."""
    return quick().fit(tracks)


@pytest.fixture(scope="session")
def ships_csv(tmp_path_factory):
    """Raw positions of 15 ships, which sail, wait in port and report a few wild fixes."""
    lines = subprocess.check_output([ROOT / "examples/ships.sh"], text=True).splitlines(True)
    path = tmp_path_factory.mktemp("ships") / "ships.csv"
    path.write_text("".join(line for line in lines
                            if not line[0].isdigit() or int(line[:4]) % 5 < 3 and line < "1024"))
    return path


@pytest.fixture
def ships(ships_csv):
    import pandas

    return pandas.read_csv(ships_csv, parse_dates=["time"])
