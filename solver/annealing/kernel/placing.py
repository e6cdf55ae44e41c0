"""Finding the best free place for a lecture that a move has taken up."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, trailing_zeros
from solver.annealing.kernel.booking import cheapest_pool, free_periods, put, take
from solver.annealing.kernel.chance import draw
from solver.annealing.kernel.checks import cost_of, count_in
from solver.annealing.kernel.costs import FULL, day_cost, fine_cost, good_starts, span, start_fine, staying_gain
from solver.annealing.kernel.state import State
from solver.rules.kind import NONE


@inner
def free_starts(s: State, lecture: Any, d: int) -> int:
    free = fits = free_periods(s, lecture.course, d)
    for step in range(1, lecture.length):
        fits &= free >> step
    return fits & good_starts(s, lecture, d) if s.run[0].strict else fits


@inner
def cost_of_rules(s: State, lecture: Any, d: int, period: int, pool: int) -> float:
    """What the lecture's checks would cost with it there. It is tried in the place, and taken out again."""
    course, periods = s.courses[lecture.course], span(period, lecture.length)
    variant = s.variants[course.variant]
    lecture.day, lecture.period, lecture.pool = d, period, pool
    count_in(s, lecture, d, period, 1)
    cost = fine_cost(s, lecture, start_fine(s, lecture, d * s.run[0].periods + period))
    for i in range(course.users, course.users_end):
        s.days[s.lists[i], d].busy ^= periods
    cost += cost_of(s, variant.checks, variant.checks_end)
    for i in range(course.users, course.users_end):
        cost += cost_of(s, s.owners[s.lists[i]].checks, s.owners[s.lists[i]].checks_end)
        s.days[s.lists[i], d].busy ^= periods
    count_in(s, lecture, d, period, -1)
    lecture.day = lecture.pool = NONE
    return cost


@inline
def starts_with_mates(s: State, number: int, d: int) -> int:
    """Where a lecture can begin so that each of its mates is, or can be, in step with it."""
    lecture = s.lectures[number]
    fits, other = free_starts(s, lecture, d), lecture.mate
    while fits and other != number and s.run[0].strict:
        mate = s.lectures[other]
        its = free_starts(s, mate, d) if mate.day == NONE else 1 << mate.period if mate.day == d else 0
        later = mate.offset - lecture.offset
        fits &= its >> later if later >= 0 else its << -later
        other = mate.mate
    return fits


@inner
def put_where_cheapest(s: State, number: int, only_day: int) -> None:
    """Put a taken lecture in the best free place of one day, or with NONE of the week, if it has one."""
    run, lecture = s.run[0], s.lectures[number]
    course = s.courses[lecture.course]
    lowest, best_day, best_period, best_pool = FULL, NONE, NONE, NONE
    for d in range(run.days):
        fits = starts_with_mates(s, number, d) if only_day == NONE or only_day == d else 0
        while fits:
            period = trailing_zeros(fits)
            fits &= fits - 1
            slot = d * run.periods + period
            pool, cost = cheapest_pool(s, lecture, slot)
            if cost >= FULL:
                continue
            cost += draw(s) * 1e-15 - staying_gain(s, lecture, slot)
            for i in range(course.users, course.users_end):
                busy = s.days[s.lists[i], d].busy
                cost += day_cost(s, s.lists[i], d, busy | span(period, lecture.length))
                cost -= day_cost(s, s.lists[i], d, busy)
            if run.has_rules:
                cost += cost_of_rules(s, lecture, d, period, pool)
            if cost < lowest:
                lowest, best_day, best_period, best_pool = cost, d, period, pool
    if best_day == NONE:
        return
    put(s, number, best_day, best_period, best_pool)
    other = lecture.mate
    while other != number and run.strict:
        mate = s.lectures[other]
        period = best_period + mate.offset - lecture.offset
        if mate.day == NONE and free_starts(s, mate, best_day) >> period & 1:
            take(s, other)
            pool, cost = cheapest_pool(s, mate, best_day * run.periods + period)
            if cost < FULL:
                put(s, other, best_day, period, pool)
        other = mate.mate
