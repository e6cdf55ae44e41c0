"""Making terms."""

from __future__ import annotations

import uuid
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from scheduling.exchange.term_file import calendar_data
from scheduling.models import Term
from scheduling.services import store
from solver.problem import Calendar, Problem, Timetable
from solver.score import DEFAULT_ORDER


@transaction.atomic
def create(problem: Problem, timetable: Timetable, author: User | None) -> Term:
    stored = store.save_problem(Term(name=problem.name), problem)
    stored.term.current = store.new_version(stored, timetable, author=author, order=problem.order or DEFAULT_ORDER)
    stored.term.save()
    return stored.term


def copy(term: Term, name: str, author: User | None, *, with_students: bool = False) -> Term:
    """All the data but the dates, and the current timetable as a start. The two terms share no row.

    Students choose anew each term, so they come along only when asked for.
    """
    with store.writing(term.pk):
        stored, timetable = store.read(term.pk)
        students = stored.problem.students if with_students else ()
        new = create(replace(stored.problem, name=name, calendar=None, students=students), timetable, author)
        for kind in ("subject", "programme"):  # Also those that nothing uses yet.
            store.upsert(new, kind, {name: {} for name in stored.pks[kind]})
        for programme in term.programmes.prefetch_related("directors"):
            new.programmes.get(name=programme.name).directors.set(programme.directors.all())
        return new


def set_order(term: Term, order: str) -> None:
    if order != term.order:
        with store.changing(term.pk):
            Term.objects.filter(pk=term.pk).update(order=order)


def set_dates(term: Term, calendar: Calendar) -> None:
    """The term keeps its revision, since no proof depends on the dates."""
    Term.objects.filter(pk=term.pk).update(calendar=calendar_data(calendar), stamp=uuid.uuid4())
