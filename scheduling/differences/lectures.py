"""What differs in each course's lectures and teacher."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from scheduling.differences.states import Pair, State
from solver.messages import Message, hours, say
from solver.messages import gettext_noop as _
from solver.problem import Course, Lecture
from solver.week_words import when_held

NOWHERE = -1  # A day or period that the week no longer has.


@dataclass(frozen=True)
class CourseChanges:
    """A lecture counts once, for the greatest of its changes: time, then teacher, then room."""

    subject: str
    groups: tuple[str, ...]
    teachers: tuple[str, ...]
    changes: tuple[Message, ...]
    counts: Mapping[str, int] = field(default_factory=dict)


Couple = tuple[Lecture | None, Lecture | None]


def coupled(pair: Pair, before: Sequence[Lecture], after: Sequence[Lecture]) -> tuple[list[Couple], list[Couple]]:
    """Each lecture with what it has become: those that keep their time and weeks, and the others."""
    marks = {**pair.before.problem.weeks, **pair.after.problem.weeks}  # So a pattern may be renamed, or painted anew.
    free: dict[tuple[int, int, int, str | None], list[Lecture]] = defaultdict(list)
    for new in after:
        free[new.day, new.period, new.length, marks.get(new.weeks or "")].append(new)
    staying, gone = list[Couple](), list[Lecture]()
    for old in before:
        start = pair.days.get(old.day, NOWHERE), pair.periods.get(old.period, NOWHERE)
        there = free[*start, old.length, marks.get(old.weeks or "")]
        if there:
            staying.append((old, there.pop()))
        else:
            gone.append(old)
    come = [new for its in free.values() for new in its]
    for its in (gone, come):
        its.sort(key=lambda x: (not x.locked, -x.length, bool(x.weeks), x.day, x.period))
    return staying, list(zip_longest(gone, come))


def course_changes(
    pair: Pair, was: Course | None, now: Course | None, before: Sequence[Lecture], after: Sequence[Lecture]
) -> CourseChanges:
    counts, said = Counter[str](), list[Message]()

    def when(state: State, lecture: Lecture) -> Message | str:
        start = when_held(state.problem, lecture)
        return start if lecture.length == 1 else say("%(start)s (%(hours)s)", start=start, hours=hours(lecture.length))

    old_staff = pair.value("teachers", pair.before.timetable.staff(was)) if was else ()
    new_staff = pair.after.timetable.staff(now) if now else ()
    if restaffed := bool(was and now and (before or after)) and set(old_staff) != set(new_staff):
        said.append(
            say(_("Teacher: %(old)s → %(new)s"), old="; ".join(old_staff) or "–", new="; ".join(new_staff) or "–")
        )
    if was and now and was.id in pair.before.timetable.held_teachers and now.teachers is None:
        if restaffed or now.id not in pair.after.timetable.held_teachers:
            counts["released"] += 1
            said.append(say(_("The teacher who was chosen by hand is no longer held")))
    elif now and now.id in pair.after.timetable.held_teachers:
        said.append(say(_("The teacher is held")))
    staying, others = coupled(pair, before, after)
    for keeps_time, couples in ((False, others), (True, staying)):
        for old, new in couples:
            if old and old.locked and not (new and new.locked):
                counts["unlocked"] += 1
                said.append(say(_("%(when)s: loses its lock"), when=when(pair.before, old)))
            if old and new:
                if new.locked and not old.locked:
                    counts["locked"] += 1
                    said.append(say(_("%(when)s: locked"), when=when(pair.after, new)))
                if not keeps_time:
                    said.append(say(_("%(old)s → %(new)s"), old=when(pair.before, old), new=when(pair.after, new)))
                if rehoused := (old.room and pair.name("room", old.room)) != new.room:
                    rooms = {"old": old.room or "–", "new": new.room or "–"}
                    said.append(say(_("%(when)s: room %(old)s → %(new)s"), when=when(pair.after, new), **rooms))
                if not keeps_time:
                    counts["moved"] += 1
                elif restaffed:
                    counts["restaffed" if new_staff else "unstaffed"] += 1
                elif rehoused:
                    counts["rehoused" if new.room else "unhoused"] += 1
            elif old:
                counts["taken_out"] += 1
                said.append(say(_("%(when)s: taken out"), when=when(pair.before, old)))
            elif new:
                counts["placed"] += 1
                said.append(say(_("%(when)s: placed"), when=when(pair.after, new)))
    course = now or was
    assert course is not None
    groups = (*(pair.value("groups", was.groups) if was else ()), *(now.groups if now else ()))
    people = tuple(dict.fromkeys(groups)), tuple(dict.fromkeys((*old_staff, *new_staff)))
    return CourseChanges(course.subject, *people, tuple(said), dict(counts))


def courses(pair: Pair) -> Iterator[CourseChanges]:
    old = {pair.name("course", course.id): course for course in pair.before.problem.courses}
    new = pair.after.problem.course
    before, after = defaultdict[str, list[Lecture]](list), defaultdict[str, list[Lecture]](list)
    for lecture in pair.before.timetable.lectures:
        before[pair.name("course", lecture.course)].append(lecture)
    for lecture in pair.after.timetable.lectures:
        after[lecture.course].append(lecture)
    for name in {**new, **old}:
        if (found := course_changes(pair, old.get(name), new.get(name), before[name], after[name])).changes:
            yield found
