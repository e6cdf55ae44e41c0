"""What makes a timetable valid and good, in plain Python. Pages, reports and tests all judge by these."""

from solver.rules.sets import Key
from solver.rules.standing import (
    Bookings,
    JudgedDays,
    bookings,
    idle_periods,
    judge_day,
    lecture_has_a_room_that_suits,
    loads,
    loads_are_limited,
    missing_lengths,
    one_course_per_group,
    teacher_knows_the_subject,
    unsuitable,
    users,
    violations,
    week_of,
    working_days_are_limited,
)
from solver.rules.violation import BROKEN, LIMITS, OVER, OVER_RULES, WISHES, Violation

__all__ = [
    "BROKEN",
    "LIMITS",
    "OVER",
    "OVER_RULES",
    "WISHES",
    "Bookings",
    "JudgedDays",
    "Key",
    "Violation",
    "bookings",
    "idle_periods",
    "judge_day",
    "lecture_has_a_room_that_suits",
    "loads",
    "loads_are_limited",
    "missing_lengths",
    "one_course_per_group",
    "teacher_knows_the_subject",
    "unsuitable",
    "users",
    "violations",
    "week_of",
    "working_days_are_limited",
]
