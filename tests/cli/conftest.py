"""Fixtures for the command-line tests. HAUSMEANS names the command under test."""
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Command:
    """Runs hausmeans and checks its exit status."""

    path = str(Path(os.environ.get("HAUSMEANS", ROOT / "build" / "hausmeans")).resolve())

    def run(self, *arguments, stdin=b"", status=0, **options):
        if isinstance(stdin, str):
            stdin = stdin.encode()
        done = subprocess.run([self.path, *map(str, arguments)], input=stdin,
                              capture_output=True, timeout=600, **options)
        assert done.returncode == status, done.stderr.decode(errors="replace")
        assert b"Sanitizer" not in done.stderr and b"runtime error" not in done.stderr
        return done

    def text(self, *arguments, **options):
        return self.run(*arguments, **options).stdout.decode()

    def json(self, *arguments, **options):
        return json.loads(self.text(*arguments, **options))

    def error(self, *arguments, status=1, **options):
        """The message of a run that must fail."""
        return self.run(*arguments, status=status, **options).stderr.decode()


@pytest.fixture(scope="session")
def hausmeans():
    return Command()


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout, which is no part of the project."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the public data in ../shared")
    return folder
