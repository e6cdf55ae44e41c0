"""The constraints of FET that have a counterpart here."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element

from scheduling.exchange.fet.document import Activity, Document, Slot, fault, is_active, number_of, text_of, texts_of
from scheduling.exchange.imported import shown
from scheduling.exchange.validation import UNKNOWN
from solver.messages import gettext_noop as _

Owner = tuple[str, str]  # The term file's list, and a name in it.


class Constraints:
    """Each reader applies one constraint and says whether it could."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.breaks: set[Slot] = set()
        self.closed: dict[Owner, set[Slot]] = defaultdict(set)
        self.disliked: dict[Owner, set[Slot]] = defaultdict(set)
        self.limits: dict[Owner, dict[str, int]] = defaultdict(dict)
        self.left_out: Counter[str] = Counter()
        self.left_out_as_wishes: Counter[str] = Counter()
        self.approximated: Counter[str] = Counter()
        readers: dict[str, Callable[[Element, str, bool], bool]] = {
            "BasicCompulsory(Time|Space)": lambda *_arguments: True,
            "BreakTimes": self.break_times,
            "(Teachers?|Students|StudentsSet|Room)NotAvailableTimes": self.not_available,
            "(Teachers?|Students|StudentsSet)MaxHoursDaily|Teachers?MaxDaysPerWeek": self.limit,
            "ActivityPreferredStartingTime": self.fixed_time,
            "(Activity|Activities|Subactivities)Preferred(TimeSlots|StartingTimes)": self.preferred_times,
            "(Activity|Subject|ActivityTag|SubjectActivityTag)PreferredRooms?": self.rooms,
            "(Teacher|StudentsSet)HomeRooms?": self.rooms,
            "MinDaysBetweenActivities": self.min_days,
        }
        lists = (*document.root.findall("Time_Constraints_List/*"), *document.root.findall("Space_Constraints_List/*"))
        for constraint in filter(is_active, lists):
            kind = constraint.tag.removeprefix("Constraint")
            reader = next((reader for pattern, reader in readers.items() if re.fullmatch(pattern, kind)), None)
            if reader is None:
                self.left_out[kind] += 1
            elif (weight := self.weight(constraint)) and not reader(constraint, kind, weight >= 100):
                (self.left_out if weight >= 100 else self.left_out_as_wishes)[kind] += 1

    @staticmethod
    def weight(constraint: Element) -> float:
        words = text_of(constraint, "Weight_Percentage").strip() or "100"
        if not re.fullmatch(r"[0-9]+([.,][0-9]*)?", words):
            fault(constraint, _("“%(value)s” is not a percentage."), value=shown(words))
        return float(words.replace(",", "."))

    def known(self, constraint: Element, kind: str, names: list[str]) -> list[str]:
        for name in names:
            if name not in getattr(self.document, kind):
                fault(constraint, UNKNOWN[kind], name=shown(name))
        return names

    def owners(self, constraint: Element, kind: str) -> list[Owner]:
        document = self.document
        if kind.startswith("Room"):
            return [("rooms", name) for name in self.known(constraint, "rooms", [text_of(constraint, "Room")])]
        if kind.startswith("Teacher"):
            teachers = (
                list(document.teachers)
                if kind.startswith("Teachers")
                else [text_of(constraint, "Teacher", "Teacher_Name")]
            )
            return [("teachers", name) for name in self.known(constraint, "teachers", teachers)]
        groups = document.groups_in(constraint, text_of(constraint, "Students")) if "Set" in kind else document.groups
        return [("groups", name) for name in groups]

    def activities(self, constraint: Element) -> Iterable[Activity]:
        """Those that it names, or that pass its filters."""
        document = self.document
        if listed := texts_of(constraint, "Activity_Id"):
            numbers = [int(words) if re.fullmatch(r"\s*[0-9]{1,12}\s*", words) else -1 for words in listed]
            if any(number not in document.activities and number not in document.inactive for number in numbers):
                fault(constraint, _("it names an activity that the file does not have."))
            return [document.activities[number] for number in numbers if number in document.activities]
        teacher, students, subject, tag = (
            text_of(constraint, name, f"{name}_Name") for name in ("Teacher", "Students", "Subject", "Activity_Tag")
        )
        duration, part = number_of(constraint, "Duration"), number_of(constraint, "Component_Number")
        groups = document.groups_in(constraint, students).keys() if students else None
        return [
            activity
            for activity in document.activities.values()
            if teacher in ("", *activity.teachers)
            and subject in ("", activity.subject)
            and tag in ("", *activity.tags)
            and duration in (None, activity.duration)
            and part in (None, activity.part)
            and (groups is None or not groups.isdisjoint(activity.groups))
        ]

    def break_times(self, constraint: Element, kind: str, hard: bool) -> bool:
        self.breaks |= self.document.slots(constraint)
        return True

    def not_available(self, constraint: Element, kind: str, hard: bool) -> bool:
        slots = self.document.slots(constraint)
        for owner in self.owners(constraint, kind):
            (self.closed if hard else self.disliked)[owner] |= slots
        return True

    def limit(self, constraint: Element, kind: str, hard: bool) -> bool:
        field, tag = ("max_days", "Max_Days_Per_Week") if "Days" in kind else ("max_daily_hours", "Maximum_Hours_Daily")
        most = number_of(constraint, tag)
        if hard and most is not None:
            for owner in self.owners(constraint, kind):
                self.limits[owner][field] = min(most, self.limits[owner].get(field, most))
        return hard and most is not None

    def fixed_time(self, constraint: Element, kind: str, hard: bool) -> bool:
        if not hard or not all(any(child.tag.endswith(end) for child in constraint) for end in ("Day", "Hour")):
            return False
        for activity in self.activities(constraint):
            activity.fixed = self.document.slot(constraint, constraint)
        return True

    def preferred_times(self, constraint: Element, kind: str, hard: bool) -> bool:
        """We restrict the periods that a lecture covers, and not where it starts."""
        slots, loosely = self.document.slots(constraint), False
        for activity in self.activities(constraint):
            steps = range(activity.duration if kind.endswith("StartingTimes") else 1)
            covered = {(day, hour + step) for day, hour in slots for step in steps}
            loosely |= any(
                (day, hour) not in slots and covered >= {(day, hour + step) for step in steps} for day, hour in covered
            )
            (activity.closed if hard else activity.disliked).update(self.document.week - covered)
        self.approximated[kind] += loosely
        return True

    def rooms(self, constraint: Element, kind: str, hard: bool) -> bool:
        named, virtual = (
            self.known(constraint, "rooms", texts_of(constraint, "Room", "Preferred_Room")),
            self.document.virtual,
        )
        rooms = list(dict.fromkeys(real for room in named for real in virtual.get(room, [room])))
        for activity in self.activities(constraint) if hard else ():
            if virtual.keys() & named:
                activity.students = 0  # They spread over several rooms.
            if "Home" not in kind:
                activity.rooms = [room for room in activity.rooms or rooms if room in rooms] or rooms
            elif (activity.teachers if "Teacher" in kind else activity.sets) == (
                text_of(constraint, "Teacher", "Students"),
            ):
                activity.home_rooms = [room for room in activity.home_rooms or rooms if room in rooms] or rooms
        return hard

    def min_days(self, constraint: Element, kind: str, hard: bool) -> bool:
        """Kept as a course's limit of hours a day, which only speaks of the parts of one activity."""
        activities = list(self.activities(constraint))
        if len({activity.family for activity in activities}) > 1:
            return False
        for activity in activities:
            activity.spread_from.update(other.number for other in activities)
        self.approximated[kind] += len({a.duration for a in activities}) > 1 or number_of(constraint, "MinDays") != 1
        return True
