"""What a student builds their own week from: the groups and courses on offer, and nothing about any student."""

from __future__ import annotations

import zlib
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from scheduling.presenting.divided_groups import DividedGroup
from scheduling.presenting.schedules import Schedules, between, times_of, title_of
from solver import rules
from solver.cohorts import attended, curricula
from solver.occupancy import weeks_of
from solver.problem import HELD, NOT_HELD, Lecture, Resource

SCOPE = "my-week"  # In addresses, where a group's week has "group-12".
KINDS = ("group", "course")

Names = Mapping[str, Mapping[str, str]]  # For each kind, the names by key.


def keys_from_names(schedules: Schedules) -> Names:
    """For a term file, whose items have no other keys."""
    items: dict[str, Sequence[Resource]] = {"group": schedules.problem.groups, "course": schedules.problem.courses}
    found: dict[str, dict[str, str]] = {kind: {} for kind in KINDS}
    for kind in KINDS:
        for name in sorted(item.id for item in items[kind]):
            key = zlib.crc32(name.encode())
            while str(key) in found[kind]:
                key += 1
            found[kind][str(key)] = name
    return found


class Offer:
    """With `within`, it has only what the weeks of those groups show.

    `merged` leads from the keys of what was merged away to those that took their place.
    """

    def __init__(
        self,
        schedules: Schedules,
        names: Names,
        within: Collection[Resource] | None = None,
        merged: Mapping[str, Mapping[int, int]] | None = None,
    ) -> None:
        self.schedules, self.problem, self.merged = schedules, schedules.problem, merged or {}
        self.keys = {kind: {name: key for key, name in names.get(kind, {}).items()} for kind in KINDS}
        groups = [x for x in (self.problem.groups if within is None else within) if x.role == "group"]
        sections = (name for x in groups for name in (x.sections if isinstance(x, DividedGroup) else [x.id]))
        self.groups, self.is_limited = dict.fromkeys(sections), within is not None

    @cached_property
    def courses(self) -> frozenset[str]:
        if not self.is_limited:
            return frozenset(self.problem.course)
        return attended(self.problem, self.groups, (x for name in self.groups for x in self.schedules.options_of(name)))

    def __bool__(self) -> bool:
        if self.is_limited:
            return any(map(self.schedules.options_of, self.groups))
        return self.schedules.options is not None

    def named(self, kind: str, keys: str) -> list[str]:
        """From an address, such as "3-14-15"."""
        merged = {str(old): str(key) for old, key in self.merged.get(kind, {}).items()}
        wanted = {merged.get(key, key) for key in keys.split("-")}
        return [name for name, key in self.keys[kind].items() if key in wanted]

    def lectures(self, groups: Iterable[str], courses: Iterable[str]) -> list[Lecture]:
        """Of a choice. What is not on offer is left out."""
        chosen = attended(self.problem, (x for x in groups if x in self.groups), courses)
        return [
            x for name in sorted(chosen & self.courses) for x in rules.week_of(self.schedules.booked, ("course", name))
        ]

    def lecture(self, lecture: Lecture, new: Container[Lecture]) -> dict[str, object]:
        problem, card = self.problem, self.schedules.card(lecture, "room")
        weeks = weeks_of(problem)[lecture.weeks]
        section = lecture.course if lecture.course in self.schedules.namesakes else ""
        return {
            "day": lecture.day,
            "period": lecture.period,
            "length": lecture.length,
            "weeks": "".join(HELD if weeks >> week & 1 else NOT_HELD for week in range(problem.week_count)),
            "time": times_of(problem, lecture.day, lecture.periods),
            "some_weeks": card.weeks,
            "held": " · ".join(filter(None, [card.activity, card.weeks])),
            "details": " · ".join(filter(None, [section, card.teachers, lecture.room])),
            "changed": lecture in new,
        }

    def course(self, name: str, new: Container[Lecture]) -> dict[str, object]:
        course = self.problem.course[name]
        lectures = sorted(rules.week_of(self.schedules.booked, course.key), key=lambda x: x.spot)
        return {
            "key": self.keys["course"][name],
            "name": name,
            "title": title_of(course.code, course.subject),
            "colour": self.schedules.colours[course.subject],
            "lectures": [self.lecture(lecture, new) for lecture in lectures],
        }

    def group(self, name: str) -> dict[str, object]:
        keys = self.keys["course"]
        return {
            "key": self.keys["group"][name],
            "name": name,
            "courses": [keys[course] for course in curricula(self.problem)[name]],
            "options": [[keys[course], title] for course, title in sorted(self.schedules.options_of(name).items())],
        }

    def data(self, new: Container[Lecture] = ()) -> dict[str, Any]:
        """For static/js/own_week.js."""
        offered = {"group": self.groups, "course": self.courses}
        keys = {kind: {self.keys[kind][name] for name in offered[kind]} for kind in KINDS}
        return {
            "days": self.problem.days,
            "periods": [between(period, period) for period in self.problem.periods],
            "groups": list(map(self.group, self.groups)),
            "courses": [self.course(name, new) for name in sorted(self.courses)],
            "merged": {
                kind: {old: str(key) for old, key in self.merged.get(kind, {}).items() if str(key) in keys[kind]}
                for kind in KINDS
            },
        }

    def address_for(self, resource: Resource, page: str) -> str:
        """Of that page with this group chosen, if it is one with options."""
        if resource.role != "group" or not self.schedules.options_of(resource.id):
            return ""
        return f"{page}#groups={self.keys['group'][resource.id]}" if resource.id in self.groups else page
