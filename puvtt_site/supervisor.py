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

import psutil
from django.db import DatabaseError, close_old_connections

from scheduling.services import workers

LOOK_EVERY = 0.5
CLUSTER_PROCESSES = 4  # The sentinel, the pusher, the monitor and the worker.

logger = logging.getLogger(__name__)


class Cluster:
    def __init__(self) -> None:
        self.name = uuid.uuid4().hex
        # Its own session, so that Ctrl-C reaches only us; the pipe tells it when we are gone.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "puvtt_site.cluster"],
            stdin=subprocess.PIPE,
            env={**os.environ, "PUVTT_WORKER": self.name},
            start_new_session=True,
        )
        self.members: list[psutil.Process] = []

    def descendants(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            return psutil.Process(self.process.pid).children(recursive=True)
        return []

    def whole(self) -> bool:
        if not self.members and len(found := self.descendants()) >= CLUSTER_PROCESSES:
            self.members = found[:CLUSTER_PROCESSES]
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
        self.process.communicate()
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
