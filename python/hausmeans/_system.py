"""What is known of the coordinates' reference system."""
from __future__ import annotations

import json
import math
import re
from typing import Any, NamedTuple

from . import _engine
from ._wording import need

EPSG_UNKNOWN, EPSG_GEOGRAPHIC, EPSG_PROJECTED = 0, 1, 2
WGS_84 = 4326


class System(NamedTuple):
    lonlat: bool
    crs: str | None = None  # "EPSG:n" or WKT
    metres_per_unit: float = 0.0  # if planar; 0: unknown

    def __str__(self) -> str:
        named = re.match(r'\w+\["([^"]*)"', self.crs or "")
        kind = "degrees" if self.lonlat else "planar coordinates"
        return named[1] if named else self.crs or kind

    @property
    def epsg(self) -> int:
        return epsg_code(self.crs)

    @property
    def geographic_default(self) -> str | None:
        """The CRS for output, where degrees are WGS 84 unless stated otherwise."""
        return self.crs or (f"EPSG:{WGS_84}" if self.lonlat else None)

    @staticmethod
    def of(crs: Any) -> System:
        """From an EPSG code, PROJJSON, or whatever else pyproj takes."""
        code = epsg_code(crs)
        known = _engine.epsg_describe(code)
        if known["kind"] == EPSG_PROJECTED:
            return System(False, f"EPSG:{code}", known["factor"])
        if known["kind"] == EPSG_GEOGRAPHIC:
            return geographic(f"EPSG:{code}", known["factor"], known["prime_meridian"])
        pyproj = need("pyproj", f"the reference system {str(crs)[:60]}")
        try:
            crs = pyproj.CRS.from_user_input(crs)
        except pyproj.exceptions.CRSError as error:
            raise ValueError(f"crs is not a reference system: {error}") from None
        code = crs.to_epsg(min_confidence=90)
        name = f"EPSG:{code}" if code else crs.to_wkt()
        unit = crs.axis_info[0].unit_conversion_factor if crs.axis_info else 0.0
        if crs.is_geographic:
            return geographic(name, math.degrees(unit), crs.prime_meridian.longitude)
        return System(False, name, unit if crs.is_projected else 0.0)

    def joined(self, other: System | None, subject: str, earlier: str) -> System:
        """What holds for both, or ValueError. Datums of degrees differ too little to matter."""
        if other is None:
            return self
        differs = not self.lonlat and self.crs and other.crs and self.crs != other.crs
        if self.lonlat != other.lonlat or differs:
            remedy = "to_crs() converts a GeoDataFrame" if other.crs else (
                "lonlat=True or planar=True reads both alike")
            raise ValueError(f"{subject} is in {other}, but {earlier} in {self}; {remedy}")
        return self if self.crs else other


def geographic(name: str, degrees_per_unit: float, prime_meridian: float) -> System:
    system = System(True, name)
    if not math.isclose(degrees_per_unit, 1) or prime_meridian != 0:
        raise ValueError(f"{system} is not in degrees from Greenwich; convert with to_crs(4326)")
    return system


def epsg_code(crs: Any) -> int:
    """The code that `crs` states, or 0."""
    if isinstance(crs, str) and crs.startswith("{"):
        crs = json.loads(crs)
    if isinstance(crs, dict):
        crs = "{authority}:{code}".format(**crs["id"]) if "id" in crs else None
    text = str(getattr(crs, "srs", crs)).upper()
    found = re.fullmatch(r"(?:EPSG:)?(\d{1,9})", text)
    return int(found[1]) if found else WGS_84 if text == "OGC:CRS84" else 0
