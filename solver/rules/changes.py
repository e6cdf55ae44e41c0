"""What a timetable changes of an earlier one, and whether that one's locks hold."""

from __future__ import annotations

from collections.abc import Iterator

from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import Problem, Timetable
from solver.rules.violation import BROKEN, Violation
from solver.week_words import when_held


def changes_since(problem: Problem, timetable: Timetable, start: Timetable) -> Iterator[Violation]:
    """Each lecture counts once, for the greatest of its changes: time, then teacher, then room."""
    now = {lecture.spot: lecture for lecture in timetable.lectures}
    for old in start.lectures:
        new, about = now.get(old.spot), ("course", old.course)
        teacher_changed = start.teachers.get(old.course) not in (None, timetable.teachers.get(old.course))
        if new is not None and old.room in (None, new.room) and not teacher_changed:
            continue
        where = say(_("%(course)s on %(when)s"), course=old.course, when=when_held(problem, old))
        if new is None:
            yield Violation("moved", "moved", say(_("%(lecture)s has moved."), lecture=where), about)
        elif teacher_changed and problem.course[old.course].teachers is None:
            yield Violation("restaffed", "restaffed", say(_("%(lecture)s has another teacher."), lecture=where), about)
        elif old.room not in (None, new.room):
            yield Violation("rehoused", "rehoused", say(_("%(lecture)s has another room."), lecture=where), about)
        if old.locked:
            yield Violation("lock", BROKEN, say(_("The lock on %(lecture)s does not hold."), lecture=where), about)


def held_teachers_stay(timetable: Timetable, start: Timetable) -> Iterator[Violation]:
    for course, teacher in start.teachers.items():
        if course in start.held_teachers and timetable.teachers.get(course) != teacher:
            message = say(_("%(course)s no longer has %(name)s, who is held for it."), course=course, name=teacher)
            yield Violation("lock", BROKEN, message, ("course", course))
