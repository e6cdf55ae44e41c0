"""Moves in time: Kempe chains between two stretches of the week, and the return of a waiting lecture."""

from __future__ import annotations

from solver.annealing.compiler import inline, inner, trailing_zeros
from solver.annealing.kernel.booking import (
    FULL,
    begin,
    cheapest_pool,
    commit,
    enlist,
    free_periods,
    keep_if_best,
    open_periods,
    pool_price,
    price,
    put,
    revert,
    span,
    take,
)
from solver.annealing.kernel.chance import below, chance, draw, pick, tolerance
from solver.annealing.kernel.costs import day_cost
from solver.annealing.kernel.state import FOCUS, NONE, TAKEN, WAITING, State

LONGEST_CHAIN = 12
PERIOD_BITS = 6
WAITING_SHARE = 0.25
EJECTING_SHARE = 0.3
WIDE_SHARE = 0.15
POOL_SHARE = 0.05


@inner
def put_where_cheapest(s: State, number: int, only_day: int) -> None:
    """Put a taken lecture in the best free place of one day, or with NONE of the week, if it has one."""
    run, lecture = s.run[0], s.lectures[number]
    course = s.courses[lecture.course]
    lowest, best_day, best_period, best_pool = FULL, NONE, NONE, NONE
    for d in range(run.days):
        free = fits = free_periods(s, lecture.course, d) if only_day == NONE or only_day == d else 0
        for step in range(1, lecture.length):
            fits &= free >> step
        while fits:
            period = trailing_zeros(fits)
            fits &= fits - 1
            slot = d * run.periods + period
            pool, cost = cheapest_pool(s, lecture, slot)
            cost += draw(s) * 1e-12 - run.moved_weight * s.homes[lecture.home, slot]
            for i in range(course.users, course.users_end):
                owner, day = s.owners[s.lists[i]], s.days[s.lists[i], d]
                busy = day.busy | span(period, lecture.length)
                cost += day_cost(run, owner, day, busy) - day_cost(run, owner, day, day.busy)
            if cost < lowest and cost < FULL / 2:
                lowest, best_day, best_period, best_pool = cost, d, period, pool
    if best_day != NONE:
        put(s, number, best_day, best_period, best_pool)


@inner
def vacate_a_room(s: State, number: int, day: int, period: int) -> None:
    """Send away one lecture that holds a room which this one could use."""
    course, length = s.courses[s.lectures[number].course], s.lectures[number].length
    if course.pools == course.pools_end:
        return
    pool, first = pick(s, course.pools, course.pools_end), below(s, len(s.lectures))
    for i in range(len(s.lectures)):
        holder = (first + i) % len(s.lectures)
        other = s.lectures[holder]
        if other.pool == pool and other.day == day and not other.locked and other.move != s.run[0].move:
            if span(other.period, other.length) & span(period, length):
                take(s, holder)
                other.to_day = NONE
                return


@inline
def link(s: State, number: int, day: int, period: int, wide: bool, ejections: int) -> bool:
    """List the lectures that must move, and where to, for this one to start at (day, period).

    Two stretches of periods trade places, for as many lectures as are linked through shared users. Where the
    stretches would overlap, the lecture slides and those that it passes close up behind it. A lecture that
    cannot make the trade is ejected, if any ejection is left.
    """
    run, first = s.run[0], s.lectures[number]
    from_day, start, width = first.day, first.period, first.length
    there, there_width, forth, back = period, width, period - start, start - period
    if from_day == day and (wide or abs(forth) < width):
        there_width = abs(forth)
        there, back = (start + width, -width) if forth > 0 else (period, width)
    elif wide:
        width = there_width = width + 1
        if chance(s, 0.5) and start > 0 and there > 0:
            start, there = start - 1, there - 1
    here_periods, there_periods = span(start, width), span(there, there_width)
    enlist(s, number)
    first.to_day, first.to_period = day, period
    if from_day != NONE and from_day != day and wide:
        # Take along the neighbour that shares the stretch, so that two hours move as a double would.
        mate = s.lists[s.courses[first.course].groups]
        rest = s.days[mate, from_day].busy & here_periods & ~span(first.period, first.length)
        if s.courses[first.course].groups < s.courses[first.course].groups_end and rest:
            neighbour = s.booked[mate, from_day * run.periods + trailing_zeros(rest)]
            other = s.lectures[neighbour]
            periods = span(other.period + forth, other.length)
            if other.locked or other.length > 1 or periods & ~open_periods(s, other.course, day):
                return False
            enlist(s, neighbour)
            other.to_day, other.to_period = day, other.period + forth
    position = 0
    while position < run.taken:
        lecture = s.lectures[s.work[TAKEN, position]]
        position += 1
        if lecture.to_day == NONE:
            continue
        course, wanted = s.courses[lecture.course], span(lecture.to_period, lecture.length)
        for i in range(course.users, course.users_end):
            owner = s.lists[i]
            clashes = s.days[owner, lecture.to_day].busy & wanted
            while clashes:
                holder = s.booked[owner, lecture.to_day * run.periods + trailing_zeros(clashes)]
                clashes &= clashes - 1
                other = s.lectures[holder]
                if other.move == run.move:
                    continue
                if other.locked or run.taken >= LONGEST_CHAIN:
                    return False
                periods = span(other.period, other.length)
                to_day, to_period = NONE, 0
                if other.day == day and not periods & ~there_periods:
                    to_day, to_period = from_day, other.period + back
                elif other.day == from_day and not periods & ~here_periods and not ejections:
                    to_day, to_period = day, other.period + forth
                if to_day == NONE or span(to_period, other.length) & ~open_periods(s, other.course, to_day):
                    if not ejections and from_day != NONE:
                        return False
                    to_day = NONE
                if to_day == NONE and from_day != NONE and ejections > 0:
                    ejections = -1 if ejections == 1 else ejections - 1
                elif to_day == NONE and ejections < 0:
                    return False
                enlist(s, holder)
                other.to_day, other.to_period = to_day, to_period
    return True


