"""Files, pipes, terminals and signals."""
import json
import os
import resource
import signal
import stat
import subprocess
import time

import pytest
from conftest import PATIENCE_SECONDS, contents
from terminal import OnTerminal, read_until

GOOD = "LINESTRING (0 0, 1 0)\nLINESTRING (0 2, 1 2)\n"
BAD = GOOD + "LINESTRING (0 0, oops)\n"
ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"
WRITERS = ["encode", "decode", "info", "summarize -k 1", "cluster -k 1"]


def piped(hausmeans, *arguments, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([hausmeans.path, *map(str, arguments)], bufsize=0, **pipes, **options)


@pytest.mark.parametrize("words", WRITERS)
def test_a_file_is_replaced_only_by_a_whole_output(hausmeans, tmp_path, words):
    target = tmp_path / "out"
    target.write_text("old")
    target.chmod(0o640)
    hausmeans.error(*words.split(), "-o", target, stdin=BAD)
    hausmeans.error(*words.split(), "-o", tmp_path / "new", stdin=BAD)
    assert contents(tmp_path) == {"out": b"old"}
    assert hausmeans.run(*words.split(), "-o", target, stdin=GOOD).stdout == b""
    assert contents(tmp_path) == {"out": hausmeans.run(*words.split(), stdin=GOOD).stdout}
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


@pytest.mark.parametrize("own", [["-m", "u:1:rw"], ["-b"]], ids=["its own", "none"])
def test_a_replaced_file_keeps_its_acl_and_inherits_none(hausmeans, tmp_path, own):
    target = tmp_path / "out"
    target.write_text("old")
    target.chmod(0o600)
    if subprocess.run(["setfacl", "-d", "-m", "u:2:rw", tmp_path]).returncode != 0:
        pytest.skip("this file system has no ACLs")
    subprocess.run(["setfacl", *own, target], check=True)
    before = subprocess.check_output(["getfacl", "-p", target])
    hausmeans.run("decode", "-o", target, stdin=GOOD)
    assert subprocess.check_output(["getfacl", "-p", target]) == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP])
def test_a_signal_that_was_inherited_as_ignored_stays_so(hausmeans, number):
    with piped(hausmeans, "decode",
               preexec_fn=lambda: signal.signal(number, signal.SIG_IGN)) as process:
        process.stdin.write(GOOD.encode())
        read_until(process.stdout.fileno(), b"1 2)")
        process.send_signal(number)
        assert process.communicate(GOOD.encode())[0].endswith(GOOD.encode())
    assert process.returncode == 0


def test_a_new_file_obeys_the_umask(hausmeans, tmp_path):
    hausmeans.run("decode", "-o", tmp_path / "out", stdin=GOOD, umask=0o027)
    assert stat.S_IMODE((tmp_path / "out").stat().st_mode) == 0o640


def test_an_input_may_be_its_own_output(hausmeans, tmp_path):
    (tmp_path / "both").write_text(GOOD)
    hausmeans.run("encode", "both", "-o", "both", cwd=tmp_path)
    assert hausmeans.text("decode", tmp_path / "both") == GOOD


def test_a_link_stays_a_link(hausmeans, tmp_path):
    (tmp_path / "folder").mkdir()
    link = tmp_path / "folder" / "link"
    link.symlink_to("../real")
    for text in [GOOD, GOOD * 2]:  # the first time, it leads nowhere yet
        hausmeans.run("decode", "-o", link, stdin=text)
        assert link.is_symlink() and (tmp_path / "real").read_text() == text
    (tmp_path / "loop").symlink_to("loop")
    assert "symbolic links" in hausmeans.error("decode", "-o", tmp_path / "loop", stdin=GOOD)


def test_dev_stdout_appends_to_a_redirection(hausmeans, tmp_path):
    (tmp_path / "log").write_text("before\n")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([hausmeans.path, "decode", "-o", "/dev/stdout"], input=GOOD.encode(),
                       stdout=log, check=True)
    assert (tmp_path / "log").read_text() == "before\n" + GOOD


@pytest.mark.parametrize("option, beginning", [("-o", b'{"type"'), ("--plot", b"<svg")])
def test_a_named_pipe_is_written_through(hausmeans, tmp_path, option, beginning):
    fifo = tmp_path / "fifo"
    os.mkfifo(fifo)
    with subprocess.Popen(["cat", fifo], stdout=subprocess.PIPE) as reader:
        hausmeans.run("cluster", "-k", 1, option, fifo, stdin=GOOD)
        assert reader.stdout.read().startswith(beginning) and fifo.is_fifo()


