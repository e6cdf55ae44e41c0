"""A timetable as the weeks that people read. Pages, paper and Excel all draw these."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from django.utils.translation import gettext as _

from scheduling.presenting.divided_groups import DividedGroup, audience, divided_groups_of
from scheduling.presenting.wording import listed
from solver import rules
from solver.derived import derived
from solver.problem import UNAVAILABLE, Course, Lecture, Problem, Resource, Timetable
from solver.rules.standing import JudgedChecks
from solver.score import Score

# static/css/colours.css has the same colours, as .c0 to .c15.
PALETTE = (
    "CFE3FA", "FBDDC5", "CDEBD3", "F8D3DC", "E1D8F6", "FAEDB8", "C6EAEA", "E8DCCB",
    "DDEBB9", "F3D3F0", "D3DAF0", "F9CFC7", "BFE6DA", "EDE3A9", "C4E1EE", "E3E3E3",
)  # fmt: skip
MOST_ABREAST = 6  # A whole with more lectures at once, such as a year, is left to its sections.
SHORTEST_RECESS = 15  # Minutes. A shorter pause is only the walk between rooms.


def minutes(time: str) -> int:
    return 60 * int(time[:2]) + int(time[3:])


@derived
def subject_colours(problem: Problem) -> dict[str, int]:
    """By the subject's name, so that it is the same in every version, but different within a group where possible."""
    groups: dict[str, set[str]] = defaultdict(set)
    for course in problem.courses:
        groups[course.subject].update(course.groups)
    used: dict[str, set[int]] = defaultdict(set)
    colours = {}
    for subject, its_groups in groups.items():
        first = zlib.crc32(subject.encode())
        choices = [(first + step) % len(PALETTE) for step in range(len(PALETTE))]
        taken = set().union(*(used[group] for group in its_groups))
        colours[subject] = next((colour for colour in choices if colour not in taken), choices[0])
        for group in its_groups:
            used[group].add(colours[subject])
    return colours


@dataclass(frozen=True)
class Card:
    """A lecture as it reads in one schedule."""

    lecture: Lecture
    subject: str
    groups: str
    teachers: str
    colour: int
    role: str
    shared: tuple[bool, bool]  # With groups, or teachers, other than the schedule's own.

    @property
    def people(self) -> str:
        """Whoever the schedule's own heading does not name."""
        groups = self.groups if self.role != "group" or self.shared[0] else ""
        return " · ".join(filter(None, [groups, self.teachers if self.role != "teacher" or self.shared[1] else ""]))

    @property
    def lines(self) -> list[str]:
        return [line for line in (self.subject, self.people, self.lecture.room) if line]


@dataclass
class Cell:
    day: int
    period: int
    mark: str
    idle: bool
    cards: list[Card] = field(default_factory=list)
    height: int = 1  # The rows that it covers when doubles are merged; 0 if the cell above covers it.


@dataclass
class Row:
    period: int
    time: str
    recess: str  # The times of the recess before it, if there is one.
    cells: list[Cell]


@dataclass
class Schedule:
    resource: Resource
    rows: list[Row]
    hours: int
    idle: int


