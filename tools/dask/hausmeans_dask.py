#!/usr/bin/python3
"""hausmeans-dask, from a checkout or as `cmake --install` lays it out. pip makes its own script."""
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
PLACES = (HERE.parent / "share/hausmeans/python", HERE.parent.parent / "python")

if __name__ == "__main__":
    sys.path[:0] = [str(place) for place in PLACES if (place / "hausmeans_shards").is_dir()][:1]
    sys.dont_write_bytecode = True  # or removing the package would leave files behind
    from hausmeans_shards.command import main

    sys.exit(main())
