"""Results that depend only on a term's data, kept for as long as that stays the same."""

from __future__ import annotations

import threading
from dataclasses import replace

from cachetools import LRUCache, cached

from scheduling.models import Term
from scheduling.services import store
from solver import findings
from solver.messages import Finding
from solver.problem import Timetable

KEPT = 8


def state(term: Term) -> tuple[object, ...]:
    return term.pk, term.stamp


def state_and_locks(stored: store.Stored, timetable: Timetable) -> tuple[object, ...]:
    locks = timetable.locks()
    return state(stored.term), locks.lectures, tuple(locks.teachers.items())


_problem = cached(LRUCache(KEPT), key=state, lock=threading.Lock())(store.load_problem)


def problem(term: Term) -> store.Stored:
    return replace(_problem(term), term=term)


@cached(LRUCache(KEPT), key=state_and_locks, lock=threading.Lock())
def checks(stored: store.Stored, timetable: Timetable) -> list[Finding]:
    return findings.check(stored.problem, timetable)
