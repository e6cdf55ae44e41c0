"""The catalogue's own arithmetic, compiled. A new kind of rule needs no change here."""

from __future__ import annotations

import dis
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

from solver.annealing.compiler import inline, leading_zeros, ones
from solver.rules import kind as basics
from solver.rules.kinds import CATALOGUE


@inline
def width(periods: int) -> int:
    return 64 - leading_zeros(periods)


INSTRUCTIONS = {basics.ones: ones, basics.width: width}


@cache
def compiled(function: Any) -> Any:
    """With all the functions that it calls."""
    if function in INSTRUCTIONS:
        return INSTRUCTIONS[function]
    loads = (step.argval for step in dis.get_instructions(function) if step.opname == "LOAD_GLOBAL")
    named = {name: function.__globals__.get(name) for name in loads}
    called = {name: compiled(value) for name, value in named.items() if isinstance(value, FunctionType)}
    return inline(FunctionType(function.__code__, function.__globals__ | called))


def either(number: int, this: Any, otherwise: Any) -> Any:
    def choose(kind: int, rule: Any, lectures: Any) -> Any:
        return this(rule, lectures) if kind == number else otherwise(kind, rule, lectures)

    choose.__qualname__ = f"kind_{number}"  # Compiled functions are linked by name.
    return inline(choose)


@inline
def nothing(kind: int, rule: Any, lectures: Any) -> int:
    return 0


def switch(form: str) -> Callable[[int, Any, Any], Any]:
    """One function for all the kinds with this form of arithmetic. It takes a kind's place in the catalogue first."""
    chain = nothing
    for number, kind in enumerate(CATALOGUE.values()):
        if function := getattr(kind, form):
            chain = either(number, compiled(function), chain)
    return chain


of_day, of_period, of_week, of_lectures = map(switch, ("each_day", "each_period", "week", "lectures"))
gaps, outside, after_a_pause = map(compiled, (basics.gaps, basics.outside, basics.after_a_pause))
