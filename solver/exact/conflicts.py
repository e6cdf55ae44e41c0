"""A few compulsory rules that cannot all hold."""

from __future__ import annotations

from collections.abc import Collection

from solver.exact.engine import Engine
from solver.exact.formulation import Formulation, around, size
from solver.preparation.indexed_term import NONE, IndexedTerm
from solver.preparation.rule_sets import RuleSet

LARGEST_MODEL = 40_000
SETS_TRIED = 4


def conflict_among(
    indexed: IndexedTerm, courses: Collection[int], unplaced: int, engine: Engine, seconds: float
) -> list[int]:
    model = Formulation(indexed, courses, complete=not unplaced, pulse=engine.pulse)
    model.model.add(model.measure("unplaced") <= unplaced)
    kept = {}
    for found in indexed.rule_sets:
        if found.over and found.check.number != NONE and (amount := model.amount(found)) is not None:
            if found.check.number not in kept:
                kept[found.check.number] = model.model.new_bool_var("")
            model.model.add(amount <= 0).only_enforce_if(kept[found.check.number])
    return engine.smallest_conflict(model, kept, seconds) or []


def find_conflict(
    indexed: IndexedTerm, broken: list[RuleSet], unplaced: int, engine: Engine, seconds: float
) -> list[int]:
    """The numbers of rules that no timetable keeps while it leaves out at most so many hours, if that can be shown.

    It looks near the broken sets first.
    """
    near = [{*found.watched} for found in broken[:SETS_TRIED]]
    scopes = [*near, *(around(indexed, courses) for courses in near), set(range(len(indexed.demands)))]
    for scope in dict.fromkeys(map(frozenset, scopes)):
        if size(indexed, scope) <= LARGEST_MODEL and (
            core := conflict_among(indexed, scope, unplaced, engine, seconds)
        ):
            return core
    return []
