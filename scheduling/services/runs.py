"""Asking for a run, and the worker's side of doing it."""

from __future__ import annotations

import uuid
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _
from django_q.tasks import async_task

from scheduling import limits
from scheduling.editing.differences import differences
from scheduling.models import Run, Term, Version
from scheduling.services import store, workers
from scheduling.services.refusal import Refusal
from solver.messages import Finding
from solver.options import Options, Progress, Result
from solver.problem import Problem, Timetable
from solver.score import ORDERS

TASK = "solver.tasks.generate"
FORGOTTEN_AFTER = timedelta(seconds=5)
CURVE_POINTS = 200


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
    """One run under each order, from the current version's locks."""
    with store.writing(term.pk) as term:
        begun = term.runs.filter(author=author, status__in=Run.ACTIVE, comparison__isnull=False).first()
        if begun and begun.comparison:
            return begun.comparison
        comparison = uuid.uuid4()
        for order in ORDERS:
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
    if Run.objects.filter(pk=run_id, status=Run.Status.QUEUED).update(status=Run.Status.RUNNING, worker=worker):
        return Job(Run.objects.get(pk=run_id))
    return None


class Job:
    """A claimed run. It writes only while its row still says that it is running."""

    stored: store.Stored
    start: Timetable

    def __init__(self, run: Run) -> None:
        self.run = run
        self.row = Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING)
        self.source_revision = run.source.revision if run.source else 0

    def prepare(self) -> tuple[Problem, Options, Timetable]:
        run = self.run
        self.stored, source = store.read(run.term_id, run.source)
        self.start = source.locks() if run.afresh else source
        options = Options(order=run.order, seconds=run.seconds, repair=run.repair, seed=run.pk)
        return self.stored.problem, options, self.start

    def report(self, progress: Progress) -> None:
        if progress.figures and progress.figures != self.run.figures:
            self.run.figures = dict(progress.figures)
            self.run.curve = [*self.run.curve[-CURVE_POINTS:], {"seconds": progress.seconds, **progress.figures}]
        self.row.update(stage=progress.stage, elapsed=progress.seconds, figures=self.run.figures, curve=self.run.curve)

    def stopped(self) -> bool:
        return not self.row.filter(stop_requested=False).exists()

    def keep(self, timetable: Timetable) -> Version | None:
        """Save the best timetable so far, in place of the last checkpoint."""
        if not self.row.exists():
            return None
        with store.writing(self.run.term_id):
            run = self.row.select_for_update().first()
            if run is None:
                return None
            if run.result is None:
                fields = {"parent": run.source, "order": run.order, "author": run.author, "checkpoint": True}
                run.result = store.new_version(self.stored, timetable, **fields)
                run.save(update_fields=["result"])
            else:
                store.save_timetable(self.stored, run.result, timetable)
            return run.result

    @transaction.atomic
    def finish(self, result: Result) -> None:
        version = self.keep(result.timetable)
        if version is None:
            return
        version.checkpoint = False
        version.report = {
            "revisions": [self.stored.term.revision, version.revision],
            "bounds": dict(result.bounds),
            "optimal": result.optimal,
            "findings": [finding.to_json() for finding in result.findings],
        }
        version.save()
        if self.run.comparison is None:
            # Whoever edited or chose a version meanwhile keeps it as the current one.
            untouched = Term.objects.filter(current=version.parent, current__revision=self.source_revision)
            untouched.filter(pk=version.term_id).update(current=version)
        step = -(-len(result.curve) // CURVE_POINTS) or 1
        self.row.update(
            status=Run.Status.STOPPED if self.stopped() else Run.Status.DONE,
            elapsed=result.seconds,
            changes=[] if self.run.afresh else differences(self.stored.problem, self.start, result.timetable),
            figures=dict(result.score.figures()),
            curve=[{"seconds": point.seconds, **point.figures} for point in result.curve[::-step][::-1]],
        )

    @transaction.atomic
    def fail(self, findings: Iterable[Finding]) -> None:
        self.row.update(status=Run.Status.FAILED, findings=[finding.to_json() for finding in findings])
        Version.objects.filter(run=self.run).update(checkpoint=False)
