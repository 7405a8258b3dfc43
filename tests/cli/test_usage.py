"""Options, help, the man page and the completion."""
import re
import subprocess
import sys

import pytest
from conftest import ROOT

COMMANDS = "cluster assign info encode decode summarize merge distance generate".split()
SEGMENTS = "LINESTRING (0 0, 1 0)\nLINESTRING (0 2, 1 2)\n"


def options_of(hausmeans, command):
    names = re.findall(r"^  (-\S.*?)(?:  |$)", hausmeans.text(command, "--help"), re.MULTILINE)
    return set(re.findall(r"(?<!\S)-[-\w]+", " ".join(names)))


def test_version(hausmeans):
    assert re.fullmatch(r"hausmeans \d+\.\d+\.\d+\n", hausmeans.text("--version"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_a_terminal_and_ends_in_an_example(hausmeans, command):
    page = hausmeans.text(command, "--help")
    assert re.search(rf"\nExample:\n  hausmeans {command} .*\n(  hausmeans .*\n)*\Z", page)
    assert max(map(len, page.splitlines())) < 80


def test_other_ways_to_ask_for_help(hausmeans):
    page = hausmeans.text("assign", "--help")
    assert page == hausmeans.text("help", "assign") == hausmeans.text("assign", "--nonsense", "-h")


def test_no_command_shows_the_overview_as_an_error(hausmeans):
    done = hausmeans.run(status=2)
    assert done.stdout == b"" and done.stderr.decode() == hausmeans.text("--help")


@pytest.mark.parametrize("words, meant", [
    ("clsuter", "cluster"), ("summarise", "summarize"), ("--verison", "--version"),
    ("cluster --epsilom 0.1", "--epsilon"), ("cluster --eps=0.1", "--epsilon"),
    ("cluster -labels x", "--labels"), ("cluster --clusters 3", "-k"), ("cluster -K 3", "-k"),
    ("assign --centres x", "--centers"), ("decode --format csv", "--to"),
    ("encode --latlon", "--lonlat"), ("cluster --no_certify", "--no-certify"),
])
def test_a_misspelling_gets_a_suggestion(hausmeans, words, meant):
    assert f"did you mean {meant}?" in hausmeans.error(*words.split(), status=2)


@pytest.mark.parametrize("words, message", [
    ("cluster -k auto:0", "auto:MOST"), ("cluster -l most", "auto, or a whole number"),
    ("cluster --trim 5", "0.05 or 5%"), ("cluster --trim 100%", "below 1"),
    ("encode --max-speed 40", "with its unit"), ("cluster --carry", "--carry needs --state"),
    ("cluster --details", "needs --labels"), ("cluster --to stream", "geojson, csv or wkt"),
    ("cluster -k", "-k needs a value"), ("cluster -k 1 -o --lonlat", "-o needs a value"),
    ("cluster -k 0", "at least 1"), ("cluster -k -1", "at least 1"), ("cluster -k 2.5", '"2.5"'),
    ("cluster -k 3x", '"3x"'), ("cluster -k 10001", "10,000"), ("cluster -k 5:2", '"5:2"'),
    ("cluster -k 0:4", '"0:4"'), ("summarize -k 2:4", "only cluster"),
    ("cluster -k 1 -l 0", "--segments"), ("cluster -k 1 --epsilon 0", "--epsilon"),
    ("cluster -k 1 --epsilon nan", "--epsilon"), ("cluster -k 1 --delta 1", "--delta"),
    ("cluster -k 1 --seed -1", "--seed"), ("cluster -k 1 --time-limit 0", "--time-limit"),
    ("cluster -k 1 --every 3parsecs", "--every"), ("cluster -k 1 --crs UTM", "EPSG:"),
    ("cluster -k 1 --tidy 2", "from 0 to 1"),
    ("cluster -k 1 --planar --lonlat", "cannot be used with"),
    ("cluster -k 1 --no-certify --certificate c", "cannot be used with"),
    ("cluster -k 1 --lonlat --crs EPSG:32616", "planar input"),
    ("cluster -k 1 -o same --plot same", "both write to same"),
    ("cluster -k 1 -o same --plot ./same", "both write to"),
    ("cluster -k 1 --labels -", "both write to standard output"),
    ("cluster -k 1 --lonlat=yes", "takes no value"), ("encode --plot x", "--plot for encode"),
    ("encode --max-jump 5parsecs", "5km"), ("encode --max-open-tracks 5", "needs --live"),
    ("decode --to kml", "wkt|geojson|csv"), ("assign", "--centers FILE is needed"),
    ("assign --centers -", "only once"), ("distance -", "two inputs"), ("generate 5", "-n N"),
    ("-k 3", "a command comes first"), ("frobnicate", "unknown command frobnicate\n"),
])
def test_bad_usage(hausmeans, tmp_path, words, message):
    done = hausmeans.run(*words.split(), stdin=SEGMENTS, status=2, cwd=tmp_path)
    assert message in done.stderr.decode()
    assert done.stdout == b"" and not list(tmp_path.iterdir())


def test_a_message_from_the_library_names_flags(hausmeans):
    message = hausmeans.error("decode", "--x", "`id`", stdin="a,b\n1,2\n")
    assert '"`id`"' in message and "--x" in message


def test_spellings_of_options(hausmeans, tmp_path):
    (tmp_path / "-odd.wkt").write_text(SEGMENTS)
    plain = hausmeans.text("cluster", "-k", 1, "--seed", 7, stdin=SEGMENTS)
    assert plain == hausmeans.text("cluster", "-", "-k1", "--seed=7", "-o-", stdin=SEGMENTS)
    assert plain == hausmeans.text("cluster", "--seed", 7, "-k=1", "--", "-odd.wkt", cwd=tmp_path)


@pytest.mark.parametrize("option, value, tracks", [
    ("--max-jump", "1.5km", 2), ("--max-jump", "1nmi", 2), ("--max-jump", "2mi", 1),
    ("--max-jump", "2000ft", 2), ("--max-jump", "2001", 1), ("--max-gap", "5399", 2),
    ("--max-gap", "1h29m", 2), ("--max-gap", "1h31min", 1), ("--max-gap", "0.5d", 1),
])
def test_units_of_values(hausmeans, option, value, tracks):
    table = "id,time,x,y\na,0,0,0\na,1,1,0\na,5401,2001,0\na,5402,2002,0\n"
    assert hausmeans.text("decode", option, value, stdin=table).count("\n") == tracks


@pytest.mark.recipe
def test_the_man_page_is_current(hausmeans):
    folder = ROOT / "tools" / "cli"
    made = subprocess.run([sys.executable, folder / "make_man_page.py", hausmeans.path],
                          check=True, capture_output=True, text=True).stdout
    assert made == (folder / "hausmeans.1").read_text(), "run tools/cli/make_man_page.py"


@pytest.mark.recipe
def test_every_option_is_in_both_manuals(hausmeans):
    man_page = (ROOT / "tools" / "cli" / "hausmeans.1").read_text().replace(r"\-", "-")
    manuals = [man_page.replace(r"\fB", " "), (ROOT / "docs/reference/commands.md").read_text()]
    options = set().union(*(options_of(hausmeans, command) for command in COMMANDS))
    assert {"-k", "--x2", "--every", "--centers", "--count"} < options
    for manual in manuals:
        assert options <= set(re.findall(r"(?<![\w-])-[-\w]+", manual))


def completions(hausmeans, line, folder):
    script = ('source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
              '_hausmeans "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
    arguments = [ROOT / "tools" / "cli" / "hausmeans.bash", hausmeans.path, *line.split(" ")]
    return set(subprocess.run(["bash", "-c", script, "bash", *arguments], cwd=folder, check=True,
                              capture_output=True, text=True).stdout.split())


@pytest.mark.recipe
def test_completion(hausmeans, tmp_path):
    (tmp_path / "ships.csv").touch()
    for line, offered in [("", {*COMMANDS, "--help", "--version"}), ("d", {"decode", "distance"}),
                          ("cluster -", options_of(hausmeans, "cluster")),
                          ("assign --ce", {"--centers"}), ("decode --to g", {"geojson"}),
                          ("cluster s", {"ships.csv"}), ("cluster --lonlat ", {"ships.csv"}),
                          ("cluster -o ", {"ships.csv"}), ("cluster -k ", set())]:
        assert completions(hausmeans, line, tmp_path) == offered, line


@pytest.mark.parametrize("code, units", [(4326, "m"), (4269, "m"), (5498, "m"), (27700, "planar")])
def test_crs_agrees_with_a_system_that_the_input_states(hausmeans, code, units):
    line = "LINESTRING (8 47, 9 47)\n"
    stated = hausmeans.json("cluster", "-k", 1, stdin=f"SRID={code};{line}")
    assert stated["hausmeans"]["units"] == units
    assert stated == hausmeans.json("cluster", "-k", 1, "--crs", f"EPSG:{code}", stdin=line)


def test_crs_gives_the_unit_of_distances(hausmeans):
    feet = "LINESTRING (0 0, 1 0, 2000 0, 2001 0)\n"
    for jump, pieces in ("700m", 1), ("600m", 2), ("700", 2):
        text = hausmeans.text("decode", "--crs", "EPSG:2263", "--max-jump", jump, stdin=feet)
        assert text.count("\n") == pieces
    assert b"Greenwich" in hausmeans.run("decode", "--crs", "EPSG:4807", stdin=feet).stderr
