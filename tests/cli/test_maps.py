"""Results as a GIS sees them, and what must not change them."""
import json
import subprocess

import pytest
from conftest import as_wkt
from pytest import approx

pytestmark = pytest.mark.recipe
SEARCH_NOISE = 0.003  # the share of the cost that tidying may or may not spend


def gdal(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def curves_of(hausmeans, *arguments):
    features = hausmeans.json("decode", "--to", "geojson", *arguments)["features"]
    shapes = [feature["geometry"] for feature in features]
    return [[shape["coordinates"]] if shape["type"] == "Point" else shape["coordinates"]
            for shape in shapes]


def test_ogrinfo_opens_a_result_in_degrees(hausmeans, tmp_path):
    curves = hausmeans.run("generate", "-n", 30, "--lonlat").stdout
    hausmeans.run("cluster", "-k", 3, "--no-certify", "-o", tmp_path / "r.geojson", stdin=curves)
    report = gdal("ogrinfo", "-al", tmp_path / "r.geojson")
    for fact in ["Geometry: Line String", "Feature Count: 3", 'ID["EPSG",4326]',
                 "cluster (Integer) = 2", "rms_distance (Real)"]:
        assert fact in report


def test_a_planar_result_is_placed_by_its_reference_system(hausmeans, tmp_path):
    first, second = tmp_path / "first.geojson", tmp_path / "second.geojson"
    hausmeans.run("cluster", "-k", 1, "--crs", "EPSG:32616", "-o", first,
                  stdin="LINESTRING (500000 0, 500000 1000)\n")
    hausmeans.run("cluster", "-k", 1, first, "-o", second)  # takes it from its input
    assert "UTM zone 16N" in gdal("ogrinfo", "-al", "-so", first)
    placed = json.loads(gdal("ogr2ogr", "-f", "GeoJSON", "-t_srs", "EPSG:4326", "/vsistdout/",
                             second))
    assert placed["features"][0]["geometry"]["coordinates"][0] == approx([-87, 0], abs=1e-7)


@pytest.mark.parametrize("driver, options", [
    ("GeoJSON", []), ("GeoJSONSeq", []), ("GeoJSONSeq", ["-lco", "RS=YES"]),
    ("CSV", ["-lco", "GEOMETRY=AS_WKT"]), ("GPX", ["-dsco", "GPX_USE_EXTENSIONS=YES"]),
    ("GPX", ["-dsco", "GPX_USE_EXTENSIONS=YES", "-lco", "FORCE_GPX_TRACK=YES"]),
])
def test_what_ogr2ogr_writes_is_read_back(hausmeans, tmp_path, driver, options):
    ours, theirs = tmp_path / "ours.geojson", tmp_path / f"theirs.{driver.lower()}"
    hausmeans.run("generate", "-n", 12, "--lonlat", "-o", ours)
    gdal("ogr2ogr", "-f", driver, *options, theirs, ours)
    assert curves_of(hausmeans, theirs, "--lonlat") == curves_of(hausmeans, ours)


class TestStorms:
    @pytest.fixture(scope="class")
    def storms(self, hausmeans, shared):
        return curves_of(hausmeans, shared / "data" / "atlantic_storms.csv")

    @pytest.fixture(scope="class")
    def cost(self, hausmeans):
        def cost_of(curves, seed=0):
            return hausmeans.json("cluster", "--lonlat", "-k", 8, "-l", 6, "--no-certify",
                                  "--seed", seed, stdin=as_wkt(curves))["hausmeans"]["cost"]
        return cost_of

    @pytest.fixture(scope="class")
    def plain(self, storms, cost):
        return cost(storms)

    def test_a_turn_across_the_antimeridian(self, storms, cost, plain):
        turned = [[((x + 200 + 180) % 360 - 180, y) for x, y in storm] for storm in storms]
        assert cost(turned) == approx(plain, rel=0.01)

    def test_reversing_half_of_them(self, storms, cost, plain):
        mixed = [storm[::-1] if i % 2 else storm for i, storm in enumerate(storms)]
        assert cost(mixed) == approx(plain, rel=SEARCH_NOISE)

    def test_vertices_added_along_their_edges(self, storms, cost, plain):
        def with_midpoints(storm):
            yield storm[0]
            for (x0, y0), (x1, y1) in zip(storm, storm[1:]):
                yield x0 + ((x1 - x0 + 180) % 360 - 180) / 2, (y0 + y1) / 2
                yield x1, y1

        assert cost(map(with_midpoints, storms)) == approx(plain, rel=SEARCH_NOISE)
