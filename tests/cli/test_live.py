"""Results while a feed goes on, windows, and the state file."""
import gzip
import json
import random
import select
import shutil
import signal
import subprocess
import time
from unittest.mock import ANY

import pytest

from conftest import PATIENCE_SECONDS, ROOT, wait_until
from feeds import curves, feed_fixture, held, results, timeless  # noqa: F401

QUICK = ("-k", 2, "-l", 1, "--no-certify", "--threads", 1)
GOLDEN = ROOT / "tests" / "stream" / "checkpoint" / "golden"


def segments(count, heights=(0, 1000), seed=0):
    """WKT lines about level routes at these heights, which take turns."""
    chance = random.Random(seed)
    lines = []
    for i in range(count):
        y = heights[i % len(heights)]
        lines.append(f"LINESTRING({chance.gauss(0, 3):.2f} {chance.gauss(y, 3):.2f},"
                     f"{chance.gauss(500, 3):.2f} {chance.gauss(y, 3):.2f})\n")
    return lines


def points(trips):
    """Rows of a feed in which six trips of five points are under way at a time."""
    chance = random.Random(1)
    rows = sorted((20 * trip + 30 * step, trip, step) for trip in range(trips) for step in range(5))
    return [f"t{trip},{second},{100 * step},{chance.gauss(trip % 2 * 1000, 3):.2f}\n"
            for second, trip, step in rows]


POINT_HEADER = "id,time,x,y\n"


def heights(result):
    """The route of each cluster, by its number."""
    return {feature["properties"]["cluster"]: round(feature["geometry"]["coordinates"][0][1], -2)
            for feature in result["features"]}


def test_counted_results_come_from_the_solver_thread_while_the_pipe_is_open(feed):
    run = feed("cluster", *QUICK, "--every", 10)
    run.send(segments(25))
    assert [curves(run.result()) for _ in range(2)] == [10, 20]
    run.child.send_signal(signal.SIGUSR1)
    assert curves(run.result()) == 25
    run.send(segments(7))
    assert list(map(curves, run.stop()[0])) == [30, 32]


def test_counted_results_do_not_depend_on_threads_or_format(hausmeans):
    text = "".join(segments(600, heights=(0, 300, 1000)))
    options = ("cluster", "-k", 2, "--no-certify", "--coreset-size", 100, "--every", 200)
    one = timeless(hausmeans.text(*options, "--threads", 1, stdin=text))
    assert list(map(curves, results(one))) == [200, 400, 600]
    stream = hausmeans.run("encode", stdin=text).stdout
    assert timeless(hausmeans.text(*options, "--threads", 3, stdin=stream)) == one


def test_timed_results_go_on_in_a_quiet_feed_until_its_window_is_empty(feed):
    run = feed("cluster", *QUICK, "--every", "0.1s", "--window", "1s")
    run.send(segments(20))
    last = run.result(lambda result: not result["features"])
    assert (curves(last), last["hausmeans"]["weight"]) == (20, 0)
    run.stop(signal.SIGINT)


def test_a_window_follows_the_records_times_and_ages_in_silence(feed, hausmeans):
    rows = ["time,x1,y1,x2,y2\n"] + [f"{i},0,{i // 50 * 1000},5,0\n" for i in range(100)]
    result = hausmeans.json("cluster", *QUICK, "--live", "--window", "20s", stdin="".join(rows))
    assert result["hausmeans"]["weight"] == pytest.approx(20, abs=2)
    run = feed("cluster", *QUICK, "--every", "0.1s", "--window", "1s")
    run.send(rows)
    assert curves(run.result(lambda result: not result["features"])) == 100
    run.stop()


def test_a_solver_thread_behind_the_clock_skips_timed_results_and_intake_goes_on(feed):
    run = feed("cluster", "-k", 5, "-l", 3, "--epsilon", 0.0001, "--coreset-size", 200,
               "--time-limit", 600, "--every", "0.05s", "--threads", 1)
    run.send(f"LINESTRING(0 {i * 7 % 31},{i % 13} 9,{i % 7} 20,30 {i % 11})\n" for i in range(60))
    assert select.select([run.child.stderr], [], [], PATIENCE_SECONDS)[0]
    assert b"skipped a timed result" in run.child.stderr.readline()
    for _ in range(3000):  # more than a pipe holds, so this ends only if it is being read
        run.send(["POINT(1 1)", " " * 1000, "\n"])
    assert not select.select([run.child.stdout], [], [], 0)[0]
    run.child.terminate()
    assert run.result()["hausmeans"]["interrupted"]
    run.child.kill()


@pytest.mark.parametrize("forgetting", [("--window", 200), ("--half-life", 8)])
def test_centres_follow_a_change_within_one_window_and_keep_their_numbers(hausmeans, forgetting):
    text = segments(400, heights=(1000, 0, 0)) + segments(200, heights=(1000, 1000, 300))
    found = results(hausmeans.text("cluster", *QUICK, "--every", 200, *forgetting,
                                   stdin="".join(text)))
    assert list(map(heights, found)) == [{0: 0, 1: 1000}, {0: 0, 1: 1000}, {0: 300, 1: 1000}]


