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
from feeds import as_json, curves, results, table, trips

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


@pytest.mark.recipe
def test_the_daily_update_keeps_trips_whole_and_numbers_alike(recipe, tmp_path):
    (tmp_path / "incoming").mkdir()
    rows, found = trips(0, 60, lambda trip: trip % 2 if trip < 20 else trip % 6 > 0), []
    rows = [row for row in rows if not row.startswith("v1,")]
    for day in rows[:165], rows[165:]:
        (tmp_path / "incoming" / "day.csv").write_text(table(day))
        assert recipe("daily.sh", tmp_path, "-k", 2, "-l", 1, "--no-certify").returncode == 0
        found.append(json.loads((tmp_path / "routes.geojson").read_text()))
    assert curves(found[1]) == 59
    for result in found:
        assert [round(feature["geometry"]["coordinates"][0][1], 2)
                for feature in result["features"]] == [40.5, 40.55]


@pytest.mark.recipe
def test_a_feed_through_a_real_broker(start, on_path, tmp_path):
    port, settings = free_port(), tmp_path / "mosquitto.conf"
    settings.write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_type all\n")
    log, output, messages = (tmp_path / name for name in ("broker.log", "results", "messages"))

    def publish(lines, *options):
        subprocess.run(["mosquitto_pub", "--host", "127.0.0.1", "--port", str(port), "--qos", "1",
                        "--topic", "fleet/vans", "--stdin-line", *options], input="".join(lines),
                       text=True, env=on_path, check=True, timeout=PATIENCE_SECONDS)

    def start_broker():
        with log.open("w") as stderr:
            broker = start("timeout", PATIENCE_SECONDS, "mosquitto", "-c", settings, stderr=stderr)
        wait_until(lambda: " running" in log.read_text())
        publish(["online\n"], "--retain")
        return broker

    def written():
        assert feed.poll() is None, messages.read_text()
        return results(output.read_text().rpartition("\n")[0])

    broker = start_broker()
    with output.open("w") as stdout, messages.open("w") as stderr:
        feed = start(EXAMPLES / "mqtt.sh", "127.0.0.1", port, "fleet/#", "-k", 3, "-l", 1,
                     "--every", "0.5s", "--no-certify", stdout=stdout, stderr=stderr)
    wait_until(lambda: "Sending SUBACK" in log.read_text())
    rows = list(map(as_json, trips(0, 70, lambda trip: 9 if trip == 55 else trip % 3)))
    publish(rows[:20] + ['{"id": "v5", "lon": garbled}\n'] + rows[20:500])
    wait_until(lambda: any(curves(result) == 37 for result in written()))

    broker.terminate()
    broker.wait()
    start_broker()
    wait_until(lambda: "Sending SUBACK" in log.read_text())
    assert "alert" not in messages.read_text()
    publish(rows[500:])
    # The odd track is the 56th to end. Its label is written before any result counts it.
    wait_until(lambda: curves(written()[-1]) >= 56)
    wait_until(lambda: "alert" in messages.read_text())
    assert re.findall(r"alert: (\S+) is (\d\d)\d\d\d m", messages.read_text()) == [("v55", "38")]

    wait_until(lambda: curves(written()[-1]) == 59)
    os.killpg(feed.pid, signal.SIGINT)
    feed.wait(PATIENCE_SECONDS)
    last = results(output.read_text())[-1]["hausmeans"]
    assert (last["curves"], last["skipped"], last["units"]) == (70, 3, "m")
