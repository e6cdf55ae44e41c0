"""From activities to courses: the parts of a split activity stay together unless a constraint tells them apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from scheduling import limits
from scheduling.exchange.reading.fet.constraint import COMPULSORY
from scheduling.exchange.reading.fet.document import Activity, Document, Slots, visible
from scheduling.exchange.reading.fet.plan import Draft, Plan
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Chart


class Charts:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.of = cache(self._of)

    def _of(self, opened: Slots, disliked: Slots = frozenset()) -> Chart:
        marks = {**dict.fromkeys(opened, AVAILABLE), **dict.fromkeys(disliked & opened, RATHER_NOT)}
        days, hours = range(len(self.document.days)), range(len(self.document.hours))
        return tuple("".join(marks.get((day, hour), UNAVAILABLE) for hour in hours) for day in days)

    def availability(self, opened: Slots, disliked: Slots = frozenset()) -> Chart | None:
        return self.of(opened, disliked) if disliked or opened != self.document.week else None


def gather(plan: Plan) -> list[list[Activity]]:
    named = defaultdict(list)
    for number, draft in enumerate(plan.drafts):
        for x in draft.activities or ():
            named[x].append((number, x.number if draft.singly else None))
    alike = defaultdict(list)
    for x, place in plan.places.items():
        where = place.slots, place.starts, place.rooms, place.students
        alike[x.family, x.subject, x.teachers, x.sets, where, tuple(named[x])].append(x)
    return list(alike.values())


def fitting(slots: Slots, starts: Slots, length: int) -> Iterator[list[tuple[int, int]]]:
    """The periods of each lecture of this length that begins at one of `starts` and lies within `slots`."""
    lectures = ([(day, period + step) for step in range(length)] for day, period in starts & slots)
    return filter(slots.issuperset, lectures)


class Courses:
    def __init__(self, plan: Plan, charts: Charts) -> None:
        self.plan, self.charts = plan, charts
        self.narrowed = cache(self._narrowed)
        self.parts: dict[str, list[Activity]] = {}
        self.name_of: dict[Activity, str] = {}
        self.rows: list[dict[str, Any]] = []
        self.drafts: list[Draft] = []
        for activities in gather(plan):
            self.add(activities)

    def _narrowed(self, slots: Slots, starts: Slots, lengths: frozenset[int], closed: Slots) -> tuple[Slots, bool]:
        """The periods that its lectures can cover, and whether these alone would let one begin at a wrong time."""
        week = self.plan.document.week
        if starts == week:
            return slots, False
        covered = frozenset(slot for length in lengths for its in fitting(slots, starts, length) for slot in its)
        return covered, any(any(fitting(covered - closed, week - starts, length)) for length in lengths)

    def add(self, activities: list[Activity]) -> None:
        plan, first, lengths = self.plan, activities[0], [x.duration for x in activities]
        name = " ".join(filter(None, ["+".join(first.sets), visible(first.subject)]))[: limits.NAME_LENGTH - 20]
        while name in self.parts:
            name = f"{name} #{first.number}"
        self.parts[name] = activities
        self.name_of.update(dict.fromkeys(activities, name))
        place = plan.places[first]
        slots = place.slots if first.groups or first.teachers else place.slots - plan.breaks
        slots, loose = self.narrowed(slots, place.starts, frozenset(lengths), plan.breaks)
        if loose:
            source = "PreferredStartingTimes"
            self.drafts.append(Draft("starts_at", source, COMPULSORY, activities, each=True, times=place.starts))
        self.rows.append(
            {
                "id": name,
                "subject": visible(first.subject),
                "groups": [visible(group) for group in first.groups],
                "teachers": [visible(teacher) for teacher in first.teachers],
                "hours": sum(lengths),
                "blocks": lengths if max(lengths) > 1 else None,
                "max_per_day": sum(lengths),
                "students": place.students if place.rooms else None,
                "rooms": [visible(room) for room in place.rooms],
                "needs_room": bool(place.rooms),
                "availability": self.charts.availability(slots),
            }
        )

    def names(self, activities: Iterable[Activity]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.name_of[x] for x in activities))

    def locks(self) -> dict[Activity, dict[str, Any]]:
        return {
            x: {"course": self.name_of[x], "day": fixed[0], "period": fixed[1], "length": x.duration, "locked": True}
            for x, place in self.plan.places.items()
            if (fixed := place.fixed)
        }
