"""The arrays that the kernel works on. `solver.annealing.encoding` fills them.

Weeks are kept in layers. An owner, a tally or a pool has a row for each set of layers that its lectures cannot tell
apart, and its `layers` are the first of each set. Its first row has its own number, so with no weeks that is all.
Totals are summed over the weeks, and weights are for one of those weeks.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from solver.annealing.addressing import Arrays
from solver.rules.kind import Day, JudgedLecture, RuleNumbers

ROLES = ("course", "group", "teacher")
COURSE, GROUP, TEACHER = range(3)
AIMED = ("rooms", "group_idle", "teacher_idle", "wishes", "sum", "people")
SCORED = ("unplaced", "over", "student_clashes", *AIMED, "moved", "restaffed", "rehoused", "rather_not", "split_days")
MEASURES = (*SCORED, "new_teachers")  # The score ignores a change of teacher; a director wants none without a reason.
UNPLACED, OVER, CLASHES, ROOMS, GROUP_IDLE, TEACHER_IDLE, WISHES, SUM, PEOPLE = range(9)
MOVED, NEW_STAFF, REHOUSED, RATHER_NOT, SPLIT_DAYS, NEW_TEACHERS = range(9, 15)
ARITHMETIC = ("each_day", "each_period", "week", "lectures")  # The other forms become tables of fines.
EACH_DAY, EACH_PERIOD, WEEK, LECTURES = range(len(ARITHMETIC))
VARYING = ("", "period", "room")
BY_ROOM = VARYING.index("room")
DAY_BITS, PERIOD_BITS = 8, 6
BARRED = -1  # As a fine's `over`: a room that is too small under this teacher.


def record(small: str = "", wide: str = "", real: str = "") -> np.dtype[Any]:
    kinds = ((wide, np.int64), (real, np.float64), (small, np.int32))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# A lecture waits while its day is NONE. `was_` is its place before the open move, `kept_` before the open
# excursion, `best_` in the best timetable met, and `to_` where the move being built wants it.
# Lectures that move as one form a ring through `mate`, each `offset` periods after the ring's start.
# `shape` counts its course's different lengths. `over` and `wishes` are its fines, as the totals have them, and so
# are `restaffed` and `rehoused`. `excused` is the fine of one week that it has wherever it is.
# `choice` is its pattern, among its stretch of `State.choices`, from which it has `layers`, `weeks` and `home`.
# Lectures that must have the same pattern form a ring through `twin`.
# `counted_weeks` are those in which the totals have its students' clashes.
LECTURE = record(
    "course length home locked locked_pool day period pool queue was_day was_period was_pool to_day to_period to_pool"
    " mate offset shape kept_day kept_period kept_pool best_day best_period best_pool restaffed rehoused"
    " choice choices choices_end was_choice to_choice kept_choice best_choice weeks twin number",
    wide="move layers excursion focus over wishes excused counted_weeks",
)
CHOICE = record("pattern weeks home", wide="layers held")  # `held` has a bit for each week.
# Each `x`, `x_end` pair is a stretch of `State.lists`, except `lectures` and `rivals`, which number them directly.
# The users of a course are itself, its groups and its teachers, the chosen one last.
# `stay` is what one more room may cost a course whose rooms a rule looks at.
COURSE_RECORD = record(
    "lectures lectures_end users users_end groups groups_end candidates candidates_end pools pools_end slots slots_end"
    " hours chooses teacher first_teacher kept_teacher to_teacher best_teacher needs_room variant first_variant"
    " minds_rooms had_teacher cohorts cohorts_end rivals rivals_end",
    real="weight base_weight stay",
)
# What the rules ask of a course under one teacher. A course has one for no teacher, then one for each candidate.
# `starts` lists, for each length, a row of `fines` and a row of `masks` with the starts that break no rule.
VARIANT = record("checks checks_end tallies tallies_end starts room_fines fined")
FINE = record(wide="over wishes")
# `checks` are those that read only the owner's busy periods. `pauses` lists rows of `masks`, each with a count.
# Hours beyond `max_hours` are counted here. Under weeks a check counts them, and only `full_hours` has the limit.
OWNER = record(
    "role copies daily_limit max_courses max_hours load hours courses courses_end checks checks_end pauses pauses_end"
    " full_hours",
    wide="layers",
    real="idle_weight over_weight",
)
DAY = record("owner weeks", wide="busy was open rather_not move", real="cost")  # Of `busy` before the open move.
# One rule on one set. `layers` lists those that it judges, each with its rows of `days` and `judged`, and its weeks.
# `open` and `times` are its rows of `masks`. A unit of its `amount` adds `over` and `wishes` to the totals.
# `value` is the amount with its fraction; `next` and `next_amount` are those after the open move.
# `excused` is the amount that it has in every complete timetable.
# `shunning` counts the lectures that have the `shunned` one of the rooms or starts that it is `varying` in.
CHECK = record(
    "arithmetic kind layers layers_end open times pauses pauses_end members members_end teacher by_time followed"
    " walks across_weeks varying shunned shunning",
    wide=" ".join((*RuleNumbers._fields, "over wishes move excused amount next_amount")),
    real="value next weight base_weight",
)
# `budget` rooms of a pool come free of charge; each one beyond has a price in the period that needs it.
POOL = record("size held budget building", wide="layers")
# `holder` came last, and may have left. `rather_not` is 0 or the row's `weeks`.
POOL_SLOT = record("used was_used open rather_not holder weeks", real="weight")
# Two courses that share students and could meet. `clashes_at` is the last move at which they were seen to.
PAIR = record("students", wide="clashes_at", real="weight base_weight")
# Of the 64 lectures of one `word`, those that share students with a course. `pairs` begins a list with one for each.
RIVALS = record("word pairs", wide="bits")
COHORT = record("students", wide="busy")  # `busy` is room for working out one period's weeks.
# `may_clash` says that two of the open move's lectures might meet. `foreseen` is the share of moves lost early.
RUN = record(
    "days periods one_course_per_group taken touched waiting strayed focused restaffed has_blocks has_rules has_ties"
    " dirty strict weeks owner_rows may_clash has_students",
    wide="random move excursion focus_mark work",
    real="delta energy moved_weight restaffed_weight rehoused_weight rather_not_weight split_weight over_weight"
    " wish_weight foreseen",
)
# The fields of `Tuning` that the kernel reads.
STEERING = record(
    "longest_chain longest_handover settling_stages spell",
    real="waiting_share aimed_share ejecting_share lenient_share pattern_share in_place_share together_share"
    " pool_share minded_pool_share"
    " usual_room_share gather_share room_share restaff_share restaff_waiting_share full_handover_share handover_share"
    " trade_share settling_effort settling_slack new_teacher_share extra_room growth decay ceiling room_ceiling"
    " clash_ceiling least_foreseen shunned_share rethinking_share",
)


class State(Arrays):
    SHAPES = {
        "run": (RUN, 1),  # One record.
        "tuning": (STEERING, 1),  # One record.
        "lectures": (LECTURE, 1),
        "choices": (CHOICE, 1),
        "courses": (COURSE_RECORD, 1),
        "owners": (OWNER, 1),
        "rows": (np.int32, 2),  # [owner, layer]: a row of `days`. After the owners come the tallies.
        "days": (DAY, 2),  # [row, day]. The tallies' rows come after the `owner_rows`.
        "booked": (np.int32, 2),  # [row, slot]: the lecture there; stale wherever the owner is not busy.
        "allowed": (np.int64, 2),  # [course, day]: periods open to all its users but the chosen teacher.
        "pools": (POOL, 1),
        "pool_rows": (np.int32, 2),  # [pool, layer]: a row of `pool_slots`.
        "pool_slots": (POOL_SLOT, 2),  # [row, slot]
        "levels": (np.int32, 2),  # [pool, n]: the slots that need more than n rooms.
        "homes": (np.int32, 2),  # [lecture's home, slot]: the starting timetable's lectures that stay if it is there.
        "home_rooms": (np.int32, 2),  # [lecture's home, slot]: a row of `leaving`.
        "leaving": (np.int32, 2),  # [row, pool + 1]: of those that stay, the ones whose room is not in that pool.
        "lists": (np.int32, 1),
        "work": (np.int32, 2),  # [list, position]: the lists named below.
        "totals": (np.int64, 2),  # [NOW, BEST or RANKS, measure]
        "checks": (CHECK, 1),
        "judged": (record(wide="busy amount"), 2),  # [row, day]: the last that a check made of a day.
        "variants": (VARIANT, 1),
        "tallies": (np.int32, 2),  # [row - owner_rows, slot]: the lectures there, of a set that is not one owner's.
        "tally_layers": (np.int64, 1),
        "clock": (np.int32, 2),  # [slot, 0 or 1]: the minutes at which it begins and ends.
        "walks": (np.int32, 2),  # [building, building]
        "masks": (np.int64, 2),  # [row, day]
        "fines": (FINE, 2),  # [row, slot or pool]
        "cohorts": (COHORT, 1),
        "pairs": (PAIR, 1),
        "rivals": (RIVALS, 1),
        "present": (np.int64, 2),  # [2 * slot + OPEN or COUNTED, word]: a bit for each lecture there.
        "week": (record(wide=" ".join(Day._fields)), 1),  # What a kind's arithmetic is being given.
        "held": (record(wide=" ".join(JudgedLecture._fields)), 1),
    }


TAKEN, TOUCHED, WAITING, STRAYED, FOCUS, RESTAFFED, DIRTY, MET, SORTED = range(9)
OPEN, COUNTED = range(2)  # With the open move, and as the totals have it.
NOW, BEST, RANKS = range(3)
