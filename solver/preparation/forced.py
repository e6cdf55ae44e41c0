"""What a repair has to change, by counting."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate

from solver.preparation.indexed_term import NONE, IndexedTerm, span
from solver.problem import Lecture
from solver.score import CHANGES


def least_change(indexed: IndexedTerm, lecture: Lecture) -> str | None:
    """The greatest of the changes that one of the start's lectures cannot escape, even if it were the only one."""
    course, day = indexed.number["course", lecture.course], lecture.day
    demand, periods = indexed.demands[course], span(lecture.period, lecture.length)
    is_wanted = any(block.length == lecture.length and lecture.weeks in block.weeks for block in demand.course.wanted)
    if not is_wanted or periods & ~indexed.reach(course)[day]:
        return "moved"
    free = [teacher for teacher in demand.candidates or () if not periods & ~indexed.owners[teacher].open[day]]
    if free and all(indexed.is_new_teacher(course, teacher) for teacher in free):
        return "restaffed"
    pool = indexed.pool_of.get(lecture.room or "", NONE)
    if lecture.room is not None and (pool not in demand.pools or periods & ~indexed.pools[pool].open[day]):
        return "rehoused"
    return None


def forced_changes(indexed: IndexedTerm, made: Mapping[str, int]) -> Iterator[tuple[str, int, dict[str, int]]]:
    """Bounds on the changes and on the rooms, each for timetables that make no more of the changes ranked above it."""
    least = [(lecture, least_change(indexed, lecture)) for lecture in indexed.start.lectures]
    forced, given = Counter(change for _lecture, change in least), dict[str, int]()
    spare = 0  # Changes so far beyond those that are forced. Each may stand in for a lesser one.
    for measure in CHANGES:
        yield measure, max(0, forced[measure] - spare), dict(given)
        given[measure] = made[measure]
        spare += made[measure] - forced[measure]
    # A room stays in use unless every lecture that could keep it changes.
    locked = {lecture.room for lecture in indexed.held.lectures} - {None}
    keepers = Counter(x.room for x, change in least if x.room and not change and x.room not in locked)
    yield "rooms", len(locked) + sum(emptied > spare for emptied in accumulate(sorted(keepers.values()))), given
