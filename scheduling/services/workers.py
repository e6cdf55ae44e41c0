"""Which workers are alive, and what becomes of the runs of one that is not."""

from __future__ import annotations

import threading
import time
from collections.abc import Mapping
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from scheduling.models import Run, Version, Worker

SILENCE = settings.WORKER_SILENCE
BEAT = SILENCE / 10


class Watch:
    """For how long this process has seen each worker stay silent.

    The age of a worker's last beat does not tell: after a laptop's sleep it is old, though all is alive. So a long
    gap between two looks counts for little, and whoever wakes first gives the others nearly the whole wait.
    """

    def __init__(self) -> None:
        self.silences: dict[tuple[str, datetime], float] = {}
        self.looked = 0.0
        self.lock = threading.Lock()

    def gone(self, heard: Mapping[str, datetime], now: float) -> set[str]:
        """Each is named once: if the database will not take the verdict, it would not take their beats either."""
        with self.lock:
            watched, self.looked = min(now - self.looked, 2 * BEAT.total_seconds()), now
            seen = {beat: self.silences[beat] + watched if beat in self.silences else 0 for beat in heard.items()}
            self.silences = {beat: seconds for beat, seconds in seen.items() if seconds < SILENCE.total_seconds()}
            return {name for name, _heard in seen.keys() - self.silences.keys()}


watch = Watch()


def running() -> QuerySet[Run]:
    return Run.objects.filter(status=Run.Status.RUNNING)


def alive() -> QuerySet[Worker]:
    # By the database's clock, since workers may be on other hosts.
    return Worker.objects.filter(heard__gt=Now() - SILENCE)


def beat(name: str, *, ready: bool) -> None:
    if not Worker.objects.filter(name=name).update(heard=Now(), ready=ready):
        Worker.objects.filter(heard__lt=Now() - 10 * SILENCE).exclude(name__in=running().values("worker")).delete()
        Worker.objects.get_or_create(name=name, defaults={"heard": Now(), "ready": ready})


def retire(name: str) -> None:
    Worker.objects.filter(name=name).delete()
    interrupt_orphans()


def interrupt_orphans() -> None:
    """Mark the runs whose worker has gone, and show their last checkpoints as versions."""
    if not running().exists():
        return
    gone = watch.gone(dict(Worker.objects.values_list("name", "heard")), time.monotonic())
    present = Worker.objects.exclude(name__in=gone, heard__lte=Now() - SILENCE)
    orphans = running().exclude(worker__in=present.values("name"))
    for run_id in orphans.values_list("pk", flat=True):
        with transaction.atomic():
            if orphans.filter(pk=run_id).update(status=Run.Status.INTERRUPTED):
                Version.objects.filter(run=run_id).update(checkpoint=False)
