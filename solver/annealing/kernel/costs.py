"""What one owner's day or week costs."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, leading_zeros, ones, trailing_zeros
from solver.annealing.kernel.state import COURSE, NO_LIMIT, State

# Counting days alone gives no slope towards clearing one, so the hours of the lightest day cost a little.
LIGHTEST_DAY_SHARE = 0.25


@inline
def gaps(busy: int) -> int:
    """The empty periods between the first and the last busy one."""
    if busy == 0:
        return 0
    return ((1 << (64 - leading_zeros(busy))) - (1 << trailing_zeros(busy))) & ~busy


@inline
def day_cost(run: Any, owner: Any, day: Any, busy: int) -> float:
    cost: float = owner.over_weight * max(0, ones(busy) - owner.daily_limit)
    cost += run.rather_not_weight * ones(busy & day.rather_not)
    if owner.role == COURSE:
        cost += run.split_weight * (gaps(busy) != 0)
    else:
        cost += owner.idle_weight * ones(gaps(busy) & day.open)
    return float(cost)


@inner
def extra_days(s: State, number: int, before: bool) -> tuple[int, int]:
    """The days worked beyond the limit and the hours of the lightest, now or before the open move."""
    worked, lightest = 0, NO_LIMIT
    for d in range(s.run[0].days):
        day = s.days[number, d]
        busy = day.was if before and day.move == s.run[0].move else day.busy
        if busy:
            worked += 1
            lightest = min(lightest, ones(busy))
    extra = max(0, worked - s.owners[number].max_days)
    return extra, lightest if extra else 0


@inner
def week_change(s: State, number: int) -> float:
    extra, lightest = extra_days(s, number, False)
    extra_before, lightest_before = extra_days(s, number, True)
    return float(
        s.owners[number].over_weight * (extra - extra_before + LIGHTEST_DAY_SHARE * (lightest - lightest_before))
    )


@inline
def overload(owner: Any) -> int:
    return int(max(0, owner.load - owner.max_courses) + max(0, owner.hours - owner.max_hours))
