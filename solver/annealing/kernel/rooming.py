"""Moves between rooms."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner
from solver.annealing.kernel.booking import cheapest_pool, pool_price, put, take
from solver.annealing.kernel.chance import below, chance, pick
from solver.annealing.kernel.costs import FULL, span
from solver.annealing.kernel.state import TAKEN, State
from solver.annealing.kernel.weeks import slots_of
from solver.rules.kind import NONE


@inline
def is_in(lecture: Any, pool: int, layers: int, day: int, periods: int) -> bool:
    if lecture.pool != pool or lecture.day != day:
        return False
    return span(lecture.period, lecture.length) & periods != 0 and lecture.layers & layers != 0


@inline
def full_layers(s: State, lecture: Any, pool: int, slot: int) -> int:
    full, layers = 0, lecture.layers & s.pools[pool].layers
    while layers:
        places = slots_of(s, pool, layers)
        for t in range(slot, slot + lecture.length):
            if places[t].used >= places[t].open:
                full |= layers & -layers
        layers &= layers - 1
    return full


@inner
def vacate_a_room(s: State, number: int, day: int, period: int) -> None:
    """Send away one lecture that holds a room which this one could use, or one for each layer that lacks it."""
    lecture, slot = s.lectures[number], day * s.run[0].periods + period
    course, periods = s.courses[lecture.course], span(period, lecture.length)
    if course.pools == course.pools_end:
        return
    pool = pick(s, course.pools, course.pools_end)
    first, layers = below(s, len(s.lectures)), full_layers(s, lecture, pool, slot)
    if layers and s.pools[pool].size == 1:
        first = slots_of(s, pool, layers)[slot].holder
    for i in range(first, first + len(s.lectures)):
        if not layers:
            return
        holder = i if i < len(s.lectures) else i - len(s.lectures)
        other = s.lectures[holder]
        if is_in(other, pool, layers, day, periods) and not other.locked and other.move != s.run[0].move:
            take(s, holder)
            other.to_day = NONE
            layers &= ~other.layers


@inline
def occupant(s: State, pool: int, layers: int, day: int, period: int) -> int:
    """A lecture that must leave for a pool to have a room free then in the first of these layers, if one is known."""
    place = slots_of(s, pool, layers)[day * s.run[0].periods + period]
    full = place.used >= min(place.open, s.pools[pool].budget)
    return (
        int(place.holder)
        if full and is_in(s.lectures[place.holder], pool, layers & -layers, day, 1 << period)
        else NONE
    )


@inline
def wanted_pool(s: State, course: Any) -> int:
    """Any that suits a course; often, if it minds, one that it has."""
    if course.minds_rooms and chance(s, s.tuning[0].usual_room_share):
        pool = s.lectures[course.lectures + below(s, course.lectures_end - course.lectures)].pool
        if pool != NONE:
            return int(pool)
    return pick(s, course.pools, course.pools_end)


@inner
def change_pool(s: State, number: int, pool: int) -> bool:
    """Give a lecture another pool at the same time. Whoever is in the way takes the best one left."""
    run, lecture = s.run[0], s.lectures[number]
    day, period = lecture.day, lecture.period
    if lecture.locked_pool != NONE or lecture.move == run.move:
        return False
    take(s, number)
    first, layers = run.taken, lecture.layers & s.pools[pool].layers
    while layers:
        for p in range(period, period + lecture.length):
            holder = occupant(s, pool, layers, day, p)
            if holder != NONE:
                if s.lectures[holder].move == run.move:
                    return False
                take(s, holder)
        layers &= layers - 1
    if pool_price(s, lecture, pool, day * run.periods + period) >= FULL:
        return False
    put(s, number, day, period, pool)
    for i in range(first, run.taken):
        other = s.lectures[s.work[TAKEN, i]]
        left, cost = cheapest_pool(s, other, day * run.periods + other.was_period)
        if cost >= FULL:
            return False
        put(s, s.work[TAKEN, i], day, other.was_period, left)
    return True


@inner
def move_between_rooms(s: State, number: int) -> bool:
    """Another pool for one lecture, or for all of its course."""
    course = s.courses[s.lectures[number].course]
    pool, first, end = wanted_pool(s, course), number, number + 1
    if course.stay and chance(s, s.tuning[0].gather_share):
        first, end = course.lectures, course.lectures_end
    for other in range(first, end):
        if s.lectures[other].day != NONE and s.lectures[other].pool != pool and not change_pool(s, other, pool):
            return False
    return bool(s.run[0].taken)
