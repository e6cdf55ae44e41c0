"""A version's lectures and teachers, from their rows and back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db import connection
from django.db.models import Max

from scheduling import models
from scheduling.services.store.problems import (
    Stored,
    load_problem,
)
from scheduling.services.store.transactions import batches, snapshot
from solver.problem import Lecture, Timetable

INSERT_LECTURE = (
    "INSERT INTO scheduling_lecture (version_id, course_id, day, period, length, room_id, locked, weeks)"
    " VALUES (%s, %s, %s, %s, %s, %s, %s, %s)"
)


def load_lectures(stored: Stored, version: models.Version) -> dict[int, Lecture]:
    courses, rooms = stored.names["course"], stored.names["room"]
    rows = version.lectures.values_list("pk", "course", "day", "period", "length", "room", "locked", "weeks")
    return {
        pk: Lecture(courses[course], day, period, length, rooms.get(room), locked, weeks or None)
        for pk, course, day, period, length, room, locked, weeks in rows
    }


def load_staffing(stored: Stored, version: models.Version) -> Timetable:
    """Its choice of teachers, with no lectures."""
    courses, teachers = stored.names["course"], stored.names["teacher"]
    rows = version.staffing.values_list("course", "teacher", "held")
    chosen = [
        (courses[c], teachers[t], held) for c, t, held in rows if stored.problem.course[courses[c]].teachers is None
    ]
    held_teachers = frozenset(course for course, _teacher, held in chosen if held)
    return Timetable((), {course: teacher for course, teacher, _held in chosen}, held_teachers)


def as_staffed_in(stored: Stored, version: models.Version) -> Stored:
    """The term with the teachers that a version had. The current one follows the data, and shows what that upsets."""
    if version.pk == stored.term.current_id:
        return stored
    courses, teachers, had = stored.names["course"], stored.names["teacher"], dict[str, tuple[str, ...] | None]()
    for course, teacher in version.fixed_staff.values_list("course", "teacher"):
        had[courses[course]] = (*(had.get(courses[course]) or ()), *([teachers[teacher]] if teacher else ()))
    had |= {courses[course]: None for course in version.staffing.values_list("course", flat=True)}
    then = tuple(replace(x, teachers=had.get(x.id, x.teachers)) for x in stored.problem.courses)
    return stored if then == stored.problem.courses else replace(stored, problem=replace(stored.problem, courses=then))


def save_fixed_staff(stored: Stored, version: models.Version) -> None:
    courses, teachers = stored.pks["course"], stored.pks["teacher"]
    fixed = [course for course in stored.problem.courses if course.teachers is not None]
    version.fixed_staff.all().delete()
    for some in batches([courses[course.id] for course in fixed]):
        version.staffing.filter(course__in=some).delete()
    models.FixedStaff.objects.bulk_create(
        models.FixedStaff(version=version, course_id=courses[course.id], teacher_id=teacher)
        for course in fixed
        for teacher in dict.fromkeys(map(teachers.get, course.teachers or ())) or [None]
    )


def load_timetable(stored: Stored, version: models.Version | None) -> Timetable:
    if version is None:
        return Timetable()
    return replace(load_staffing(stored, version), lectures=tuple(load_lectures(stored, version).values()))


def lecture_rows(stored: Stored, version: models.Version, lectures: Iterable[Lecture]) -> list[models.Lecture]:
    courses, rooms = stored.pks["course"], stored.pks["room"]
    return [
        models.Lecture(
            version=version,
            course_id=courses[x.course],
            day=x.day,
            period=x.period,
            length=x.length,
            room_id=rooms.get(x.room or ""),
            locked=x.locked,
            weeks=x.weeks or "",
        )
        for x in lectures
    ]


def save_timetable(stored: Stored, version: models.Version, timetable: Timetable) -> None:
    """Replace a version's lectures. Call it inside `writing`, with a `stored` that was read there."""
    version.lectures.all().delete()
    version.staffing.all().delete()
    courses, rooms = stored.pks["course"], stored.pks["room"]
    rows = [
        (version.pk, courses[x.course], x.day, x.period, x.length, rooms.get(x.room or ""), x.locked, x.weeks or "")
        for x in timetable.lectures
    ]
    with connection.cursor() as cursor:  # bulk_create takes several times as long, and every editor waits for it.
        cursor.executemany(INSERT_LECTURE, rows)
    models.Staffing.objects.bulk_create(
        models.Staffing(
            version=version,
            course_id=courses[course],
            teacher_id=stored.pks["teacher"][teacher],
            held=course in timetable.held_teachers,
        )
        for course, teacher in timetable.teachers.items()
    )
    save_fixed_staff(stored, version)


def carried(timetable: Timetable, then: Stored, now: Stored) -> Timetable:
    """A timetable in today's names, without what has been deleted since."""

    def renamed(kind: str, name: str | None) -> str | None:
        return now.names[kind].get(then.pks[kind][name]) if name else None

    lectures = (
        x._replace(course=course, room=renamed("room", x.room))
        for x in timetable.lectures
        if (course := renamed("course", x.course))
    )
    pairs = ((renamed("course", course), renamed("teacher", teacher)) for course, teacher in timetable.teachers.items())
    teachers = {course: teacher for course, teacher in pairs if course and teacher}
    held = {renamed("course", course) for course in timetable.held_teachers}
    return Timetable(tuple(lectures), teachers, frozenset(teachers.keys() & held))


def new_version(stored: Stored, timetable: Timetable, **fields: Any) -> models.Version:
    """Call it inside `writing`."""
    last = stored.term.versions.aggregate(last=Max("number"))["last"] or 0
    version = models.Version.objects.create(term=stored.term, number=last + 1, **fields)
    save_timetable(stored, version, timetable)
    return version


def make_current(version: models.Version) -> None:
    models.Term.objects.filter(pk=version.term_id).update(current=version)


def read(term_id: int, version: models.Version | None = None) -> tuple[Stored, Timetable]:
    """A term with one of its timetables, by default the current one."""
    with snapshot():
        stored = load_problem(models.Term.objects.select_related("current").get(pk=term_id))
        stored = as_staffed_in(stored, version) if version else stored
        return stored, load_timetable(stored, version or stored.term.current)
