"""How each kind of item is named and listed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling.presenting import patterns
from scheduling.presenting.loads import as_block, busiest_week
from scheduling.presenting.wording import listed
from solver import rules
from solver.problem import UNAVAILABLE, Block, Course, Problem, Resource, Timetable

Row = tuple[str, list[object]]


def open_hours(problem: Problem, resource: Resource) -> int:
    days = range(len(problem.days))
    return sum(
        resource.mark(day, period) != UNAVAILABLE for day in days for period in range(len(problem.bells_on(day)))
    )


def hours_needed(problem: Problem, timetable: Timetable) -> dict[tuple[str, str], int]:
    """In the busiest week. A teacher needs those that are fixed, chosen in the timetable, or nobody else's to take."""
    blocks: dict[tuple[str, str], list[Block]] = {key: [] for key in problem.resource}
    for course in problem.courses:
        experts, wanted = problem.experts.get(course.subject, []), course.wanted
        teachers = timetable.staff(course) or (experts if course.teachers is None and len(experts) == 1 else ())
        for key in (
            course.key,
            *(("group", name) for name in course.groups),
            *(("teacher", name) for name in teachers),
        ):
            blocks[key] += wanted
    for lecture in timetable.lectures:
        if lecture.room:
            blocks["room", lecture.room].append(as_block(lecture))
    return {key: busiest_week(problem, its) for key, its in blocks.items()}


def shift(problem: Problem, resource: Resource) -> tuple[int, int]:
    """The first and last period in which it is ever available."""
    periods = [
        p
        for p in range(len(problem.periods))
        if any(resource.mark(d, p) != UNAVAILABLE for d in range(len(problem.days)))
    ]
    return (periods[0], periods[-1]) if periods else (0, len(problem.periods) - 1)


def who_teaches(course: Course) -> str:
    if course.teachers is None:
        return gettext("Chosen by the solver")
    return listed(course.teachers) or gettext("From outside, or vacant")


def rooms(problem: Problem, timetable: Timetable) -> Iterator[Row]:
    for room in problem.rooms:
        yield room.id, [room.capacity, room.kind or gettext("Classroom"), room.building, open_hours(problem, room)]


def programmes(problem: Problem, timetable: Timetable) -> Iterator[Row]:
    for name in dict.fromkeys(group.programme for group in problem.groups if group.programme):
        yield name, [listed(group.id for group in problem.groups if group.programme == name)]


def groups(problem: Problem, timetable: Timetable) -> Iterator[Row]:
    needed = hours_needed(problem, timetable)
    for group in problem.groups:
        first, last = shift(problem, group)
        times = f"{problem.periods[first].start}–{problem.periods[last].end}"
        hours = f"{needed[group.key]} / {open_hours(problem, group)}"
        yield group.id, [group.programme, listed(group.part_of), group.size, times, hours]


def subjects(problem: Problem, timetable: Timetable) -> Iterator[Row]:
    taught: dict[str, list[str]] = {subject: [] for subject in problem.experts}
    for course in problem.courses:
        taught.setdefault(course.subject, []).extend(course.groups)
    for subject, its_groups in taught.items():
        yield subject, [listed(problem.experts.get(subject, ())), listed(dict.fromkeys(its_groups))]


def teachers(problem: Problem, timetable: Timetable) -> Iterator[Row]:
    needed, loads = hours_needed(problem, timetable), rules.loads(problem, timetable)
    for teacher in problem.teachers:
        courses = f"{len(loads[teacher.id])} / {'–' if teacher.max_courses is None else teacher.max_courses}"
        yield teacher.id, [listed(teacher.subjects), courses, f"{needed[teacher.key]} / {open_hours(problem, teacher)}"]


def courses(problem: Problem, timetable: Timetable) -> Iterator[Row]:
    for course in problem.courses:
        blocks = f" ({'+'.join(map(str, course.blocks))})" if course.blocks else ""
        yield course.id, [listed(course.groups), f"{course.hours}{blocks}", who_teaches(course)]


class Facet(NamedTuple):
    """A column that a list can be filtered by, and has only where the term uses it."""

    title: Any
    everything: Any
    values: Mapping[str, str]  # By the item's name.


def course_facets(problem: Problem) -> dict[str, Facet]:
    courses = problem.courses
    held = {x.id: patterns.held(problem, x) for x in courses} if problem.weeks else {}
    found = {
        "code": Facet(_("Code"), _("Any code"), {x.id: x.code for x in courses if x.code}),
        "activity": Facet(_("Activity"), _("Any activity"), {x.id: x.activity for x in courses if x.activity}),
        "held": Facet(_("Held"), _("Any weeks"), held),
    }
    return {key: facet for key, facet in found.items() if facet.values}


@dataclass(frozen=True)
class Kind:
    title: Any
    add: Any
    empty: Any
    columns: list[Any]
    rows: Callable[[Problem, Timetable], Iterator[Row]]
    charted: bool = True
    facets: Callable[[Problem], dict[str, Facet]] = lambda problem: {}

    def headings(self, problem: Problem) -> list[Any]:
        return [BUSIEST if column is HOURS and problem.weeks else column for column in self.columns]


HOURS = _("Hours needed / available")
BUSIEST = _("Hours needed in the busiest week / available")
KINDS: Mapping[str, Kind] = {
    "room": Kind(
        _("Rooms"),
        _("Add a room"),
        _("Add the rooms that lectures can use. A name is enough."),
        [_("Seats"), _("Kind"), _("Building"), _("Hours available")],
        rooms,
    ),
    "programme": Kind(
        _("Programmes"),
        _("Add a programme"),
        _("Programmes are optional. They sort the groups, and say who may edit them."),
        [_("Groups")],
        programmes,
        charted=False,
    ),
    "group": Kind(
        _("Groups"),
        _("Add a group"),
        _("Add each group of students that has a timetable, with its shift."),
        [_("Programme"), _("Part of"), _("Students"), _("Shift"), HOURS],
        groups,
    ),
    "subject": Kind(
        _("Subjects"),
        _("Add a subject"),
        _("Subjects appear here as you give courses to the groups. You can also add them first."),
        [_("Who can teach it"), _("Groups")],
        subjects,
        charted=False,
    ),
    "course": Kind(
        _("Courses"),
        _("Add a course"),
        _("A course is a subject for a group. The quickest start is to give a curriculum to several groups."),
        [_("Groups"), _("Hours a week"), _("Teacher")],
        courses,
        facets=course_facets,
    ),
    "teacher": Kind(
        _("Teachers"),
        _("Add a teacher"),
        _("Add the teachers and tick what each can teach. Then paint when they are available."),
        [_("Subjects"), _("Courses / limit"), HOURS],
        teachers,
    ),
}
