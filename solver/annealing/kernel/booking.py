"""One move as a small transaction: take lectures up, put them down, price the result, then commit or revert."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, ones
from solver.annealing.kernel.arithmetic import gaps
from solver.annealing.kernel.checks import count_in, judge, mark, record_checks
from solver.annealing.kernel.costs import (
    FULL,
    day_cost,
    fine_cost,
    has_new_teacher,
    idle_count,
    is_fined,
    room_fine,
    rooms_left,
    span,
    start_fine,
    staying_gain,
)
from solver.annealing.kernel.state import (
    BEST,
    COURSE,
    DAY_BITS,
    GROUP,
    GROUP_IDLE,
    MEASURES,
    MOVED,
    NEW_STAFF,
    NOW,
    OPEN,
    OVER,
    PEOPLE,
    RANKS,
    RATHER_NOT,
    REHOUSED,
    ROOMS,
    SPLIT_DAYS,
    STRAYED,
    SUM,
    TAKEN,
    TEACHER_IDLE,
    TOUCHED,
    UNPLACED,
    WAITING,
    WISHES,
    State,
)
from solver.annealing.kernel.students import clash_cost, record_clashes, revert_presence, toggle_presence
from solver.annealing.kernel.weeks import choose, row_of, slots_of
from solver.rules.kind import NONE

MEASURE_COUNT = len(MEASURES)


@inline
def begin(s: State) -> None:
    run = s.run[0]
    run.move += 1
    run.taken = run.touched = run.dirty = 0
    run.delta = 0.0


@inline
def enlist(s: State, number: int) -> None:
    """Make a lecture part of the open move."""
    run, lecture = s.run[0], s.lectures[number]
    if lecture.move != run.move:
        lecture.move = run.move
        lecture.was_day, lecture.was_period, lecture.was_pool = lecture.day, lecture.period, lecture.pool
        lecture.was_choice = lecture.to_choice = lecture.choice
        lecture.to_pool = NONE
        s.work[TAKEN, run.taken] = number
        run.taken += 1


@inline
def touch(s: State, row: int, d: int, periods: int) -> None:
    """Turn periods from busy to free, or back. It has no branch, which the processor could not foresee."""
    run, day = s.run[0], s.days[row, d]
    is_new = day.move != run.move
    day.was = day.busy if is_new else day.was
    day.move = run.move
    day.busy ^= periods
    s.work[TOUCHED, run.touched] = (row << DAY_BITS) | d
    run.touched += is_new


@inline
def flip(s: State, number: int, layers: int, d: int, periods: int, other_day: int, others: int) -> None:
    """Touch periods for all a course's users, and in the same pass any `others`."""
    course = s.courses[number]
    for i in range(course.users, course.users_end):
        owner = s.lists[i]
        its = layers & s.owners[owner].layers
        while its:
            row = row_of(s, owner, its)
            its &= its - 1
            touch(s, row, d, periods)
            if others:
                touch(s, row, other_day, others)


@inline
def use_pool(s: State, pool: int, layers: int, slot: int, length: int, step: int) -> float:
    """Take or release one room of a pool. Returns the price of that room."""
    price, budget, reluctance = 0.0, s.pools[pool].budget, s.run[0].rather_not_weight
    layers &= s.pools[pool].layers
    while layers:
        places = slots_of(s, pool, layers)
        layers &= layers - 1
        for t in range(slot, slot + length):
            place = places[t]
            beyond = max(place.used, place.used + step) - budget
            place.used += step
            if beyond > 0 or place.rather_not:
                price += place.weight * max(0, beyond) + reluctance * place.rather_not
    return price


@inline
def pool_price(s: State, lecture: Any, pool: int, slot: int) -> float:
    price, layers = 0.0, lecture.layers & s.pools[pool].layers
    while layers:
        places = slots_of(s, pool, layers)
        layers &= layers - 1
        for t in range(slot, slot + lecture.length):
            place = places[t]
            if place.used >= place.open:
                return FULL
            if place.used >= s.pools[pool].budget or place.rather_not:
                price += place.weight * max(0, place.used + 1 - s.pools[pool].budget)
                price += s.run[0].rather_not_weight * place.rather_not
    if is_fined(s, lecture):
        price += lecture.length * fine_cost(s, lecture, room_fine(s, lecture, pool))
    if lecture.home:
        price += s.run[0].rehoused_weight * rooms_left(s, lecture, slot, pool)
    return price


