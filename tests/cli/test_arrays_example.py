"""examples/routes.c: from arrays of points to a result and a plot, through the public API."""
import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from pytest import approx


def test_the_ships_pass_north_and_south_of_the_island(hausmeans, tmp_path):
    program = Path(hausmeans.path).parent / "tests" / "example_routes"
    result, plot = tmp_path / "routes.geojson", tmp_path / "routes.svg"
    assert subprocess.check_output([program, result, plot]) == b"2 routes in 60 curves\n"
    north, south = json.loads(result.read_text())["features"]
    for route, ships, latitude in (north, 40, 57.104), (south, 20, 56.904):
        assert route["properties"]["weight"] == ships
        assert route["geometry"]["coordinates"][1] == approx([18.25, latitude], abs=0.001)
    assert len(ElementTree.parse(plot).find(".//*[@id='centres']")) == 2
    row = hausmeans.text("assign", "--centers", result, "--lonlat",
                         stdin="LINESTRING (18 57, 18.25 56.9, 18.5 57)\n").splitlines()[1]
    assert row.startswith("0,1,")
