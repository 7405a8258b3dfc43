"""Checking the values of keywords. Quantities may be spelt as for the command: "10m", "40kn"."""
from __future__ import annotations

import datetime
import math
import numbers
import os
import re
from typing import Any, NoReturn

import numpy as np

from . import _engine

SECONDS = {"ms": 1e-3, "s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
METRES = {"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344, "nmi": 1852}
METRES_A_SECOND = {"m/s": 1, "km/h": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704,
                   **dict.fromkeys(("kn", "kt", "knots"), 1852 / 3600)}
QUANTITY = r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([a-z/%]+)"
SPAN_CURVES, SPAN_SECONDS = 1, 2


def refuse(name: str, value: object, expected: str) -> NoReturn:
    raise ValueError(f"{name} is {value!r}, expected {expected}")


def is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, (bool, np.timedelta64))


def is_word(value: object, word: str) -> bool:
    return isinstance(value, str) and value == word


def as_number(value: Any) -> float:
    """NaN, which fails every comparison, for anything but a finite number."""
    is_real = isinstance(value, numbers.Real) and not isinstance(value, (bool, np.timedelta64))
    return float(value) if is_real and math.isfinite(value) else math.nan


def with_units(value: object, units: dict[str, float]) -> float:
    """The sum of quantities such as "1h30m", or NaN."""
    if not isinstance(value, str) or not re.fullmatch(f"(?:{QUANTITY})+", value):
        return math.nan
    return sum(float(size) * units.get(unit, math.nan)
               for size, unit in re.findall(QUANTITY, value))


def switch(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        refuse(name, value, "True or False")
    return bool(value)


def count(name: str, value: Any, most: int, others: str = "") -> int:
    if not is_whole(value) or not 1 <= value <= most:
        refuse(name, value, f"{others}a whole number from 1 to {most:,}")
    return int(value)


def number(name: str, value: object, least: float, most: float) -> float:
    if not least <= as_number(value) <= most:
        refuse(name, value, f"a number from {least:g} to {most:g}")
    return as_number(value)


def fraction(name: str, value: object) -> float | None:
    if value is not None and not 0 < as_number(value) < 1:
        refuse(name, value, "a number above 0 and below 1")
    return None if value is None else as_number(value)


def share(name: str, value: object) -> float:
    size = with_units(value, {"%": 1}) / 100 if isinstance(value, str) else as_number(value)
    if not 0 <= size < 1:
        refuse(name, value, "a share from 0 to below 1, such as 0.05 or '5%'")
    return size


def duration(name: str, value: object) -> float:
    if isinstance(value, datetime.timedelta):
        seconds = value.total_seconds()
    elif isinstance(value, np.timedelta64):
        seconds = float(value / np.timedelta64(1, "s"))
    else:
        seconds = with_units(value, SECONDS) if isinstance(value, str) else as_number(value)
    if not seconds > 0:
        refuse(name, value, "a duration above 0: seconds, a timedelta, or such as '10m' or '6h'")
    return seconds


def length(name: str, value: object) -> float:
    metres = with_units(value, METRES) if isinstance(value, str) else as_number(value)
    if not metres > 0:
        refuse(name, value, "a distance above 0, such as 250, '500m', '5km' or '3nmi'")
    return metres


def speed(name: str, value: object) -> float:
    size = with_units(value, METRES_A_SECOND)
    if not size > 0:
        refuse(name, value, "a speed above 0 with its unit, such as '130km/h', '40kn' or '25m/s'")
    return size


def span(name: str, value: Any) -> dict[str, Any]:
    """The members of an hm_span. A bare number counts curves."""
    if value is None:
        return {}
    if math.isnan(as_number(value)):
        return {f"{name}.unit": SPAN_SECONDS, f"{name}.length": duration(name, value)}
    curves = count(name, value, 10 ** 15, "a duration such as '6h', or for curves ")
    return {f"{name}.unit": SPAN_CURVES, f"{name}.length": curves}


def choice(name: str, value: object, meanings: dict[str, int]) -> int | None:
    if value is not None and not (isinstance(value, str) and value in meanings):
        refuse(name, value, "one of " + ", ".join(map(repr, meanings)))
    return None if value is None else meanings[str(value)]


def seed(value: Any) -> int | None:
    if isinstance(value, (np.random.RandomState, np.random.Generator)):
        return int.from_bytes(value.bytes(8), "little")
    if value is not None and not (is_whole(value) and 0 <= value < 2 ** 64):
        refuse("random_state", value, "a whole number from 0 to 2**64 - 1, or a NumPy generator")
    return None if value is None else int(value)


def threads(n_jobs: Any) -> int:
    """As in joblib, -1 is all cores and -2 all but one. 0 tells the library to take all."""
    if n_jobs is None:
        return 0
    if is_whole(n_jobs) and n_jobs < 0:
        return max(len(os.sched_getaffinity(0)) + 1 + int(n_jobs), 1)
    return count("n_jobs", n_jobs, _engine.HM_MAX_THREADS, "None, -1 or ")
