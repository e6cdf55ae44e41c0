"""Making terms."""

from __future__ import annotations

from django.contrib.auth.models import User
from django.db import transaction

from scheduling.models import Term
from scheduling.services import store
from solver.problem import Problem, Timetable


@transaction.atomic
def create(problem: Problem, timetable: Timetable, author: User | None) -> Term:
    stored = store.save_problem(Term(name=problem.name), problem)
    stored.term.current = store.new_version(stored, timetable, author=author)
    stored.term.save()
    return stored.term
