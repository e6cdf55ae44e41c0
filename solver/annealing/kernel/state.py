"""The arrays that the kernel works on. `solver.annealing.encoding` fills them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

Array = np.ndarray[Any, Any]

NONE = -1
NO_LIMIT = 1 << 30
ROLES = ("course", "group", "teacher")
COURSE, GROUP, TEACHER = range(3)
SCORED = (
    "unplaced",
    "over",
    "rooms",
    "group_idle",
    "teacher_idle",
    "sum",
    "moved",
    "rather_not",
    "split_days",
    "wishes",
)
MEASURES = (*SCORED, "new_teachers")  # The score ignores a change of teacher; a director wants none without a reason.
UNPLACED, OVER, ROOMS, GROUP_IDLE, TEACHER_IDLE, SUM, MOVED, RATHER_NOT, SPLIT_DAYS, WISHES, NEW_TEACHERS = range(
    len(MEASURES)
)


def record(small: str = "", wide: str = "", real: str = "") -> np.dtype[Any]:
    kinds = ((wide, np.int64), (real, np.float64), (small, np.int32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# A lecture waits while its day is NONE. `was_` is its place before the open move, `kept_` before the open
# excursion, `best_` in the best timetable met, and `to_` where the move being built wants it.
LECTURE = record(
    "course length home locked locked_pool day period pool queue was_day was_period was_pool to_day to_period"
    " kept_day kept_period kept_pool best_day best_period best_pool",
    wide="move excursion focus",
)
# Each `x`, `x_end` pair is a stretch of `State.lists`, except `lectures`, which numbers them directly.
# The users of a course are itself, its groups and its teachers, the chosen one last.
COURSE_RECORD = record(
    "lectures lectures_end users users_end groups groups_end candidates candidates_end pools pools_end slots slots_end"
    " hours chooses teacher first_teacher kept_teacher to_teacher best_teacher needs_room",
    real="weight base_weight",
)
OWNER = record(
    "role copies daily_limit max_days max_courses max_hours load hours courses courses_end",
    wide="move",
    real="idle_weight over_weight",
)
DAY = record(wide="busy was open rather_not move")
# `budget` rooms of a pool come free of charge; each one beyond has a price in the period that needs it.
POOL = record("size held budget")
POOL_SLOT = record("used was_used open rather_not", real="weight")
RUN = record(
    "days periods one_course_per_group taken touched waiting strayed focused restaffed has_blocks",
    wide="random move excursion focus_mark",
    real="delta energy moved_weight rather_not_weight split_weight over_weight room_weight room_ceiling ceiling"
    " growth decay restaff_share patience aimed_share",
)


class State(NamedTuple):
    run: Array  # One RUN record.
    lectures: Array
    courses: Array
    owners: Array
    days: Array  # [owner, day]
    booked: Array  # [owner, slot]: the lecture there; stale wherever the owner is not busy.
    allowed: Array  # [course, day]: periods open to all its users but the chosen teacher.
    pools: Array
    pool_slots: Array  # [pool, slot]
    levels: Array  # [pool, n]: the slots that need more than n rooms.
    homes: Array  # [lecture's home, slot]: the starting timetable's lectures that stay if it is there.
    lists: Array
    work: Array  # [list, position]: the lists named below.
    totals: Array  # [NOW, BEST or RANKS, measure]


TAKEN, TOUCHED, WAITING, STRAYED, FOCUS, RESTAFFED = range(6)
NOW, BEST, RANKS = range(3)
