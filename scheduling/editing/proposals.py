"""The change that a director means by a drop or a choice."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from scheduling.editing.changes import Change
from scheduling.editing.patterns import aimed, allowed
from scheduling.editing.rooms import RoomFinder
from scheduling.editing.working_timetable import Verdict, WorkingTimetable
from solver import rules
from solver.problem import Lecture
from solver.rules import Key

TRAY = -1  # The day of a lecture that has no place.


@dataclass(frozen=True)
class Proposal:
    change: Change
    verdict: Verdict
    partners: tuple[Lecture, ...] = ()  # The lectures that it swaps with.
    locked: Lecture | None = None  # A locked lecture that is in the way of a swap.

    @property
    def lecture(self) -> Lecture:
        return self.change.added[0]


class Mover:
    """Proposals for one lecture, picked up in the week of one group, teacher or room."""

    def __init__(
        self,
        working: WorkingTimetable,
        lecture: Lecture,
        view: Key,
        own: Container[str] | None = None,
        order: str = "ALL",
    ) -> None:
        self.own = working.problem.course if own is None else own  # The courses that it may swap with.
        self.working, self.problem, self.lecture, self.view = working, working.problem, lecture, view
        self.course = working.problem.course[lecture.course]
        self.removed = () if lecture.day == TRAY else (lecture,)
        self.rooms = RoomFinder(working, view, order)

    @cached_property
    def patterns(self) -> tuple[str | None, ...]:
        """Those that it may be dropped in."""
        return self.patterns_of(self.lecture)

    def patterns_of(self, lecture: Lecture) -> tuple[str | None, ...]:
        return allowed(self.problem, lecture, rules.week_of(self.working.booked, ("course", lecture.course)))

    def with_rooms(self, moved: list[Lecture], partners: tuple[Lecture, ...], teachers: dict[str, str]) -> Change:
        restaffed = tuple(rules.week_of(self.working.booked, self.course.key)) if teachers else ()
        leaving, added = (*self.removed, *partners, *restaffed), restaffed
        for lecture in moved:
            added = (*added, self.rooms.with_room(lecture, Change(leaving, added, teachers)))
        return Change(leaving, (*added[len(restaffed) :], *restaffed), teachers)

    def propose(
        self, moved: list[Lecture], partners: tuple[Lecture, ...] = (), locked: Lecture | None = None
    ) -> Proposal:
        timetable = self.working.timetable
        staffings: list[dict[str, str]] = [{}]
        unstaffed = self.course.teachers is None and self.course.id not in timetable.teachers
        if unstaffed and not self.removed and timetable.teachers and self.course.subject in self.problem.experts:
            staffings = [{self.course.id: name} for name in self.problem.experts[self.course.subject]]
        changes = [self.with_rooms(moved, partners, teachers) for teachers in staffings]
        proposals = [Proposal(change, self.working.judge(change), partners, locked) for change in changes]
        return min(
            proposals, key=lambda proposal: (bool(proposal.verdict.obstacles), proposal.verdict.key(self.rooms.order))
        )

    def places_for(self, partners: tuple[Lecture, ...], target: Lecture) -> Iterator[list[Lecture]]:
        """Ways for the lectures at the target to take the place that is left."""
        here, first = self.lecture, min(x.period for x in partners)
        width = max(x.period + x.length for x in partners) - first
        starts = [here.period, here.period + here.length - width]
        if here.day == target.day and first <= here.period + here.length and here.period <= first + width:
            starts = [target.period - width if target.period > here.period else target.period + here.length, *starts]
        choices = [partners]
        if target.weeks != here.weeks:  # Those that can, take the weeks that are left too.
            traded = tuple(x._replace(weeks=here.weeks) if here.weeks in self.patterns_of(x) else x for x in partners)
            choices = list(dict.fromkeys([traded, partners]))
            if (target.day, target.period) == (here.day, here.period):
                starts, choices = [first], [traded] * (traded != partners)
        for start, its in product(dict.fromkeys(starts), choices):
            if 0 <= start <= len(self.problem.bells_on(here.day)) - width:
                yield [x._replace(day=here.day, period=start + x.period - first) for x in its]

    def drop(self, day: int, period: int, weeks: str | None = None) -> Proposal:
        """A swap, if the week in view has lectures there, and otherwise a move."""
        target = aimed(self.lecture, day, period, weeks)
        partners = tuple(x for x in self.working.during(self.view, target) if x is not self.lecture)
        locked = next((x for x in partners if x.locked), None)
        if partners and self.removed and not locked and all(x.course in self.own for x in partners):
            swaps = [self.propose([target, *places], partners) for places in self.places_for(partners, target)]
            if swaps:
                return min(swaps, key=lambda proposal: (len(proposal.verdict.clashes), len(proposal.verdict.musts)))
        return self.propose([target], locked=locked)

    def everywhere(self, periods: range, names: Sequence[str | None] = ()) -> Iterator[Proposal]:
        """In the patterns with these names, or else in all that it may have."""
        here = self.lecture.day, self.lecture.period, self.lecture.weeks
        for day, period, weeks in product(range(len(self.problem.days)), periods, names or self.patterns):
            if period + self.lecture.length <= len(self.problem.bells_on(day)) and (day, period, weeks) != here:
                yield self.drop(day, period, weeks)


def is_pointless(proposal: Proposal) -> bool:
    """Every course keeps its hours, as when a course's block and the hour next to it trade places."""
    before, after = (
        sorted((x.course, x.day, period, x.weeks or "") for x in side for period in x.periods)
        for side in proposal.change.sides
    )
    return before == after


