"""The hours that courses cannot avoid having in some weeks, for whatever counts them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from solver.derived import derived
from solver.occupancy import alike_weeks, weeks_of
from solver.preparation.indexed_term import IndexedTerm
from solver.problem import Block
from solver.rules.blocks import missing_blocks

BUSIEST_LAYERS = 8  # The others are not counted, which only proves less.


@derived
def blocks_of(indexed: IndexedTerm, course: int) -> tuple[Block, ...]:
    """The locked ones first, in their locks' weeks. A lock may stand for any block of its length."""
    demand = indexed.demands[course]
    if not demand.locks:
        return tuple(sorted(demand.course.wanted, key=lambda block: -block.length))

    def widened(block: Block) -> Block:
        if all(lock.length != block.length for lock in demand.locks):
            return block
        names = (name for other in demand.course.wanted if other.length == block.length for name in other.weeks)
        return Block(block.length, tuple(dict.fromkeys(names)))

    locked = (Block(lock.length, (lock.weeks,)) for lock in demand.locks)
    return (*locked, *map(widened, missing_blocks(demand.course, demand.locks)))


def weeks_alike_to(indexed: IndexedTerm, courses: Iterable[int]) -> list[int]:
    """The term's weeks, in sets that the lectures of these courses cannot tell apart."""
    if not indexed.problem.weeks:
        return [1]
    blocks = (block for course in courses for block in blocks_of(indexed, course))
    return alike_weeks(indexed.problem, {name for block in blocks for name in block.weeks})


def sure_lengths(indexed: IndexedTerm, course: int, weeks: int) -> list[int]:
    """Of the lectures that are held in these alike weeks whichever patterns are chosen."""
    held = weeks_of(indexed.problem)
    return [x.length for x in blocks_of(indexed, course) if all(held[name] & weeks for name in x.weeks)]


def possible_lengths(indexed: IndexedTerm, course: int, weeks: int) -> list[int]:
    held = weeks_of(indexed.problem)
    return [x.length for x in blocks_of(indexed, course) if any(held[name] & weeks for name in x.weeks)]


@dataclass(frozen=True)
class Tally:
    """Hours added up over `scale` layers, in which each period is therefore there so many times.

    One layer shows what is sure to be held in it. All of them together show what no choice of weeks can spread.
    """

    weeks: int
    scale: int
    shares: Mapping[str | None, int]  # How many of these layers each pattern takes.
    loads: tuple[int, ...]  # The least of each course.

    def in_busiest_week(self, load: int) -> int:
        """The hours that one of the weeks has at least."""
        return -(-load // self.scale)

    def hours_to_drop(self, indexed: IndexedTerm, courses: Iterable[int], excess: int) -> int:
        """The fewest that these courses must leave out, to have so much less load."""
        blocks = (block for course in courses for block in blocks_of(indexed, course))
        return -(-excess // max(min(self.shares[name] for name in block.weeks) for block in blocks))

    def total(self, courses: Iterable[int]) -> int:
        return sum(self.loads[course] for course in courses)


def tally_of(indexed: IndexedTerm, alike: tuple[int, ...], weeks: int) -> Tally:
    shares = {name: sum(bool(held & its) for its in alike) for name, held in weeks_of(indexed.problem).items()}
    loads = (
        sum(block.length * min(shares[name] for name in block.weeks) for block in blocks_of(indexed, course))
        for course in range(len(indexed.demands))
    )
    return Tally(weeks, len(alike), shares, tuple(loads))


@derived
def tallies(indexed: IndexedTerm) -> list[Tally]:
    """The busiest layers, each standing for all that have its loads. Where weeks are chosen, all together come last."""
    if not indexed.problem.weeks:
        return [Tally(1, 1, {None: 1}, tuple(demand.course.hours for demand in indexed.demands))]
    alike, by_loads = indexed.layers.weeks, dict[tuple[int, ...], int]()
    single = [tally_of(indexed, (weeks,), weeks) for weeks in alike]
    for tally in single:
        by_loads[tally.loads] = by_loads.get(tally.loads, 0) | tally.weeks
    found: list[Tally] = []
    for tally in sorted(single, key=lambda tally: -sum(tally.loads)):
        is_lighter = any(all(map(int.__le__, tally.loads, other.loads)) for other in found)
        if not is_lighter and len(found) < BUSIEST_LAYERS:
            found.append(Tally(by_loads[tally.loads], 1, tally.shares, tally.loads))
    whole = tally_of(indexed, alike, weeks_of(indexed.problem)[None])
    return [*found, whole] if sum(whole.loads) > sum(sum(tally.loads) for tally in single) else found


def weeks_as_busy(indexed: IndexedTerm, tally: Tally, courses: Iterable[int]) -> int:
    """Those in which each of these courses has at least the hours that it has in one layer's tally."""
    courses = list(courses)
    return sum(
        weeks
        for weeks in weeks_alike_to(indexed, courses)
        if all(sum(sure_lengths(indexed, course, weeks)) >= tally.loads[course] for course in courses)
    )
