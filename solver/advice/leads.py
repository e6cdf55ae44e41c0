"""What is worth trying. A lead is looser than a request: the search finds out which periods to ask for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from solver import rules
from solver.advice.pieces import ONCE
from solver.advice.requests import Allowance, Easing, ExtraRoom, Opening, Request, with_resource
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Problem, Rule, Timetable
from solver.rules import OVER, Key
from solver.score import CLASHES

FEW_PERIODS, MOST_PERIODS = 4, 10
URGENT = 100  # How much more an hour with no place, or a broken must, says about its people than an idle period.


@dataclass(frozen=True)
class Lead:
    request: Request  # An opening has no cells yet.
    most: int = 0  # The periods that it may open.

    def loosened(self, problem: Problem) -> Problem:
        """For an opening, all is open, and a must lets only so many of the closed periods be used."""
        request = self.request
        if not isinstance(request, Opening):
            return request.granted(problem)
        resource = problem.resource[request.role, request.name]
        chart = resource.availability or ()
        wide = with_resource(
            problem, replace(resource, availability=tuple(x.replace(UNAVAILABLE, RATHER_NOT) for x in chart))
        )
        if request.role == "room":
            return wide
        closed = tuple("".join(AVAILABLE if mark == UNAVAILABLE else UNAVAILABLE for mark in marks) for marks in chart)
        whom = {"teacher": Rule("hours", teachers=(request.name,)), "group": Rule("hours", groups=(request.name,))}
        return replace(wide, rules=(*problem.rules, replace(whom[request.role], times=closed, max=self.most)))

    def needed(self, problem: Problem, timetable: Timetable) -> Request | None:
        """What a timetable of the loosened problem really asks for. None if that is no period or no room."""
        request = self.request
        if isinstance(request, Opening):
            resource = problem.resource[request.role, request.name]
            lectures = rules.week_of(rules.bookings(problem, timetable), resource.key)
            cells = sorted({(x.day, p) for x in lectures for p in x.periods if resource.mark(x.day, p) == UNAVAILABLE})
            return replace(request, cells=tuple(cells)) if cells else None
        if isinstance(request, ExtraRoom):
            return request if any(x.room and x.room not in problem.room for x in timetable.lectures) else None
        return request


def blame(problem: Problem, timetable: Timetable) -> Counter[Key]:
    """How near each person, room and rule is to what the timetable lacks."""
    found, booked = Counter[Key](), rules.bookings(problem, timetable)
    for violation in rules.violations(problem, timetable, booked=booked):
        urgent = violation.measure in ("unplaced", *OVER)
        if not urgent and violation.measure not in (CLASHES, "group_idle", "teacher_idle", rules.WISHES):
            continue
        weight = violation.amount * (URGENT if urgent else 1) * (problem.week_count if violation.measure in ONCE else 1)
        found.update({violation.about: 2 * weight, ("rule", str(violation.rule)): 3 * weight})
        names = {x.course for x in violation.lectures} or {violation.about[1]} & problem.course.keys()
        for course in map(problem.course.__getitem__, names):
            staff = problem.experts.get(course.subject, ()) if course.teachers is None else course.teachers
            rooms = [x.id for x in problem.rooms if not rules.unsuitable(problem, course, x)] if urgent else []
            for role, its in (("teacher", staff), ("group", course.groups), ("room", rooms)):
                found.update({(role, name): weight for name in its})
    return found


def leads(problem: Problem, timetable: Timetable) -> list[Lead]:
    unplaced = problem.hours - sum(lecture.length for lecture in timetable.lectures)
    loads, used = rules.loads(problem, timetable), {lecture.room for lecture in timetable.lectures}
    open_subjects = {course.subject for course in problem.courses if course.teachers is None}

    def every() -> Iterator[Lead]:
        for resource in (*problem.teachers, *problem.groups, *problem.rooms):
            role, name = resource.key
            could_take_more = role == "teacher" and not open_subjects.isdisjoint(problem.teacher[name].subjects)
            if role == "teacher" and not loads[name] and not could_take_more:
                continue
            if UNAVAILABLE in "".join(resource.availability or ()):
                sizes = (
                    [MOST_PERIODS]
                    if role == "room"
                    else [FEW_PERIODS, 1, *[min(unplaced, MOST_PERIODS)] * (unplaced > FEW_PERIODS)]
                )
                yield from (Lead(Opening(role, name, ()), most) for most in sizes)
            for limit in Allowance.WORDS:
                if getattr(resource, limit, None) is not None:
                    yield Lead(Allowance(role, name, limit))
        sorts = {(room.kind, room.capacity, room.building): room for room in problem.rooms}
        spare = {(x.kind, x.capacity, x.building) for x in problem.rooms if x.id not in used and not x.availability}
        yield from (Lead(ExtraRoom("room", room.id)) for sort, room in sorts.items() if sort not in spare)
        for (number, rule), end in product(enumerate(problem.rules), ("max", "min")):
            if rule.active and rule.weight is None and getattr(rule, end) is not None and (end == "max" or rule.min):
                yield Lead(Easing("rule", str(number), end))

    near = blame(problem, timetable)
    return sorted(every(), key=lambda lead: -near[lead.request.role, lead.request.name])
