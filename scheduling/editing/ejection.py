"""The search behind a chain: a lecture takes a place, and those that it pushes out look for others in turn.

It sees only times, as bits: a week of them for each layer of occupancy.
Whoever uses it gives out the rooms and has the rules judge the result.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import count, product
from typing import NamedTuple

from scheduling.editing.attendance import courses_taken_with
from scheduling.editing.patterns import within_reach
from solver.occupancy import alike_weeks, layers, span, weeks_of
from solver.problem import UNAVAILABLE, Lecture, Problem, Timetable
from solver.rules import Key

Shape = tuple[str, int, str | None]  # A course, a length and a pattern. Such lectures are interchangeable.


class Place(NamedTuple):
    day: int
    period: int
    weeks: str | None
    cells: int
    rivals: int  # The lectures that are there at first, and share a group, teacher or course with it.


class Move(NamedTuple):
    number: int  # Of the lecture.
    place: Place
    room: str | None = None  # One that it insists on.


class State(NamedTuple):
    moves: tuple[Move, ...]
    gone: int  # The lectures that have left their places, moved or still waiting.
    waiting: int


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (lowest := bits & -bits).bit_length() - 1
        bits ^= lowest


class Week:
    """A timetable under one choice of teachers. Sets of lectures are bits too, by their number in `lectures`."""

    def __init__(
        self, problem: Problem, lectures: list[Lecture], teachers: Mapping[str, str], own: Container[str]
    ) -> None:
        self.problem, self.lectures, self.width = problem, lectures, len(problem.periods)
        self.staffed = Timetable((), teachers)
        self.fixed = sum(1 << n for n, x in enumerate(lectures) if x.locked or x.course not in own)
        self.people: dict[str, frozenset[Key]] = {}
        self.days: dict[tuple[Key, int], list[int]] = defaultdict(list)
        for number, lecture in enumerate(lectures):
            for key in self.keys(lecture.course):
                self.days[key, lecture.day].append(number)
        names = {*layers(problem).patterns, *(x.weeks for x in lectures)}
        alike, self.stride = alike_weeks(problem, names), len(problem.days) * self.width
        self.layers = {name: [n for n, its in enumerate(alike) if its & weeks_of(problem)[name]] for name in names}
        self._first_cells = {name: sum(1 << n * self.stride for n in its) for name, its in self.layers.items()}
        self._cells: dict[int, int] = {}
        self._held: dict[tuple[Key, int, int], tuple[list[int], int]] = {}
        self._places: dict[Shape, list[Place]] = {}
        self._limits: dict[str, list[tuple[Key, int]]] = {}

    def keys(self, name: str) -> frozenset[Key]:
        if name not in self.people:
            course = self.problem.course[name]
            staff = (("teacher", teacher) for teacher in self.staffed.staff(course))
            self.people[name] = frozenset([course.key, *(("group", group) for group in course.groups), *staff])
        return self.people[name]

    def avoided(self, name: str) -> frozenset[Key]:
        """Whose lectures a course's may not meet."""
        return self.keys(name)

    def cells(self, lecture: Lecture) -> int:
        return self._first_cells[lecture.weeks] * span(lecture.day * self.width + lecture.period, lecture.length)

    def cells_of(self, layer: int) -> int:
        return span(layer * self.stride, self.stride)

    def held(self, key: Key, day: int, layer: int) -> tuple[list[int], int]:
        """Somebody's lectures as they are at first, and their hours."""
        if (case := (key, day, layer)) not in self._held:
            its = [n for n in self.days.get((key, day), ()) if layer in self.layers[self.lectures[n].weeks]]
            self._held[case] = its, sum(self.lectures[n].length for n in its)
        return self._held[case]

    def place(self, lecture: Lecture) -> Place | None:
        """None if the day's end, its own charts, or a lecture that must stay, rule it out."""
        day, periods, rivals = lecture.day, lecture.periods, 0
        if periods.stop > len(self.problem.bells_on(day)):
            return None
        cells = self.cells(lecture)
        for key in self.keys(lecture.course):
            if (chart := self.problem.resource[key].availability) and UNAVAILABLE in chart[day][
                periods.start : periods.stop
            ]:
                return None
        for key in self.avoided(lecture.course):
            for number in self.days.get((key, day), ()):
                if number not in self._cells:
                    self._cells[number] = self.cells(self.lectures[number])
                if cells & self._cells[number]:
                    rivals |= 1 << number
        return None if rivals & self.fixed else Place(day, lecture.period, lecture.weeks, cells, rivals)

    def places(self, number: int) -> list[Place]:
        lecture = self.lectures[number]
        if (shape := (lecture.course, lecture.length, lecture.weeks)) not in self._places:
            names = dict.fromkeys([lecture.weeks, *within_reach(self.problem, lecture)])
            starts = product(names, range(len(self.problem.days)), range(self.width - lecture.length + 1))
            found = (self.place(lecture._replace(day=day, period=p, weeks=weeks)) for weeks, day, p in starts)
            self._places[shape] = list(filter(None, found))
        return self._places[shape]

    def limits(self, name: str) -> list[tuple[Key, int]]:
        if name not in self._limits:
            stated = ((key, self.problem.resource[key].daily_limit) for key in sorted(self.keys(name)))
            self._limits[name] = [(key, limit) for key, limit in stated if limit is not None]
        return self._limits[name]


