"""Feeds of trips for the tests, and a run whose input stays open."""
import json
import random
import re
import select
import subprocess
import time

import pytest

from conftest import PATIENCE_SECONDS

START = 1_717_200_000
HEADER = "id,time,lon,lat\n"


def trips(first, last, lane=lambda trip: trip % 3):
    """Rows in time order. A trip starts each minute, and has 10 points 30 s apart on its lane."""
    rows = []
    for trip in range(first, last):
        chance = random.Random(trip)
        rows += [(START + 60 * trip + 30 * step, f"v{trip}", chance.gauss(-74 + step / 200, 2e-4),
                  chance.gauss(40.5 + lane(trip) / 20, 2e-4)) for step in range(10)]
    return [f"{name},{second},{x:.5f},{y:.5f}\n" for second, name, x, y in sorted(rows)]


def table(rows):
    return "".join([HEADER, *rows])


def as_json(row):
    name, *numbers = row.split(",")
    return json.dumps(dict(zip(("id", "time", "lon", "lat"), [name, *map(float, numbers)]))) + "\n"


def timeless(text):
    """Results without the two fields that come from the wall clock."""
    text = text if isinstance(text, str) else text.decode()
    return re.sub(r'"(written|last_input)":[^,]*,', "", text)


def results(text):
    return [json.loads(line) for line in timeless(text).splitlines()]


def curves(result):
    return result["hausmeans"]["curves"]


def held(hausmeans, state):
    """The weight of all that a state holds, read as an ordinary summary."""
    found = hausmeans.json("decode", "--to", "geojson", state)["features"]
    return round(sum(feature["properties"]["weight"] for feature in found))


class Feed:
    """A run whose input stays open."""

    def __init__(self, child):
        self.child = child

    def send(self, lines):
        self.child.stdin.write("".join(lines).encode())

    def line(self):
        assert select.select([self.child.stdout], [], [], PATIENCE_SECONDS)[0]
        return self.child.stdout.readline()

    def message(self):
        assert select.select([self.child.stderr], [], [], PATIENCE_SECONDS)[0]
        return self.child.stderr.readline().decode()

    def result(self, wanted=lambda result: True):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not wanted(result := json.loads(self.line())):
            assert time.monotonic() < deadline
        return result

    def stop(self, number=None):
        """The remaining results and the messages."""
        if number:
            self.child.send_signal(number)
            self.child.wait(PATIENCE_SECONDS)
        out, messages = self.child.communicate(timeout=PATIENCE_SECONDS)
        assert self.child.returncode == 0, messages
        return results(out), messages.decode()


@pytest.fixture(name="feed")
def feed_fixture(start, hausmeans):
    def open_one(*arguments):
        pipe = subprocess.PIPE
        return Feed(start(hausmeans.path, *arguments, stdin=pipe, stdout=pipe, stderr=pipe,
                          bufsize=0))
    return open_one
