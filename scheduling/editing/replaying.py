"""An edit that was made in one timetable, made again in another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from scheduling.editing.changes import Change
from scheduling.editing.patterns import has_a_block, within_reach
from scheduling.editing.rooms import RoomFinder
from scheduling.editing.working_timetable import WorkingTimetable
from solver import rules
from solver.problem import Lecture, Problem


def kind_of(problem: Problem, lecture: Lecture) -> tuple[object, ...]:
    """Lectures of one kind can stand in for each other."""
    return lecture.course, lecture.length, within_reach(problem, lecture)


def couples(problem: Problem, edit: Change) -> Iterator[tuple[Lecture | None, Lecture | None]]:
    """Each lecture that it changed, and what became of it."""
    gone, come = ([x for x in one if x not in other] for one, other in (edit.sides, edit.sides[::-1]))
    for kind in dict.fromkeys(kind_of(problem, x) for x in (*come, *gone)):
        yield from zip_longest(
            *(sorted((x for x in its if kind_of(problem, x) == kind), key=lambda x: x.spot) for its in (gone, come))
        )


def with_lecture(
    working: WorkingTimetable, change: Change, old: Lecture | None, new: Lecture | None, order: str
) -> Change | None:
    """`change`, with one more lecture where the edit left it. Any of a course's lectures of that kind will do."""
    meant = new or old
    assert meant is not None
    problem, course = working.problem, working.problem.course[meant.course]
    week = rules.week_of(working.booked, course.key)
    left = [x for x in week if kind_of(problem, x) == kind_of(problem, meant) and x not in change.removed]
    at = {x.spot: x for x in left}
    source = at.get(meant.spot) or (at.get(old.spot) if old else None)
    if new is None:
        return source and replace(change, removed=(*change.removed, source))
    if source is None and not has_a_block(course, [*week, *(x for x in change.added if x.course == course.id)], meant):
        source = min((x for x in left if not x.locked), key=lambda x: abs(x.day - meant.day), default=None)
        if source is None:
            return None
    if source and source.locked and source.spot != new.spot:
        return None
    change = replace(change, removed=(*change.removed, *filter(None, [source])))
    if old and old.spot == new.spot and source and source.spot == new.spot:  # Only its room, or its lock, changed.
        new = new._replace(room=source.room) if old.room == new.room else new._replace(locked=source.locked)
    else:
        rooms = RoomFinder(working, course.key, order)
        if not (new.room and rooms.is_free(new.room, new, change)):
            new = rooms.with_room(new, change)
    return replace(change, added=(*change.added, new))


def replayed(working: WorkingTimetable, edit: Change, order: str) -> Change | None:
    """Nothing if it does not fit."""
    problem = working.problem
    if any(problem.course[course].teachers is not None or not name for course, name in edit.teachers.items()):
        return None
    change: Change | None = replace(edit, removed=(), added=())
    for old, new in couples(problem, edit):
        change = change and with_lecture(working, change, old, new, order)
    if change is None:
        return None
    staying = (x for name in edit.teachers for x in rules.week_of(working.booked, ("course", name)))
    restaffed = tuple(x for x in staying if x not in change.removed)
    change = replace(change, removed=(*change.removed, *restaffed), added=(*change.added, *restaffed))
    return None if working.judge(change).obstacles else change
