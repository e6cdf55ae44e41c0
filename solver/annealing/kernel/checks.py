"""The director's rules during the search. A move marks the checks that it touches, and only those are judged again."""

from __future__ import annotations

from typing import Any

from solver.annealing.addressing import head
from solver.annealing.compiler import inline, inner, trailing_zeros
from solver.annealing.kernel.arithmetic import gaps, of_day, of_lectures, of_period, of_week, outside
from solver.annealing.kernel.chance import below
from solver.annealing.kernel.costs import FULL, excused
from solver.annealing.kernel.state import BY_ROOM, DIRTY, EACH_DAY, EACH_PERIOD, NOW, OVER, SORTED, WEEK, WISHES, State
from solver.rules.kind import NONE, Day


@inner
def count_in(s: State, lecture: Any, step: int) -> None:
    """Count a lecture into (+1) or out of (-1) the tallies of its sets, at the place that it has."""
    run, variant = s.run[0], s.variants[s.courses[lecture.course].variant]
    day, slot = lecture.day, lecture.day * run.periods
    for i in range(variant.tallies, variant.tallies_end):
        layers = lecture.layers & s.tally_layers[s.lists[i]]
        while layers:
            row = s.rows[len(s.owners) + s.lists[i], trailing_zeros(layers)]
            layers &= layers - 1
            counts = s.tallies[row - run.owner_rows]
            for p in range(lecture.period, lecture.period + lecture.length):
                counts[slot + p] += step
                if counts[slot + p] == max(0, step):
                    s.days[row, day].busy ^= 1 << p


@inline
def is_member(check: Any, course: Any) -> bool:
    return bool(check.teacher == NONE or not course.chooses or course.teacher == check.teacher)


@inline
def time_walks(s: State, count: int) -> None:
    left = NONE
    for i in range(count):
        held = s.held[i]
        slot = held.day * s.run[0].periods
        held.begins, held.ends = s.clock[slot + held.period, 0], s.clock[slot + held.end - 1, 1]
        if held.building != NONE:
            held.walk = 0 if left == NONE else s.walks[left, held.building]
            left = held.building


@inline
def gather(s: State, check: Any, layer: int) -> int:
    """Put the set's lectures of a layer into `held`, in the order that its kind wants. Returns how many there are."""
    count = place = 0
    layers = -1 if check.across_weeks else 1 << layer
    order = s.work[SORTED]  # Each entry is three numbers: a moment, a lecture, and its course's place in the set.
    for i in range(check.members, check.members_end):
        course = s.courses[s.lists[i]]
        if not is_member(check, course):
            continue
        is_taught = False
        floor = 0 if check.by_time else 3 * count
        for number in range(course.lectures, course.lectures_end):
            lecture = s.lectures[number]
            is_taught |= lecture.day != NONE
            if lecture.day != NONE and lecture.layers & layers:
                moment, at = 64 * lecture.day + lecture.period, 3 * count
                while at > floor and order[at - 3] > moment:
                    order[at], order[at + 1], order[at + 2] = order[at - 3], order[at - 2], order[at - 1]
                    at -= 3
                order[at], order[at + 1], order[at + 2] = moment, number, place
                count += 1
        # A course with no lecture ends up with no chosen teacher.
        if is_taught or check.teacher == NONE or not course.chooses:
            place += 1
    for i in range(count):
        lecture, held = s.lectures[order[3 * i + 1]], s.held[i]
        held.course, held.day, held.period = order[3 * i + 2], lecture.day, lecture.period
        held.end, held.room, held.followed = lecture.period + lecture.length, lecture.pool, 0
        held.building = NONE if lecture.pool == NONE else s.pools[lecture.pool].building
        held.weeks = s.choices[lecture.choice].pattern
        if check.followed:
            course = s.courses[lecture.course]
            for j in range(course.groups, course.groups_end):
                if s.days[s.rows[s.lists[j], layer], lecture.day].busy >> held.end:
                    held.followed = 1
    if check.walks:
        time_walks(s, count)
    return count


@inline
def varied(s: State, check: Any, i: int) -> int:
    return int(s.held[i].room if check.varying == BY_ROOM else s.held[i].period)


@inner
def having(s: State, check: Any, count: int, value: int) -> int:
    """How many of the gathered lectures have this room or start."""
    found = 0
    for i in range(count):
        found += varied(s, check, i) == value
    return found


