"""Who attends what. Students with the same courses are one cohort, so that work grows with choices and not heads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, product
from typing import NamedTuple

from solver.derived import derived
from solver.occupancy import span
from solver.problem import Problem, Student


class Cohort(NamedTuple):
    courses: frozenset[str]
    students: tuple[Student, ...]


@derived
def curricula(problem: Problem) -> dict[str, list[str]]:
    """Each group's courses."""
    found: dict[str, list[str]] = {group.id: [] for group in problem.groups}
    for course in problem.courses:
        for group in course.groups:
            found[group].append(course.id)
    return found


def attended(problem: Problem, groups: Iterable[str], courses: Iterable[str]) -> frozenset[str]:
    return frozenset(courses).union(*(curricula(problem)[group] for group in groups))


def stand_ins(problem: Problem) -> Iterator[Student]:
    """Until somebody has chosen from an option set, one nameless student of each group makes each possible choice."""
    chosen = {course for student in problem.students for course in student.courses} if problem.option_sets else set()
    unchosen = [options for options in problem.option_sets if chosen.isdisjoint(options.courses)]
    for options in unchosen:
        choices = [options.courses] if options.apart else [(course,) for course in options.courses]
        groups: list[tuple[str, ...]] = [(group,) for group in options.groups] or [()]
        yield from (Student("", group, courses) for group, courses in product(groups, choices))
    # Any elective of one set may be taken with any of another. Dealing finds its own way between seminars.
    for one, other in combinations((options for options in unchosen if not options.dealt), 2):
        if not set(one.groups).isdisjoint(other.groups):
            yield from (Student("", (), both) for both in product(one.courses, other.courses))


@derived
def cohorts(problem: Problem) -> tuple[Cohort, ...]:
    alike, found = defaultdict(list), defaultdict[frozenset[str], list[Student]](list)
    for student in (*problem.students, *stand_ins(problem)):
        alike[student.groups, student.courses].append(student)
    for (groups, courses), students in alike.items():
        found[attended(problem, groups, courses)] += students
    return tuple(Cohort(courses, tuple(students)) for courses, students in found.items())


@derived
def audiences(problem: Problem) -> Mapping[str, int]:
    """For each course that has students, a bit for each of them. `students_in` reads such a set."""
    found, first = defaultdict[str, int](int), 0
    for cohort in cohorts(problem):
        bits = span(first, len(cohort.students))
        for course in cohort.courses:
            found[course] |= bits
        first += len(cohort.students)
    return dict(found)


def students_in(problem: Problem, audience: int) -> list[Student]:
    everyone = (student for cohort in cohorts(problem) for student in cohort.students)
    return [student for student, bit in zip(everyone, f"{audience:b}"[::-1], strict=False) if bit == "1"]