@inner
def cheapest_pool(s: State, lecture: Any, slot: int) -> tuple[int, float]:
    course = s.courses[lecture.course]
    best, lowest = NONE, FULL if course.needs_room else 0.0
    usual = -1  # The pools that its course has, by their last six bits. It is only a hint.
    if course.stay:
        usual = 1 << (lecture.was_pool & 63)
        for number in range(course.lectures, course.lectures_end):
            usual |= 1 << (s.lectures[number].pool & 63)
    for i in range(course.pools, course.pools_end):
        pool = s.lists[i]
        price = 0.0 if usual >> (pool & 63) & 1 else course.stay
        if price < lowest and (lecture.locked_pool == NONE or lecture.locked_pool == pool):
            price += pool_price(s, lecture, pool, slot)
            if price < lowest:
                best, lowest = pool, price
                if price == 0:
                    break
    return best, lowest


@inline
def occupy(s: State, lecture: Any, step: int) -> None:
    """Book (+1) or release (-1) a lecture's place."""
    run = s.run[0]
    flip(s, lecture.course, lecture.layers, lecture.day, span(lecture.period, lecture.length), NONE, 0)
    slot = lecture.day * run.periods + lecture.period
    cost = -s.courses[lecture.course].weight * lecture.length
    if lecture.home:
        cost += run.rehoused_weight * rooms_left(s, lecture, slot, lecture.pool) - staying_gain(s, lecture, slot)
    if lecture.pool != NONE:
        cost += use_pool(s, lecture.pool, lecture.layers, slot, lecture.length, step)
    if run.has_students:
        toggle_presence(s, OPEN, lecture, slot)
        cost += clash_cost(s, lecture, lecture.choice, slot, NONE)
    if run.has_rules:
        count_in(s, lecture, step)
        if is_fined(s, lecture):
            cost += fine_cost(s, lecture, start_fine(s, lecture, slot))
            cost -= s.owners[lecture.course].over_weight * lecture.weeks * lecture.excused
            if lecture.pool != NONE:
                cost += lecture.length * fine_cost(s, lecture, room_fine(s, lecture, lecture.pool))
    run.delta += step * cost


@inner
def take(s: State, number: int) -> None:
    enlist(s, number)
    lecture = s.lectures[number]
    if lecture.day != NONE:
        occupy(s, lecture, -1)
        lecture.day = lecture.pool = NONE


@inner
def put(s: State, number: int, day: int, period: int, pool: int) -> None:
    """Place a lecture that the open move has taken, where it is known to fit."""
    lecture = s.lectures[number]
    lecture.day, lecture.period, lecture.pool = day, period, pool
    occupy(s, lecture, 1)


@inline
def open_periods(s: State, number: int, day: int) -> int:
    """When a course's users are all available. An unstaffed course has no such period."""
    course = s.courses[number]
    if not course.chooses:
        return int(s.allowed[number, day])
    return 0 if course.teacher == NONE else int(s.allowed[number, day] & s.days[course.teacher, day].open)


@inline
def free_periods(s: State, number: int, layers: int, day: int) -> int:
    course = s.courses[number]
    free = open_periods(s, number, day)
    for i in range(course.users, course.users_end):
        its = layers & s.owners[s.lists[i]].layers
        while its:
            free &= ~s.days[row_of(s, s.lists[i], its), day].busy
            its &= its - 1
    return free


@inner
def fits(s: State, lecture: Any, day: int, period: int) -> bool:
    """Whether its users are free for it, in the weeks that it has."""
    return not span(period, lecture.length) & ~free_periods(s, lecture.course, lecture.layers, day)


@inline
def mark_course(s: State, number: int) -> None:
    variant = s.variants[s.courses[number].variant]
    mark(s, variant.checks, variant.checks_end)


@inner
def price(s: State, limit: float, by_days: bool) -> float:
    """The change in energy that the open move makes, or anything above the limit if that is passed.

    `by_days` takes the checks that need more than an owner's busy periods to cost nothing afterwards.
    """
    run, delta = s.run[0], 0.0
    run.work += run.touched // 2
    # The move is first credited with all that it touches, so that it can be given up as soon as it is lost.
    for i in range(run.touched):
        day = s.days[s.work[TOUCHED, i] >> DAY_BITS, s.work[TOUCHED, i] & ((1 << DAY_BITS) - 1)]
        delta -= day.cost
        if run.has_rules and day.busy != day.was:
            mark(s, s.owners[day.owner].checks, s.owners[day.owner].checks_end)
    of_days = run.dirty
    for i in range(run.taken if run.has_rules else 0):
        mark_course(s, s.lectures[s.work[TAKEN, i]].course)
    delta += run.delta
    for i in range(run.touched):
        row, d = s.work[TOUCHED, i] >> DAY_BITS, s.work[TOUCHED, i] & ((1 << DAY_BITS) - 1)
        day = s.days[row, d]
        delta += day.cost if day.busy == day.was else day_cost(s, row, d, day.busy)
        if delta > limit:
            return FULL
    return judge(s, of_days if by_days else run.dirty, delta, limit)


