"""A term and a timetable as immutable values. docs/term-file.md gives the meaning of each field."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import ClassVar, Final, Literal, NamedTuple

from solver.lecture import Lecture as Lecture
from solver.messages import Message, say
from solver.messages import gettext_noop as _

AVAILABLE, RATHER_NOT, UNAVAILABLE = "1", "?", "0"
HELD, NOT_HELD = "1", "0"  # A week of a pattern.
DEFAULT_MAX_PER_DAY = 2
MAX_PERIODS = 48  # The search holds a day in the bits of one integer.
MAX_WEEKS = 62  # And the weeks in those of another.

ALL: Final = "all"

Chart = tuple[str, ...]
Choice = tuple[str, ...] | Literal["all"]


def minutes(time: str) -> int:
    hour, _colon, minute = time.partition(":")
    return 60 * int(hour) + int(minute)


@dataclass(frozen=True)
class Period:
    start: str
    end: str


@dataclass(frozen=True)
class Walk:
    """Between two buildings, either way."""

    between: tuple[str, str]
    minutes: int


@dataclass(frozen=True)
class Calendar:
    """The dates on which the week repeats. Only calendar files use it."""

    first_day: date
    last_day: date
    time_zone: str
    holidays: tuple[date, ...] = ()
    weekdays: tuple[tuple[str, str], ...] = ()  # Such as ("Day 1", "sunday"), for days whose names do not tell.


@dataclass(frozen=True)
class Resource:
    """Whatever has an availability chart and cannot be in two places at once."""

    role: ClassVar[str]
    id: str
    availability: Chart | None = field(default=None, kw_only=True)

    def mark(self, day: int, period: int) -> str:
        return self.availability[day][period] if self.availability else AVAILABLE

    @property
    def key(self) -> tuple[str, str]:
        return self.role, self.id

    @property
    def daily_limit(self) -> int | None:
        return None


@dataclass(frozen=True)
class Room(Resource):
    role = "room"
    capacity: int | None = None
    kind: str | None = None
    building: str | None = None


@dataclass(frozen=True)
class Group(Resource):
    role = "group"
    programme: str | None = None
    size: int | None = None
    max_daily_hours: int | None = None
    part_of: tuple[str, ...] = ()  # Names of larger groups, which need not be groups of the term.

    @property
    def daily_limit(self) -> int | None:
        return self.max_daily_hours


@dataclass(frozen=True)
class Teacher(Resource):
    role = "teacher"
    subjects: tuple[str, ...] = ()
    max_courses: int | None = None
    max_hours: int | None = None
    max_daily_hours: int | None = None
    max_days: int | None = None
    email: str | None = None

    @property
    def daily_limit(self) -> int | None:
        return self.max_daily_hours


class Block(NamedTuple):
    """A lecture that a course asks for, and the patterns that it may have. None is every week."""

    length: int
    weeks: tuple[str | None, ...] = (None,)


@dataclass(frozen=True)
class Course(Resource):
    role = "course"
    subject: str
    groups: tuple[str, ...]
    hours: int
    teachers: tuple[str, ...] | None = None  # None leaves the choice to the solver.
    blocks: tuple[int, ...] = ()
    max_per_day: int | None = None
    students: int | None = None
    room_kind: str | None = None
    rooms: tuple[str, ...] = ()
    needs_room: bool = True
    weeks: tuple[str, ...] = ()  # With several patterns, each lecture has one of them.
    block_weeks: tuple[tuple[str, ...], ...] = ()  # The same for each block, where they differ.
    activity: str | None = None
    code: str | None = None

    @property
    def lengths(self) -> tuple[int, ...]:
        return self.blocks or (1,) * self.hours

    @property
    def wanted(self) -> tuple[Block, ...]:
        weeks = self.block_weeks or (self.weeks,) * len(self.lengths)
        return tuple(Block(length, names or (None,)) for length, names in zip(self.lengths, weeks, strict=True))

    @property
    def daily_limit(self) -> int:
        return max([DEFAULT_MAX_PER_DAY, *self.blocks]) if self.max_per_day is None else self.max_per_day


@dataclass(frozen=True)
class Student:
    """They attend their groups' courses, and those that they list."""

    id: str
    groups: tuple[str, ...] = ()
    courses: tuple[str, ...] = ()
    held: tuple[str, ...] = ()  # Those of `courses` that were given by hand, which dealing leaves alone.


@dataclass(frozen=True)
class OptionSet:
    """Courses that have no group, of which each student of `groups` takes one: electives, or equal seminars."""

    id: str
    courses: tuple[str, ...]
    groups: tuple[str, ...] = ()
    apart: bool = False  # A student may take several, so no two may meet.
    dealt: bool = False  # Students do not choose, and are dealt out to them.


