"""The arrays that the kernel works on. `solver.annealing.encoding` fills them."""

from __future__ import annotations

from typing import Any

import numpy as np

from solver.annealing.addressing import Arrays
from solver.rules.kind import Day, JudgedLecture, RuleNumbers

ROLES = ("course", "group", "teacher")
COURSE, GROUP, TEACHER = range(3)
AIMED = ("rooms", "group_idle", "teacher_idle", "wishes", "sum")
SCORED = ("unplaced", "over", *AIMED, "moved", "restaffed", "rehoused", "rather_not", "split_days")
MEASURES = (*SCORED, "new_teachers")  # The score ignores a change of teacher; a director wants none without a reason.
UNPLACED, OVER, ROOMS, GROUP_IDLE, TEACHER_IDLE, WISHES, SUM = range(7)
MOVED, NEW_STAFF, REHOUSED, RATHER_NOT, SPLIT_DAYS, NEW_TEACHERS = range(7, 13)
ARITHMETIC = ("each_day", "each_period", "week", "lectures")  # The other forms become tables of fines.
EACH_DAY, EACH_PERIOD, WEEK, LECTURES = range(len(ARITHMETIC))
DAY_BITS, PERIOD_BITS = 8, 6
BARRED = -1  # As a fine's `over`: a room that is too small under this teacher.


def record(small: str = "", wide: str = "", real: str = "") -> np.dtype[Any]:
    kinds = ((wide, np.int64), (real, np.float64), (small, np.int32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# A lecture waits while its day is NONE. `was_` is its place before the open move, `kept_` before the open
# excursion, `best_` in the best timetable met, and `to_` where the move being built wants it.
# Lectures that move as one form a ring through `mate`, each `offset` periods after the ring's start.
# `shape` counts its course's different lengths. `over` and `wishes` are its fines, as the totals have them, and so
# are `restaffed` and `rehoused`. `excused` is the part of `over` that it has wherever it is.
LECTURE = record(
    "course length home locked locked_pool day period pool queue was_day was_period was_pool to_day to_period to_pool"
    " mate offset shape kept_day kept_period kept_pool best_day best_period best_pool restaffed rehoused",
    wide="move excursion focus over wishes excused",
)
# Each `x`, `x_end` pair is a stretch of `State.lists`, except `lectures`, which numbers them directly.
# The users of a course are itself, its groups and its teachers, the chosen one last.
# `stay` is what one more room may cost a course whose rooms a rule looks at.
COURSE_RECORD = record(
    "lectures lectures_end users users_end groups groups_end candidates candidates_end pools pools_end slots slots_end"
    " hours chooses teacher first_teacher kept_teacher to_teacher best_teacher needs_room variant first_variant"
    " minds_rooms had_teacher",
    real="weight base_weight stay",
)
# What the rules ask of a course under one teacher. A course has one for no teacher, then one for each candidate.
# `starts` lists, for each length, a row of `fines` and a row of `masks` with the starts that break no rule.
VARIANT = record("checks checks_end tallies tallies_end starts room_fines fined")
FINE = record(wide="over wishes")
# `checks` are those that read only the owner's busy periods. `pauses` lists rows of `masks`, each with a count.
OWNER = record(
    "role copies daily_limit max_courses max_hours load hours courses courses_end checks checks_end pauses pauses_end",
    real="idle_weight over_weight",
)
DAY = record(wide="busy was open rather_not move")
# One rule on one set. `row` is its row of `days`, and `open` and `times` its rows of `masks`. A unit of its amount
# adds `over` and `wishes` to the totals. `value` is the amount with its fraction; `next` is that after the open move.
# `excused` is the amount that it has in every complete timetable.
CHECK = record(
    "arithmetic kind row tally open times pauses pauses_end members members_end teacher by_time followed",
    wide=" ".join((*RuleNumbers._fields, "over wishes move excused")),
    real="value next weight base_weight",
)
# `budget` rooms of a pool come free of charge; each one beyond has a price in the period that needs it.
POOL = record("size held budget building")
POOL_SLOT = record("used was_used open rather_not holder", real="weight")  # `holder` came last, and may have left.
RUN = record(
    "days periods one_course_per_group taken touched waiting strayed focused restaffed has_blocks has_rules has_ties"
    " dirty strict",
    wide="random move excursion focus_mark work",
    real="delta energy moved_weight restaffed_weight rehoused_weight rather_not_weight split_weight over_weight"
    " wish_weight",
)
# The fields of `Tuning` that the kernel reads.
STEERING = record(
    "longest_chain longest_handover settling_stages spell",
    real="waiting_share aimed_share ejecting_share lenient_share pool_share minded_pool_share"
    " usual_room_share gather_share room_share restaff_share restaff_waiting_share full_handover_share handover_share"
    " trade_share settling_effort settling_slack new_teacher_share extra_room growth decay ceiling room_ceiling",
)


class State(Arrays):
    SHAPES = {
        "run": (RUN, 1),  # One record.
        "tuning": (STEERING, 1),  # One record.
        "lectures": (LECTURE, 1),
        "courses": (COURSE_RECORD, 1),
        "owners": (OWNER, 1),
        "days": (DAY, 2),  # [owner, day], and after the owners a row for each tally.
        "booked": (np.int32, 2),  # [owner, slot]: the lecture there; stale wherever the owner is not busy.
        "allowed": (np.int64, 2),  # [course, day]: periods open to all its users but the chosen teacher.
        "pools": (POOL, 1),
        "pool_slots": (POOL_SLOT, 2),  # [pool, slot]
        "levels": (np.int32, 2),  # [pool, n]: the slots that need more than n rooms.
        "homes": (np.int32, 2),  # [lecture's home, slot]: the starting timetable's lectures that stay if it is there.
        "home_rooms": (np.int32, 2),  # [lecture's home, slot]: a row of `leaving`.
        "leaving": (np.int32, 2),  # [row, pool + 1]: of those that stay, the ones whose room is not in that pool.
        "lists": (np.int32, 1),
        "work": (np.int32, 2),  # [list, position]: the lists named below.
        "totals": (np.int64, 2),  # [NOW, BEST or RANKS, measure]
        "checks": (CHECK, 1),
        "variants": (VARIANT, 1),
        "tallies": (np.int32, 2),  # [tally, slot]: the lectures there, of a set that is not one owner's.
        "masks": (np.int64, 2),  # [row, day]
        "fines": (FINE, 2),  # [row, slot or pool]
        "week": (record(wide=" ".join(Day._fields)), 1),  # What a kind's arithmetic is being given.
        "held": (record(wide=" ".join(JudgedLecture._fields)), 1),
    }


TAKEN, TOUCHED, WAITING, STRAYED, FOCUS, RESTAFFED, DIRTY, SORTED = range(8)
NOW, BEST, RANKS = range(3)
