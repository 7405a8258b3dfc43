"""Runs the command as a person does, with a terminal for some of its streams."""
import os
import pty
import select
import subprocess
import time

from conftest import PATIENCE_SECONDS


def read_until(descriptor, wanted=None):
    """Reads until `wanted` has come, or to the end."""
    data = b""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while wanted is None or wanted not in data:
        ready = select.select([descriptor], [], [], max(0, deadline - time.monotonic()))[0]
        assert ready, f"still waiting for {wanted} after {data[-500:]}"
        try:
            more = os.read(descriptor, 1 << 16)
        except OSError:  # how a terminal says that its other side has closed
            more = b""
        if not more:
            assert wanted is None, f"ended without {wanted} after {data[-500:]}"
            break
        data += more
    return data


class OnTerminal:
    """A running command. Its standard output is the terminal too, unless `streams` says not."""

    def __init__(self, hausmeans, *arguments, **streams):
        self.screen, terminal = pty.openpty()
        streams = {"stdin": terminal, "stdout": terminal, "stderr": terminal, **streams}
        self.process = subprocess.Popen([hausmeans.path, *map(str, arguments)], **streams)
        os.close(terminal)
        self.shown = b""

    def wait_for(self, words):
        self.shown += read_until(self.screen, words.encode())

    def finish(self, status=0):
        """All that the terminal was sent."""
        try:
            self.shown += read_until(self.screen)
            assert self.process.wait(PATIENCE_SECONDS) == status, self.shown
        finally:
            self.process.kill()
            os.close(self.screen)
        return self.shown.decode()
