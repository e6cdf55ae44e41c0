"""From the meetings that a list or a grid shows, one by one, to lessons."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from statistics import median

from scheduling.exchange.imported import LEFT_OUT, BadInput
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.draft import Lesson
from scheduling.exchange.reading.times.frame import Frame, Moment
from scheduling.exchange.reading.week_patterns import WeekPatterns
from scheduling.presenting.wording import folded
from solver.messages import Message
from solver.messages import gettext_noop as _
from solver.problem import Lecture
from solver.week_words import weeks_in_words

SHORT_PERIOD = 40  # Minutes. With shorter periods, an hour of a course is several.


@dataclass(frozen=True)
class Meeting:
    place: Message
    subject: str
    groups: tuple[str, ...] = ()
    teachers: tuple[str, ...] = ()
    moment: Moment | None = None
    room: str | None = None
    section: tuple[str, ...] = ()  # Whatever the file tells its sections apart by.
    label: str = ""
    hours: int | None = None  # A week, as the file states them.
    students: int | None = None
    on_a_grid: bool = False
    weeks: tuple[int, ...] = ()  # The sets among which the file leaves a choice. Empty where it says nothing.
    activity: str | None = None
    code: str | None = None


def union(*lists: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for names in lists for name in names))


def with_weeks_joined(meetings: Iterable[Meeting]) -> list[Meeting]:
    """A row may be repeated for each week, or each run of weeks."""
    found: dict[Hashable, Meeting] = {}
    for number, x in enumerate(meetings):
        same = x.subject, x.groups, x.teachers, x.moment, x.room, x.section, x.activity
        first = found.setdefault(key := same if x.moment and len(x.weeks) == 1 else number, x)
        if first is not x:
            found[key] = replace(first, weeks=(first.weeks[0] | x.weeks[0],))
    return list(found.values())


def with_co_teachers(meetings: Iterable[Meeting], interview: Interview) -> list[Meeting]:
    """A row may be repeated for each teacher."""
    found: dict[Hashable, Meeting] = {}
    for x in meetings:
        which = x.section or x.room or (None if x.groups else x.teachers)
        first = found.setdefault(key := (x.subject, x.groups, x.moment, which, x.weeks, x.activity), x)
        if first is not x:
            found[key] = replace(first, teachers=union(first.teachers, x.teachers), room=first.room or x.room)
            if first.room and x.room and first.room != x.room:
                keep_one_room(interview, x.place, first.room)
    return list(found.values())


def keep_one_room(interview: Interview, place: str | Message, room: str) -> None:
    interview.note(place, _("a lecture has one room, so only %(room)s was kept."), LEFT_OUT, room=room)


def with_joint_groups(meetings: Iterable[Meeting], interview: Interview) -> list[Meeting]:
    """A lecture that groups share is shown once for each, and again in its teacher's grid."""
    found: dict[Hashable, list[Meeting]] = defaultdict(list)
    for number, x in enumerate(meetings):
        shareable = x.moment and (x.teachers or x.room) and (x.groups or not x.section)
        alike = found[(x.subject, frozenset(x.teachers), x.moment, x.weeks) if shareable else number]
        twin = next((n for n, y in enumerate(alike) if x.room == y.room or not (x.room and y.room)), None)
        if twin is None:
            alike.append(x)
            continue
        first = alike[twin]
        alike[twin] = replace(first, groups=tuple(sorted(union(first.groups, x.groups))), room=first.room or x.room)
        if first.groups and not set(x.groups) <= set(first.groups):
            alike[twin] = replace(alike[twin], students=None)
            template = _("%(subject)s was read as one lecture for %(groups)s together.")
            interview.note(x.place, template, subject=x.subject, groups=", ".join(alike[twin].groups))
    return [x for alike in found.values() for x in alike]


def lessons_of(
    meetings: Iterable[Meeting], frame: Frame, patterns: WeekPatterns, interview: Interview
) -> Iterator[Lesson]:
    courses: dict[Hashable, list[Meeting]] = defaultdict(list)
    activities: dict[str, set[str]] = defaultdict(set)
    for x in with_joint_groups(with_co_teachers(with_weeks_joined(meetings), interview), interview):
        activities[x.subject].add(activity := folded(x.activity or ""))
        courses[x.section, x.subject, frozenset(x.groups), frozenset(x.teachers), activity].append(x)
    length = median(end - start for start, end in frame.bells.periods)
    to_an_hour = round(60 / length) if length < SHORT_PERIOD else 1
    for its in courses.values():
        first = its[0]
        lesson = Lesson(first.place, first.subject, first.groups, first.teachers, label=first.label)
        lesson.fields["students"] = first.students
        lesson.fields |= {key: value for key in ("activity", "code") if (value := getattr(first, key))}
        lesson.part = first.activity or "" if len(activities[first.subject]) > 1 else ""
        lesson.shows_weeks = bool(first.weeks)
        if choice := next((x.weeks for x in its if len(x.weeks) > 1 or (x.weeks and not x.moment)), None):
            lesson.weeks = patterns.names(*choice)
        lesson.hours, lesson.on_a_grid = first.hours and first.hours * to_an_hour, first.on_a_grid
        for x in its:
            try:
                if x.moment:
                    day, periods = frame.locate(x.moment, x.place, interview)
                    weeks = patterns.name(x.weeks[0]) if x.weeks else None
                    lesson.lectures.append(Lecture("", day, periods[0], len(periods), x.room, weeks=weeks))
                    if len(x.weeks) > 1:
                        template = _("the file leaves the weeks open, so the lecture was put in %(weeks)s.")
                        interview.note(x.place, template, weeks=weeks_in_words(x.weeks[0], patterns.count))
            except BadInput as error:
                interview.bad_rows += error.messages
                lesson.partial = True
        if not any(x.moment for x in its):
            lesson.waiting, lesson.in_blocks = [to_an_hour] * (first.hours or 0), False
            if not lesson.waiting:
                template = _("%(subject)s has neither a time nor hours, and was left out.")
                interview.note(first.place, template, LEFT_OUT, subject=f"{first.subject} {first.label}".strip())
        elif first.hours and lesson.lectures and to_an_hour == 1 and first.hours != sum(lesson.lengths):
            template = _("%(subject)s is said to have %(hours)d hours, and meets for %(count)d, which were taken.")
            interview.note(first.place, template, subject=first.subject, hours=first.hours, count=sum(lesson.lengths))
        if lesson.lengths:
            yield lesson