def test_an_output_file_holds_the_latest_result(feed, tmp_path):
    latest = tmp_path / "latest.geojson"
    run = feed("cluster", *QUICK, "--every", 10, "-o", latest)
    run.send(segments(20))
    wait_until(lambda: latest.exists() and curves(json.loads(latest.read_text())) == 20)
    run.stop()


def test_tracks_are_labelled_as_they_end(feed, tmp_path):
    centres = tmp_path / "centres.wkt"
    centres.write_text("LINESTRING(0 0,9 0)\n")
    run = feed("assign", "--centers", centres, "--live", "--max-gap", "0.2s")
    run.send(["id,x,y\n", "a,0,3\n", "a,9,3\n"])
    assert [run.line(), run.line()] == [b"id,cluster,distance\n", b"a,0,3\n"]
    run.child.communicate()


@pytest.mark.parametrize("options", [(), ("--every", 150), ("--every", 150, "--window", 250),
                                     ("--half-life", 100)])
def test_stopping_and_resuming_gives_the_bytes_of_one_run(hausmeans, tmp_path, options):
    lines = segments(700, heights=(0, 300, 1000))
    options = ("cluster", *QUICK, "--coreset-size", 100, *options)
    whole = hausmeans.text(*options, stdin="".join(lines))
    for part in (lines[:300], lines[300:410], lines[410:]):
        resumed = hausmeans.text(*options, "--state", tmp_path / "s", stdin="".join(part))
    assert timeless(resumed).splitlines()[-1] == timeless(whole).splitlines()[-1]
    assert [path.name for path in tmp_path.iterdir()] == ["s"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, None])
def test_the_state_keeps_open_tracks_when_the_threads_stop(feed, hausmeans, tmp_path, number):
    rows, state = points(60), tmp_path / "s"
    options = ("cluster", *QUICK, "--max-gap", "40s", "--every", 10)
    whole = results(hausmeans.text(*options, stdin="".join([POINT_HEADER] + rows)))
    assert curves(whole[-1]) == 60
    # The row that ends the twentieth track is the last, so its result shows that all were read.
    cut = next(i for i, row in enumerate(rows) if int(row.split(",")[1]) > 20 * 19 + 120 + 40) + 1
    run = feed(*options, "--state", state)
    run.send([POINT_HEADER] + rows[:cut])
    run.result(lambda result: curves(result) == 20)
    begun = len({row.split(",")[0] for row in rows[:cut]})
    assert curves(run.stop(number)[0][-1]) == held(hausmeans, state) == begun > 20
    rest = hausmeans.text("cluster", "--no-certify", "--every", 10, "--state", state,
                          stdin="".join([POINT_HEADER] + rows[cut:]))
    whole[-1]["hausmeans"]["feed"]["open_tracks"] = ANY  # only a state keeps any at the end
    assert results(rest) == whole[2:]


def test_open_tracks_join_in_a_run_that_is_not_live(hausmeans, tmp_path):
    options = ("cluster", *QUICK, "--state", tmp_path / "s")
    hausmeans.run(*options, "--live", stdin="id,time,lon,lat\na,0,10,50\n")
    result = hausmeans.json(*options, stdin="id,time,lon,lat\na,5,11,50\n")
    assert curves(result) == 1
    assert hausmeans.text("decode", tmp_path / "s").replace(" ", "").endswith("(1050,1150)\n")


def test_kill_at_100_random_moments(hausmeans, start, tmp_path):
    data, state = tmp_path / "feed.csv", tmp_path / "s"
    data.write_text("".join([POINT_HEADER] + points(40)))
    options = ("cluster", data, "-k", 1, *QUICK[2:], "--max-gap", "40s", "--every", 8)
    began = time.monotonic()
    whole = timeless(hausmeans.text(*options, "--state", tmp_path / "whole")).splitlines()
    duration = time.monotonic() - began
    chance = random.Random(0)
    counted = kills = 0
    while kills < 100:
        child = start(hausmeans.path, *options, "--state", state, stdout=subprocess.PIPE)
        time.sleep(chance.uniform(0, duration / 2))
        child.kill()
        lines = timeless(child.communicate()[0]).split("\n")[:-1]
        kills += child.returncode == -signal.SIGKILL
        counted = curves(json.loads(lines[-1])) if lines else counted
        assert set(lines) <= set(whole)
        if counted or state.exists():
            assert counted <= held(hausmeans, state) <= 40
        if counted == 40:
            state.unlink()
            counted = 0
    assert timeless(hausmeans.text(*options, "--state", state)).splitlines()[-1] == whole[-1]


def test_a_signal_leaves_a_file_where_the_next_run_can_go_on(feed, hausmeans, tmp_path):
    data = tmp_path / "feed.wkt"
    data.write_text("".join(segments(400)))
    options = ("cluster", data, *QUICK, "--every", 20)
    run = feed(*options, "--state", tmp_path / "s")
    run.result()
    run.stop(signal.SIGTERM)
    rest = timeless(hausmeans.text(*options, "--state", tmp_path / "s")).splitlines()
    assert curves(json.loads(rest[-1])) == 400
    assert rest[:-1] == timeless(hausmeans.text(*options)).splitlines()[-len(rest):-1]


