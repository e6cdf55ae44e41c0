"""The annealing loop, and the loading of a timetable into it."""

from __future__ import annotations

from typing import Any

from solver.annealing.addressing import Array
from solver.annealing.compiler import entry, inner, ones
from solver.annealing.kernel.booking import begin, cheapest_pool, conclude, fits, keep, pool_price, put, take
from solver.annealing.kernel.chance import below, chance
from solver.annealing.kernel.checks import avoidable, choose_shunned, is_member, mark
from solver.annealing.kernel.costs import FULL, day_cost, overload
from solver.annealing.kernel.moves import sweep
from solver.annealing.kernel.placing import put_where_cheapest
from solver.annealing.kernel.restaffing import PLANNING, assign, clear_focus, focus_on, restaff
from solver.annealing.kernel.state import CLASHES, FOCUS, NOW, WAITING, State
from solver.annealing.kernel.students import is_clashing
from solver.annealing.kernel.weeks import choose, row_of, slots_of
from solver.rules.kind import NONE


@inner
def adapt(tuning: Any, weight: float, violated: bool, floor: float, ceiling: float) -> float:
    """Weights creep up while their rule is violated and sink back after: fixed heavy ones would freeze the search."""
    return float(min(ceiling, weight * tuning.growth) if violated else max(floor, weight * tuning.decay))


@inner
def is_fined_in_vain(lecture: Any) -> bool:
    """By compulsory rules, for more than it has wherever it is."""
    return bool(lecture.over > lecture.weeks * lecture.excused)


@inner
def reweigh_pairs(s: State) -> None:
    tuning = s.tuning[0]
    begin(s)
    for number in range(len(s.lectures) if s.totals[NOW, CLASHES] else 0):
        is_clashing(s, s.lectures[number])
    for number in range(len(s.pairs)):
        pair = s.pairs[number]
        floor, clashes = pair.base_weight, pair.clashes_at == s.run[0].move
        if clashes or pair.weight > floor:
            pair.weight = adapt(tuning, pair.weight, clashes, floor, floor * tuning.clash_ceiling)


@inner
def reweigh(s: State) -> None:
    run, tuning = s.run[0], s.tuning[0]
    if run.has_students:
        reweigh_pairs(s)
    for number in range(len(s.courses)):
        course = s.courses[number]
        waits = False
        for i in range(course.lectures, course.lectures_end):
            waits = waits or s.lectures[i].day == NONE
        course.weight = adapt(tuning, course.weight, waits, course.base_weight, course.base_weight * tuning.ceiling)
    for number in range(len(s.owners)):
        owner = s.owners[number]
        over = overload(owner) > 0
        if number < len(s.courses):
            for i in range(s.courses[number].lectures, s.courses[number].lectures_end):
                over = over or is_fined_in_vain(s.lectures[i])
        layers = owner.layers
        while layers:
            for d in range(run.days):
                over = over or ones(s.days[row_of(s, number, layers), d].busy) > owner.daily_limit
            layers &= layers - 1
        floor = run.over_weight * owner.copies
        owner.over_weight = adapt(tuning, owner.over_weight, over, floor, floor * tuning.ceiling)
    for row in range(run.owner_rows):
        for d in range(run.days):
            s.days[row, d].cost = day_cost(s, row, d, s.days[row, d].busy)
    for number in range(len(s.checks)):
        check = s.checks[number]
        if check.over:
            floor, broken = check.base_weight, avoidable(check, check.value) > 0
            check.weight = adapt(tuning, check.weight, broken, floor, floor * tuning.ceiling)
            if broken and check.varying:
                choose_shunned(s, check, check.weight == floor * tuning.ceiling and chance(s, tuning.rethinking_share))
    for pool in range(len(s.pools)):
        layers = s.pools[pool].layers
        while layers:
            places = slots_of(s, pool, layers)
            layers &= layers - 1
            for slot in range(len(places)):
                place = places[slot]
                floor, beyond = tuning.extra_room * place.weeks, place.used > s.pools[pool].budget
                place.weight = adapt(tuning, place.weight, beyond, floor, floor * tuning.room_ceiling)


