"""What runs on a worker. Workers need not have this package, so these functions travel by value,
and may use nothing else of it."""
from __future__ import annotations

import subprocess
from collections.abc import Sequence
from pathlib import Path

# What a run of the command wrote, and the messages of all runs that led to it.
Output = tuple[bytes, str]
NO_CURVES = "holds no curves"


def run(subject: str, command: Sequence[str], stdin: bytes = b"") -> Output:
    """A failure names `subject`."""
    try:
        done = subprocess.run(command, input=stdin, capture_output=True, check=False)
    except OSError as error:
        raise RuntimeError(f"{subject}: the worker cannot run {command[0]}: {error.strerror}; "
                           "install it there, or give --command") from None
    messages = done.stderr.decode(errors="replace")
    if done.returncode != 0:
        raise RuntimeError(f"{subject}: {messages.strip() or f'status {done.returncode}'}")
    return done.stdout, messages


def summarise(subject: str, command: Sequence[str]) -> Output:
    """A shard with no curves, such as a header alone, gives no bytes."""
    try:
        return run(subject, command)
    except RuntimeError as error:
        *earlier, last = str(error).removeprefix(f"{subject}: ").splitlines(keepends=True)
        if not last.endswith(NO_CURVES):
            raise
    return b"", "".join(earlier) + f"hausmeans-dask: warning: {subject} {NO_CURVES}\n"


def merge(subject: str, command: Sequence[str], parts: Sequence[Output]) -> Output:
    summaries, earlier_messages = zip(*parts)
    merged, messages = run(subject, command, b"".join(summaries)) if any(summaries) else (b"", "")
    return merged, "".join(earlier_messages) + messages


def label(subject: str, command: Sequence[str], centres: bytes, target: Path,
          header: bytes) -> None:
    """Safe to repeat, since the command replaces `target` atomically."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            run(subject, [*command, "--centers", "-", "-o", str(target)], centres)
        except RuntimeError as error:
            if not str(error).endswith(NO_CURVES):
                raise
            target.write_bytes(header)
    except OSError as error:
        raise RuntimeError(f"{subject}: {error.filename}: {error.strerror}") from None
