"""A made-up school of design: modules of lectures, seminars and workshops, weeks that differ, and options."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import count, cycle
from typing import Any, NamedTuple

from solver.messages import gettext_noop as _
from solver.problem import (
    ALL,
    AVAILABLE,
    UNAVAILABLE,
    Course,
    Group,
    OptionSet,
    Period,
    Problem,
    Room,
    Rule,
    Student,
    Teacher,
    Walk,
)
from solver.sample import DAYS, SURNAMES

PERIODS = tuple(Period(f"{hour:02}:30", f"{hour + 1:02}:20") for hour in range(8, 18))
WEEKS = {"odd": "10" * 7, "even": "01" * 7, "first half": "1" * 7 + "0" * 7, "second half": "0" * 7 + "1" * 7}
BUILDINGS = (_("Old School"), _("The Sheds"))
GROUP_SIZE = 18


class Year(NamedTuple):
    """Its modules have, in turn: seminars, fortnightly workshops, a studio, and each half of the term."""

    code: str
    programme: str
    letters: str
    modules: tuple[str, str, str, str, str]


class Offer(NamedTuple):
    code: str
    name: str
    years: tuple[str, ...]
    modules: tuple[str, ...]


FOUNDATION, ARCHITECTURE, DESIGN = _("Foundation year"), _("Architecture"), _("Product Design")
YEARS = (
    Year("F1", FOUNDATION, "ABCD", (_("History of Art"), _("Materials"), _("Drawing"), _("Geometry"), _("Colour"))),
    Year("AR2", ARCHITECTURE, "AB", (_("Cities"), _("Structures"), _("Housing"), _("Surveying"), _("Acoustics"))),
    Year("AR3", ARCHITECTURE, "AB", (_("Heritage"), _("Construction"), _("Public Space"), _("Lighting"), _("Costing"))),
    Year("PD2", DESIGN, "AB", (_("Ergonomics"), _("Mechanisms"), _("Furniture"), _("Plastics"), _("Packaging"))),
    Year("PD3", DESIGN, "AB", (_("Marketing"), _("Prototypes"), _("Vehicles"), _("Patents"), _("Recycling"))),
)
# The third year has chosen, and the second has not yet.
CHOSEN = Offer(
    "EL3", _("Third-year electives"), ("AR3", "PD3"), (_("Photography"), _("Stage Design"), _("Gardens"), _("Textiles"))
)
OPEN = Offer("EL2", _("Second-year languages"), ("AR2", "PD2"), (_("French"), _("German"), _("Japanese")))


class School:
    """Adds its parts in the reader's language."""

    def __init__(self, translate: Callable[[str], str]) -> None:
        self.translate = translate
        self.groups: list[Group] = []
        self.courses: list[Course] = []
        self.subjects: dict[str, list[str]] = {}  # Of each teacher.
        self.newcomers = (
            f"{initial}. {name}" for initial, name in zip(cycle("BCDFGHN"), reversed(SURNAMES.split()), strict=False)
        )

    def rooms(self) -> Iterator[Room]:
        main, sheds = map(self.translate, BUILDINGS)
        yield Room(self.translate(_("Auditorium")), 140, building=main)
        for name, seats, number in ((_("Room"), 45, 3), (_("Small room"), 20, 3)):
            yield from (Room(f"{self.translate(name)} {n + 1}", seats, building=main) for n in range(number))
        for kind, building, number in ((_("studio"), main, 3), (_("workshop"), sheds, 2)):
            name = self.translate(kind)
            yield from (Room(f"{name.capitalize()} {n + 1}", 20, name, building) for n in range(number))

    def teach(self, code: str, module: str, activity: str, teacher: str, tag: str = "", **fields: Any) -> Course:
        subject, activity = self.translate(module), self.translate(activity)
        fields = {"groups": (), "hours": sum(fields["blocks"]), "teachers": (teacher,)} | fields
        self.courses.append(
            Course(f"{subject} {activity} {tag}".strip(), subject, activity=activity, code=code, **fields)
        )
        self.subjects.setdefault(teacher, []).append(subject)
        return self.courses[-1]

    def add_year(self, year: Year) -> None:
        groups = tuple(f"{year.code}{letter}" for letter in year.letters)
        self.groups += [Group(x, self.translate(year.programme), GROUP_SIZE, part_of=(year.code,)) for x in groups]
        theory, making, project, early, late = ((f"{year.code}0{n}", x) for n, x in enumerate(year.modules, start=1))
        scholar, maker, tutor, visitor = (next(self.newcomers) for _post in range(4))
        lecture, workshop, studio = _("lecture"), self.translate(_("workshop")), self.translate(_("studio"))
        self.teach(*theory, lecture, scholar, groups=groups, blocks=(2,))
        self.teach(*making, lecture, maker, groups=groups, blocks=(1, 1), max_per_day=1)
        self.teach(*project, lecture, tutor, groups=groups, blocks=(1,))
        self.teach(*early, lecture, visitor, groups=groups, blocks=(2,), weeks=("first half",))
        self.teach(*late, lecture, visitor, groups=groups, blocks=(2,), weeks=("second half",))
        for name in groups:
            self.teach(*theory, _("seminar"), scholar, name, groups=(name,), blocks=(1,))
            self.teach(*project, _("studio"), tutor, name, groups=(name,), blocks=(3,), room_kind=studio)
            in_turns: dict[str, Any] = {"blocks": (2,), "room_kind": workshop, "weeks": ("odd", "even")}
            self.teach(*making, _("workshop"), maker, name, groups=(name,), **in_turns)

    def groups_of(self, years: Sequence[str]) -> tuple[str, ...]:
        return tuple(group.id for group in self.groups if group.part_of[0] in years)

    def add_offer(self, offer: Offer, **fields: Any) -> OptionSet:
        courses = [
            self.teach(f"{offer.code}0{n}", module, _("lecture"), next(self.newcomers), blocks=(2,), **fields).id
            for n, module in enumerate(offer.modules, start=1)
        ]
        return OptionSet(self.translate(offer.name), tuple(courses), self.groups_of(offer.years))

    def add_sections(self) -> OptionSet:
        """Three equal ones, for the first year's four groups."""
        module, teacher = _("Digital Tools"), next(self.newcomers)
        seats = {"blocks": (2,), "students": 26}
        courses = tuple(self.teach("F106", module, _("seminar"), teacher, tag, **seats).id for tag in "123")
        return OptionSet(self.translate(module), courses, self.groups_of(["F1"]), dealt=True)

    def students(self, sections: OptionSet, electives: OptionSet) -> Iterator[Student]:
        rng, names = random.Random(1), (f"{self.translate(_('Student'))} {n:03}" for n in count(1))
        first_year = [group for group in sections.groups for _seat in range(GROUP_SIZE)]
        for place, group in enumerate(first_year):
            yield Student(next(names), (group,), (sections.courses[place * len(sections.courses) // len(first_year)],))
        for group in (group for group in electives.groups for _seat in range(GROUP_SIZE)):
            yield Student(next(names), (group,), (rng.choice(electives.courses),))

    def teachers(self) -> Iterator[Teacher]:
        """Each keeps one day for their own practice."""
        for number, (name, subjects) in enumerate(self.subjects.items()):
            marks = (UNAVAILABLE if day == number % len(DAYS) else AVAILABLE for day in range(len(DAYS)))
            chart = tuple(mark * len(PERIODS) for mark in marks)
            yield Teacher(name, tuple(dict.fromkeys(subjects)), availability=chart)


def sample_faculty(translate: Callable[[str], str] = str) -> Problem:
    """Nobody in it is a real person."""
    school = School(translate)
    for year in YEARS:
        school.add_year(year)
    sections, electives, languages = (
        school.add_sections(),
        school.add_offer(CHOSEN),
        school.add_offer(OPEN, students=30),
    )
    return Problem(
        translate(_("Sample faculty")),
        tuple(map(translate, DAYS)),
        PERIODS,
        tuple(school.rooms()),
        tuple(school.groups),
        tuple(school.teachers()),
        tuple(school.courses),
        one_course_per_group=False,
        rules=(Rule("walking", groups=ALL), Rule("walking", teachers=ALL)),
        weeks=dict(WEEKS),
        walks=(Walk((translate(BUILDINGS[0]), translate(BUILDINGS[1])), 15),),
        students=tuple(school.students(sections, electives)),
        option_sets=(sections, electives, languages),
    )
