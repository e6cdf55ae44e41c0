"""How good a timetable is, and which of two is better."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields

from solver.messages import Message
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable
from solver.rules import BROKEN, LIMITS, Violation, violations

AIMS = {"C": "rooms", "G": "group_idle", "T": "teacher_idle"}
COMFORT = ("rather_not", "split_days", "room_changes")
DEFAULT_ORDER = "GCT"
ORDERS = {
    "GCT": _("Students' gaps first, then rooms, then teachers' gaps"),
    "GTC": _("Students' gaps first, then teachers' gaps, then rooms"),
    "CGT": _("Rooms first, then students' gaps, then teachers' gaps"),
    "CTG": _("Rooms first, then teachers' gaps, then students' gaps"),
    "TGC": _("Teachers' gaps first, then students' gaps, then rooms"),
    "TCG": _("Teachers' gaps first, then rooms, then students' gaps"),
    "ALL": _("All three count the same"),
}


def decisive_ranks(order: str, repair: bool = False) -> tuple[str, ...]:
    """The measures that `optimal` speaks of, most important first. `sum` is the three aims added up."""
    aims = ("sum",) if order == "ALL" else tuple(AIMS[letter] for letter in order)
    return ("unplaced", "over", *(("moved",) if repair else ()), *aims)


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

    @classmethod
    def of(cls, timetable: Timetable, found: Iterable[Violation]) -> Score:
        totals: Counter[str] = Counter()
        broken = []
        for violation in found:
            if violation.measure == BROKEN:
                broken.append(violation.message)
            else:
                totals[violation.measure] += violation.amount
        rooms = {lecture.room for lecture in timetable.lectures} - {None}
        return cls(broken=tuple(broken), rooms=len(rooms), **totals)

    @property
    def over(self) -> int:
        return sum(getattr(self, limit) for limit in LIMITS)

    @property
    def sum(self) -> int:
        return self.rooms + self.group_idle + self.teacher_idle

    @property
    def complete(self) -> bool:
        return not self.broken and not self.unplaced

    def figures(self) -> Mapping[str, int]:
        return {item.name: getattr(self, item.name) for item in fields(self) if item.name != BROKEN}

    def key(self, order: str, repair: bool = False) -> tuple[int, ...]:
        """The smaller key is the better timetable."""
        return (len(self.broken), *(getattr(self, measure) for measure in ranks(order, repair)))


def score(problem: Problem, timetable: Timetable, start: Timetable | None = None) -> Score:
    return Score.of(timetable, violations(problem, timetable, start))
