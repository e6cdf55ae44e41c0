"""The worker's side of a run."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from scheduling.editing.differences import differences
from scheduling.models import Run, Term, Version
from scheduling.services import memory, store
from scheduling.services.merging import clashes_of, same_for
from scheduling.services.rights import courses_of
from solver.messages import Finding
from solver.options import Options, Progress, Result
from solver.preparation.holding import hold, merged, part
from solver.problem import Problem, Timetable

CURVE_POINTS = 200


class Job:
    """A claimed run. It writes only while its row still says that it is running."""

    stored: store.Stored
    source: Timetable
    own: set[str]  # The courses that it places.

    def __init__(self, run: Run) -> None:
        self.run = run
        self.row = Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING)
        self.source_revision = run.source.revision if run.source else 0

    def term_now(self) -> store.Stored:
        return memory.problem(Term.objects.select_related("current").get(pk=self.run.term_id))

    def prepare(self) -> tuple[Problem, Options, Timetable]:
        run = self.run
        with store.snapshot():
            self.stored = self.term_now()
            current = store.load_timetable(self.stored, self.stored.term.current)
            self.source = store.load_timetable(self.stored, run.source)
        problem, start = self.stored.problem, self.source.locks() if run.afresh else self.source
        self.own = self.courses(self.stored)
        if run.programmes:
            problem, start = hold(problem, merged(problem, self.own, start, current), self.own)
        options = Options(order=run.order, seconds=run.seconds, repair=run.repair, seed=run.pk)
        return problem, options, start

    def report(self, progress: Progress) -> None:
        if progress.figures and progress.figures != self.run.figures:
            self.run.figures = dict(progress.figures)
            self.run.curve = [*self.run.curve[-CURVE_POINTS:], {"seconds": progress.seconds, **progress.figures}]
        self.row.update(stage=progress.stage, elapsed=progress.seconds, figures=self.run.figures, curve=self.run.curve)

    def stopped(self) -> bool:
        return not self.row.filter(stop_requested=False).exists()

    def in_the_term(self, timetable: Timetable) -> tuple[store.Stored, Timetable]:
        """The term may have changed during the run. A programme's result goes among the others' lectures of now."""
        now = self.term_now()
        ours = store.carried(part(timetable, self.own), self.stored, now)
        if not self.run.programmes:
            return now, ours
        return now, merged(now.problem, self.courses(now), ours, store.load_timetable(now, now.term.current))

    def courses(self, stored: store.Stored) -> set[str]:
        return courses_of(stored, self.run.programmes) if self.run.programmes else set(stored.problem.course)

    def keep(self, timetable: Timetable) -> Version | None:
        """Save the best timetable so far, in place of the last checkpoint."""
        if not self.row.exists():
            return None
        with store.writing(self.run.term_id):
            run = self.row.select_for_update().first()
            if run is None:
                return None
            stored, timetable = self.in_the_term(timetable)
            if run.result is None:
                fields = {"parent": run.source, "order": run.order, "author": run.author, "checkpoint": True}
                run.result = store.new_version(stored, timetable, **fields)
                run.save(update_fields=["result"])
            else:
                store.save_timetable(stored, run.result, timetable)
            return run.result

    @transaction.atomic
    def finish(self, result: Result) -> None:
        version = self.keep(result.timetable)
        if version is None:
            return
        report: dict[str, Any] = {"bounds": dict(result.bounds), "optimal": result.optimal}
        findings = list(result.findings)
        if self.run.programmes:
            now, timetable = self.in_the_term(result.timetable)
            own = self.courses(now)
            findings += (clashes := clashes_of(own, now.problem, timetable))
            source, current = store.carried(self.source, self.stored, now), store.load_timetable(now, now.term.current)
            takes_over = not clashes and same_for(own, source, current)
            # What was proven with the others' lectures held is no proof about the term.
            report = {"bounds": dict.fromkeys(result.bounds, 0), "optimal": result.optimal and not clashes}
        else:
            untouched = Term.objects.filter(current=version.parent, current__revision=self.source_revision)
            takes_over = untouched.filter(pk=version.term_id).exists()
        revisions = [self.stored.term.revision, version.revision]
        version.report = {**report, "revisions": revisions, "findings": [finding.to_json() for finding in findings]}
        version.checkpoint = False
        version.save()
        # Whoever edited or chose a version meanwhile keeps it as the current one.
        if takes_over and self.run.comparison is None:
            store.make_current(version)
        before, after = part(self.source, self.own), part(result.timetable, self.own)
        step = -(-len(result.curve) // CURVE_POINTS) or 1
        self.row.update(
            status=Run.Status.STOPPED if self.stopped() else Run.Status.DONE,
            elapsed=result.seconds,
            changes=[] if self.run.afresh else differences(self.stored.problem, before, after),
            figures=dict(result.score.figures()),
            curve=[{"seconds": point.seconds, **point.figures} for point in result.curve[::-step][::-1]],
        )

    @transaction.atomic
    def fail(self, findings: Iterable[Finding]) -> None:
        self.row.update(status=Run.Status.FAILED, findings=[finding.to_json() for finding in findings])
        Version.objects.filter(run=self.run).update(checkpoint=False)
