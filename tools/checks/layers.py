"""Fails unless includes run one way: from tools through stream to core, with no cycle among
files or among folders."""
import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

COMMAND = Path("tools/cli")
MAY_INCLUDE = {
    "include": {"include"},
    "core": {"include", "core"},
    "stream": {"include", "core", "stream"},
    "tools": {"include", "tools"},
}


def includes(source: Path) -> Iterator[Path]:
    """The project's own headers. Generated ones are not in the tree, and are passed over."""
    for mark, name in re.findall(r'^#include (["<])(.+)[">]', source.read_text(), re.MULTILINE):
        own = (source.parent, Path(), COMMAND) if mark == '"' else ()
        places = (folder / name for folder in (*own, Path("include")))
        header = next((place for place in places if place.is_file()), None)
        if header:
            yield header


def cycle_in(graph: dict[Path, set[Path]]) -> Iterator[str]:
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        yield "a cycle of includes: " + " <- ".join(map(str, error.args[1]))


def faults() -> Iterator[str]:
    files: dict[Path, set[Path]] = defaultdict(set)
    folders: dict[Path, set[Path]] = defaultdict(set)
    for top, allowed in MAY_INCLUDE.items():
        for source in sorted(Path(top).rglob("*.[ch]")):
            for header in includes(source):
                if header.parts[0] not in allowed:
                    yield f"{source} may not include {header}"
                files[source].add(header)
                if header.parent != source.parent:
                    folders[source.parent].add(header.parent)
    yield from cycle_in(files)
    yield from cycle_in(folders)


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
