"""The k typical routes in any number of tracks: k-means under the Hausdorff distance.

>>> import hausmeans
>>> tracks = hausmeans.make_tracks(100, routes=3, vertices=2)
>>> model = hausmeans.HausMeans(n_clusters=3).fit(tracks)
>>> len(model.cluster_centers_), model.labels_.shape
(3, (100,))
"""
from . import _engine
from ._curves import Curves
from ._distance import distance, pairwise_distances
from ._drawing import Map
from ._estimator import HausMeans
from ._generator import make_tracks
from ._options import ReadingOptions
from ._tracks import Tracks, read
from ._wording import Advice, HausMeansWarning

__version__: str = _engine.VERSION
__all__ = ["Advice", "Curves", "HausMeans", "HausMeansWarning", "Map", "ReadingOptions", "Tracks",
           "distance", "make_tracks", "pairwise_distances", "read"]

# Pickles name these classes, and must not depend on which private module holds them.
for _public in (Advice, Curves, HausMeans, HausMeansWarning):
    _public.__module__ = __name__
