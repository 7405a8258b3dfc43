"""Every container gives the same routes, and labels that line up with its rows."""
import gzip
import io
import subprocess
import sys
import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from conftest import quick, same_routes, write_wkt

import hausmeans
from hausmeans import Curves, HausMeansWarning


def lines_of(tracks):
    return shapely.linestrings(tracks.vertices.reshape(len(tracks), -1, 2))


def frame_of(tracks, crs=None):
    return gpd.GeoDataFrame(geometry=lines_of(tracks), crs=crs)


def lists_of(tracks):
    return [curve.tolist() for curve in tracks]


def padded(tracks):
    return np.pad(np.array(list(tracks)), [(0, 0), (0, 2), (0, 0)], constant_values=np.nan)


CONTAINERS = {
    "arrays": list,
    "lists": lists_of,
    "3-D array": lambda tracks: np.array(list(tracks)),
    "strided integers": lambda tracks: np.asfortranarray(list(tracks), np.int32),
    "padded array": padded,
    "flat": lambda tracks: (tracks.vertices, tracks.offsets.astype(np.int32)),
    "shapely list": lambda tracks: list(lines_of(tracks)),
    "shapely array": lines_of,
    "shapely with z": lambda tracks: shapely.force_3d(lines_of(tracks), 5),
    "GeoSeries": lambda tracks: frame_of(tracks, 32616).geometry,
    "GeometryArray": lambda tracks: frame_of(tracks).geometry.values,
    "GeoDataFrame": lambda tracks: frame_of(tracks).assign(trip_id=1, track_id=2, date="soon"),
    "Series of arrays": lambda tracks: pd.Series(list(tracks)),
    "column of lists": lambda tracks: pd.DataFrame({"path": lists_of(tracks)}),
    "column of WKT": lambda tracks: pd.DataFrame({"wkt": shapely.to_wkt(lines_of(tracks))}),
    "column of WKB": lambda tracks: pd.DataFrame({"geom": shapely.to_wkb(lines_of(tracks))}),
    "Polars lists": lambda tracks: pl.DataFrame({"path": lists_of(tracks)}),
    "Polars WKB": lambda tracks: pl.Series(shapely.to_wkb(lines_of(tracks)).tolist()),
    "Arrow WKB": lambda tracks: frame_of(tracks, 32616).to_arrow(),
    "GeoArrow": lambda tracks: frame_of(tracks).to_arrow(geometry_encoding="geoarrow"),
    "GeoArrow array": lambda tracks: frame_of(tracks).geometry.to_arrow("geoarrow", False),
    "Arrow slices": lambda tracks: pa.table(frame_of(tracks).to_arrow()).to_reader(7),
    "iterator of curves": iter,
    "iterator of kinds": lambda tracks: iter([tracks[:10], frame_of(tracks[10:25]), tracks[25],
                                              tracks[:0], np.array(list(tracks[26:]))]),
    "read": hausmeans.read,
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_a_container_of_curves(kind, tracks, model):
    fitted = quick().fit(CONTAINERS[kind](tracks))
    assert same_routes(fitted, model) and np.array_equal(fitted.labels_, model.labels_)
    assert np.array_equal(model.predict(CONTAINERS[kind](tracks)), model.labels_)


def test_paths_patterns_and_open_files(tracks, model, tmp_path):
    first = write_wkt(tmp_path / "a.wkt", tracks[:20])
    second = tmp_path / "b.wkt"
    second.write_bytes(gzip.compress(write_wkt(second, tracks[20:]).read_bytes()))
    for source in ([first, str(second)], tmp_path / "*.wkt",
                   [io.StringIO(first.read_text()), io.BytesIO(second.read_bytes())]):
        assert np.array_equal(quick().fit(source).labels_, model.labels_)
    assert np.array_equal(model.predict([first, first]), np.tile(model.labels_[:20], 2))


def test_segments(tracks):
    ends = np.array([[*curve[0], *curve[-1]] for curve in tracks])
    expected = quick().fit(ends.reshape(-1, 2, 2))
    for source in (ends, ends.tolist(), pd.DataFrame(ends, columns=["x1", "y1", "x2", "y2"])):
        assert same_routes(quick().fit(source), expected)


POINT_TABLES = {
    "pandas": lambda ships: ships,
    "another zone": lambda ships: ships.assign(time=ships.time.dt.tz_convert("Asia/Kolkata")),
    "text times": lambda ships: ships.assign(time=ships.time.dt.strftime("%d.%m.%Y %H:%M")),
    "milliseconds": lambda ships: ships.assign(time=ships.time.dt.as_unit("ms").astype("int64")),
    "text ids": lambda ships: ships.assign(mmsi='#"a, ' + ships.mmsi.astype(str)),
    "text ids and times": lambda ships: ships.assign(mmsi='#"a, ' + ships.mmsi.astype(str),
                                                     time=ships.time.astype(str)),
    "categories": lambda ships: ships.astype({"mmsi": "category"}),
    "nullable": lambda ships: ships.convert_dtypes(),
    "Arrow-backed": lambda ships: ships.convert_dtypes(dtype_backend="pyarrow"),
    "index": lambda ships: ships.set_index(["mmsi", "time"]),
    "points": lambda ships: gpd.GeoDataFrame(
        ships[["mmsi", "time"]], geometry=gpd.points_from_xy(ships.lon, ships.lat), crs=4326),
    "points, text times": lambda ships: POINT_TABLES["points"](POINT_TABLES["text times"](ships)),
    "Arrow points": lambda ships: POINT_TABLES["points"](ships).to_arrow(
        geometry_encoding="geoarrow"),
    "Polars": pl.from_pandas,
    "Polars text ids": lambda ships: pl.from_pandas(POINT_TABLES["text ids"](ships)),
    "Polars query": lambda ships: pl.from_pandas(ships).lazy(),
    "Arrow stream": lambda ships: pa.table(ships).to_reader(300),
    "chunks": lambda ships: (ships[first:first + 999] for first in range(0, len(ships), 999)),
}


@pytest.fixture(scope="module")
def trips(ships_csv):
    return quick(trips=True).fit(pd.read_csv(ships_csv))


@pytest.mark.parametrize("kind", POINT_TABLES)
def test_a_table_of_points(kind, ships, trips):
    fitted = quick(trips=True).fit(POINT_TABLES[kind](ships))
    assert same_routes(fitted, trips) and np.array_equal(fitted.labels_, trips.labels_)
    assert np.array_equal(fitted.assignments_["start"], trips.assignments_["start"])


def test_a_point_has_the_label_of_its_trip_in_any_order(ships, trips):
    shuffled = ships.sample(frac=1, random_state=1)
    labelled = shuffled.assign(cluster=trips.predict(shuffled)).sort_index()
    assert np.array_equal(labelled.cluster, trips.labels_)
    curves = hausmeans.read(ships, trips=True).collect()
    assert np.count_nonzero(trips.labels_ >= 0) == len(curves.vertices) < len(ships)
    for curve, trip in zip(curves, pd.DataFrame(trips.assignments_).itertuples()):
        times = labelled.time.dt.tz_localize(None)
        own = labelled[(labelled.mmsi == int(trip.id)) & times.between(trip.start, trip.end)
                       & (labelled.cluster >= 0)]
        assert np.array_equal(own[["lon", "lat"]], curve) and set(own.cluster) == {trip.cluster}
        assert own.index[0] == trip.row


def test_a_file_of_points_has_a_label_for_each_trip(ships_csv, trips):
    fitted = quick(trips=True).fit(ships_csv)
    assert np.array_equal(fitted.labels_, trips.assignments_["cluster"])
    assert len(fitted.labels_) == len(hausmeans.read(ships_csv, trips=True).to_geodataframe())


def test_rows_that_are_not_valid_keep_their_place(ships, trips):
    junk = ships.assign(lat=0.0, valid=False)[:50]
    mixed = pd.concat([junk, ships.assign(valid=True), junk])
    with pytest.warns(HausMeansWarning):
        labels = quick(trips=True, valid="valid").fit(mixed).labels_
    assert labels.tolist() == [-1] * 50 + trips.labels_.tolist() + [-1] * 50


@pytest.mark.parametrize("no_id", [-1, None, "NA"])
@pytest.mark.parametrize("place", [0, 1500])
def test_points_of_no_track_are_skipped_as_in_a_file(no_id, place, ships, trips, tmp_path):
    ships = ships.astype({"mmsi": str}) if no_id == "NA" else ships.convert_dtypes()
    strays = ships[:9].assign(mmsi=no_id).astype(ships.dtypes)
    mixed = pd.concat([ships[:place], strays, ships[place:]])
    mixed.to_csv(tmp_path / "mixed.csv", index=False)
    if no_id is None:
        with pytest.raises(ValueError, match=f"X, row {place}: .*belongs to no track"):
            quick(trips=True).fit(mixed)
    with pytest.warns(HausMeansWarning):
        ours, theirs = (quick(trips=True, skip_bad=no_id is None).fit(each)
                        for each in (mixed, tmp_path / "mixed.csv"))
    assert ours.to_geojson() == theirs.to_geojson() and same_routes(ours, trips)
    assert np.array_equal(ours.labels_, np.insert(trips.labels_, place, [-1] * 9))


def test_moving_pandas(ships, trips):
    with warnings.catch_warnings(action="ignore"):
        import movingpandas

        collection = movingpandas.TrajectoryCollection(ships, "mmsi", t="time", x="lon", y="lat")
    fitted = quick(trips=True).fit(collection)
    assert len(fitted.labels_) == len(collection) == 15 and fitted.crs_ == "EPSG:4326"
    assert sorted(fitted.assignments_["start"]) == sorted(trips.assignments_["start"])
    assert set(fitted.assignments_["id"]) == set(map(str, ships.mmsi))
    assert fitted.inertia_ == pytest.approx(trips.inertia_, rel=0.05)


def awkward_rows(tracks, model):
    """Geometries that give no curve, one or several, and the label that each should get."""
    lines = lines_of(tracks)
    stub = shapely.LineString(tracks[0][0] + [[0, 0], [900, 900]])
    speck = shapely.LineString(tracks[0][0] + [[0, 0], [1, 1]])
    rows = [None, shapely.MultiLineString([stub, lines[1], speck]), lines[2], speck,
            shapely.LineString(), shapely.MultiLineString([lines[5], stub]), lines[6], None]
    labels = model.labels_
    return rows, [-1, labels[1], labels[2], -1, -1, labels[5], labels[6], -1]


@pytest.mark.filterwarnings("ignore:.*skipped")
@pytest.mark.parametrize("kind", ["series", "frame", "wkb", "geoarrow", "wkt", "file", "gpkg"])
def test_labels_follow_rows_that_split_or_vanish(kind, tracks, model, tmp_path, monkeypatch):
    for module in ("containers", "layout"):
        monkeypatch.setattr(f"hausmeans._inputs.{module}.CURVES_IN_CHUNK", 3)
    rows, expected = awkward_rows(tracks, model)
    frame = gpd.GeoDataFrame({"name": list("abcdefgh")}, geometry=rows, crs=32616)
    if kind in ("file", "gpkg"):
        source = tmp_path / ("rows.geojson" if kind == "file" else "rows.gpkg")
        frame.to_file(source)
    else:
        source = {"series": lambda: frame.geometry, "frame": lambda: frame, "wkb": frame.to_arrow,
                  "geoarrow": lambda: frame.to_arrow(geometry_encoding="geoarrow"),
                  "wkt": frame.to_wkt}[kind]()
    dropping = quick(min_extent=10).partial_fit(tracks)
    assert dropping.predict(source).tolist() == expected
    details = dropping.assign(source)
    assert details["row"].tolist() == [1, 1, 2, 5, 5, 6]
    assert details["piece"].tolist() == [1, 2, 1, 1, 2, 1]
    distances = dropping.transform(source)
    is_absent = np.isnan(distances).all(axis=1)
    assert np.where(is_absent, -1, np.nan_to_num(distances).argmin(axis=1)).tolist() == expected


def test_the_longest_part_decides_across_batches(tracks, model):
    stubs = [shapely.LineString(tracks[0][0] + [[0, 0], [9, 9]])] * 5000
    lines = lines_of(tracks)
    rows = [shapely.MultiLineString([*stubs[:place], line, *stubs[place:]])
            for line, place in zip(lines[1:], (0, 3190, 5000))]
    assert np.array_equal(model.predict(rows), model.labels_[1:4])


def test_the_crs_decides_the_units_and_comes_back():
    degrees = frame_of(hausmeans.make_tracks(30, routes=3, vertices=3, lonlat=True), 4269)
    model = quick().fit(degrees)
    assert model.to_geodataframe().crs == degrees.crs and model.rms_distances_.min() > 100
    assert np.array_equal(model.predict(list(degrees.geometry)), model.labels_)
    for crs in ("EPSG:3857", "+proj=aeqd +lat_0=30 +lon_0=-40 +units=us-ft"):
        planar = degrees.to_crs(crs)
        routes = quick().fit(planar).to_geodataframe()
        assert routes.crs == planar.crs and routes.intersects(planar.union_all().envelope).all()
        with pytest.raises(ValueError, match="to_crs"):
            model.predict(planar)
    with pytest.raises(ValueError, match="EPSG:32616.*EPSG:3857"):
        quick().fit([degrees.to_crs(3857), degrees.set_crs(32616, allow_override=True)])
    with pytest.raises(ValueError, match="not in degrees from Greenwich"):
        quick().fit(degrees.set_crs(4807, allow_override=True))
    assert quick(planar=True).fit(degrees).rms_distances_.max() < 5


def test_metres_are_converted_to_the_crs_s_feet():
    lines = gpd.GeoSeries([shapely.LineString([(0, 0), (feet, 0)]) for feet in (300, 360)],
                          crs=2263)
    assert len(hausmeans.read(lines, min_extent="100m").collect()) == 1
    assert len(hausmeans.read(lines, min_extent=100).collect()) == 2


def test_weights_and_ids_come_from_columns_or_the_index(tracks):
    weights = np.arange(1.0, 61)
    frame = frame_of(tracks).assign(weight=weights, name=[f"n{row}" for row in range(60)])
    fitted = quick().fit(frame)
    assert same_routes(fitted, quick().fit(tracks, sample_weight=weights))
    assert fitted.assignments_["id"][7] == "n7"
    assert quick().fit(frame.set_index("name").geometry).assignments_["id"][7] == "n7"
    assert quick(weight="none").fit(frame).cluster_weights_.sum() == 60


def test_read_gives_batches_and_can_be_left(tracks, model, monkeypatch):
    monkeypatch.setattr("hausmeans._tracks.VERTICES_IN_BATCH", 90)
    read = hausmeans.read([tracks[:20], tracks[20:40], tracks[40:]])
    batches = list(read)
    assert list(map(len, batches)) == [20, 20, 20] and len(next(iter(read))) == 20
    stepwise = quick()
    for batch in batches:
        stepwise.partial_fit(batch)
    assert same_routes(stepwise, model) and np.array_equal(stepwise.labels_, model.labels_[40:])
    with pytest.warns(HausMeansWarning, match="skipped 1"):
        list(hausmeans.read([tracks[0], None]))
    with pytest.raises(FileNotFoundError):
        list(hausmeans.read("no such file"))


def test_an_iterator_may_fill_one_buffer_again_and_again(tracks, model):
    def refills():
        buffer = Curves(np.zeros((50, 2)), np.arange(0, 51, 5), crs=32616)
        for first in range(0, 60, 10):
            buffer.vertices[:] = tracks[first:first + 10].vertices
            yield buffer

    assert np.array_equal(quick(n_jobs=2).fit(refills()).labels_, model.labels_)
    assert np.array_equal(quick(n_jobs=2).partial_fit(refills()).labels_, model.labels_)
    assert np.array_equal(hausmeans.read(refills()).collect().vertices, tracks.vertices)


def test_threads_change_nothing():
    curves = hausmeans.make_tracks(30_000, routes=3, vertices=2)
    one, many = (quick(coreset_size=100, n_jobs=jobs).fit(curves) for jobs in (1, 3))
    assert one.to_geojson() == many.to_geojson() and np.array_equal(one.labels_, many.labels_)


def test_curves_index_like_a_list():
    curves = Curves([[9, 9], [0, 0], [1, 1], [2, 2], [3, 3]], [1, 3, 3, 5], ids=["a", "é", "c"],
                    weights=[1, 2, 3])
    assert curves[-1].tolist() == [[2, 2], [3, 3]] and curves[1].shape == (0, 2)
    for key in (slice(None, None, -2), [2, 0], np.array([-1, 0])):
        assert curves[key].ids.tolist() == ["c", "a"] and curves[key].weights.tolist() == [3, 1]
        assert curves[key].vertices[:, 0].tolist() == [2, 3, 0, 1]
    with pytest.raises(IndexError):
        curves[3]
    with pytest.raises(ValueError, match="offsets"):
        Curves([[0, 0], [1, 1]], [0, 3])


def test_numpy_is_all_that_is_needed(ships_csv):
    script = f"""
import sys
sys.modules.update(dict.fromkeys(["pyarrow", "sklearn", "shapely", "pyproj", "scipy"]))
import hausmeans
assert not {{"pandas", "matplotlib", "dask"}} & set(sys.modules)
import pandas, polars
model = hausmeans.HausMeans(2, n_segments=1, certify=False, trips=True)
for library in pandas, polars:
    print(len(model.fit(library.read_csv({str(ships_csv)!r})).labels_))
try:
    model.to_geodataframe()
except ImportError as error:
    print(error)
"""
    *counts, message = subprocess.check_output([sys.executable, "-c", script],
                                               text=True).splitlines()
    assert counts == [str(ships_csv.read_text().count("\n") - 1)] * 2 and "[geo]" in message
