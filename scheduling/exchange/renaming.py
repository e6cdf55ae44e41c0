"""A term whose courses, subjects or groups have new names."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from solver.problem import Problem, Timetable

Renamed = Mapping[tuple[str, str], str]  # From a kind, such as "course", and an old name to the same item's new one.
T = TypeVar("T")

KINDS = {"courses": "course", "subjects": "subject", "subject": "subject", "groups": "group"}


def with_names(item: T, renamed: Renamed) -> T:
    changes: dict[str, Any] = {}
    for key, kind in (*KINDS.items(), ("id", getattr(item, "role", ""))):
        if isinstance(value := getattr(item, key, None), tuple):
            changes[key] = tuple(renamed.get((kind, name), name) for name in value)
        elif key in ("id", "subject") and value:
            changes[key] = renamed.get((kind, value), value)
    return replace(item, **changes)  # type: ignore[type-var]


def renamed_term(term: Problem, renamed: Renamed) -> Problem:
    kinds = ("groups", "teachers", "courses", "rules") if renamed else ()
    items: dict[str, Any] = {kind: tuple(with_names(x, renamed) for x in getattr(term, kind)) for kind in kinds}
    return replace(term, **items) if items else term


def renamed_timetable(timetable: Timetable, renamed: Renamed) -> Timetable:
    def now(course: str) -> str:
        return renamed.get(("course", course), course)

    return Timetable(
        tuple(lecture._replace(course=now(lecture.course)) for lecture in timetable.lectures),
        {now(course): teacher for course, teacher in timetable.teachers.items()},
        frozenset(map(now, timetable.held_teachers)),
    )
