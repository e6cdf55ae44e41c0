"""Dealing a term's students out, by its current timetable."""

from __future__ import annotations

import threading

from cachetools import LRUCache, cached

from scheduling.models import Term, Version
from scheduling.services import caches, store, student_rows
from scheduling.services.refusal import Stale
from solver.dealing import Dealt, deal
from solver.problem import Timetable


def state(stored: store.Stored, timetable: Timetable, sets: tuple[str, ...]) -> tuple[object, ...]:
    return caches.state(stored.term), timetable.lectures, sets


@cached(LRUCache(2), key=state, condition=threading.Condition())
def proposal(stored: store.Stored, timetable: Timetable, sets: tuple[str, ...]) -> Dealt:
    """Worked out before the term is locked, and once for both showing and doing it."""
    return deal(stored.problem, timetable, sets)


def apply(term: Term, stored: store.Stored, dealt: Dealt) -> None:
    """Call it inside `store.changing`. `stored` is what the proposal was made from."""
    then, now = stored.term.current, Version.objects.get(pk=term.current_id or 0)
    if term.revision != stored.term.revision + 1 or then is None or (then.pk, then.revision) != (now.pk, now.revision):
        raise Stale
    student_rows.save_students(term, dealt.students, stored.pks)
