"""The estimator. It follows scikit-learn's protocol without importing it."""
from __future__ import annotations

import dataclasses
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from . import _dask, _distance, _fitting, _options, _predicting, _rows, _summary, _values
from ._fitting import Fitted
from ._inputs.sources import is_dask_frame
from ._options import Duration, ReadingOptions
from ._predicting import Measure, Measured
from ._ragged import Array
from ._reading import Source
from ._results import Results
from ._settings import Settings, settings_of
from ._summary import Summary
from ._tracks import source_of

PICKLE_FORMAT = 1


@dataclasses.dataclass(eq=False, repr=False)
class HausMeans(Results, ReadingOptions):
    """k-means on tracks under the Hausdorff distance, in one pass and in bounded memory.

    It finds the routes that minimise the sum of squared distances from each curve to its nearest
    route, and proves how near the optimum they are.

    Parameters
    ----------
    n_clusters : int, "auto", "auto:MOST" or range, default "auto"
        The number of routes. "auto" chooses it, up to 40. A range such as ``range(2, 16)`` solves
        for each and takes the elbow.
    n_segments : int or "auto", optional
        The most segments in a route; by default 6, or 1 if every curve is a segment.
    trim : float, default 0
        The farthest share of the weight counts as outliers, and costs nothing.
    directed : bool, default False
        Tell opposite directions apart, by also comparing starts with starts and ends with ends.
    epsilon, delta : float, optional
        The target accuracy, and the sampling's probability of failure; by default 0.05, or a
        summary's own.
    coreset_size : int, optional
        Curves in the sample that the solver sees; by default derived from the above.
    certify : bool, default True
        Prove a lower bound.
    time_limit : duration, optional
        Solve until `epsilon` is proved or this time is up, in place of the default work budget.
    tidy : float, default 0.003
        The share of the cost that may go to taking folds out of routes.
    window, half_life : int or duration, optional
        Forget curves older than this, or halve their weight each time it passes. An int counts
        curves.
    init : curves, optional
        Routes to start from, which are then only refined.
    warm_start : bool, default False
        Start from the last routes, and keep their numbers.
    compute_labels : bool, default True
        Label the input, which also makes `inertia_` exact. Without it, memory is bounded.
    random_state : int or NumPy generator, optional
        None is the seed 0, as for the command, so a fit always repeats.
    n_jobs : int, optional
        Threads; by default the cores available. It never changes a result.
    verbose : bool, optional
        Whether to show progress; by default on a terminal or in a notebook, for long work.
    trips, max_gap, stop, id, x, y, time, lonlat, crs, ...
        How input is read and prepared: all keywords of `ReadingOptions`.

    Attributes
    ----------
    cluster_centers_ : list of (n, 2) arrays
    labels_ : array with a value for each row
    inertia_ : float
    lower_bound_ : float or None
    advice_ : list of Advice

    Examples
    --------
    >>> lanes = [[(0, 0), (9, 0)], [(0, 1), (9, 1)], [(0, 20), (5, 25), (9, 20)]]
    >>> HausMeans(n_clusters=2).fit_predict(lanes).tolist()
    [0, 0, 1]
    """

    n_clusters: int | str | range | tuple[int, int] = "auto"
    _: dataclasses.KW_ONLY
    n_segments: int | str | None = None
    trim: float | str = 0.0
    directed: bool = False
    epsilon: float | None = None
    delta: float | None = None
    coreset_size: int | None = None
    certify: bool = True
    time_limit: Duration | None = None
    tidy: float = 0.003
    window: int | Duration | None = None
    half_life: int | Duration | None = None
    init: Any = None
    warm_start: bool = False
    compute_labels: bool = True
    random_state: Any = None
    n_jobs: int | None = None
    verbose: bool | None = None

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The keywords of this estimator, by name."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def set_params(self, **params: Any) -> HausMeans:
        """Change keywords, which the next fit or `solve` checks and uses."""
        for name in sorted(params.keys() - self.get_params().keys()):
            raise ValueError(f"Invalid parameter {name!r} for estimator {self!r}")
        vars(self).update(params)
        return self

    def _source(self, X: Any) -> Source:
        return source_of(X, ReadingOptions(**_options.chosen(self)))

    def _settings(self, start: Any = None) -> Settings:
        keywords = self.get_params()
        _values.switch("compute_labels", self.compute_labels)
        start = self.init if start is None else start
        if start is None:
            return settings_of(keywords)
        if isinstance(start, str) and not os.path.exists(start):
            _values.refuse("init", start, "None, curves, or the path of a result")
        curves = _distance.curves_by_row(start, "init", ReadingOptions(
            planar=not isinstance(start, (str, os.PathLike)) and not hasattr(start, "crs")), 1)
        most_segments = int(np.diff(curves.offsets).max(initial=2)) - 1
        if not _values.is_whole(self.n_clusters):
            keywords["n_clusters"] = len(curves)
        if self.n_segments == "auto" or (self.n_segments is None and most_segments > 6):
            keywords["n_segments"] = most_segments
        settings = settings_of(keywords)
        settings.solving["start"] = curves._members
        return settings

    def fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> HausMeans:
        """Find the routes of `X`. A failure, or Ctrl-C, leaves the model as it was.

        Parameters
        ----------
        X
            A list of (n, 2) arrays, an (n, m, 2) array, (coordinates, offsets), `Curves`, Shapely
            geometries, a GeoSeries, a pandas, GeoPandas, Polars or Dask frame, a MovingPandas
            TrajectoryCollection, an Arrow stream, a path, what `read` returns, or an iterator of
            those.
        y
            Ignored.
        sample_weight : array with a value for each row, optional
            A track of points has that of its first point. Rows of weight 0 are only labelled.

        Returns
        -------
        self
        """
        last = self._fitted.routes().centres if self.warm_start and self._fitted else None
        settings, source = self._settings(last), self._source(X)
        if is_dask_frame(source.data):
            self._fitted = _dask.fit(source, settings, sample_weight, self.compute_labels,
                                     self.verbose)
        else:
            self._fitted = _fitting.fit(source, settings, sample_weight, self.compute_labels,
                                        self.verbose)
        return self

    def partial_fit(self, X: Any, y: Any = None, sample_weight: Any = None) -> HausMeans:
        """Add curves to those seen so far. How the input is cut into calls changes nothing.

        The routes are solved when an attribute or a method next needs them, and `labels_` is then
        that of the last call. Each call must hold whole tracks. The parameters are those of `fit`.
        """
        settings = self._settings()
        self._fitted = _fitting.extend(self._continued(settings), self._source(X), settings,
                                       sample_weight, self.compute_labels, self.verbose)
        return self

    def _continued(self, settings: Settings) -> Summary:
        return self._fitted.continued(settings) if self._fitted else Summary()

    def solve(self) -> HausMeans:
        """Solve again for the curves seen so far, under the present keywords, without reading.

        Once the input has been sampled, `n_clusters` can only fall. There is no `labels_` after it.
        """
        settings = self._settings()
        fitted = Fitted(self._state().continued(settings), settings, self.verbose)
        fitted.routes()
        self._fitted = fitted
        return self

    def merge(self, *others: HausMeans | str | os.PathLike[str]) -> HausMeans:
        """Add all that other models, or summary files, have seen. They stay as they are."""
        settings = self._settings()
        summary = self._continued(settings)
        for other in others:
            if isinstance(other, HausMeans):
                with other._state().lock:
                    summary.merge(other._state().summary, settings)
            else:
                summary.merge(_summary.load(Source(os.fspath(other), ReadingOptions())), settings)
        _fitting.require_curves(summary, "the merge", {})
        self._fitted = Fitted(summary, settings, self.verbose)
        return self

    def save_summary(self, path: str | os.PathLike[str]) -> None:
        """Write all curves seen so far as a .hmc summary, which the command reads too.

        The file is replaced atomically. It holds the units, but no CRS.
        """
        with self._state().lock:
            content = self._state().summary.to_bytes()
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            target.write_bytes(content)
            return
        with tempfile.TemporaryDirectory(prefix=".hausmeans", dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(content)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)

    @classmethod
    def load_summary(cls, path: str | os.PathLike[str], **params: Any) -> HausMeans:
        """A model of a .hmc summary. Keywords that `params` leaves out are the summary's own."""
        summary = _summary.load(Source(os.fspath(path), ReadingOptions(crs=params.get("crs"))))
        info = summary.info
        segments = "auto" if info["auto_segments"] else info["options"]["segments"] or None
        model = cls("auto" if info["auto_k"] else info["options"]["k"], n_segments=segments,
                    directed=info["directed"])
        settings = model.set_params(**params)._settings()
        model._fitted = Fitted(Summary(), settings, model.verbose)
        model._fitted.summary.merge(summary, settings)
        return model

    def _measure(self, X: Any, measure: Measure, sample_weight: Any = None) -> Measured:
        routes, threads = self._routes(), _values.threads(self.n_jobs)
        return _predicting.measure_all(self._source(X), routes, threads, self.verbose, measure,
                                       sample_weight)

    def predict(self, X: Any) -> Array:
        """The nearest route of each row of `X`; -1 for an outlier or a row that gives no curve.

        A row of several parts has the label of its longest, and a point that of its trip.
        """
        source = self._source(X)
        if is_dask_frame(source.data):
            return _dask.predict(source, self._routes(), self.verbose)
        return self._measure(X, _predicting.labels).by_row("cluster", -1)

    def assign(self, X: Any) -> dict[str, Array]:
        """All that is known of each curve of `X`, as columns for a DataFrame.

        Returns
        -------
        dict of arrays
            id, row (from 0), piece (from 1), start, end, cluster, distance, forward and score, as
            from ``hausmeans assign --details``.
        """
        found = self._measure(X, _predicting.labels)
        return _rows.as_table(found.rows.columns() | found.columns)

    def transform(self, X: Any) -> Array:
        """The distance from each row of `X` to each route; NaN for a row that gives no curve."""
        return self._measure(X, _predicting.distances).by_row("distances", np.nan)

    def score(self, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """The opposite of the inertia of `X`, with the fit's `trim` of its weight left out."""
        found = self._measure(X, _predicting.costs, sample_weight)
        return -_predicting.trimmed_cost(found.columns, self._figure("trim"))

    def fit_predict(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        """Fit, and return `labels_`, whatever `compute_labels` is."""
        labelling = dataclasses.replace(self, compute_labels=True)
        labelling._fitted = self._fitted
        labels = labelling.fit(X, sample_weight=sample_weight).labels_
        self._fitted = labelling._state()
        if not self.compute_labels:
            self._fitted.found = None
        return labels

    def fit_transform(self, X: Any, y: Any = None, sample_weight: Any = None) -> Array:
        """Fit, and transform the same input, which is read twice."""
        if hasattr(X, "__next__") or hasattr(X, "read_next_batch"):
            raise ValueError("fit_transform reads X twice, which an iterator or a stream does not "
                             "allow; give a list or a table")
        return self.fit(X, sample_weight=sample_weight).transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The names of the columns of `transform`."""
        return np.array([f"hausmeans{number}" for number in range(self.n_clusters_)], object)

    def __sklearn_is_fitted__(self) -> bool:
        return self._fitted is not None

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags

        return Tags(estimator_type="clusterer", target_tags=TargetTags(required=False),
                    transformer_tags=TransformerTags(preserves_dtype=["float64"]),
                    input_tags=InputTags(two_d_array=False, three_d_array=True))

    def __repr__(self) -> str:
        fields = sorted(dataclasses.fields(self), key=lambda field: field.name != "n_clusters")
        shown = ((field.name, repr(getattr(self, field.name)), field.default) for field in fields)
        changed = (f"{name}={value if len(value) < 60 else '...'}"
                   for name, value, default in shown if value != repr(default))
        return f"{type(self).__name__}({', '.join(changed)})"

    def __getstate__(self) -> dict[str, Any]:
        """Keywords that a later release adds take their defaults from the class."""
        attributes = {name: value for name, value in vars(self).items() if name != "_fitted"}
        return {"format": PICKLE_FORMAT, "attributes": attributes,
                "fitted": self._fitted and self._fitted.to_plain()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > PICKLE_FORMAT:
            raise ValueError("this model was pickled by a later release of hausmeans")
        vars(self).update(state["attributes"])
        if state["fitted"]:
            self._fitted = Fitted.from_plain(state["fitted"], self.verbose)
