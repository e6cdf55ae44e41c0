"""What a change does to students, found from only the periods that it touches."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from scheduling.editing.changes import Change
from solver.cohorts import audiences, cohorts
from solver.derived import derived
from solver.occupancy import alike_weeks, weeks_of
from solver.problem import Lecture, Problem, Timetable

Cell = tuple[int, int]
Hours = Counter[tuple[str, str | None]]  # Of one period, by course and pattern.


class Torn(NamedTuple):
    """Those who would have a clash where the lectures arrive."""

    students: int = 0
    choices: int = 0  # That nobody has made yet, of an option set.


@derived
def named(problem: Problem) -> int:
    """The audience of all but the stand-ins."""
    bits = "".join("1" if student.id else "0" for cohort in cohorts(problem) for student in cohort.students)
    return int(bits[::-1] or "0", 2)


@derived
def courses_taken_with(problem: Problem) -> Mapping[str, set[str]]:
    """For each course, those that share a student with it."""
    found = defaultdict[str, set[str]](set)
    for cohort in cohorts(problem):
        for course in cohort.courses:
            found[course] |= cohort.courses
    return dict(found)


class Attendance:
    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self.problem, self.timetable, self.audiences = problem, timetable, audiences(problem)
        self._busy: dict[tuple[Cell, int, frozenset[object]], int] = {}

    def by_cell(self, lectures: Iterable[Lecture]) -> dict[Cell, Hours]:
        found = defaultdict[Cell, Hours](Counter)
        for lecture in (x for x in lectures if x.course in self.audiences):
            for period in lecture.periods:
                found[lecture.day, period][lecture.course, lecture.weeks] += 1
        return found

    @cached_property
    def held(self) -> dict[Cell, Hours]:
        return self.by_cell(self.timetable.lectures)

    def attending(self, hours: Hours, weeks: int) -> list[int]:
        patterns = weeks_of(self.problem)
        return [self.audiences[course] for course, pattern in hours.elements() if patterns[pattern] & weeks]

    def busy(self, cell: Cell, weeks: int, leaving: Hours) -> int:
        """Who is at a lecture that stays."""
        if (case := (cell, weeks, frozenset(leaving.items()))) not in self._busy:
            self._busy[case] = reduce(or_, self.attending(self.held[cell] - leaving, weeks), 0)
        return self._busy[case]

    def effect(self, change: Change) -> tuple[int, Torn]:
        """The change in the score's `student_clashes`, and who would clash."""
        if not self.audiences:
            return 0, Torn()
        before, after = map(self.by_cell, change.sides)
        delta = torn = 0
        for cell in {*before, *after}:
            gone, come = before[cell] - after[cell], after[cell] - before[cell]
            patterns = (pattern for _course, pattern in (*self.held[cell], *come))
            for weeks in alike_weeks(self.problem, patterns) if gone or come else ():
                for sign, hours in ((-1, gone), (1, come)):
                    busy = self.busy(cell, weeks, gone)
                    for audience in self.attending(hours, weeks):
                        if twice := audience & busy:
                            delta += sign * twice.bit_count() * weeks.bit_count()
                            torn |= twice if sign > 0 else 0
                        busy |= audience
        students = (torn & named(self.problem)).bit_count() if torn else 0
        return delta, Torn(students, torn.bit_count() - students)
