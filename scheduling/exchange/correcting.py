"""A term and its timetable with a file laid over them."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from scheduling.exchange.formats import union
from scheduling.exchange.imported import Imported
from solver.problem import Problem, Timetable


@dataclass(frozen=True)
class Correction:
    problem: Problem
    timetable: Timetable  # The whole of it, in the new names.
    renamed: Mapping[tuple[str, str], str]  # From a kind, such as "course", and an old name to the same item's new one.
    listed: frozenset[str]  # The courses that the file lists.


def corrected(base: Problem, timetable: Timetable, imported: Imported) -> Correction:
    timed = {lecture.course for lecture in imported.timetable.lectures}
    lectures = (*(x for x in timetable.lectures if x.course not in timed), *imported.timetable.lectures)
    after = replace(timetable, lectures=lectures, teachers={**timetable.teachers, **imported.timetable.teachers})
    return Correction(union(base, imported.problem), after, {}, frozenset(timed))


def without_courses(correction: Correction, courses: Collection[str]) -> Correction:
    problem, timetable = correction.problem, correction.timetable
    return replace(
        correction,
        problem=replace(problem, courses=tuple(x for x in problem.courses if x.id not in courses)),
        timetable=replace(
            timetable,
            lectures=tuple(x for x in timetable.lectures if x.course not in courses),
            teachers={course: name for course, name in timetable.teachers.items() if course not in courses},
        ),
    )