@dataclass(frozen=True)
class Rule:
    """One of the director's own rules. Without a weight it is compulsory. An empty tuple names nobody."""

    kind: str
    teachers: Choice | None = None
    groups: Choice | None = None
    courses: Choice = ALL
    subjects: tuple[str, ...] | None = None
    each: bool = False
    min: int | None = None
    max: int | None = None
    per: str = "week"
    minutes: int | None = None
    rooms: tuple[str, ...] | None = None
    times: Chart | None = None
    weight: int | None = None
    active: bool = True
    note: str = ""


@dataclass(frozen=True)
class Ignored:
    """Constraints of an imported file that the term does not have, under the name that the file gave them."""

    name: str
    count: int = 1
    compulsory: bool = False


@dataclass(frozen=True)
class Timetable:
    lectures: tuple[Lecture, ...] = ()
    teachers: Mapping[str, str] = field(default_factory=dict)
    held_teachers: frozenset[str] = frozenset()  # Courses that keep their recorded teacher, locked lectures or none.

    def staff(self, course: Course) -> tuple[str, ...]:
        if course.teachers is not None:
            return course.teachers
        return (self.teachers[course.id],) if course.id in self.teachers else ()

    def locks(self) -> Timetable:
        """The locked lectures, with the teachers that they hold and those that are held by themselves."""
        lectures = tuple(lecture for lecture in self.lectures if lecture.locked)
        held = self.held_teachers | {lecture.course for lecture in lectures}
        teachers = {course: teacher for course, teacher in self.teachers.items() if course in held}
        return Timetable(lectures, teachers, self.held_teachers)


@dataclass(frozen=True)
class Problem:
    name: str
    days: tuple[str, ...]
    periods: tuple[Period, ...]
    rooms: tuple[Room, ...] = ()
    groups: tuple[Group, ...] = ()
    teachers: tuple[Teacher, ...] = ()
    courses: tuple[Course, ...] = ()
    one_course_per_group: bool = True
    calendar: Calendar | None = None
    rules: tuple[Rule, ...] = ()
    order: str | None = None  # Used when none is asked for.
    ignored: tuple[Ignored, ...] = ()
    weeks: Mapping[str, str] = field(default_factory=dict, hash=False)  # The patterns, by name.
    bells: Mapping[str, tuple[Period, ...]] = field(default_factory=dict, hash=False)  # By the day's name.
    walks: tuple[Walk, ...] = ()
    students: tuple[Student, ...] = ()
    option_sets: tuple[OptionSet, ...] = ()

    def __getstate__(self) -> dict[str, object]:
        """Without what was worked out from it, which cannot all be sent to another process."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @cached_property
    def week_count(self) -> int:
        return len(next(iter(self.weeks.values()), HELD))

    def bells_on(self, day: int) -> tuple[Period, ...]:
        return self.bells.get(self.days[day], self.periods)

    def bell(self, day: int, period: int) -> Period:
        """Past the end of a short day, the usual one."""
        bells = self.bells_on(day)
        return (bells if period < len(bells) else self.periods)[period]

    @cached_property
    def recesses(self) -> tuple[tuple[int, ...], ...]:
        """For each day, the minutes between each period and the next."""
        days = (pairwise(self.bells_on(day)) for day in range(len(self.days)))
        return tuple(tuple(minutes(later.start) - minutes(earlier.end) for earlier, later in day) for day in days)

    @cached_property
    def room(self) -> dict[str, Room]:
        return {room.id: room for room in self.rooms}

    @cached_property
    def group(self) -> dict[str, Group]:
        return {group.id: group for group in self.groups}

    @cached_property
    def teacher(self) -> dict[str, Teacher]:
        return {teacher.id: teacher for teacher in self.teachers}

    @cached_property
    def course(self) -> dict[str, Course]:
        return {course.id: course for course in self.courses}

    @cached_property
    def resource(self) -> dict[tuple[str, str], Resource]:
        everything: list[Resource] = [*self.rooms, *self.groups, *self.teachers, *self.courses]
        return {resource.key: resource for resource in everything}

    @cached_property
    def experts(self) -> dict[str, list[str]]:
        """The teachers of each subject."""
        found = defaultdict(list)
        for teacher in self.teachers:
            for subject in teacher.subjects:
                found[subject].append(teacher.id)
        return dict(found)

    @property
    def hours(self) -> int:
        return sum(course.hours for course in self.courses)

    @cached_property
    def student(self) -> dict[str, Student]:
        return {student.id: student for student in self.students}

    @cached_property
    def enrolled(self) -> Counter[str]:
        """For each course, the students who list it and are in none of its groups."""
        found = Counter[str]()
        for (groups, courses), count in Counter((x.groups, x.courses) for x in self.students).items():
            found.update({name: count for name in courses if set(groups).isdisjoint(self.course[name].groups)})
        return found

    def headcount(self, course: Course) -> int:
        if course.students is not None:
            return course.students
        return self.enrolled[course.id] + sum(self.group[group].size or 0 for group in course.groups)

    def when(self, day: int, period: int) -> Message:
        return say(_("%(day)s at %(time)s"), day=self.days[day], time=self.bell(day, period).start)
