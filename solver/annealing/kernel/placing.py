"""Finding the best free place for a lecture that a move has taken up."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, trailing_zeros
from solver.annealing.kernel.booking import cheapest_pool, fits, free_periods, put, take
from solver.annealing.kernel.chance import draw
from solver.annealing.kernel.checks import cost_of, count_in
from solver.annealing.kernel.costs import FULL, day_cost, fine_cost, good_starts, span, start_fine, staying_gain
from solver.annealing.kernel.state import State
from solver.annealing.kernel.students import clash_cost
from solver.annealing.kernel.weeks import choose, row_of
from solver.rules.kind import NONE


@inner
def free_starts(s: State, lecture: Any, layers: int, d: int) -> int:
    free = starts = free_periods(s, lecture.course, layers, d)
    for step in range(1, lecture.length):
        starts &= free >> step
    return starts & good_starts(s, lecture, d) if s.run[0].strict else starts


@inner
def starts_in_any_weeks(s: State, lecture: Any, d: int) -> int:
    starts = 0
    for choice in range(lecture.choices, lecture.choices_end):
        starts |= free_starts(s, lecture, s.choices[choice].layers, d)
    return starts


@inner
def find_weeks(s: State, lecture: Any, day: int, period: int) -> bool:
    """Give a taken lecture a pattern in which its users are free then, if there is one. Its own comes first."""
    choice = lecture.choices
    while not fits(s, lecture, day, period):
        if choice == lecture.choices_end:
            return False
        choose(s, lecture, choice)
        choice += 1
    return True


@inline
def toggle(s: State, lecture: Any, owner: int) -> None:
    layers = lecture.layers & s.owners[owner].layers
    while layers:
        s.days[row_of(s, owner, layers), lecture.day].busy ^= span(lecture.period, lecture.length)
        layers &= layers - 1


@inner
def cost_of_rules(s: State, lecture: Any, d: int, period: int, pool: int) -> float:
    """What the lecture's checks would cost with it there. It is tried in the place, and taken out again."""
    course = s.courses[lecture.course]
    variant = s.variants[course.variant]
    lecture.day, lecture.period, lecture.pool = d, period, pool
    count_in(s, lecture, 1)
    cost = fine_cost(s, lecture, start_fine(s, lecture, d * s.run[0].periods + period))
    for i in range(course.users, course.users_end):
        toggle(s, lecture, s.lists[i])
    cost += cost_of(s, variant.checks, variant.checks_end)
    for i in range(course.users, course.users_end):
        cost += cost_of(s, s.owners[s.lists[i]].checks, s.owners[s.lists[i]].checks_end)
        toggle(s, lecture, s.lists[i])
    count_in(s, lecture, -1)
    lecture.day = lecture.pool = NONE
    return cost


@inline
def cost_of_days(s: State, lecture: Any, d: int, periods: int) -> float:
    """What its users' days would cost with these periods busy too."""
    course, cost = s.courses[lecture.course], 0.0
    for i in range(course.users, course.users_end):
        layers = lecture.layers & s.owners[s.lists[i]].layers
        while layers:
            row = row_of(s, s.lists[i], layers)
            layers &= layers - 1
            cost += day_cost(s, row, d, s.days[row, d].busy | periods)
    return cost


@inline
def starts_with_mates(s: State, number: int, d: int) -> int:
    """Where a lecture can begin so that each of its mates is, or can be, in step with it."""
    lecture = s.lectures[number]
    starts, other = free_starts(s, lecture, lecture.layers, d), lecture.mate
    while starts and other != number and s.run[0].strict:
        mate = s.lectures[other]
        its = starts_in_any_weeks(s, mate, d) if mate.day == NONE else 1 << mate.period if mate.day == d else 0
        later = mate.offset - lecture.offset
        starts &= its >> later if later >= 0 else its << -later
        other = mate.mate
    return starts


@inner
def put_where_cheapest(s: State, number: int, only_day: int) -> None:
    """Put a taken lecture in the best free place and weeks of one day, or with NONE of the week, if it has any."""
    run, lecture = s.run[0], s.lectures[number]
    lowest, best_day, best_period, best_pool, best_choice = FULL, NONE, NONE, NONE, lecture.choice
    for choice in range(lecture.choices, lecture.choices_end):
        choose(s, lecture, choice)
        for d in range(run.days):
            starts = starts_with_mates(s, number, d) if only_day == NONE or only_day == d else 0
            without = cost_of_days(s, lecture, d, 0) if starts else 0.0
            while starts:
                period = trailing_zeros(starts)
                starts &= starts - 1
                slot = d * run.periods + period
                pool, cost = cheapest_pool(s, lecture, slot)
                if cost >= FULL:
                    continue
                cost += draw(s) * 1e-15 - staying_gain(s, lecture, slot)
                cost += cost_of_days(s, lecture, d, span(period, lecture.length)) - without
                if run.has_students:
                    cost += clash_cost(s, lecture, choice, slot, NONE)
                if run.has_rules:
                    cost += cost_of_rules(s, lecture, d, period, pool)
                if cost < lowest:
                    lowest, best_day, best_period, best_pool, best_choice = cost, d, period, pool, choice
    choose(s, lecture, best_choice)
    if best_day == NONE:
        return
    put(s, number, best_day, best_period, best_pool)
    other = lecture.mate
    while other != number and run.strict:
        mate = s.lectures[other]
        period = best_period + mate.offset - lecture.offset
        if mate.day == NONE and starts_in_any_weeks(s, mate, best_day) >> period & 1:
            take(s, other)
            find_weeks(s, mate, best_day, period)
            pool, cost = cheapest_pool(s, mate, best_day * run.periods + period)
            if cost < FULL:
                put(s, other, best_day, period, pool)
        other = mate.mate
