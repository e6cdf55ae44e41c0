"""The cells of a chart that is painted."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from solver.problem import Period, Problem


class Cell(NamedTuple):
    mark: str
    closed: bool  # Its day ends before it.
    start: str  # Where its day has another bell than its row.


def chart_rows(problem: Problem, mark: Callable[[int, int], str]) -> list[tuple[Period, list[Cell]]]:
    def cell(day: int, period: int) -> Cell:
        start = problem.bell(day, period).start
        closed = period >= len(problem.bells_on(day))
        return Cell(mark(day, period), closed, start if start != problem.periods[period].start else "")

    return [(period, [cell(day, n) for day in range(len(problem.days))]) for n, period in enumerate(problem.periods)]
