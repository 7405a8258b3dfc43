"""What an operator meets: wrong clocks, growing files, nights, alerts and the feed's health."""
import csv
import gzip
import json
import os
import pty
import random
import select
import shutil
import signal
import subprocess
import time

import pytest

from conftest import PATIENCE_SECONDS, ROOT, wait_until
from feeds import (HEADER, START, as_json, curves, feed_fixture, held, results,  # noqa: F401
                   table, timeless, trips)

QUICK = ("-k", 3, "-l", 1, "--no-certify", "--threads", 1)
GOLDEN = ROOT / "tests" / "stream" / "checkpoint" / "golden"
FUTURE = "bad,4070908800,-74,40.5\n"


def lanes(result):
    return {feature["properties"]["cluster"]: round(feature["geometry"]["coordinates"][0][1], 2)
            for feature in result["features"]}


def labels(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize("at", [0, 700, 1500])
@pytest.mark.parametrize("mode", [("--live", "--window", "1h"), ("--half-life", "30d")])
def test_a_point_from_2099_is_set_aside(hausmeans, tmp_path, at, mode):
    rows, options = trips(0, 150), ("cluster", *QUICK, *mode)
    done = hausmeans.run(*options, "--state", tmp_path / "s",
                         stdin=table(rows[:at] + [FUTURE] + rows[at:]))
    assert b"set aside 1 record" in done.stderr and b"2099-01-01T00:00:00Z by bad" in done.stderr
    assert json.loads(done.stdout)["features"] == hausmeans.json(*options,
                                                                 stdin=table(rows))["features"]
    figures = hausmeans.json(*options, "--state", tmp_path / "s",
                             stdin=table(trips(150, 250)))["hausmeans"]
    assert figures["curves"] == 250 and figures["skipped"] == 1
    assert figures["weight"] == pytest.approx(60 if "--live" in mode else 250, abs=1)
    assert "--live" not in mode or figures["feed"]["set_aside"] == 1


@pytest.mark.parametrize("name, mode, weight", [("ruined_window", ("--live",), 60),
                                                ("ruined_half_life", (), 100)])
def test_a_state_that_release_1_ruined_recovers(hausmeans, tmp_path, name, mode, weight):
    """Release 1 made them from trips(0, 6), FUTURE, and with --live a second point of its."""
    state = shutil.copy(GOLDEN / f"{name}.hmc", tmp_path)
    done = hausmeans.run("cluster", "--no-certify", *mode, "--state", state,
                         stdin=table(trips(10, 110)))
    result = json.loads(done.stdout)
    assert weight - 1 <= result["hausmeans"]["weight"] <= weight + 7
    assert sorted(lanes(result).values()) == [40.5, 40.55, 40.6]
    assert b"ahead of the feed's" in done.stderr


def test_older_data_does_not_turn_a_sound_window_back(hausmeans, tmp_path):
    options = ("cluster", *QUICK, "--window", "1h", "--state", tmp_path / "s")
    hausmeans.run(*options, stdin=table(trips(5000, 5030)))
    for mode in (), ("--live",):
        done = hausmeans.run(*options, *mode, stdin=table(trips(0, 90)))
        assert json.loads(done.stdout)["hausmeans"]["weight"] == 30 and b"ahead" not in done.stderr


@pytest.mark.parametrize("json_lines, at, record", [
    (True, 0, "online"), (True, 0, '.5, "lat": 40.5}'), (True, 150, "[1,2,3]"),
    (False, 0, "online"), (False, 150, '"v15,1717')])
def test_no_record_ends_a_feed_that_skips_bad_ones(hausmeans, json_lines, at, record):
    lines = list(map(as_json, trips(0, 40))) if json_lines else [HEADER] + trips(0, 40)
    lines.insert(at, record + "\n")
    assert curves(hausmeans.json("cluster", *QUICK, "--live", "--skip-bad",
                                 stdin="".join(lines))) == 40


@pytest.mark.parametrize("order", [list, lambda rows: sorted(rows, reverse=True)])
def test_carry_keeps_a_trip_whole_across_midnight(hausmeans, tmp_path, order):
    rows, state = trips(0, 60), tmp_path / "s"
    for day in rows[:300], rows[300:]:
        hausmeans.run("cluster", *QUICK, "--carry", "--state", state, stdin=table(order(day)))
    assert (sorted(hausmeans.text("decode", state).splitlines())
            == sorted(hausmeans.text("decode", stdin=table(rows)).splitlines()))


@pytest.mark.parametrize("mode", ["--live", "--carry"])
@pytest.mark.parametrize("cut", [1, 8, 13, 25])
def test_a_half_written_line_is_replaced_when_the_file_has_grown(hausmeans, tmp_path, mode, cut):
    log, rows = tmp_path / "log.csv", trips(0, 40)
    options = ("cluster", log, *QUICK, mode, "--state", tmp_path / "s")
    log.write_text(table(rows[:200])[:-cut])
    hausmeans.run(*options)
    hausmeans.run(*options)
    log.write_text(table(rows))
    figures = hausmeans.json(*options)["hausmeans"]
    assert (figures["curves"], figures["skipped"]) == (40, 0)
    assert (sorted(hausmeans.text("decode", tmp_path / "s").splitlines())
            == sorted(hausmeans.text("decode", log).splitlines()))


def test_a_last_row_with_no_line_end_counts_once(hausmeans, tmp_path):
    first, second, state = tmp_path / "a.csv", tmp_path / "b.csv", tmp_path / "s"
    second.write_text("x1,y1,x2,y2\n7,7,8,8\n")
    for content, inputs, count in [("1,1,2,2\n3,3,4,4", [first], 2), (None, [first], 2),
                                   ("1,1,2,2\n3,3,4,45\n5,5,6,6", [first], 3),
                                   (None, [second, first], 4)]:
        if content:
            first.write_text("x1,y1,x2,y2\n" + content)
        assert curves(hausmeans.json("cluster", *inputs, *QUICK, "--state", state)) == count
    assert hausmeans.text("decode", state).split("\n")[1:3] == ["LINESTRING (3 3, 4 45)",
                                                                "LINESTRING (5 5, 6 6)"]


def test_a_half_line_that_is_past_recall_gets_a_warning(hausmeans, tmp_path):
    log, rows = tmp_path / "log.csv", trips(0, 9)
    log.write_text(table(rows[:50])[:-3])
    hausmeans.run("cluster", log, *QUICK, "--state", tmp_path / "s")
    log.write_text(table(rows))
    assert b"half written" in hausmeans.run("cluster", log, "--state", tmp_path / "s").stderr


def test_a_day_that_is_exported_again_gets_a_warning(hausmeans, tmp_path):
    def warns(name, content):
        (tmp_path / name).write_bytes(gzip.compress(content.encode()))
        done = hausmeans.run("cluster", tmp_path / name, *QUICK, "--state", tmp_path / "s")
        return b"count twice" in done.stderr

    rows = trips(0, 30)
    assert not warns("monday", table(rows)) and not warns("tuesday", table(trips(30, 60)))
    assert not warns("grown", table(rows + trips(70, 200)))
    assert warns("mended", table([rows[0].replace(",40.", ",41.")] + rows[1:]))


def test_a_ferry_gives_results_while_its_feed_is_open(feed):
    def place(second):
        share = min(second % 1800 / 1500, 1)
        return (share if second % 3600 < 1800 else 1 - share) / 20

    run = feed("cluster", *QUICK, "--every", "0.1s", "--stop", "3m")
    run.send([HEADER] + [f"ferry,{START + second},{-74 + place(second):.5f},40.5\n"
                         for second in range(0, 4 * 3600, 10)])
    health = run.result(lambda result: curves(result) == 8)["hausmeans"]["feed"]
    assert (health["time"], health["open_tracks"]) == (START + 4 * 3600 - 10, 1)
    assert time.time() - PATIENCE_SECONDS < health["last_input"] <= health["written"]
    last = run.stop()[0][-1]["hausmeans"]
    assert last["curves"] == 8 and sum(last["dropped"].values()) > 200


def test_warnings_come_as_they_arise_and_an_expired_track_stays_so(feed):
    run = feed("cluster", *QUICK, "--every", "0.1s", "--max-gap", "0.2s", "--window", "0.3s",
               "--skip-bad")
    run.send([HEADER] + trips(0, 1)[:5] + ["garbage\n"])
    while "skipped 1 bad record" not in run.message():
        pass
    run.send(["garbage\n"] * 5)
    run.result(lambda result: curves(result) == 5 and not result["features"])
    found, messages = run.stop()
    assert found[-1]["hausmeans"]["weight"] == 0 and messages.count("bad records") == 1


def test_a_link_to_a_state_that_is_still_to_come_is_locked(feed, hausmeans, tmp_path):
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to("real/s")
    run = feed("cluster", *QUICK, "--every", 1, "--state", tmp_path / "link")
    run.send(["POINT(1 1)\n"])
    run.result()
    for name in "link", "real/s":
        assert "in use" in hausmeans.error("cluster", "--state", tmp_path / name)
    run.stop()


def test_a_live_run_saves_its_state_without_results(feed, hausmeans, tmp_path):
    run = feed("cluster", *QUICK, "--live", "--window", "1h", "--state", tmp_path / "s")
    run.send([HEADER] + trips(0, 5))
    wait_until((tmp_path / "s").exists)
    run.child.kill()
    assert run.child.communicate()[0] == b""
    result = hausmeans.json("cluster", "--live", "--state", tmp_path / "s",
                            stdin=table(trips(5, 6)))
    assert result["hausmeans"]["weight"] == 6


def test_a_state_takes_a_larger_k_until_it_is_sampled(hausmeans, tmp_path):
    options = ("cluster", *QUICK[2:], "--coreset-size", 20, "--state", tmp_path / "s")
    hausmeans.run(*options, "-k", 2, stdin=table(trips(0, 6)))
    assert len(hausmeans.json(*options, "-k", 3, stdin=table(trips(6, 9)))["features"]) == 3
    result = hausmeans.json(*options, stdin=table(trips(9, 900)))
    assert len(result["features"]) == 3 and result["hausmeans"]["sampled"]
    assert "-k 4 does not fit" in hausmeans.error(*options, "-k", 4, stdin=table(trips(0, 1)))


def test_a_feed_with_no_k_finds_a_new_route_and_keeps_the_numbers(hausmeans, tmp_path):
    options = ("cluster", *QUICK[2:], "--every", 60, "--state", tmp_path / "s")
    before = results(hausmeans.text(*options, stdin=table(trips(0, 90))))[0]
    rows = trips(90, 180, lambda trip: trip % 4)
    after = results(hausmeans.text(*options, stdin=table(rows)))[-1]
    assert len(lanes(before)) == 3 and lanes(after) == {**lanes(before), 3: 40.65}
    assert all(feature["properties"]["moved"] < 50 for feature in after["features"][:3])


def test_each_track_is_labelled_once_and_an_odd_one_is_an_outlier(hausmeans, tmp_path):
    path, rows = tmp_path / "labels.csv", trips(0, 90, lambda trip: 9 if trip == 70 else trip % 3)
    found = results(hausmeans.text("cluster", *QUICK, "--every", 40, "--trim", "5%", "--details",
                                   "--labels", path, stdin=table(rows)))
    written = labels(path)
    assert [row["id"] for row in written] == [f"v{trip}" for trip in range(90)]
    assert written[70]["cluster"] == "-1" and float(written[70]["score"]) > 100
    for trip, row in enumerate(written):
        assert rows[int(row["row"]) - 1].startswith(f"v{trip},{row['start']},")
        if row["cluster"] != "-1":
            assert lanes(found[0])[int(row["cluster"])] == 40.5 + trip % 3 / 20


def test_labels_wait_for_the_first_result_within_a_bound(feed, tmp_path):
    run = feed("cluster", *QUICK, "--every", "1h", "--labels", tmp_path / "labels.csv")
    run.send(f"POINT({i % 3} 0)\n" for i in range(10_005))
    assert curves(run.result()) == 10_000
    wait_until(lambda: (tmp_path / "labels.csv").read_text().count("\n") == 10_006)
    assert labels(tmp_path / "labels.csv")[-1]["id"] == "10004"
    run.stop()


def stopping_trips(count):
    """Each of three vehicles drives a lane, waits a quarter of an hour and drives back."""
    rows = []
    for tick in range(25 * count // 3):
        share = min(tick % 25, 10) if tick // 25 % 2 else 10 - min(tick % 25, 10)
        rows += [f"bus{bus},{START + 60 * tick},{-74 + share / 200 + (tick % 47 == 5):.5f},"
                 f"{40.5 + bus / 20 + tick * (bus + 1) % 7 / 1e5:.5f}\n" for bus in range(3)]
    return rows


def test_stopping_and_resuming_gives_the_results_and_labels_of_one_run(hausmeans, tmp_path):
    def run(name, rows):
        return results(hausmeans.text(
            "cluster", *QUICK, "--every", 6, "--trips", "--trim", "5%", "--state", tmp_path / name,
            "--labels", tmp_path / f"{name}.csv", stdin=table(rows)))

    rows = stopping_trips(33)
    whole = run("whole", rows)
    parts = [run("parts", part) for part in (rows[:200], rows[200:431], rows[431:])]
    assert curves(whole[-1]) == 33 and parts[-1][-1] == whole[-1]
    assert labels(tmp_path / "parts.csv") == labels(tmp_path / "whole.csv")


def test_after_any_kill_no_label_is_missing(hausmeans, start, tmp_path):
    data, state, path = tmp_path / "feed.csv", tmp_path / "s", tmp_path / "labels.csv"
    data.write_text(table(stopping_trips(24)))
    options = ("cluster", data, *QUICK, "--every", 6, "--trips", "--trim", "5%", "--details",
               "--labels", path, "--state", state)
    began = time.monotonic()
    whole = timeless(hausmeans.text(*options)).splitlines()
    duration, wanted, chance = time.monotonic() - began, path.read_text(), random.Random(0)
    for _ in range(8):
        state.unlink()
        path.unlink()
        for _ in range(3):
            child = start(hausmeans.path, *options, stdout=subprocess.DEVNULL)
            time.sleep(chance.uniform(0, duration))
            child.kill()
            child.wait()
        assert timeless(hausmeans.text(*options)).splitlines()[-1] == whole[-1]
        assert list(dict.fromkeys(path.read_text().splitlines())) == wanted.splitlines()


def test_labels_are_not_added_to_a_file_of_other_columns(hausmeans, tmp_path):
    (tmp_path / "l").write_text("precious\n")
    assert "its columns are not" in hausmeans.error("cluster", "--every", 5, "--labels",
                                                    tmp_path / "l", "--state", tmp_path / "s")
    assert (tmp_path / "l").read_text() == "precious\n"


def test_a_terminal_shows_the_feeds_status(hausmeans, start):
    ours, theirs = pty.openpty()
    child = start(hausmeans.path, "cluster", *QUICK, "--every", 10, stdin=subprocess.PIPE,
                  stdout=subprocess.DEVNULL, stderr=theirs, bufsize=0)
    child.stdin.write(table(trips(0, 30)).encode())
    shown = b""
    while b"ago, 3 routes" not in shown:
        assert select.select([ours], [], [], PATIENCE_SECONDS)[0]
        shown += os.read(ours, 4096)
    assert b"B/s, 11 open tracks, 19 curves; last result" in shown
    child.send_signal(signal.SIGKILL)
    os.close(ours)
    os.close(theirs)


def test_the_golden_checkpoint_with_trips_resumes(hausmeans, tmp_path):
    """It was made by: cluster trips.csv -k 2 --live --trips --details --labels l --state trips.hmc
    The ferry is in a stay, the tug under way, and the file's last line is held as far ahead."""
    state = shutil.copy(GOLDEN / "trips.hmc", tmp_path)
    assert held(hausmeans, state) == 2
    hausmeans.run("cluster", GOLDEN / "trips.csv", "-", "--no-certify", "--live", "--state", state,
                  stdin=HEADER + "ferry,1500,10.02,55.01\ntug,1500,11.13,54\n")
    assert sorted(hausmeans.text("decode", state).splitlines()) == [
        "LINESTRING (10 55, 10.01 55, 10.02 55)", "LINESTRING (10.02 55, 10.02 55.01)",
        "LINESTRING (11.1 54, 11.11 54, 11.12 54, 11.13 54)"]


def test_tracks_that_expire_before_any_result_are_said_to_have_no_label(feed, tmp_path):
    run = feed("cluster", *QUICK, "--every", "1h", "--window", "0.2s", "--skip-bad",
               "--labels", tmp_path / "labels.csv")
    run.send(["POINT(0 0)\n", "POINT(1 0)\n", "POINT(2 0)\n", "POINT(oops)\n"])
    assert "skipped" in run.message()
    time.sleep(1)
    found, messages = run.stop()
    assert not found[-1]["features"] and "left without a label (3)" in messages
