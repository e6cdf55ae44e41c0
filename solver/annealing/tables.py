"""Collecting the kernel's lists and tables, with each row stored once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Generic, TypeVar

import numpy as np

from solver.preparation.indexed_term import IndexedTerm

Row = TypeVar("Row", bound=Hashable)


class Lists:
    """Many short lists of numbers, laid end to end."""

    def __init__(self) -> None:
        self.items: list[int] = []

    def add(self, record: np.void, name: str, items: Iterable[int]) -> None:
        record[name] = len(self.items)
        self.items += items
        record[f"{name}_end"] = len(self.items)


class Rows(Generic[Row]):
    def __init__(self) -> None:
        self.numbers: dict[Row, int] = {}

    def __call__(self, row: Row) -> int:
        return self.numbers.setdefault(row, len(self.numbers))


class LayeredRows:
    """A row for each set of layers that some courses cannot tell apart, for each of several lists of courses.

    The first row of each has the list's own number, counted from `first`.
    """

    def __init__(self, indexed: IndexedTerm, courses: Sequence[Iterable[int]], first: int = 0) -> None:
        alike: list[Mapping[int, int]] = [indexed.alike_layers(its) for its in courses]
        self.layers = [sum(1 << layer for layer in its) for its in alike]
        self.owners = list(range(len(alike)))  # Of each row.
        self.weeks = [its[0].bit_count() for its in alike]  # How many each row stands for.
        self.table = np.repeat(np.arange(first, first + len(alike))[:, None], len(indexed.layers.weeks), axis=1)
        for number, its in enumerate(alike):
            for weeks in list(its.values())[1:]:
                self.table[number, [bool(layer & weeks) for layer in indexed.layers.weeks]] = first + len(self.owners)
                self.owners.append(number)
                self.weeks.append(weeks.bit_count())
