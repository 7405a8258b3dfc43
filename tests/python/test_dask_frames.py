"""fit on Dask frames, and hausmeans-dask on current Dask."""
import subprocess

import dask
import dask.dataframe as dd
import dask_geopandas
import numpy as np
import pytest
from conftest import QUICK_FLAGS, cluster, quick, same_routes, write_wkt
from distributed import Client

import hausmeans


@pytest.fixture(scope="module")
def client():
    with Client(n_workers=2, threads_per_worker=1, processes=False, protocol="tcp", memory_limit=0,
                host="127.0.0.1", dashboard_address="127.0.0.1:0", set_as_default=False,
                scheduler_kwargs={"dashboard": False}) as client:
        yield client


def test_partitions_merge_as_the_driver_s_shards_do(client, tmp_path):
    curves = hausmeans.make_tracks(1800, routes=3, vertices=3)
    frame = dask_geopandas.from_geopandas(curves.to_geodataframe().set_crs(32616), npartitions=18)
    with client.as_current(), dask.config.set(scheduler=client):
        model = quick(coreset_size=60).fit(frame)
    assert model.sampled_ and model.crs_ == "EPSG:32616"
    assert np.array_equal(model.labels_, model.predict(curves))
    shards = [write_wkt(tmp_path / f"{first}.wkt", curves[first:first + 100])
              for first in range(0, 1800, 100)]
    done = subprocess.run(
        list(map(str, ["hausmeans-dask", "--scheduler", client.scheduler.address, "-k", 3,
                       *QUICK_FLAGS, "--coreset-size", 60, "--crs", "EPSG:32616", *shards])),
        capture_output=True, text=True, timeout=300)
    assert (done.stdout, done.stderr) == (model.to_geojson(), "")


def test_the_driver_s_own_cluster_is_quiet(ships_csv):
    done = subprocess.run(list(map(str, ["hausmeans-dask", "-k", 3, *QUICK_FLAGS, "--trips",
                                         ships_csv])), capture_output=True, text=True, timeout=300)
    assert done.stdout == cluster(ships_csv, "--trips") and "Error" not in done.stderr


@pytest.mark.parametrize("scheduler", ["threads", "cluster"])
def test_tracks_that_span_partitions_stay_whole(scheduler, client, ships):
    frame = dd.from_pandas(ships, npartitions=4)
    with dask.config.set(scheduler=client if scheduler == "cluster" else scheduler):
        model = quick(trips=True).fit(frame, sample_weight=frame.mmsi * 0 + 2)
    local = quick(trips=True).fit(ships)
    assert (model.n_curves_, model.dropped_) == (local.n_curves_, local.dropped_)
    assert model.cluster_weights_.sum() == 2 * local.n_curves_
    assert np.array_equal(model.labels_, model.predict(ships))


def test_empty_partitions_warnings_and_faults(tracks, model):
    lines = tracks.to_geodataframe().reindex(range(-20, 61))
    frame = dask_geopandas.from_geopandas(lines, npartitions=8)
    with pytest.warns(hausmeans.HausMeansWarning, match="partition . of X: skipped"):
        fitted = quick().fit(frame.geometry)
    assert same_routes(fitted, model) and fitted.n_skipped_ == 21
    assert fitted.labels_.tolist() == [-1] * 20 + model.labels_.tolist() + [-1]
    assert np.array_equal(model.predict(frame.dropna()), model.labels_)
    with pytest.raises(ValueError, match=r"partition \d of X, row \d+: "):
        quick(lonlat=True).fit(frame.dropna())
