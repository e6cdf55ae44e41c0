"""The real `puvtt` command, as a process."""

import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time
import urllib.request
from contextlib import suppress

import psutil

PUVTT = [sys.executable, "-m", "puvtt_site"]
PATIENCE = int(os.environ.get("PUVTT_TEST_PATIENCE", 120))


def puvtt(*arguments, status=0, env=None, **options):
    command, env = [*PUVTT, *map(str, arguments)], {**os.environ, **(env or {})}
    done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=120, check=False, **options)
    assert done.returncode == status, done.stderr
    return done


def until(condition, seconds=PATIENCE):
    """The limit only ends a hang: no test measures speed."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.1)
    return found


def is_alive(process):
    with suppress(psutil.Error):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class Command:
    def __init__(self, *arguments, program=PUVTT, env=None, cwd=None):
        self.process = subprocess.Popen(
            [*program, *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            cwd=cwd,
            env={**os.environ, **(env or {})},
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        self.lines, self.output = queue.Queue(), []
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        for line in self.process.stdout:
            self.output.append(line)
            self.lines.put(line)
        self.lines.put(None)

    def wait_for(self, pattern):
        while (line := self.lines.get(timeout=120)) is not None:
            if found := re.search(pattern, line):
                return found
        raise AssertionError("".join(self.output))

    def family(self):
        with suppress(psutil.Error):
            if self.process.returncode is None:  # Or its number may be another process's by now.
                parent = psutil.Process(self.process.pid)
                return [parent, *parent.children(recursive=True)]
        return []

    def __enter__(self):
        return self

    def kill(self):
        for member in self.family():
            with suppress(psutil.Error):
                member.kill()
        self.process.wait()

    def __exit__(self, *_):
        self.kill()
        print("".join(self.output))


class Server(Command):
    def __init__(self, data, *arguments, **options):
        super().__init__("serve", "--port", 0, "--data", data, *arguments, **options)
        self.data = data
        self.printed, self.address = self.wait_for(r"(http://[^/\s]+)\S*").group(0, 1)

    def healthy(self):
        with suppress(OSError), urllib.request.urlopen(f"{self.address}/healthz") as response:
            return response.status == 200
        return False
