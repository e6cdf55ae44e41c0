"""Moves in time: Kempe chains between two stretches of the week, and the return of a waiting lecture."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, trailing_zeros
from solver.annealing.kernel.booking import (
    begin,
    cheapest_pool,
    commit,
    enlist,
    keep_if_best,
    open_periods,
    pool_price,
    price,
    put,
    revert,
    take,
)
from solver.annealing.kernel.chance import below, chance, pick, tolerance
from solver.annealing.kernel.costs import FULL, good_starts, span
from solver.annealing.kernel.foresight import is_lost
from solver.annealing.kernel.placing import find_weeks, put_where_cheapest
from solver.annealing.kernel.rooming import move_between_rooms, occupant, vacate_a_room, wanted_pool
from solver.annealing.kernel.state import FOCUS, PERIOD_BITS, TAKEN, WAITING, State
from solver.annealing.kernel.weeks import choice_of, choose, row_of, traded
from solver.rules.kind import NONE


@inline
def may_start(s: State, lecture: Any, day: int, period: int) -> bool:
    if period < 0 or span(period, lecture.length) & ~open_periods(s, lecture.course, day):
        return False
    return not s.run[0].strict or good_starts(s, lecture, day) >> period & 1 != 0


@inline
def has_its_like(s: State, lecture: Any, day: int, period: int) -> bool:
    """Whether its course has a lecture there in the same weeks, so that trading places would change nothing."""
    row = row_of(s, lecture.course, lecture.layers)
    if not s.days[row, day].busy >> period & 1:
        return False
    return bool(s.lectures[s.booked[row, day * s.run[0].periods + period]].layers == lecture.layers)


@inner
def bring_mates(s: State, number: int) -> bool:
    """Send a listed lecture's mates after it. False if one cannot go."""
    lecture = s.lectures[number]
    other = lecture.mate
    while other != number:
        mate = s.lectures[other]
        period = lecture.to_period + mate.offset - lecture.offset
        if mate.move != s.run[0].move and (mate.day != lecture.to_day or mate.period != period):
            if mate.locked or (lecture.to_day != NONE and not may_start(s, mate, lecture.to_day, period)):
                return False
            enlist(s, other)
            mate.to_day, mate.to_period = lecture.to_day, period
        other = mate.mate
    return True


@inner
def bring_twins(s: State, number: int) -> None:
    """Give a listed lecture's new pattern to those that must have the same, where they are."""
    lecture = s.lectures[number]
    other = lecture.twin
    while other != number:
        twin = s.lectures[other]
        choice = choice_of(s, twin, s.choices[lecture.to_choice].pattern)
        if choice != twin.choice and twin.day != NONE:
            if twin.move != s.run[0].move:
                enlist(s, other)
                twin.to_day, twin.to_period = twin.day, twin.period
            twin.to_choice = choice
        other = twin.twin


@inner
def bring_partners(s: State, lecture: Any) -> None:
    """Send after a listed lecture those that one of its users has at its time in the other weeks."""
    run, course = s.run[0], s.courses[lecture.course]
    owner = s.lists[course.groups if course.groups < course.groups_end else course.users_end - 1]
    layers = s.owners[owner].layers & ~lecture.layers
    while layers:
        row = row_of(s, owner, layers)
        layers &= layers - 1
        if s.days[row, lecture.day].busy >> lecture.period & 1:
            number = s.booked[row, lecture.day * run.periods + lecture.period]
            other = s.lectures[number]
            is_alike = other.period == lecture.period and other.length <= lecture.length and not other.locked
            if is_alike and may_start(s, other, lecture.to_day, lecture.to_period):
                enlist(s, number)
                other.to_day, other.to_period = lecture.to_day, lecture.to_period


