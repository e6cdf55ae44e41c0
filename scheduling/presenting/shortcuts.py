"""Sets of a term's items that a director can tick at one go."""

from __future__ import annotations

from collections import defaultdict

from solver.problem import Problem, Timetable
from solver.rules.naming import larger_groups, programmes
from solver.rules.sets import rulebook

Shortcuts = list[tuple[str, list[str]]]


def shortcuts(problem: Problem, timetable: Timetable) -> dict[str, Shortcuts]:
    """Groups by programme and larger group, with their courses and teachers. Rooms by building."""

    def teachers(name: str) -> list[str]:
        course = problem.course[name]
        possible = problem.experts.get(course.subject, ()) if course.teachers is None else ()
        return list(timetable.staff(course) or possible)

    curricula, buildings = rulebook(problem).curricula, defaultdict(list)
    groups = [*programmes(problem).items(), *larger_groups(problem).items()]
    courses = [(name, list(dict.fromkeys(x for group in its for x in curricula[group]))) for name, its in groups]
    for room in problem.rooms:
        if room.building:
            buildings[room.building].append(room.id)
    return {
        "group": groups,
        "course": courses,
        "teacher": [
            (name, list(dict.fromkeys(x for course in its for x in teachers(course)))) for name, its in courses
        ],
        "room": list(buildings.items()),
    }
