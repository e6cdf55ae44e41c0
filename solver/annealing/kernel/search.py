"""The annealing loop, and the loading of a timetable into it."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import entry, inner, ones
from solver.annealing.kernel.booking import FULL, begin, cheapest_pool, free_periods, keep, pool_price, span
from solver.annealing.kernel.chance import below, chance
from solver.annealing.kernel.costs import day_cost, extra_days, overload
from solver.annealing.kernel.moves import put_where_cheapest, sweep
from solver.annealing.kernel.restaffing import (
    assign,
    clear_focus,
    conclude,
    focus_on,
    lift,
    put_back,
    restaff,
)
from solver.annealing.kernel.state import FOCUS, NO_LIMIT, NONE, WAITING, Array, State

SHORTEST_SPELL = 1000


@inner
def adapt(run: Any, weight: float, violated: bool, floor: float, ceiling: float) -> float:
    """Weights creep up while their rule is violated and sink back after: fixed heavy ones would freeze the search."""
    return float(min(ceiling, weight * run.growth) if violated else max(floor, weight * run.decay))


@inner
def reweigh(s: State) -> None:
    run = s.run[0]
    for number in range(len(s.courses)):
        course = s.courses[number]
        waits = False
        for i in range(course.lectures, course.lectures_end):
            waits = waits or s.lectures[i].day == NONE
        course.weight = adapt(run, course.weight, waits, course.base_weight, course.base_weight * run.ceiling)
    for number in range(len(s.owners)):
        owner = s.owners[number]
        over = overload(owner) > 0 or (owner.max_days != NO_LIMIT and extra_days(s, number, False)[0] > 0)
        for d in range(run.days):
            over = over or ones(s.days[number, d].busy) > owner.daily_limit
        floor = run.over_weight * owner.copies
        owner.over_weight = adapt(run, owner.over_weight, over, floor, floor * run.ceiling)
    for pool in range(len(s.pools)):
        for slot in range(run.days * run.periods):
            place = s.pool_slots[pool, slot]
            place.weight = adapt(
                run, place.weight, place.used > s.pools[pool].budget, run.room_weight, run.room_ceiling
            )


@inner
def focus_on_trouble(s: State) -> None:
    """On a large term most lectures are fine where they are, so moves are aimed at the rest."""
    run = s.run[0]
    clear_focus(s)
    for number in range(len(s.owners)):
        owner = s.owners[number]
        if overload(owner) or (owner.max_days != NO_LIMIT and extra_days(s, number, False)[0]):
            focus_on(s, number, NONE)
        for d in range(run.days):
            day = s.days[number, d]
            if day_cost(run, owner, day, day.busy) > 0:
                focus_on(s, number, d)
    for i in range(run.waiting):
        course = s.courses[s.lectures[s.work[WAITING, i]].course]
        if course.groups < course.groups_end:
            focus_on(s, s.lists[course.groups], NONE)
        focus_on(s, s.lists[course.users_end - 1], NONE)


@inner
def course_to_restaff(s: State) -> int:
    run = s.run[0]
    if run.waiting and chance(s, 0.3):
        return int(s.lectures[s.work[WAITING, below(s, run.waiting)]].course)
    if run.focused and chance(s, run.aimed_share):
        return int(s.lectures[s.work[FOCUS, below(s, run.focused)]].course)
    return below(s, len(s.courses))


@entry
def anneal(s: State, moves: int, hot: float, cold: float) -> None:
    """Try about so many moves while the temperature falls from hot to cold."""
    run = s.run[0]
    spell = max(SHORTEST_SPELL, len(s.lectures))
    done, credit = 0, 0.0
    while done < moves:
        temperature = hot * (cold / hot) ** (done / moves)
        reweigh(s)
        focus_on_trouble(s)
        sweep(s, spell, temperature, run.aimed_share)
        done += spell
        credit += spell * run.restaff_share
        while credit > 0:
            number, spent = course_to_restaff(s), 5
            course = s.courses[number]
            if course.candidates < course.candidates_end:
                spent = restaff(s, number, temperature)
                if spent > 2 and credit > spent:
                    focus_on_trouble(s)
                done += spent
            credit -= spent


@entry
def load(s: State, teachers: Array, wishes: Array, fill: bool) -> None:
    """Replace the timetable in hand. `wishes` has rows of lecture, day, period and pool, the firmest first.

    With `fill`, a lecture whose wish cannot be met goes to the best free place of that day, or else of the week.
    """
    run = s.run[0]
    begin(s)
    for number in range(len(s.lectures)):
        lift(s, number)
    for number in range(len(s.courses)):
        assign(s, number, teachers[number])
    for i in range(len(wishes)):
        number, day, period, pool = wishes[i, 0], wishes[i, 1], wishes[i, 2], wishes[i, 3]
        lecture = s.lectures[number]
        if period != NONE and not span(period, lecture.length) & ~free_periods(s, lecture.course, day):
            slot, cost = day * run.periods + period, 0.0
            if pool == NONE or pool_price(s, pool, slot, lecture.length) >= FULL:
                pool, cost = cheapest_pool(s, lecture, slot)
            if cost < FULL:
                put_back(s, number, day, period, pool)
    for i in range(len(wishes)):
        number, day = wishes[i, 0], wishes[i, 1]
        if fill and s.lectures[number].day == NONE and day != NONE:
            put_where_cheapest(s, number, day)
    for i in range(len(wishes)):
        if fill and s.lectures[wishes[i, 0]].day == NONE:
            put_where_cheapest(s, wishes[i, 0], NONE)
    conclude(s)
    keep(s)
