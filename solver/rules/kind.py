"""What a kind of rule declares, and what its arithmetic is given.

The arithmetic is written in the subset of Python that numba compiles: loops over whole numbers, and no new lists.
Pages and the kernel then run the same lines. A day is an integer whose bit p stands for period p.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.rules.numbers import RuleNumbers as RuleNumbers

if TYPE_CHECKING:
    from solver.problem import Course, Problem, Room, Rule
    from solver.rules.phrase import Phrase
    from solver.rules.sketch import Sketch

NONE = -1
NO_LIMIT = 1 << 30
RANGE = ("min", "max")


class Day(NamedTuple):
    """One day of a set. `idle` leaves out the periods that a `free` rule excuses."""

    busy: int
    open: int
    times: int
    idle: int


class JudgedLecture(NamedTuple):
    """One lecture of a set. `course` counts the set's courses. It is `followed` if its groups have a later one."""

    course: int
    day: int
    period: int
    end: int
    room: int
    building: int
    followed: int
    weeks: int = 0  # A number for its pattern.
    # For a kind that reads `walk`: by the day's bells, in minutes, and from the set's last building before it.
    begins: int = 0
    ends: int = 0
    walk: int = 0


@dataclass(frozen=True, kw_only=True)
class Kind:
    """An entry of the catalogue. It has exactly one of the six forms of arithmetic, each giving an amount.

    `week` may add a fraction that says how far off the next step down is. That leads the search, and is not scored.
    """

    name: str
    words: str  # A short name for people.
    version: int = 2  # Of the term file, the first that has it.
    says: Phrase | None = None  # With none, its sentence is made from `words`.
    takes: tuple[str, ...] = RANGE  # Its parameters, beside those that choose the lectures.
    needs: tuple[str, ...] = ()  # Those that it cannot do without. One with a range needs `min` or `max`.

    each_day: Callable[[RuleNumbers, Day], int] | None = None  # For each day that has a lecture.
    each_period: Callable[[RuleNumbers, int], int] | None = (
        None  # Given the lectures of a period in `times` that has any.
    )
    each_start: Callable[[Rule, Problem, int, int, int], int] | None = None  # Given a day, a period and a length.
    each_hour_in: Callable[[Rule, Problem, Course, Room], int] | None = None
    week: Callable[[RuleNumbers, Sequence[Day]], float] | None = None
    lectures: Callable[[RuleNumbers, Sequence[JudgedLecture]], int] | None = (
        None  # Course by course, and each course's by time.
    )

    by_time: bool = False  # `lectures` wants them all in order of time.
    reads: tuple[str, ...] = ()  # Which of `room`, `building`, `followed`, `weeks` and `walk` it looks at.
    across_weeks: bool = False  # It is judged once, on all lectures whatever their weeks, and counts for every week.
    varying: str = ""  # `period` or `room`, if it counts how many different ones there are. That leads the search.
    pairwise: bool = False  # Its work grows with the square of a set's size.
    form: Callable[[Sketch], Any] | None = None  # The amount for CP-SAT. `each_start` and `each_hour_in` need none.


def ones(periods: int) -> int:
    return periods.bit_count()


def width(periods: int) -> int:
    """One more than the last period."""
    return periods.bit_length()


def first(periods: int) -> int:
    return width(periods & -periods) - 1


def gaps(busy: int) -> int:
    """The empty periods between the first and the last busy one."""
    return ((1 << width(busy)) - (busy & -busy)) & ~busy if busy else 0


def after_a_pause(idle: int, times: int, count: int) -> int:
    """The idle periods that remain once the first so many in `times` are excused."""
    while count and idle & times:
        idle ^= idle & times & -(idle & times)
        count -= 1
    return idle


def outside(rule: RuleNumbers, value: int) -> int:
    return max(0, rule.min - value) + max(0, value - rule.max)


def per(rule: RuleNumbers, value: int) -> int:
    """A day's part in a kind that can be judged per day or per week."""
    return value if rule.weekly else outside(rule, value)
