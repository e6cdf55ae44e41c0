"""What one owner's day costs, and one lecture's place."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, ones
from solver.annealing.kernel.arithmetic import after_a_pause, gaps
from solver.annealing.kernel.state import BARRED, COURSE, State

FULL = 1e18


@inline
def span(period: int, length: int) -> int:
    return ((1 << length) - 1) << period


@inline
def excused(s: State, idle: int, d: int, pauses: int, pauses_end: int) -> int:
    """The idle periods that remain after a person's pauses."""
    while pauses < pauses_end:
        idle = after_a_pause(idle, s.masks[s.lists[pauses], d], s.lists[pauses + 1])
        pauses += 2
    return idle


@inline
def idle_count(s: State, row: int, d: int, busy: int) -> int:
    """In one week."""
    owner = s.owners[s.days[row, d].owner]
    return ones(excused(s, gaps(busy) & s.days[row, d].open, d, owner.pauses, owner.pauses_end))


@inline
def day_cost(s: State, row: int, d: int, busy: int) -> float:
    run, day = s.run[0], s.days[row, d]
    owner = s.owners[day.owner]
    cost: float = owner.over_weight * max(0, ones(busy) - owner.daily_limit)
    cost += run.rather_not_weight * ones(busy & day.rather_not)
    if owner.role == COURSE:
        cost += run.split_weight * (gaps(busy) != 0)
    else:
        cost += owner.idle_weight * idle_count(s, row, d, busy)
    return float(cost * day.weeks)


@inline
def overload(owner: Any) -> int:
    return int(max(0, owner.load - owner.max_courses) + max(0, owner.hours - owner.max_hours))


@inline
def has_new_teacher(s: State, lecture: Any) -> bool:
    course = s.courses[lecture.course]
    return bool(course.had_teacher and course.teacher != course.first_teacher)


@inline
def staying_gain(s: State, lecture: Any, slot: int) -> float:
    """What a lecture earns by being at a time that the start had for it."""
    run = s.run[0]
    if not s.homes[lecture.home, slot]:
        return 0.0
    return float(s.homes[lecture.home, slot] * (run.moved_weight - run.restaffed_weight * has_new_teacher(s, lecture)))


@inline
def rooms_left(s: State, lecture: Any, slot: int, pool: int) -> int:
    """The start's lectures of this time that would not have their room."""
    return int(s.leaving[s.home_rooms[lecture.home, slot], pool + 1])


@inline
def start_fine(s: State, lecture: Any, slot: int) -> Any:
    return s.fines[s.lists[s.variants[s.courses[lecture.course].variant].starts + 2 * lecture.shape], slot]


@inline
def room_fine(s: State, lecture: Any, pool: int) -> Any:
    """For each hour."""
    return s.fines[s.variants[s.courses[lecture.course].variant].room_fines, pool]


@inline
def good_starts(s: State, lecture: Any, d: int) -> int:
    """Where a lecture can begin without a fine from a compulsory rule."""
    return int(s.masks[s.lists[s.variants[s.courses[lecture.course].variant].starts + 2 * lecture.shape + 1], d])


@inline
def is_fined(s: State, lecture: Any) -> bool:
    return s.run[0].has_rules != 0 and s.variants[s.courses[lecture.course].variant].fined != 0  # type: ignore[no-any-return]


@inline
def fine_cost(s: State, lecture: Any, fine: Any) -> float:
    if fine.over == BARRED:
        return FULL
    return float(
        lecture.weeks * (s.owners[lecture.course].over_weight * fine.over + s.run[0].wish_weight * fine.wishes)
    )
