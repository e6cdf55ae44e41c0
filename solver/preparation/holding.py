"""Solving some courses while the lectures of all the others stay where they are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from solver import rules
from solver.problem import UNAVAILABLE, Course, Lecture, Problem, Resource, Teacher, Timetable

R = TypeVar("R", bound=Resource)


def part(timetable: Timetable, courses: Collection[str]) -> Timetable:
    return Timetable(
        tuple(lecture for lecture in timetable.lectures if lecture.course in courses),
        {course: teacher for course, teacher in timetable.teachers.items() if course in courses},
    )


def merged(problem: Problem, own: Collection[str], ours: Timetable, theirs: Timetable) -> Timetable:
    """The `own` courses as in one timetable, and the rest as in the other."""
    one, other = part(ours, own), part(theirs, problem.course.keys() - set(own))
    return Timetable((*other.lectures, *one.lectures), {**other.teachers, **one.teachers})


def as_placed(problem: Problem, timetable: Timetable, lectures: Iterable[Lecture]) -> tuple[Course, ...]:
    """Courses that ask for exactly these lectures, with the teachers that they have."""
    by_course = defaultdict(list)
    for lecture in lectures:
        by_course[problem.course[lecture.course]].append(lecture)
    return tuple(
        replace(
            course,
            hours=sum(x.length for x in its),
            blocks=tuple(x.length for x in its),
            teachers=timetable.staff(course),
            needs_room=any(x.room for x in its),
        )
        for course, its in by_course.items()
    )


def closed(problem: Problem, resource: R, lectures: Iterable[Lecture]) -> R:
    if not (taken := {(x.day, period) for x in lectures for period in x.periods}):
        return resource
    days, periods = range(len(problem.days)), range(len(problem.periods))
    chart = ("".join(UNAVAILABLE if (d, p) in taken else resource.mark(d, p) for p in periods) for d in days)
    return replace(resource, availability=tuple(chart))


def with_less_room(teacher: Teacher, before: list[Course], after: list[Course]) -> Teacher:
    """What a teacher gives outside the smaller problem still counts against their limits."""
    gone = {
        "max_courses": len(before) - len(after),
        "max_hours": sum(c.hours for c in before) - sum(c.hours for c in after),
    }
    limits: dict[str, Any] = {
        name: max(0, limit - less) for name, less in gone.items() if (limit := getattr(teacher, name)) is not None
    }
    return replace(teacher, **limits)


def hold(problem: Problem, timetable: Timetable, own: Collection[str]) -> tuple[Problem, Timetable]:
    """A problem in which only the `own` courses are free, and its starting timetable.

    The others' lectures are locked. One that breaks a rule would contradict its lock, so it only makes its
    teachers, groups and room unavailable.
    """
    theirs = [lecture for lecture in timetable.lectures if lecture.course not in own]
    found = rules.violations(replace(problem, courses=as_placed(problem, timetable, theirs)), Timetable(tuple(theirs)))
    faulty = {lecture for violation in found if violation.measure == rules.BROKEN for lecture in violation.lectures}
    sound = [lecture._replace(locked=True) for lecture in theirs if lecture not in faulty]
    courses = (*(course for course in problem.courses if course.id in own), *as_placed(problem, timetable, sound))
    ours = part(timetable, own)
    start = Timetable((*ours.lectures, *sound), ours.teachers)
    blocked = rules.bookings(problem, Timetable(tuple(faulty), timetable.teachers))
    before, after = rules.loads(problem, timetable), rules.loads(replace(problem, courses=courses), start)
    problem = replace(problem, teachers=tuple(with_less_room(t, before[t.id], after[t.id]) for t in problem.teachers))
    items: dict[str, Any] = {
        kind: tuple(closed(problem, item, rules.week_of(blocked, item.key)) for item in getattr(problem, kind))
        for kind in ("rooms", "groups", "teachers")
    }
    return replace(problem, courses=courses, **items), start
