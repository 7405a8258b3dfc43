"""The options that prepare tracks, and the warnings about tracks that are joined."""
import csv
import json

import pytest

from feeds import HEADER, START, table, trips

QUICK = ("-k", 1, "-l", 1, "--no-certify", "--threads", 1)


def van(name="van", start=START):
    """Drives east with one wild fix, waits 20 minutes, and drives north."""
    places = ([(8 + step / 100, 47 + (step == 3)) for step in range(8)]
              + [(8.07 + step % 2 / 1e4, 47) for step in range(20)]
              + [(8.07, 47 + step / 100) for step in range(6)])
    return [f"{name},{start + 60 * minute},{x:.4f},{y}\n" for minute, (x, y) in enumerate(places)]


def moored():
    return [f"barge,{START + 60 * minute},{9 + minute % 3 / 500},47\n" for minute in range(30)]


def lengths(hausmeans, *arguments, **options):
    found = hausmeans.json("decode", "--to", "geojson", *arguments, **options)["features"]
    return [len(feature["geometry"]["coordinates"]) for feature in found]


@pytest.mark.parametrize("live", [(), ("--live",)])
def test_trips_are_what_moves_and_the_rest_is_counted(hausmeans, tmp_path, live):
    rows = sorted(van() + moored(), key=lambda row: row.split(",")[1])
    result = hausmeans.json("cluster", *QUICK, *live, "--trips", "--details", "--labels",
                            tmp_path / "l", stdin=table(rows))["hausmeans"]
    assert result["curves"] == 2 and sorted(result["dropped"].values())[-3:] == [1, 1, 20]
    written = list(csv.DictReader((tmp_path / "l").read_text().splitlines()))
    assert [(row["piece"], int(row["start"]) - START, int(row["end"]) - START)
            for row in written] == [("1", 0, 420), ("2", 1680, 1980)]
    assert rows[int(written[1]["row"]) - 1].startswith(f"van,{START + 1680},")


@pytest.mark.parametrize("options, expected", [
    (("--trips", "--stop", "none"), [33]), (("--trips", "--min-extent", "0"), [7, 6, 30]),
    (("--trips", "--stop", "30m"), [33]), (("--max-speed", "100km/h"), [33, 30]),
    (("--stop", "10m", "--stop-radius", "400m"), [8, 6]), (("--min-extent", "1km"), [34])])
def test_each_rule_can_be_set_by_itself(hausmeans, options, expected):
    assert lengths(hausmeans, *options, stdin=table(van() + moored())) == expected


def test_whole_curves_with_times_are_prepared_too(hausmeans):
    points = "".join('<trkpt lon="{2}" lat="{3}"><time>2024-06-01T00:{0:02}:00Z</time></trkpt>'
                     .format(minute, *row.strip().split(",")[1:])
                     for minute, row in enumerate(van()))
    assert lengths(hausmeans, "--trips", stdin=f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>"
                   ) == [7, 6]


def test_a_stream_is_prepared_like_its_text(hausmeans):
    text = ("LINESTRING(0 0,9 0)\nLINESTRING(0 0,1 0,2 90,3 0,9 0)\nPOINT(1 1)\n"
            "LINESTRING(0 5,9 5)\n")
    options = ("decode", "--despike", "--min-extent", 2)
    assert (hausmeans.text(*options, stdin=hausmeans.run("encode", stdin=text).stdout)
            == hausmeans.text(*options, stdin=text)
            == "LINESTRING (0 0, 9 0)\nLINESTRING (0 0, 1 0, 3 0, 9 0)\nLINESTRING (0 5, 9 5)\n")


def test_rules_that_cannot_work_say_so(hausmeans):
    assert "--stop-radius and --min-extent" in hausmeans.error(
        "decode", "--trips", stdin="id,time,x,y\na,0,500,500\n", status=2)
    assert b"--stop does nothing" in hausmeans.run(
        "decode", "--stop", "5m", stdin="id,lon,lat\na,8,47\na,9,47\n").stderr
    assert "no track goes anywhere" in hausmeans.error("cluster", "--trips", stdin=table(moored()))


def test_a_long_pause_gets_advice_that_works(hausmeans):
    rows = table(van() + van(start=START + 86400))
    done = hausmeans.run("cluster", *QUICK, stdin=rows)
    advice = [item for item in json.loads(done.stdout)["hausmeans"]["advice"]
              if item["option"] == "--max-gap"]
    assert done.stderr.count(b"--max-gap") == 1 and "23 h" in advice[0]["reason"]
    done = hausmeans.run("decode", "--max-gap", advice[0]["value"], stdin=rows)
    assert done.stdout.count(b"\n") == 2 and done.stderr == b""
    storm = [f"storm,{START + 3600 * hour},{-40 - hour / 9},20\n" for hour in (0, 6, 7, 12, 18, 42)]
    assert hausmeans.run("decode", stdin=table(storm + trips(0, 5))).stderr == b""


@pytest.mark.parametrize("second, warns", [
    (lambda row: row.replace(",40.", ",41."), True),
    (lambda row: row.replace(",40.", ",41.").replace("0,-7", "7,-7"), True),
    (lambda row: row, False), (lambda row: row.replace(",171720", ",171721"), False)])
def test_one_id_in_two_places_at_once_gets_a_warning(hausmeans, tmp_path, second, warns):
    files = [tmp_path / "a.csv", tmp_path / "b.csv"]
    files[0].write_text(table(trips(0, 2)))
    files[1].write_text(table(map(second, trips(0, 2))))
    assert (b"--id-per-file" in hausmeans.run("decode", *files).stderr) == warns
    for live in (), ("--live",):
        assert lengths(hausmeans, *files, "--id-per-file", *live) == [10] * 4


@pytest.mark.parametrize("first_id, warns", [(1, True), (700, False)])
def test_row_numbers_are_told_from_a_file_for_each_moment(hausmeans, tmp_path, first_id, warns):
    for minute in range(3):
        (tmp_path / f"{minute}.csv").write_text(
            table(f"{first_id + i},{START + 60 * minute},{i},{minute}\n" for i in range(5)))
    done = hausmeans.run("decode", "--id", "id", *sorted(tmp_path.iterdir()))
    assert (b"--id none" in done.stderr) == warns and done.stdout.count(b"\n") == 5


def test_many_files_give_one_note(hausmeans, tmp_path):
    for i in range(30):
        (tmp_path / f"{i:02}.csv").write_text(HEADER + f"a{i},1,8,47\n" * (i + 1) + "a,2,,\n")
        (tmp_path / f"{i:02}.wkt").write_text("LINESTRING(-71.08 42.36,-71.09 42.37)\n")
    same = hausmeans.run("decode", *sorted(tmp_path.glob("*.wkt"))).stderr.decode().splitlines()
    assert len(same) == 2 and "--lonlat" in same[0] and "29 more inputs" in same[1]
    alike = hausmeans.run("decode", *sorted(tmp_path.glob("*.csv"))).stderr.decode().splitlines()
    assert len(alike) == 6 and "25 more inputs" in alike[-1]
