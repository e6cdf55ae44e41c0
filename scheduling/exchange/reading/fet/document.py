"""The lists of a FET file, before any constraint is applied."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product
from typing import NoReturn
from xml.etree.ElementTree import Element

from scheduling import limits
from scheduling.exchange.imported import GUESSED, BadInput, Note, at, refuse, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.fet.long_names import long_names
from scheduling.presenting.schedules import minutes
from solver.messages import gettext_noop as _
from solver.messages import say

HALF_DAYS = "Mornings_Afternoons"
CUSTOM_VERSIONS = {"-mathmake": "Terms", "-bp": "Block_Planning", "-(morocco|algeria|ma)": HALF_DAYS}

Slot = tuple[int, int]
Slots = frozenset[Slot]


def text_of(element: Element, *tags: str) -> str:
    """FET has renamed some tags over the years."""
    return next((words for tag in tags if (words := element.findtext(tag))), "")


def texts_of(element: Element, *tags: str) -> list[str]:
    return list(dict.fromkeys(child.text or "" for child in element if child.tag in tags))


def fault(element: Element, template: str, **values: str | int) -> NoReturn:
    label = text_of(element, "Id", "Name", "Activity_Id")
    raise BadInput([at(f"{shown(element.tag)} {shown(label)}".strip(), say(template, **values))])


def number_of(element: Element, tag: str, most: int = limits.NUMBER) -> int | None:
    words = text_of(element, tag).strip()
    number = whole_number(words)
    if words and (number is None or not 0 <= number <= most):
        fault(
            element,
            _("“%(value)s” should be a whole number from %(least)d to %(most)d."),
            value=shown(words),
            least=0,
            most=most,
        )
    return number


def visible(name: str) -> str:
    """FET allows a name of nothing but spaces."""
    return name if name.strip() else f"[{name}]"


def is_true(element: Element, tag: str) -> bool:
    return text_of(element, tag).strip().lower() in ("true", "yes", "1")


def mode_of(root: Element) -> str:
    """Before FET 6, a mode was a custom version of the program, which only the version's name tells."""
    custom = (mode for pattern, mode in CUSTOM_VERSIONS.items() if re.search(pattern, root.get("version", "")))
    return text_of(root, "Mode").strip() or next(custom, "Official")


def is_active(element: Element) -> bool:
    return text_of(element, "Active").strip().lower() not in ("false", "no", "0")


@dataclass(frozen=True, eq=False)
class Activity:
    number: int
    family: int  # Shared by the parts of a split activity.
    part: int
    subject: str
    tags: list[str]
    teachers: tuple[str, ...]
    sets: tuple[str, ...]
    groups: tuple[str, ...]
    students: int
    duration: int


def never_overlap(activities: Sequence[Activity]) -> bool:
    """Whether every two of them share a teacher or students."""
    return all(
        not set(a.teachers).isdisjoint(b.teachers) or not set(a.groups).isdisjoint(b.groups)
        for a, b in combinations({(x.teachers, x.sets): x for x in activities}.values(), 2)
    ) and all(x.teachers or x.groups for x in activities)


