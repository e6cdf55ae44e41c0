"""A made-up term shaped like a real one, drawn around a hidden timetable so that it always has a solution."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Chart, Course, Group, Period, Problem, Room, Teacher

DAYS = (_("Monday"), _("Tuesday"), _("Wednesday"), _("Thursday"), _("Friday"))
STARTS = "07:00 07:55 08:50 09:45 11:10 12:05 13:00 14:00 14:55 15:50 16:45 18:00 18:55 19:50"
ENDS = "07:55 08:50 09:45 10:40 12:05 13:00 13:55 14:55 15:50 16:45 17:40 18:55 19:50 20:45"
PERIODS = tuple(Period(start, end) for start, end in zip(STARTS.split(), ENDS.split(), strict=True))
SHIFTS = {"A": range(7), "B": range(7), "C": range(7, 14)}
# Each year's subjects: the first has doubles, and the second is one double in the lab.
YEARS = (
    (_("Calculus"), _("Programming"), _("Physics"), _("Logic"), _("English I"), _("Writing"), _("Ethics")),
    (
        _("Linear Algebra"),
        _("Data Structures"),
        _("Statistics"),
        _("Electronics"),
        _("English II"),
        _("Accounting"),
        _("Teamwork"),
    ),
    (
        _("Algorithms"),
        _("Databases"),
        _("Networks"),
        _("Operating Systems"),
        _("English III"),
        _("Economics"),
        _("Law"),
    ),
    (
        _("Machine Learning"),
        _("Web Development"),
        _("Security"),
        _("Graphics"),
        _("English IV"),
        _("Projects"),
        _("Seminar"),
    ),
)
LENGTHS = ((2, 2, 1, 1), (2,), (1,) * 5, (1,) * 5, (1,) * 5, (1,) * 4, (1,) * 4)
SURNAMES = (
    "Acosta Bravo Cantú Duarte Estrada Ferrer Galindo Huerta Ibarra Juárez Lara Medrano Nieto Ocampo Pardo Quintero"
    " Robles Salinas Treviño Ugalde Vargas Yáñez Zamora Arce Bernal Cordero Dávila Espino Fierro Garza"
)

Slots = set[tuple[int, int]]


def chart(slots: Slots, rather_not: Slots) -> Chart:
    def mark(slot: tuple[int, int]) -> str:
        return UNAVAILABLE if slot not in slots else RATHER_NOT if slot in rather_not else AVAILABLE

    return tuple("".join(mark((day, period)) for period in range(len(PERIODS))) for day in range(len(DAYS)))


def hidden_week(shift: range, lab_busy: Slots, rng: random.Random) -> list[Slots]:
    """The periods of each of a group's subjects, in a week without gaps."""
    while True:
        days: list[list[tuple[int, int]]] = [[] for _day in DAYS]
        for subject, lengths in enumerate(LENGTHS):
            for length, day in zip(lengths, rng.sample(days, len(lengths)), strict=True):
                day.append((subject, length))
        slots: list[Slots] = [set() for _lengths in LENGTHS]
        for number, day in enumerate(days):
            period = shift.start
            for subject, length in rng.sample(day, len(day)):
                slots[subject].update((number, period + step) for step in range(length))
                period += length
        if all(period in shift for subject in slots for _, period in subject) and not slots[1] & lab_busy:
            lab_busy |= slots[1]
            return slots


def hire(taught: dict[Course, Slots], rng: random.Random) -> list[list[Course]]:
    """Deal the courses out to as few teachers as keep the hidden timetable free of clashes, three at most each."""
    loads: list[list[Course]] = []
    for course in sorted(taught, key=lambda course: (course.groups[0][-1] == "C", course.subject, rng.random())):
        for load in loads:
            apart = not any(taught[other] & taught[course] or other.groups == course.groups for other in load)
            if len(load) < 3 and apart and load[0].groups[0].endswith("C") == course.groups[0].endswith("C"):
                load.append(course)
                break
        else:
            loads.append([course])
    return loads


def teacher_for(
    name: str, load: list[Course], busy: Slots, years: Sequence[Sequence[str]], rng: random.Random
) -> Teacher:
    """A full-timer has a wide band of each day. A part-timer has little more than the hours around the lectures."""
    subjects = tuple(dict.fromkeys([*(course.subject for course in load), rng.choice(rng.choice(years))]))
    slots: Slots = set()
    part_time = rng.random() < 0.4
    for day in range(len(DAYS)):
        periods = [period for d, period in busy if d == day or not part_time]
        if periods:
            margin = 0 if part_time else 1
            slots.update((day, period) for period in range(min(periods) - margin, max(periods) + 1 + margin))
    late = {(len(DAYS) - 1, len(PERIODS) - 1)} - busy
    return Teacher(name, subjects, max_courses=len(load) + (not part_time), availability=chart(slots, late))


def sample_term(seed: int = 1, programmes: int = 1, translate: Callable[[str], str] = str) -> Problem:
    """Twelve groups in two shifts for each programme, with one lab. Nobody in it is a real person."""
    rng = random.Random(seed)
    years, lab = [list(map(translate, year)) for year in YEARS], translate(_("lab"))
    programme, room = translate(_("Computer Science")), translate(_("Room"))
    rooms: list[Room] = []
    groups: list[Group] = []
    teachers: list[Teacher] = []
    courses: list[Course] = []
    for number in range(1, programmes + 1):
        tag = f" {number}" if programmes > 1 else ""
        rooms += [Room(f"{room} {number}{n:02}", 36 if n <= 8 else 28) for n in range(1, 11)]
        rooms.append(Room(f"{lab.capitalize()}{tag}", 36, lab))
        taught: dict[Course, Slots] = {}
        lab_busy: Slots = set()
        for (year, subjects), (letter, shift) in product(enumerate(years, start=1), SHIFTS.items()):
            in_shift = chart(set(product(range(len(DAYS)), shift)), set())
            group = Group(f"CS{tag} {year}{letter}", f"{programme}{tag}", rng.randint(22, 34), availability=in_shift)
            groups.append(group)
            for at, slots in enumerate(hidden_week(shift, lab_busy, rng)):
                course = Course(f"{group.id} {subjects[at]}", subjects[at], (group.id,), sum(LENGTHS[at]))
                taught[replace(course, blocks=LENGTHS[at] if at < 2 else (), room_kind=lab if at == 1 else None)] = (
                    slots
                )
        courses += taught
        named: dict[str, int] = defaultdict(int)
        for at, load in enumerate(hire(taught, rng)):
            surname = SURNAMES.split()[at % len(SURNAMES.split())]
            named[surname] += 1
            name = f"{'AEJLMR'[(at + named[surname]) % 6]}. {surname}{tag}"
            teachers.append(teacher_for(name, load, set().union(*(taught[course] for course in load)), years, rng))
    days = tuple(map(translate, DAYS))
    return Problem(
        translate(_("Sample term")), days, PERIODS, tuple(rooms), tuple(groups), tuple(teachers), tuple(courses)
    )
