"""Moves between rooms."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner
from solver.annealing.kernel.booking import cheapest_pool, pool_price, put, take
from solver.annealing.kernel.chance import below, chance, pick
from solver.annealing.kernel.costs import FULL, span
from solver.annealing.kernel.state import TAKEN, State
from solver.rules.kind import NONE


@inline
def is_in(lecture: Any, pool: int, day: int, periods: int) -> bool:
    return bool(lecture.pool == pool and lecture.day == day and span(lecture.period, lecture.length) & periods)


@inner
def vacate_a_room(s: State, number: int, day: int, period: int) -> None:
    """Send away one lecture that holds a room which this one could use."""
    course, periods = s.courses[s.lectures[number].course], span(period, s.lectures[number].length)
    if course.pools == course.pools_end:
        return
    pool = pick(s, course.pools, course.pools_end)
    first = below(s, len(s.lectures))
    if s.pools[pool].size == 1:
        first = s.pool_slots[pool, day * s.run[0].periods + period].holder
    for i in range(first, first + len(s.lectures)):
        holder = i if i < len(s.lectures) else i - len(s.lectures)
        other = s.lectures[holder]
        if is_in(other, pool, day, periods) and not other.locked and other.move != s.run[0].move:
            take(s, holder)
            other.to_day = NONE
            return


@inline
def occupant(s: State, pool: int, day: int, period: int) -> int:
    """A lecture that must leave for a pool to have a room free then, if one is known."""
    place = s.pool_slots[pool, day * s.run[0].periods + period]
    full = place.used >= min(place.open, s.pools[pool].budget)
    return int(place.holder) if full and is_in(s.lectures[place.holder], pool, day, 1 << period) else NONE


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
    first = run.taken
    for p in range(period, period + lecture.length):
        holder = occupant(s, pool, day, p)
        if holder != NONE:
            if s.lectures[holder].move == run.move:
                return False
            take(s, holder)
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