class Document:
    def __init__(self, root: Element, *, with_long_names: bool = False) -> None:
        self.root, self.with_long_names = root, with_long_names
        self.mode = mode_of(root)
        self.half_days = self.mode == HALF_DAYS
        self.days, self.hours = self.named("Days_List", limits.DAYS), self.named("Hours_List", limits.PERIODS)
        self.week = frozenset(product(range(len(self.days)), range(len(self.hours))))
        self.teachers, self.rooms = self.by_name("Teachers_List/Teacher"), self.by_name("Rooms_List/Room")
        # A virtual room stands for one real room from each of its sets.
        self.virtual = {
            name: [texts_of(part, "Real_Room") for part in parts]
            for name, room in self.rooms.items()
            if is_true(room, "Virtual") and (parts := room.findall("Set_of_Real_Rooms"))
        }
        self.members: dict[str, dict[str, None]] = {}
        self.sizes: dict[str, int] = {}
        self.year_of: dict[str, str] = {}
        self.read_students()
        self.inactive: set[int] = set()
        self.activities: dict[int, Activity] = {}
        self.read_activities()

    def named(self, tag: str, most: int) -> list[str]:
        found = [name.text or "" for holder in self.root.findall(tag) for name in holder.iter("Name")]
        if not 0 < len(found) <= most:
            refuse(_("%(tag)s should have from 1 to %(most)d entries."), tag=tag, most=most)
        return found

    def labels(self, tag: str, names: list[str]) -> list[str]:
        found = long_names(x for holder in self.root.findall(tag) for x in holder) if self.with_long_names else {}
        return [found.get(name, name) for name in names]

    def by_name(self, path: str) -> dict[str, Element]:
        found: dict[str, Element] = {}
        for element in self.root.findall(path):
            if found.setdefault(name := text_of(element, "Name"), element) is not element:
                fault(element, _("“%(name)s” appears twice."), name=shown(name))
        return found

    def read_students(self) -> None:
        """The smallest sets become our groups. One may belong to several larger sets."""
        parts: dict[str, dict[str, None]] = {}
        for year in self.root.findall("Students_List/Year"):
            for element in (year, *year.findall("Group"), *year.findall("Group/Subgroup")):
                name = text_of(element, "Name")
                self.sizes[name] = number_of(element, "Number_of_Students") or 0
                self.year_of.setdefault(name, text_of(year, "Name"))
                inside = (text_of(part, "Name") for part in element if part.tag in ("Group", "Subgroup"))
                parts.setdefault(name, {}).update(dict.fromkeys(part for part in inside if part != name))
        for name, its in parts.items():
            self.members[name] = {leaf: None for part in its or [name] for leaf in parts.get(part) or [part]}
        self.groups = list({leaf: None for leaves in self.members.values() for leaf in leaves})

    def larger_sets(self) -> dict[str, list[str]]:
        """The groups and years that each of our groups belongs to, smallest first."""
        found: dict[str, list[str]] = {name: [] for name in self.groups}
        for name in sorted(self.members, key=lambda name: (len(self.members[name]), self.year_of[name] == name)):
            for leaf in self.members[name].keys() - {name}:
                found[leaf].append(name)
        return found

    def groups_in(self, element: Element, name: str) -> dict[str, None]:
        if name not in self.members:
            fault(element, _("there is no group named “%(name)s”."), name=shown(name))
        return self.members[name]

    def read_activities(self) -> None:
        bookings = 0
        for element in self.root.findall("Activities_List/Activity"):
            number, duration = number_of(element, "Id", 10**11), number_of(element, "Duration", limits.COURSE_HOURS)
            if number is None or number in self.activities or not duration:
                fault(element, _("an activity needs a duration, and an Id of its own."))
            if not is_active(element):
                self.inactive.add(number)
                continue
            sets = tuple(texts_of(element, "Students"))
            groups = tuple({leaf: None for name in sets for leaf in self.groups_in(element, name)})
            if (bookings := bookings + len(groups)) > limits.BOOKINGS or len(self.activities) >= limits.TERM_HOURS:
                fault(element, _("the term is too large to solve as one. Split it by campus or faculty."))
            students, family = (
                number_of(element, "Number_Of_Students"),
                number_of(element, "Activity_Group_Id", 10**11) or number,
            )
            self.activities[number] = Activity(
                number=number,
                family=family,
                part=number - family + 1,
                subject=text_of(element, "Subject"),
                tags=texts_of(element, "Activity_Tag"),
                teachers=tuple(texts_of(element, "Teacher")),
                sets=sets,
                groups=groups,
                students=sum(self.sizes[name] for name in sets) if students is None else students,
                duration=duration,
            )

    def slot(self, constraint: Element, holder: Element) -> Slot:
        day, hour = (
            next((child.text or "" for child in holder if child.tag.endswith(end)), "") for end in ("Day", "Hour")
        )
        if day not in self.days or hour not in self.hours:
            fault(constraint, _("“%(value)s” is not a day and an hour of this file."), value=shown(f"{day} {hour}"))
        return self.days.index(day), self.hours.index(hour)

    def slots(self, constraint: Element) -> Slots:
        return frozenset(self.slot(constraint, child) for child in constraint if len(child))

    def periods(self, notes: list[Note]) -> list[dict[str, str]]:
        """From the hours' names, where they are times in order."""
        times = [notation.parse_times(name) for name in self.labels("Hours_List", self.hours)]
        times = times if all(times) else [notation.parse_times(name) for name in self.hours]
        starts = [found[0] for found in times if found]
        if (
            len(starts) == len(times)
            and starts[0] >= "05:00"
            and starts[-1] < "24:00"
            and all(a < b for a, b in pairwise(starts))
        ):
            usual = min((minutes(b) - minutes(a) for a, b in pairwise(starts)), default=60)
            ends = [*starts[1:], notation.clock(min(1440, minutes(starts[-1]) + usual))]
            return [
                {"start": t[0], "end": t[1] if len(t) == 2 and t[0] < t[1] else end}
                for t, end in zip(times, ends, strict=True)
            ]
        notes.append(Note(GUESSED, say(_("The file has no times of day, so the periods were given plain ones."))))
        return notation.plain_periods(len(times))