@inline
def restore_days(s: State) -> None:
    for i in range(s.run[0].touched):
        day = s.days[s.work[TOUCHED, i] >> DAY_BITS, s.work[TOUCHED, i] & ((1 << DAY_BITS) - 1)]
        day.busy = day.was


@inner
def revert(s: State) -> None:
    """Take back a move that changed no teacher."""
    run = s.run[0]
    restore_days(s)
    if run.has_students:
        revert_presence(s)
    for i in range(run.taken):
        lecture = s.lectures[s.work[TAKEN, i]]
        if lecture.pool != NONE:
            use_pool(s, lecture.pool, lecture.layers, lecture.day * run.periods + lecture.period, lecture.length, -1)
        if len(s.tallies) and lecture.day != NONE:
            count_in(s, lecture, -1)
        lecture.day, lecture.period, lecture.pool = lecture.was_day, lecture.was_period, lecture.was_pool
        if lecture.choice != lecture.was_choice:
            choose(s, lecture, lecture.was_choice)
        if lecture.pool != NONE:
            use_pool(s, lecture.pool, lecture.layers, lecture.day * run.periods + lecture.period, lecture.length, 1)
        if len(s.tallies) and lecture.day != NONE:
            count_in(s, lecture, 1)


@inline
def tally_day(s: State, row: int, d: int) -> None:
    day, totals = s.days[row, d], s.totals[NOW]
    owner = s.owners[day.owner]
    day.cost, times = day_cost(s, row, d, day.busy), owner.copies * day.weeks
    over = max(0, ones(day.busy) - owner.daily_limit) - max(0, ones(day.was) - owner.daily_limit)
    totals[OVER] += times * over
    totals[RATHER_NOT] += times * (ones(day.busy & day.rather_not) - ones(day.was & day.rather_not))
    if owner.role == COURSE:
        totals[SPLIT_DAYS] += times * (int(gaps(day.busy) != 0) - int(gaps(day.was) != 0))
    else:
        idle = idle_count(s, row, d, day.busy) - idle_count(s, row, d, day.was)
        totals[GROUP_IDLE if owner.role == GROUP else TEACHER_IDLE] += times * idle


@inline
def tally_fines(s: State, lecture: Any) -> None:
    over = wishes = 0
    if lecture.day != NONE:
        fine = start_fine(s, lecture, lecture.day * s.run[0].periods + lecture.period)
        over, wishes = fine.over, fine.wishes
    if lecture.pool != NONE:
        fine = room_fine(s, lecture, lecture.pool)
        over, wishes = over + lecture.length * fine.over, wishes + lecture.length * fine.wishes
    over, wishes = lecture.weeks * over, lecture.weeks * wishes
    s.totals[NOW, OVER] += over - lecture.over
    s.totals[NOW, WISHES] += wishes - lecture.wishes
    lecture.over, lecture.wishes = over, wishes


@inline
def tally_changes(s: State, lecture: Any) -> None:
    restaffed = rehoused = 0
    if lecture.day != NONE:
        slot = lecture.day * s.run[0].periods + lecture.period
        if has_new_teacher(s, lecture):
            restaffed = s.homes[lecture.home, slot]
        else:
            rehoused = rooms_left(s, lecture, slot, lecture.pool)
    s.totals[NOW, NEW_STAFF] += restaffed - lecture.restaffed
    s.totals[NOW, REHOUSED] += rehoused - lecture.rehoused
    lecture.restaffed, lecture.rehoused = restaffed, rehoused


