"""Running CP-SAT within the search's time."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from solver.exact.placing import Expression, Placing
from solver.preparation.indexed_term import Plan


class OutOfTime(Exception):
    pass


class Answer(NamedTuple):
    """`floor` is proven, and infinite if the model has no solution. `settled` means that there is no more to learn."""

    floor: float
    plan: Plan | None
    settled: bool

    @property
    def impossible(self) -> bool:
        """Proven. An answer with no plan may only have run out of time."""
        return self.floor == math.inf


class Engine:
    """`left` gives the seconds that remain."""

    def __init__(self, left: Callable[[], float]) -> None:
        self.left = left
        self.solver = cp_model.CpSolver()

    def pulse(self) -> None:
        if not self.left():
            raise OutOfTime

    def interrupt(self) -> None:
        """From another thread."""
        self.solver.stop_search()

    def solve(self, placing: Placing, seconds: float, objective: Expression = None, **parameters: Any) -> Answer:
        self.pulse()
        solver = self.solver = cp_model.CpSolver()
        defaults = {"num_workers": 1, "catch_sigint_signal": False, "max_time_in_seconds": min(seconds, self.left())}
        for name, value in (defaults | parameters).items():
            setattr(solver.parameters, name, value)
        if objective is not None:
            placing.model.minimize(objective)
        status = solver.solve(placing.model)
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(placing.model.validate())
        if status == cp_model.INFEASIBLE:
            return Answer(math.inf, None, settled=True)
        plan = placing.plan(solver.value) if status != cp_model.UNKNOWN else None
        # With no solution and no time, the solver leaves the bound at 0, which holds for every measure.
        floor = math.ceil(solver.best_objective_bound - 1e-6) if objective is not None else 0
        return Answer(max(0, floor), plan, settled=status == cp_model.OPTIMAL)

    def conflict(self, placing: Placing, assumed: Mapping[int, Any], seconds: float) -> list[int] | None:
        """The keys of some of these flags that cannot all be true, if that can be shown in time."""
        placing.model.clear_assumptions()
        placing.model.add_assumptions(list(assumed.values()))
        answer = self.solve(placing, seconds, linearization_level=2)
        placing.model.clear_assumptions()
        if not answer.impossible:
            return None
        blamed = set(self.solver.sufficient_assumptions_for_infeasibility())
        return [key for key, flag in assumed.items() if flag.index in blamed] or list(assumed)

    def smallest_conflict(self, placing: Placing, assumed: Mapping[int, Any], seconds: float) -> list[int] | None:
        core = self.conflict(placing, assumed, seconds)
        with suppress(OutOfTime):
            for key in list(core or ()):
                if core and key in core and len(core) > 1:
                    others = {other: assumed[other] for other in core if other != key}
                    core = self.conflict(placing, others, seconds / 4) or core
        return core
