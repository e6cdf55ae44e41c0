"""Which room a lecture gets when it is dropped."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from scheduling.editing.changes import Change
from scheduling.editing.checks import reads_rooms
from scheduling.editing.working_timetable import WorkingTimetable, sums_of
from solver import rules
from solver.occupancy import shared_weeks
from solver.problem import UNAVAILABLE, Course, Lecture
from solver.rules import OVER_RULES, WISHES, Key
from solver.rules.sets import Check
from solver.score import ranks


class RoomFinder:
    """For drops in the week of one group, teacher or room."""

    def __init__(self, working: WorkingTimetable, view: Key, order: str) -> None:
        self.working, self.problem, self.view, self.order = working, working.problem, view, order
        self._suitable: dict[tuple[str, tuple[str, ...]], dict[str, object]] = {}

    def checks(self, course: Course, change: Change) -> list[Check]:
        return list(filter(reads_rooms, self.working.checker.touched([course.id], change.teachers)))

    def suitable(self, course: Course, change: Change) -> dict[str, object]:
        """Those in use come first. Rooms that the rules cannot tell apart have equal values."""
        staff = (change.teachers[course.id],) if course.id in change.teachers else self.working.timetable.staff(course)
        if (course.id, staff) not in self._suitable:
            problem, use, checks = self.problem, self.working.room_use, self.checks(course, change)
            reads = {read for check in checks for read in check.kind.reads}
            sets = [self.working.checker.set_of(check)[1] for check in checks if "room" in check.kind.reads]
            held = {x.room for lectures in (*sets, rules.week_of(self.working.booked, course.key)) for x in lectures}
            rooms = [room for room in problem.rooms if not rules.unsuitable(problem, course, room, staff)]
            self._suitable[course.id, staff] = {
                room.id: (
                    bool(use[room.id]),
                    room.id in held and room.id,
                    "building" in reads and room.building,
                    *(cost(check.rule, problem, course, room) for check in checks if (cost := check.kind.each_hour_in)),
                )
                for room in sorted(rooms, key=lambda room: not use[room.id])
            }
        return self._suitable[course.id, staff]

    def is_free(self, room: str, lecture: Lecture, change: Change) -> bool:
        return (
            all(x in change.removed for x in self.working.during(("room", room), lecture))
            and not any(x.room == room and shared_weeks(self.problem, x, lecture) for x in change.added)
            and all(self.problem.room[room].mark(lecture.day, p) != UNAVAILABLE for p in lecture.periods)
        )

    def free(self, lecture: Lecture, change: Change) -> Iterator[Lecture]:
        """In one free room of each sort, beginning with its group's at that time."""
        course = self.problem.course[lecture.course]
        suitable, seen = self.suitable(course, change), set()
        same_day = [x for group in course.groups[:1] for x in self.working.day(("group", group), lecture.day)]
        near = [x.room for x in sorted(same_day, key=lambda x: abs(x.period - lecture.period))]
        for room in (*near, lecture.room, *suitable):
            if room in suitable and suitable[room] not in seen and self.is_free(room, lecture, change):
                seen.add(suitable[room])
                yield lecture._replace(room=room)

    def cheapest(self, choices: Iterable[Lecture], change: Change, checks: Sequence[Check]) -> Lecture | None:
        def key(lecture: Lecture) -> list[int]:
            costs = self.working.checker.room_costs(replace(change, added=(*change.added, lecture)), checks)
            opened = int(not self.working.room_use[lecture.room or ""])
            figures = {"over": costs[OVER_RULES], "rooms": opened, WISHES: costs[WISHES]}
            figures |= sums_of(figures)
            return [figures.get(rank, 0) for rank in ranks(self.order)]

        return min(choices, key=key, default=None) if checks else next(iter(choices), None)

    def with_room(self, lecture: Lecture, change: Change) -> Lecture:
        """`change` is the drop so far. With no room free the lecture keeps its own, and so clashes."""
        course = self.problem.course[lecture.course]
        if not course.needs_room:
            return lecture._replace(room=None)
        suitable = self.suitable(course, change)
        if self.view[0] == "room" and self.view[1] in suitable:
            return lecture._replace(room=self.view[1])
        if not self.working.room_use:
            return lecture  # Nothing is generated yet, so rooms are left to the solver.
        found = self.cheapest(self.free(lecture, change), change, self.checks(course, change))
        return found or lecture._replace(room=lecture.room or next(iter(suitable), None))
