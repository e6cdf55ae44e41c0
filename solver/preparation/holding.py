"""Solving some courses while the lectures of all the others stay where they are."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import Any, TypeVar

from solver import rules
from solver.occupancy import by_weeks, users
from solver.problem import ALL, UNAVAILABLE, Course, Lecture, Problem, Resource, Rule, Student, Teacher, Timetable
from solver.rules.judging import Judge
from solver.rules.sets import chosen

R = TypeVar("R", bound=Resource)


def part(timetable: Timetable, courses: Collection[str]) -> Timetable:
    return Timetable(
        tuple(lecture for lecture in timetable.lectures if lecture.course in courses),
        {course: teacher for course, teacher in timetable.teachers.items() if course in courses},
        timetable.held_teachers.intersection(courses),
    )


def merged(problem: Problem, own: Collection[str], ours: Timetable, theirs: Timetable) -> Timetable:
    """The `own` courses as in one timetable, and the rest as in the other."""
    one, other = part(ours, own), part(theirs, problem.course.keys() - set(own))
    held = one.held_teachers | other.held_teachers
    return Timetable((*other.lectures, *one.lectures), {**other.teachers, **one.teachers}, held)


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
            weeks=(),
            block_weeks=tuple((x.weeks,) if x.weeks else () for x in its) if any(x.weeks for x in its) else (),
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


def with_their_neighbours(
    problem: Problem, staffed: Timetable, faulty: set[Lecture], others: list[Lecture]
) -> set[Lecture]:
    """A chart closes a period in every week, so a lecture that has it in other weeks cannot be locked there either."""

    def cells(lecture: Lecture) -> set[tuple[rules.Key, int, int]]:
        return {(key, lecture.day, period) for key in users(problem, staffed, lecture) for period in lecture.periods}

    found, newest = set(faulty), faulty
    while newest and problem.weeks:
        shut = {cell for lecture in newest for cell in cells(lecture)}
        newest = {lecture for lecture in others if lecture not in found and not shut.isdisjoint(cells(lecture))}
        found |= newest
    return found


def with_less_room(
    problem: Problem, teacher: Teacher, before: list[Course], after: list[Course], unheld: list[Lecture]
) -> Teacher:
    """What a teacher gives outside the smaller problem still counts against their limits."""
    hours = sum(c.hours for c in before) - sum(c.hours for c in after)
    if problem.weeks:
        hours = max(sum(x.length for x in held) for _weeks, held in by_weeks(problem, unheld))
    gone = {"max_courses": len(before) - len(after), "max_hours": hours}
    limits: dict[str, Any] = {
        name: max(0, limit - less) for name, less in gone.items() if (limit := getattr(teacher, name)) is not None
    }
    return replace(teacher, **limits)


def pieces(problem: Problem, rule: Rule, kept: Collection[str]) -> list[Rule]:
    """The rule for only the courses that are kept. Where it compares neighbours, a missing course cuts it in two."""
    listed = [
        c
        for c in chosen(rule.courses, problem.course)
        if rule.subjects is None or problem.course[c].subject in rule.subjects
    ]
    if rule.kind == "in_order" and not rule.each:
        runs = [tuple(run) for is_kept, run in groupby(listed, kept.__contains__) if is_kept]
        if len(runs) > 1:
            return [replace(rule, courses=run) for run in runs if len(run) > 1] or [replace(rule, courses=())]
    return [rule if rule.courses == ALL else replace(rule, courses=tuple(c for c in rule.courses if c in kept))]


def with_choices_among(problem: Problem, kept: Collection[str]) -> Problem:
    """Students and option sets without the other courses. Those that are kept have the same seats and clashes."""

    @cache
    def among(courses: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(course for course in courses if course in kept)

    chosen = {course for student in problem.students for course in student.courses}
    # A set whose chosen courses all go would get stand-ins, as if nobody had chosen yet.
    sets = (x for x in problem.option_sets if chosen.isdisjoint(x.courses) or not chosen.isdisjoint(among(x.courses)))
    return replace(
        problem,
        students=tuple(Student(x.id, x.groups, among(x.courses), among(x.held)) for x in problem.students),
        option_sets=tuple(replace(x, courses=among(x.courses)) for x in sets if among(x.courses)),
    )


def with_courses(problem: Problem, courses: Iterable[Course]) -> Problem:
    """Courses keep their order, and rules their places. Further pieces of a rule that is cut come after them all."""
    kept = {course.id: course for course in courses}
    cut = [pieces(problem, rule, kept) for rule in problem.rules]
    return replace(
        with_choices_among(problem, kept),
        courses=tuple(kept[name] for name in problem.course if name in kept),
        rules=(*(its[0] for its in cut), *(piece for its in cut for piece in its[1:])),
    )


def within_reach(problem: Problem) -> Iterator[Rule]:
    """The rules, without the sets that fall short only because none of their courses is in this problem.

    That another programme has placed nothing yet is no fault of this run.
    """
    judge = Judge(problem, Timetable(), lambda _key: ())
    open_subjects = {course.subject for course in problem.courses if course.teachers is None}
    for number, rule in enumerate(problem.rules):
        lost = [
            check.person
            for check in (judge.book.checks_of(number, rule) if rule.min and rule.active else ())
            if not judge.members(check)
            and (check.teacher is None or open_subjects.isdisjoint(problem.teacher[check.teacher].subjects))
            and judge.amount(check)
        ]
        gone = {person.key for person in lost if person}
        narrowed: dict[str, Any] = {
            f"{role}s": tuple(
                n for n in chosen(getattr(rule, f"{role}s"), getattr(problem, role)) if (role, n) not in gone
            )
            for role in {role for role, _name in gone}
        }
        yield replace(rule, courses=(), each=True) if None in lost else replace(rule, **narrowed)


def hold(problem: Problem, timetable: Timetable, own: Collection[str]) -> tuple[Problem, Timetable]:
    """A problem in which only the `own` courses are free, and its starting timetable.

    The others' lectures are locked, each in its own weeks. One that breaks a hard rule would contradict its lock, so
    it only makes its teachers, groups and room unavailable. One that breaks a director's rule is locked like the rest.
    """
    theirs = [lecture for lecture in timetable.lectures if lecture.course not in own]
    found = rules.violations(with_courses(problem, as_placed(problem, timetable, theirs)), Timetable(tuple(theirs)))
    faulty = {lecture for violation in found if violation.measure == rules.BROKEN for lecture in violation.lectures}
    faulty = with_their_neighbours(problem, timetable, faulty, theirs)
    sound = [lecture._replace(locked=True) for lecture in theirs if lecture not in faulty]
    courses = (*(course for course in problem.courses if course.id in own), *as_placed(problem, timetable, sound))
    ours = part(timetable, own)
    start = replace(ours, lectures=(*ours.lectures, *sound))
    blocked = rules.bookings(problem, Timetable(tuple(faulty), timetable.teachers))
    before, after = rules.loads(problem, timetable), rules.loads(replace(problem, courses=courses), start)
    teachers = (
        with_less_room(problem, t, before[t.id], after[t.id], rules.week_of(blocked, t.key)) for t in problem.teachers
    )
    problem = replace(problem, teachers=tuple(teachers))
    items: dict[str, Any] = {
        kind: tuple(closed(problem, item, rules.week_of(blocked, item.key)) for item in getattr(problem, kind))
        for kind in ("rooms", "groups", "teachers")
    }
    problem = with_courses(replace(problem, **items), courses)
    return replace(problem, rules=tuple(within_reach(problem))), start
