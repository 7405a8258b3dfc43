"""Summaries against stock protobuf: read as their format page says, and spoilt by field."""
import csv
import importlib
import io
import math
import struct
import subprocess
import sys

import pytest
import zstandard
from conftest import ROOT

GOLDEN = ROOT / "tests" / "stream" / "summary" / "golden"


class Summary:
    """The records of a file, with the messages of its `summary` records opened."""

    def __init__(self, schemas, name):
        self.wire, schema = schemas
        data = (GOLDEN / f"{name}.hmc").read_bytes()
        plain = zstandard.ZstdDecompressor().stream_reader(data, read_across_frames=True)
        self.items = []
        while prefix := plain.read(4):
            record = self.wire.Record.FromString(plain.read(int.from_bytes(prefix, "little")))
            is_part = record.HasField("summary")
            self.items.append(schema.Part.FromString(record.summary) if is_part else record)
        self.header, self.end = self.items[0].header, self.items[-1].end
        self.state, self.entries = self.items[1].state, self.items[2].entries
        self.options, self.identity = self.state.options, self.state.identity
        self.leaf = self.state.exact_leaf if self.state.HasField("exact_leaf") else self.state.leaf
        self.batch = self.items[3].batch

    def pack(self):
        records = [item if isinstance(item, self.wire.Record)
                   else self.wire.Record(summary=item.SerializeToString()) for item in self.items]
        self.end.messages = sum(record.HasField("summary") for record in records)
        self.end.curves = sum(len(record.batch.vertex_counts) for record in records)
        packed = [record.SerializeToString() for record in records]
        plain = b"".join(struct.pack("<I", len(each)) + each for each in packed)
        return zstandard.ZstdCompressor(write_checksum=True).compress(plain)


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    folder = tmp_path_factory.mktemp("schemas")
    subprocess.run(["protoc", f"-I{ROOT / 'proto'}", f"--python_out={folder}", "stream.proto",
                    "summary.proto"], check=True)
    sys.path.insert(0, str(folder))
    schemas = [importlib.import_module(name) for name in ("stream_pb2", "summary_pb2")]
    sys.path.pop(0)
    return lambda name: Summary(schemas, name)


def decoded(hausmeans, *arguments, **options):
    text = hausmeans.text("decode", "--to", "csv", *arguments, **options)
    rows = csv.DictReader(io.StringIO(text))
    return [(row["id"], float(row["weight"]), row["wkt"].split(";")[-1]) for row in rows]


def test_an_unsampled_golden_file_gives_its_curves(hausmeans):
    assert decoded(hausmeans, GOLDEN / "whole_degrees.hmc") == [
        ("a", 2, "LINESTRING (179.5 10, -179.5 10.25)"), ("é", 0.5, "POINT (0 -90)")]


def test_a_golden_file_ages_its_curves(hausmeans):
    """A point every 10 seconds, with a window of 60 seconds and a half-life of 2 curves."""
    rows = decoded(hausmeans, GOLDEN / "ageing.hmc")
    assert [row[0] for row in rows] == [f"t{i}" for i in range(6, 12)]
    assert [row[1] for row in rows] == pytest.approx([2 ** (-age / 2) for age in range(5, -1, -1)])


def test_a_sampled_golden_file_clusters_and_goes_on(hausmeans):
    """400 segments, at x = 0, 10 and 20 in turn."""
    result = hausmeans.json("cluster", GOLDEN / "sampled.hmc", "-", "--no-certify",
                            stdin="LINESTRING (0 0, 0 5)\n" * 600)["hausmeans"]
    assert (result["k"], result["curves"], result["weight"]) == (2, 1000, 1000)
    assert result["sampled"]


def test_a_directed_golden_file_has_a_feature_that_release_1_refuses(hausmeans, load):
    """Two segments, each the other reversed."""
    header = load("directed").header
    assert (header.version, header.features) == (2, 1)
    result = hausmeans.json("cluster", GOLDEN / "directed.hmc", "--no-certify")["hausmeans"]
    assert result["directed"] and result["k"] == 1 and result["cost"] == pytest.approx(50, rel=0.01)
    assert "--directed" in hausmeans.error("merge", GOLDEN / "directed.hmc", GOLDEN / "laps.hmc")


def test_a_golden_file_with_exact_centres_goes_on_and_hides_them_from_release_1(hausmeans, load):
    """400 tracks that cover one road of 100 from end to end, each starting anywhere on it."""
    summary = load("laps")
    assert summary.header.version == 1 and not summary.state.HasField("leaf")
    assert len(summary.leaf.vertex_counts) == len(summary.leaf.rates) / 4 > 0
    result = hausmeans.json("cluster", GOLDEN / "laps.hmc", "-", "--no-certify", "-l", 1,
                            stdin="LINESTRING (0 0, 100 0)\n" * 50)["hausmeans"]
    assert result["curves"] == 450 and result["cost"] < 450 * 0.1 ** 2


@pytest.mark.parametrize("message, field, value, words", [
    ("leaf", "vertex_counts", [0], "disagree"),
    ("leaf", "vertex_counts", [5], "disagree"),
    ("leaf", "vertex_counts", [2 ** 32 - 1], "disagree"),
    ("leaf", "centres", [math.inf], "leaf is out of range"),
    ("state", "dropped", [0] * 17, "count is out of range"),
    ("state", "centre_generations", [1], "generations"),
    ("identity", "merged", range(2049), "identity")])
def test_a_bad_value_in_a_newer_field_is_refused(hausmeans, load, message, field, value, words):
    summary = load("laps")
    getattr(getattr(summary, message), field)[:len(value)] = value
    assert words in hausmeans.error("merge", stdin=summary.pack())


