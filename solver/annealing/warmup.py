"""Compiling the kernel before any clock starts."""

from __future__ import annotations

from functools import cache

from solver.annealing.annealer import Annealer
from solver.preparation.indexed_term import NONE, IndexedTerm, Plan
from solver.problem import Course, Period, Problem, Timetable


@cache
def compile_kernel(*, paper: bool = False) -> None:
    """Compile the kernel or load it from the cache, by running it on the smallest term there is."""
    course = Course("", "", (), 1, teachers=(), needs_room=False)
    annealer = Annealer(IndexedTerm(Problem("", ("",), (Period("", ""),), courses=(course,)), Timetable()), (), 0)
    annealer.load(Plan([], [NONE]))
    if paper:
        annealer.roulette(1, 1, {})
    else:
        annealer.anneal(1, 1)
