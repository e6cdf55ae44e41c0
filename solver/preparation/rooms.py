"""The last stage: a concrete room for each lecture, so that groups change room as seldom as they can."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise

from solver.preparation.layout import NONE, Layout, Placement, Plan, span
from solver.problem import Timetable


def rooms_needed(layout: Layout, plan: Plan) -> list[list[int]]:
    """For each pool, the periods in which it needs a first room, a second, and so on."""
    use = Counter(
        (x.pool, x.day, x.period + step) for x in plan.placements for step in range(x.length) if x.pool != NONE
    )
    levels = [[0] * pool.held for pool in layout.pools]
    for (pool, _, _), rooms in use.items():
        levels[pool] += [0] * (rooms - len(levels[pool]))
        for level in range(rooms):
            levels[pool][level] += 1
    return levels


class RoomDay:
    """One day's lectures and their rooms."""

    def __init__(self, layout: Layout, lectures: list[Placement], held: dict[Placement, str], usable: list[list[str]]):
        self.layout, self.held, self.usable = layout, held, usable
        self.lectures = sorted(lectures, key=lambda x: x.period)
        self.room: dict[Placement, str] = {}
        self.occupants: dict[str, list[Placement]] = defaultdict(list)
        self.dealt: dict[str, int] = defaultdict(int)  # Each room's periods, until trading begins.
        self.routes: dict[int, list[Placement]] = defaultdict(list)
        for lecture in self.lectures:
            for group in self.groups(lecture):
                self.routes[group].append(lecture)

    def groups(self, lecture: Placement) -> list[int]:
        return self.layout.demands[lecture.course].groups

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
            self.layout.owners[group].copies
            * sum(self.room[a] != self.room[b] for a, b in pairwise(self.routes[group]))
            for group in groups
        )

    def trade(self, one: str, other: str, periods: int) -> bool:
        """Let two rooms trade their lectures in some periods, if that is allowed and saves a change."""
        both = self.occupants[one] + self.occupants[other]
        moving = [x for x in both if span(x.period, x.length) & periods]
        pools = self.layout.pool_of[one], self.layout.pool_of[other]
        for x in moving:
            wanted, number = span(x.period, x.length), pools[self.room[x] == one]
            there, here = self.layout.pools[number], self.layout.pools[pools[self.room[x] != one]]
            if wanted & ~periods or x in self.held or number not in self.layout.demands[x.course].pools:
                return False
            if pools[0] != pools[1] and x.course in self.layout.minding_rooms:
                return False
            if wanted & (~there.open[x.day] | there.rather_not[x.day] & ~here.rather_not[x.day]):
                return False
        groups = {group for x in moving for group in self.groups(x)}
        before, were = self.changes(groups), {x: self.room[x] for x in moving}
        self.room.update({x: other if room == one else one for x, room in were.items()})
        if self.changes(groups) >= before:
            self.room.update(were)
            return False
        self.occupants[one], self.occupants[other] = (
            [x for x in both if self.room[x] == room] for room in (one, other)
        )
        return True

    def smooth(self) -> None:
        """Trade rooms around each change until no trade helps."""
        improved = True
        while improved:
            improved = False
            for route in self.routes.values():
                for a, b in pairwise(route):
                    if self.room[a] == self.room[b]:
                        continue
                    later = (span(b.period, width) for width in range(self.layout.periods - b.period, 0, -1))
                    earlier = (span(first, a.period + a.length - first) for first in range(a.period + 1))
                    improved |= any(self.trade(self.room[a], self.room[b], periods) for periods in (*later, *earlier))


def give_rooms(layout: Layout, plan: Plan) -> Timetable:
    """The plan as a timetable. Lectures keep the rooms that they started with, unless that costs a change."""
    before = {x[:4]: old for x, old in zip(layout.plan(layout.start).placements, layout.start.lectures, strict=True)}
    locks = {(c, x.day, x.period, x.length): x for c, demand in enumerate(layout.demands) for x in demand.locks}
    held = {x: room for x in plan.placements if x[:4] in locks and (room := locks[x[:4]].room)}
    wished = {x: room for x in plan.placements if x[:4] in before and (room := before[x[:4]].room)}
    popular, locked = Counter(wished.values()), set(held.values())
    usable = [
        sorted((room.id for room in pool.rooms), key=lambda name: (name not in locked, -popular[name]))[: len(levels)]
        for pool, levels in zip(layout.pools, rooms_needed(layout, plan), strict=True)
    ]
    rooms: dict[Placement, str] = {}
    homes: dict[int, str] = {}
    for day in range(layout.days):
        attempts = []
        for wishes in (wished, {}) if wished else ({},):
            attempt = RoomDay(layout, [x for x in plan.placements if x.day == day and x.pool != NONE], held, usable)
            attempt.deal(wishes, homes)
            attempt.smooth()
            attempts.append(attempt)
        rooms.update(min(attempts, key=lambda attempt: attempt.changes(attempt.routes)).room)
    return layout.timetable(plan, rooms)
