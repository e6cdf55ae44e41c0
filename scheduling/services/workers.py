"""Which workers are alive, and what becomes of the runs of one that is not."""

from __future__ import annotations

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from scheduling.models import Run, Version, Worker

BEAT = timedelta(seconds=2)
SILENCE = timedelta(seconds=20)


def alive() -> QuerySet[Worker]:
    # By the database's clock, since workers may be on other hosts.
    return Worker.objects.filter(heard__gt=Now() - SILENCE)


def beat(name: str, *, ready: bool) -> None:
    if not Worker.objects.filter(name=name).update(heard=Now(), ready=ready):
        Worker.objects.filter(heard__lt=Now() - 10 * SILENCE).delete()
        Worker.objects.get_or_create(name=name, defaults={"heard": Now(), "ready": ready})


def retire(name: str) -> None:
    Worker.objects.filter(name=name).delete()
    interrupt_orphans()


def interrupt_orphans() -> None:
    """Mark the runs whose worker has gone, and show their last checkpoints as versions."""
    orphans = Run.objects.filter(status=Run.Status.RUNNING).exclude(worker__in=alive().values("name"))
    for run_id in orphans.values_list("pk", flat=True):
        with transaction.atomic():
            if orphans.filter(pk=run_id).update(status=Run.Status.INTERRUPTED):
                Version.objects.filter(run=run_id).update(checkpoint=False)
