"""The library's messages, notes and advice, in Python's spelling of the options."""
from __future__ import annotations

import importlib
import logging
import os
import re
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any, NamedTuple

Notes = list[tuple[bool, str]]  # whether it is a warning, and its text

KEYWORDS = {"k": "n_clusters", "segments": "n_segments", "threads": "n_jobs",
            "seed": "random_state", "labels": "compute_labels"}
SWITCHES = {"trips", "despike", "directed", "lonlat", "planar", "skip_bad", "id_per_file",
            "cut_antimeridian", "warm_start"}
EXTRAS = {"geopandas": "geo", "shapely": "geo", "pyarrow": "geo", "pyogrio": "geo",
          "pyproj": "geo", "matplotlib": "plot", "dask": "dask"}

logger = logging.getLogger("hausmeans")


class HausMeansWarning(UserWarning):
    """Something doubtful about the input or the result, which did not stop the work."""


class Advice(NamedTuple):
    """A trouble that a fit shows, and the keyword that mends it.

    Follow it with ``model.set_params(**{advice.option: advice.value})``.
    """

    option: str
    value: Any
    reason: str

    def __str__(self) -> str:
        return f"{self.reason}; try {self.option}={self.value!r}"


def python_value(word: str | None) -> Any:
    """The value of a keyword, from its spelling on the command line."""
    if word is None:
        return True
    if re.fullmatch(r"-?\d+", word):
        return int(word)
    if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d+)?%?", word):
        return float(word[:-1]) / 100 if word.endswith("%") else float(word)
    return word


def respell_advice(option: str, value: str | None, reason: str) -> Advice:
    return Advice(KEYWORDS.get(option, option), python_value(value), reason)


def respell(message: str) -> str:
    def keyword(found: re.Match[str]) -> str:
        key, value = found.groups()
        name = KEYWORDS.get(key, key)
        if value is None and key not in SWITCHES:
            return f"{name}="
        return f"{name}={python_value(value)!r}"

    message = message.replace("is not finite", "is NaN or inf")
    return re.sub(r"`([a-z][a-z0-9_]*)(?:=([^`]*))?`", keyword, message)


def caller_level() -> int:
    """The stack level, for `tell`, of the first frame outside this package."""
    folder = os.path.dirname(__file__) + os.sep
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame and frame.f_code.co_filename.startswith(folder):
        frame, level = frame.f_back, level + 1
    return level


def tell(notes: Iterable[tuple[bool, str]]) -> None:
    """Warnings go to the warnings module, and remarks to the log."""
    for is_warning, text in notes:
        if is_warning:
            warnings.warn(respell(text), HausMeansWarning, stacklevel=caller_level())
        else:
            logger.info("%s", respell(text))


def need(module: str, purpose: str) -> Any:
    """Imports an optional dependency, or says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}, or install hausmeans "
                          f"with its extra [{EXTRAS[package]}]") from error


def is_a(value: object, module: str, *names: str) -> bool:
    """isinstance, for classes of a library that is not worth importing unless it is in use."""
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in names)


def in_flags(message: str, keywords: Iterable[str]) -> str:
    """For a command: turns id='ship' back into --id ship."""
    def flag(found: re.Match[str]) -> str:
        return f"--{found[1].replace('_', '-')} {found[2] or found[3] or ''}".rstrip()

    return re.sub(rf"\b({'|'.join(keywords)})=(?:'([^']*)'|(\d+))?", flag, message)
