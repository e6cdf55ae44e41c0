"""The last stage: a concrete room for each lecture, so that groups change room as seldom as they can."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, bits, span
from solver.problem import Timetable


def rooms_needed(indexed: IndexedTerm, plan: Plan) -> list[list[int]]:
    """For each pool, the periods in which it needs a first room in some week, a second, and so on."""
    layers = [bits(taken) for taken in indexed.layers.taken]
    use = Counter(
        (x.pool, x.day, x.period + step, layer)
        for x in plan.placements
        if x.pool != NONE
        for step in range(x.length)
        for layer in layers[x.pattern]
    )
    most = {cell[:3]: rooms for cell, rooms in reversed(use.most_common())}
    levels = [[0] * pool.held for pool in indexed.pools]
    for (pool, _, _), rooms in most.items():
        levels[pool] += [0] * (rooms - len(levels[pool]))
        for level in range(rooms):
            levels[pool][level] += 1
    return levels


class Start(NamedTuple):
    """The rooms that the lectures which keep their time had, and the courses that have another teacher now."""

    rooms: dict[Placement, list[str]]
    restaffed: set[int]
    repair: bool


class Route(NamedTuple):
    """A group's lectures of one day, in each of so many weeks."""

    weeks: int
    lectures: list[Placement]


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
        self.dealt: dict[str, int] = defaultdict(int)  # Each room's cells, until trading begins.
        self.cells = {lecture: indexed.cells(lecture) for lecture in lectures}
        self.attended: dict[int, list[Placement]] = defaultdict(list)
        for lecture in self.lectures:
            for group in self.groups(lecture):
                self.attended[group].append(lecture)
        self.routes = {group: list(self.routes_through(its)) for group, its in self.attended.items()}

    def routes_through(self, lectures: list[Placement]) -> Iterator[Route]:
        taken = self.indexed.layers.taken
        for layer, weeks in self.indexed.alike_layers(x.course for x in lectures).items():
            yield Route(weeks.bit_count(), [x for x in lectures if taken[x.pattern] >> layer & 1])

    def groups(self, lecture: Placement) -> list[int]:
        return self.indexed.demands[lecture.course].groups

    def free(self, lecture: Placement) -> list[str]:
        cells = self.cells[lecture]
        return [room for room in self.usable[lecture.pool] if not self.dealt[room] & cells]

    def give(self, lecture: Placement, room: str) -> None:
        self.room[lecture] = room
        self.occupants[room].append(lecture)
        self.dealt[room] |= self.cells[lecture]

    def neighbours(self, lecture: Placement) -> list[str]:
        """The rooms that the lecture's groups come from, and the locked ones that they go to next."""
        found = []
        for group in self.groups(lecture):
            for route in (its for _weeks, its in self.routes[group] if lecture in its):
                at = route.index(lecture)
                found += [self.room[x] for x in route[max(0, at - 1) : at + 2] if x in self.room]
        return found

    def next_wanted(self, room: str, period: int) -> int:
        """When the room's latest user has its next lecture."""
        before = [x for x in self.occupants[room] if x.period < period]
        groups = self.groups(max(before, key=lambda x: x.period)) if before else []
        return min((x.period for group in groups for x in self.attended[group] if x.period >= period), default=1000)

    def deal(self, wished: dict[Placement, str], homes: dict[int, str]) -> bool:
        """Period by period, which always succeeds in an exact pool that has enough rooms in each period."""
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
                    if not self.free(lecture):
                        return False
                    self.give(lecture, self.arrive(lecture, homes))
        return True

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
            self.indexed.owners[group].copies * weeks * sum(self.room[a] != self.room[b] for a, b in pairwise(route))
            for group in groups
            for weeks, route in self.routes[group]
        )

    def cost(self, lectures: Collection[Placement]) -> tuple[int, ...]:
        """Of these lectures' rooms. A repair keeps rooms first; any other run keeps them where it costs nothing."""
        changes = self.changes({group for x in lectures for group in self.groups(x)})
        left = [x for x in lectures for room in self.start.rooms.get(x, ()) if room != self.room[x]]
        if self.start.repair:
            return sum(x.course not in self.start.restaffed for x in left), len(left), changes
        return changes, len(left)

    def traders(self, one: str, other: str, cells: int) -> list[Placement] | None:
        """The lectures of two rooms in some cells, if they may all go to the other room."""
        indexed = self.indexed
        moving = [x for x in self.occupants[one] + self.occupants[other] if self.cells[x] & cells]
        pools = indexed.pool_of[one], indexed.pool_of[other]
        for x in moving:
            wanted, number = span(x.period, x.length), pools[self.room[x] == one]
            there, here = indexed.pools[number], indexed.pools[pools[self.room[x] != one]]
            if self.cells[x] & ~cells or x in self.held or number not in indexed.demands[x.course].pools:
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

    def stretches(self, periods: Iterable[int], *lectures: Placement) -> Iterator[int]:
        """The cells of each stretch of periods: in every week, and in those of one of these lectures."""
        stacks = dict.fromkeys(self.indexed.stacks[pattern] for pattern in (0, *(x.pattern for x in lectures)))
        return (its * stack for its in periods for stack in stacks)

    def trade(self, one: str, other: str, cells: int) -> bool:
        """Let two rooms trade their lectures in some cells, if that is allowed and costs less."""
        if not (moving := self.traders(one, other, cells)):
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
            for _weeks, route in chain.from_iterable(self.routes.values()):
                for a, b in pairwise(route):
                    if self.room[a] == self.room[b]:
                        continue
                    later = (span(b.period, width) for width in range(periods - b.period, 0, -1))
                    earlier = (span(first, a.period + a.length - first) for first in range(a.period + 1))
                    cells = self.stretches(chain(later, earlier), a, b)
                    improved |= any(self.trade(self.room[a], self.room[b], its) for its in cells)
            for x, room in self.strays():
                if room in in_use:
                    ends = range(x.period + x.length, periods + 1)
                    around = (span(first, end - first) for first in range(x.period, -1, -1) for end in ends)
                    improved |= any(self.trade(self.room[x], room, its) for its in self.stretches(around, x))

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
        moving = [day.traders(now, old, span(0, indexed.periods) * indexed.stacks[0]) for day in days]
        if None not in moving:
            for day, its in zip(days, moving, strict=True):
                day.exchange(now, old, its or [])
            in_use ^= {now, old}
            return True
    return False


