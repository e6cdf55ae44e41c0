"""Flags that are exactly what they say, each made once. A flag is a literal of the model, or 0 or 1."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ortools.sat.python import cp_model

from solver.rules.kind import NO_LIMIT
from solver.rules.sketch import Flag, Sum

PULSE_EVERY = 500  # Terms.


class TooLarge(Exception):
    pass


def identity(flag: Flag) -> object:
    return bool(flag) if isinstance(flag, int) else (flag.index,)


class Logic:
    """It raises TooLarge once it has written so many terms. What it has defined until then constrains nothing."""

    def __init__(self, model: cp_model.CpModel, numbers: int, pulse: Callable[[], None]) -> None:
        self.model, self.left, self.pulse = model, numbers, pulse
        self._made: dict[object, Any] = {}

    def spend(self, numbers: int) -> None:
        if self.left % PULSE_EVERY < numbers:
            self.pulse()
        self.left -= numbers
        if self.left < 0:
            raise TooLarge

    def negated(self, flag: Flag) -> Flag:
        return 1 - flag if isinstance(flag, int) else ~flag

    def any_of(self, flags: Iterable[Flag]) -> Flag:
        literals = {}
        for flag in flags:
            if not isinstance(flag, int):
                literals[flag.index] = flag
            elif flag:
                return 1
        self.spend(len(literals) + 1)
        if len(literals) < 2:
            return next(iter(literals.values()), 0)
        if (key := frozenset(literals)) not in self._made:
            made = self._made[key] = self.model.new_bool_var("")
            self.model.add_bool_or([~made, *literals.values()])
            self.model.add_bool_and([~flag for flag in literals.values()]).only_enforce_if(~made)
        return self._made[key]

    def all_of(self, flags: Iterable[Flag]) -> Flag:
        return self.negated(self.any_of(map(self.negated, flags)))

    def at_least(self, flags: Sequence[Flag], count: int) -> Flag:
        literals = [flag for flag in flags if not isinstance(flag, int)]
        count -= sum(flag for flag in flags if isinstance(flag, int))
        if count <= 1 or count > len(literals):
            return self.any_of(literals) if count == 1 else int(count <= 0)
        self.spend(len(literals))
        if (key := (count, *map(identity, literals))) not in self._made:
            made = self._made[key] = self.model.new_bool_var("")
            self.model.add(sum(literals) >= count).only_enforce_if(made)
            self.model.add(sum(literals) < count).only_enforce_if(~made)
        return self._made[key]

    def number(self) -> cp_model.IntVar:
        self.spend(10)
        return self.model.new_int_var(0, NO_LIMIT >> 9, "")

    def largest(self, values: Sequence[Sum]) -> Sum:
        """Of values that are never negative."""
        self.model.add_max_equality(made := self.number(), values)
        return made
