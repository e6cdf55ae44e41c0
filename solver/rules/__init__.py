"""What makes a timetable valid and good, in plain Python. Pages, reports and tests all judge by these."""

from solver.occupancy import Bookings, Key, bookings, users, week_of
from solver.rules.blocks import missing_blocks, missing_lengths
from solver.rules.standing import (
    JudgedDays,
    idle_periods,
    judge_day,
    judge_lecture,
    loads,
    loads_are_limited,
    one_course_per_group,
    teacher_knows_the_subject,
    unsuitable,
    violations,
    weeks_are_limited,
)
from solver.rules.violation import BROKEN, LIMITS, OVER, OVER_RULES, STUDENT_CLASHES, WISHES, Violation

__all__ = [
    "BROKEN",
    "LIMITS",
    "OVER",
    "OVER_RULES",
    "STUDENT_CLASHES",
    "WISHES",
    "Bookings",
    "JudgedDays",
    "Key",
    "Violation",
    "bookings",
    "idle_periods",
    "judge_day",
    "judge_lecture",
    "loads",
    "loads_are_limited",
    "missing_blocks",
    "missing_lengths",
    "one_course_per_group",
    "teacher_knows_the_subject",
    "unsuitable",
    "users",
    "violations",
    "week_of",
    "weeks_are_limited",
]
