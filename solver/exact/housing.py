"""Actual rooms for a plan that only counted them."""

from __future__ import annotations

from solver.exact.engine import Engine
from solver.exact.placing import Placing, total
from solver.preparation.indexed_term import NONE, IndexedTerm, Plan
from solver.preparation.rooms import give_rooms


def housed(indexed: IndexedTerm, plan: Plan, engine: Engine, seconds: float, *, repair: bool) -> Plan | None:
    """A plan of `indexed.pooled` as one of `indexed`, if its pools turn out to have the rooms.

    Three lectures that meet in pairs, in different weeks, are never more than two at once and need three rooms.
    """
    pooled = indexed.pooled
    if all(pool.exact for pool in pooled.pools):
        return indexed.plan(give_rooms(pooled, plan, repair=True))
    pools = {x.spot: x.pool for x in plan.placements}
    placing = Placing(indexed, {spot.course for spot in pools}, complete=True, only=pools, pulse=engine.pulse)
    for course, teacher in enumerate(plan.teachers):
        if teacher != NONE:
            placing.model.add(placing.teaches[teacher][course] == 1)
    strays = []
    for x, there in placing.in_pool.items():
        room = indexed.pools[x.pool].rooms[0].id
        if pooled.pool_of[room] != pools[x.spot]:
            placing.model.add(there == 0)
        elif repair and room not in indexed.start_rooms.get(x.spot, [room]):
            strays.append(there)
    cost = (len(indexed.problem.rooms) + 1) * total(strays) + total(placing.rooms)
    return engine.solve(placing, seconds, cost).plan
