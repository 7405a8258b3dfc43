"""Sample data."""
from __future__ import annotations

from typing import Any

from . import _engine, _values
from ._curves import Curves

MOST = 10 ** 9


def make_tracks(n_tracks: int = 1000, *, routes: int = 8, vertices: int = 16, noise: float = 1.0,
                lonlat: bool = False, random_state: Any = None) -> Curves:
    """Make up tracks that follow a few bending routes, as ``hausmeans generate`` does.

    Parameters
    ----------
    n_tracks : int
    routes : int
        How many routes the tracks follow.
    vertices : int
        In each track; 2 gives segments.
    noise : float
        Scales how far tracks stray from their route.
    lonlat : bool
        Degrees in the open Atlantic, in place of planar metres.
    random_state : int or NumPy generator, optional
        None is the seed 0.

    Returns
    -------
    Curves
    """
    generator = _engine.generator_create({
        "routes": _values.count("routes", routes, _engine.HM_MAX_K),
        "vertices": _values.count("vertices", vertices, MOST),
        "noise": _values.number("noise", noise, 0, MOST), "seed": _values.seed(random_state),
        "units": int(_values.switch("lonlat", lonlat))})
    parts = []
    wanted = _values.count("n_tracks", n_tracks, MOST)
    while wanted > 0:
        parts.append(Curves._from_members(_engine.generator_next(generator, wanted)))
        wanted -= len(parts[-1])
    return Curves.concatenate(parts)
