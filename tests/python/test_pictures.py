"""Tables and pictures of a result."""
import html
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import quick

import hausmeans


def test_the_geodataframe(tracks, model):
    routes = model.to_geodataframe()
    assert routes.cluster.tolist() == [0, 1, 2] and routes.share.sum() == pytest.approx(1)
    assert np.array_equal(routes.geometry[1].coords, model.cluster_centers_[1])
    typical = model.to_geodataframe(typical=True)
    for row, line, member in zip(typical.id, typical.geometry, model.typical_tracks_):
        assert np.array_equal(line.coords, tracks[int(row)]) and np.array_equal(line.coords, member)


def test_the_plot_has_each_route_unbroken_across_longitude_180():
    curves = [[(178, y), (-178, y + 0.1)] for y in (10, 10.2, 20, 20.2)]
    model = quick(2, lonlat=True).fit(curves)
    axes = model.plot(typical=False)
    assert [np.ptp(line.get_xdata()).round() for line in axes.lines] == [4, 4]
    assert sum(len(each.get_segments()) for each in axes.collections) == 4
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["0: 50.0%", "1: 50.0%"]


def test_the_repr_is_a_picture_once_solved_in_the_plot_s_colours(tracks, model):
    assert quick()._repr_svg_() is None and quick().partial_fit(tracks)._repr_svg_() is None
    assert ElementTree.fromstring(model._repr_svg_()).tag.endswith("svg")
    assert all(line.get_color() in model._repr_svg_() for line in model.plot(typical=False).lines)


def page_data(page):
    return json.loads(re.search(r'id="data" type="application/json">(.*?)</script>', page, re.S)[1])


def test_the_map(tracks, model, tmp_path):
    shown = model.explore(tiles="none")
    shown.save(tmp_path / "map.html")
    assert (tmp_path / "map.html").read_text() == shown.html
    assert html.unescape(re.search('srcdoc="([^"]*)"', shown._repr_html_())[1]) == shown.html
    assert page_data(shown.html)["view"] == "plane"
    with pytest.raises(ValueError, match="tiles="):
        model.explore(tiles="streets")


def test_any_projection_gets_a_base_map():
    lines = hausmeans.make_tracks(9, routes=3, lonlat=True).to_geodataframe()
    projected = quick().fit(lines.to_crs("+proj=aeqd +lat_0=30 +lon_0=-40"))
    data, expected = (page_data(each.explore().html) for each in (projected, quick().fit(lines)))
    assert data["view"] == "map" and data["tiles"]
    assert data["meridian"] == pytest.approx(expected["meridian"], abs=2)
