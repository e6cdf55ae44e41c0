"""Sets of weeks as people say them."""

from __future__ import annotations

import re

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.occupancy import span, weeks_of
from solver.problem import Lecture, Problem


def odd_weeks(count: int) -> int:
    return sum(1 << week for week in range(0, count, 2))


def first_half(count: int) -> int:
    """It has the middle week, if there is one."""
    return span(0, (count + 1) // 2)


def as_ranges(weeks: int) -> str:
    runs = (found.span() for found in re.finditer("1+", f"{weeks:b}"[::-1]))
    return ", ".join(f"{start + 1}–{end}" if end > start + 1 else str(end) for start, end in runs)


def weeks_in_words(weeks: int, count: int) -> Message:
    """`count` is how many weeks the term has."""
    if weeks == span(0, count):
        return say(_("every week"))
    if weeks in (odd_weeks(count), span(0, count) ^ odd_weeks(count)):
        return say(_("odd weeks") if weeks & 1 else _("even weeks"))
    return say(_("week %(weeks)s") if weeks.bit_count() == 1 else _("weeks %(weeks)s"), weeks=as_ranges(weeks))


def in_weeks(problem: Problem, when: Message | str, weeks: int) -> Message | str:
    """A day or a time, with its weeks unless they are all."""
    if weeks == weeks_of(problem)[None]:
        return when
    return say(_("%(when)s in %(weeks)s"), when=when, weeks=weeks_in_words(weeks, problem.week_count))


def when_held(problem: Problem, lecture: Lecture) -> Message | str:
    return in_weeks(problem, problem.when(lecture.day, lecture.period), weeks_of(problem)[lecture.weeks])