def sure_rooms(indexed: IndexedTerm, plan: Plan, repair: bool) -> tuple[IndexedTerm, Plan, dict[Placement, int]]:
    """The term and plan to deal in, and one way to house the lectures of its inexact pools: which room each has.

    Outside a repair, rooms that were apart only to be sure of such a way are pooled again, so that groups can stay.
    """
    pooled = indexed.pooled
    if repair or pooled is indexed or all(pool.exact for pool in pooled.pools):
        return indexed, plan, {}
    together, found, rooms = indexed.in_pools(plan), {}, defaultdict[int, dict[int, int]](dict)
    for apart, x in zip(plan.placements, together.placements, strict=True):
        if x.pool != NONE and not pooled.pools[x.pool].exact:
            found[x] = rooms[x.pool].setdefault(apart.pool, len(rooms[x.pool]))
    return pooled, together, found


def give_rooms(indexed: IndexedTerm, plan: Plan, *, repair: bool = False) -> Timetable:
    """The plan as a timetable. Lectures keep the rooms that they started with, as `RoomDay.cost` says.

    The term's pools must be exact.
    """
    indexed, plan, sure = sure_rooms(indexed, plan, repair)
    locks = {indexed.placement(x).spot: x.room for demand in indexed.demands for x in demand.locks}
    held = {x: room for x in plan.placements if (room := locks.get(x.spot))}
    start = Start(
        {x: indexed.start_rooms[x.spot] for x in plan.placements if x.spot in indexed.start_rooms},
        {course for course, teacher in enumerate(plan.teachers) if indexed.is_new_teacher(course, teacher)},
        repair,
    )
    wished = {x: rooms[0] for x, rooms in start.rooms.items()}
    popular, locked = Counter(wished.values()), set(held.values())
    needed = [len(levels) for levels in rooms_needed(indexed, plan)]
    for x, number in sure.items():
        needed[x.pool] = max(needed[x.pool], number + 1)
    usable = [
        sorted((room.id for room in pool.rooms), key=lambda name: (name not in locked, -popular[name]))[:rooms]
        for pool, rooms in zip(indexed.pools, needed, strict=True)
    ]
    in_use = {room for rooms in usable for room in rooms}
    ways = [wished, {}] if wished and not repair else [wished]
    if sure:
        ways.append(wished | {x: usable[x.pool][number] for x, number in sure.items()})
    days: list[RoomDay] = []
    homes: dict[int, str] = {}
    for number in range(indexed.days):
        lectures, attempts = [x for x in plan.placements if x.day == number and x.pool != NONE], []
        for wishes in ways:
            attempt = RoomDay(indexed, lectures, held, usable, start)
            if attempt.deal(wishes, homes):
                attempt.smooth(in_use)
                attempts.append(attempt)
        days.append(min(attempts, key=lambda attempt: attempt.cost(attempt.lectures)))
    while reopen(days, in_use):
        for day in days:
            day.smooth(in_use)
    return indexed.timetable(plan, {x: room for day in days for x, room in day.room.items()})
