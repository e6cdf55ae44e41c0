"""What was worked out from a term or a version, kept for as long as that stays the same."""

from __future__ import annotations

import threading
from dataclasses import replace

from cachetools import LRUCache, cached
from django.db import transaction

from scheduling.editing.ledger import Ledger
from scheduling.models import Term, Version
from scheduling.services import store
from solver.messages import Finding
from solver.preparation import findings
from solver.problem import Timetable

KEPT = 8


def state(term: Term) -> tuple[object, ...]:
    return term.pk, term.stamp


def state_and_locks(stored: store.Stored, timetable: Timetable) -> tuple[object, ...]:
    locks = timetable.locks()
    return state(stored.term), locks.lectures, tuple(locks.teachers.items()), locks.held_teachers


# With a condition, requests that come together wait for one loading.
_problem = cached(LRUCache(KEPT), key=state, condition=threading.Condition())(store.load_problem)


def problem(term: Term) -> store.Stored:
    return replace(_problem(term), term=term)


def term_now(term_id: int) -> store.Stored:
    with store.snapshot():
        return problem(Term.objects.select_related("current").get(pk=term_id))


@cached(LRUCache(KEPT), key=state_and_locks, lock=threading.Lock())
def checks(stored: store.Stored, timetable: Timetable) -> list[Finding]:
    return findings.check(stored.problem, timetable)


def version_state(stored: store.Stored, version: Version) -> tuple[object, ...]:
    return state(stored.term), version.pk, version.created, version.revision, version.pk == stored.term.current_id


_as_staffed_in = cached(LRUCache(KEPT), key=version_state, lock=threading.Lock())(store.as_staffed_in)


def problem_of(version: Version) -> store.Stored:
    """With the teachers that the version had."""
    stored = problem(version.term)
    return (
        stored if version.pk == version.term.current_id else replace(_as_staffed_in(stored, version), term=version.term)
    )


_ledgers: LRUCache[tuple[object, ...], Ledger] = LRUCache(KEPT)
_ledgers_lock = threading.Condition()


@cached(_ledgers, key=version_state, condition=_ledgers_lock)
def ledger(stored: store.Stored, version: Version) -> Ledger:
    """Not for a run's checkpoint, whose lectures change without a new revision."""
    staffing = store.load_staffing(stored, version)
    return Ledger.of(stored.problem, store.load_lectures(stored, version), staffing.teachers).holding(
        staffing.held_teachers
    )


def keep_ledger(stored: store.Stored, version: Version, edited: Ledger) -> None:
    """Only once the edit is committed: the revision of one that is rolled back will be used again."""
    key = version_state(stored, version)

    def keep() -> None:
        with _ledgers_lock:
            _ledgers[key] = edited

    transaction.on_commit(keep)
