"""A timetable as it may be shown to people without a login."""

from __future__ import annotations

from typing import Any

from scheduling.exchange.term_file.document import to_data
from scheduling.exchange.term_file.validation import validate
from scheduling.presenting.options import group_options
from scheduling.presenting.schedules import Schedules
from solver.problem import Course, Group, Problem, Room, Teacher, Timetable

OPTIONS = "group_options"  # Beside the keys of a term file. It is all that is kept of who takes what.
SHOWN = ("blocks", "needs_room", "weeks", "block_weeks", "activity", "code")  # Of a course.


def frozen_data(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    """Built from what may be seen, so that nothing private can show by oversight."""
    public = Problem(
        problem.name,
        problem.days,
        problem.periods,
        calendar=problem.calendar,
        weeks=problem.weeks,
        bells=problem.bells,
        rooms=tuple(Room(room.id, building=room.building) for room in problem.rooms),
        groups=tuple(Group(group.id, group.programme, part_of=group.part_of) for group in problem.groups),
        teachers=tuple(Teacher(teacher.id) for teacher in problem.teachers),
        courses=tuple(
            Course(c.id, c.subject, c.groups, c.hours, timetable.staff(c), **{key: getattr(c, key) for key in SHOWN})
            for c in problem.courses
        ),
        one_course_per_group=False,
    )
    lectures = sorted((lecture._replace(locked=False) for lecture in timetable.lectures), key=lambda x: x.spot)
    options = group_options(problem)
    return to_data(public, Timetable(tuple(lectures))) | ({} if options is None else {OPTIONS: options})


def schedules_in(data: dict[str, Any]) -> Schedules:
    imported = validate({key: value for key, value in data.items() if key != OPTIONS}, str)
    schedules = Schedules(imported.problem, imported.timetable)
    schedules.options = data.get(OPTIONS)
    return schedules
