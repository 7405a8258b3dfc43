"""The allocations of the command fail in turn. The sanitizer build also finds what leaks."""
import os
import subprocess
from pathlib import Path

import pytest
from conftest import PATIENCE_SECONDS, contents

POINTS = b"id,time,lon,lat\na,0,0,0\nb,0,0,2\na,1,1,0\nb,1,1,2\nc,9000,5,5\nc,9001,6,5\n"
NEVER = 10 ** 9
AT_EACH_END = 45  # those between are mostly the search's, and only some are tried


@pytest.mark.parametrize("words", [
    "cluster in -k 1:2 --plot plot --labels labels --certificate certificate",
    "cluster in -k 2 --no-certify --every 2 --state state",
    "assign in --centers in", "distance in in", "info in", "encode in", "decode summary",
    "summarize in -k 2", "merge summary summary", "generate -n 5",
])
def test_a_failed_allocation_ends_cleanly(hausmeans, tmp_path, words):
    program = Path(hausmeans.path).parent / "tests" / "short_of_memory"
    before = {"in": POINTS, "out": b"old",
              "summary": hausmeans.run("summarize", "-k", 2, stdin=POINTS).stdout}

    def run_failing(nth):
        for path in tmp_path.iterdir():
            path.unlink()
        for name, content in before.items():
            (tmp_path / name).write_bytes(content)
        done = subprocess.run([program, *words.split(), "-o", "out"], cwd=tmp_path, text=True,
                              env={**os.environ, "FAIL_ALLOCATION": str(nth)},
                              capture_output=True, timeout=PATIENCE_SECONDS)
        assert "Sanitizer" not in done.stderr, done.stderr
        return done, contents(tmp_path)

    done, good = run_failing(NEVER)
    every = range(1, NEVER - int(done.stderr.split()[-1]) + 1)
    refusals = 0
    for nth in {*every[:AT_EACH_END], *every[::1 + len(every) // 20], *every[-AT_EACH_END:]}:
        done, after = run_failing(nth)
        if done.returncode == 0:
            assert after["out"] == good["out"], nth
        else:
            refusals += 1
            assert done.returncode == 1 and "memory" in done.stderr, (nth, done.stderr)
            assert after == before or "--every" in words, nth
        assert set(after) <= set(good), nth
    assert refusals > 0
