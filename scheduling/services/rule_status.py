"""How a term's current timetable fares under its rules."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from functools import partial

from cachetools import LRUCache, cached

from scheduling.editing.ledger import Ledger
from scheduling.models import Term, Version
from scheduling.services import caches, store
from solver.problem import Lecture, Problem, Rule
from solver.rules import week_of
from solver.rules.judging import Judge
from solver.rules.sets import Check


class RuleStatus:
    """A rule is judged when it is first asked about. Requests share this, as they do the ledger."""

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self.timetable = ledger.timetable
        self.pks = {id(lecture): pk for pk, lecture in ledger.lectures.items()}  # Two that clash can be equal.
        self.judge = Judge(problem, ledger.timetable, partial(week_of, ledger.booked))
        self._amounts: dict[int, int] = {}

    def amount_of(self, rule: Rule) -> int:
        """Also for one that is not saved."""
        return sum(map(self.judge.amount, self.judge.book.checks_of(0, rule)))

    def amount(self, number: int) -> int:
        """Nothing breaks a rule that is switched off, or one of a term that has no timetable yet."""
        if number not in self._amounts:
            rule = self.judge.problem.rules[number]
            self._amounts[number] = self.amount_of(rule) if rule.active and self.timetable.lectures else 0
        return self._amounts[number]

    def breaches(self, number: int) -> Iterator[tuple[Check, int]]:
        """The sets that break a rule, and by how much."""
        if self.amount(number):
            checks = self.judge.book.checks_of(number, self.judge.problem.rules[number])
            yield from ((check, amount) for check in checks if (amount := self.judge.amount(check)))

    def to_blame(self, check: Check) -> list[Lecture]:
        return sorted(self.judge.to_blame(check), key=lambda lecture: (lecture.day, lecture.period))


@cached(LRUCache(caches.KEPT), key=caches.version_state, lock=threading.Lock())
def _status(stored: store.Stored, version: Version) -> RuleStatus:
    return RuleStatus(stored.problem, caches.ledger(stored, version))


def look(term_id: int) -> tuple[store.Stored, RuleStatus]:
    """Not inside `store.changing`, where the term's stamp is already that of data which is still to be written."""
    with store.snapshot():
        term = Term.objects.select_related("current").get(pk=term_id)
        assert term.current is not None
        stored = caches.problem(term)
        return stored, _status(stored, term.current)
