#!/usr/bin/python3
"""Writes the man page from the command's own help, so that the two cannot disagree.

    tools/cli/make_man_page.py build/hausmeans > tools/cli/hausmeans.1
"""
import re
import subprocess
import sys
from dataclasses import dataclass, field

ENDING = r""".SH SIGNALS
.TP
.BR SIGINT ", " SIGTERM ", " SIGHUP
During a solve, end it with the best centres and bound so far.
With \fB\-\-live\fR, \fB\-\-every\fR or \fB\-\-state\fR, end the input in good order.
Otherwise, or when repeated, end the process and leave every output file as it was.
.TP
.B SIGUSR1
On a feed, write a result now.
.SH ENVIRONMENT
.TP
.B TMPDIR
The folder for temporary files, which hold the points of large tables while they are sorted,
and the curves and rows of \fB\-\-labels\fR.
The default is \fI/tmp\fR.
.SH SEE ALSO
.BR hausmeans\-dask ,
and the manual in \fI/usr/share/doc/hausmeans\fR."""


@dataclass
class Help:
    usage: list[str]
    paragraphs: list[str] = field(default_factory=list)
    # Under each heading, pairs of a name and its explanation.
    lists: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    example: list[str] = field(default_factory=list)


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def read_help(*command: str) -> Help:
    usage, *blocks = output_of(*command, "--help").strip().split("\n\n")
    page = Help([line.strip() for line in usage.removeprefix("Usage:").splitlines()])
    for block in blocks:
        heading, _, body = block.partition(":\n")
        if heading == "Example":
            page.example = [line.strip() for line in body.splitlines()]
        elif body.startswith("  "):
            entries = re.findall(r"^  (\S.*?)(?:  +|\n +)(.*(?:\n   .*)*)", body, re.MULTILINE)
            page.lists[heading] = [(name, " ".join(words.split())) for name, words in entries]
        else:
            page.paragraphs.append(" ".join(block.split()))
    return page


def roff(words: str) -> str:
    """Escapes a line. Only the dashes of options become minus signs."""
    words = words.replace("\\", r"\e")
    words = re.sub(r"(?<![\w-])-[-\w]*", lambda option: option[0].replace("-", r"\-"), words)
    return r"\&" + words if words.startswith((".", "'")) else words


def prose(page: Help) -> list[str]:
    lines = [line for paragraph in page.paragraphs for line in (".PP", roff(paragraph))]
    return [*lines, ".PP", ".RS", ".nf", *map(roff, page.example), ".fi", ".RE"]


def options(commands: dict[str, Help]) -> list[str]:
    """Each option once, under the first heading that it has, with the commands that take it."""
    sections: dict[str, list[tuple[str, str]]] = {}
    takers: dict[tuple[str, str], list[str]] = {}
    for command, page in commands.items():
        for heading, entries in page.lists.items():
            for entry in entries:
                if entry not in takers:
                    sections.setdefault(heading, []).append(entry)
                takers.setdefault(entry, []).append(command)
    lines = []
    for heading, entries in sections.items():
        lines.append(".SH OPTIONS" if heading == "Options" else f".SS {heading}")
        for name, words in entries:
            taking = takers[name, words]
            scope = "all commands" if len(taking) == len(commands) else ", ".join(taking)
            lines += [".TP", rf"\fB{roff(name)}\fR", roff(words), ".br", rf"\fI[{scope}]\fR"]
    return lines


def man_page(program: str) -> str:
    overview = read_help(program)
    commands = {name: read_help(program, name) for name, _ in overview.lists["Commands"]}
    lines = [r'.\" Made by make_man_page.py from the output of --help.',
             f'.TH HAUSMEANS 1 "" "{output_of(program, "--version").strip()}" "User Commands"',
             ".nh", ".ad l",
             ".SH NAME", r"hausmeans \- find the typical routes in any number of tracks",
             ".SH SYNOPSIS", ".nf", *map(roff, overview.usage), ".fi",
             ".SH DESCRIPTION", *prose(overview)[1:], ".SH COMMANDS"]
    for page in commands.values():
        lines += [f".SS {roff(page.usage[0])}", *prose(page)[1:]]
    return "\n".join([*lines, *options(commands), ENDING]) + "\n"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.stdout.write(man_page(sys.argv[1]))
