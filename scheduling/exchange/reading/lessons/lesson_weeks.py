"""The weeks of a course, from those of its lesson."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from scheduling.exchange.reading.week_patterns import WeekPatterns
from solver.problem import Course, Lecture
from solver.rules.blocks import matched


def busiest_day(lectures: Iterable[Lecture], patterns: WeekPatterns) -> int:
    """Its hours, in any one week."""
    daily = Counter[tuple[int, int]]()
    for lecture in lectures:
        weeks = patterns.of(lecture.weeks)
        for week in (week for week in range(patterns.count) if weeks >> week & 1):
            daily[week, lecture.day] += lecture.length
    return max(daily.values(), default=0)


def course_weeks(
    lectures: Sequence[Lecture], waiting: Sequence[int], allowed: tuple[str, ...] | None, old: Course | None
) -> dict[str, Any]:
    """A course keeps its choice of weeks where the file only shows lectures that it allows."""
    choice, by_length = allowed or (), defaultdict[int, list[tuple[str, ...]]](list)
    for x in lectures:
        by_length[x.length].append(choice if x.weeks in choice else (x.weeks,) if x.weeks else ())
    for length in waiting:
        by_length[length].append(choice)
    order: Sequence[int] = sorted([*(x.length for x in lectures), *waiting], reverse=True)
    if old and sorted(old.lengths, reverse=True) == order:
        said = Counter((length, frozenset(names or (None,))) for length, its in by_length.items() for names in its)
        same = said == Counter((block.length, frozenset(block.weeks)) for block in old.wanted)
        if same or (allowed is None and not matched(old, lectures)[1]):
            return {}
        order = old.lengths
    each = [list(by_length[length].pop(0)) for length in order]
    alike = all(names == each[0] for names in each)
    return {"weeks": each[0] if alike else [], "block_weeks": [] if alike else each}
