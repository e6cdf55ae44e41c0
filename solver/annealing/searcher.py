"""One thread of the search: rounds of annealing, with jobs for CP-SAT between them when the annealing stalls."""

from __future__ import annotations

import random
import time
from contextlib import suppress

from solver.annealing.annealer import Annealer
from solver.annealing.strategy import Round, Strategy
from solver.board import Board, Entry
from solver.exact.engine import OutOfTime
from solver.exact.prover import Prover
from solver.preparation.days import choose_days
from solver.preparation.findings import Shortfall
from solver.preparation.layout import Layout, Plan
from solver.preparation.room_budget import RoomNeeds
from solver.preparation.staffing import choose_teachers
from solver.score import COMFORT

STRETCH_SECONDS = 0.02  # Between two looks at the clock and the board.
HARDEN_FROM = 0.5
POLISH_SHARE = 0.15  # Of the time, kept for comfort.
POLISH_ROUNDS = 3  # When the result is proven, and so the director is waiting only for comfort.
PROVER_SHARE = 0.4  # Of one thread's time.


class Searcher:
    def __init__(self, layout: Layout, board: Board, needs: RoomNeeds, anchors: Plan, seed: int) -> None:
        self.layout, self.board, self.rng = layout, board, random.Random(seed)
        self.anchors = anchors
        self.annealer = Annealer(layout, board.ranks, self.rng.getrandbits(62))
        self.strategy = Strategy(layout, board, needs, self.rng)
        self.prover: Prover | None = None
        self.proving = 0.0
        self.stretch = 2000

    def also_prove(self, shortfalls: list[Shortfall]) -> None:
        self.prover = Prover(self.layout, self.board, shortfalls, self.offer)

    @property
    def best(self) -> Entry:
        assert self.board.best is not None
        return self.board.best

    def offer(self, plan: Plan, *, fill: bool = False) -> None:
        self.annealer.load(plan, fill=fill)
        self.share()

    def share(self) -> None:
        if self.board.beats_best(figures := self.annealer.best_figures):
            self.board.offer(self.annealer.best_plan(), figures)

    def searching(self) -> float:
        """The seconds left for the ranks that `optimal` speaks of."""
        spare = (
            POLISH_SHARE * self.board.options.seconds * bool(self.polishing() and not self.board.figures["unplaced"])
        )
        return 0.0 if self.board.proven else max(0.0, self.board.left - spare)

    def polishing(self) -> float:
        return (
            self.board.left
            if any(self.board.figures.get(measure) for measure in ("moved", *COMFORT, "new_teachers"))
            else 0.0
        )

    def anneal(self, plan: Round, start: Plan | None, *, polish: bool = False) -> None:
        """Cool by the moves made, or faster if the time would run out first."""
        left = self.polishing if polish else self.searching
        self.annealer.weigh(plan.weights, plan.budget)
        if start:
            self.annealer.load(start)
        done, seconds = 0, left()
        while done < plan.moves and (now := left()):
            progress = max(done / plan.moves, 1 - now / max(now, seconds))
            if progress > HARDEN_FROM:
                self.annealer.harden()
            moves = min(self.stretch, plan.moves // 20)
            temperature = plan.hot * (plan.cold / plan.hot) ** progress
            began = time.monotonic()
            self.annealer.anneal(moves, temperature, temperature)
            self.stretch = max(1000, min(4 * moves, int(moves * STRETCH_SECONDS / max(1e-4, time.monotonic() - began))))
            done += moves
            self.share()

    def prove(self) -> bool:
        """Do one job if it is CP-SAT's turn. It gets the whole term once the annealing has long stood still."""
        board = self.board
        still = board.elapsed - board.improved_at
        if self.prover is None or not self.strategy.rounds or still < 0.15 * board.improved_at:
            return False
        if self.proving > PROVER_SHARE * board.elapsed + 0.3:
            return False
        whole = still > max(1.0, board.improved_at, 0 if board.options.repair else 0.3 * board.options.seconds)
        if (job := self.prover.next_job(whole=whole or board.options.repair)) is None:
            return False
        began = time.monotonic()
        with suppress(OutOfTime):
            job()
        self.proving += time.monotonic() - began
        return True

    def run(self) -> None:
        while self.searching():
            if self.prove():
                continue
            stalled = self.polishing() and self.strategy.has_stalled(self.best)
            if stalled and self.rng.random() < 0.25:
                self.anneal(self.strategy.polish(self.best), self.best.plan)
                continue
            coming = self.strategy.search(self.best, self.annealer.figures)
            kept = self.best.plan if coming.start == "best" else None
            self.anneal(coming, self.fresh_plan() if coming.start == "afresh" else kept)
            # Another timetable as good as the best may have more comfort within reach.
            if stalled and all(self.annealer.figures[rank] == self.board.figures[rank] for rank in self.board.decisive):
                self.anneal(self.strategy.polish(self.best), None)
        self.board.stage = "comfort"
        rounds = 0
        while self.polishing() and not (self.board.proven and rounds >= POLISH_ROUNDS):
            self.anneal(self.strategy.polish(self.best), self.best.plan, polish=True)
            rounds += 1

    def fresh_plan(self) -> Plan:
        teachers = choose_teachers(self.layout, [self.anchors], self.rng)
        return Plan([*self.anchors.placements, *choose_days(self.layout, teachers, self.rng)], teachers)
