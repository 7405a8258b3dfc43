"""The notebook, the docstrings and the manual's Python blocks work as they stand."""
import dataclasses
import doctest
import re
import subprocess
import sys

import nbformat
import pytest
from conftest import ROOT

import hausmeans

RUN_NOTEBOOK = """
import sys, nbformat
from IPython.core.interactiveshell import InteractiveShell
shell = InteractiveShell.instance()
shown = []
for cell in nbformat.read("routes.ipynb", 4).cells:
    if cell.cell_type == "code":
        outcome = shell.run_cell(cell.source)
        outcome.raise_error()
        shown += shell.display_formatter.format(outcome.result)[0].items()
assert any(kind == "image/svg+xml" and "5 routes" in content for kind, content in shown)
assert any(kind == "text/html" and "leaflet" in content for kind, content in shown)
"""


def test_the_notebook(tmp_path, monkeypatch):
    nbformat.validate(nbformat.read(ROOT / "examples/routes.ipynb", 4))
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    subprocess.run([sys.executable, "-c", RUN_NOTEBOOK], cwd=ROOT / "examples", check=True)


@pytest.mark.parametrize("page", ["README.md", "docs/guide/analysis.md",
                                  "docs/reference/python.md"])
def test_a_page_s_blocks_run(page, tmp_path, monkeypatch):
    """Commands after the last Python block are left to the command's own tests."""
    def blocks(language):
        return "".join(re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S))

    text = (ROOT / page).read_text()
    text = text[:text.index("\n```\n", text.rindex("```python")) + 5]
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    script = re.sub(r"^(tools/|pip |sudo ).*$", "", blocks("sh"), flags=re.M)
    subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], stdin=subprocess.DEVNULL,
                   check=True)
    assert blocks("python")
    exec(compile(blocks("python"), page, "exec"), {})


def test_the_docstrings_examples():
    runner = doctest.DocTestRunner()
    for subject in (hausmeans, hausmeans.HausMeans, hausmeans.distance):
        [test] = doctest.DocTestFinder(recurse=False).find(subject, globs=vars(hausmeans).copy())
        assert runner.run(test) == (0, len(test.examples)) and test.examples


def test_the_reference_names_all_that_is_public():
    page = (ROOT / "docs/reference/python.md").read_text()
    names = {*hausmeans.__all__, *dir(hausmeans.HausMeans),
             *(field.name for field in dataclasses.fields(hausmeans.HausMeans))}
    assert not [name for name in names if name[0] != "_" and not re.search(rf"[`.]{name}\b", page)]
