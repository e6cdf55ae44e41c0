"""One set of lectures as a kind's CP-SAT form sees it. `solver.exact.sketching` provides it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Protocol

from solver.rules.numbers import RuleNumbers

Flag = Any  # A literal of the model, or 0 or 1.
Sum = Any  # A linear expression, or a plain number.


class Possible(NamedTuple):
    """A lecture that the set has if `flag` is true."""

    flag: Flag
    course: int
    day: int
    period: int
    end: int
    room: int
    building: int
    weeks: int  # The number of its pattern.


class Outline(NamedTuple):
    """One day, period by period. `begun` is true from the first busy period on, and `lasts` up to the last."""

    busy: Sequence[Flag]
    begun: Sequence[Flag]
    lasts: Sequence[Flag]
    used: Flag
    open: Sequence[int]
    times: Sequence[int]


class Sketch(Protocol):
    rule: RuleNumbers
    members: Sequence[Flag]  # For each course, whether it is in the set: that may depend on who teaches it.
    counts: Sequence[int]  # For each course, how many lectures it has.
    clock: list[list[tuple[int, int]]]  # For each day and period, the minutes at which it begins and ends.
    walks: list[list[int]]  # The minutes between any two buildings.

    @property
    def week(self) -> Sequence[Outline]: ...
    @property
    def lectures(self) -> Sequence[Possible]:
        """With rooms only if the kind reads them."""

    def idle(self, day: int) -> Sum: ...
    def followed(self, lecture: Possible) -> Flag:
        """Whether one of the lecture's groups has another after it that day."""

    def any_of(self, flags: Iterable[Flag]) -> Flag: ...
    def all_of(self, flags: Iterable[Flag]) -> Flag: ...
    def negated(self, flag: Flag) -> Flag: ...
    def at_least(self, flags: Sequence[Flag], count: int) -> Flag: ...
    def largest(self, values: Sequence[Sum]) -> Sum: ...
    def pairs(self, some: Sequence[Flag], others: Sequence[Flag] | None = None) -> Sum:
        """How many pairs are both true: one from each list, or two from the only one."""

    def outside(self, value: Sum, when: Flag = 1) -> Sum: ...
    def per(self, values: Iterable[Sum]) -> Sum:
        """The amount of one value for each day, by the day or by the week as the rule says."""


def flags_by(lectures: Iterable[Possible], *fields: str) -> dict[tuple[int, ...], list[Flag]]:
    found: dict[tuple[int, ...], list[Flag]] = {}
    for lecture in lectures:
        found.setdefault(tuple(getattr(lecture, field) for field in fields), []).append(lecture.flag)
    return found
