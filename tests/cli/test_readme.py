"""The `sh` blocks of the README and the guide work, and the pages' links and limits hold."""
import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

pytestmark = pytest.mark.recipe

# These install, or start the tests themselves. The checks in tools/checks cover them.
SET_UP = re.compile(r"^(tools/|pip ).*$", re.MULTILINE)


def blocks(page="README.md"):
    return re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)


@pytest.mark.parametrize("page", ["README.md", "docs/guide/analysis.md"])
def test_a_page_s_commands_run(on_path, tmp_path, page):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for script in blocks(page):
        done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", SET_UP.sub("", script)],
                              cwd=tmp_path, env=on_path, stdin=subprocess.DEVNULL,
                              capture_output=True, timeout=600)
        assert done.returncode == 0, f"{script}\n{done.stderr.decode()}"
    assert len(json.loads((tmp_path / "routes.geojson").read_text())["features"]) == 5


def test_the_scripts_that_the_readme_names_exist():
    named = set(re.findall(r"^tools/\S+", "".join(blocks()), re.MULTILINE))
    assert {"tools/demo", "tools/test"} <= named
    assert all(os.access(ROOT / script, os.X_OK) for script in named)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")),
                                  *ROOT.glob("examples/*.md")], ids=lambda page: page.name)
def test_links_lead_somewhere(page: Path):
    prose = re.sub(r"```.*?```|`[^`\n]*`|^    .*?$", "", page.read_text(), flags=re.S | re.M)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)", prose):
        target = page.parent / (path or page.name)
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


@pytest.mark.parametrize("page, name, row", [
    ("inputs", "VERTICES", "vertices in a curve"), ("inputs", "ID_BYTES", "an id"),
    ("inputs", "K", "centres, k"), ("inputs", "SEGMENTS", "segments in a centre, l"),
    ("stream-format", "VERTICES", "vertices in a curve"), ("stream-format", "ID_BYTES", "an id")])
def test_the_stated_limits_are_the_header_s(page, name, row):
    limit = re.search(rf"#define HM_MAX_{name} (\d+)",
                      (ROOT / "include/hausmeans/base.h").read_text())[1]
    assert f"| {row} | {int(limit):,} " in (ROOT / "docs/reference" / f"{page}.md").read_text()