def test_a_nightly_job_counts_no_file_twice(hausmeans, tmp_path):
    days = [tmp_path / f"day{i}.wkt" for i in range(2)]
    for seed, day in enumerate(days):
        day.write_text("".join(segments(30, seed=seed)) + "LINESTRING EMPTY\n")

    def tonight(*inputs):
        done = hausmeans.run("cluster", *inputs, *QUICK, "--state", tmp_path / "s")
        figures = json.loads(done.stdout)["hausmeans"]
        return figures["curves"], figures["skipped"]

    assert tonight(days[0]) == tonight(days[0]) == (30, 1)
    assert tonight(*days, days[1]) == (60, 2)
    rotated = tmp_path / "day1.wkt.gz"
    rotated.write_bytes(gzip.compress(days[1].read_bytes()))
    assert tonight(rotated) == (60, 2)
    with days[1].open("a") as grown:
        grown.writelines(segments(5, seed=9))
    assert tonight(days[1]) == (65, 2)
    shard = tmp_path / "shard.hmc"
    hausmeans.run("summarize", "-k", 2, "-o", shard, stdin="".join(segments(8, seed=7)))
    assert tonight(shard) == tonight(shard) == (73, 2)


def test_bad_input_leaves_the_state_whole_and_the_mended_file_goes_on(hausmeans, tmp_path):
    data, state, lines = tmp_path / "feed.wkt", tmp_path / "s", segments(40)
    data.write_text("".join(lines[:25] + ["LINESTRING(1 oops)\n"] + lines[25:]))
    options = ("cluster", data, *QUICK, "--every", 10, "--state", state)
    done = hausmeans.run(*options, status=1)
    assert list(map(curves, results(done.stdout))) == [10, 20]
    assert b"feed.wkt:26" in done.stderr and b"is whole and holds 20 curves" in done.stderr
    assert held(hausmeans, state) == 20
    data.write_text("".join(lines))
    assert list(map(curves, results(hausmeans.text(*options)))) == [30, 40]


def test_a_second_run_on_one_state_is_refused(feed, hausmeans, tmp_path):
    options = ("cluster", *QUICK, "--every", 5, "--state", tmp_path / "s")
    run = feed(*options)
    run.send(segments(5))
    run.result()
    assert "in use by another run" in hausmeans.error(*options, stdin="POINT(1 1)")
    run.stop()
    assert curves(hausmeans.json(*options, stdin="POINT(1 1)")) == 6


@pytest.mark.parametrize("option, words", [
    (("--directed",), "--directed does not fit"), (("--window", "1h"), "made with --window none"),
    (("--seed", 4), "--seed 4"), (("-l", 2), "made with -l 1"), (("--lonlat",), "--lonlat")])
def test_options_that_do_not_fit_the_state_are_refused(hausmeans, tmp_path, option, words):
    state = tmp_path / "s"
    hausmeans.run("cluster", *QUICK, "--state", state, stdin="".join(segments(5)))
    before = state.read_bytes()
    assert words in hausmeans.error("cluster", *option, "--state", state, stdin="POINT(1 1)")
    assert state.read_bytes() == before


def test_a_file_that_is_no_state_is_left_alone(hausmeans, tmp_path):
    data = tmp_path / "precious.csv"
    data.write_text("id,x,y\na,1,2\n")
    assert "not a state" in hausmeans.error("cluster", *QUICK, "--state", data, stdin="POINT(1 1)")
    assert data.read_text() == "id,x,y\na,1,2\n"


def test_warm_start_keeps_numbers_from_night_to_night(hausmeans, tmp_path):
    for flag, expected in [(("--warm-start",), {0: 0, 1: 1000}), ((), {0: 1000, 1: 0})]:
        options = ("cluster", *QUICK, *flag, "--state", tmp_path / f"s{len(flag)}")
        hausmeans.run(*options, stdin="".join(segments(9, heights=(0, 0, 1000))))
        result = hausmeans.json(*options, stdin="".join(segments(20, heights=(1000,))))
        assert heights(result) == expected


def test_the_golden_checkpoint_resumes(hausmeans, tmp_path):
    """It was made by: cluster feed.csv -k 2 --live --max-gap 60s --state state.hmc"""
    state = shutil.copy(GOLDEN / "state.hmc", tmp_path)
    done = hausmeans.run("cluster", GOLDEN / "feed.csv", "-", "--no-certify", "--live", "--state",
                         state, stdin="id,time,lon,lat\nferry,130,10.3,55\n")
    assert b"counted it already" in done.stderr
    found = hausmeans.json("decode", "--to", "geojson", state)["features"]
    assert {item["properties"]["id"]: item["geometry"]["coordinates"] for item in found} == {
        "tug": [[11, 54], [11.1, 54.1]],
        "ferry": [[10, 55], [10.1, 55], [10.2, 55], [10.3, 55]],
        "Øresund": [[12.5, 55.5], [12.6, 55.6]]}