@inline
def link(s: State, number: int, day: int, period: int, choice: int, pool: int, ejections: int) -> bool:
    """List the lectures that must move, and where to, for this one to start at (day, period).

    Two stretches of periods trade places, for as many lectures as are linked through shared users. Where the
    stretches would overlap, the lecture slides and those that it passes close up behind it. A lecture that
    cannot make the trade is ejected, while any of the `ejections` are left, which count its weeks.
    With a pool, whoever fills that is linked too.
    With another choice of pattern, the two patterns trade places as well, for the lectures that may have either.
    """
    run, first = s.run[0], s.lectures[number]
    from_day, start, width = first.day, first.period, first.length
    there, there_width, forth, back = period, width, period - start, start - period
    if from_day == day and abs(forth) < width:
        there_width = abs(forth)
        there, back = (start + width, -width) if forth > 0 else (period, width)
    here_periods, there_periods = span(start, width), span(there, there_width)
    enlist(s, number)
    first.to_day, first.to_period, first.to_choice, first.to_pool = day, period, choice, pool
    left, taken = s.choices[first.choice].pattern, s.choices[choice].pattern
    run.may_clash = run.has_ties or left != taken
    if first.weeks < run.weeks and left == taken and from_day != NONE and chance(s, s.tuning[0].together_share):
        bring_partners(s, first)
    ties, longest = run.has_ties and run.strict, int(s.tuning[0].longest_chain)
    if from_day == NONE:
        longest = len(s.lectures)  # A long block of many people may have to eject dozens, and they link no further.
    position = 0
    while position < run.taken:
        lecture = s.lectures[s.work[TAKEN, position]]
        if ties and lecture.mate != s.work[TAKEN, position]:
            longest += 1
            if not bring_mates(s, s.work[TAKEN, position]):
                return False
        if run.strict and lecture.to_choice != lecture.choice:
            bring_twins(s, s.work[TAKEN, position])
        position += 1
        if lecture.to_day == NONE:
            continue
        course, wanted = s.courses[lecture.course], span(lecture.to_period, lecture.length)
        stays = lecture.to_day == lecture.day and lecture.to_period == lecture.period
        for i in range(course.users, course.users_end + (lecture.to_pool != NONE)):
            layers = s.owners[s.lists[i]].layers if i < course.users_end else s.pools[lecture.to_pool].layers
            layers &= s.choices[lecture.to_choice].layers
            while layers:
                layer = layers & -layers
                layers ^= layer
                row = row_of(s, s.lists[i], layer) if i < course.users_end else NONE
                clashes = wanted if row == NONE else s.days[row, lecture.to_day].busy & wanted
                while clashes:
                    if row == NONE:
                        holder = occupant(s, lecture.to_pool, layer, lecture.to_day, trailing_zeros(clashes))
                    else:
                        holder = s.booked[row, lecture.to_day * run.periods + trailing_zeros(clashes)]
                    clashes &= clashes - 1
                    if holder == NONE:
                        continue
                    other = s.lectures[holder]
                    periods = span(other.period, other.length)
                    if row != NONE and not wanted & ~periods:
                        layers &= ~other.layers  # Nobody else can be in the way there.
                    if other.move == run.move:
                        continue
                    if other.locked or position >= longest or (run.taken >= longest and not ties):
                        return False
                    to_day, to_period, to_choice = NONE, 0, traded(s, other, left, taken)
                    if stays:
                        to_day, to_period = NONE if to_choice == other.choice else other.day, other.period
                    elif other.day == day and not periods & ~there_periods:
                        to_day, to_period = from_day, other.period + back
                    elif other.day == from_day and not periods & ~here_periods and not ejections:
                        to_day, to_period = day, other.period + forth
                    if to_day == NONE or not may_start(s, other, to_day, to_period):
                        if not ejections and from_day != NONE:
                            return False
                        to_day, to_choice = NONE, other.choice
                    if to_day == NONE and from_day != NONE and ejections > 0:
                        ejections = -1 if ejections <= other.weeks else ejections - other.weeks
                    elif to_day == NONE and ejections < 0:
                        return False
                    enlist(s, holder)
                    other.to_day, other.to_period, other.to_choice = to_day, to_period, to_choice
    return True


