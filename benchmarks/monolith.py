"""The whole term as one CP-SAT model, with every core: what one would try first."""

from __future__ import annotations

import time
from collections.abc import Mapping

from ortools.sat.python import cp_model

from benchmarks.common import figures, reaches
from solver.exact.formulation import Formulation
from solver.layout import Layout
from solver.options import allowed_cores
from solver.problem import Problem, Timetable
from solver.room_budget import RoomNeeds
from solver.rooms import give_rooms
from solver.score import Score, decisive_ranks, score

STEP = 100  # Between the weights of two ranks.


def run(
    problem: Problem, start: Timetable, order: str, target: Mapping[str, int], seconds: float
) -> tuple[float | None, Score | None]:
    """The seconds to the target, and the best score. It is given our room pools and our bound on the rooms."""
    began = time.monotonic()
    layout = Layout(problem, start)
    whole = Formulation(layout, range(len(problem.courses)), complete=True)
    whole.model.add(whole.measure("rooms") >= RoomNeeds(layout).fewest)
    whole.model.add(whole.measure("over") <= target["over"])
    aims = decisive_ranks(order)[2:]
    whole.model.minimize(sum(STEP**power * whole.measure(aim) for power, aim in enumerate(reversed(aims))))
    seen: list[tuple[float, Score]] = []

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            seen.append((time.monotonic() - began, score(problem, give_rooms(layout, whole.plan(self.value)), start)))
            if reaches(figures(seen[-1][1]), target, order):
                self.stop_search()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = allowed_cores(), seconds
    solver.solve(whole.model, Watcher())
    reached = next((at for at, found in seen if reaches(figures(found), target, order)), None)
    return reached, min((found for _, found in seen), key=lambda found: found.key(order), default=None)