@pytest.mark.parametrize("option", ["-o", "--plot", "--labels", "--certificate"])
def test_a_wrong_path_fails_before_the_input_is_read(hausmeans, tmp_path, option):
    for path, cause in [(tmp_path / "no" / "file", "No such file"), (tmp_path, "Is a directory")]:
        assert f"{path}: {cause}" in hausmeans.error("cluster", "-k", 1, option, path, stdin=BAD)


def test_an_input_that_cannot_be_read(hausmeans, tmp_path):
    assert "absent.csv: No such file" in hausmeans.error("info", tmp_path / "absent.csv")
    assert "Is a directory" in hausmeans.error("cluster", "-k", 1, tmp_path)


@pytest.mark.parametrize("words", [*WRITERS, "generate -n 5"])
def test_a_full_disk(hausmeans, words):
    assert "No space left" in hausmeans.error(*words.split(), "-o", "/dev/full", stdin=GOOD)


@pytest.mark.parametrize("option", ["-o", "--plot", "--labels", "--certificate"])
def test_one_failed_output_replaces_no_other(hausmeans, tmp_path, option):
    paths = {"-o": "a", "--plot": "b", "--labels": "c", "--certificate": "d", option: "/dev/full"}
    words = [word for pair in paths.items() for word in pair]
    assert "No space left" in hausmeans.error("cluster", "-k1", *words, stdin=GOOD, cwd=tmp_path)
    assert contents(tmp_path) == {}


def test_a_disk_that_fills_part_way_keeps_the_old_file(hausmeans, tmp_path):
    (tmp_path / "out").write_text("old")
    message = hausmeans.error(
        "generate", "-n", 5000, "--to", "wkt", "-o", tmp_path / "out",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000)))
    assert "File too large" in message and contents(tmp_path) == {"out": b"old"}


@pytest.mark.parametrize("words", ["decode", "assign --centers good"])
def test_a_fault_ends_a_stream_after_a_whole_row(hausmeans, tmp_path, words):
    (tmp_path / "good").write_text(GOOD)
    curves = hausmeans.text("generate", "-n", 9000, "--vertices", 2, "--to", "wkt")
    whole = hausmeans.text(*words.split(), stdin=curves, cwd=tmp_path)
    part = hausmeans.text(*words.split(), stdin=curves + "POINT (oops)\n", cwd=tmp_path, status=1)
    assert part.endswith("\n") and whole.startswith(part)


def test_messages_do_not_land_in_a_file_when_standard_error_is_closed(hausmeans, tmp_path):
    hausmeans.run("decode", "--skip-bad", "-o", tmp_path / "out", stdin=BAD,
                  preexec_fn=lambda: os.close(2))
    assert (tmp_path / "out").read_text() == GOOD


def test_sigusr1_does_not_end_a_run_that_is_not_live(hausmeans):
    with piped(hausmeans, "cluster", "-k", 1) as process:
        process.stdin.write(b"POINT (1 2)\n" * 200_000)  # more than a pipe holds
        process.send_signal(signal.SIGUSR1)
        read_until(process.stderr.fileno(), b"SIGUSR1 is ignored")
        assert json.loads(process.communicate()[0])["hausmeans"]["curves"] == 200_000


def test_a_closed_pipe_ends_quietly(hausmeans):
    with piped(hausmeans, "generate", "-n", "1G") as process:
        process.stdout.read(100)
        process.stdout.close()
        assert process.wait(PATIENCE_SECONDS) == 1 and process.stderr.read() == b""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_during_intake_leaves_nothing(hausmeans, tmp_path, number):
    (tmp_path / "out").write_text("old")
    with piped(hausmeans, "cluster", "-k", 1, "-o", "out", "--labels", "labels", cwd=tmp_path,
               env={**os.environ, "TMPDIR": str(tmp_path)}) as process:
        process.stdin.write(b" " * 2_000_000)  # more than a pipe holds, so it is reading
        process.send_signal(number)
        assert process.wait(PATIENCE_SECONDS) == -number
    assert contents(tmp_path) == {"out": b"old"}


def test_ctrl_c_returns_the_best_centres_and_a_bound(hausmeans, tmp_path):
    hausmeans.run("generate", "-n", 60, "--vertices", 4, "-o", tmp_path / "in")
    run = OnTerminal(hausmeans, "cluster", tmp_path / "in", "-k", 3, "-l", 3, "--epsilon", 1e-6,
                     "--time-limit", "1h", "-o", tmp_path / "out")
    run.wait_for("gap")
    run.process.send_signal(signal.SIGINT)
    assert "interrupted" in run.finish()
    result = json.loads((tmp_path / "out").read_text())
    figures = result["hausmeans"]
    assert len(result["features"]) == 3 and figures["interrupted"]
    assert 0 < figures["solved"]["lower_bound"] < figures["solved"]["cost"]


