"""Asking for a run, stopping it, and handing it to one worker."""

from __future__ import annotations

import uuid
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ObjectDoesNotExist
from django.db import transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _
from django_q.tasks import async_task

from scheduling import limits
from scheduling.models import Run, Term, Version
from scheduling.presenting import orders
from scheduling.services import memory, store, workers
from scheduling.services.jobs import Job
from scheduling.services.refusal import Refusal

TASK = "solver.tasks.generate"
FORGOTTEN_AFTER = timedelta(seconds=5)


def request(term: Term, author: User | None, source: Version | None, **settings: Any) -> Run:
    """Queue a run, or return the same one if it is already waiting or running, as after a double click."""
    with store.writing(term.pk):
        active = Run.objects.filter(status__in=Run.ACTIVE)
        if same := active.filter(term=term, author=author, source=source, stop_requested=False, **settings).first():
            return same
        if active.count() >= limits.QUEUED_RUNS:
            raise Refusal(
                _("%(count)d runs are already waiting. Try again when some have finished.")
                % {"count": limits.QUEUED_RUNS}
            )
        run = Run.objects.create(term=term, author=author, source=source, **settings)
        transaction.on_commit(lambda: async_task(TASK, run.pk))
        return run


def compare_priorities(term: Term, author: User | None, seconds: int, **settings: Any) -> uuid.UUID:
    """One run under each of a few orders, from the current version's locks."""
    with store.writing(term.pk) as term:
        begun = term.runs.filter(author=author, status__in=Run.ACTIVE, comparison__isnull=False).first()
        if begun and begun.comparison:
            return begun.comparison
        comparison = uuid.uuid4()
        for order in orders.worth_comparing(memory.problem(term).problem):
            request(term, author, term.current, order=order, seconds=seconds, comparison=comparison, **settings)
        return comparison


def stop(run: Run) -> None:
    Run.objects.filter(pk=run.pk, status=Run.Status.QUEUED).update(status=Run.Status.STOPPED)
    Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING).update(stop_requested=True)


def wake_forgotten(worker: str) -> None:
    """An idle worker asks again for a run whose task died with a cluster, or waits behind a busy one."""
    workers.interrupt_orphans()
    if Run.objects.filter(worker=worker, status=Run.Status.RUNNING).exists():
        return
    forgotten = Run.objects.filter(status=Run.Status.QUEUED, enqueued__lt=Now() - FORGOTTEN_AFTER)
    if (run := forgotten.last()) and forgotten.filter(pk=run.pk).update(enqueued=Now()):
        async_task(TASK, run.pk)


def claim(run_id: int, worker: str) -> Job | None:
    """However often a task is delivered, only one claim succeeds."""
    workers.beat(worker, ready=True)
    waiting = Run.objects.filter(pk=run_id, status=Run.Status.QUEUED)
    with suppress(ObjectDoesNotExist), store.writing((run := waiting.get()).term_id) as term:
        # Programmes that were solved side by side would take the same rooms, so this one is woken again later.
        if run.programmes and term.runs.filter(status=Run.Status.RUNNING).exclude(author=run.author_id).exists():
            return None
        if waiting.update(status=Run.Status.RUNNING, worker=worker):
            return Job(run)
    return None
