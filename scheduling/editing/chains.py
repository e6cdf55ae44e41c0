"""Putting a lecture where others are in the way, and mending the rest."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice

from scheduling.editing.changes import Change
from scheduling.editing.crowding import crowded
from scheduling.editing.ejection import Move, Search, State, StudentsWeek, Week, members
from scheduling.editing.patterns import aimed
from scheduling.editing.proposals import TRAY
from scheduling.editing.rooms import RoomFinder
from scheduling.editing.working_timetable import Verdict, WorkingTimetable
from solver import rules
from solver.problem import Lecture
from solver.rules import Key
from solver.rules.violation import STUDENT_CLASHES

OFFERED, COMPARED = 3, 12
# Work is counted in places looked at, so the same drop always gets the same answer.
SHORTEST_WORK, DEEP_WORK, RESTAFFED_WORK, OVER_LIMIT_WORK = 12_000, 45_000, 2_500, 5_000
STUDENTS_WORK = 15_000  # For a way that no student clashes in, when those found have clashes.
MORE_WORK = 2_500  # For other ways, once there is one.
JUDGING_WORK = 60  # For each lecture of a chain that the rules judge.
GREED = 3.0
MOST_RESTAFFINGS, MOST_BLAMED = 12, 6


@dataclass(frozen=True)
class Chain:
    steps: tuple[tuple[Lecture, Lecture], ...]  # Each lecture before and after. The first is the one that was dropped.
    change: Change
    verdict: Verdict

    @property
    def moves(self) -> int:
        return sum(old.spot != new.spot for old, new in self.steps)


@dataclass
class Ways:
    chains: list[Chain] = field(default_factory=list)
    no_moves: bool = False  # It is proven that moves alone, within the limits, will not do.
    proven: bool = False  # Nor is there a teacher to change.
    crowded: Key | None = None  # Whose hours would not fit.


class Chainer:
    """Only lectures of the `own` courses move."""

    def __init__(self, working: WorkingTimetable, lecture: Lecture, own: Container[str], order: str) -> None:
        self.working, self.problem, self.lecture, self.own, self.order = working, working.problem, lecture, own, order
        self.lectures = [*working.timetable.lectures, *[lecture] * (lecture.day == TRAY)]
        self.number = next(n for n, x in reversed(list(enumerate(self.lectures))) if x is lecture or x == lecture)
        self.rooms = RoomFinder(working, ("course", lecture.course), order)
        self.week = self.week_with({})

    def week_with(self, teachers: Mapping[str, str]) -> Week:
        return Week(self.problem, self.lectures, {**self.working.timetable.teachers, **teachers}, self.own)

    def could_help(self, day: int, period: int, weeks: str | None = None) -> bool:
        """Whether nothing is in the way but lectures that may move."""
        return self.week.place(aimed(self.lecture, day, period, weeks)) is not None

    def upset(self, week: Week, teachers: Mapping[str, str]) -> int | None:
        """The lectures that cannot stay where they are under a new teacher. None if one of them must."""
        found = 0
        for number, lecture in enumerate(self.lectures):
            if lecture.course in teachers and number != self.number:
                if lecture.locked:
                    return None
                place = week.place(lecture)
                found |= (place is None or place.rivals & ~found & ~(1 << self.number) != 1 << number) << number
        return found

    def with_rooms(self, search: Search, state: State, teachers: Mapping[str, str]) -> Chain | None:
        """Where a lecture finds no room, the search goes on by pushing out whoever has one."""
        moved = {move.number for move in state.moves}
        kept = tuple(x for n, x in enumerate(self.lectures) if x.course in teachers and n not in moved)
        leaving = (*(x for move in state.moves if (x := self.lectures[move.number]).day != TRAY), *kept)
        placed: dict[int, Lecture] = {}
        for move in sorted(state.moves, key=lambda move: not move.room):
            lecture = aimed(self.lectures[move.number], *move.place[:3])
            change = Change(leaving, (*kept, *placed.values()), teachers)
            lecture = lecture._replace(room=move.room) if move.room else self.rooms.with_room(lecture, change)
            if lecture.room and not self.rooms.is_free(lecture.room, lecture, change):
                search.has_skipped = True
                self.push_out_of_rooms(search, state, move, lecture, change)
                return None
            placed[move.number] = lecture
        steps = tuple((self.lectures[move.number], placed[move.number]) for move in state.moves)
        change = Change(leaving, (*(new for _old, new in steps), *kept), teachers)
        return Chain(
            (steps[0], *(step for step in steps[1:] if step[0] != step[1])), change, self.working.judge(change)
        )

    def movable(self, search: Search, state: State, lectures: Container[Lecture]) -> list[int]:
        held = state.gone | search.week.fixed
        return [n for n, lecture in enumerate(self.lectures) if not held >> n & 1 and lecture in lectures]

    def push_out_of_rooms(self, search: Search, state: State, move: Move, lecture: Lecture, change: Change) -> None:
        rooms = () if move.room else self.rooms.suitable(self.problem.course[lecture.course], change)
        for room in islice(rooms, 2 * MOST_BLAMED):
            there = {x for x in self.working.during(("room", room), lecture) if x not in change.removed}
            if there and len(numbers := self.movable(search, state, there)) == len(there):
                moves = tuple(x._replace(room=room) if x is move else x for x in state.moves)
                search.push(state._replace(moves=moves), None, sum(1 << n for n in numbers))

    def found_by(self, search: Search, budget: int, teachers: Mapping[str, str]) -> Iterator[Chain]:
        """Where a chain breaks a must, the search goes on by moving one of the lectures that the must is about."""
        for state in search.ends(budget):
            search.work += JUDGING_WORK * len(state.moves)
            if (chain := self.with_rooms(search, state, teachers)) is None:
                continue
            if faults := [*chain.verdict.obstacles, *(chain.verdict.limits if search.within_limits else ())]:
                search.has_skipped = True
                for number in self.movable(search, state, set(faults[0].lectures))[:MOST_BLAMED]:
                    search.push(state, None, 1 << number)
            else:
                yield chain

    def search(
        self, week: Week, pinned: Move, waiting: int, budget: int, greed: float, *, within_limits: bool = True
    ) -> tuple[list[Chain], bool]:
        """The chains, and whether it is proven that there are none."""
        search, own = Search(week, greed, within_limits=within_limits), 1 << self.number
        start = State((), own, own)
        for ejected in search.reliefs(start, pinned, waiting):
            search.push(start, pinned, ejected)
        teachers = dict(week.staffed.teachers.items() - self.working.timetable.teachers.items())
        found = list(islice(self.found_by(search, budget, teachers), 1))
        found += islice(self.found_by(search, search.work + MORE_WORK, teachers), COMPARED) if found else ()
        return found, search.has_run_dry and not found

    def restaffings(self, waiting: int, crowd: Key | None) -> Iterator[dict[str, str]]:
        """A course in the way changes hands, or trades teachers with another. Those nearest the trouble come first."""
        problem, chosen, week = self.problem, self.working.timetable.teachers, self.week
        loads, direct = (
            rules.loads(problem, self.working.timetable),
            [self.lectures[n].course for n in members(waiting)],
        )
        around = [crowd] if crowd else sorted({key for name in direct for key in week.keys(name)}, reverse=True)
        near = [*direct, *(x.course for key in around for x in rules.week_of(self.working.booked, key))]

        def is_open(name: str) -> bool:
            return (
                name in chosen
                and name in self.own
                and name != self.lecture.course
                and problem.course[name].teachers is None
                and name not in self.working.timetable.held_teachers
            )

        seen: list[dict[str, str]] = []
        for name in filter(is_open, dict.fromkeys(near)):
            old = chosen[name]
            for new in (x for x in problem.experts.get(problem.course[name].subject, ()) if x != old):
                trades = (x.id for x in loads[new] if is_open(x.id) and x.subject in problem.teacher[old].subjects)
                for teachers in ({name: new}, *({name: new, other: old} for other in trades)):
                    if teachers not in seen and self.is_allowed(teachers):
                        seen.append(teachers)
                        yield teachers

    def is_allowed(self, teachers: Mapping[str, str]) -> bool:
        verdict = self.working.judge(Change((), (), teachers))
        return not verdict.clashes and not verdict.limits

    def restaffed(self, target: Lecture, choices: Iterator[dict[str, str]]) -> list[Chain]:
        found: list[Chain] = []
        for teachers in islice(choices, MOST_RESTAFFINGS):
            week = self.week_with(teachers)
            if (place := week.place(target)) and (upset := self.upset(week, teachers)) is not None:
                waiting = (place.rivals | upset) & ~(1 << self.number)
                found += self.search(week, Move(self.number, place), waiting, RESTAFFED_WORK, GREED)[0]
                if len(found) >= OFFERED:
                    break
        return found

    def sparing_students(self, target: Lecture, pinned: Move) -> list[Chain]:
        """If the lecture itself meets one that must stay, the rest of the chain can still spare them."""
        week = StudentsWeek(self.problem, self.lectures, self.working.timetable.teachers, self.own)
        place = week.place(target) or pinned.place
        waiting = place.rivals & ~(1 << self.number)
        return self.search(week, Move(self.number, place), waiting, STUDENTS_WORK, GREED)[0]

    def best(self, chains: list[Chain]) -> list[Chain]:
        """Those that spare students first, then the shortest. One that only adds steps to another is no other way."""

        def rank(chain: Chain) -> tuple[object, ...]:
            verdict = chain.verdict
            clashes = any(verdict.torn), max(0, verdict.deltas[STUDENT_CLASHES])
            return *clashes, len(chain.steps), len(chain.change.teachers), verdict.key(self.order)

        found: list[Chain] = []
        for chain in sorted(chains, key=rank):
            spots = {new.spot for _old, new in chain.steps}
            if not any(
                {new.spot for _old, new in other.steps} <= spots and other.change.teachers == chain.change.teachers
                for other in found
            ):
                found.append(chain)
        return found[:OFFERED]

    def ways(self, day: int, period: int, weeks: str | None = None) -> Ways:
        target, week, ways = aimed(self.lecture, day, period, weeks), self.week, Ways()
        course = self.problem.course[target.course]
        if course.teachers is None and course.id not in week.staffed.teachers and week.staffed.teachers:
            choices = ({course.id: name} for name in self.problem.experts.get(course.subject, ()))
            return Ways(self.best(self.restaffed(target, filter(self.is_allowed, choices))))
        if (place := week.place(target)) is None:
            return Ways(no_moves=True)
        pinned, waiting = Move(self.number, place), place.rivals & ~(1 << self.number)
        found, ways.no_moves = self.search(week, pinned, waiting, SHORTEST_WORK, 1)
        if not found and not ways.no_moves:
            ways.crowded = crowded(week, pinned, waiting)
            found, ways.no_moves = ([], True) if ways.crowded else self.search(week, pinned, waiting, DEEP_WORK, GREED)
        if found and all(any(chain.verdict.torn) for chain in found):
            found += self.sparing_students(target, pinned)
        found = found or self.restaffed(target, self.restaffings(waiting, ways.crowded))
        found = found or self.search(week, pinned, waiting, OVER_LIMIT_WORK, GREED, within_limits=False)[0]
        choice = (x for x in self.problem.courses if x.teachers is None and x.id in self.own and x is not course)
        ways.proven = ways.no_moves and not any(len(self.problem.experts.get(x.subject, ())) > 1 for x in choice)
        ways.chains = self.best(found)
        return ways
