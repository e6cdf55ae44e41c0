"""Advice on a stored term: the worker's side, and taking a piece."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from scheduling.models import Advice, Run, Term
from scheduling.services import items, store
from scheduling.services.adopting import Adoption
from scheduling.services.jobs import Job
from scheduling.services.merging import clashes_of
from scheduling.services.refusal import NotAllowed, Refusal, Stale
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
                lectures=[lecture.values for lecture in own.lectures],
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
    stored, current = store.read(advice.run.term_id)
    if stored.term.stamp != advice.stamp:
        raise Refusal(_("The term's data has changed since this advice was worked out. Ask for advice again."))
    request = requests.from_json(advice.request)
    problem, own = request.granted(stored.problem), Job(advice.run).courses(stored)
    locked = {lecture.spot for lecture in current.locks().lectures}
    lectures = (Lecture(*values) for values in advice.lectures)
    held = (course for course in current.held_teachers if advice.teachers.get(course) == current.teachers[course])
    shown = Timetable(tuple(x._replace(locked=x.spot in locked) for x in lectures), advice.teachers, frozenset(held))
    return Trial(stored, request, problem, merged(problem, own, shown, current), current)


def check_rights(advice: Advice, tried: Trial, rights: Rights) -> None:
    programmes = set(advice.run.programmes)
    is_theirs = rights.administers or (programmes and programmes <= set(rights.programmes))
    if not is_theirs or not may_ask(tried.stored, rights.programmes, tried.request):
        raise NotAllowed(_("This advice changes what is outside your programmes."))


def accept(advice: Advice, revision: int, term: Term, adoption: Adoption) -> None:
    """Call it inside `history.step`. `revision` is the term's at which the advice was found to be still valid."""
    if term.revision != revision + 1:
        raise Stale
    advice.stamp, run = term.stamp, advice.run
    tried = trial(advice)
    own = Job(run).courses(tried.stored)
    if clashes_of(own, violations(tried.problem, tried.timetable)):
        raise Refusal(
            _("Other programmes' lectures have moved, and this timetable no longer fits. Ask for advice again.")
        )
    stored = store.save_problem(term, tried.problem)
    items.check_size(term)
    timetable, carried = adoption.carry(stored, tried.timetable, own, run.created, run.order, onward=True)
    version = store.new_version(stored, timetable, parent=run.source, order=run.order, author=adoption.rights.user)
    Advice.objects.filter(pk=advice.pk).update(version=adoption.take(version, carried))