class StudentsWeek(Week):
    """One in which a lecture also pushes out those that share a student with it."""

    @cached_property
    def _avoided(self) -> dict[str, frozenset[Key]]:
        return {}

    def avoided(self, name: str) -> frozenset[Key]:
        if name not in self._avoided:
            others = courses_taken_with(self.problem).get(name, ())
            self._avoided[name] = self.keys(name).union(("course", other) for other in others)
        return self._avoided[name]


class Search:
    """Best first. With a `greed` of 1 the shortest chains come first; with more it gets deep sooner.

    Each lecture moves once. That loses nothing, so a search that runs dry has shown that there is no chain.
    """

    def __init__(self, week: Week, greed: float, *, within_limits: bool = True) -> None:
        self.week, self.greed, self.within_limits = week, greed, within_limits
        self.heap: list[tuple[float, int, int, State, Move | None, int]] = []
        self.ticket, self.work = count(), 0
        self.seen: set[tuple[int, frozenset[tuple[str, int, str | None]]]] = set()
        self.has_skipped = False  # Some way on, so running dry proves nothing.

    def push(self, state: State, move: Move | None = None, ejected: int = 0) -> None:
        """The state is made only if its turn comes."""
        waiting = (state.waiting | ejected).bit_count() - (move is not None)
        cost = (state.gone | ejected).bit_count() + (self.greed - 1) * waiting
        heapq.heappush(self.heap, (cost, waiting, next(self.ticket), state, move, ejected))

    def reliefs(self, state: State, move: Move, ejected: int) -> Iterable[int]:
        """The sets to eject so that no daily limit is passed, or passed further than it was."""
        week, lectures, day = self.week, self.week.lectures, move.place.day
        lecture, choices = lectures[move.number], [ejected]
        limits = week.limits(lecture.course) if self.within_limits else ()
        for (key, limit), layer in product(limits, week.layers[move.place.weeks]):
            first, hours = week.held(key, day, layer)
            room = max(limit, hours) - lecture.length
            for other in state.moves:
                if (
                    other.place.day == day
                    and key in week.people[lectures[other.number].course]
                    and layer in week.layers[other.place.weeks]
                ):
                    room -= lectures[other.number].length
            longer = []
            for choice in choices:
                staying = [n for n in first if not (state.gone | choice) >> n & 1]
                if (excess := sum(lectures[n].length for n in staying) - room) <= 0:
                    longer.append(choice)
                else:
                    longer += (
                        choice | 1 << n for n in staying if lectures[n].length >= excess and not week.fixed >> n & 1
                    )
                    self.has_skipped |= excess > 1 and len(staying) > 1
            choices = longer
        return choices

    def free_places(self, state: State, number: int) -> list[Place]:
        week, lectures, taken = self.week, self.week.lectures, 0
        keys = week.avoided(lectures[number].course)
        for move in state.moves:
            if not keys.isdisjoint(week.people[lectures[move.number].course]):
                taken |= move.place.cells
        self.work += len(state.moves) // 2
        return [place for place in week.places(number) if not place.cells & taken]

    def expand(self, state: State) -> None:
        """Places the waiting lecture that has the least choice."""
        lectures, staying = self.week.lectures, ~state.gone
        number, places = min(((n, self.free_places(state, n)) for n in members(state.waiting)), key=lambda x: len(x[1]))
        lecture = lectures[number]
        twins = {
            (place.day, place.period, lectures[n].weeks)
            for place in places
            for n in self.week.days.get((("course", lecture.course), place.day), ())
            if staying >> n & 1 and (lectures[n].period, lectures[n].length) == (place.period, lecture.length)
        }
        for place in places:
            if place[:3] not in twins:
                move = Move(number, place)
                for ejected in self.reliefs(state, move, place.rivals & staying):
                    self.push(state, move, ejected)
        self.work += 4 + len(places)

    def ends(self, budget: int) -> Iterator[State]:
        """The states in which nothing waits, until so much work is done."""
        lectures = self.week.lectures
        while self.heap and self.work < budget:
            *_rank, state, move, ejected = heapq.heappop(self.heap)
            waiting = (state.waiting | ejected) & ~(1 << move.number if move else 0)
            state = State((*state.moves, move) if move else state.moves, state.gone | ejected, waiting)
            mark = state.gone, frozenset((lectures[x.number].course, x.place.cells, x.room) for x in state.moves)
            self.work += 1
            if mark not in self.seen:
                self.seen.add(mark)
                if waiting:
                    self.expand(state)
                else:
                    yield state

    @property
    def has_run_dry(self) -> bool:
        return not self.heap and not self.has_skipped
