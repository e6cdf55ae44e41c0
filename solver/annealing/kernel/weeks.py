"""A lecture's pattern of weeks, and the rows that it takes."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, trailing_zeros
from solver.annealing.kernel.state import State


@inline
def row_of(s: State, owner: int, layers: int) -> int:
    """For the first of these layers. The very first needs no table, and is all that most terms have."""
    return owner if layers & 1 else int(s.rows[owner, trailing_zeros(layers)])


@inline
def slots_of(s: State, pool: int, layers: int) -> Any:
    """For the first of these layers."""
    return s.pool_slots[pool if layers & 1 else s.pool_rows[pool, trailing_zeros(layers)]]


@inline
def choose(s: State, lecture: Any, choice: int) -> None:
    """Give a pattern to a lecture that has no place."""
    chosen = s.choices[choice]
    lecture.choice, lecture.layers, lecture.weeks, lecture.home = choice, chosen.layers, chosen.weeks, chosen.home


@inner
def choice_of(s: State, lecture: Any, pattern: int) -> int:
    """The one that it has, if it may not have this pattern."""
    for choice in range(lecture.choices, lecture.choices_end):
        if s.choices[choice].pattern == pattern:
            return choice
    return int(lecture.choice)


@inline
def traded(s: State, lecture: Any, one: int, other: int) -> int:
    """Its choice after two patterns have traded places."""
    pattern = s.choices[lecture.choice].pattern
    if one == other or (pattern != one and pattern != other):
        return int(lecture.choice)
    return choice_of(s, lecture, one + other - pattern)
