"""The last stage: a concrete room for each lecture, so that groups change room as seldom as they can."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, span
from solver.problem import Timetable


def rooms_needed(indexed: IndexedTerm, plan: Plan) -> list[list[int]]:
    """For each pool, the periods in which it needs a first room, a second, and so on."""
    use = Counter(
        (x.pool, x.day, x.period + step) for x in plan.placements for step in range(x.length) if x.pool != NONE
    )
    levels = [[0] * pool.held for pool in indexed.pools]
    for (pool, _, _), rooms in use.items():
        levels[pool] += [0] * (rooms - len(levels[pool]))
        for level in range(rooms):
            levels[pool][level] += 1
    return levels


class Start(NamedTuple):
    """The rooms that the lectures which keep their time had, and the courses that have another teacher now."""

    rooms: dict[Placement, list[str]]
    restaffed: set[int]
    repair: bool


class RoomDay:
    """One day's lectures and their rooms."""

    def __init__(
        self,
        indexed: IndexedTerm,
        lectures: list[Placement],
        held: dict[Placement, str],
        usable: list[list[str]],
        start: Start,
    ) -> None:
        self.indexed, self.held, self.usable, self.start = indexed, held, usable, start
        self.lectures = sorted(lectures, key=lambda x: x.period)
        self.room: dict[Placement, str] = {}
        self.occupants: dict[str, list[Placement]] = defaultdict(list)
        self.dealt: dict[str, int] = defaultdict(int)  # Each room's periods, until trading begins.
        self.routes: dict[int, list[Placement]] = defaultdict(list)
        for lecture in self.lectures:
            for group in self.groups(lecture):
                self.routes[group].append(lecture)

    def groups(self, lecture: Placement) -> list[int]:
        return self.indexed.demands[lecture.course].groups

    def free(self, lecture: Placement) -> list[str]:
        periods = span(lecture.period, lecture.length)
        return [room for room in self.usable[lecture.pool] if not self.dealt[room] & periods]

    def give(self, lecture: Placement, room: str) -> None:
        self.room[lecture] = room
        self.occupants[room].append(lecture)
        self.dealt[room] |= span(lecture.period, lecture.length)

    def neighbours(self, lecture: Placement) -> list[str]:
        """The rooms that the lecture's groups come from, and the locked ones that they go to next."""
        found = []
        for group in self.groups(lecture):
            route = self.routes[group]
            at = route.index(lecture)
            found += [self.room[x] for x in route[max(0, at - 1) : at + 2] if x in self.room]
        return found

    def next_wanted(self, room: str, period: int) -> int:
        """When the room's latest user has its next lecture."""
        before = [x for x in self.occupants[room] if x.period < period]
        groups = self.groups(max(before, key=lambda x: x.period)) if before else []
        return min((x.period for group in groups for x in self.routes[group] if x.period >= period), default=1000)

    def deal(self, wished: dict[Placement, str], homes: dict[int, str]) -> None:
        """Period by period, which always succeeds in a pool that has enough rooms in each period."""
        for lecture in self.lectures:
            if lecture in self.held:
                self.give(lecture, self.held[lecture])
        for period in sorted({lecture.period for lecture in self.lectures}):
            starting = [x for x in self.lectures if x.period == period]
            for lecture in starting:
                if lecture not in self.room and wished.get(lecture) in self.free(lecture):
                    self.give(lecture, wished[lecture])
            for lecture in starting:
                near = self.neighbours(lecture)
                if lecture not in self.room and (stay := [room for room in self.free(lecture) if room in near]):
                    self.give(lecture, max(stay, key=near.count))
            for lecture in starting:
                if lecture not in self.room:
                    self.give(lecture, self.arrive(lecture, homes))

    def arrive(self, lecture: Placement, homes: dict[int, str]) -> str:
        """The room that others will miss least; of those, the group's usual one, or else nobody's."""
        first = next(iter(self.groups(lecture)), NONE)
        claims = Counter(homes.values())
        room = max(
            self.free(lecture), key=lambda r: (self.next_wanted(r, lecture.period), r == homes.get(first), -claims[r])
        )
        homes.setdefault(first, room)
        return room

    def changes(self, groups: Iterable[int]) -> int:
        return sum(
            self.indexed.owners[group].copies
            * sum(self.room[a] != self.room[b] for a, b in pairwise(self.routes[group]))
            for group in groups
        )

    def cost(self, lectures: Collection[Placement]) -> tuple[int, ...]:
        """Of these lectures' rooms. A repair keeps rooms first; any other run keeps them where it costs nothing."""
        changes = self.changes({group for x in lectures for group in self.groups(x)})
        left = [x for x in lectures for room in self.start.rooms.get(x, ()) if room != self.room[x]]
        if self.start.repair:
            return sum(x.course not in self.start.restaffed for x in left), len(left), changes
        return changes, len(left)

    def traders(self, one: str, other: str, periods: int) -> list[Placement] | None:
        """The lectures of two rooms in some periods, if they may all go to the other room."""
        indexed = self.indexed
        moving = [x for x in self.occupants[one] + self.occupants[other] if span(x.period, x.length) & periods]
        pools = indexed.pool_of[one], indexed.pool_of[other]
        for x in moving:
            wanted, number = span(x.period, x.length), pools[self.room[x] == one]
            there, here = indexed.pools[number], indexed.pools[pools[self.room[x] != one]]
            if wanted & ~periods or x in self.held or number not in indexed.demands[x.course].pools:
                return None
            if x.course in indexed.minding_rooms and indexed.pooled.pool_of[one] != indexed.pooled.pool_of[other]:
                return None
            if wanted & (~there.open[x.day] | there.rather_not[x.day] & ~here.rather_not[x.day]):
                return None
        return moving

    def exchange(self, one: str, other: str, moving: list[Placement]) -> None:
        self.room.update({x: other if self.room[x] == one else one for x in moving})
        both = self.occupants[one] + self.occupants[other]
        self.occupants[one], self.occupants[other] = (
            [x for x in both if self.room[x] == room] for room in (one, other)
        )

    def trade(self, one: str, other: str, periods: int) -> bool:
        """Let two rooms trade their lectures in some periods, if that is allowed and costs less."""
        if not (moving := self.traders(one, other, periods)):
            return False
        before = self.cost(moving)
        self.exchange(one, other, moving)
        if self.cost(moving) < before:
            return True
        self.exchange(one, other, moving)
        return False

    def smooth(self, in_use: Collection[str]) -> None:
        """Trade rooms around each change, and for each lecture that has left its room, until no trade helps."""
        improved, periods = True, self.indexed.periods
        while improved:
            improved = False
            for route in self.routes.values():
                for a, b in pairwise(route):
                    if self.room[a] == self.room[b]:
                        continue
                    later = (span(b.period, width) for width in range(periods - b.period, 0, -1))
                    earlier = (span(first, a.period + a.length - first) for first in range(a.period + 1))
                    improved |= any(self.trade(self.room[a], self.room[b], its) for its in (*later, *earlier))
            for x, room in self.strays():
                if room in in_use:
                    ends = range(x.period + x.length, periods + 1)
                    around = (span(first, end - first) for first in range(x.period, -1, -1) for end in ends)
                    improved |= any(self.trade(self.room[x], room, its) for its in around)

    def strays(self) -> Iterator[tuple[Placement, str]]:
        """The lectures that have kept their time and not their room, each with the room that it had."""
        return ((x, room) for x in self.lectures for room in self.start.rooms.get(x, ()) if room != self.room[x])


