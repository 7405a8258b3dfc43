"""distance and pairwise_distances."""
import io

import numpy as np
import pytest
import shapely
from conftest import command, write_wkt

import hausmeans
from hausmeans import distance, pairwise_distances


def test_the_farthest_point_need_not_be_a_vertex():
    bridge, banks = [(0, 0), (10, 0)], [(0, 0), (0, 9), (10, 9), (10, 0)]
    cap = [(0, 0), (0, 9), (10, 9), (10, 0), (0, 0)]
    assert distance(cap, banks) == 5 and distance(bridge, banks) == 9
    assert shapely.hausdorff_distance(shapely.LineString(cap), shapely.LineString(banks)) == 0


def test_direction_and_degrees():
    line = shapely.LineString([(0, 0), (3, 4)])
    assert distance(line, line.reverse()) == 0
    assert distance(line, line.reverse(), directed=True) == 5
    assert distance([(0, 0)], [(1, 0)], lonlat=True) == pytest.approx(111_319.5, rel=2e-3)
    degrees = hausmeans.make_tracks(3, lonlat=True)
    assert np.array_equal(distance(degrees[0], degrees), distance(degrees[:1], degrees))


def test_rows_and_the_matrix_agree_with_the_command(tmp_path):
    a, b = (hausmeans.make_tracks(100, vertices=5, random_state=seed) for seed in (1, 2))
    printed = command("distance", write_wkt(tmp_path / "a", a), write_wkt(tmp_path / "b", b))
    assert np.array_equal(distance(a, b), np.loadtxt(io.StringIO(printed)))
    matrix = pairwise_distances(a, b[:70], n_jobs=2)
    assert matrix.shape == (100, 70) and np.allclose(matrix[:, 9], distance(a, b[9]), rtol=1e-12)
    square = pairwise_distances(a, directed=True)
    assert np.array_equal(square, square.T) and not square.diagonal().any()
    assert np.allclose(square, pairwise_distances(a, a, directed=True, n_jobs=1), rtol=1e-12)


def test_points_give_a_row_for_each_trip(ships):
    trips = hausmeans.read(ships, trips=True)
    assert np.array_equal(pairwise_distances(ships, trips=True), pairwise_distances(trips))
    assert len(pairwise_distances(trips)) == len(trips.collect())


def test_rows_that_would_not_line_up_are_refused(tracks):
    with pytest.raises(ValueError, match="X, row 1: it gives 2 curves"):
        pairwise_distances([shapely.Point(0, 0), shapely.MultiLineString(list(tracks[:2]))])
    with pytest.raises(ValueError, match="a has 3 curves and b has 2"):
        distance(tracks[:3], tracks[:2])
    with pytest.raises(ValueError, match="degrees"):
        pairwise_distances(tracks, hausmeans.make_tracks(2, lonlat=True))
    assert pairwise_distances([]).shape == (0, 0)
