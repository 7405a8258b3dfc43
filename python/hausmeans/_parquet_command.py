"""Write a Parquet file or folder as CSV. The hausmeans command runs this to read Parquet.

Columns keep their places, and those that hausmeans has no use for are left empty and unread.
"""
from __future__ import annotations

import argparse
import signal
import sys
from pathlib import Path

from ._inputs.files import parquet_table
from ._inputs.layout import Layout
from ._options import COLUMNS
from ._wording import in_flags


def main() -> int:
    parser = argparse.ArgumentParser(prog="hausmeans-parquet", description=__doc__)
    parser.add_argument("path", type=Path)
    for role in COLUMNS:
        parser.add_argument("--" + role.replace("_", "-"), metavar="COLUMN")
    given = vars(parser.parse_args())
    path = given.pop("path")
    for number in (signal.SIGPIPE, signal.SIGINT):  # the command says what has happened
        signal.signal(number, signal.SIG_DFL)
    try:
        options = {role: name for role, name in given.items() if name is not None}
        layout = Layout(str(path), parquet_table(path), options, [])
        if not layout.is_empty:
            sys.stdout.buffer.writelines(block.data for _, block in layout.as_csv())
        sys.stdout.buffer.flush()
    except (ImportError, OSError, ValueError) as error:
        print(in_flags(str(error), COLUMNS).removeprefix(f"{path}: "), file=sys.stderr)
        return 1
    return 0
