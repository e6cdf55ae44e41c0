"""The solver's one entry point."""

from __future__ import annotations

import random
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from solver.annealing.rounds import Chain
from solver.annealing.warmup import compile_kernel
from solver.board import Board
from solver.days import choose_days
from solver.layout import Layout, Plan
from solver.locks import contradictions
from solver.messages import Contradiction
from solver.options import Options, Progress, Result
from solver.problem import Problem, Timetable
from solver.room_budget import RoomNeeds
from solver.rooms import give_rooms
from solver.score import AIMS, score
from solver.staffing import choose_teachers

REPORT_EVERY = 0.25


def solve(
    problem: Problem,
    options: Options | None = None,
    start: Timetable | None = None,
    *,
    progress: Callable[[Progress], None] = lambda _: None,
    stop: Callable[[], bool] = lambda: False,
    checkpoint: Callable[[Timetable], object] | None = None,
) -> Result:
    options, start = options or Options(), start or Timetable()
    if found := list(contradictions(problem, start)):
        raise Contradiction(found)
    progress(Progress("compiling", 0.0, {}))
    compile_kernel()
    board, layout, rng = Board(options), Layout(problem, start), random.Random(options.seed)
    given = layout.plan(start)
    teachers = choose_teachers(layout, [given], rng)
    first = Plan(given.placements + choose_days(layout, teachers, rng), teachers)
    needs = RoomNeeds(layout)
    board.prove("rooms", needs.fewest, {"unplaced": 0})
    board.stage = "annealing"
    chains = [Chain(layout, board, needs, first, rng.getrandbits(62)) for _ in range(options.threads)]
    with ThreadPoolExecutor(len(chains)) as pool:
        running = [pool.submit(chain.run) for chain in chains]
        while wait(running, REPORT_EVERY, FIRST_EXCEPTION).not_done:
            progress(Progress(board.stage, board.elapsed, board.figures))
            if stop():
                board.finished.set()
    assert board.best is not None
    timetable = give_rooms(layout, board.best.plan)
    bounds = {aim: board.floor(aim, board.figures) for aim in AIMS.values()}
    return Result(
        timetable, score(problem, timetable, start), (), bounds, board.proven, board.elapsed, tuple(board.curve)
    )
