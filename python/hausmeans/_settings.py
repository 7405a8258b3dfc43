"""The keywords of sampling and solving, checked and turned into the library's options."""
from __future__ import annotations

import re
from typing import Any, NamedTuple

from . import _engine, _values

# In the order of the bits of hm_given.
GIVEN = ("k", "segments", "epsilon", "delta", "coreset_size", "seed", "window.unit",
         "half_life.unit")
MOST_CORESET = 10 ** 9


class Settings(NamedTuple):
    sampling: dict[str, Any]  # the members of hm_options and hm_merge_options
    solving: dict[str, Any]  # of hm_solve_options
    threads: int

    @property
    def time_scale(self) -> float:
        """The seconds by which curves age, or 0."""
        return min((self.sampling[f"{name}.length"] for name in ("window", "half_life")
                    if self.sampling.get(f"{name}.unit") == _values.SPAN_SECONDS), default=0)


def k_options(n_clusters: Any) -> dict[str, Any]:
    """A plain "auto" gives no k, which leaves it to the default or to a summary."""
    def checked(k: Any) -> int:
        if not _values.is_whole(k) or not 1 <= k <= _engine.HM_MAX_K:
            _values.refuse("n_clusters", n_clusters, "'auto', 'auto:MOST', a range such as "
                           f"range(2, 16), or a whole number from 1 to {_engine.HM_MAX_K:,}")
        return int(k)

    ends = n_clusters
    if isinstance(n_clusters, str):
        if found := re.fullmatch(r"auto(?::(\d+))?", n_clusters):
            return {"auto_k": True, "k": checked(int(found[1])) if found[1] else None}
        found = re.fullmatch(r"(\d+):(\d+)", n_clusters)
        ends = found and (int(found[1]), int(found[2]))
    elif isinstance(n_clusters, range):
        ends = (n_clusters.start, n_clusters.stop - 1) if n_clusters.step == 1 else None
    if isinstance(ends, (tuple, list)) and len(ends) == 2:
        least, most = map(checked, ends)
        return {"least_k": least, "k": checked(most if least <= most else None)}
    return {"k": checked(n_clusters)}


def settings_of(keywords: dict[str, Any]) -> Settings:
    def optional(name: str, most: int, others: str) -> int | None:
        value = keywords[name]
        return None if value is None else _values.count(name, value, most, others)

    shared = k_options(keywords["n_clusters"])
    if _values.is_word(keywords["n_segments"], "auto"):
        shared["auto_segments"] = True
    else:
        shared["segments"] = optional("n_segments", _engine.HM_MAX_SEGMENTS, "None, 'auto' or ")
    shared["epsilon"] = _values.fraction("epsilon", keywords["epsilon"])
    threads = _values.threads(keywords["n_jobs"])
    sampling = shared | {
        "delta": _values.fraction("delta", keywords["delta"]),
        "coreset_size": optional("coreset_size", MOST_CORESET, "None or "),
        "seed": _values.seed(keywords["random_state"]), "threads": threads,
        "directed": _values.switch("directed", keywords["directed"]),
        **_values.span("window", keywords["window"]),
        **_values.span("half_life", keywords["half_life"])}
    sampling["given"] = sum(1 << bit for bit, name in enumerate(GIVEN)
                            if sampling.get(name) is not None)
    sampling["k"] = sampling["k"] or _engine.HM_DEFAULT_MOST_K
    limit = keywords["time_limit"]
    solving = shared | {
        "trim": _values.share("trim", keywords["trim"]),
        "tidy": _values.number("tidy", keywords["tidy"], 0, 1),
        "certify": _values.switch("certify", keywords["certify"]),
        "warm_start": _values.switch("warm_start", keywords["warm_start"]),
        "time_limit": None if limit is None else _values.duration("time_limit", limit)}
    return Settings(sampling, solving, threads)
