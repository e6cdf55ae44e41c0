"""A timetable as the weeks that people read. Pages, paper and Excel all draw these."""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from scheduling.presenting.activities import Badge, badges
from scheduling.presenting.divided_groups import DividedGroup, audience, divided_groups_of
from scheduling.presenting.means import mean
from scheduling.presenting.options import Options, group_options
from scheduling.presenting.wording import listed, text
from solver import rules
from solver.derived import derived
from solver.occupancy import by_weeks, periods_of, weeks_of
from solver.problem import UNAVAILABLE, Course, Lecture, Period, Problem, Resource, Timetable
from solver.rules.judging import idle_in
from solver.rules.standing import JudgedChecks
from solver.score import Score
from solver.week_words import as_ranges, odd_weeks, weeks_in_words

# static/css/colours.css has the same colours, as .c0 to .c15.
PALETTE = (
    "CFE3FA", "FBDDC5", "CDEBD3", "F8D3DC", "E1D8F6", "FAEDB8", "C6EAEA", "E8DCCB",
    "DDEBB9", "F3D3F0", "D3DAF0", "F9CFC7", "BFE6DA", "EDE3A9", "C4E1EE", "E3E3E3",
)  # fmt: skip
MOST_ABREAST = 6  # A whole with more lectures at once, such as a year, is left to its sections.
TURNS_ABREAST = 2  # More lectures that take turns in a cell go on to another line.
SHORTEST_RECESS = 15  # Minutes. A shorter pause is only the walk between rooms.


def minutes(time: str) -> int:
    return 60 * int(time[:2]) + int(time[3:])


def between(first: Period, last: Period) -> str:
    return f"{first.start}–{last.end}"


def times_of(problem: Problem, day: int, periods: range) -> str:
    """By that day's bells."""
    return between(problem.bell(day, periods[0]), problem.bell(day, periods[-1]))


def recess_before(bells: tuple[Period, ...], period: int) -> str:
    if not 0 < period < len(bells):
        return ""
    end, start = bells[period - 1].end, bells[period].start
    return f"{end}–{start}" if minutes(start) - minutes(end) >= SHORTEST_RECESS else ""


def title_of(code: str | None, subject: str) -> str:
    """The subject may have its code in it already."""
    return f"{code} {subject}" if code and f" {code} " not in f" {subject} " else subject


def some_weeks(problem: Problem, weeks: int) -> str:
    """In words, unless they are all the weeks or none."""
    return "" if weeks in (0, weeks_of(problem)[None]) else text(weeks_in_words(weeks, problem.week_count))


def weeks_label(problem: Problem, weeks: int) -> str:
    """The same, for a narrow card."""
    every, odd = weeks_of(problem)[None], odd_weeks(problem.week_count)
    if weeks in (0, every):
        return ""
    if weeks in (odd, every ^ odd):
        return pgettext("weeks", "odd") if weeks == odd else pgettext("weeks", "even")
    return _("wk %(weeks)s") % {"weeks": as_ranges(weeks)}


def abreast(lectures: Iterable[Lecture]) -> int:
    """The most that share a cell, whatever their weeks."""
    return max(Counter((x.day, period) for x in lectures for period in x.periods).values(), default=1)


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
    code: str = ""
    activity: str = ""
    sign: str = ""  # The activity's shape.
    tag: str = ""  # The activity in a few letters.
    weeks: str = ""  # In words. Nothing for every week.
    weeks_label: str = ""
    option: str = ""  # The word for it, if only some of the group attend.

    @property
    def title(self) -> str:
        return title_of(self.code, self.subject)

    @property
    def people(self) -> str:
        """Whoever the schedule's own heading does not name."""
        groups = self.groups if self.role != "group" or self.shared[0] else ""
        return " · ".join(filter(None, [groups, self.teachers if self.role != "teacher" or self.shared[1] else ""]))

    @property
    def details(self) -> list[str]:
        return [line for line in (self.people, self.lecture.room) if line]

    @property
    def lines(self) -> list[str]:
        held = " · ".join(filter(None, [self.option, self.activity, self.weeks]))
        return [line for line in (self.title, held, *self.details) if line]

    @property
    def likeness(self) -> tuple[str | None, ...]:
        """Successive lectures that are alike in this read as one."""
        return self.lecture.course, self.lecture.room, self.weeks


