"""An edit as the undo history stores it: by the rows' keys, so that it outlasts a rename."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from scheduling.editing.changes import Change
from scheduling.services.store import Stored
from solver.problem import Lecture, Problem, Timetable

Side = dict[str, Any]


class PatternIsGone(KeyError):
    """The term no longer has the weeks that an edit names."""


def side(stored: Stored, lectures: Sequence[Lecture], teachers: Mapping[str, str], held: Collection[str]) -> Side:
    courses, rooms = stored.pks["course"], stored.pks["room"]
    return {
        "lectures": [
            [courses[x.course], x.day, x.period, x.length, rooms.get(x.room or ""), *x.values[5:]] for x in lectures
        ],
        "teachers": [[courses[course], stored.pks["teacher"].get(teacher)] for course, teacher in teachers.items()],
        "held": [courses[course] for course in teachers if course in held],
        "weeks": {x.weeks: stored.problem.weeks[x.weeks] for x in lectures if x.weeks},
    }


def sides(stored: Stored, timetable: Timetable, change: Change) -> tuple[Side, Side]:
    """Before and after a change that is about to be made in a timetable."""
    former = {course: timetable.teachers.get(course, "") for course in change.teachers}
    return (
        side(stored, change.removed, former, timetable.held_teachers),
        side(stored, change.added, change.teachers, change.held),
    )


def pattern_now(problem: Problem, name: str, marks: str) -> str:
    """A pattern has no key, so one that was renamed is known by its weeks."""
    if found := name if name in problem.weeks else next((x for x in problem.weeks if problem.weeks[x] == marks), ""):
        return found
    raise PatternIsGone(name)


def change_of(stored: Stored, before: Side, after: Side) -> Change:
    """A course left with no teacher has the empty name. Raises KeyError for a course or pattern that is gone."""
    courses, rooms, teachers = (stored.names[kind] for kind in ("course", "room", "teacher"))
    weeks = {
        x: pattern_now(stored.problem, x, marks) for its in (before, after) for x, marks in its.get("weeks", {}).items()
    }
    removed, added = (
        tuple(
            Lecture(courses[c], d, p, n, rooms.get(r), locked, *map(weeks.get, name))
            for c, d, p, n, r, locked, *name in its["lectures"]
        )
        for its in (before, after)
    )
    staffed = {courses[course]: teachers.get(teacher, "") for course, teacher in after["teachers"]}
    return Change(removed, added, staffed, frozenset(courses[course] for course in after.get("held", ())))
