"""The django-q2 cluster as the supervisor starts it. It never outlives the supervisor."""

from __future__ import annotations

import multiprocessing
import os
import sys
import time
from contextlib import nullcontext, suppress
from importlib import import_module

import psutil
from django.core.management import call_command

# A run takes every core, and the pages must not wait for it. Any nicer, and other programs starve the run.
NICENESS = 4
LOOK_EVERY = 0.5


def give_way() -> None:
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)  # Children inherit it, as they do niceness.
    else:
        os.nice(NICENESS)


def start_method() -> str:
    return os.environ.get("PUVTT_START_METHOD") or ("fork" if sys.platform == "linux" else "spawn")


def keep_to_start_method() -> None:
    """django-q2 forks wherever it can, even on macOS, where that is unsafe."""
    vars(import_module("django_q.cluster"))["get_mp_context"] = multiprocessing.get_context


def count_only_time_awake() -> None:
    """Of django-q2's two time-outs, the sentinel's counts its own rounds. The alarm would go off after a suspension."""
    vars(import_module("django_q.worker"))["TimeoutHandler"] = nullcontext


def die_with(supervisor: psutil.Process) -> None:
    """Not by reading a pipe on standard input, which on Windows hangs the children that inherit it."""
    with suppress(psutil.Error):
        while supervisor.is_running() and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(LOOK_EVERY)
    for process in [*psutil.Process().children(recursive=True), psutil.Process()]:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__mp_main__":  # A spawned child, which starts the others.
    keep_to_start_method()
    count_only_time_awake()
elif __name__ == "__main__":
    watched = psutil.Process(int(sys.argv[1]))
    give_way()
    multiprocessing.set_start_method(start_method())
    keep_to_start_method()
    count_only_time_awake()
    call_command("qcluster", skip_checks=True)  # The checks would import every page.
    die_with(watched)
