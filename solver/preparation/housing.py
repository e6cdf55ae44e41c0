"""Rooms for the lectures of a pool that counting does not settle.

Three lectures that meet in pairs, in different weeks, are never more than two at once and need three rooms.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan
from solver.preparation.rooms import rooms_needed

SECOND_THOUGHTS = 2000  # Rooms taken back, for one day of a pool, before it gets one more.


def free_rooms(busy: Sequence[int], cells: int, ahead: int) -> Iterator[int]:
    """One of each that differ in what they have `ahead`. The fullest come first, to keep others for weekly lectures."""
    distinct = {taken & ahead: room for room, taken in reversed(list(enumerate(busy))) if not taken & cells}
    return (distinct[taken] for taken in sorted(distinct, key=int.bit_count, reverse=True))


def fitted(lectures: Sequence[tuple[int, int]], rooms: int) -> list[int] | None:
    """A room for each, if a short search finds them. A lecture is its cells, and all cells from its start on."""
    busy, chosen, options = [0] * rooms, list[int](), list[Iterator[int]]()
    patience = SECOND_THOUGHTS
    while len(chosen) < len(lectures):
        if len(options) == len(chosen):
            options.append(free_rooms(busy, *lectures[len(chosen)]))
        if (room := next(options[-1], NONE)) != NONE:
            busy[room] |= lectures[len(chosen)][0]
            chosen.append(room)
        elif chosen and patience:
            patience -= 1
            options.pop()
            room = chosen.pop()
            busy[room] ^= lectures[len(chosen)][0]
        else:
            return None
    return chosen


def first_come(lectures: Sequence[tuple[int, int]], rooms: int) -> Iterator[int]:
    """A room for each, or NONE."""
    busy = [0] * rooms
    for cells, ahead in lectures:
        if (room := next(free_rooms(busy, cells, ahead), NONE)) != NONE:
            busy[room] |= cells
        yield room


def house(indexed: IndexedTerm, plan: Plan) -> dict[Placement, int]:
    """Which room of its pool each lecture of an inexact pool gets, using as few as it can. Some may get none."""
    days: dict[tuple[int, int], list[Placement]] = defaultdict(list)
    for x in plan.placements:
        if x.pool != NONE and not indexed.pools[x.pool].exact:
            days[x.pool, x.day].append(x)
    needed = [len(levels) for levels in rooms_needed(indexed, plan)] if days else []
    found: dict[Placement, int] = {}
    for (pool, _day), placements in days.items():
        placements.sort(key=lambda x: (x.period, -indexed.cells(x).bit_count()))
        rests = (x._replace(length=indexed.periods - x.period, pattern=0) for x in placements)
        lectures = [(indexed.cells(x), indexed.cells(rest)) for x, rest in zip(placements, rests, strict=True)]
        size = len(indexed.pools[pool].rooms)
        while (rooms := fitted(lectures, needed[pool])) is None and needed[pool] < size:
            needed[pool] += 1
        given = zip(placements, rooms or first_come(lectures, size), strict=True)
        found |= {x: room for x, room in given if room != NONE}
    return found


def housed(exact: IndexedTerm, plan: Plan) -> Plan:
    """A plan of the pooled term as one of this, which has its inexact pools apart. Some lectures may get none."""
    pooled = exact.pooled
    given = house(pooled, plan)

    def pool_of(x: Placement) -> int:
        if x.pool == NONE or not (pooled.pools[x.pool].exact or x in given):
            return NONE
        return exact.pool_of[pooled.pools[x.pool].rooms[given.get(x, 0)].id]

    return plan._replace(placements=[x._replace(pool=pool_of(x)) for x in plan.placements])


def spread(exact: IndexedTerm, budget: Sequence[int], near: Plan) -> list[int]:
    """A budget of rooms for the pooled term, as one for this: of each pool, those that the plan uses most."""
    use, left, found = Counter(x.pool for x in near.placements), list(budget), [0] * len(exact.pools)
    for k in sorted(range(len(found)), key=lambda k: -use[k]):
        pool = exact.pooled.pool_of[exact.pools[k].rooms[0].id]
        found[k] = min(left[pool], len(exact.pools[k].rooms))
        left[pool] -= found[k]
    return found
