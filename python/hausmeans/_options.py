"""The keywords that say how input is read and prepared."""
from __future__ import annotations

import dataclasses
import datetime
import math
from typing import Any

from . import _values
from ._system import System

Duration = float | str | datetime.timedelta
Distance = float | str

# In the order of hm_column.
COLUMNS = ("id", "x", "y", "time", "weight", "geometry", "x2", "y2", "split_on", "valid")
OFF = -1.0


@dataclasses.dataclass(kw_only=True, eq=False, repr=False)
class ReadingOptions:
    """How input is read and prepared. `read`, `HausMeans` and the distances take these keywords.

    Durations are seconds, timedeltas or strings such as "10m". Distances are numbers in the
    coordinates' unit (metres for degrees), or strings such as "500m" or "3nmi".

    Parameters
    ----------
    trips : bool
        Make trips of raw positions: ``max_gap="30m", stop="10m", min_extent="500m", despike=True``.
        Each of the first three takes another value, or "none".
    max_gap : duration, optional
        Split a track at a longer pause.
    max_jump : distance, optional
        Split a track at a longer step.
    stop : duration, optional
        End a track where it stays within `stop_radius` this long. The stay makes no curve.
    stop_radius : distance, optional
        150 m by default; planar input of an unknown unit must give it.
    min_extent : distance, optional
        Drop a curve that fits in a circle this wide.
    despike : bool
        Drop points that leave the track and come straight back.
    max_speed : str, optional
        Drop points that could only be reached faster, such as "40kn" or "130km/h".
    split_on : str, optional
        End a track where this column's value changes.
    id_per_file : bool
        Equal ids in different files are different tracks.
    id, x, y, x2, y2, time, weight, geometry, valid : str, optional
        The column of a table that holds each, or "none". Guessed by default. `id` and `time` also
        take a list of two.
    lonlat, planar : bool
        The coordinates are degrees, or planar, whatever the input implies.
    crs : optional
        The reference system of input that states none, as pyproj would take it.
    missing : float, optional
        A coordinate that means none, such as 0.
    skip_bad : bool
        Count and skip malformed rows, in place of raising ValueError.
    encoding, delimiter, decimal, dates : str, optional
        For text: an iconv name; a character; "point" or "comma"; "dmy" or "mdy".
    layer : str, optional
        The layer of a file that holds several, such as a GeoPackage.
    """

    trips: bool = False
    max_gap: Duration | None = None
    max_jump: Distance | None = None
    stop: Duration | None = None
    stop_radius: Distance | None = None
    min_extent: Distance | None = None
    despike: bool = False
    max_speed: str | None = None
    split_on: str | None = None
    id_per_file: bool = False
    id: str | list[str] | None = None
    x: str | None = None
    y: str | None = None
    x2: str | None = None
    y2: str | None = None
    time: str | list[str] | None = None
    weight: str | None = None
    geometry: str | None = None
    valid: str | None = None
    lonlat: bool = False
    planar: bool = False
    crs: Any = None
    missing: float | None = None
    skip_bad: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    layer: str | None = None


def chosen(options: ReadingOptions) -> dict[str, Any]:
    """The reading keywords that differ from their defaults."""
    return {field.name: getattr(options, field.name) for field in dataclasses.fields(ReadingOptions)
            if getattr(options, field.name) is not field.default}


def column_options(options: ReadingOptions) -> dict[str, Any]:
    members = {}
    for role in COLUMNS:
        value = getattr(options, role)
        names = value if isinstance(value, (list, tuple)) else [value]
        if value is not None:
            if not names or not all(isinstance(name, str) and name for name in names):
                _values.refuse(role, value, "the name of a column, or 'none'")
            members[role] = "+".join(names)
    return members


def preparation_options(options: ReadingOptions) -> dict[str, Any]:
    members: dict[str, Any] = {name: _values.switch(name, getattr(options, name))
                               for name in ("trips", "despike", "id_per_file")}
    parsers = {"max_gap": _values.duration, "stop": _values.duration, "max_speed": _values.speed,
               "max_jump": _values.length, "stop_radius": _values.length,
               "min_extent": _values.length}
    turned_off = {"max_gap": math.inf, "stop": OFF, "min_extent": OFF}
    for name, parse in parsers.items():
        value = getattr(options, name)
        if name in turned_off and (_values.is_word(value, "none") or _values.as_number(value) == 0):
            members[name] = turned_off[name]
        elif value is not None:
            members[name] = parse(name, value)
            members[f"{name}_in_metres"] = isinstance(value, str)
    return members


def text_options(options: ReadingOptions) -> dict[str, Any]:
    delimiter = {"tab": "\t", "space": " "}.get(str(options.delimiter), options.delimiter)
    if delimiter is not None and not (isinstance(delimiter, str) and len(delimiter.encode()) == 1):
        _values.refuse("delimiter", delimiter, "one ASCII character")
    if options.encoding is not None and not isinstance(options.encoding, str):
        _values.refuse("encoding", options.encoding, "a name such as 'CP1251'")
    if options.missing is not None and math.isnan(_values.as_number(options.missing)):
        _values.refuse("missing", options.missing, "a number")
    marks = {"point": ord("."), ".": ord("."), "comma": ord(","), ",": ord(",")}
    return {"delimiter": None if delimiter is None else ord(delimiter),
            "encoding": options.encoding, "missing": options.missing,
            "decimal_mark": _values.choice("decimal", options.decimal, marks),
            "date_order": _values.choice("dates", options.dates, {"dmy": 1, "mdy": 2}),
            "skip_bad": _values.switch("skip_bad", options.skip_bad)}


def reader_options(options: ReadingOptions) -> dict[str, Any]:
    """The members of hm_reader_options, but for the units."""
    return column_options(options) | preparation_options(options) | text_options(options)


def asked_system(options: ReadingOptions) -> System | None:
    """What `lonlat`, `planar` and `crs` say, if anything."""
    lonlat = _values.switch("lonlat", options.lonlat)
    planar = _values.switch("planar", options.planar)
    if lonlat and planar:
        raise ValueError("lonlat and planar cannot both be True: coordinates are one or the other")
    if options.crs is None:
        return System(lonlat) if lonlat or planar else None
    system = System.of(options.crs)
    if lonlat and not system.lonlat:
        raise ValueError(f"lonlat is True, but crs is the planar {system}")
    return System(False) if planar and system.lonlat else system