@inner
def tally_place(s: State, length: int, choice: Any, day: int, period: int, pool: int, sign: int) -> None:
    """Count a lecture into (+1) or out of (-1) a place."""
    if day == NONE:
        return
    totals, slot = s.totals[NOW], day * s.run[0].periods + period
    totals[UNPLACED] -= sign * length
    totals[MOVED] -= sign * s.homes[choice.home, slot]
    layers = 0 if pool == NONE else choice.layers & s.pools[pool].layers
    while layers:
        places = slots_of(s, pool, layers)
        layers &= layers - 1
        for t in range(slot, slot + length):
            place = places[t]
            totals[RATHER_NOT] += sign * place.rather_not
            while place.was_used != place.used:
                step = 1 if place.used > place.was_used else -1
                level = min(place.was_used, place.was_used + step)
                place.was_used += step
                needed = s.levels[pool, level] > 0
                s.levels[pool, level] += step
                if level >= s.pools[pool].held:
                    totals[ROOMS] += int(s.levels[pool, level] > 0) - int(needed)


@inline
def record_holder(s: State, number: int) -> None:
    lecture = s.lectures[number]
    course, slot = s.courses[lecture.course], lecture.day * s.run[0].periods + lecture.period
    for t in range(slot, slot + lecture.length):
        for i in range(course.users, course.users_end):
            layers = lecture.layers & s.owners[s.lists[i]].layers
            while layers:
                s.booked[row_of(s, s.lists[i], layers), t] = number
                layers &= layers - 1
        layers = 0 if lecture.pool == NONE else lecture.layers & s.pools[lecture.pool].layers
        while layers:
            slots_of(s, lecture.pool, layers)[t].holder = number
            layers &= layers - 1


@inline
def record_lecture(s: State, number: int) -> None:
    run, lecture = s.run[0], s.lectures[number]
    was = s.choices[lecture.was_choice]
    tally_place(s, lecture.length, was, lecture.was_day, lecture.was_period, lecture.was_pool, -1)
    tally_place(s, lecture.length, s.choices[lecture.choice], lecture.day, lecture.period, lecture.pool, 1)
    if run.has_rules:
        tally_fines(s, lecture)
    if lecture.home or was.home:
        tally_changes(s, lecture)
    if lecture.excursion != run.excursion:
        lecture.excursion = run.excursion
        lecture.kept_day, lecture.kept_period, lecture.kept_pool = lecture.was_day, lecture.was_period, lecture.was_pool
        lecture.kept_choice = lecture.was_choice
        s.work[STRAYED, run.strayed] = number
        run.strayed += 1
    if lecture.day == NONE:
        if lecture.queue == NONE:
            lecture.queue = run.waiting
            s.work[WAITING, run.waiting] = number
            run.waiting += 1
        return
    if lecture.queue != NONE:
        run.waiting -= 1
        last = s.work[WAITING, run.waiting]
        s.work[WAITING, lecture.queue] = last
        s.lectures[last].queue = lecture.queue
        lecture.queue = NONE
    record_holder(s, number)


@inner
def commit(s: State, delta: float) -> None:
    run, totals = s.run[0], s.totals[NOW]
    run.energy += delta
    for i in range(run.touched):
        row, d = s.work[TOUCHED, i] >> DAY_BITS, s.work[TOUCHED, i] & ((1 << DAY_BITS) - 1)
        if s.days[row, d].busy != s.days[row, d].was:
            tally_day(s, row, d)
    record_checks(s)
    if run.has_students:
        record_clashes(s)
    for i in range(run.taken):
        record_lecture(s, s.work[TAKEN, i])
    totals[PEOPLE] = totals[GROUP_IDLE] + totals[TEACHER_IDLE] + totals[WISHES]
    totals[SUM] = totals[ROOMS] + totals[PEOPLE]


@inner
def conclude(s: State) -> None:
    commit(s, price(s, FULL, False))


@inner
def keep(s: State) -> None:
    for i in range(MEASURE_COUNT):
        s.totals[BEST, i] = s.totals[NOW, i]
    for i in range(len(s.lectures)):
        lecture = s.lectures[i]
        lecture.best_day, lecture.best_period, lecture.best_pool = lecture.day, lecture.period, lecture.pool
        lecture.best_choice = lecture.choice
    for i in range(len(s.courses)):
        s.courses[i].best_teacher = s.courses[i].teacher


@inline
def keep_if_best(s: State) -> None:
    """The search is led by moderate weights, but what it keeps is decided by the strict order."""
    for i in range(MEASURE_COUNT):
        measure = s.totals[RANKS, i]
        if measure == NONE or s.totals[NOW, measure] > s.totals[BEST, measure]:
            return
        if s.totals[NOW, measure] < s.totals[BEST, measure]:
            keep(s)
            return