@inline
def carry_out(s: State, waited: bool) -> bool:
    """Make the move that `link` listed. False if the rooms do not allow it, or two of its lectures would meet."""
    run = s.run[0]
    for i in range(run.taken):
        take(s, s.work[TAKEN, i])
    for i in range(run.taken):
        number = s.work[TAKEN, i]
        lecture = s.lectures[number]
        if lecture.to_day != NONE:
            slot = lecture.to_day * run.periods + lecture.to_period
            if lecture.to_choice != lecture.choice:
                choose(s, lecture, lecture.to_choice)
            if run.may_clash and not find_weeks(s, lecture, lecture.to_day, lecture.to_period):
                return False
            pool, cost = lecture.to_pool, 0.0
            if pool == NONE or pool_price(s, lecture, pool, slot) >= FULL:
                pool, cost = cheapest_pool(s, lecture, slot)
            if cost >= FULL and waited:
                vacate_a_room(s, number, lecture.to_day, lecture.to_period)
                pool, cost = cheapest_pool(s, lecture, slot)
            if cost >= FULL:
                return False
            put(s, number, lecture.to_day, lecture.to_period, pool)
    for i in range(run.taken):
        if s.lectures[s.work[TAKEN, i]].day == NONE:
            put_where_cheapest(s, s.work[TAKEN, i], NONE)
    return True


@inline
def settle(s: State, limit: float) -> None:
    """Accept the open move or take it back."""
    delta = price(s, limit, False)
    if delta <= limit:
        commit(s, delta)
        keep_if_best(s)
    else:
        revert(s)


@inner
def sweep(s: State, moves: int, temperature: float, aimed_share: float) -> None:
    """Try so many moves, a share of them on the lectures in focus."""
    run, tuning = s.run[0], s.tuning[0]
    run.work += moves
    for _ in range(moves):
        if run.waiting and chance(s, tuning.waiting_share):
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
        # Now and then a move may break a tie or start where it should not: placing a lecture comes first.
        run.strict = run.has_rules and not chance(s, tuning.lenient_share)
        has_choice = course.pools_end - course.pools > 1
        if (
            has_choice
            and not waited
            and chance(s, tuning.minded_pool_share if course.minds_rooms else tuning.pool_share)
        ):
            if not move_between_rooms(s, number):
                revert(s)
                continue
            limit = tolerance(s, temperature)
        else:
            if run.strict or not run.has_rules:
                slot = pick(s, course.slots, course.slots_end)
                day, period = slot >> PERIOD_BITS, slot & ((1 << PERIOD_BITS) - 1)
            else:
                day, period = below(s, run.days), below(s, run.periods)
            choice, others = lecture.choice, lecture.choices_end - lecture.choices - 1
            if others and chance(s, tuning.pattern_share):
                choice = lecture.choices + below(s, others)
                choice += choice >= lecture.choice
                if not waited and chance(s, tuning.in_place_share):
                    day, period = lecture.day, lecture.period
            if lecture.locked or not may_start(s, lecture, day, period):
                continue
            if not run.has_blocks and choice == lecture.choice and has_its_like(s, lecture, day, period):
                continue
            if day == lecture.day and period == lecture.period and choice == lecture.choice:
                continue
            pool = NONE
            if course.pools < course.pools_end and run.has_rules and chance(s, tuning.room_share):
                pool = wanted_pool(s, course)
            ejections = run.weeks if not waited and chance(s, tuning.ejecting_share) else 0
            if not link(s, number, day, period, choice, pool, ejections):
                continue
            limit = tolerance(s, temperature)
            if is_lost(s, limit):
                continue
            if not carry_out(s, waited):
                revert(s)
                continue
        settle(s, limit)
