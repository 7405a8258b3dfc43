"""The C example and the shell recipes in examples/."""
import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from conftest import PATIENCE_SECONDS, ROOT, free_port, wait_until

EXAMPLES = ROOT / "examples"


@pytest.fixture
def recipe(on_path):
    def run(name, *arguments):
        return subprocess.run([EXAMPLES / name, *map(str, arguments)], env=on_path,
                              capture_output=True, timeout=PATIENCE_SECONDS)

    return run


def generate(hausmeans, path, count):
    hausmeans.run("generate", "-n", count, "--seed", count, "--routes", 2, "--vertices", 2,
                  "-o", path)
    return path


def test_the_c_example_finds_the_hill_and_the_valley(hausmeans):
    program = Path(hausmeans.path).parent / "tests" / "example_cluster"
    hill, valley, proof = subprocess.check_output(program, text=True).splitlines()
    for line, tracks, height in (hill, 150, 52), (valley, 50, -48):
        numbers = [float(word) for word in re.findall(r"-?[\d.]+", line)]
        assert numbers == pytest.approx([tracks, 0, 2, 100, height, 200, 2], abs=1)
    cost, bound = map(float, re.findall(r"[\d.]+", proof))
    assert 0 < bound <= cost <= 400.5  # the middle lanes cost 400


@pytest.mark.recipe
def test_gnu_parallel_gives_the_merge_by_hand(hausmeans, recipe, tmp_path):
    shards = [generate(hausmeans, tmp_path / f"shard {n}.hms", n) for n in (100, 200, 300)]
    summaries = b"".join(hausmeans.run("summarize", shard, "-k", 2).stdout for shard in shards)
    done = recipe("parallel.sh", 2, *shards)
    assert done.returncode == 0, done.stderr
    assert done.stdout == hausmeans.run("cluster", "-k", 2, stdin=summaries).stdout
    assert json.loads(done.stdout)["hausmeans"]["curves"] == 600

    done = recipe("parallel.sh", 2, *shards, tmp_path / "absent.hms")
    assert done.returncode != 0 and done.stdout == b"" and b"absent.hms" in done.stderr


@pytest.mark.recipe
def test_the_daily_update_counts_each_file_once(hausmeans, recipe, tmp_path):
    def update():
        done = recipe("daily.sh", tmp_path, "-k", 2, "--no-certify")
        assert done.returncode == 0 and not list(incoming.iterdir()), done.stderr
        return json.loads((tmp_path / "routes.geojson").read_text())["hausmeans"]["curves"]

    incoming = tmp_path / "incoming"
    incoming.mkdir()
    generate(hausmeans, incoming / "monday.hms", 100)
    assert update() == 100
    assert update() == 100
    generate(hausmeans, incoming / "tuesday.hms", 200)
    assert update() == 300

    # As if Tuesday's run had crashed before it moved its file.
    shutil.move(tmp_path / "counted" / "tuesday.hms", incoming)
    generate(hausmeans, incoming / "wednesday.hms", 400)
    assert update() == 700


def positions(vans):
    """Each van drives east along one of two streets, a quarter of an hour after the last."""
    for van in range(vans):
        for step in range(4):
            yield json.dumps({"id": f"van-{van}", "time": 1_700_000_000 + 900 * van + 10 * step,
                              "lon": -8.6 + step / 100, "lat": 41.1 + van % 2 / 10}) + "\n"


@pytest.mark.recipe
def test_a_feed_through_a_real_broker(start, on_path, tmp_path):
    port, settings = free_port(), tmp_path / "mosquitto.conf"
    settings.write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_type all\n")
    log, results = tmp_path / "broker.log", tmp_path / "results"
    with log.open("w") as stderr, results.open("w") as stdout:
        start("timeout", PATIENCE_SECONDS, "mosquitto", "-c", settings, stderr=stderr)
        wait_until(lambda: " running" in log.read_text())
        feed = start(EXAMPLES / "mqtt.sh", "127.0.0.1", port, "fleet/#", "-k", 2, "-l", 1,
                     "--every", 10, "--no-certify", stdout=stdout)
    wait_until(lambda: "Sending SUBACK" in log.read_text())

    messages = list(positions(15))
    messages.insert(20, '{"id": "van-5", "lon": garbled}\n')
    subprocess.run(["mosquitto_pub", "--host", "127.0.0.1", "--port", str(port), "--qos", "1",
                    "--topic", "fleet/vans", "--stdin-line"], input="".join(messages), text=True,
                   env=on_path, check=True, timeout=PATIENCE_SECONDS)
    wait_until(lambda: results.read_text().endswith("\n") or feed.poll() is not None)
    assert feed.poll() is None
    result = json.loads(results.read_text())
    assert (result["hausmeans"]["curves"], result["hausmeans"]["units"]) == (10, "m")
    streets = sorted(feature["geometry"]["coordinates"][0][1] for feature in result["features"])
    assert streets == pytest.approx([41.1, 41.2], abs=1e-3)

    os.killpg(feed.pid, signal.SIGINT)
    feed.wait(PATIENCE_SECONDS)
    last = json.loads(results.read_text().splitlines()[-1])["hausmeans"]
    assert last["curves"] >= 10 and last["skipped"] == 1
