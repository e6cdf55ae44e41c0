"""Most moves are refused, and most of those can be given up before a room is booked."""

from __future__ import annotations

from typing import Any

from solver.annealing.compiler import inline, inner
from solver.annealing.kernel.booking import flip, price, restore_days, use_pool
from solver.annealing.kernel.costs import fine_cost, is_fined, room_fine, span, start_fine
from solver.annealing.kernel.state import DIRTY, TAKEN, State
from solver.annealing.kernel.students import clash_cost, slot_of
from solver.rules.kind import NONE

MEMORY = 256  # Moves, over which the share that is lost early is averaged.
SAMPLE = 15  # A mask. While that share is low, one move in 16 keeps it up to date.


@inline
def is_foreseeable(s: State, lecture: Any) -> bool:
    if lecture.day == NONE or lecture.to_day == NONE or lecture.home or s.choices[lecture.to_choice].home:
        return False
    return bool(not lecture.excused or lecture.to_choice == lecture.choice)


@inline
def greatest_gain(s: State, lecture: Any) -> float:
    """Of a listed lecture, from all that is not in its people's days."""
    run, gain = s.run[0], 0.0
    here, there = slot_of(s, lecture.day, lecture.period), slot_of(s, lecture.to_day, lecture.to_period)
    if lecture.pool != NONE and (run.rather_not_weight or s.levels[lecture.pool, s.pools[lecture.pool].budget]):
        gain += use_pool(s, lecture.pool, lecture.layers, here, lecture.length, 0)
    if run.has_students:
        gain += clash_cost(s, lecture, lecture.choice, here, NONE)
        gain -= clash_cost(s, lecture, lecture.to_choice, there, run.move)
    if is_fined(s, lecture):
        gain += fine_cost(s, lecture, start_fine(s, lecture, here))
        if lecture.to_choice == lecture.choice:
            gain -= fine_cost(s, lecture, start_fine(s, lecture, there))
        if lecture.pool != NONE:
            gain += lecture.length * fine_cost(s, lecture, room_fine(s, lecture, lecture.pool))
    return gain


@inner
def is_lost(s: State, limit: float) -> bool:
    """Whether the listed move passes the limit even with the best of rooms. It changes nothing."""
    run = s.run[0]
    if run.foreseen < s.tuning[0].least_foreseen and run.move & SAMPLE:
        return False
    for i in range(run.taken):
        if not is_foreseeable(s, s.lectures[s.work[TAKEN, i]]):
            return False
    for i in range(run.taken):
        lecture = s.lectures[s.work[TAKEN, i]]
        here, there = span(lecture.period, lecture.length), span(lecture.to_period, lecture.length)
        if lecture.to_choice == lecture.choice:
            flip(s, lecture.course, lecture.layers, lecture.day, here, lecture.to_day, there)
        else:
            flip(s, lecture.course, lecture.layers, lecture.day, here, NONE, 0)
            flip(s, lecture.course, s.choices[lecture.to_choice].layers, lecture.to_day, there, NONE, 0)
        limit += greatest_gain(s, lecture)
    lost = price(s, limit, True) > limit
    restore_days(s)
    for i in range(0 if lost else run.dirty):
        s.checks[s.work[DIRTY, i]].move = NONE
    run.dirty, run.delta = 0, 0.0
    run.foreseen += (lost - run.foreseen) / MEMORY
    return lost
