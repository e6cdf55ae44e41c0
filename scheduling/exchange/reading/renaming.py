"""A term some of whose items have new names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from solver.problem import OptionSet, Problem, Student, Timetable

Renamed = Mapping[tuple[str, str], str]  # From a kind, such as "course", and an old name to the same item's new one.
T = TypeVar("T")
Chooser = TypeVar("Chooser", Student, OptionSet)

KINDS = {
    "courses": "course",
    "held": "course",
    "subjects": "subject",
    "subject": "subject",
    "groups": "group",
    "teachers": "teacher",
    "rooms": "room",
}


def with_names(item: T, renamed: Renamed) -> T:
    changes: dict[str, Any] = {}
    for key, kind in (*KINDS.items(), ("id", getattr(item, "role", ""))):
        if isinstance(value := getattr(item, key, None), tuple):
            changes[key] = tuple(dict.fromkeys(renamed.get((kind, name), name) for name in value))
        elif key in ("id", "subject") and value:
            changes[key] = renamed.get((kind, value), value)
    return replace(item, **changes)  # type: ignore[type-var]


def renamed_choosers(choosers: Sequence[Chooser], renamed: Renamed) -> tuple[Chooser, ...]:
    """Of many thousands, few have anything to rename."""
    old = {name for kind, name in renamed if kind in ("group", "course")}
    return tuple(x if old.isdisjoint(x.groups + x.courses) else with_names(x, renamed) for x in choosers)


def renamed_term(term: Problem, renamed: Renamed) -> Problem:
    kinds = ("groups", "teachers", "courses", "rules") if renamed else ()
    items: dict[str, Any] = {kind: tuple(with_names(x, renamed) for x in getattr(term, kind)) for kind in kinds}
    items |= {kind: renamed_choosers(getattr(term, kind), renamed) for kind in ("students", "option_sets") if renamed}
    return replace(term, **items) if items else term


def renamed_timetable(timetable: Timetable, renamed: Renamed) -> Timetable:
    def now(name: str, kind: str = "course") -> str:
        return renamed.get((kind, name), name)

    return Timetable(
        tuple(x._replace(course=now(x.course), room=x.room and now(x.room, "room")) for x in timetable.lectures),
        {now(course): now(teacher, "teacher") for course, teacher in timetable.teachers.items()},
        frozenset(map(now, timetable.held_teachers)),
    )
