"""One thread's search: round after round of annealing, each aimed by what the board shows."""

from __future__ import annotations

import random

from solver.annealing.annealer import Annealer, Weights
from solver.board import Board
from solver.layout import Layout, Plan
from solver.room_budget import RoomNeeds

STRETCH = 100_000  # Moves between two looks at the clock.


class Chain:
    def __init__(self, layout: Layout, board: Board, needs: RoomNeeds, first: Plan, seed: int) -> None:
        self.board, self.needs = board, needs
        self.rng = random.Random(seed)
        self.annealer = Annealer(layout, board.ranks, self.rng.getrandbits(62))
        self.annealer.load(first)
        self.share()

    def share(self) -> None:
        if self.board.beats_best(figures := self.annealer.best_figures):
            self.board.offer(self.annealer.best_plan(), figures)

    def run(self) -> None:
        aims = self.board.decisive
        groups_first = "sum" not in aims and aims.index("group_idle") < aims.index("teacher_idle")
        weights = Weights(
            group_idle=1 + groups_first, teacher_idle=2 - groups_first, moved=3 * self.board.options.repair
        )
        steps = max(1, len(self.annealer.state.lectures) // 8)
        while self.board.left and not self.board.proven:
            rooms = self.needs.fewest + self.rng.randrange(2)
            self.annealer.weigh(weights, self.needs.budget(rooms, None, self.rng))
            for step in range(steps):
                if self.board.left:
                    temperature = 0.5 * 0.25 ** (step / steps)
                    self.annealer.anneal(STRETCH, temperature, temperature)
                    self.share()