@pytest.mark.parametrize("index, piece, words", [
    (1, b"\x0a\x00", "state in two pieces"), (2, b"\x12\x00", "entries in two pieces"),
    (1, b"\x12\x00", "entries beside another kind")])
def test_a_part_in_two_pieces_is_refused(hausmeans, load, index, piece, words):
    summary = load("sampled")
    summary.items[index] = summary.wire.Record(
        summary=summary.items[index].SerializeToString() + piece)
    assert words in hausmeans.error("merge", stdin=summary.pack())


def test_the_page_tells_how_to_get_a_coreset(hausmeans, load):
    summary = load("sampled")
    summary.state.coreset_size = 1000  # so that decode draws all of the first coreset
    entries = summary.entries
    expected = [1 / inclusion for inclusion, coresets in zip(entries.inclusions, entries.coresets)
                if coresets & 1]
    assert [row[1] for row in decoded(hausmeans, stdin=summary.pack())] == expected
    assert sum(entries.gaps) + len(entries.gaps) <= summary.state.curves == 400


def test_unknown_fields_and_parts_are_ignored(hausmeans, load):
    summary = load("sampled")
    expected = decoded(hausmeans, stdin=summary.pack())
    unknown = b"\xa2\x06\x02hi"  # field 100
    for message in (summary.state, summary.options, summary.leaf, summary.entries):
        message.MergeFromString(unknown)
    summary.items.insert(2, type(summary.items[1]).FromString(unknown))
    assert decoded(hausmeans, stdin=summary.pack()) == expected


@pytest.mark.parametrize("name, words", [
    ("bad_version_2", "summary has format version 2"), ("bad_no_end", "cut short"),
    ("bad_checksum", "checksum"), ("bad_inclusion", "inclusion")])
def test_bad_golden_files_are_refused(hausmeans, name, words):
    assert words in hausmeans.error("merge", GOLDEN / f"{name}.hmc")


@pytest.mark.parametrize("message, field, value, words", [
    ("options", "k", 0, "k is 0"),
    ("options", "epsilon", math.nan, "--epsilon"),
    ("state", "coreset_size", 1, "size or number"),
    ("state", "coreset_size", 10 ** 7 + 1, "size or number"),
    ("state", "coresets", 17, "size or number"),
    ("state", "curves", 2 ** 63, "count is out of range"),
    ("state", "curves", 300, "count is out of range"),
    ("state", "thinned_until", 0, "sampled where none"),
    ("state", "stored", 1, "more entries"),
    ("state", "stored", 399, "missing"),
    ("state", "weight", -1, "weight"),
    ("state", "load", math.inf, "load"),
    ("state", "latest_time", 5, "times"),
    ("state", "centre_numbers", [1], "missing"),
    ("state", "centre_numbers", [1, 1], "one number"),
    ("leaf", "enough2", math.nan, "leaf is out of range"),
    ("leaf", "scale", 0, "leaf is out of range"),
    ("leaf", "origin_x", math.inf, "leaf is out of range"),
    ("leaf", "centres", [math.nan], "leaf is out of range"),
    ("leaf", "rates", [-1], "leaf is out of range"),
    ("leaf", "samplers", [0.9, 0.1], "leaf is out of range"),
    ("leaf", "passed", [2], "passed its target"),
    ("leaf", "passed", [0] * 99, "disagree"),
    ("entries", "gaps", [2 ** 64 - 1], "position"),
    ("entries", "coresets", [0], "wrong coresets"),
    ("entries", "coresets", [32], "wrong coresets"),
    ("entries", "inclusions", [0], "inclusion"),
    ("entries", "errors", [math.nan], "error"),
    ("entries", "errors", [0] * 99, "disagree")])
def test_a_bad_value_behind_the_checksum_is_refused(hausmeans, load, message, field, value, words):
    summary = load("sampled")
    if isinstance(value, list):
        getattr(getattr(summary, message), field)[:len(value)] = value
    else:
        setattr(getattr(summary, message), field, value)
    refusal = hausmeans.error("merge", stdin=summary.pack())
    assert "summary is corrupt" in refusal and words in refusal


@pytest.mark.parametrize("order, words", [
    ([0, 2, 3, 4], "missing"), ([0, 1, 1, 2, 3, 4], "two states"), ([0, 1, 2, 4], "missing"),
    ([0, 1, 3, 4], "more centres"), ([0, 1, 2, 3, 3, 4], "more curves than entries")])
def test_records_out_of_place_are_refused(hausmeans, load, order, words):
    summary = load("sampled")
    summary.items = [summary.items[i] for i in order]
    assert words in hausmeans.error("merge", stdin=summary.pack())


def test_a_small_file_cannot_swell_past_the_bound_in_bytes(hausmeans, load):
    summary = load("whole_degrees")
    summary.batch.Clear()
    summary.batch.vertex_counts[:] = [1, 999_999]
    summary.batch.scaled.width, summary.batch.scaled.steps = 1, bytes(2_000_000)
    assert "more than its bound" in hausmeans.error("merge", stdin=summary.pack())


def test_storms_lose_little_in_a_small_coreset(hausmeans, shared, tmp_path):
    storms, best_known = shared / "sets" / "storms.wkt", 3.36869e9
    figures = hausmeans.json("cluster", storms, "-k", 8, "-l", 6, "--coreset-size", 1200,
                             "--no-certify", "--labels", tmp_path / "labels.csv")["hausmeans"]
    assert figures["sampled"] and figures["cost_exact"] and figures["solved"]["curves"] <= 1200
    assert figures["cost"] <= 1.10 * best_known
