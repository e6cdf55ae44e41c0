"""The worker's side of a run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from django.db import transaction

from scheduling.differences.difference import Difference, between
from scheduling.differences.states import State
from scheduling.editing.working_timetable import courses
from scheduling.models import Run, Term, Version
from scheduling.presenting.costs import costs
from scheduling.presenting.means import with_weeks
from scheduling.presenting.proofs import has_use_for
from scheduling.presenting.worst_off import worst_off
from scheduling.services import caches, store
from scheduling.services.merging import clashes_of, musts_made_worse, same_for
from scheduling.services.repairs import EarlierRepair
from scheduling.services.reports import Reports
from scheduling.services.rights import courses_of
from solver.messages import Finding, say
from solver.messages import gettext_noop as _
from solver.options import Options, Progress, Result
from solver.preparation.holding import hold, merged, part
from solver.problem import Problem, Timetable
from solver.rules import OVER_RULES, STUDENT_CLASHES, WISHES, violations
from solver.score import Score, score

CURVE_POINTS = 200
MUSTS_TOLD = 10
NOT_TAKEN_OVER = _(
    "Together with the other programmes' lectures, this result breaks a must that the current timetable keeps better."
)


class Job:
    """A claimed run. It writes only while its row still says that it is running."""

    stored: store.Stored
    source: Timetable
    origin: Timetable  # What its changes are counted from.
    own: set[str]  # The courses that it places.
    earlier: EarlierRepair | None = None

    def __init__(self, run: Run) -> None:
        self.run = run
        self.row = Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING)
        self.source_revision = run.source.revision if run.source else 0

    def term_now(self) -> store.Stored:
        return caches.term_now(self.run.term_id)

    def prepare(self) -> tuple[Problem, Options, Timetable]:
        run = self.run
        with store.snapshot():
            self.stored = self.term_now()
            current = store.load_timetable(self.stored, self.stored.term.current)
            self.source = store.load_timetable(self.stored, run.source)
            self.origin = store.load_timetable(self.stored, run.origin) if run.origin else self.source
            unedited = run.origin and Version.objects.filter(pk=run.source_id or 0, revision=0).first()
            report = (unedited and unedited.valid_report) or {}
        self.own = self.courses(self.stored)
        options = Options(order=run.order, seconds=run.seconds, patience=run.patience, repair=run.repair, seed=run.pk)
        # After an edit or a new lock, the earlier result is itself what there is to mend.
        if unedited and same_for(self.own, self.origin.locks(), self.source.locks()):
            problem, start = self.held(self.origin, current)
            told = (f for f in Reports(self.stored).read_findings(report.get("findings", ())) if f.code != "clash")
            self.earlier = EarlierRepair(problem, options, start, self.held(self.source, current)[1], told)
        else:
            self.origin = self.source
            self.row.exclude(origin=None).update(origin=None)
            problem, start = self.held(self.source.locks() if run.afresh else self.source, current)
        return problem, options, start

    def held(self, start: Timetable, current: Timetable) -> tuple[Problem, Timetable]:
        """What the solver is given. A programme's run holds the others' lectures."""
        problem = self.stored.problem
        if not self.run.programmes:
            return problem, start
        return hold(problem, merged(problem, self.own, start, current), self.own)

    def shown(self, figures: Mapping[str, int]) -> dict[str, int]:
        """A figure of 0 for wishes or students that the term lacks would come to speak of later ones."""
        problem = self.stored.problem
        kept = {name: value for name, value in figures.items() if has_use_for(problem, name)}
        return kept and with_weeks(kept, problem.week_count)

    def report(self, progress: Progress) -> None:
        best = self.earlier.best_figures(progress.figures) if self.earlier else progress.figures
        if (figures := self.shown(best)) and figures != self.run.figures:
            self.run.figures = figures
            self.run.curve = [*self.run.curve[-CURVE_POINTS:], {"seconds": progress.seconds, **figures}]
        self.row.update(
            stage=progress.stage,
            elapsed=progress.seconds,
            waited=progress.waited,
            figures=self.run.figures,
            curve=self.run.curve,
        )

    def stopped(self) -> bool:
        return not self.row.filter(stop_requested=False).exists()

    def ending(self, result: Result) -> Run.Ending:
        if result.optimal:
            return Run.Ending.PROVEN
        return Run.Ending.STALLED if result.stalled else Run.Ending.HAND if self.stopped() else Run.Ending.TIME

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
        timetable = self.earlier.best_timetable(timetable) if self.earlier else timetable
        with store.writing(self.run.term_id):
            run = self.row.select_for_update().first()
            if run is None:
                return None
            stored, timetable = self.in_the_term(timetable)
            if run.result is None:
                fields = {"parent": run.source, "order": run.order, "author": run.author, "checkpoint": True}
                run.result = store.new_version(stored, timetable, **fields)
            else:
                store.save_timetable(stored, run.result, timetable)
            self.row.update(result=run.result, saves=run.saves + 1)
            return run.result

    def among_the_others(self, result: Result) -> tuple[dict[str, Any], dict[str, int], bool]:
        """A programme's result in the whole term: what to report, its rules' figures, and whether it may take over."""
        now, timetable = self.in_the_term(result.timetable)
        own, found = self.courses(now), violations(now.problem, timetable)
        source, current = store.carried(self.source, self.stored, now), store.load_timetable(now, now.term.current)
        shared = (violation for violation in found if not courses(violation) <= own)
        worse = musts_made_worse(violations(now.problem, current), found, shared)[:MUSTS_TOLD]
        faults = clashes_of(own, found) + ([Finding("over_rule", say(NOT_TAKEN_OVER)), *worse] if worse else [])
        told = [finding for finding in result.findings if all(finding.message != fault.message for fault in worse)]
        whole = Score.of(now.problem, timetable, found)
        report = {
            # What was proven with the others' lectures held is no proof about the term.
            "bounds": dict.fromkeys(result.bounds, 0),
            "optimal": result.optimal and not faults,
            "findings": Reports(now).write_findings(faults) + Reports(self.stored).write_findings(told),
            "costs": Reports(now).write_costs(costs(now.problem, whole)),
        }
        figures = {OVER_RULES: whole.over_rules, WISHES: whole.wishes, STUDENT_CLASHES: whole.student_clashes}
        return report, figures, not faults and same_for(own, source, current)

    def beside_the_current(self, version: Version) -> tuple[Difference, bool]:
        """On today's data: the difference that the result makes, and whether it is worse than the current timetable."""
        now = self.term_now()
        problem, own = now.problem, self.courses(now)
        current, new = store.load_timetable(now, now.term.current), store.load_timetable(now, version)
        is_worse = score(problem, new).key(self.run.order) > score(problem, current).key(self.run.order)
        old = current if self.run.afresh else merged(problem, own, store.carried(self.origin, self.stored, now), new)
        return between(State(problem, old), State(problem, new)), is_worse

    def worst_off_in(self, timetable: Timetable) -> list[dict[str, Any]]:
        now, whole = self.in_the_term(timetable)
        own = self.courses(now) if self.run.programmes else None
        return Reports(now).write_worst_off(worst_off(now.problem, whole, own))

    @transaction.atomic
    def finish(self, result: Result) -> None:
        result = self.earlier.best_result(result) if self.earlier else result
        version = self.keep(result.timetable)
        if version is None:
            return
        problem, reports = self.stored.problem, Reports(self.stored)
        if self.run.programmes:
            report, figures, takes_over = self.among_the_others(result)
        else:
            figures, report = (
                {},
                {
                    "bounds": dict(result.bounds),
                    "optimal": result.optimal,
                    "findings": reports.write_findings(result.findings),
                    "costs": reports.write_costs(costs(problem, result.score)),
                },
            )
            untouched = Term.objects.filter(current=version.parent, current__revision=self.source_revision)
            takes_over = untouched.filter(pk=version.term_id).exists()
        difference, report["worse"] = self.beside_the_current(version)
        if result.timetable.lectures:
            report["worst_off"] = self.worst_off_in(result.timetable)
        revisions = [self.stored.term.revision, version.revision]
        version.report = {**report, "revisions": revisions, "ignored": list(map(asdict, problem.ignored))}
        version.checkpoint = False
        version.save()
        # Whoever edited or chose a version meanwhile keeps it as the current one.
        if takes_over and not report["worse"] and self.run.comparison is None:
            store.make_current(version)
        step = -(-len(result.curve) // CURVE_POINTS) or 1
        self.row.update(
            status=Run.Status.STOPPED if self.stopped() else Run.Status.DONE,
            ending=self.ending(result),
            elapsed=result.seconds,
            changes=difference.to_json(),
            figures=self.shown({**result.score.figures(), **figures}),
            curve=[{"seconds": point.seconds, **self.shown(point.figures)} for point in result.curve[::-step][::-1]],
        )

    @transaction.atomic
    def fail(self, findings: Sequence[Finding]) -> None:
        # A run that failed before it had read the term has no findings.
        told = Reports(self.stored).write_findings(findings) if findings else []
        self.row.update(status=Run.Status.FAILED, findings=told)
        Version.objects.filter(run=self.run).update(checkpoint=False)
