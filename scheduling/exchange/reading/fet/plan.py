"""What the constraints ask for, said of activities, before these are gathered into courses."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scheduling.exchange.imported import Note
from scheduling.exchange.reading.fet.constraint import COMPULSORY, Constraint
from scheduling.exchange.reading.fet.document import Activity, Document, Slot, Slots

Owner = tuple[str, str]  # The term file's list, and a name in it.


class Draft(NamedTuple):
    """A rule. With `singly`, its kind compares courses, so each of its activities must be a course."""

    kind: str
    source: str
    percentage: float
    activities: Sequence[Activity] | None = None
    people: tuple[str, list[str]] | None = None
    singly: bool = False
    each: bool = False
    min: int | None = None
    max: int | None = None
    per: str | None = None
    times: Slots | None = None
    rooms: tuple[str, ...] | None = None


@dataclass
class Place:
    """Where and when one activity may be held."""

    slots: Slots
    starts: Slots
    students: int
    fixed: Slot | None = None
    rooms: tuple[str, ...] = ()
    preferred: list[Constraint] = field(default_factory=list)
    homes: list[Constraint] = field(default_factory=list)


class Plan:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.breaks: Slots = frozenset()
        self.closed: dict[Owner, Slots] = defaultdict(frozenset)
        self.disliked: dict[Owner, Slots] = defaultdict(frozenset)
        self.places = {x: Place(document.week, document.week, x.students) for x in document.activities.values()}
        self.drafts: list[Draft] = []
        self.left_out: Counter[tuple[str, bool]] = Counter()  # By name, and whether compulsory.
        self.approximated: Counter[str] = Counter()
        self.notes: list[Note] = []
        self.inactive = 0

    def add(
        self,
        source: Constraint,
        kind: str,
        activities: Sequence[Activity] | None = None,
        *,
        must: bool = False,
        **parameters: Any,
    ) -> None:
        """With `must`, the rule is compulsory whatever the constraint's weight."""
        percentage = COMPULSORY if must else source.percentage
        if percentage and (activities is None or activities):
            self.drafts.append(Draft(kind, source.name, percentage, activities, **parameters))

    def leave_out(self, constraint: Constraint) -> None:
        if constraint.percentage:
            self.left_out[constraint.name, constraint.compulsory] += 1
