"""Paths and open files as inputs. The content decides who parses a file, never its name."""
from __future__ import annotations

import glob
import os
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from .. import _engine
from .._wording import need
from .input import Context, Input, Part
from .table import Table
from .table_input import table_input

BLOCK_BYTES = 1 << 20
# Of hm_foreign_format: Shapefile, GeoPackage, FlatGeobuf and KML; Parquet.
READ_BY_GDAL, PARQUET = (1, 2, 3, 4), 9


def blocks(file: IO[Any]) -> Iterator[Part]:
    done = 0
    while block := file.read(BLOCK_BYTES):
        done += len(block)
        yield Part(_engine.reader_feed, block.encode() if isinstance(block, str) else block, done)


def file_input(name: str, file: IO[Any], size: int | None = None) -> Input:
    return Input(name, blocks(file), size, has_rows=False, is_file=True)


def starts_as_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def parquet_table(path: Path) -> Table:
    """In a folder, names that start with a dot or an underscore are not data."""
    need("pyarrow", f"{path}: Parquet")
    from .parquet import ParquetTable

    files = [path]
    if path.is_dir():
        files = [each for each in sorted(path.rglob("*")) if each.is_file()
                 and not any(part[0] in "._" for part in each.relative_to(path).parts)
                 and (each.suffix == ".parquet" or starts_as_parquet(each))]
    if not files:
        raise ValueError(f"{path} is a folder with no Parquet files; for others give a pattern, "
                         f"such as '{path / '*.csv'}'")
    return ParquetTable(path, files)


def gdal_inputs(name: str, location: str, context: Context) -> Iterator[Input]:
    pyogrio = need("pyogrio", f"{name}: this format")
    need("pyarrow", f"{name}: this format")
    from .arrow import ArrowStream

    layer = context.options.layer
    try:
        layers = [str(each) for each, kind in pyogrio.list_layers(location) if kind]
        if layer is None and len(layers) > 1:
            raise ValueError(f"{name} has the layers {', '.join(layers)}; choose one with layer=")
        with pyogrio.open_arrow(location, layer=layer or next(iter(layers), None),
                                use_pyarrow=True) as (about, reader):
            table = ArrowStream(reader.schema, reader)
            table.is_file = True
            if table.geometry:
                table.systems[table.geometry] = about["crs"]
            yield table_input(name, table, context)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise ValueError(f"{name}: {error}") from None


def path_inputs(given: str | os.PathLike[str], context: Context) -> Iterator[Input]:
    path = Path(given).expanduser()
    name = str(path)
    matches = [] if path.exists() else sorted(glob.glob(name, recursive=True))
    if matches and all(map(os.path.exists, matches)):
        for match in matches:
            yield from path_inputs(match, context)
    elif path.is_dir():
        yield table_input(name, parquet_table(path), context)
    else:
        with path.open("rb") as file:
            size = path.stat().st_size if path.is_file() else 0
            kind, is_gzipped, member = (_engine.file_identify(bytes(path), file.fileno(), size)
                                        if size else (0, False, b""))
            if kind == PARQUET and not is_gzipped and not member:
                yield table_input(name, parquet_table(path), context)
            elif kind in READ_BY_GDAL:
                # An absolute path, as GDAL takes some relative ones for addresses.
                location = str(path.resolve())
                if member:
                    location = f"/vsizip/{{{location}}}/{os.fsdecode(member)}"
                yield from gdal_inputs(name, "/vsigzip/" * is_gzipped + location, context)
            else:
                yield file_input(name, file, size or None)