def test_ctrl_c_completes_a_live_stream(hausmeans):
    with piped(hausmeans, "encode", "--live") as process:
        process.stdin.write(b"id,time,x,y\na,0,0,0\na,1,1,0\na,9000,5,5\na,9001,6,5\na,9002,7,1")
        stream = read_until(process.stdout.fileno(), ZSTD_MAGIC)
        process.send_signal(signal.SIGINT)
        stream += read_until(process.stdout.fileno())
        assert process.wait(PATIENCE_SECONDS) == 0
    assert hausmeans.text("decode", stdin=stream) == (
        "LINESTRING (0 0, 1 0)\nLINESTRING (5 5, 6 5)\n")


def test_a_slow_feed_is_labelled_as_it_comes(hausmeans, tmp_path):
    (tmp_path / "centres").write_text(GOOD)
    with piped(hausmeans, "encode") as encode, subprocess.Popen(
            [hausmeans.path, "assign", "--centers", tmp_path / "centres"], stdin=encode.stdout,
            stdout=subprocess.PIPE) as assign:
        try:
            for position in range(2):
                encode.stdin.write(b"LINESTRING (0 5, 1 5)\n")
                read_until(assign.stdout.fileno(), b"%d,1,3\n" % position)
        finally:
            encode.stdin.close()
        assert encode.wait(PATIENCE_SECONDS) == assign.wait(PATIENCE_SECONDS) == 0


def test_a_feed_that_never_pauses_but_trickles_is_passed_on(hausmeans):
    with piped(hausmeans, "decode") as process:
        os.set_blocking(process.stdout.fileno(), False)
        lines = 0
        while not process.stdout.read() and lines < 1000:  # far less than fills a buffer
            process.stdin.write(b"POINT (1 2)\n")
            lines += 1
            time.sleep(0.02)
        assert lines < 1000


def test_a_pipe_gives_the_same_stream_as_a_file(hausmeans, tmp_path):
    text = hausmeans.run("generate", "-n", 200, "--to", "wkt").stdout
    (tmp_path / "in").write_bytes(text)
    with piped(hausmeans, "encode", "-o", tmp_path / "out") as process:
        for first in range(0, len(text), 97):
            process.stdin.write(text[first:first + 97])
    assert (tmp_path / "out").read_bytes() == hausmeans.run("encode", tmp_path / "in").stdout


@pytest.mark.parametrize("words", ["encode -", "summarize -k 1 -", "merge -", "generate --to hms"])
def test_binary_is_refused_on_a_terminal(hausmeans, words):
    assert "not written to a terminal" in OnTerminal(hausmeans, *words.split()).finish(status=2)


def test_a_terminal_is_not_waited_on_for_input(hausmeans):
    assert "no input" in OnTerminal(hausmeans, "cluster", "-k", 1).finish(status=2)


def test_generate_is_readable_on_a_terminal(hausmeans):
    assert OnTerminal(hausmeans, "generate").finish().count("LINESTRING (") == 10


def test_progress_gives_the_rate_and_the_time_left(hausmeans):
    run = OnTerminal(hausmeans, "generate", "-n", "1000G", "-o", "/dev/null")
    run.wait_for(" left")
    run.process.terminate()
    assert "curves/s" in run.finish(status=-signal.SIGTERM)


def test_reading_shows_progress_only_on_a_terminal(hausmeans):
    run = OnTerminal(hausmeans, "info", stdin=subprocess.PIPE)
    run.process.stdin.write(GOOD.encode())
    run.process.stdin.flush()
    run.wait_for("B/s")
    run.process.stdin.close()
    run.finish()
    with piped(hausmeans, "info") as process:
        process.stdin.write(GOOD.encode())
        time.sleep(0.5)
        assert process.communicate()[1] == b""


def test_the_table_and_the_proof_show_only_on_a_terminal(hausmeans, tmp_path):
    (tmp_path / "in").write_text(GOOD)

    def shown(*options):
        run = OnTerminal(hausmeans, "cluster", tmp_path / "in", *options, "-o", "/dev/null")
        return " ".join(run.finish().split())

    assert "0 2 100.0% 1 100%" in shown("-k", 1)
    assert "Proved for the whole input: no straight route fits" in shown("-k", 1)
    assert "Nothing was proved" in shown("-k", 1, "--no-certify")
    assert "<- elbow" in shown("-k", "1:2") and "log cost" in shown("-k", "1:2")
    assert shown("-k", 1, "--quiet") == ""
    assert hausmeans.run("cluster", "-k", 1, tmp_path / "in").stderr == b""
    hausmeans.run("generate", "-n", 3000, "--vertices", 2, "--routes", 1, "-o", tmp_path / "in")
    sampled = shown("-k", 1, "--coreset-size", 100)
    assert "Proved for a weighted sample" in sampled and "Statistical, not proved" in sampled
