"""What was written against a release keeps working. tests/compatibility has a folder for each
release, with its headers, a program, its flags, and files that its command wrote."""
import csv
import hashlib
import io
import json
import re
import subprocess
from pathlib import Path

import pytest
from conftest import ROOT

pytestmark = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests/compatibility").glob("release-*")), ids=lambda path: path.name)

# The library allocates these, so they may gain fields at the end.
OWNED_BY_LIBRARY = re.compile(r"hm_(result|solved|\w+_info)$")


def header_text(include):
    text = "".join(path.read_text() for path in sorted(include.rglob("*.h")))
    return re.sub(r"/\*.*?\*/", "", text, flags=re.S)


def fields_of(include):
    structs = {}
    for body, name in re.findall(r"typedef struct \{(.*?)\} (\w+);", header_text(include), re.S):
        body = re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body, flags=re.S)
        structs[name] = re.findall(r"(\w+)(?:\[\w+\])?[,;]", body)
    return structs


def evaluate(expressions, include, folder):
    lines = "".join(f'printf("%.17g\\n", (double)({each}));\n' for each in expressions)
    (folder / "values.c").write_text(
        f"#include <hausmeans.h>\n#include <stdio.h>\nint main(void) {{\n{lines}}}\n")
    subprocess.run(["cc", f"-I{include}", folder / "values.c", "-o", folder / "values"], check=True)
    return dict(zip(expressions, map(float, subprocess.check_output(folder / "values").split())))


@pytest.mark.recipe
def test_fields_and_constants_stay_where_they_were(release, tmp_path):
    old, new = fields_of(release / "include"), fields_of(ROOT / "include")
    assert "half_life" in old["hm_options"] and "note" in old["hm_sink"]
    kept = re.findall(r"\b(HM_\w+) = \d", header_text(release / "include"))
    for name, fields in old.items():
        kept += [f"offsetof({name}, {field})" for field in fields]
        kept += [f"sizeof((({name} *)0)->{field})" for field in fields]
        if fields[0] != "size" and not OWNED_BY_LIBRARY.match(name):
            kept.append(f"sizeof({name})")
    sized = [name for name in old if old[name][0] == "size"]
    added = {f"offsetof({name}, {field})": f"sizeof({name})"
             for name in sized for field in new[name] if field not in old[name]}
    before = evaluate(kept + [f"sizeof({name})" for name in sized], release / "include", tmp_path)
    now = evaluate(kept + list(added), ROOT / "include", tmp_path)
    assert {each: now[each] for each in kept} == {each: before[each] for each in kept}
    # An option in the old struct's padding would be read from bytes that nobody set.
    assert [field for field, size in added.items() if now[field] < before[size]] == []


@pytest.mark.recipe
def test_a_program_compiled_for_it_runs_on_the_shared_library(hausmeans, release, tmp_path):
    folder = Path(hausmeans.path).parent
    functions = re.findall(r"^HM_API [^(]*?(hm_\w+)\(", header_text(release / "include"), re.M)
    assert "hm_reader_recall" in functions
    subprocess.run(["cc", f"-I{release}/include", release / "program.c", f"-L{folder}",
                    "-l:libhausmeans.so.1", f"-Wl,-rpath,{folder}", "-o", tmp_path / "program"],
                   check=True)
    assert subprocess.check_output(tmp_path / "program") == (release / "program.out").read_bytes()
    exported = subprocess.check_output(["nm", "-D", "--defined-only", folder / "libhausmeans.so.1"])
    assert set(functions) <= set(exported.decode().split())


@pytest.mark.recipe
def test_its_functions_keep_their_signatures(release, tmp_path):
    declarations = re.findall(r"^HM_API .*?;", header_text(release / "include"), re.M | re.S)
    (tmp_path / "again.c").write_text("#include <hausmeans.h>\n" + "\n".join(declarations))
    subprocess.run(["cc", "-fsyntax-only", "-Werror", f"-I{ROOT}/include", tmp_path / "again.c"],
                   check=True)


def test_its_flags_are_still_there(hausmeans, release):
    for command, *flags in map(str.split, (release / "flags.txt").read_text().splitlines()):
        listed = re.findall(r"^  (-[-\w]+)(?:, (--[-\w]+))?", hausmeans.text(command, "-h"), re.M)
        assert set(flags) <= {flag for pair in listed for flag in pair}, command


def shape(value, path=""):
    """Every path into a JSON value, with the kind of what is there."""
    if isinstance(value, dict):
        return {each for key in value for each in shape(value[key], f"{path}.{key}")}
    if isinstance(value, list):
        return {each for item in value for each in shape(item, path + "[]")}
    return {(path, "number" if type(value) in (int, float) else type(value).__name__)}


def test_its_output_fields_are_still_there(hausmeans, release, tmp_path):
    result = hausmeans.json("cluster", release / "sampled.hmc", "-k", "2:3", "-l", 1,
                            "--certificate", tmp_path / "certificate.json")
    assert shape(json.loads((release / "result.geojson").read_text())) <= shape(result)
    assert (shape(json.loads((release / "certificate.json").read_text()))
            <= shape(json.loads((tmp_path / "certificate.json").read_text())))


def test_its_result_still_labels_curves(hausmeans, release):
    text = hausmeans.text("assign", release / "tracks.hms", "--centers", release / "result.geojson")
    header, *rows = csv.reader(io.StringIO(text))
    old_header, *old_rows = csv.reader(io.StringIO((release / "labels.csv").read_text()))
    assert header == old_header and [row[:2] for row in rows] == [row[:2] for row in old_rows]
    assert [float(row[2]) for row in rows] == pytest.approx([float(row[2]) for row in old_rows])


def test_its_stored_files_open_whole(hausmeans, release):
    assert hausmeans.text("decode", release / "tracks.hms") == (release / "tracks.wkt").read_text()
    # With room for all that is stored, decode draws no sample of its own.
    roomy = hausmeans.run("merge", release / "sampled.hmc", "--coreset-size", 1000).stdout
    assert (hausmeans.text("decode", "--to", "csv", stdin=roomy)
            == (release / "sampled.csv").read_text())


def test_its_golden_files_are_unchanged(release):
    """The suites beside them open each one."""
    for digest, path in map(str.split, (release / "golden.sha256").read_text().splitlines()):
        assert hashlib.sha256((ROOT / path).read_bytes()).hexdigest() == digest, path
