"""Annealing with rooms pooled where weeks make that inexact. It is much quicker, and nearly always true."""

from __future__ import annotations

import time
from collections.abc import Mapping

from solver.annealing.annealer import Annealer
from solver.board import Board
from solver.preparation.housing import housed
from solver.preparation.indexed_term import IndexedTerm

HOUSING_SHARE = 0.2  # Of a round's time, at most.


class Pooling:
    """Its plans reach the board only through `exact`, which has given each lecture a room."""

    def __init__(self, exact: Annealer, board: Board, seed: int) -> None:
        self.exact, self.board = exact, board
        self.annealer = Annealer(exact.indexed.pooled, board.ranks, seed)
        self.misled = False  # The last plan was worse once it had rooms, so the next round goes room by room.
        self.housed: Mapping[str, int] = {}
        self.due = 0.0

    @staticmethod
    def is_needed(indexed: IndexedTerm, board: Board) -> bool:
        return indexed.pooled is not indexed and not board.options.repair

    def house(self, *, at_once: bool) -> bool:
        """Hand the round's best plan to the exact annealer, if it is new and promises to beat the board's."""
        figures, began = self.annealer.best_figures, time.monotonic()
        if figures == self.housed or not self.board.beats_best(figures) or not (at_once or began >= self.due):
            return False
        self.exact.load(housed(self.exact.indexed, self.annealer.best_plan()))
        promised, found = ([its[rank] for rank in self.board.decisive] for its in (figures, self.exact.figures))
        self.housed, self.misled = figures, found > promised
        self.due = began + (time.monotonic() - began) / HOUSING_SHARE
        return True

    def next_annealer(self) -> Annealer:
        misled, self.misled, self.housed = self.misled, False, {}
        return self.exact if misled else self.annealer
