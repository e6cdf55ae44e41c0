"""The whole term as one CP-SAT model, with every core: what one would try first."""

from __future__ import annotations

import time
from collections.abc import Mapping

from ortools.sat.python import cp_model

from benchmarks.common import figures, reaches
from solver.exact.formulation import Formulation
from solver.options import allowed_cores
from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.room_budget import RoomNeeds
from solver.preparation.rooms import give_rooms
from solver.problem import Problem, Timetable
from solver.score import Score, decisive_ranks, score

WORKERS = 8  # With fewer, CP-SAT leaves out much of its portfolio, and does worse even on two cores.
STEP = 100  # Between the weights of two ranks.


def prepared(
    problem: Problem, start: Timetable, order: str, over: int, seconds: float
) -> tuple[Formulation, dict[str, int], cp_model.CpSolver]:
    """The model, its aims' weights, and a solver. It is given our room pools and our bound on the rooms."""
    indexed = IndexedTerm(problem, start).with_exact_pools()
    whole = Formulation(indexed, range(len(problem.courses)), complete=True)
    whole.model.add(whole.measure("rooms") >= RoomNeeds(indexed).fewest)
    whole.model.add(whole.measure("over") <= over)
    aims = [aim for aim in decisive_ranks(order)[3:] if problem.rules or aim != "wishes"]
    weights = {aim: STEP**power for power, aim in enumerate(reversed(aims))}
    whole.model.minimize(sum(weight * whole.measure(aim) for aim, weight in weights.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = max(WORKERS, allowed_cores()), seconds
    return whole, weights, solver


def found(whole: Formulation, solver: cp_model.CpSolver) -> Score:
    indexed = whole.indexed
    return score(indexed.problem, give_rooms(indexed, whole.plan(solver.value)), indexed.start)


def prove(problem: Problem, start: Timetable, order: str, seconds: float) -> tuple[float | None, Score | None]:
    """The seconds to a proof, and the best score."""
    whole, _weights, solver = prepared(problem, start, order, 0, seconds)
    status = solver.solve(whole.model)
    best = found(whole, solver) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return solver.wall_time if status == cp_model.OPTIMAL else None, best


def run(
    problem: Problem, start: Timetable, order: str, target: Mapping[str, int], seconds: float
) -> tuple[float | None, Score | None]:
    """The seconds to the target, and the best score."""
    began = time.monotonic()
    whole, weights, solver = prepared(problem, start, order, target["over"], seconds)
    goal, reached = sum(weight * target[aim] for aim, weight in weights.items()), []

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            if self.objective_value <= goal:
                reached.append(time.monotonic() - began)
                self.stop_search()

    if solver.solve(whole.model, Watcher()) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, None
    best = found(whole, solver)
    if reached and not reaches(figures(best), target, order):
        raise SystemExit("The weights of the monolithic model are too close together for this term.")
    return next(iter(reached), None), best
