"""The django-q2 cluster as the supervisor starts it. It never outlives the supervisor."""

from __future__ import annotations

import os
import threading
from contextlib import suppress

import django
import psutil
from django.core.management import call_command


def die_with_supervisor() -> None:
    while os.read(0, 1):
        pass
    for process in [*psutil.Process().children(recursive=True), psutil.Process()]:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(15)  # A run takes every core, and the pages must not wait for it.
    django.setup()
    call_command("qcluster")
    watcher = threading.Thread(target=die_with_supervisor)
    watcher.start()
    watcher.join()
