"""The picture, and ids that try to be something other than text."""
import csv
import io
import json
import math
import re
from xml.etree import ElementTree

import pytest
from conftest import ROOT
from pytest import approx
from terminal import OnTerminal

SVG = "{http://www.w3.org/2000/svg}"
# Each id, with what the CSV holds and what a person sees.
IDS = [("=1+1", "'=1+1", "=1+1"), ("@SUM(A1)", "'@SUM(A1)", "@SUM(A1)"), ("-5", "-5", "-5"),
       ("-2+3", "'-2+3", "-2+3"), ("'-5", "''-5", "'-5"), ('<b>&"', '<b>&"', '<b>&"'),
       ("two\nlines", "two\nlines", r"two\nlines"), ("a,b;c\\", "a,b;c\\", "a,b;c\\"),
       ("\x1b[2J\x9b", "\x1b[2J\x9b", r"\x1b[2J\u009b"), ("Åsa 船", "Åsa 船", "Åsa 船")]


@pytest.fixture
def plot(hausmeans, tmp_path):
    def draw(curves, *options):
        path = tmp_path / "plot.svg"
        hausmeans.run("cluster", "--no-certify", "--plot", path, *options, stdin=curves)
        assert not re.search(r"\b(nan|inf)\b", path.read_text())
        return ElementTree.parse(path).getroot()
    return draw


def part(picture, name):
    return picture.find(f".//*[@id='{name}']")


def words_of(element):
    return [text.text for text in element.iter(f"{SVG}text")]


def numbers_of(path):
    return [float(number) for number in re.findall(r"-?[\d.]+", path.get("d"))]


def test_the_aspect_and_the_scale_bar_are_true(plot):
    picture = plot("LINESTRING (5000000 0, 5000900 0)\nLINESTRING (5000000 0, 5000000 300)\n",
                   "-k2")
    east, north = sorted((numbers_of(path)[2:] for path in
                          part(picture, "curves").iter(f"{SVG}path")), reverse=True)
    pixels_a_unit = east[0] / 900
    assert east[1] == 0 and north == approx([0, -300 * pixels_a_unit], abs=0.2)
    bar = part(picture, "scale-bar")
    assert words_of(bar) == ["200 units"]
    assert numbers_of(bar.find(f"{SVG}path"))[3] == approx(200 * pixels_a_unit, abs=0.2)


def test_degrees_are_drawn_in_metres_across_the_antimeridian(plot):
    picture = plot("LINESTRING (179 60, -179 60)\nLINESTRING (180 59.5, 180 60.5)\n",
                   "-k2", "--lonlat")
    lengths = [math.hypot(*numbers_of(path)[2:])
               for path in part(picture, "curves").iter(f"{SVG}path")]
    assert lengths[0] == approx(lengths[1], rel=0.01)
    assert words_of(part(picture, "scale-bar")) == ["20 km"]
    assert {"180°", "60°N", "179°W"} < set(words_of(part(picture, "grid")))


def test_a_sample_in_the_colours_of_the_legend(hausmeans, plot):
    curves = hausmeans.run("generate", "-n", 1500, "--vertices", 2, "--routes", 3).stdout
    picture = plot(curves, "-k", "2:4")
    groups = list(part(picture, "curves"))
    colours = [disc.get("fill") for disc in part(picture, "legend").iter(f"{SVG}circle")]
    assert [group.get("stroke") for group in groups] == colours and len(set(colours)) == 3
    assert sum(map(len, groups)) == approx(1200, abs=10) and len(part(picture, "centres")) == 3
    assert len(part(picture, "sweep").findall(f"{SVG}circle")) == 3


@pytest.mark.parametrize("curves, options", [
    ("POINT (0 0)\n", "-k 1"), ("POINT (1e15 1e15)\n", "-k 1:3"),
    ("POINT (0 90)\n", "-k1 --lonlat"),
    ("LINESTRING (0 0, 1e-200 0)\n", "-k 1"), ("LINESTRING (3 0, 3 5)\nPOINT (3 1)\n", "-k 1:2"),
    ("LINESTRING (0 80, 120 80, 240 80)\nPOINT (0 -90)\nPOINT (180 0)\n", "-k 2 --lonlat"),
    ("".join(f"POINT ({i} {i * i})\n" for i in range(70)), "-k 70"),
], ids=range(7))
def test_degenerate_input_still_has_its_centres_in_view(plot, curves, options):
    picture = plot(curves, *options.split())
    for centre in part(picture, "centres"):
        x, y = numbers_of(centre.find(f"{SVG}path"))[:2]
        assert 0 < x < float(picture.get("width")) and 0 < y < float(picture.get("height"))
    assert len(part(picture, "centres")) > 0


def test_overlapping_centres_get_a_panel_each(plot):
    apart = plot("LINESTRING (0 0, 100 0)\nLINESTRING (0 50, 100 50)\n", "-k2")
    assert part(apart, "panels") is None and len(part(apart, "typical")) == 2
    crossed = plot("LINESTRING (0 0, 100 0)\nLINESTRING (0 0, 100 0, 100 20)\n", "-k2")
    titles = [[title.text for title in panel.iter(f"{SVG}title")]
              for panel in part(crossed, "panels")]
    assert [panel[1][:21] for panel in titles] == ["typical of cluster 0:", "typical of cluster 1:"]


def test_outliers_are_grey_and_do_not_widen_the_view(plot):
    lanes = "".join(f"LINESTRING (0 {y}, 100 {y})\n" for y in [0, 1, 2, 3, 9000])
    picture = plot(lanes, "-k1", "--trim", "20%")
    assert len(part(picture, "outliers")) == 1 and len(part(picture, "curves")[0]) == 4
    assert words_of(part(picture, "scale-bar")) == ["20 units"]
    assert {"80.0%", "20.0%"} < set(words_of(part(picture, "legend")))


def test_the_picture_in_the_docs_is_small():
    path = ROOT / "docs" / "routes.svg"
    assert path.stat().st_size < 300_000 and part(ElementTree.parse(path), "sweep") is not None


def test_ids_stay_text_everywhere(hausmeans, plot, tmp_path):
    source, labels = tmp_path / "in.geojson", tmp_path / "labels.csv"
    source.write_text(json.dumps({"type": "FeatureCollection", "features": [
        {"type": "Feature", "properties": {"id": name},
         "geometry": {"type": "LineString", "coordinates": [[i, 0], [i, 1]]}}
        for i, (name, _, _) in enumerate(IDS)]}))
    names, cells, visible = map(list, zip(*IDS))

    result = hausmeans.json("cluster", source, "-k", len(IDS), "--labels", labels)
    assert {feature["properties"]["typical_id"] for feature in result["features"]} == set(names)
    for table in [labels.read_bytes(), hausmeans.run("decode", source, "--to", "csv").stdout]:
        assert [row[0] for row in csv.reader(io.StringIO(table.decode(), newline=""))][1:] == cells

    assert set(visible) < set(words_of(part(plot(source.read_bytes(), "-k", len(IDS)), "legend")))
    shown = OnTerminal(hausmeans, "cluster", source, "-k", len(IDS)).finish()
    assert all(f"  {name}\r\n" in shown for name in visible) and not set(shown) & {"\x1b", "\x9b"}


def test_a_message_does_not_pass_control_characters_on(hausmeans):
    assert r"no\x1b[2Jfile" in hausmeans.error("info", "no\x1b[2Jfile")
