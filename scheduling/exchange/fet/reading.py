"""From a FET file to a term."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from scheduling import limits
from scheduling.exchange.fet.constraints import Constraints, Owner
from scheduling.exchange.fet.document import Activity, Document, Slot, number_of, parse, text_of
from scheduling.exchange.imported import GUESSED, LEFT_OUT, Imported, Note, shown
from scheduling.exchange.validation import Path, validate
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE


def visible(name: str) -> str:
    """FET allows a name of nothing but spaces."""
    return name if name.strip() else f"[{name}]"


class Converter:
    def __init__(self, document: Document) -> None:
        self.document, self.constraints = document, Constraints(document)
        self.chart = cache(self._chart)
        self.courses: list[dict[str, Any]] = []
        self.lectures: list[dict[str, Any]] = []
        self.names: set[str] = set()
        self.places: dict[str, list[str]] = {"courses": [], "timetable": []}
        alike = defaultdict(list)
        for x in document.activities.values():
            x.rooms = x.rooms or x.home_rooms
            if not x.groups and not x.teachers:
                x.closed |= self.constraints.breaks
            charted = self.chart(frozenset(x.closed), frozenset(x.disliked))
            alike[x.family, x.subject, x.teachers, x.sets, x.students, tuple(x.rooms or ()), charted].append(x)
        for key, activities in alike.items():
            self.add_course(activities, key[-1])

    def _chart(self, closed: frozenset[Slot], disliked: frozenset[Slot]) -> tuple[str, ...] | None:
        marks = {**dict.fromkeys(disliked, RATHER_NOT), **dict.fromkeys(closed, UNAVAILABLE)}
        days, hours = range(len(self.document.days)), range(len(self.document.hours))
        return tuple("".join(marks.get((day, hour), AVAILABLE) for hour in hours) for day in days) if marks else None

    def add_course(self, activities: list[Activity], chart: tuple[str, ...] | None) -> None:
        """The parts of an activity that have the same constraints make one course."""
        first, lengths = activities[0], [activity.duration for activity in activities]
        name = " ".join(filter(None, ["+".join(first.sets), visible(first.subject)]))[: limits.NAME_LENGTH - 20]
        name = f"{name} #{first.number}" if name in self.names else name
        self.names.add(name)
        spread = first.spread_from.issuperset(activity.number for activity in activities)
        self.courses.append(
            {
                "id": name,
                "subject": visible(first.subject),
                "groups": [visible(group) for group in first.groups],
                "teachers": [visible(teacher) for teacher in first.teachers],
                "hours": sum(lengths),
                "blocks": lengths if max(lengths) > 1 else None,
                "max_per_day": max(*lengths, -(-sum(lengths) // len(self.document.days))) if spread else sum(lengths),
                "students": first.students if first.rooms else None,
                "rooms": [visible(room) for room in first.rooms or ()],
                "needs_room": bool(first.rooms),
                "availability": chart,
            }
        )
        self.places["courses"].append(f"Activity {first.number}")
        for x in activities:
            if x.fixed:
                self.lectures.append(
                    {"course": name, "day": x.fixed[0], "period": x.fixed[1], "length": x.duration, "locked": True}
                )
                self.places["timetable"].append(f"Activity {x.number}")

    def item(self, owner: Owner, **fields: Any) -> dict[str, Any]:
        rules = self.constraints
        closed = rules.closed[owner] | (rules.breaks if owner[0] != "rooms" else set())
        chart = self.chart(frozenset(closed), frozenset(rules.disliked[owner]))
        return {"id": visible(owner[1]), **fields, **rules.limits[owner], "availability": chart}

    def data(self, name: str, notes: list[Note]) -> dict[str, Any]:
        document = self.document
        subjects = {
            who: [visible(s.text or "") for s in element.iter("Qualified_Subject")]
            for who, element in document.teachers.items()
        }
        for activity in document.activities.values():
            for teacher in activity.teachers:
                subjects.get(teacher, []).append(visible(activity.subject))
        return {
            "version": 1,
            "name": name,
            "days": [visible(day) for day in document.days],
            "periods": document.periods(notes),
            "one_course_per_group": False,
            "rooms": [
                self.item(("rooms", n), capacity=number_of(room, "Capacity")) for n, room in document.rooms.items()
            ],
            "groups": [
                self.item(("groups", n), size=document.sizes[n] or None, programme=visible(document.year_of[n]))
                for n in document.groups
            ],
            "teachers": [
                self.item(("teachers", n), subjects=list(dict.fromkeys(subjects[n]))) for n in document.teachers
            ],
            "courses": self.courses,
            "timetable": {"lectures": self.lectures},
        }

    def notes(self) -> Iterator[Note]:
        document, rules = self.document, self.constraints
        for kind, template, counts in (
            (LEFT_OUT, _("%(kind)s: %(count)d left out."), rules.left_out),
            (LEFT_OUT, _("%(kind)s: %(count)d with a weight under 100 left out."), rules.left_out_as_wishes),
            (GUESSED, _("%(kind)s: %(count)d kept only approximately."), +rules.approximated),
        ):
            yield from (
                Note(kind, say(template, kind=shown(name), count=count)) for name, count in counts.most_common()
            )
        for kind, template, count in (
            (LEFT_OUT, _("Inactive activities left out: %(count)d."), len(document.inactive)),
            (
                GUESSED,
                _("Virtual rooms, whose lectures take one real room of the first set: %(count)d."),
                len(document.virtual),
            ),
            (
                GUESSED,
                _("Courses with no room constraint, which take no room, as in FET: %(count)d."),
                sum(not c["needs_room"] for c in self.courses),
            ),
        ):
            if count:
                yield Note(kind, say(template, count=count))
        if (mode := text_of(document.root, "Mode").strip()) not in ("", "Official"):
            yield Note(
                GUESSED,
                say(_("The file is in FET's mode %(mode)s, and its days were read as plain days."), mode=shown(mode)),
            )

    def locate(self, path: Path) -> str:
        index = next((step for step in path if isinstance(step, int)), None)
        return (
            self.places[str(path[0])][index]
            if path[0] in self.places and index is not None
            else " ".join(map(str, path))
        )


def read(name: str, content: bytes) -> Imported:
    notes: list[Note] = []
    converter = Converter(Document(parse(content, notes)))
    return validate(converter.data(name, notes), converter.locate, [*notes, *converter.notes()])
