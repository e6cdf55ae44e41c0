"""Students' clashes. The search is led by pairs of courses, which are quick to price; the totals count students."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner, ones, trailing_zeros
from solver.annealing.kernel.state import CLASHES, COUNTED, MET, NOW, OPEN, TAKEN, State
from solver.rules.kind import NONE


@inline
def slot_of(s: State, day: int, period: int) -> int:
    return int(day * s.run[0].periods + period)


@inline
def present(s: State, view: int, slot: int) -> Any:
    return s.present[2 * slot + view]


@inline
def pair_of(s: State, rivals: Any, bit: int) -> Any:
    return s.pairs[s.lists[rivals.pairs + ones(rivals.bits & (bit - 1))]]


@inner
def toggle_presence(s: State, view: int, lecture: Any, slot: int) -> None:
    for t in range(slot, slot + lecture.length):
        present(s, view, t)[lecture.number >> 6] ^= 1 << (lecture.number & 63)


@inner
def clash_cost(s: State, lecture: Any, choice: int, slot: int, but_move: int) -> float:
    """What a lecture would pay there in those weeks. The lectures of `but_move` do not count."""
    course, weeks, cost = s.courses[lecture.course], s.choices[choice].held, 0.0
    for t in range(slot, slot + lecture.length):
        there = present(s, OPEN, t)
        for i in range(course.rivals, course.rivals_end):
            rivals = s.rivals[i]
            met = rivals.bits & there[rivals.word]
            while met:
                other = s.lectures[64 * rivals.word + trailing_zeros(met)]
                if other.move != but_move:
                    cost += pair_of(s, rivals, met & -met).weight * ones(weeks & s.choices[other.choice].held)
                met &= met - 1
    return cost


@inner
def list_rivals(s: State, lecture: Any, slot: int) -> tuple[int, int]:
    """List as MET the counted lectures of a slot that share students and weeks with this one.

    Returns how many they are, and the clashes if each were alone. Their pairs are marked as clashing.
    """
    course, count, clashes = s.courses[lecture.course], 0, 0
    for i in range(course.rivals, course.rivals_end):
        rivals = s.rivals[i]
        met = rivals.bits & present(s, COUNTED, slot)[rivals.word]
        while met:
            number = 64 * rivals.word + trailing_zeros(met)
            weeks = ones(lecture.counted_weeks & s.lectures[number].counted_weeks)
            if weeks:
                pair = pair_of(s, rivals, met & -met)
                pair.clashes_at = s.run[0].move
                s.work[MET, count] = number
                count, clashes = count + 1, clashes + weeks * pair.students
            met &= met - 1
    return count, clashes


@inner
def torn(s: State, lecture: Any, slot: int) -> int:
    """A lecture's students who have another in this slot, summed over its weeks."""
    count, clashes = list_rivals(s, lecture, slot)
    if count < 2:
        return clashes
    course, clashes = s.courses[lecture.course], 0
    for j in range(course.cohorts, course.cohorts_end):
        s.cohorts[s.lists[j]].busy = 0
    for i in range(count):
        other = s.lectures[s.work[MET, i]]
        for j in range(s.courses[other.course].cohorts, s.courses[other.course].cohorts_end):
            s.cohorts[s.lists[j]].busy |= other.counted_weeks
    for j in range(course.cohorts, course.cohorts_end):
        cohort = s.cohorts[s.lists[j]]
        clashes += cohort.students * ones(cohort.busy & lecture.counted_weeks)
    return clashes


@inner
def count_clashes(s: State, lecture: Any, day: int, period: int, sign: int) -> None:
    if day != NONE:
        slot = slot_of(s, day, period)
        toggle_presence(s, COUNTED, lecture, slot)
        for t in range(slot, slot + lecture.length):
            s.totals[NOW, CLASHES] += sign * torn(s, lecture, t)


@inner
def record_clashes(s: State) -> None:
    """All leave before any arrives, since lectures that share a group are no rivals and must never meet."""
    for i in range(s.run[0].taken):
        lecture = s.lectures[s.work[TAKEN, i]]
        count_clashes(s, lecture, lecture.was_day, lecture.was_period, -1)
    for i in range(s.run[0].taken):
        lecture = s.lectures[s.work[TAKEN, i]]
        lecture.counted_weeks = s.choices[lecture.choice].held
        count_clashes(s, lecture, lecture.day, lecture.period, 1)


@inner
def revert_presence(s: State) -> None:
    for i in range(s.run[0].taken):
        lecture = s.lectures[s.work[TAKEN, i]]
        if lecture.day != NONE:
            toggle_presence(s, OPEN, lecture, slot_of(s, lecture.day, lecture.period))
        if lecture.was_day != NONE:
            toggle_presence(s, OPEN, lecture, slot_of(s, lecture.was_day, lecture.was_period))


@inner
def is_clashing(s: State, lecture: Any) -> bool:
    """Between moves. It marks the pairs that clash."""
    count = 0
    for t in range(lecture.length if lecture.day != NONE else 0):
        count += list_rivals(s, lecture, slot_of(s, lecture.day, lecture.period) + t)[0]
    return count > 0
