"""Writes stream/gis/epsg_table.c from PROJ's database:

    python3 tools/epsg/generate.py /usr/share/proj/proj.db > stream/gis/epsg_table.c

A compound system is classed by its horizontal part. tests/cli/test_epsg.py checks every code
against pyproj."""
import math
import sqlite3
import sys
import textwrap
from collections import Counter
from typing import NamedTuple

DEGREE = math.pi / 180
SEXAGESIMAL = 9110  # the unit in which 2.2014 is 2 degrees, 20 minutes and 14 seconds

UNIT_OF_FIRST_AXIS = """
    JOIN axis ON (axis.coordinate_system_auth_name, axis.coordinate_system_code,
                  axis.coordinate_system_order)
               = (crs.coordinate_system_auth_name, crs.coordinate_system_code, 1)
    JOIN unit_of_measure unit
        ON (unit.auth_name, unit.code) = (axis.uom_auth_name, axis.uom_code)"""
PROJECTED = f"""
    SELECT crs.code, unit.name, unit.conv_factor FROM projected_crs crs {UNIT_OF_FIRST_AXIS}
    WHERE crs.auth_name = 'EPSG'"""
GEOGRAPHIC = f"""
    SELECT crs.code, unit.name, unit.conv_factor, meridian.longitude, angle.code, angle.conv_factor
    FROM geodetic_crs crs {UNIT_OF_FIRST_AXIS}
    JOIN geodetic_datum datum
        ON (datum.auth_name, datum.code) = (crs.datum_auth_name, crs.datum_code)
    JOIN prime_meridian meridian ON (meridian.auth_name, meridian.code)
                                  = (datum.prime_meridian_auth_name, datum.prime_meridian_code)
    JOIN unit_of_measure angle
        ON (angle.auth_name, angle.code) = (meridian.uom_auth_name, meridian.uom_code)
    WHERE crs.auth_name = 'EPSG' AND crs.type LIKE 'geographic%'"""
COMPOUND = "SELECT code, horiz_crs_code FROM compound_crs WHERE auth_name = 'EPSG'"
EVERY_CODE = "SELECT code FROM crs_view WHERE auth_name = 'EPSG'"


class System(NamedTuple):
    kind: str
    unit: str = ""
    factor: float = 1
    prime_meridian: float = 0


def from_sexagesimal(angle: float) -> float:
    degrees, digits = f"{abs(angle):.8f}".split(".")
    return math.copysign(int(degrees) + int(digits[:2]) / 60 + int(digits[2:]) / 3.6e7, angle)


def read_systems(database: sqlite3.Connection) -> dict[int, System]:
    systems = {int(code): System("HM_EPSG_OTHER") for code, in database.execute(EVERY_CODE)}
    for code, unit, metres in database.execute(PROJECTED):
        systems[int(code)] = System("HM_EPSG_PROJECTED", unit, metres)
    for code, unit, radians, angle, angle_unit, angle_radians in database.execute(GEOGRAPHIC):
        meridian = (from_sexagesimal(angle) if int(angle_unit) == SEXAGESIMAL
                    else angle * angle_radians / DEGREE)
        # The units with no factor are ways to write degrees.
        factor = round((radians or DEGREE) / DEGREE, 12)
        systems[int(code)] = System("HM_EPSG_GEOGRAPHIC", "degree" if factor == 1 else unit,
                                    factor, round(meridian, 10))
    for code, horizontal in database.execute(COMPOUND):
        systems[int(code)] = systems[int(horizontal)]
    return systems


def runs_of(systems: dict[int, System], classes: list[System]) -> list[list[int]]:
    """The first code, the last code and the class of each run of consecutive codes."""
    runs: list[list[int]] = []
    for code in sorted(systems):
        index = classes.index(systems[code])
        if runs and runs[-1][1:] == [code - 1, index]:
            runs[-1][1] = code
        else:
            runs.append([code, code, index])
    return runs


def main(path: str) -> None:
    database = sqlite3.connect(f"file:{path}?mode=ro", uri=True)
    version, = database.execute("SELECT value FROM metadata WHERE key = 'EPSG.VERSION'").fetchone()
    systems = read_systems(database)
    counts = Counter(systems.values())
    classes = sorted(counts, key=lambda system: (-counts[system], system))
    print(f"/* Written by tools/epsg/generate.py from the EPSG Dataset {version} (IOGP), as PROJ "
          'holds it. */\n#include "stream/gis/epsg_table.h"\n\n/* clang-format off */\n'
          "const hm_epsg_system hm_epsg_classes[] = {")
    for kind, unit, factor, meridian in classes:
        print(f'    {{{kind}, "{unit}", {factor!r}, {meridian!r}}},')
    print("};\n\nconst hm_epsg_run hm_epsg_runs[] = {")
    runs = " ".join("{%d,%d,%d}," % tuple(run) for run in runs_of(systems, classes))
    print(textwrap.fill(runs, 100, initial_indent="    ", subsequent_indent="    "))
    print("};\n/* clang-format on */\n\n"
          "const size_t hm_epsg_run_count = sizeof hm_epsg_runs / sizeof *hm_epsg_runs;")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
