"""Parquet and the formats of GDAL, in Python and through the command."""
import json
import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from conftest import cluster, command, quick, same_routes

import hausmeans


@pytest.fixture(scope="module")
def lines(tracks):
    return tracks.to_geodataframe().set_crs(32616).assign(name=[f"n{row}" for row in range(60)])


@pytest.mark.parametrize("encoding", ["WKB", "geoarrow"])
def test_geoparquet(encoding, lines, model, tmp_path):
    path = tmp_path / "lines.bin"
    lines.to_parquet(path, geometry_encoding=encoding, row_group_size=25, write_covering_bbox=True)
    fitted = quick().fit(path)
    assert same_routes(fitted, model) and np.array_equal(fitted.labels_, model.labels_)
    assert fitted.crs_ == "EPSG:32616" and fitted.assignments_["id"][59] == "n59"
    assert cluster(path, "--labels", tmp_path / "labels.csv") == fitted.to_geojson()


@pytest.mark.filterwarnings("ignore:.*look like degrees")
def test_geoparquet_with_no_crs_member_is_in_degrees_and_with_null_is_planar(tmp_path):
    table = pa.table(hausmeans.make_tracks(9, lonlat=True).to_geodataframe().to_wkb())
    for column, lonlat in (({}, True), ({"crs": None}, False)):
        geo = {"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", **column}}}
        pq.write_table(table.replace_schema_metadata({"geo": json.dumps(geo)}), tmp_path / "a")
        assert hausmeans.read(tmp_path / "a").collect().lonlat == lonlat


def test_points_in_a_file_and_in_a_partitioned_folder(ships, ships_csv, tmp_path):
    expected = cluster(ships_csv, "--trips")
    ships.assign(note="x", blob=b"\x01junk").to_parquet(tmp_path / "a.parquet", row_group_size=999)
    fitted = quick(trips=True, compute_labels=False).fit(tmp_path / "a.parquet")
    assert fitted.to_geojson() == expected
    assert cluster(tmp_path / "a.parquet", "--trips", "--id", 1, "--x", "lon", "--y", 3) == expected

    ships.to_parquet(tmp_path / "folder", partition_cols=["mmsi"])
    (tmp_path / "folder" / "_SUCCESS").touch()
    ships.sort_values(["mmsi", "time"]).to_csv(tmp_path / "sorted.csv", index=False)
    expected = cluster(tmp_path / "sorted.csv", "--trips")
    read = hausmeans.read(tmp_path / "folder", trips=True)
    assert quick(compute_labels=False).fit(read).to_geojson() == expected
    assert cluster(tmp_path / "folder", "--trips") == expected


def test_only_the_needed_columns_are_read(ships, tmp_path):
    path = tmp_path / "ships.parquet"
    ships.assign(remark=ships.lat.astype(str) + " knots").to_parquet(path, row_group_size=1500)
    expected = hausmeans.read(path).collect()
    remark = pq.read_metadata(path).row_group(1).column(4)
    with path.open("r+b") as file:
        file.seek(remark.dictionary_page_offset or remark.data_page_offset)
        file.write(b"\xff" * remark.total_compressed_size)
    assert np.array_equal(hausmeans.read(path).collect().vertices, expected.vertices)
    with pytest.raises(ValueError, match="ships.parquet: damaged Parquet"):
        hausmeans.read(path, split_on="remark").collect()


def test_faults_name_the_file_in_each_front_end_s_words(ships, tmp_path):
    path = tmp_path / "ships.parquet"
    ships.rename(columns={"lat": "a", "lon": "b"}).to_parquet(path)
    with pytest.raises(ValueError, match="ships.parquet.*x="):
        quick().fit(path)
    message = command("info", path, status=1)
    assert "ships.parquet" in message and "--x" in message and "x=" not in message
    path.write_bytes(path.read_bytes()[:-30])
    assert "damaged Parquet" in command("info", path, status=1)
    ships[:0].to_parquet(path)
    with pytest.raises(ValueError, match="holds no curves"):
        quick().fit(path)


def test_a_folder_s_files_must_agree(lines, tmp_path):
    lines.to_parquet(tmp_path / "a.parquet")
    lines.to_crs(3857).to_parquet(tmp_path / "b.parquet")
    with pytest.raises(ValueError, match="b.parquet.*reference system"):
        quick().fit(tmp_path)
    lines.drop(columns="name").to_parquet(tmp_path / "b.parquet")
    with pytest.raises(ValueError, match="b.parquet has no column 'name'"):
        quick().fit(tmp_path)


def test_damaged_wkb_is_placed(lines, tmp_path, monkeypatch):
    monkeypatch.setattr("hausmeans._inputs.layout.CURVES_IN_CHUNK", 500)
    table = pd.concat([lines.to_wkb()] * 20, ignore_index=True)
    table.loc[1111, "geometry"] = table.geometry[0][:-3]
    table.to_parquet(tmp_path / "cut.parquet")
    with pytest.raises(ValueError, match="cut.parquet, row 1111: "):
        quick().fit(tmp_path / "cut.parquet")


@pytest.mark.parametrize("ending", ["shp", "gpkg", "fgb", "zip"])
def test_the_formats_of_gdal(ending, lines, model, tmp_path):
    path = tmp_path / f"lines.{ending}"
    lines.to_file(path.with_suffix(".shp") if ending == "zip" else path,
                  **({"SPATIAL_INDEX": "NO"} if ending == "fgb" else {}))
    if ending == "zip":
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path, "w") as archive:
            for part in parts:
                archive.write(part, f"data/{part.name}")
    fitted = quick().fit(path)
    assert same_routes(fitted, model) and np.array_equal(fitted.labels_, model.labels_)
    assert fitted.to_geodataframe().crs == lines.crs


def test_one_of_several_layers_must_be_chosen(lines, tmp_path):
    path = tmp_path / "both.gpkg"
    lines.to_file(path, layer="all")
    gpd.GeoDataFrame(lines[:7]).to_file(path, layer="few")
    with pytest.raises(ValueError, match="all, few.*layer="):
        quick().fit(path)
    assert len(hausmeans.read(path, layer="few").collect()) == 7
