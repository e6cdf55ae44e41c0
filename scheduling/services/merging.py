"""Putting one director's part of a timetable together with everyone else's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable

from scheduling.editing.working_timetable import courses, is_clash
from solver.messages import Finding
from solver.preparation.holding import part
from solver.problem import Timetable
from solver.rules import OVER_RULES, Violation


def same(one: Timetable, other: Timetable) -> bool:
    first, second = ((Counter(x.lectures), x.teachers, x.held_teachers) for x in (one, other))
    return first == second


def same_for(names: Collection[str], one: Timetable, other: Timetable) -> bool:
    return same(part(one, names), part(other, names))


def clashes_of(own: Collection[str], found: Iterable[Violation]) -> list[Finding]:
    return [Finding("clash", v.message, v.about) for v in filter(is_clash, found) if not courses(v).isdisjoint(own)]


def musts_made_worse(
    before: Iterable[Violation], after: Iterable[Violation], among: Iterable[Violation]
) -> list[Finding]:
    """Those `among` the second timetable's breaches whose must the first keeps better."""
    rises: Counter[int | None] = Counter()
    for sign, found in ((-1, before), (1, after)):
        for violation in found:
            rises[violation.rule] += sign * violation.amount
    worse = (v for v in among if v.measure == OVER_RULES and rises[v.rule] > 0)
    return [Finding("over_rule", v.message, ("rule", str(v.rule))) for v in worse]
