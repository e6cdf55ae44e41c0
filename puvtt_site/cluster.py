"""The django-q2 cluster as the supervisor starts it. It never outlives the supervisor."""

from __future__ import annotations

import os
import threading
from contextlib import suppress
from pathlib import Path

import django
import psutil
from django.core.management import call_command

NICENESS = 10


def give_way() -> None:
    """A run takes every core, and the pages must not wait for it."""
    if hasattr(os, "nice"):
        os.nice(NICENESS)
        # Linux may share the cores among sessions first, and the cluster has its own: see autogroup in sched(7).
        if os.getsid(0) == os.getpid():
            with suppress(OSError):
                Path("/proc/self/autogroup").write_text(str(NICENESS))


def die_with_supervisor() -> None:
    while os.read(0, 1):
        pass
    for process in [*psutil.Process().children(recursive=True), psutil.Process()]:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    give_way()
    django.setup()
    call_command("qcluster")
    watcher = threading.Thread(target=die_with_supervisor)
    watcher.start()
    watcher.join()
