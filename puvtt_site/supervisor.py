"""Keeps one django-q2 cluster alive.

django-q2 replaces a process that dies, but one killed while it held the queue's lock leaves the rest waiting for
ever. So any death restarts the whole cluster.
"""

from __future__ import annotations

import logging
import os
import subprocess
import sys
import threading
import uuid
from contextlib import suppress
from typing import Any

import psutil
from django.db import DatabaseError, close_old_connections

from scheduling.services import workers

LOOK_EVERY = 0.5
CLUSTER_PROCESSES = 4  # The sentinel, the pusher, the monitor and the worker.

logger = logging.getLogger(__name__)


def own_group() -> dict[str, Any]:
    """So that Ctrl-C reaches only us."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"process_group": 0}


def is_python(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.exe() == psutil.Process().exe()
    return False


class Cluster:
    def __init__(self) -> None:
        self.name = uuid.uuid4().hex
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "puvtt_site.cluster", str(os.getpid())],
            stdin=subprocess.DEVNULL,
            env={**os.environ, "PUVTT_WORKER": self.name},
            **own_group(),
        )
        self.members: set[psutil.Process] = set()
        self.last_seen: set[psutil.Process] = set()

    def descendants(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return psutil.Process(self.process.pid).children(recursive=True)
        return []

    def whole(self) -> bool:
        if not self.members:
            # Spawning adds a helper or two, and libraries run short commands, so the count alone does not tell.
            found = set(filter(is_python, self.descendants()))
            if len(found) >= CLUSTER_PROCESSES and found == self.last_seen:
                self.members = found
            self.last_seen = found
        try:
            return self.process.poll() is None and all(m.status() != psutil.STATUS_ZOMBIE for m in self.members)
        except psutil.Error:
            return False

    def kill(self) -> None:
        everyone = {*self.members, *self.descendants()}
        for member in everyone:
            with suppress(psutil.Error):
                member.kill()
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(self.process.pid, 9)
        self.process.kill()
        self.process.wait()
        close_old_connections()
        with suppress(DatabaseError):  # Then its silence says the same a little later.
            workers.retire(self.name)


def supervise(stopping: threading.Event) -> None:
    while not stopping.is_set():
        cluster = Cluster()
        try:
            while not stopping.wait(LOOK_EVERY) and cluster.whole():
                pass
        finally:
            cluster.kill()
        if not stopping.wait(LOOK_EVERY):
            logger.warning("The worker died. Starting another.")
