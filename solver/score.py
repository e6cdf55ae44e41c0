"""How good a timetable is, and which of two is better."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from itertools import permutations

from solver.messages import Message
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable
from solver.rules import BROKEN, OVER, WISHES, Violation, violations

AIMS = {"C": "rooms", "G": "group_idle", "T": "teacher_idle", "W": WISHES}
VALIDITY = ("unplaced", "over")  # Ranks 1 and 2.
CHANGES = ("moved", "restaffed", "rehoused")  # In a repair they rank above the aims.
CLASHES = "student_clashes"  # Between ranks 2 and 3, and after a repair's changes.
SUMS = {"sum": tuple(AIMS.values()), "people": ("group_idle", "teacher_idle", WISHES)}  # The aims that each adds up.
SUMMED_ORDERS = {"ALL": "sum", "PEOPLE": "people"}  # Each has that one rank in place of the aims.
COMFORT = ("rather_not", "split_days", "room_changes")
DEFAULT_ORDER = "GCT"
# The orders of a term that has no wishes.
ORDERS = {
    "GCT": _("Students' gaps first, then rooms, then teachers' gaps"),
    "GTC": _("Students' gaps first, then teachers' gaps, then rooms"),
    "CGT": _("Rooms first, then students' gaps, then teachers' gaps"),
    "CTG": _("Rooms first, then teachers' gaps, then students' gaps"),
    "TGC": _("Teachers' gaps first, then students' gaps, then rooms"),
    "TCG": _("Teachers' gaps first, then rooms, then students' gaps"),
    "ALL": _("Everything counts the same"),
    "PEOPLE": _("Gaps and wishes count the same, and rooms used do not"),
}
EVERY_ORDER = (*ORDERS, *map("".join, permutations(AIMS)))


def decisive_ranks(order: str, repair: bool = False) -> tuple[str, ...]:
    """The measures that `optimal` speaks of, most important first."""
    aims = [SUMMED_ORDERS[order]] if order in SUMMED_ORDERS else [AIMS[letter] for letter in dict.fromkeys(f"{order}W")]
    return (*VALIDITY, *(CHANGES if repair else ()), CLASHES, *aims)


def ranks(order: str, repair: bool = False) -> tuple[str, ...]:
    return (*decisive_ranks(order, repair), *(() if repair else ("moved",)), *COMFORT)


@dataclass(frozen=True)
class Score:
    broken: tuple[Message, ...] = ()
    unplaced: int = 0
    over_daily: int = 0
    over_courses: int = 0
    over_hours: int = 0
    over_days: int = 0
    rooms: int = 0
    group_idle: int = 0
    teacher_idle: int = 0
    rather_not: int = 0
    split_days: int = 0
    room_changes: int = 0
    moved: int = 0
    over_rules: int = 0
    wishes: int = 0
    amounts: tuple[int, ...] = ()  # Of each active rule, before its weight.
    restaffed: int = 0  # Lectures that keep their time and have another teacher.
    rehoused: int = 0  # Those that keep their time and teacher, and have another room.
    student_clashes: int = 0

    @classmethod
    def of(cls, problem: Problem, timetable: Timetable, found: Iterable[Violation]) -> Score:
        totals: Counter[str] = Counter()
        costs: Counter[int | None] = Counter()
        broken = []
        for violation in found:
            if violation.measure == BROKEN:
                broken.append(violation.message)
            else:
                totals[violation.measure] += violation.amount
                costs[violation.rule] += violation.amount
        rooms = {lecture.room for lecture in timetable.lectures} - {None}
        amounts = tuple(costs[n] // (rule.weight or 1) for n, rule in enumerate(problem.rules) if rule.active)
        return cls(broken=tuple(broken), rooms=len(rooms), amounts=amounts, **totals)

    @property
    def over(self) -> int:
        return sum(getattr(self, limit) for limit in OVER)

    @property
    def sum(self) -> int:
        return self.rooms + self.people

    @property
    def people(self) -> int:
        return self.group_idle + self.teacher_idle + self.wishes

    @property
    def complete(self) -> bool:
        return not self.broken and not self.unplaced and not self.over_rules

    def figures(self) -> Mapping[str, int]:
        return {item.name: getattr(self, item.name) for item in fields(self) if item.name not in (BROKEN, "amounts")}

    def key(self, order: str, repair: bool = False) -> tuple[int, ...]:
        """The smaller key is the better timetable."""
        return (len(self.broken), *(getattr(self, measure) for measure in ranks(order, repair)))


def score(problem: Problem, timetable: Timetable, start: Timetable | None = None) -> Score:
    return Score.of(problem, timetable, violations(problem, timetable, start))
