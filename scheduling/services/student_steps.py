"""Undoing what a step did to students, one by one. Their rows will not do: a later step regroups those."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from scheduling.models import Term
from scheduling.services import store, student_rows
from solver.problem import Student

Lists = tuple[tuple[int, ...], ...]  # The keys of a student's groups, courses and held courses.


def lists_of(stored: store.Stored) -> dict[str, Lists]:
    @cache
    def keys(*lists: tuple[str, ...]) -> Lists:
        return tuple(map(tuple, student_rows.keyed(Student("", *lists), stored.pks).values()))

    return {x.id: keys(x.groups, x.courses, x.held) for x in stored.problem.students}


def way_back(then: store.Stored, now: store.Stored) -> list[Any]:
    """Each entry is the lists before, those after, and the places and names of all whom that happened to."""
    before, after, found = lists_of(then), lists_of(now), defaultdict(list)
    for place, name in enumerate(before | after):
        if before.get(name) != after.get(name):
            found[before.get(name), after.get(name)].append([place, name])
    return [[old, new, students] for (old, new), students in found.items()]


def taken_back(before: Sequence[Sequence[int]], after: Sequence[Sequence[int]], now: Lists) -> Lists:
    """What was added since stays. So does a list that no longer has what the step gave it: that was a later move."""
    groups, courses, held = (
        tuple(dict.fromkeys([*(x for x in old if x in its or x not in new), *(x for x in its if x not in new)]))
        if set(new) - set(old) <= set(its)
        else its
        for old, new, its in zip(before, after, now, strict=True)
    )
    return groups, courses, tuple(key for key in held if key in courses)


def go_back(term: Term, way: Sequence[Any]) -> None:
    """Call it once the groups and courses are back."""
    stored = store.load_problem(term)
    lists, returning = lists_of(stored), []
    for before, after, students in way:
        for place, name in students:
            if before is None:
                lists.pop(name, None)
            elif after is None and name not in lists:
                returning.append((place, name, before))
            elif after is not None and name in lists:
                lists[name] = taken_back(before, after, lists[name])
    everyone = list(lists.items())
    for place, name, before in sorted(returning):
        everyone.insert(place, (name, before))

    def student(name: str, its: Lists) -> Student:
        row: Mapping[str, Any] = dict(zip(student_rows.KINDS, its, strict=True))
        return Student(name, **student_rows.named(row, stored.names))

    student_rows.save_students(term, (student(*pair) for pair in everyone), stored.pks)