@inner
def focus_on_trouble(s: State) -> None:
    """On a large term most lectures are fine where they are, so moves are aimed at the rest."""
    run = s.run[0]
    clear_focus(s)
    for number in range(len(s.owners)):
        if overload(s.owners[number]):
            focus_on(s, number, NONE)
    for row in range(run.owner_rows):
        for d in range(run.days):
            if s.days[row, d].cost > 0:
                focus_on(s, s.days[row, d].owner, d)
    for number in range(len(s.checks)):
        check = s.checks[number]
        if avoidable(check, check.value) * check.weight > 0:
            for i in range(check.members, check.members_end):
                if is_member(check, s.courses[s.lists[i]]):
                    focus_on(s, s.lists[i], NONE)
    for number in range(len(s.lectures) if run.has_rules else 0):
        lecture = s.lectures[number]
        if is_fined_in_vain(lecture) or lecture.wishes * run.wish_weight:
            focus_on(s, lecture.course, lecture.day)
    for number in range(len(s.lectures) if s.totals[NOW, CLASHES] else 0):
        if is_clashing(s, s.lectures[number]):
            focus_on(s, s.lectures[number].course, s.lectures[number].day)
    for i in range(run.waiting):
        course = s.courses[s.lectures[s.work[WAITING, i]].course]
        if course.groups < course.groups_end:
            focus_on(s, s.lists[course.groups], NONE)
        focus_on(s, s.lists[course.users_end - 1], NONE)


@inner
def course_to_restaff(s: State) -> int:
    run = s.run[0]
    if run.waiting and chance(s, s.tuning[0].restaff_waiting_share):
        return int(s.lectures[s.work[WAITING, below(s, run.waiting)]].course)
    if run.focused and chance(s, s.tuning[0].aimed_share):
        return int(s.lectures[s.work[FOCUS, below(s, run.focused)]].course)
    return below(s, len(s.courses))


@entry
def anneal(s: State, moves: int, temperature: float) -> None:
    """Try about so many moves."""
    tuning = s.tuning[0]
    spell = max(tuning.spell, len(s.lectures))
    done, credit = 0, 0.0
    while done < moves:
        reweigh(s)
        focus_on_trouble(s)
        sweep(s, spell, temperature, tuning.aimed_share)
        done += spell
        credit += spell * tuning.restaff_share
        while credit > 0:
            number, spent = course_to_restaff(s), 2 * PLANNING
            course = s.courses[number]
            if course.candidates < course.candidates_end:
                spent = restaff(s, number, temperature)
                if spent > PLANNING and credit > spent:
                    focus_on_trouble(s)
                done += spent
            credit -= spent


@entry
def load(s: State, teachers: Array, wanted: Array, fill: bool) -> None:
    """Replace the timetable in hand. `wanted` has rows of lecture, day, period, pool and choice, the firmest first.

    With `fill`, a lecture whose place is not free goes to the best free place of that day, or else of the week.
    """
    run = s.run[0]
    begin(s)
    mark(s, 0, len(s.checks))  # `lists` begins with them all. Even an empty set can break a rule.
    for number in range(len(s.lectures)):
        take(s, number)
    for number in range(len(s.courses)):
        assign(s, number, teachers[number])
    for i in range(len(wanted)):
        choose(s, s.lectures[wanted[i, 0]], wanted[i, 4])
    # Those that need another room come second, so that they take nobody's.
    for second in range(2):
        for i in range(len(wanted)):
            number, day, period, pool = wanted[i, 0], wanted[i, 1], wanted[i, 2], wanted[i, 3]
            lecture = s.lectures[number]
            if period == NONE or lecture.day != NONE:
                continue
            if not fits(s, lecture, day, period):
                continue
            slot, cost = day * run.periods + period, 0.0
            if pool == NONE or pool_price(s, lecture, pool, slot) >= FULL:
                if s.courses[lecture.course].needs_room and not (second or lecture.locked):
                    continue
                pool, cost = cheapest_pool(s, lecture, slot)
            if cost < FULL:
                put(s, number, day, period, pool)
    for attempt in range(3 if fill else 0):
        run.strict = run.has_rules and attempt < 2
        for i in range(len(wanted)):
            number, day = wanted[i, 0], NONE if attempt else wanted[i, 1]
            if s.lectures[number].day == NONE and (attempt or day != NONE):
                put_where_cheapest(s, number, day)
    conclude(s)
    keep(s)
