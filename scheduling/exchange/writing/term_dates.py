"""On which dates a term's weeks fall, for calendars and for the people who read "odd weeks"."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from django.utils.dateformat import format as format_date
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.exchange.reading import weekdays
from scheduling.presenting.schedules import some_weeks
from solver.derived import derived
from solver.occupancy import weeks_of
from solver.problem import Lecture, Problem
from solver.week_words import odd_weeks


class TeachingDate(NamedTuple):
    on: date
    day: int  # Of the timetable.
    week: int  # From 0. It goes on counting where the patterns repeat.


@derived
def teaching_dates(problem: Problem) -> list[TeachingDate]:
    """Week 1 holds the first day, and weeks begin on the timetable's first day. A holiday's week keeps its number."""
    dates = problem.calendar
    if dates is None or len(problem.days) > len(weekdays.KEYS):
        return []
    # Whoever offers dates tells of this guess: see `weekdays.guess_told`.
    days = weekdays.known(problem) or range(len(problem.days))
    lead, holidays = (dates.first_day.weekday() - days[0]) % 7, set(dates.holidays)
    every = (dates.first_day + timedelta(n) for n in range((dates.last_day - dates.first_day).days + 1))
    return [
        TeachingDate(on, day, (lead + n) // 7)
        for n, on in enumerate(every)
        for day, weekday in enumerate(days)
        if on.weekday() == weekday and on not in holidays
    ]


def dates_in(problem: Problem, weeks: int) -> list[TeachingDate]:
    """A pattern that is shorter than the term repeats."""
    return [found for found in teaching_dates(problem) if weeks >> found.week % problem.week_count & 1]


def dates_of(problem: Problem, lecture: Lecture) -> list[date]:
    return [found.on for found in dates_in(problem, weeks_of(problem)[lecture.weeks]) if found.day == lecture.day]


def from_to(first: date, last: date) -> str:
    start = format_date(first, "j" if first.replace(day=1) == last.replace(day=1) else "j M")
    return format_date(last, "j M") if first == last else f"{start}–{format_date(last, 'j M')}"


def stretches(dates: list[TeachingDate]) -> Iterator[str]:
    """Successive weeks make one."""
    rank = {week: number for number, week in enumerate(dict.fromkeys(found.week for found in dates))}
    for _gap, stretch in groupby(dates, key=lambda found: found.week - rank[found.week]):
        days = [found.on for found in stretch]
        yield from_to(days[0], days[-1])


def repetition_told(problem: Problem, lectures: Iterable[Lecture]) -> str:
    """Where the dates outlast the patterns, unless these lectures only go on taking turns week by week."""
    count, weeks = problem.week_count, weeks_of(problem)
    every, odd = weeks[None], odd_weeks(count)
    unaffected = {every} if count % 2 else {every, odd, every ^ odd}
    again = next((found.on for found in teaching_dates(problem) if found.week >= count), None)
    if again is None or all(weeks[lecture.weeks] in unaffected for lecture in lectures):
        return ""
    words = _("The term's dates go on after week %(count)d, so from %(date)s the weeks are counted from 1 again.")
    return words % {"count": count, "date": format_date(again, "j M")}


def key_to_weeks(problem: Problem, lectures: Sequence[Lecture]) -> list[str]:
    """A line for each set of weeks that these lectures have, with its dates. None if the term has no dates."""
    weeks = weeks_of(problem)
    used = sorted({weeks[lecture.weeks] for lecture in lectures} - {weeks[None]}, key=lambda its: (its & -its, its))
    if not used or not teaching_dates(problem):
        return []
    dates = {its: ", ".join(stretches(dates_in(problem, its))) or _("no dates in this term") for its in used}
    lines = [f"{capfirst(some_weeks(problem, its))}: {dates[its]}" for its in used]
    return list(filter(None, [*lines, repetition_told(problem, lectures)]))
