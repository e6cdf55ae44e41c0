"""One thread of the search: rounds of annealing, with jobs for CP-SAT between them when the annealing stalls."""

from __future__ import annotations

import random
import time
from contextlib import suppress
from itertools import islice

from solver.annealing.annealer import Annealer
from solver.annealing.pooling import Pooling
from solver.annealing.returning import returns
from solver.annealing.strategy import Round, Strategy
from solver.board import Board, Entry
from solver.exact.engine import OutOfTime
from solver.exact.prover import Job, Prover
from solver.preparation.days import choose_days
from solver.preparation.findings import Shortfall
from solver.preparation.housing import spread
from solver.preparation.indexed_term import IndexedTerm, Plan
from solver.preparation.room_budget import RoomNeeds
from solver.preparation.staffing import choose_teachers
from solver.score import CHANGES, COMFORT, VALIDITY

STRETCH_SECONDS = 0.02  # Between two looks at the clock and the board.
STEPS = 20  # Of temperature in a round, at least.


class Searcher:
    def __init__(self, indexed: IndexedTerm, board: Board, needs: RoomNeeds, anchors: Plan, seed: int) -> None:
        self.indexed, self.board, self.rng = indexed, board, random.Random(seed)
        self.anchors, self.tuning = anchors, board.tuning
        self.exact = self.annealer = Annealer(indexed, board.ranks, self.rng.getrandbits(62))
        self.pooling = Pooling(self.exact, board, seed) if Pooling.is_needed(indexed, board) else None
        self.strategy = Strategy(indexed, board, needs, self.rng)
        self.prover: Prover | None = None
        self.leads, self.proving = False, 0.0
        self.stretch = self.tuning.adapting.spell

    def also_prove(self, shortfalls: list[Shortfall], leader: Prover | None) -> None:
        """The first thread's prover leads. The others only join it on the whole term, with what it has proven."""
        self.prover, self.leads = Prover(self.indexed, self.board, shortfalls, self.offer), leader is None
        if leader:
            self.prover.least, self.prover.seed = leader.least, self.rng.getrandbits(30)

    @property
    def best(self) -> Entry:
        assert self.board.best is not None
        return self.board.best

    @property
    def pooled_best(self) -> Entry:
        """As the strategy sees it, whose budgets are for pools."""
        best = self.best
        return best._replace(plan=self.indexed.in_pools(best.plan)) if self.pooling else best

    def offer(self, plan: Plan, *, fill: bool = False) -> None:
        self.exact.load(plan, fill=fill)
        self.share_exact()

    def share_exact(self) -> None:
        if self.board.beats_best(figures := self.exact.best_figures):
            self.board.offer(self.exact.best_plan(), figures)

    def share(self, *, at_once: bool = False) -> None:
        if self.annealer is self.exact or (self.pooling and self.pooling.house(at_once=at_once)):
            self.share_exact()

    def searching(self) -> float:
        """The seconds left for the ranks that `optimal` speaks of."""
        board = self.board
        if board.proven or board.stalled:
            return 0.0
        rank = board.open_rank(board.figures)
        if rank in VALIDITY or not self.polishing():
            return board.left
        share = self.tuning.polish.time_share_for_wishes if rank == "wishes" else self.tuning.polish.time_share
        return max(0.0, board.left - share * board.options.seconds)

    def polishing(self) -> float:
        lacking = any(self.board.figures.get(measure) for measure in (*CHANGES, *COMFORT, "new_teachers"))
        return self.board.left if lacking else 0.0

    def set_up(self, coming: Round, start: Plan | None) -> None:
        """With no start, the round goes on from the timetable in hand, if the same annealer has it."""
        budget = coming.budget
        if self.pooling:
            before, self.annealer = self.annealer, self.pooling.next_annealer()
            start = start or (None if self.annealer is before else self.best.plan)
            if self.annealer is self.exact:
                budget = spread(self.indexed, budget, self.best.plan)
            elif start:
                start = self.indexed.in_pools(start)
        self.annealer.weigh(coming.weights, coming.tuning, budget, self.strategy.prices(coming.budget))
        if start:
            self.annealer.load(start)

    def anneal(self, coming: Round, start: Plan | None, *, polish: bool = False) -> None:
        """Cool by the moves made, or faster if the time would run out first."""
        board, left = self.board, self.polishing if polish else self.searching
        self.set_up(coming, start)
        done, seconds = 0, left()
        while done < coming.moves and (now := left()):
            progress = max(done / coming.moves, 1 - now / max(now, seconds))
            if coming.mending and board.open_rank(board.figures) not in VALIDITY:
                break
            if not coming.mending:
                self.annealer.harden(progress)
            moves, began = min(self.stretch, coming.moves // STEPS), time.monotonic()
            board.count(self.annealer.anneal(moves, self.strategy.temperature(coming, progress)))
            pace = moves / max(time.monotonic() - began, STRETCH_SECONDS / 4)
            self.stretch = max(self.tuning.adapting.spell, int(pace * STRETCH_SECONDS))
            done += moves
            self.share()
        if self.pooling:
            self.share(at_once=True)

    def next_job(self) -> Job | None:
        """CP-SAT gets a share of the time, and all that is left of a time limit once the annealing has stood still."""
        board, tuning, prover = self.board, self.tuning, self.prover
        if prover is None or self.strategy.last is None:
            return None
        hopeful = not board.options.patience and prover.may_settle()
        if hopeful and board.waited >= (tuning.proofs.takeover_from if self.leads and board.options.threads > 1 else 1):
            return (prover.short_job() if self.leads else None) or prover.whole_job(board.left)
        patient = (board.options.patience or 0) >= 1 and not board.options.repair
        if patient and self.leads and board.waited >= tuning.proofs.last_from and (last := prover.last_job()):
            return last
        large = self.indexed.book.checks and prover.size > tuning.proofs.small_model
        share = tuning.proofs.prover_share_under_rules if large else tuning.proofs.prover_share
        lull = board.elapsed >= (1 + tuning.proofs.prover_lull) * board.improved_at
        if not self.leads or not lull or self.proving > share * board.elapsed + tuning.proofs.prover_start:
            return None
        if job := prover.short_job():
            return job
        if board.options.repair or (board.waited >= tuning.proofs.whole_from and not hopeful):
            return prover.whole_job(max(tuning.proofs.whole_seconds, tuning.proofs.whole_share * board.elapsed))
        return None

    def prove(self) -> bool:
        began = time.monotonic()
        if job := self.next_job():
            with suppress(OutOfTime):
                job()
        self.proving += time.monotonic() - began
        return job is not None

    def run(self) -> None:
        board = self.board
        if self.tuning.keeping.effort:
            self.anneal(self.strategy.keep(self.pooled_best), self.best.plan)
        while self.searching():
            if self.prove():
                continue
            resting = self.polishing() and self.strategy.is_resting(self.best)
            if resting and self.rng.random() < self.tuning.polish.resting_polish_share:
                self.anneal(self.strategy.polish(self.pooled_best), self.best.plan)
                continue
            coming = self.strategy.search(self.pooled_best, self.annealer.figures)
            kept = self.best.plan if coming.start == "best" else None
            self.anneal(coming, self.fresh_plan() if coming.start == "afresh" else kept)
            # Another timetable as good as the best may have more comfort within reach.
            if resting and all(self.annealer.figures[rank] == board.figures[rank] for rank in board.decisive):
                self.anneal(self.strategy.polish(self.pooled_best), None)
        board.stage = "comfort"
        rounds = 0
        while self.polishing() and not ((board.proven or board.stalled) and rounds >= self.tuning.polish.rounds):
            self.anneal(self.strategy.polish(self.pooled_best), self.best.plan, polish=True)
            rounds += 1

    def take_back(self) -> None:
        """Give courses their old teachers and rooms again, wherever that costs nothing."""
        trials = returns(self.indexed, lambda: self.best.plan)
        for plan in islice(trials, self.tuning.polish.returning_work // self.board.lectures):
            self.offer(plan)

    def fresh_plan(self) -> Plan:
        teachers = choose_teachers(self.indexed, [self.anchors], self.rng)
        return Plan([*self.anchors.placements, *choose_days(self.indexed, teachers, self.rng)], teachers)
