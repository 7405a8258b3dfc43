"""Pictures of a result: the library's SVG and map, and a Matplotlib plot."""
from __future__ import annotations

import html
import os
from pathlib import Path
from typing import Any

import numpy as np

from . import _engine
from ._curves import Curves
from ._ragged import Array
from ._routes import Routes, written
from ._wording import need

SVG, HTML = 0, 1  # hm_plot_format
# Those of the library's plots, so that a cluster keeps its colour.
COLOURS = np.array(["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#332288",
                    "#882255", "#999933", "#117733", "#44aa99", "#aa4499"])
OUTLIER_COLOUR, MOST_IN_LEGEND = "#999999", 20


class Map:
    """An interactive map in one HTML page. A notebook shows it, and `save` writes it to a file.

    Attributes
    ----------
    html : str
        The page.
    """

    def __init__(self, page: str, height: int) -> None:
        self.html, self._height = page, height

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, which needs no other file."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return (f'<iframe srcdoc="{html.escape(self.html)}" title="Routes" '
                f'style="width: 100%; height: {self._height:d}px; border: 0"></iframe>')

    def __repr__(self) -> str:
        return f"<Map of {len(self.html) / 1000:,.0f} kB; save('routes.html') writes it>"


def draw(routes: Routes, **options: Any) -> str:
    return written(lambda write: _engine.result_plot(routes.members, options, write)).decode()


def draw_map(routes: Routes, tiles: str | None, height: int) -> Map:
    system = routes.system
    options: dict[str, Any] = {"format": HTML, "tiles": tiles}
    if system.crs and not system.lonlat:
        options["epsg"] = system.epsg
        try:
            pyproj = need("pyproj", "a base map")
            transformer = pyproj.Transformer.from_crs(system.crs, 4326, always_xy=True)
        except (ImportError, RuntimeError):  # the library knows the commonest systems itself
            return Map(draw(routes, **options), height)

        def to_degrees(numbers: Array) -> None:
            numbers[0::2], numbers[1::2] = transformer.transform(numbers[0::2], numbers[1::2])

        options["to_degrees"] = to_degrees
    return Map(draw(routes, **options), height)


def unbroken(curves: Curves, routes: Routes) -> list[Array]:
    """With longitudes about the middle of the data, so that none jumps at 180."""
    if routes.system.lonlat:
        vertices = curves.vertices.copy()
        vertices[:, 0] -= 360 * np.round((vertices[:, 0] - routes.members["plane_origin.x"]) / 360)
        curves = curves._with(vertices=vertices)
    return list(curves)


def plot_tracks(routes: Routes, axes: Any, most: int) -> None:
    """Systematic sampling by weight, as the solved curves may be a coreset."""
    solved = routes.members["solved"]
    curves = Curves._from_members(solved["curves"])
    weights = np.ones(len(curves)) if curves.weights is None else curves.weights
    marks = (np.arange(most) + 0.5) / most * weights.sum()
    shown = np.unique(np.searchsorted(weights.cumsum(), marks))
    colours = COLOURS[solved["labels"][shown] % len(COLOURS)]
    is_outlier = solved["distances"][shown] > routes.members["outlier_distance"]
    lines = need("matplotlib.collections", "plot").LineCollection
    for chosen, colour in ((is_outlier, OUTLIER_COLOUR), (~is_outlier, colours[~is_outlier])):
        axes.add_collection(lines(unbroken(curves[shown[chosen]], routes), colors=colour,
                                  linewidths=0.6, alpha=min(0.5, 8 / np.sqrt(len(shown)))),
                            autolim=chosen is not is_outlier)


def plot(routes: Routes, axes: Any, tracks: int, typical: bool, legend: bool) -> Any:
    if axes is None:
        _, axes = need("matplotlib.pyplot", "plot").subplots(figsize=(8, 6), layout="constrained")
    if tracks:
        plot_tracks(routes, axes, tracks)
    effects = need("matplotlib.patheffects", "plot")
    outline = [effects.withStroke(linewidth=5, foreground="white")]
    weights = routes.members["centres"]["weights"]
    shares = weights / (weights.sum() + routes.members["outlier_weight"])
    for number, centre in enumerate(unbroken(routes.centres, routes)):
        axes.plot(*centre.T, color=COLOURS[number % len(COLOURS)], linewidth=2.5, marker="o",
                  markevery=[0], path_effects=outline, label=f"{number}: {shares[number]:.1%}")
    for member in unbroken(routes.typical, routes) if typical else []:
        axes.plot(*member.T, color="#222222", linewidth=0.8)
    if routes.system.lonlat:
        latitude = min(abs(routes.members["plane_origin.y"]), 80)
        axes.set(xlabel="longitude", ylabel="latitude", aspect=1 / np.cos(np.radians(latitude)))
    else:
        axes.set_aspect("equal")
    axes.set_title(routes.sentences()[0])
    if legend and len(shares) <= MOST_IN_LEGEND:
        axes.legend(title="cluster", loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return axes