def swaps_with_itself(working: WorkingTimetable, proposal: Proposal) -> bool:
    """Or with a course that nobody could tell from it."""

    def looks(lecture: Lecture) -> tuple[object, ...]:
        course = working.problem.course[lecture.course]
        return (
            course.subject,
            course.activity,
            course.room_kind,
            set(course.groups),
            working.attendance.audiences.get(course.id),
            set(working.timetable.staff(course)),
        )

    return looks(proposal.lecture) in map(looks, proposal.partners)


def best_few(working: WorkingTimetable, proposals: list[Proposal], order: str, count: int = 4) -> list[Proposal]:
    possible = [p for p in proposals if not p.verdict.obstacles and not swaps_with_itself(working, p)]
    return sorted(possible, key=lambda proposal: (proposal.verdict.key(order), len(proposal.partners)))[:count]


def to_room(lecture: Lecture, room: str) -> Change:
    return Change((lecture,), (lecture._replace(room=room),))


def to_teacher(working: WorkingTimetable, course: str, teacher: str, *, held: bool = True) -> Change:
    lectures = tuple(rules.week_of(working.booked, ("course", course)))
    return Change(lectures, lectures, {course: teacher}, frozenset([course] if held else ()))


def to_lock(lectures: list[Lecture], locked: bool) -> Change:
    changed = tuple(lecture for lecture in lectures if lecture.locked != locked)
    return Change(changed, tuple(lecture._replace(locked=locked) for lecture in changed))


def lock_scopes(working: WorkingTimetable, lecture: Lecture, view: Key) -> dict[str, list[Lecture]]:
    """The sets of lectures around this one that can be locked together."""
    course = working.problem.course[lecture.course]
    people = [
        *(("group", name) for name in course.groups[:3]),
        *(("teacher", name) for name in working.timetable.staff(course)),
    ]
    return {
        "lecture": [lecture],
        "course": rules.week_of(working.booked, course.key),
        "own-day": working.day(view, lecture.day),
        "day": [x for x in working.timetable.lectures if x.day == lecture.day],
        **{f"{role}:{name}": rules.week_of(working.booked, (role, name)) for role, name in people},
    }
