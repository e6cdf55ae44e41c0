"""Putting one director's part of a timetable together with everyone else's."""

from __future__ import annotations

from collections.abc import Collection

from scheduling.editing.desk import courses, is_clash
from solver import rules
from solver.messages import Finding
from solver.preparation.holding import part
from solver.problem import Problem, Timetable


def same(one: Timetable, other: Timetable) -> bool:
    return (sorted(map(repr, one.lectures)), one.teachers) == (sorted(map(repr, other.lectures)), other.teachers)


def same_for(names: Collection[str], one: Timetable, other: Timetable) -> bool:
    return same(part(one, names), part(other, names))


def clashes_of(own: Collection[str], problem: Problem, timetable: Timetable) -> list[Finding]:
    found = filter(is_clash, rules.violations(problem, timetable))
    return [Finding("clash", v.message, v.about) for v in found if not courses(v).isdisjoint(own)]