@inner
def choose_shunned(s: State, check: Any, is_stuck: bool) -> None:
    """For a set with too many different rooms or starts. Counting them gives no slope towards being rid of one.

    So each lecture pays that has the shunned one: at first the rarest, and any if that leads nowhere.
    """
    count = gather(s, check, s.lists[check.layers + 4 * below(s, (check.layers_end - check.layers) // 4)])
    if count and is_stuck:
        check.shunned = varied(s, check, below(s, count))
    elif not having(s, check, count, check.shunned):
        fewest = count + 1
        for i in range(count):
            its = having(s, check, count, varied(s, check, i))
            if its < fewest and varied(s, check, i) != NONE:
                fewest, check.shunned = its, varied(s, check, i)
    check.value = value_of(s, check)


@inline
def day_of(s: State, check: Any, row: int, d: int) -> Day:
    busy, available = s.days[row, d].busy, s.masks[check.open, d]
    idle = excused(s, gaps(busy) & available, d, check.pauses, check.pauses_end)
    return Day(busy, available, s.masks[check.times, d], idle)


@inline
def value_in(s: State, check: Any, layer: int, row: int, memory: int) -> tuple[float, bool]:
    """In one week of a layer, and whether the set has a lecture then."""
    run, amount, busy = s.run[0], 0, 0
    run.work += 1
    if check.arithmetic == EACH_DAY:
        for d in range(run.days):
            day, known = s.days[row, d], s.judged[memory, d]
            busy |= day.busy
            if day.busy == known.busy:
                amount += known.amount
                continue
            its = of_day(check.kind, check, day_of(s, check, row, d)) if day.busy else 0
            amount += its
            if day.move != run.move:  # What the open move has changed will most likely be taken back.
                known.busy, known.amount = day.busy, its
        return float(outside(check, amount) if check.weekly else amount), busy != 0
    if check.arithmetic == EACH_PERIOD:
        counts = s.tallies[row - run.owner_rows]
        for d in range(run.days):
            periods = s.days[row, d].busy & s.masks[check.times, d]
            while periods:
                amount += of_period(check.kind, check, counts[d * run.periods + trailing_zeros(periods)])
                periods &= periods - 1
        return float(amount), True
    if check.arithmetic == WEEK:
        for d in range(run.days):
            day = s.week[d]
            day.busy, day.open, day.times, day.idle = day_of(s, check, row, d)
            busy |= day.busy
        return float(of_week(check.kind, check, s.week)), busy != 0
    count = gather(s, check, layer)
    amount = of_lectures(check.kind, check, head(s.held, count))
    if amount and check.varying:
        check.shunning += having(s, check, count, check.shunned)
    return float(amount), count != 0


@inner
def value_of(s: State, check: Any) -> float:
    """Over all weeks; it also sets `next_amount`. A set that has lectures is not judged in weeks without any."""
    value, amount, judged, i = 0.0, 0, False, check.layers
    check.shunning = 0
    while i < check.layers_end:
        one, is_held = value_in(s, check, s.lists[i], s.lists[i + 1], s.lists[i + 2])
        weeks = s.lists[i + 3]
        i += 4
        judged |= is_held
        if not is_held:
            weeks = 0 if judged or i < check.layers_end else s.run[0].weeks
        value += weeks * one
        amount += weeks * int(one)
    check.next_amount = amount
    return float(value + s.tuning[0].shunned_share * s.run[0].weeks * check.shunning)


@inline
def avoidable(check: Any, value: float) -> float:
    """What no timetable can avoid costs nothing, or the search would leave lectures out to be rid of it."""
    if not check.excused:
        return value
    return float(value - check.excused) if value >= check.excused + 1 else 0.0


@inline
def mark(s: State, first: int, end: int) -> None:
    """Have a stretch of checks judged again. Until then, the move is credited with all that they cost."""
    run = s.run[0]
    for i in range(first, end):
        check = s.checks[s.lists[i]]
        if check.move != run.move:
            check.move = run.move
            run.delta -= check.weight * avoidable(check, check.value)
            s.work[DIRTY, run.dirty] = s.lists[i]
            run.dirty += 1


@inline
def judge(s: State, count: int, delta: float, limit: float) -> float:
    """Add what the first marked checks now cost. Most moves are bad, so it gives up once the limit is passed."""
    for i in range(count):
        if delta > limit:
            return FULL
        check = s.checks[s.work[DIRTY, i]]
        if check.weight:
            check.next = value_of(s, check)
            delta += check.weight * avoidable(check, check.next)
    return delta


@inline
def record_checks(s: State) -> None:
    for i in range(s.run[0].dirty):
        check = s.checks[s.work[DIRTY, i]]
        if not check.weight:  # It had no say in the move, so only the totals need it.
            check.next = value_of(s, check)
        more = check.next_amount - check.amount
        s.totals[NOW, OVER] += more * check.over
        s.totals[NOW, WISHES] += more * check.wishes
        check.value, check.amount = check.next, check.next_amount


@inline
def cost_of(s: State, first: int, end: int) -> float:
    """What a stretch of checks costs as things stand, even in the middle of a move."""
    cost = 0.0
    for i in range(first, end):
        check = s.checks[s.lists[i]]
        if check.weight:
            cost += check.weight * avoidable(check, value_of(s, check))
    return cost