class Schedules:
    def __init__(
        self,
        problem: Problem,
        timetable: Timetable,
        booked: rules.Bookings | None = None,
        judged: rules.JudgedDays | None = None,
        checked: JudgedChecks | None = None,
    ) -> None:
        self.problem, self.timetable, self.judged, self.checked = problem, timetable, judged, checked
        self.booked = rules.bookings(problem, timetable) if booked is None else booked
        self.colours = subject_colours(problem)

    @cached_property
    def violations(self) -> list[rules.Violation]:
        return rules.violations(
            self.problem, self.timetable, booked=self.booked, judged=self.judged, checked=self.checked
        )

    @cached_property
    def score(self) -> Score:
        return Score.of(self.problem, self.timetable, self.violations)

    @cached_property
    def unplaced(self) -> list[tuple[Course, list[int]]]:
        courses = [self.problem.course[v.about[1]] for v in self.violations if v.code == "unplaced"]
        return [(course, rules.missing_lengths(course, rules.week_of(self.booked, course.key))) for course in courses]

    @property
    def warning(self) -> str:
        parts = []
        if self.score.unplaced:
            parts.append(_("Incomplete timetable. Hours without a place: %(count)d.") % {"count": self.score.unplaced})
        if self.score.broken:
            parts.append(_("Draft. Clashes to mend: %(count)d.") % {"count": len(self.score.broken)})
        if self.score.over_rules:
            parts.append(_("Breaches of musts: %(count)d.") % {"count": self.score.over_rules})
        return " ".join(parts)

    def resource(self, role: str, name: str) -> Resource | None:
        return self.problem.resource.get((role, name)) or (
            divided_groups_of(self.problem).get(name) if role == "group" else None
        )

    def week_of(self, resource: Resource) -> list[Lecture]:
        """A whole has its sections' lectures, each once, in the order of the sections."""
        if not isinstance(resource, DividedGroup):
            return rules.week_of(self.booked, resource.key)
        lectures = (x for section in resource.sections for x in rules.week_of(self.booked, ("group", section)))
        return list({id(lecture): lecture for lecture in lectures}.values())

    def abreast(self, resource: Resource) -> int:
        """The most lectures that it has at once."""
        return max(Counter((x.day, period) for x in self.week_of(resource) for period in x.periods).values(), default=1)

    @cached_property
    def wholes(self) -> list[DividedGroup]:
        return [whole for whole in divided_groups_of(self.problem).values() if self.abreast(whole) <= MOST_ABREAST]

    def everyone(self) -> list[Resource]:
        return [
            *self.wholes,
            *self.problem.groups,
            *self.problem.teachers,
            *(room for room in self.problem.rooms if room.key in self.booked),
        ]

    def scope(self, role: str, name: str) -> list[Resource]:
        """Everyone, one group, teacher or room, or a programme's groups with their teachers and rooms."""
        if role == "programme":
            groups = [group for group in (*self.wholes, *self.problem.groups) if group.programme == name]
            keys = {
                key
                for x in self.lectures_of(groups)
                for key in rules.users(self.problem, self.timetable, x)
                if key[0] != "group"
            }
            return [*groups, *(resource for resource in self.everyone() if resource.key in keys)]
        return list(filter(None, [self.resource(role, name)])) if role else self.everyone()

    def lectures_of(self, resources: Iterable[Resource]) -> list[Lecture]:
        return list(dict.fromkeys(x for resource in resources for x in self.week_of(resource)))

    def card(self, lecture: Lecture, role: str, whose: str = "") -> Card:
        course = self.problem.course[lecture.course]
        staff, colour = self.timetable.staff(course), self.colours[course.subject]
        groups = audience(self.problem, course.groups) if len(course.groups) > 1 else list(course.groups)
        return Card(
            lecture,
            course.subject,
            listed(groups),
            listed(staff),
            colour,
            role,
            (groups != [whose] if whose else len(groups) > 1, len(staff) > 1),
        )

    def periods_shown(self, resource: Resource, *, whole_chart: bool = False) -> range:
        """A group's shift, or the hours in which anyone else has lectures."""
        week = range(len(self.problem.days))
        periods = [period for lecture in self.week_of(resource) for period in lecture.periods]
        if whole_chart or not periods or (resource.role == "group" and resource.availability):
            periods += [
                p for p in range(len(self.problem.periods)) if any(resource.mark(d, p) != UNAVAILABLE for d in week)
            ]
        return range(min(periods), max(periods) + 1) if periods else range(len(self.problem.periods))

    def agenda(self, schedule: Schedule, day: int) -> list[tuple[str, Card]]:
        """One day as a list, for a phone."""
        periods, cells = self.problem.periods, (row.cells[day] for row in schedule.rows)
        return [
            (f"{periods[c.period].start}–{periods[c.period + c.height - 1].end}", card)
            for c in cells
            if c.height
            for card in c.cards
        ]

    def recess_before(self, period: int) -> str:
        end, start = self.problem.periods[period - 1].end, self.problem.periods[period].start
        return f"{end}–{start}" if period and minutes(start) - minutes(end) >= SHORTEST_RECESS else ""

    def of(self, resource: Resource, periods: range | None = None) -> Schedule:
        periods = periods or self.periods_shown(resource)
        waiting = (
            [self.problem.group[name] for name in resource.sections]
            if isinstance(resource, DividedGroup)
            else [resource]
        )
        idle = {
            (day, p)
            for person in (waiting if resource.role in ("group", "teacher") else ())
            for day, lectures in self.booked.get(person.key, {}).items()
            for p in rules.idle_periods(self.problem, person, day, lectures)
        }
        rows = [
            Row(
                p,
                f"{self.problem.periods[p].start}–{self.problem.periods[p].end}",
                self.recess_before(p) if p > periods.start else "",
                [Cell(day, p, resource.mark(day, p), (day, p) in idle) for day in range(len(self.problem.days))],
            )
            for p in periods
        ]
        lectures = self.week_of(resource)
        for lecture in lectures:
            card = self.card(lecture, resource.role, resource.id)
            for period in lecture.periods:
                if period in periods:
                    rows[period - periods.start].cells[lecture.day].cards.append(card)
        for lower, upper in pairwise(reversed(rows)):
            for below, above in zip(lower.cells, upper.cells, strict=True):
                same = [(c.lecture.course, c.lecture.room) for c in below.cards] == [
                    (c.lecture.course, c.lecture.room) for c in above.cards
                ]
                if below.cards and same and not lower.recess:
                    above.height, below.height = below.height + 1, 0
        return Schedule(resource, rows, sum(lecture.length for lecture in lectures), len(idle))
