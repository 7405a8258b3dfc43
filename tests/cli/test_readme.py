"""The README's `sh` blocks work as they stand, and the links in all pages lead somewhere."""
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

pytestmark = pytest.mark.recipe

# These fetch, install or start the tests themselves. The checks in tools/checks cover them.
SET_UP = re.compile(r"^(tools/|sudo |git clone |cd hausmeans).*$", re.MULTILINE)


def blocks():
    return re.findall(r"^```sh\n(.*?)^```", (ROOT / "README.md").read_text(), re.M | re.S)


def run_blocks(scripts, hausmeans, environment, folder):
    (folder / "build").mkdir(parents=True)
    (folder / "build" / "hausmeans").symlink_to(hausmeans.path)
    (folder / "examples").symlink_to(ROOT / "examples")
    for script in scripts:
        done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", SET_UP.sub("", script)],
                              cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                              capture_output=True, timeout=600)
        assert done.returncode == 0, f"{script}\n{done.stderr.decode()}"


def test_the_readme_s_commands_run(hausmeans, on_path, tmp_path):
    scripts = [block for block in blocks() if "../shared" not in block]
    assert any("hausmeans cluster" in script for script in scripts)
    run_blocks(scripts, hausmeans, on_path, tmp_path)


def test_the_readme_s_commands_on_public_data_run(hausmeans, on_path, shared, tmp_path):
    scripts = [block for block in blocks() if "../shared" in block]
    if not scripts:
        pytest.skip("the README shows no command on the public data")
    (tmp_path / "shared").symlink_to(shared)
    run_blocks(scripts, hausmeans, on_path, tmp_path / "checkout")


def test_the_scripts_that_the_readme_names_exist():
    named = set(re.findall(r"^tools/\S+", "".join(blocks()), re.MULTILINE))
    assert {"tools/demo", "tools/test"} <= named
    assert all(os.access(ROOT / script, os.X_OK) for script in named)


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")),
                                  *ROOT.glob("examples/*.md")], ids=lambda page: page.name)
def test_links_lead_somewhere(page: Path):
    prose = re.sub(r"```.*?```|`[^`\n]*`|^    .*?$", "", page.read_text(), flags=re.S | re.M)
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
