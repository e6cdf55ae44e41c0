"""Two states of one term, and how the names and times of the first read in the second."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from scheduling.differences.weeks import FOLLOW, day_readings, period_readings
from solver.problem import Problem, Timetable

# The kind of item that each field of an item or a rule names.
REFERENCES = {
    **{f"{kind}s": kind for kind in ("room", "group", "teacher", "course", "subject")},
    "subject": "subject",
    "programme": "programme",
    "part_of": "group",
}


@dataclass(frozen=True)
class State:
    problem: Problem
    timetable: Timetable = field(default_factory=Timetable)
    # Subjects and programmes by kind. Where they are given, they include those that nothing uses.
    labels: Mapping[str, Collection[str]] = field(default_factory=dict)

    def names(self, kind: str) -> Collection[str]:
        """Of the subjects, or of the programmes."""
        if kind in self.labels:
            return self.labels[kind]
        if kind == "programme":
            return dict.fromkeys(group.programme for group in self.problem.groups if group.programme)
        return dict.fromkeys([*(course.subject for course in self.problem.courses), *self.problem.experts])


@dataclass(frozen=True)
class Pair:
    before: State
    after: State
    renamed: Mapping[tuple[str, str], str]  # From a kind and an old name to the same item's new one.

    def name(self, kind: str, old: str) -> str:
        return self.renamed.get((kind, old), old)

    def value(self, key: str, old: Any) -> Any:
        """The value of an item's or a rule's field, in the new names."""
        if key not in REFERENCES:
            return old
        if isinstance(old, tuple):
            return tuple(self.name(REFERENCES[key], name) for name in old)
        return old and self.name(REFERENCES[key], old)

    @cached_property
    def days(self) -> dict[int, int]:
        return day_readings(self.before.problem.days, self.after.problem.days)[FOLLOW]

    @cached_property
    def periods(self) -> dict[int, int]:
        old, new = ([(x.start, x.end) for x in state.problem.periods] for state in (self.before, self.after))
        return period_readings(old, new)[FOLLOW]