@inline
def carry_out(s: State, waited: bool) -> bool:
    """Make the move that `link` listed. False if the rooms do not allow it."""
    run = s.run[0]
    for i in range(run.taken):
        take(s, s.work[TAKEN, i])
    for i in range(run.taken):
        number = s.work[TAKEN, i]
        lecture = s.lectures[number]
        if lecture.to_day != NONE:
            slot = lecture.to_day * run.periods + lecture.to_period
            pool, cost = cheapest_pool(s, lecture, slot)
            if cost >= FULL and waited:
                vacate_a_room(s, number, lecture.to_day, lecture.to_period)
                pool, cost = cheapest_pool(s, lecture, slot)
            if cost >= FULL:
                return False
            put(s, number, lecture.to_day, lecture.to_period, pool)
    for i in range(run.taken):
        if s.lectures[s.work[TAKEN, i]].to_day == NONE:
            put_where_cheapest(s, s.work[TAKEN, i], NONE)
    return True


@inner
def change_pool(s: State, number: int) -> bool:
    """Give a lecture another kind of room at the same time."""
    lecture = s.lectures[number]
    course = s.courses[lecture.course]
    pool, day, period = pick(s, course.pools, course.pools_end), lecture.day, lecture.period
    if pool == lecture.pool or lecture.locked_pool != NONE:
        return False
    if pool_price(s, pool, day * s.run[0].periods + period, lecture.length) >= FULL:
        return False
    take(s, number)
    put(s, number, day, period, pool)
    return True


@inline
def settle(s: State, temperature: float) -> None:
    """Accept the open move or take it back."""
    delta = price(s)
    if delta <= 0 or (delta < 16 * temperature and delta < tolerance(s, temperature)):
        commit(s, delta)
        keep_if_best(s)
    else:
        revert(s)


@inner
def sweep(s: State, moves: int, temperature: float, aimed_share: float) -> None:
    """Try so many moves, a share of them on the lectures in focus."""
    run = s.run[0]
    for _ in range(moves):
        if run.waiting and chance(s, WAITING_SHARE):
            number = s.work[WAITING, below(s, run.waiting)]
        elif run.focused and chance(s, aimed_share):
            number = s.work[FOCUS, below(s, run.focused)]
        else:
            number = below(s, len(s.lectures))
        lecture = s.lectures[number]
        course, waited = s.courses[lecture.course], lecture.day == NONE
        if course.slots == course.slots_end:
            continue
        begin(s)
        if course.pools_end - course.pools > 1 and not waited and chance(s, POOL_SHARE):
            if not change_pool(s, number):
                continue
        else:
            slot = pick(s, course.slots, course.slots_end)
            day, period = slot >> PERIOD_BITS, slot & ((1 << PERIOD_BITS) - 1)
            if lecture.locked or span(period, lecture.length) & ~open_periods(s, lecture.course, day):
                continue
            if s.days[lecture.course, day].busy >> period & 1 and lecture.length == 1 and not run.has_blocks:
                continue
            if day == lecture.day and period == lecture.period:
                continue
            wide = not waited and chance(s, WIDE_SHARE)
            if not link(s, number, day, period, wide, int(not waited and chance(s, EJECTING_SHARE))):
                continue
            if not carry_out(s, waited):
                revert(s)
                continue
        settle(s, temperature)
