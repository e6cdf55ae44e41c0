"""From a FET file to a term."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from scheduling import limits
from scheduling.exchange.imported import ERRORS_SHOWN, GUESSED, LEFT_OUT, Imported, Note, shown
from scheduling.exchange.reading.fet.constraints import plan_of
from scheduling.exchange.reading.fet.courses import Charts, Courses
from scheduling.exchange.reading.fet.document import Document, number_of, text_of, visible
from scheduling.exchange.reading.fet.long_names import use_long_names
from scheduling.exchange.reading.fet.plan import Owner
from scheduling.exchange.reading.fet.rules import rules_of
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.term_file.validation import Path, validate
from solver.messages import gettext_noop as _
from solver.messages import say

ORDER = "WGCT"


class Converter:
    def __init__(self, document: Document) -> None:
        self.document, self.plan, self.charts = document, plan_of(document), Charts(document)
        self.courses = Courses(self.plan, self.charts)
        self.locks, self.rules = self.courses.locks(), rules_of(self.courses)
        self.left_out = sorted((+self.plan.left_out).items(), key=lambda item: (not item[0][1], -item[1]))

    def item(self, owner: Owner, **fields: Any) -> dict[str, Any]:
        plan = self.plan
        closed = plan.closed[owner] | (plan.breaks if owner[0] != "rooms" else frozenset())
        chart = self.charts.availability(self.document.week - closed, plan.disliked[owner])
        return {"id": visible(owner[1]), **fields, "availability": chart}

    def data(self, name: str, notes: list[Note]) -> dict[str, Any]:
        document = self.document
        subjects = {
            who: [visible(s.text or "") for s in element.iter("Qualified_Subject")]
            for who, element in document.teachers.items()
        }
        for activity in document.activities.values():
            for teacher in activity.teachers:
                subjects.get(teacher, []).append(visible(activity.subject))
        buildings = {n: visible(words) for n, room in document.rooms.items() if (words := text_of(room, "Building"))}
        return {
            "version": 2,
            "name": name,
            "days": [visible(day) for day in document.labels("Days_List", document.days)],
            "periods": document.periods(notes),
            "one_course_per_group": False,
            "rooms": [
                self.item(("rooms", n), capacity=number_of(room, "Capacity"), building=buildings.get(n))
                for n, room in document.rooms.items()
            ],
            "groups": [
                self.item(
                    ("groups", n),
                    size=document.sizes[n] or None,
                    programme=visible(document.year_of[n]),
                    part_of=[visible(whole) for whole in larger],
                )
                for n, larger in document.larger_sets().items()
            ],
            "teachers": [
                self.item(("teachers", n), subjects=list(dict.fromkeys(subjects[n]))) for n in document.teachers
            ],
            "courses": self.courses.rows,
            "rules": self.rules,
            "order": ORDER,
            "ignored": [
                {"name": kind[: limits.NAME_LENGTH] or "Constraint", "count": count, "compulsory": compulsory}
                for (kind, compulsory), count in self.left_out
            ],
            "timetable": {"lectures": list(self.locks.values())},
        }

    def notes(self) -> Iterator[Note]:
        document, plan = self.document, self.plan
        for (name, compulsory), count in self.left_out:
            template = (
                _("%(kind)s: %(count)d compulsory left out.")
                if compulsory
                else _("%(kind)s: %(count)d with a weight under 100 left out.")
            )
            yield Note(LEFT_OUT, say(template, kind=shown(name), count=count))
        yield from plan.notes[:ERRORS_SHOWN]
        for name, count in (+plan.approximated).most_common():
            yield Note(GUESSED, say(_("%(kind)s: %(count)d kept only approximately."), kind=shown(name), count=count))
        for kind, template, count in (
            (LEFT_OUT, _("Inactive activities left out: %(count)d."), len(document.inactive)),
            (LEFT_OUT, _("Inactive constraints left out: %(count)d."), plan.inactive),
            (
                GUESSED,
                _("Virtual rooms, whose lectures take one real room of the first set: %(count)d."),
                len(document.virtual),
            ),
            (
                GUESSED,
                _("Courses with no room constraint, which take no room, as in FET: %(count)d."),
                sum(not course["needs_room"] for course in self.courses.rows),
            ),
        ):
            if count:
                yield Note(kind, say(template, count=count))
        if document.mode != "Official":
            template = _("The file is in FET's mode %(mode)s, and its days were read as plain days.")
            yield Note(GUESSED, say(template, mode=shown(document.mode)))

    def locate(self, path: Path) -> str:
        index = next((step for step in path if isinstance(step, int)), None)
        if index is not None and path[0] == "courses":
            return f"Activity {self.courses.parts[self.courses.rows[index]['id']][0].number}"
        if index is not None and path[0] == "timetable":
            return f"Activity {list(self.locks)[index].number}"
        if index is not None and path[0] == "rules":
            return str(self.rules[index]["note"])
        return " ".join(map(str, path))


def read(name: str, root: Element, interview: Interview) -> Imported:
    converter = Converter(Document(root, with_long_names=use_long_names(root, interview)))
    data = converter.data(name, interview.notes)
    return validate(data, converter.locate, converter.notes())
