"""Between plans and the kernel's lectures, each of which stands for a lock or for one of its course's blocks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.annealing.addressing import Array
from solver.annealing.kernel.state import CHOICE, State
from solver.derived import derived
from solver.occupancy import weeks_of
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, Wanted


class Choices(NamedTuple):
    records: Array
    stretch: dict[tuple[int, Wanted], tuple[int, int]]  # Of the records, for a course's block or lock.
    homes: dict[tuple[int, int, int], int]  # The row of each course, length and pattern that the start has.


@derived
def choices_of(indexed: IndexedTerm) -> Choices:
    kinds = dict.fromkeys((spot.course, spot.length, spot.pattern) for spot in indexed.start_spots)
    homes, stretch = {kind: row for row, kind in enumerate(kinds, start=1)}, {}
    rows: list[tuple[int, ...]] = []
    taken = indexed.layers.taken
    held = [weeks_of(indexed.problem)[pattern] for pattern in indexed.layers.patterns]
    for course, demand in enumerate(indexed.demands):
        locked = (Wanted(x.length, (x.pattern,)) for x in map(indexed.placement, demand.locks))
        for block in dict.fromkeys((*locked, *demand.blocks)):
            stretch[course, block] = len(rows), len(rows) + len(block.patterns)
            rows += [
                (p, taken[p], held[p], held[p].bit_count(), homes.get((course, block.length, p), 0))
                for p in block.patterns
            ]
    records = np.zeros(len(rows), CHOICE)
    for name, column in zip(("pattern", "layers", "held", "weeks", "home"), zip(*rows, strict=True), strict=True):
        records[name] = column
    return Choices(records, stretch, homes)


def seated(blocks: Sequence[Wanted], lectures: Sequence[Placement]) -> list[int]:
    """For each block, which of the lectures has it, or NONE. As many as can be have one, the earliest first."""
    if len(lectures) == len(blocks) and all(
        x.length == block.length and x.pattern in block.patterns for x, block in zip(lectures, blocks, strict=True)
    ):
        return list(range(len(blocks)))  # As they come from the kernel.
    holders = [NONE] * len(blocks)

    def seat(number: int, tried: set[int]) -> bool:
        x = lectures[number]
        fitting = [k for k, block in enumerate(blocks) if block.length == x.length and x.pattern in block.patterns]
        for k in sorted(fitting, key=lambda k: holders[k] != NONE):
            if k not in tried:
                tried.add(k)
                if holders[k] == NONE or seat(holders[k], tried):
                    holders[k] = number
                    return True
        return False

    for number in range(len(lectures)):
        seat(number, set())
    # A lecture in weeks that its course no longer has may still keep its time.
    for number in sorted(set(range(len(lectures))).difference(holders)):
        free = (k for k, block in enumerate(blocks) if block.length == lectures[number].length and holders[k] == NONE)
        if (k := next(free, NONE)) != NONE:
            holders[k] = number
    return holders


def unlocked_seats(indexed: IndexedTerm, course: int, lectures: Sequence[Placement]) -> list[tuple[Wanted, int]]:
    """The blocks that the locks leave, longest first, each with which of these other lectures has it, or NONE."""
    demand = indexed.demands[course]
    locks = len(demand.locks)
    holders = seated(demand.blocks, [*map(indexed.placement, demand.locks), *lectures])
    left = [
        (block, max(NONE, n - locks)) for block, n in zip(demand.blocks, holders, strict=True) if not 0 <= n < locks
    ]
    return sorted(left, key=lambda pair: -pair[0].length)


def unlocked_blocks(indexed: IndexedTerm, course: int) -> list[Wanted]:
    return [block for block, _holder in unlocked_seats(indexed, course, ())]


def wanted_places(indexed: IndexedTerm, s: State, plan: Plan) -> Array:
    """Match a plan's placements to the kernel's lectures: locks first, then the plan's own order, then the rest.

    Which blocks a course's locks stand for can depend on the plan, so its other lectures get their choices anew.
    """
    stretch, firsts, offered = choices_of(indexed).stretch, s.courses["lectures"].tolist(), defaultdict(list)
    for order, x in enumerate(plan.placements):
        offered[x.course].append((order, x))
    rows, stretches = [], []  # Each row begins with its place in the order.
    for course, demand in enumerate(indexed.demands):
        others = offered[course]
        for number, lock in enumerate(map(indexed.placement, demand.locks), start=firsts[course]):
            pool = (
                next((x.pool for _order, x in reversed(others) if x.spot == lock.spot), NONE)
                if lock.pool == NONE
                else lock.pool
            )
            others = [(order, x) for order, x in others if x.spot != lock.spot]
            stretches.append(stretch[course, Wanted(lock.length, (lock.pattern,))])
            rows.append((NONE, number, lock.day, lock.period, pool, stretches[-1][0]))
        seats = unlocked_seats(indexed, course, [x for _order, x in others])
        for number, (block, holder) in enumerate(seats, start=firsts[course] + len(demand.locks)):
            stretches.append(stretch[course, block])
            choice = stretches[-1][0]
            if holder == NONE:
                rows.append((len(plan.placements), number, NONE, NONE, NONE, choice))
                continue
            order, x = others[holder]
            if x.pattern in block.patterns:
                choice += block.patterns.index(x.pattern)
            else:
                order = len(plan.placements)
            rows.append((order, number, x.day, x.period, x.pool if x.pool in demand.pools else NONE, choice))
    s.lectures["choices"], s.lectures["choices_end"] = zip(*stretches, strict=True)
    return np.array(sorted(rows), np.int64)[:, 1:].copy()


def plan(s: State, prefix: str) -> Plan:
    """The timetable in hand, or with the prefix `best_` the best one met."""
    columns = s.lectures[["course", f"{prefix}day", f"{prefix}period", "length", f"{prefix}pool"]].tolist()
    patterns = s.choices["pattern"][s.lectures[f"{prefix}choice"]].tolist()
    placements = [Placement._make((*row, p)) for row, p in zip(columns, patterns, strict=True) if row[1] != NONE]
    return Plan(placements, s.courses[f"{prefix}teacher"].tolist())
