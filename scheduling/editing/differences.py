"""What differs between two timetables of one term, and for whom."""

from __future__ import annotations

from collections import defaultdict
from itertools import zip_longest
from typing import Any

from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Course, Lecture, Problem, Timetable


def course_changes(problem: Problem, before: list[Lecture], after: list[Lecture]) -> tuple[int, list[Message]]:
    """How many lectures left their time, and each change in words."""
    old, new = {x.spot: x for x in before}, {x.spot: x for x in after}
    gone, come = (sorted(a.keys() - b.keys(), key=lambda spot: (spot[3], spot)) for a, b in ((old, new), (new, old)))
    found = []
    for source, target in zip_longest(gone, come):
        if source and target:
            found.append(say(_("%(old)s → %(new)s"), old=problem.when(*source[1:3]), new=problem.when(*target[1:3])))
        else:
            template = _("%(when)s: taken out") if source else _("%(when)s: placed")
            found.append(say(template, when=problem.when(*(source or target)[1:3])))
    for spot in sorted(old.keys() & new.keys()):
        if old[spot].room != new[spot].room:
            rooms = {"old": old[spot].room or "–", "new": new[spot].room or "–"}
            found.append(say(_("%(when)s: room %(old)s → %(new)s"), when=problem.when(*spot[1:3]), **rooms))
    return len(gone), found


def differences(problem: Problem, before: Timetable, after: Timetable) -> list[dict[str, Any]]:
    """A row for each course that differs, as plain data that can be stored. Those that moved come first."""
    lectures: dict[tuple[str, bool], list[Lecture]] = defaultdict(list)
    for is_after, timetable in ((False, before), (True, after)):
        for lecture in timetable.lectures:
            lectures[lecture.course, is_after].append(lecture)

    def row(course: Course) -> dict[str, Any]:
        moved, changes = course_changes(problem, lectures[course.id, False], lectures[course.id, True])
        old, new = before.staff(course), after.staff(course)
        if old != new:
            changes.insert(
                0, say(_("Teacher: %(old)s → %(new)s"), old=", ".join(old) or "–", new=", ".join(new) or "–")
            )
        people = {"groups": list(course.groups), "teachers": list(dict.fromkeys(old + new))}
        return {
            "subject": course.subject,
            **people,
            "moved": moved,
            "changes": [change.to_json() for change in changes],
        }

    return sorted(
        (found for course in problem.courses if (found := row(course))["changes"]), key=lambda found: not found["moved"]
    )
