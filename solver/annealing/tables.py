"""Collecting the kernel's lists and tables, with each row stored once."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

import numpy as np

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
