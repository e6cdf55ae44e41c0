"""Plans with some of the start's teachers or rooms put back, to try once the search is over.

The score does not count these changes outside a repair, so the annealing may leave some that gain nothing.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator

from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, bits, span


def can_teach(indexed: IndexedTerm, plan: Plan, teacher: int) -> bool:
    """All that the plan gives them, at its times."""
    owner, demands = indexed.owners[teacher], indexed.demands
    courses = {c for c in owner.courses if plan.teachers[c] == teacher or teacher in demands[c].fixed}
    groups = [group for course in courses for group in demands[course].groups]
    if indexed.problem.one_course_per_group and len(set(groups)) < len(groups):
        return False
    busy = [0] * indexed.days
    for x in plan.placements:
        if x.course in courses:
            if span(x.period, x.length) & ~owner.open[x.day] or indexed.cells(x) & busy[x.day]:
                return False
            busy[x.day] |= indexed.cells(x)
    return True


def old_teachers(indexed: IndexedTerm, best: Callable[[], Plan]) -> Iterator[Plan]:
    """A course alone, and then with each further step of the courses that its old teacher has taken on since."""
    first = indexed.plan(indexed.start).teachers
    for course in range(len(first)):
        plan, taken_on = best(), defaultdict(set)
        if first[course] in (NONE, plan.teachers[course]):
            continue
        for other, (old, new) in enumerate(zip(first, plan.teachers, strict=True)):
            if old not in (NONE, new):
                taken_on[new].add(other)
        returning, further = set[int](), {course}
        while further and best() is plan:
            returning |= further
            trial = plan._replace(teachers=[first[c] if c in returning else t for c, t in enumerate(plan.teachers)])
            if all(can_teach(indexed, trial, first[c]) for c in returning):
                yield trial
            further = {other for c in further for other in taken_on[first[c]]} - returning


def with_old_rooms(indexed: IndexedTerm, plan: Plan, old: Collection[Placement]) -> Iterator[Plan]:
    """If those rooms are free."""
    back = {x.spot: x for x in old}
    placements = [back.get(x.spot, x) for x in plan.placements]
    if placements == plan.placements:
        return
    pools = {x.pool for x in old}
    use = Counter((x.pool, x.day, cell) for x in placements if x.pool in pools for cell in bits(indexed.cells(x)))
    if all(rooms <= len(indexed.pools[pool].rooms) for (pool, _, _), rooms in use.items()):
        yield plan._replace(placements=placements)


def old_rooms(indexed: IndexedTerm, best: Callable[[], Plan]) -> Iterator[Plan]:
    """For the courses whose rooms a rule looks at, since the giving out of rooms leaves those in their pools."""
    strays = defaultdict(list)
    for x in best().placements:
        if x.course in indexed.minding_rooms and x.spot in indexed.start_rooms:
            pool = indexed.pool_of.get(indexed.start_rooms[x.spot][0], NONE)
            if pool != x.pool and pool in indexed.demands[x.course].pools:
                strays[x.course].append(x._replace(pool=pool))
    every = [x for its in strays.values() for x in its]
    for old in (every, *(its for its in strays.values() if len(its) > 1), *([x] for x in every)):
        yield from with_old_rooms(indexed, best(), old)


def returns(indexed: IndexedTerm, best: Callable[[], Plan]) -> Iterator[Plan]:
    """Each is made from the plan that is `best` by then. One that gains may open the way for an earlier one."""
    before = None
    while before is not best():
        before = best()
        yield from old_teachers(indexed, best)
        yield from old_rooms(indexed, best)
