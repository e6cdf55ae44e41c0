"""Which sets of lectures a term's rules judge."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

from solver.cohorts import curricula
from solver.derived import derived
from solver.occupancy import Key as Key
from solver.occupancy import Week as Week
from solver.problem import ALL, AVAILABLE, RATHER_NOT, Chart, Choice, Course, Problem, Resource, Rule, minutes
from solver.rules.kind import NO_LIMIT, Kind, RuleNumbers
from solver.rules.kinds import CATALOGUE


@dataclass(frozen=True, eq=False)
class Check:
    """One rule on one set. `number` is the rule's place in the term's list.

    `courses` are in the rule's order. A teacher's set has only those of them that the teacher gives.
    """

    number: int
    rule: Rule
    kind: Kind
    numbers: RuleNumbers
    times: Week
    person: Resource | None
    courses: Mapping[str, int]

    @property
    def teacher(self) -> str | None:
        return self.person.id if self.person and self.person.role == "teacher" else None


def chosen(choice: Choice | None, everyone: Iterable[str]) -> Iterable[str]:
    return everyone if choice == ALL else choice or ()


def numbered(names: Iterable[str]) -> dict[str, int]:
    return {name: place for place, name in enumerate(names)}


class Rulebook:
    """A term's active rules, laid out for judging. `rulebook` keeps one for each problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.curricula = curricula(problem)
        self.week = cache(self._week)

    def _week(self, chart: Chart | None, marks: str = AVAILABLE + RATHER_NOT) -> Week:
        rows = chart or (AVAILABLE * len(self.problem.periods),) * len(self.problem.days)
        return tuple(sum(1 << period for period, mark in enumerate(row) if mark in marks) for row in rows)

    @cached_property
    def _every_course(self) -> dict[str, int]:
        return numbered(self.problem.course)

    def sets(self, rule: Rule) -> Iterator[tuple[Resource | None, Mapping[str, int]]]:
        problem = self.problem
        courses = self._every_course if rule.courses == ALL else numbered(rule.courses)
        if rule.subjects is not None:
            subjects = set(rule.subjects)
            courses = numbered(name for name in courses if problem.course[name].subject in subjects)
        for name in chosen(rule.teachers, problem.teacher):
            yield problem.teacher[name], courses
        for name in chosen(rule.groups, problem.group):
            its = (course for course in self.curricula[name] if course in courses)
            yield problem.group[name], numbered(sorted(its, key=courses.__getitem__))
        if rule.teachers is None and rule.groups is None:
            yield from ((None, {name: 0}) for name in courses) if rule.each else [(None, courses)]

    def checks_of(self, number: int, rule: Rule) -> list[Check]:
        kind = CATALOGUE[rule.kind]
        most = NO_LIMIT if rule.max is None else rule.max
        numbers = RuleNumbers(
            rule.min or 0, most, "per" in kind.takes and rule.per == "week", len(self.problem.periods)
        )
        times = self.week(rule.times, AVAILABLE)
        return [Check(number, rule, kind, numbers, times, *found) for found in self.sets(rule)]

    @cached_property
    def checks(self) -> list[Check]:
        rules = enumerate(self.problem.rules)
        return [check for number, rule in rules if rule.active for check in self.checks_of(number, rule)]

    def within_reach(self, check: Check) -> Iterable[str]:
        """The courses that can be in a check's set, in a timetable that keeps the hard rules."""
        if check.teacher is None:
            return check.courses
        return (name for name in self._teachable.get(check.teacher, ()) if name in check.courses)

    @cached_property
    def _teachable(self) -> dict[str, list[str]]:
        found, problem = defaultdict(list), self.problem
        for course in problem.courses:
            for name in problem.experts.get(course.subject, ()) if course.teachers is None else course.teachers:
                found[name].append(course.id)
        return found

    @cached_property
    def watching(self) -> dict[Key, list[Check]]:
        """The checks that a lecture can affect, under the keys of its course, its groups and its teachers."""
        found = defaultdict(list)
        for check in self.checks:
            keys = {check.person.key} if check.person else {("course", name) for name in check.courses}
            if "followed" in check.kind.reads:
                keys |= {("group", group) for name in check.courses for group in self.problem.course[name].groups}
            for key in keys:
                found[key].append(check)
        return dict(found)

    @cached_property
    def pauses(self) -> dict[Key, list[tuple[Week, int]]]:
        """For each person under a `free` rule, when and how many periods are not counted as idle."""
        found = defaultdict(list)
        for check in self.checks:
            if check.rule.kind == "free" and check.person and check.numbers.min:
                found[check.person.key].append((check.times, check.numbers.min))
        return dict(found)

    @cached_property
    def _crowding(self) -> set[tuple[str, str | None]]:
        seats = (check for check in self.checks if check.rule.kind == "seats")
        return {(course, check.teacher) for check in seats for course in self.within_reach(check)}

    def may_crowd(self, course: Course, teachers: Iterable[str]) -> bool:
        """Whether a `seats` rule takes the place of the hard rule on capacity, under one of these teachers."""
        return bool(self._crowding) and any((course.id, name) in self._crowding for name in (None, *teachers))

    @cached_property
    def _buildings(self) -> dict[str, int]:
        return numbered(dict.fromkeys(room.building for room in self.problem.rooms if room.building))

    @cached_property
    def walks(self) -> list[list[int]]:
        """The minutes between any two buildings, by their numbers."""
        given = {frozenset(walk.between): walk.minutes for walk in self.problem.walks}
        return [[given.get(frozenset((here, there)), 0) for there in self._buildings] for here in self._buildings]

    @cached_property
    def clock(self) -> list[list[tuple[int, int]]]:
        """For each day and period, the minutes at which it begins and ends."""
        problem, periods = self.problem, range(len(self.problem.periods))
        days = ([problem.bell(day, period) for period in periods] for day in range(len(problem.days)))
        return [[(minutes(bell.start), minutes(bell.end)) for bell in bells] for bells in days]

    @cached_property
    def pattern_numbers(self) -> dict[str | None, int]:
        return {name: number for number, name in enumerate((None, *self.problem.weeks))}

    @cached_property
    def room_numbers(self) -> dict[str | None, tuple[int, int]]:
        """Each room's number, and its building's."""
        buildings, rooms = self._buildings, enumerate(self.problem.rooms)
        return {None: (-1, -1)} | {room.id: (n, buildings.get(room.building or "", -1)) for n, room in rooms}


@derived
def rulebook(problem: Problem) -> Rulebook:
    return Rulebook(problem)