@dataclass
class Cell:
    day: int
    period: int
    mark: str
    idle: bool  # In any of the weeks shown, so a cell with a fortnightly card can be idle too.
    cards: list[Card] = field(default_factory=list)
    height: int = 1  # The rows that it covers when doubles are merged; 0 if the cell above covers it.
    idle_weeks: str = ""  # In words, if it is idle in only some of the weeks shown.
    ended: bool = False  # Its short day is over. Its mark is then "unavailable".
    time: str = ""  # By the day's own bells, where they differ from the row's.
    merged_time: str = ""  # The same, for all the rows that it covers.
    recess: str = ""  # The times of the recess before it on its own day.

    @property
    def is_crowded(self) -> bool:
        """With more lectures taking turns, or options, than can be read side by side."""
        return len(self.cards) > TURNS_ABREAST and any(card.weeks or card.option for card in self.cards)


@dataclass
class Row:
    period: int
    time: str
    recess: str  # The times of the recess before it, if there is one.
    cells: list[Cell]

    @property
    def recess_is_shared(self) -> bool:
        return all(cell.recess == self.recess for cell in self.cells)


@dataclass
class Schedule:
    resource: Resource
    rows: list[Row]
    hours: float  # These two are the mean for the weeks shown.
    idle: float
    week: int | None = None  # From 0, if it shows only one.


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
    def options(self) -> Options | None:
        """A publication has no students, and sets its own."""
        return group_options(self.problem)

    @cached_property
    def namesakes(self) -> set[str]:
        """Options that only their own names tell apart, such as a module's seminars."""
        loose = [] if self.options is None else [course for course in self.problem.courses if not course.groups]
        alike = Counter((course.subject, course.activity) for course in loose)
        return {course.id for course in loose if alike[course.subject, course.activity] > 1}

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
            parts.append(self.breaches)
        return " ".join(parts)

    @property
    def breaches(self) -> str:
        if (weeks := self.problem.week_count) > 1:
            return _("Breaches of musts, per week: %(mean)s.") % {"mean": mean(self.score.over_rules, weeks)}
        return _("Breaches of musts: %(count)d.") % {"count": self.score.over_rules}

    def resource(self, role: str, name: str) -> Resource | None:
        return self.problem.resource.get((role, name)) or (
            divided_groups_of(self.problem).get(name) if role == "group" else None
        )

    def options_of(self, group: str) -> Mapping[str, str]:
        """A whole has its sections' options."""
        if not (options := self.options):
            return {}
        if (whole := divided_groups_of(self.problem).get(group)) is None:
            return options.get(group, {})
        found = {course: title for section in whole.sections for course, title in options.get(section, {}).items()}
        return {x: title for x, title in found.items() if set(whole.sections).isdisjoint(self.problem.course[x].groups)}

    def week_of(self, resource: Resource) -> list[Lecture]:
        """All that its schedule shows, and so a group's options too."""
        options = self.options_of(resource.id) if resource.role == "group" else ()
        return [
            *self.booked_for(resource),
            *(x for name in options for x in rules.week_of(self.booked, ("course", name))),
        ]

    def booked_for(self, resource: Resource) -> list[Lecture]:
        """A whole has its sections' lectures, each once, in the order of the sections."""
        if not isinstance(resource, DividedGroup):
            return rules.week_of(self.booked, resource.key)
        lectures = (x for section in resource.sections for x in rules.week_of(self.booked, ("group", section)))
        return list({id(lecture): lecture for lecture in lectures}.values())

    @cached_property
    def wholes(self) -> list[DividedGroup]:
        return [x for x in divided_groups_of(self.problem).values() if abreast(self.booked_for(x)) <= MOST_ABREAST]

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
        weeks = weeks_of(self.problem)[lecture.weeks]
        return Card(
            lecture,
            course.subject,
            listed(groups) or (course.id if course.id in self.namesakes else ""),
            listed(staff),
            colour,
            role,
            (groups != [whose] if whose else len(groups) > 1, len(staff) > 1),
            course.code or "",
            course.activity or "",
            *badges(self.problem).get(course.activity or "", Badge()),
            some_weeks(self.problem, weeks),
            weeks_label(self.problem, weeks),
            _("option") if role == "group" and course.id in self.options_of(whose) else "",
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
        cells = (row.cells[day] for row in schedule.rows)
        return [
            (times_of(self.problem, day, range(c.period, c.period + c.height)), card)
            for c in cells
            if c.height
            for card in c.cards
        ]

    def idle_weeks(self, resource: Resource, shown: int) -> dict[tuple[int, int], int]:
        """For each day and period in which it waits, in which of the weeks shown."""
        waiting = (
            [self.problem.group[x] for x in resource.sections] if isinstance(resource, DividedGroup) else [resource]
        )
        found = defaultdict[tuple[int, int], int](int)
        for person in waiting if resource.role in ("group", "teacher") else ():
            for day, lectures in self.booked.get(person.key, {}).items():
                for weeks, held in by_weeks(self.problem, lectures):
                    idle = idle_in(self.problem, person, day, periods_of(held)) if weeks & shown else 0
                    for period in (p for p in range(idle.bit_length()) if idle >> p & 1):
                        found[day, period] |= weeks & shown
        return found

    def own_time(self, day: int, periods: range) -> str:
        own, usual = times_of(self.problem, day, periods), self.problem.periods
        return "" if own == between(usual[periods[0]], usual[periods[-1]]) else own

    def row(self, resource: Resource, period: int, *, first: bool) -> Row:
        problem, cells = self.problem, []
        recess = "" if first else recess_before(problem.periods, period)
        for day, name in enumerate(problem.days):
            cells.append(cell := Cell(day, period, resource.mark(day, period), idle=False, recess=recess))
            if (bells := problem.bells.get(name)) is not None:
                cell.recess = "" if first else recess_before(bells, period)
                cell.time = cell.merged_time = self.own_time(day, range(period, period + 1))
                if period >= len(bells):
                    cell.ended, cell.mark = True, UNAVAILABLE
        return Row(period, between(problem.periods[period], problem.periods[period]), recess, cells)

    def merge_doubles(self, rows: list[Row]) -> None:
        for lower, upper in pairwise(reversed(rows)):
            for below, above in zip(lower.cells, upper.cells, strict=True):
                if not below.cards or lower.recess or below.recess:
                    continue
                if [card.likeness for card in below.cards] == [card.likeness for card in above.cards]:
                    above.height, below.height = below.height + 1, 0
                    above.merged_time = self.own_time(above.day, range(above.period, above.period + above.height))

    def of(self, resource: Resource, periods: range | None = None, week: int | None = None) -> Schedule:
        """Of all the weeks together, or of one, counted from 0. In a cell, what begins earlier in the term is first."""
        periods, weeks = periods or self.periods_shown(resource), weeks_of(self.problem)
        shown = weeks[None] if week is None else 1 << week
        rows = [self.row(resource, period, first=period == periods.start) for period in periods]
        idle = self.idle_weeks(resource, shown)
        for (day, period), its in idle.items():
            if period in periods:
                cell = rows[period - periods.start].cells[day]
                cell.idle, cell.idle_weeks = True, "" if its == shown else some_weeks(self.problem, its)
        lectures = [lecture for lecture in self.week_of(resource) if weeks[lecture.weeks] & shown]
        for lecture in sorted(lectures, key=lambda x: (weeks[x.weeks] & -weeks[x.weeks], weeks[x.weeks])):
            card = self.card(lecture, resource.role, resource.id)
            for period in lecture.periods:
                if period in periods:
                    rows[period - periods.start].cells[lecture.day].cards.append(card)
        self.merge_doubles(rows)
        hours = sum(
            lecture.length * (weeks[lecture.weeks] & shown).bit_count() for lecture in self.booked_for(resource)
        )
        waits, count = sum(its.bit_count() for its in idle.values()), shown.bit_count()
        return Schedule(resource, rows, mean(hours, count), mean(waits, count), week)
