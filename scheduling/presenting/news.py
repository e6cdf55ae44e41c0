"""What changed from one published timetable to the next, for each person who reads it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from scheduling.presenting.kinds import KINDS
from scheduling.presenting.schedules import Schedules, times_of
from solver.occupancy import weeks_of
from solver.problem import Lecture, Resource
from solver.week_words import weeks_in_words

ROLES = ("group", "teacher", "room")


class Edition(NamedTuple):
    schedules: Schedules
    names: Mapping[str, Mapping[str, str]]  # For each kind, the names by key, so that a rename is no change.


def in_words(schedules: Schedules, lecture: Lecture, resource: Resource) -> str:
    problem, card = schedules.problem, schedules.card(lecture, resource.role, resource.id)
    return f"{problem.days[lecture.day]} {times_of(problem, lecture.day, lecture.periods)}: {' · '.join(card.lines)}"


def hours_of(
    schedules: Schedules, lecture: Lecture, renamed: Mapping[tuple[str, str], str]
) -> Iterator[tuple[object, ...]]:
    """Hour by hour, since a double reads the same as two singles. Weeks count as they read, not by their name."""
    problem, course = schedules.problem, schedules.problem.course[lecture.course]
    everyone = zip(ROLES, (course.groups, schedules.timetable.staff(course), [lecture.room or ""]), strict=True)
    who = frozenset((role, renamed.get((role, name), name)) for role, names in everyone for name in names)
    what = (
        course.subject,
        course.activity,
        who,
        str(weeks_in_words(weeks_of(problem)[lecture.weeks], problem.week_count)),
    )
    return ((problem.days[lecture.day], problem.bell(lecture.day, period), *what) for period in lecture.periods)


class News:
    def __init__(self, before: Edition, after: Edition) -> None:
        self.before, self.after = before.schedules, after.schedules
        renamed = {
            (role, name): after.names[role][key]
            for role in ROLES
            for key, name in before.names[role].items()
            if key in after.names[role]
        }
        self.once_named = {(role, new): old for (role, old), new in renamed.items()}
        old = {x: set(hours_of(self.before, x, renamed)) for x in self.before.timetable.lectures}
        new = {x: set(hours_of(self.after, x, {})) for x in self.after.timetable.lectures}
        kept = set().union(*old.values()) & set().union(*new.values())
        self.new = {lecture for lecture, hours in new.items() if not hours <= kept}
        self.gone = {lecture for lecture, hours in old.items() if not hours <= kept}

    def gone_from(self, resource: Resource) -> list[str]:
        then = self.before.resource(resource.role, self.once_named.get(resource.key, resource.id))
        lectures = sorted(self.gone.intersection(self.before.week_of(then) if then else ()), key=time_of)
        return [in_words(self.before, lecture, then or resource) for lecture in lectures]

    def new_for(self, resource: Resource) -> list[str]:
        lectures = sorted(self.new.intersection(self.after.week_of(resource)), key=time_of)
        return [in_words(self.after, lecture, resource) for lecture in lectures]

    @cached_property
    def affected(self) -> set[tuple[str, str]]:
        everyone = (*self.after.wholes, *self.after.problem.resource.values())
        return {x.key for x in everyone if x.role in ROLES and (self.new_for(x) or self.gone_from(x))}

    def lists(self) -> list[tuple[object, list[str]]]:
        """Those affected, under the title of their kind."""
        found = [(KINDS[role].title, sorted(name for its, name in self.affected if its == role)) for role in ROLES]
        return [(title, names) for title, names in found if names]


def time_of(lecture: Lecture) -> tuple[int, int, str, str]:
    return lecture.day, lecture.period, lecture.course, lecture.weeks or ""


def page_of(schedules: Schedules, resource: Resource, news: News | None) -> dict[str, object]:
    """What a published page shows of one week."""
    week = schedules.of(resource)
    return {
        "schedules": schedules,
        "week": week,
        "agenda": [(day, schedules.agenda(week, index)) for index, day in enumerate(schedules.problem.days)],
        "new": news.new if news else (),
        "added": news.new_for(resource) if news else (),
        "gone": news.gone_from(resource) if news else (),
    }


def index_of(pages: Mapping[str, Resource], news: News | None) -> list[tuple[object, list[tuple[str, str, bool]]]]:
    """For each kind: the address and name of each page, and whether it changed."""
    changed = news.affected if news else set()
    return [
        (KINDS[role].title, [(address, x.id, x.key in changed) for address, x in pages.items() if x.role == role])
        for role in ROLES
    ]
