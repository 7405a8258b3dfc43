"""The distance and the plane, against independent implementations."""
import importlib.util
import json

import numpy as np
import pyproj
import pytest
from conftest import as_wkt


def distances(hausmeans, folder, pairs, *options):
    for side in (0, 1):
        (folder / f"{side}.wkt").write_text(as_wkt(pair[side] for pair in pairs))
    text = hausmeans.text("distance", folder / "0.wkt", folder / "1.wkt", *options)
    return np.array(text.split(), float)


def awkward_pair(rng, kind):
    a, b = (100 * rng.random((rng.integers(1, 12), 2)) for _ in range(2))
    if kind == "grid":
        return a // 25, b // 25
    if kind == "collinear":
        return a[:, :1] * [1, 0.3], b[:, :1] * [1, 0.3]
    if kind == "resampled":
        at = np.sort(np.r_[np.arange(len(a)), rng.random(9) * (len(a) - 1)])[::-1]
        return a, np.stack([np.interp(at, np.arange(len(a)), axis) for axis in a.T], 1)
    if kind == "reordered":
        return a, rng.permutation(a)
    return (a + 4.6e6, b + 4.6e6) if kind == "offset" else (a, b)


@pytest.mark.parametrize("kind", "random grid collinear resampled reordered offset".split())
def test_distance_agrees_with_the_judge(hausmeans, shared, tmp_path, kind):
    spec = importlib.util.spec_from_file_location("judge", shared / "judge" / "judge.py")
    judge = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(judge)
    rng = np.random.default_rng(0)
    pairs = [awkward_pair(rng, kind) for _ in range(1000)]
    expected = [judge.hausdorff(a - a[0], b - a[0]) for a, b in pairs]
    assert distances(hausmeans, tmp_path, pairs) == pytest.approx(expected, rel=0, abs=1e-8)


@pytest.mark.parametrize("spread", [1e-4, 1, 30])
def test_distance_in_degrees_is_the_geodesic(hausmeans, tmp_path, spread):
    rng = np.random.default_rng(1)
    a = rng.uniform([-180, -100], [360, 100], (500, 2)).clip([-180, -90], [360, 90])
    b = (a + rng.normal(0, spread, a.shape)).clip([-360, -90], [540, 90])
    expected = pyproj.Geod(ellps="WGS84").inv(*a.T, *b.T)[2]
    found = distances(hausmeans, tmp_path, list(zip(a[:, None], b[:, None])), "--lonlat")
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-3)


def test_the_named_plane_reproduces_the_cost(hausmeans):
    points = np.random.default_rng(2).uniform([150, 40], [230, 85], (50, 2))
    text = "".join(f"POINT ({x!r} {y!r})\n" for x, y in points.tolist())
    result = hausmeans.json("cluster", "-k", 1, "--lonlat", "--no-certify", stdin=text)
    plane = result["hausmeans"]["plane"]
    project = pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=plane["lon_0"], lat_0=plane["lat_0"])
    ends = np.array(result["features"][0]["geometry"]["coordinates"])
    gaps = np.array(project(*points.T))[:, :, None] - np.array(project(*ends.T))[:, None, :]
    cost = (gaps ** 2).sum(0).max(1).sum()
    assert result["hausmeans"]["cost"] == pytest.approx(cost, rel=1e-9)


@pytest.mark.parametrize("middle", [(-8.6, 41.2), (179.9, -17), (-50, 5), (30, 85)])
def test_the_plane_is_within_a_tenth_of_a_millimetre(hausmeans, tmp_path, middle):
    """In a city, a country, an ocean and beyond. The centre is long, so both axes count."""
    rng, routes = np.random.default_rng(3), tmp_path / "routes.geojson"
    route = as_wkt([np.add(middle, [[-2, -1], [2, 1]])])
    routes.write_text(hausmeans.text("cluster", "-k", 1, "--lonlat", "--no-certify", stdin=route))
    result = json.loads(routes.read_text())
    plane = result["hausmeans"]["plane"]
    project = pyproj.Proj(proj="aeqd", ellps="WGS84", lon_0=plane["lon_0"], lat_0=plane["lat_0"])
    reach = np.repeat([[0.3, 0.3], [7, 7], [25, 19], [44, 29], [70, 47], [120, 60]], 99, axis=0)
    points = (middle + reach * rng.uniform(-1, 1, reach.shape)).clip([-720, -90], [720, 90])
    text = "".join(f"POINT ({x!r} {y!r})\n" for x, y in points.tolist())
    rows = hausmeans.text("assign", "--centers", routes, "--lonlat", stdin=text).splitlines()
    ends = np.array(result["features"][0]["geometry"]["coordinates"])
    gaps = np.array(project(*points.T))[:, :, None] - np.array(project(*ends.T))[:, None, :]
    found = np.loadtxt(rows[1:], delimiter=",", usecols=2)
    assert found == pytest.approx(np.hypot(*gaps).max(1), rel=0, abs=1e-4)
