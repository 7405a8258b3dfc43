"""The Dask driver, against the same merge by hand."""
import json
import socket
import subprocess
import sys

import pytest
from conftest import PATIENCE_SECONDS, ROOT, wait_until

pytestmark = pytest.mark.recipe

DRIVER = ROOT / "tools" / "dask" / "hausmeans_dask.py"
SHAPE = ("-k", 3, "--coreset-size", 300, "--seed", 5)
LOOPBACK_ONLY = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture(scope="module")
def shards(hausmeans, tmp_path_factory):
    """Five unequal shards, each large enough to be sampled, in folders that share a file name."""
    folder = tmp_path_factory.mktemp("shards")
    lines = hausmeans.text("generate", "-n", 7500, "--routes", 3, "--vertices", 2,
                           "--to", "wkt").splitlines(keepends=True)
    paths = []
    for day, (first, end) in enumerate([(0, 500), (500, 1500), (1500, 3000), (3000, 5000),
                                        (5000, 7500)]):
        paths.append(folder / f"day {day}" / "tracks.hms")
        paths[-1].parent.mkdir()
        hausmeans.run("encode", "-o", paths[-1], stdin="".join(lines[first:end]))
    return paths


@pytest.fixture(scope="module")
def summaries(hausmeans, shards):
    return [hausmeans.run("summarize", shard, *SHAPE).stdout for shard in shards]


@pytest.fixture(scope="module")
def merge(hausmeans):
    return lambda *parts: hausmeans.run("merge", stdin=b"".join(parts)).stdout


@pytest.fixture(scope="module")
def solve(hausmeans):
    return lambda summary: hausmeans.run("cluster", *SHAPE, "--no-certify", stdin=summary).stdout


@pytest.fixture(scope="module")
def drive(on_path):
    def run(*arguments, status=0):
        words = [sys.executable, DRIVER, *SHAPE, "--no-certify", *arguments]
        done = subprocess.run(list(map(str, words)), env=on_path, capture_output=True,
                              timeout=PATIENCE_SECONDS)
        assert done.returncode == status and b"Traceback" not in done.stderr, done.stderr.decode()
        return done

    return run


class Cluster:
    """A real scheduler and worker processes, which also end by themselves when left idle."""

    def __init__(self, start, folder):
        self.start, self.folder = start, folder
        contact = folder / "scheduler.json"
        start(sys.executable, "-m", "distributed.cli.dask_scheduler", *LOOPBACK_ONLY, "--port", 0,
              "--scheduler-file", contact, "--idle-timeout", f"{PATIENCE_SECONDS}s")
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def add_worker(self, name):
        log = self.folder / f"{name}.log"
        with log.open("w") as stderr:
            worker = self.start(
                sys.executable, "-m", "distributed.cli.dask_worker", self.address, *LOOPBACK_ONLY,
                "--name", name, "--nthreads", 1, "--no-nanny", "--death-timeout", PATIENCE_SECONDS,
                "--local-directory", self.folder, stderr=stderr)
        wait_until(lambda: "Registered to" in log.read_text())
        return worker


@pytest.fixture(scope="module")
def cluster(start, tmp_path_factory):
    cluster = Cluster(start, tmp_path_factory.mktemp("cluster"))
    cluster.workers = {name: cluster.add_worker(name) for name in ("one", "7")}
    return cluster


def wrap_command(hausmeans, path, script):
    """A hausmeans that first runs `script`, in which $PPID is the worker."""
    path.write_text(f'#!/bin/bash\n{script}\nexec "{hausmeans.path}" "$@"\n')
    path.chmod(0o755)
    return path


def test_a_local_cluster_merges_as_a_tree(drive, shards, summaries, merge, solve, tmp_path):
    a, b, c, d, e = summaries
    by_hand = merge(merge(merge(a, b), merge(c, d)), e)
    done = drive(*shards, "--fan-in", 2, "--progress", "--summary", tmp_path / "all.hmc")
    assert done.stdout == solve(by_hand) == solve((tmp_path / "all.hmc").read_bytes())
    assert json.loads(done.stdout)["hausmeans"]["curves"] == 7500
    assert b"summarising: 9 of 9 tasks" in done.stderr


def test_two_workers_solve_and_label(hausmeans, drive, cluster, shards, summaries, merge, solve,
                                     tmp_path):
    result = tmp_path / "routes.geojson"
    done = drive("--scheduler", cluster.address, *shards, "-o", result, "--labels", tmp_path)
    assert done.stdout == b"" and result.read_bytes() == solve(merge(*summaries))
    for shard in shards:
        labels = tmp_path / shard.parent.name / "tracks.hms.labels.csv"
        assert labels.read_text() == hausmeans.text("assign", shard, "--centers", result)


def test_a_shard_stays_on_the_worker_that_holds_it(hausmeans, drive, cluster, shards, tmp_path):
    names = ["7", "7", "7", "one", "7"]
    listing, log = tmp_path / "shards.txt", tmp_path / "log"
    listing.write_text("".join(f"{shard}\t{name}\n" for shard, name in zip(shards, names)))
    command = wrap_command(hausmeans, tmp_path / "logging",
                           f'[[ $1 != summarize ]] || echo "${{@: -1}} $PPID" >>"{log}"')
    drive("--scheduler", cluster.address, "--shards-from", listing, "--command", command)
    assert sorted(log.read_text().splitlines()) == [
        f"{shard} {cluster.workers[name].pid}" for shard, name in zip(shards, names)]


