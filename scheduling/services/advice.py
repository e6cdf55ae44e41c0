"""Advice on a stored term: the worker's side, and taking a piece."""

from __future__ import annotations

import json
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

PLACE = "place"  # Among a piece's figures.


def may_ask(stored: store.Stored, programmes: Sequence[int], request: Request) -> bool:
    """What the directors of these programmes could change themselves. With none, it is an administrator."""
    if not programmes or request.role == "teacher":
        return True
    if request.role == "group":
        return stored.pks["programme"].get(stored.problem.group[request.name].programme or "") in programmes
    known = stored.problem.rules[int(request.name) :][:1] if request.role == "rule" else ()
    return any(next(beyond(stored, programmes, rule), None) is None for rule in known)


def place_of(piece: Advice) -> int | None:
    """In its run's list. None if the search has withdrawn it."""
    place: int | None = piece.figures.get(PLACE, piece.pk)
    return place


def listed(run: Run) -> list[Advice]:
    pieces = (
        piece for piece in run.advice.defer("lectures", "teachers") if place_of(piece) is not None or piece.version_id
    )
    return sorted(pieces, key=lambda piece: place_of(piece) or 0)


def store_pieces(job: Job, usual: Score, pieces: Sequence[Piece], *, final: bool) -> None:
    """A row's timetable never changes, and a withdrawn row stays for a while: somebody may be trying it."""
    rows = [row for row in job.run.advice.all() if place_of(row) is not None] if final else listed(job.run)
    left, kept = {row.pk: row for row in rows}, []
    for place, piece in enumerate(pieces):
        own = part(piece.timetable, job.own)
        said = {"request": piece.request.to_json(), "sentence": piece.sentence(job.stored.problem, usual).to_json()}
        shown = {"lectures": [lecture.values for lecture in own.lectures], "teachers": own.teachers}
        # Until the end, another timetable with the same gain is no news.
        same = json.loads(json.dumps(said | shown if final else said))
        if row := next((x for x in left.values() if all(getattr(x, key) == same[key] for key in same)), None):
            kept.append((left.pop(row.pk), place))
        else:
            figures = job.shown(piece.score.figures()) | {PLACE: place}
            job.run.advice.create(stamp=job.stored.term.stamp, figures=figures, **said, **shown)
    for row, now in (*kept, *((row, None) for row in left.values())):
        if now != place_of(row):
            Advice.objects.filter(pk=row.pk).update(figures=row.figures | {PLACE: now})


@transaction.atomic
def show(job: Job, usual: Score, pieces: Sequence[Piece]) -> None:
    """While the search goes on."""
    if job.row.select_for_update().first():
        store_pieces(job, usual, pieces, final=False)


@transaction.atomic
def finish(job: Job, usual: Score, pieces: Sequence[Piece], tried: int, leads: int) -> None:
    ended = {"status": Run.Status.STOPPED if job.stopped() else Run.Status.DONE}
    figures = job.shown(usual.figures()) | {"tried": tried, "leads": leads}
    if job.row.update(figures=figures, curve=[], **ended):
        store_pieces(job, usual, pieces, final=True)
        earlier = Advice.objects.filter(run__term=job.run.term_id, run__lt=job.run.pk, version=None)
        withdrawn = [piece.pk for piece in earlier.only("figures") if place_of(piece) is None]
        Advice.objects.filter(pk__in=withdrawn).delete()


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
    # Whatever more the search finds is for data that the term no longer has.
    Run.objects.filter(pk=run.pk, status=Run.Status.RUNNING).update(stop_requested=True)
