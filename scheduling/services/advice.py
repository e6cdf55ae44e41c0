"""Advice on a stored term: the worker's side, and taking a piece."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from scheduling.models import Advice, Run, Version
from scheduling.services import items, memory, store
from scheduling.services.jobs import Job
from scheduling.services.merging import clashes_of
from scheduling.services.refusal import NotAllowed, Refusal
from scheduling.services.rights import Rights, beyond
from solver.advice import requests
from solver.advice.pieces import Piece
from solver.advice.requests import Request
from solver.preparation.holding import merged, part
from solver.problem import Lecture, Problem, Timetable
from solver.rules import violations
from solver.score import Score


def may_ask(stored: store.Stored, programmes: Sequence[int], request: Request) -> bool:
    """What the directors of these programmes could change themselves. With none, it is an administrator."""
    if not programmes or request.role == "teacher":
        return True
    if request.role == "group":
        return stored.pks["programme"].get(stored.problem.group[request.name].programme or "") in programmes
    known = stored.problem.rules[int(request.name) :][:1] if request.role == "rule" else ()
    return any(next(beyond(stored, programmes, rule), None) is None for rule in known)


@transaction.atomic
def finish(job: Job, usual: Score, pieces: Sequence[Piece], tried: int, leads: int) -> None:
    ended = {"status": Run.Status.STOPPED if job.stopped() else Run.Status.DONE}
    figures = job.shown(usual.figures()) | {"tried": tried, "leads": leads}
    if job.row.update(figures=figures, curve=[], **ended):
        for piece in pieces:
            own = part(piece.timetable, job.own)
            job.run.advice.create(
                stamp=job.stored.term.stamp,
                request=piece.request.to_json(),
                sentence=piece.sentence(job.stored.problem, usual).to_json(),
                figures=job.shown(piece.score.figures()),
                lectures=own.lectures,
                teachers=own.teachers,
            )


@dataclass(frozen=True)
class Trial:
    """A term as it would be with a piece of advice taken."""

    stored: store.Stored
    request: Request
    problem: Problem
    timetable: Timetable
    current: Timetable


def trial(advice: Advice) -> Trial:
    """Call it inside `store.snapshot` or `store.writing`."""
    stored = memory.term_now(advice.run.term_id)
    if stored.term.stamp != advice.stamp:
        raise Refusal(_("The term's data has changed since this advice was worked out. Ask for advice again."))
    request, current = requests.from_json(advice.request), store.load_timetable(stored, stored.term.current)
    problem, own = request.granted(stored.problem), Job(advice.run).courses(stored)
    shown = Timetable(tuple(Lecture(*lecture) for lecture in advice.lectures), advice.teachers)
    return Trial(stored, request, problem, merged(problem, own, shown, current), current)


def accept(advice: Advice, rights: Rights) -> Version:
    """The data and the new current version, or neither. A second click finds the first one's version."""
    with store.writing(advice.run.term_id):
        advice.refresh_from_db()
        if advice.version:
            return advice.version
        tried, run = trial(advice), advice.run
        is_theirs = rights.administers or (run.programmes and set(run.programmes) <= set(rights.programmes))
        if not is_theirs or not may_ask(tried.stored, rights.programmes, tried.request):
            raise NotAllowed(_("This advice changes what is outside your programmes."))
        own = Job(run).courses(tried.stored)
        found = violations(tried.problem, tried.timetable, tried.current.locks())
        if clashes_of(own, found) or any(violation.code == "lock" for violation in found):
            raise Refusal(
                _("Lectures have been locked or moved since, and this timetable no longer fits. Ask for advice again.")
            )
        locked = {lecture.spot for lecture in tried.current.locks().lectures}
        lectures = tuple(x._replace(locked=x.spot in locked) for x in tried.timetable.lectures)
        with store.changing(run.term_id) as term:
            stored = store.save_problem(term, tried.problem)
            items.check_size(term)
            fields = {"parent": run.source, "order": run.order, "author": rights.user}
            advice.version = store.new_version(stored, Timetable(lectures, tried.timetable.teachers), **fields)
            advice.save(update_fields=["version"])
            store.make_current(advice.version)
            return advice.version
