"""What a caller asks of the solver, and what it gets back."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from solver.messages import Finding
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable
from solver.score import DEFAULT_ORDER, EVERY_ORDER, ORDERS, Score

METHODS = ("hybrid", "paper")
ADVICE_SECONDS = 120
STAGES = {
    "compiling": _("Preparing the solver (only the first time; up to a minute)"),
    "checking": _("Checking the data"),
    "teachers": _("Choosing teachers"),
    "days": _("Spreading lectures over the days"),
    "annealing": _("Placing lectures and closing gaps"),
    "proving": _("Checking whether a better timetable exists"),
    "comfort": _("Keeping hours together"),
    "advising": _("Trying small changes to the data"),
    "rooms": _("Giving out rooms"),
}


def allowed_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Cooling:
    """The schedule of the paper's method. docs/solver.md says how the defaults were chosen."""

    initial_temperature: float = 10.0
    final_temperature: float = 0.01
    cooling_factor: float = 0.95
    chain_length: int = 1000

    def __post_init__(self) -> None:
        if not 0 < self.final_temperature <= self.initial_temperature < math.inf:
            raise ValueError("the final temperature must be above 0 and no higher than the initial temperature")
        if not 0 < self.cooling_factor < 1:
            raise ValueError("the cooling factor must lie between 0 and 1")
        if self.chain_length < 1:
            raise ValueError("the chain length must be at least 1")


class Unasked(str):
    """An order that gives way to the term's own."""


@dataclass(frozen=True, kw_only=True)
class Options:
    order: str = Unasked(DEFAULT_ORDER)
    seconds: float = 30.0
    seed: int = 0
    repair: bool = False
    method: str = METHODS[0]
    cooling: Cooling = Cooling()
    threads: int = field(default_factory=allowed_cores)
    patience: float | None = None  # With 1, it also ends once it has stopped improving. With 2 it waits twice as long.

    def __post_init__(self) -> None:
        if self.order not in EVERY_ORDER:
            raise ValueError(f"the order must be one of {', '.join(ORDERS)}, or have a W among the letters")
        if self.method not in METHODS:
            raise ValueError(f"the method must be one of {', '.join(METHODS)}")
        if not 0 < self.seconds < math.inf:
            raise ValueError("the seconds must be a number above 0")
        if self.patience is not None and not 0 < self.patience < math.inf:
            raise ValueError("the patience must be a number above 0")
        if self.threads < 1:
            raise ValueError("there must be at least 1 thread")

    def for_term(self, problem: Problem) -> Options:
        """With the term's own order, if none was asked for."""
        return replace(self, order=problem.order or str(self.order)) if isinstance(self.order, Unasked) else self


@dataclass(frozen=True)
class Progress:
    """`figures` are the best timetable's so far, and empty until there is one."""

    stage: str
    seconds: float
    figures: Mapping[str, int]
    waited: float = 0.0  # With `patience`, the share of it that is spent. An improvement sets it back.


@dataclass(frozen=True)
class Result:
    timetable: Timetable
    score: Score
    findings: tuple[Finding, ...] = ()
    bounds: Mapping[str, int] = field(default_factory=dict)
    optimal: bool = False
    seconds: float = 0.0
    curve: tuple[Progress, ...] = ()
    stalled: bool = False  # It ended because it had stopped improving.
