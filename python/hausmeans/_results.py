"""What a fitted model shows: its attributes, tables and pictures."""
from __future__ import annotations

import functools
import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from . import _drawing, _rows
from ._drawing import Map
from ._fitting import Fitted, Labels
from ._ragged import Array, Text
from ._routes import Routes
from ._wording import Advice, respell_advice

DROPS = ("spikes", "too_fast", "stopped", "too_small")  # hm_drop


@functools.cache
def not_fitted_error() -> type[Exception]:
    try:
        from sklearn.exceptions import NotFittedError
    except ImportError:
        return type("NotFittedError", (ValueError, AttributeError), {})
    return NotFittedError


def number_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


class Results:
    """The part of HausMeans that reads a fit."""

    _fitted: Fitted | None = None

    def _state(self) -> Fitted:
        if self._fitted is None:
            raise not_fitted_error()("this HausMeans is not fitted yet; call fit first")
        return self._fitted

    def _routes(self) -> Routes:
        return self._state().routes()

    def _figure(self, name: str) -> Any:
        return self._routes().members[name]

    def _labels(self) -> Labels:
        labels = self._state().labels()
        if labels is None:
            raise AttributeError("there are no labels with compute_labels=False, or from a "
                                 "summary; predict gives them")
        return labels

    @property
    def cluster_centers_(self) -> list[Array]:
        """The routes, heaviest first, each an (n, 2) array in the input's coordinates."""
        return [centre.copy() for centre in self._routes().centres]

    @property
    def labels_(self) -> Array:
        """The cluster of each row; -1 for an outlier, or for a row that gave no curve."""
        return self._labels()["by_row"]

    @property
    def assignments_(self) -> dict[str, Array]:
        """Columns with an entry for each curve: id, row, piece, start, end, cluster, distance."""
        if "by_curve" not in self._labels():
            raise AttributeError("a fit to a Dask frame keeps labels_ alone; assign gives the rest")
        return _rows.as_table(self._labels()["by_curve"])

    @property
    def inertia_(self) -> float:
        """The weighted sum of squared distances to the nearest route, less the trimmed share."""
        return self._figure("cost")

    @property
    def inertia_is_exact_(self) -> bool:
        """Whether `inertia_` was computed on all curves, and not estimated from a sample."""
        return self._figure("cost_exact")

    @property
    def inertia_interval_(self) -> tuple[float, float]:
        """Holds the true inertia with a probability of about 1 - delta."""
        return self._figure("cost_low"), self._figure("cost_high")

    @property
    def sampled_(self) -> bool:
        """Whether the solver saw a weighted sample in place of all curves."""
        return self._figure("sampled")

    @property
    def solved_inertia_(self) -> float:
        """The routes' inertia on the set that the solver saw."""
        return self._figure("solved")["cost"]

    @property
    def lower_bound_(self) -> float | None:
        """Proved: no routes cost less on the set that the solver saw. None with certify=False."""
        return number_or_none(self._figure("solved")["lower_bound"])

    @property
    def ratio_(self) -> float | None:
        """Proved: `solved_inertia_` is at most this many times the optimum."""
        return number_or_none(self._figure("solved")["ratio"])

    @property
    def statistical_lower_bound_(self) -> float | None:
        """Not proved: below the optimum of all curves with a probability of about 1 - delta."""
        return number_or_none(self._figure("statistical_lower_bound"))

    @property
    def advice_(self) -> list[Advice]:
        """Troubles that the fit shows, each with the keyword that mends it."""
        return [respell_advice(*advice) for advice in self._figure("advice")]

    @property
    def n_clusters_(self) -> int:
        """The number of routes."""
        return len(self._routes().centres)

    @property
    def n_segments_(self) -> int:
        """The most segments in a route, as given or chosen."""
        return self._figure("segments")

    @property
    def n_curves_(self) -> int:
        """The curves that were ever added."""
        with self._state().lock:
            return self._state().summary.info["curves"]

    @property
    def n_skipped_(self) -> int:
        """The records that were empty, or were skipped as malformed."""
        return self._figure("skipped")

    @property
    def dropped_(self) -> dict[str, int]:
        """What preparation removed: points as spikes, too_fast or stopped; curves as too_small."""
        return dict(zip(DROPS, self._figure("dropped").tolist()))

    @property
    def cluster_weights_(self) -> Array:
        """The weight of each cluster, which without weights is its number of curves."""
        return self._figure("centres")["weights"].copy()

    @property
    def rms_distances_(self) -> Array:
        """The root of each cluster's mean squared distance."""
        return self._figure("rms_distances").copy()

    @property
    def typical_tracks_(self) -> list[Array]:
        """Each cluster's typical real member."""
        return [member.copy() for member in self._routes().typical]

    @property
    def outlier_distance_(self) -> float:
        """Curves beyond this distance are outliers. It is infinite with no trim."""
        return self._figure("outlier_distance")

    @property
    def sweep_(self) -> dict[str, Array] | None:
        """Where n_clusters was chosen: the columns n_clusters, inertia and silhouette."""
        count, least = self._figure("cost_count"), self._figure("least_k")
        return {"n_clusters": np.arange(least, least + count), "inertia": self._figure("costs"),
                "silhouette": self._figure("silhouettes")} if count else None

    @property
    def crs_(self) -> str | None:
        """The routes' reference system as "EPSG:n" or WKT, if it is known."""
        return self._state().system.geographic_default

    def report(self) -> str:
        """A table of the clusters, what was proved, and the advice, as text for people."""
        headline, *rest = self._routes().sentences()
        return "\n".join([headline, "", self._routes().text("table"), *rest,
                          *map(str, self.advice_)])

    def to_geodataframe(self, *, typical: bool = False) -> Any:
        """The routes as a GeoDataFrame in the input's CRS.

        Parameters
        ----------
        typical : bool
            Give each cluster's typical real member, with its `id`, in place of its mean.

        Returns
        -------
        GeoDataFrame
            With the columns cluster, weight, share, rms_distance, forward_share and typical_id.
        """
        routes = self._routes()
        curves = routes.typical if typical else routes.centres
        frame = curves._with(weights=None, times=None, _ids=None).to_geodataframe()
        features = json.loads(routes.text("routes"))["features"]
        columns: dict[str, Any] = {name: [each["properties"][name] for each in features]
                                   for name in features[0]["properties"]}
        if typical:
            positions = Text.of(routes.members["typical_positions"].astype(np.int64)).to_strings()
            ids = positions if curves.ids is None else curves.ids
            columns["id"] = np.where(ids == "", positions, ids)
            del columns["typical_id"]
        return frame.assign(**columns)[[*columns, "geometry"]]

    def to_geojson(self, path: str | os.PathLike[str] | None = None, *, typical: bool = False,
                   cut_antimeridian: bool = False) -> str:
        """The result as the command writes it, which ``hausmeans assign --centers`` takes.

        Parameters
        ----------
        path : path, optional
            Also write it to this file.
        typical : bool
            Give each cluster's typical real member in place of the result.
        cut_antimeridian : bool
            Write a route that crosses longitude 180 in parts.
        """
        text = self._routes().text("typical" if typical else "routes",
                                   cut_antimeridian=cut_antimeridian)
        if path is not None:
            Path(path).write_text(text, encoding="utf-8")
        return text

    def certificate(self) -> dict[str, Any]:
        """The evidence for `lower_bound_`, as in the command's certificate file."""
        if self.lower_bound_ is None:
            raise ValueError("there is no certificate with certify=False")
        return json.loads(self._routes().text("certificate"))

    def plot(self, ax: Any = None, *, tracks: int = 1000, typical: bool = True,
             legend: bool = True) -> Any:
        """Draw the routes with Matplotlib. A dot marks the start of each.

        Parameters
        ----------
        ax : Axes, optional
            By default those of a new figure.
        tracks : int
            The most tracks to draw behind the routes.
        typical : bool
            Draw each cluster's typical member as a thin dark line.
        legend : bool

        Returns
        -------
        Axes
        """
        return _drawing.plot(self._routes(), ax, tracks, typical, legend)

    def explore(self, *, tiles: str | None = None, height: int = 600) -> Map:
        """The interactive map that ``hausmeans cluster --plot FILE.html`` writes.

        Parameters
        ----------
        tiles : str, optional
            The base map: a URL with {z}, {x} and {y}, or "none" for a page that requests nothing.
        height : int
            In a notebook, in pixels.

        Returns
        -------
        Map
            A notebook shows it, and its `save` writes it.
        """
        return _drawing.draw_map(self._routes(), tiles, height)

    def _repr_svg_(self) -> str | None:
        """A notebook shows this. It never starts a solve."""
        solved = self._fitted and self._fitted.solved
        return _drawing.draw(solved, format=_drawing.SVG) if solved else None