def reopen(days: list[RoomDay], in_use: set[str]) -> bool:
    """Use one of the start's rooms in place of another all week, if more lectures then have the room that they had."""
    indexed, pairs = days[0].indexed, Counter((day.room[x], room) for day in days for x, room in day.strays())
    at_home = Counter(room for day in days for x, room in day.room.items() if room in day.start.rooms.get(x, ()))
    for (now, old), returning in pairs.most_common():
        if old in in_use or old not in indexed.pool_of or returning <= at_home[now]:
            continue
        if days[0].start.repair and at_home[now]:
            continue
        moving = [day.traders(now, old, span(0, indexed.periods)) for day in days]
        if None not in moving:
            for day, its in zip(days, moving, strict=True):
                day.exchange(now, old, its or [])
            in_use ^= {now, old}
            return True
    return False


def give_rooms(indexed: IndexedTerm, plan: Plan, *, repair: bool = False) -> Timetable:
    """The plan as a timetable. Lectures keep the rooms that they started with, as `RoomDay.cost` says."""
    locks = {(c, x.day, x.period, x.length): x for c, demand in enumerate(indexed.demands) for x in demand.locks}
    held = {x: room for x in plan.placements if x[:4] in locks and (room := locks[x[:4]].room)}
    start = Start(
        {x: indexed.home_rooms[x[:4]] for x in plan.placements if x[:4] in indexed.home_rooms},
        {course for course, teacher in enumerate(plan.teachers) if indexed.is_new_teacher(course, teacher)},
        repair,
    )
    wished = {x: rooms[0] for x, rooms in start.rooms.items()}
    popular, locked = Counter(wished.values()), set(held.values())
    usable = [
        sorted((room.id for room in pool.rooms), key=lambda name: (name not in locked, -popular[name]))[: len(levels)]
        for pool, levels in zip(indexed.pools, rooms_needed(indexed, plan), strict=True)
    ]
    in_use = {room for rooms in usable for room in rooms}
    days: list[RoomDay] = []
    homes: dict[int, str] = {}
    for number in range(indexed.days):
        lectures, attempts = [x for x in plan.placements if x.day == number and x.pool != NONE], []
        for wishes in (wished, {}) if wished and not repair else (wished,):
            attempts.append(RoomDay(indexed, lectures, held, usable, start))
            attempts[-1].deal(wishes, homes)
            attempts[-1].smooth(in_use)
        days.append(min(attempts, key=lambda attempt: attempt.cost(attempt.lectures)))
    while reopen(days, in_use):
        for day in days:
            day.smooth(in_use)
    return indexed.timetable(plan, {x: room for day in days for x, room in day.room.items()})
