"""Who and what a lecture takes, and when. This is the one place that says whether two lectures meet.

A set of weeks is an integer whose bit w stands for week w. A term without patterns has one week.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from solver.derived import derived
from solver.problem import HELD, Lecture, Problem, Timetable

Key = tuple[str, str]  # A role and a name.
Bookings = dict[Key, dict[int, list[Lecture]]]
Week = tuple[int, ...]  # One integer a day, whose bit p stands for period p.


def users(problem: Problem, timetable: Timetable, lecture: Lecture) -> list[Key]:
    """Everyone and everything that a lecture keeps busy."""
    course = problem.course[lecture.course]
    found = [("group", group) for group in course.groups]
    found += [("teacher", teacher) for teacher in timetable.staff(course)]
    if lecture.room is not None:
        found.append(("room", lecture.room))
    return [*found, course.key]


def bookings(problem: Problem, timetable: Timetable) -> Bookings:
    """Each resource's lectures, by day."""
    found: Bookings = defaultdict(lambda: defaultdict(list))
    for lecture in timetable.lectures:
        for key in users(problem, timetable, lecture):
            found[key][lecture.day].append(lecture)
    return found


def week_of(booked: Bookings, key: Key) -> list[Lecture]:
    return [lecture for lectures in booked.get(key, {}).values() for lecture in lectures]


def span(period: int, length: int) -> int:
    return ((1 << length) - 1) << period


def periods_of(lectures: Iterable[Lecture]) -> int:
    busy = 0
    for lecture in lectures:
        busy |= ((1 << lecture.length) - 1) << lecture.period
    return busy


@derived
def teaching_periods(problem: Problem) -> Week:
    """Those that each day has. Rules do not see this chart: to them a short day is as wide as any."""
    return tuple(span(0, len(problem.bells_on(day))) for day in range(len(problem.days)))


@derived
def weeks_of(problem: Problem) -> Mapping[str | None, int]:
    """Of each pattern. A lecture with none has every week."""
    named = {name: sum(1 << w for w, mark in enumerate(marks) if mark == HELD) for name, marks in problem.weeks.items()}
    return {None: span(0, problem.week_count), **named}  # type: ignore[dict-item]


def shared_weeks(problem: Problem, one: Lecture, other: Lecture) -> int:
    """Those in which two lectures are held at the same time."""
    if one.day != other.day or one.period >= other.period + other.length or other.period >= one.period + one.length:
        return 0
    weeks = weeks_of(problem)
    return weeks[one.weeks] & weeks[other.weeks]


def alike_weeks(problem: Problem, patterns: Iterable[str | None]) -> list[int]:
    """The term's weeks, in sets that these patterns cannot tell apart, by their first week."""
    weeks = weeks_of(problem)
    found = [weeks[None]]
    for held in {weeks[pattern] for pattern in patterns}:
        found = [part for alike in found for part in (alike & held, alike & ~held) if part]
    return sorted(found, key=lambda alike: alike & -alike)


def by_weeks(problem: Problem, lectures: Sequence[Lecture]) -> list[tuple[int, Sequence[Lecture]]]:
    """Each set of weeks in which the same of these lectures are held, with those lectures. They may be none."""
    if not problem.weeks:
        return [(1, lectures)]
    weeks = weeks_of(problem)
    sets = alike_weeks(problem, {lecture.weeks for lecture in lectures})
    return [(alike, [x for x in lectures if weeks[x.weeks] & alike]) for alike in sets]


@dataclass(frozen=True)
class Layers:
    """The weeks in which the same patterns are held are alike, and the search looks at each such layer once.

    A set of layers is an integer whose bit l stands for layer l.
    """

    weeks: tuple[int, ...]  # Of each layer.
    patterns: tuple[str | None, ...]  # Those that courses may have, by number. The first is every week.
    taken: tuple[int, ...]  # The layers of each pattern.

    @property
    def weights(self) -> tuple[int, ...]:
        """A layer's costs count once for each of its weeks."""
        return tuple(weeks.bit_count() for weeks in self.weeks)


@derived
def layers(problem: Problem) -> Layers:
    named = (name for course in problem.courses for names in (course.weeks, *course.block_weeks) for name in names)
    patterns, weeks = (None, *dict.fromkeys(named)), weeks_of(problem)
    alike = tuple(alike_weeks(problem, patterns))
    taken = (sum(1 << layer for layer, its in enumerate(alike) if its & weeks[pattern]) for pattern in patterns)
    return Layers(alike, patterns, tuple(taken))
