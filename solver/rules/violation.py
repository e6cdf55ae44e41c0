"""One thing that the score counts."""

from __future__ import annotations

from typing import NamedTuple

from solver.messages import Message
from solver.problem import Lecture

BROKEN, OVER_RULES, WISHES = "broken", "over_rules", "wishes"
STUDENT_CLASHES = "student_clashes"
LIMITS = ("over_daily", "over_courses", "over_hours", "over_days")
OVER = (*LIMITS, OVER_RULES)


class Violation(NamedTuple):
    """`amount` is added to the score's `measure`. Hard rules have the measure `broken`.

    `rule` is the place in the term's list of the director's rule that it breaks, if it is one.
    """

    code: str
    measure: str
    message: Message
    about: tuple[str, str]
    lectures: tuple[Lecture, ...] = ()
    amount: int = 1
    rule: int | None = None