def test_a_bad_shard_is_named(drive, cluster, shards, tmp_path):
    cut, result = tmp_path / "cut.hms", tmp_path / "routes.geojson"
    cut.write_bytes(shards[0].read_bytes()[:-20])
    done = drive("--scheduler", cluster.address, *shards, cut, "-o", result, status=1)
    assert f"shard {cut}:" in done.stderr.decode() and not result.exists()


def test_warnings_from_workers_reach_the_user(drive, cluster, shards, tmp_path):
    flawed = tmp_path / "flawed.wkt"
    flawed.write_text("LINESTRING (0 0, 1 1)\nLINESTRING (0 0, 1)\n")
    done = drive("--scheduler", cluster.address, shards[0], flawed, "--skip-bad")
    assert json.loads(done.stdout)["hausmeans"]["skipped"] == 1 and b"flawed.wkt" in done.stderr


def test_a_worker_killed_part_way_changes_nothing(hausmeans, drive, cluster, shards, summaries,
                                                  merge, solve, tmp_path):
    """The worker that starts the merge dies, and the summaries that it made are lost with it."""
    pids = " ".join(str(worker.pid) for worker in cluster.workers.values())
    command = wrap_command(hausmeans, tmp_path / "fatal", f"""
        if [[ $1 == merge && " {pids} " == *" $PPID "* ]] && mkdir "{tmp_path}/struck"; then
            kill -KILL $PPID
            exit 1
        fi""")
    done = drive("--scheduler", cluster.address, *shards, "--command", command)
    assert done.stdout == solve(merge(*summaries))
    [dead] = [name for name, worker in cluster.workers.items() if worker.poll() is not None]
    cluster.workers[dead] = cluster.add_worker(dead)


def test_a_worker_is_found_by_a_number_or_by_its_host(drive, cluster, shards, summaries, merge,
                                                      solve, tmp_path):
    names = ["7", "localhost", "127.0.0.1", socket.gethostname(), "one\r"]
    listing = tmp_path / "shards.txt"
    listing.write_text("".join(f"{shard}\t{name}\n" for shard, name in zip(shards, names)))
    done = drive("--scheduler", cluster.address, "--shards-from", listing)
    assert done.stdout == solve(merge(*summaries)) and b"waiting" not in done.stderr


def test_an_unknown_worker_is_reported(drive, cluster, shards, tmp_path):
    listing = tmp_path / "shards.txt"
    listing.write_text(f"{shards[0]}\tonne\n")
    done = drive("--scheduler", cluster.address, "--shards-from", listing, "--wait", 0, status=1)
    assert b"no worker is called onne (the workers: 7 on 127.0.0.1, one on" in done.stderr


def test_a_worker_that_holds_a_shard_is_awaited(hausmeans, start, cluster, shards, summaries, solve,
                                                tmp_path):
    listing, log = tmp_path / "shards.txt", tmp_path / "log"
    listing.write_text(f"{shards[0]}\tone\n")
    command = wrap_command(hausmeans, tmp_path / "fatal", f"""
        if [[ $1 == summarize && $PPID == {cluster.workers["one"].pid} ]]; then
            kill -KILL $PPID
            exit 1
        fi""")
    with log.open("w") as stderr:
        driver = start(sys.executable, DRIVER, *SHAPE, "--no-certify", "--scheduler",
                       cluster.address, "--shards-from", listing, "--command", command, "--wait",
                       PATIENCE_SECONDS, stdout=subprocess.PIPE, stderr=stderr)
    wait_until(lambda: "no worker is called one" in log.read_text())
    cluster.workers["one"] = cluster.add_worker("one")
    assert driver.communicate(timeout=PATIENCE_SECONDS)[0] == solve(summaries[0])


def test_a_shard_with_only_a_header_gets_a_warning(drive, cluster, shards, summaries, merge, solve,
                                                   tmp_path):
    empty = shards[0].with_name("quiet.csv")
    empty.write_text("id,time,x,y\n")
    done = drive("--scheduler", cluster.address, empty, shards[0], "--labels", tmp_path)
    assert done.stdout == solve(merge(summaries[0])) and b"quiet.csv holds no curves" in done.stderr
    assert (tmp_path / "quiet.csv.labels.csv").read_text() == "id,cluster,distance\n"
    assert b"shards are empty" in drive("--scheduler", cluster.address, empty, status=1).stderr


def test_a_timeout_in_closing_is_not_shown(on_path, shards):
    script = ("import runpy, sys, distributed\n"
              "def close(*_, **__): raise TimeoutError\n"
              "distributed.LocalCluster.close = close\n"
              "runpy.run_path(sys.argv.pop(1), run_name='__main__')")
    done = subprocess.run([sys.executable, "-c", script, DRIVER, "-k", "1", "--no-certify",
                           shards[0]], env=on_path, capture_output=True, timeout=PATIENCE_SECONDS)
    assert done.returncode == 0 and b"Timeout" not in done.stderr and done.stdout


@pytest.mark.parametrize("arguments, status, words", [
    ([], 2, "at least one shard"),
    (["a.hms", "--fan-in", 1], 2, "--fan-in"),
    (["a.hms", "--epsilon", "much"], 2, "--epsilon"),
    (["a.hms", "--trim", "most"], 2, "--trim"),
    (["a.hms", "./a.hms"], 1, "listed twice"),
    (["a.hms", "-o", "no/such/folder/routes.geojson"], 1, "no/such/folder"),
    (["a.hms", "--command", "no-such-command"], 1, "no-such-command"),
])
def test_slips_show_before_any_work(drive, arguments, status, words):
    assert words in drive(*arguments, status=status).stderr.decode()
