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
from scheduling.services import caches, store, workers
from scheduling.services.jobs import Job
from scheduling.services.refusal import Refusal
from scheduling.services.rights import Rights

TASK = "solver.tasks.generate"
FORGOTTEN_AFTER = timedelta(seconds=5)
PATIENCE = 1.0
MORE_PATIENCE = 3  # Each "Keep searching" waits this many times as long as the run before it.
COMPARISON_SECONDS = 10


def lasting(seconds: int | None) -> dict[str, Any]:
    """A run's settings for a time limit. With none, it goes on until it is proven or has stopped improving."""
    return {"seconds": seconds or limits.RUN_SECONDS, "patience": None if seconds else PATIENCE}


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


def keep_searching(run: Run, rights: Rights) -> Run:
    """Go on from a run's result, with its order and its programmes."""
    if not run.can_go_on:
        raise Refusal(_("Only a run that has ended with a timetable that is not proven best can keep searching."))
    if not rights.administers and not (run.programmes and set(run.programmes) <= set(rights.programmes)):
        raise Refusal(_("This run placed lectures of programmes that you no longer direct. Start a new one."))
    return request(
        run.term,
        rights.user,
        run.result,
        afresh=False,
        resumed=True,
        repair=run.repair,
        origin=(run.origin or run.source) if run.repair else None,
        order=run.order,
        programmes=run.programmes,
        seconds=limits.RUN_SECONDS,
        patience=MORE_PATIENCE * (run.patience or PATIENCE),
    )


def compare_priorities(
    term: Term, author: User | None, seconds: int | None, *, more: bool = False, **settings: Any
) -> uuid.UUID:
    """One run under each of a few orders, from the current version's locks."""
    with store.writing(term.pk) as term:
        begun = term.runs.filter(author=author, status__in=Run.ACTIVE, comparison__isnull=False).first()
        if begun and begun.comparison:
            return begun.comparison
        comparison = uuid.uuid4()
        compared = orders.worth_comparing(caches.problem(term).problem, more=more)
        # The director waits for them all, so together they may take no longer than one run.
        each = min(seconds, COMPARISON_SECONDS) if seconds else limits.RUN_SECONDS // len(compared)
        settings |= lasting(seconds) | {"seconds": each}
        for order in compared:
            request(term, author, term.current, order=order, comparison=comparison, **settings)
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
