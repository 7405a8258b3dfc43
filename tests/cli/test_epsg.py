"""The built-in EPSG table against pyproj, code by code."""
import math
import re

import pyproj
import pytest
from conftest import ROOT
from pyproj.database import query_crs_info

TABLE = (ROOT / "stream" / "gis" / "epsg_table.c").read_text()


def our_systems():
    classes = [(kind, float(factor), float(meridian)) for kind, factor, meridian in
               re.findall(r'\{HM_EPSG_(\w+), ".*", (\S+), (\S+)\}', TABLE)]
    runs = [tuple(map(int, run)) for run in re.findall(r"\{(\d+),(\d+),(\d+)\}", TABLE)]
    assert all(before[1] < after[0] for before, after in zip(runs, runs[1:]))
    return {code: classes[index] for first, last, index in runs for code in range(first, last + 1)}


def pyproj_system(code):
    crs = pyproj.CRS.from_epsg(code)
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    if crs.is_projected:
        return "PROJECTED", crs.axis_info[0].unit_conversion_factor, 0
    if not crs.is_geographic:
        return "OTHER", 1, 0
    meridian = crs.prime_meridian
    return ("GEOGRAPHIC", math.degrees(crs.axis_info[0].unit_conversion_factor),
            math.degrees(meridian.longitude * meridian.unit_conversion_factor))


@pytest.mark.recipe
def test_every_code_has_the_kind_and_unit_that_pyproj_gives():
    pyproj.set_use_global_context(True)  # else each system opens the database anew
    ours = our_systems()
    theirs = {int(info.code) for info in query_crs_info("EPSG", allow_deprecated=True)}
    assert len(theirs & ours.keys()) > 6500
    if pyproj.database.get_database_metadata("EPSG.VERSION") <= re.search(r"v[\d.]+", TABLE)[0]:
        assert theirs <= ours.keys()
    wrong = {code: (ours[code], system) for code in theirs & ours.keys()
             if (system := pyproj_system(code))[0] != ours[code][0]
             or math.dist(system[1:], ours[code][1:]) > 1e-8}
    assert not wrong


def curves(hausmeans, text, *options):
    found = hausmeans.json("decode", "--to", "geojson", *options, stdin=text)["features"]
    return [feature["geometry"]["coordinates"] for feature in found]


@pytest.mark.parametrize("code", [4807, 4805, 7400])
def test_grads_and_other_meridians_land_where_pyproj_puts_them(hausmeans, code):
    [found] = curves(hausmeans, f"SRID={code};POINT (30 52)")
    expected = pyproj.Transformer.from_crs(code, 4326, always_xy=True).transform(30, 52)
    assert found == pytest.approx(expected, abs=0.01)  # the shift between datums is left out


def test_distances_with_units_are_right_in_a_system_in_feet(hausmeans):
    line = "SRID=2263;LINESTRING (0 0, 2000 0, 2100 0)"
    assert len(curves(hausmeans, line, "--max-jump", "2001ft")) == 1
    assert len(curves(hausmeans, line, "--max-jump", "600m")) == 2
