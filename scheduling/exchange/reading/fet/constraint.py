"""One constraint of a FET file: its weight, its numbers, and whom it names."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from scheduling.exchange.imported import BadInput, at, shown
from scheduling.exchange.reading.fet.document import (
    Activity,
    Document,
    Slots,
    fault,
    is_true,
    number_of,
    text_of,
    texts_of,
)
from scheduling.exchange.term_file.validation import UNKNOWN
from solver.messages import gettext_noop as _
from solver.messages import say

COMPULSORY = 100


class Incomplete(BadInput):
    """A constraint lacks its number, perhaps because another version of FET names it otherwise."""


class Constraint:
    def __init__(self, element: Element, document: Document) -> None:
        self.element, self.document = element, document
        self.name = element.tag.removeprefix("Constraint")
        words = self.text("Weight_Percentage").strip() or "100"
        self.bad_weight = None if re.fullmatch(r"[0-9]+([.,][0-9]*)?", words) else words
        self.percentage = COMPULSORY if self.bad_weight else float(words.replace(",", "."))
        self.compulsory = self.percentage >= COMPULSORY

    def check(self) -> None:
        if self.bad_weight:
            fault(self.element, _("“%(value)s” is not a percentage."), value=shown(self.bad_weight))

    def text(self, *tags: str) -> str:
        return text_of(self.element, *tags)

    def flag(self, tag: str) -> bool:
        return is_true(self.element, tag)

    def number(self, *tags: str) -> int:
        for tag in tags:
            if (number := number_of(self.element, tag)) is not None:
                return number
        raise Incomplete([at(shown(self.element.tag), say(_("%(tag)s is missing."), tag=tags[0]))])

    def index(self, names: list[str], *tags: str) -> int | None:
        """The day or the hour that it names, if it names one."""
        if (name := self.text(*tags)) and name not in names:
            fault(self.element, _("“%(value)s” is not a day and an hour of this file."), value=shown(name))
        return names.index(name) if name else None

    @cached_property
    def slots(self) -> Slots:
        return self.document.slots(self.element)

    def known(self, kind: str, names: list[str]) -> list[str]:
        for name in names:
            if name not in getattr(self.document, kind):
                fault(self.element, UNKNOWN[kind], name=shown(name))
        return names

    @cached_property
    def rooms(self) -> list[str]:
        return self.known("rooms", texts_of(self.element, "Room", "Preferred_Room"))

    @property
    def people(self) -> tuple[str, list[str]]:
        """The term's list, and the names in it. The constraint's own name says whether it means one or all."""
        document = self.document
        if self.name.startswith("Teachers"):
            return "teachers", list(document.teachers)
        if self.name.startswith("Teacher"):
            return "teachers", self.known("teachers", [self.text("Teacher", "Teacher_Name")])
        if self.name.startswith("StudentsSet"):
            return "groups", list(document.groups_in(self.element, self.text("Students", "Students_Name")))
        return "groups", document.groups

    @property
    def whom(self) -> dict[str, Any]:
        """The part of a draft that chooses people's lectures: all of them, or those with a tag."""
        if "ActivityTag" not in self.name:
            return {"people": self.people}
        tag = self.text("Activity_Tag", "Activity_Tag_Name")
        return {"people": self.people, "activities": [x for x in self.document.activities.values() if tag in x.tags]}

    @cached_property
    def listed(self) -> list[Activity]:
        """The active ones among the activities that it names by number."""
        document = self.document
        written = [child.text or "" for child in self.element if child.tag.endswith("Activity_Id")]
        numbers = dict.fromkeys(int(words) if re.fullmatch(r"\s*[0-9]{1,12}\s*", words) else -1 for words in written)
        if any(number not in document.activities and number not in document.inactive for number in numbers):
            fault(self.element, _("it names an activity that the file does not have."))
        return [document.activities[number] for number in numbers if number in document.activities]

    @cached_property
    def chosen(self) -> list[Activity]:
        """The activity that it names, or those that pass its filters."""
        if self.element.find("Activity_Id") is not None:
            return self.listed
        teacher, students, subject, tag = (
            self.text(name, f"{name}_Name") for name in ("Teacher", "Students", "Subject", "Activity_Tag")
        )
        duration, part = number_of(self.element, "Duration"), number_of(self.element, "Component_Number")
        groups = self.document.groups_in(self.element, students).keys() if students else None
        return [
            activity
            for activity in self.document.activities.values()
            if (not teacher or teacher in activity.teachers)
            and subject in ("", activity.subject)
            and (not tag or tag in activity.tags)
            and duration in (None, activity.duration)
            and part in (None, activity.part)
            and (groups is None or not groups.isdisjoint(activity.groups))
        ]
