"""One annealing chain, as Python sees it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.annealing import encoding
from solver.annealing.kernel import search, state
from solver.annealing.kernel.roulette import roulette
from solver.preparation.layout import Layout, Plan

HARD_GROWTH = 1.06


@dataclass(frozen=True)
class Weights:
    """What leads the search. Temperatures are on the same scale."""

    group_idle: float = 1.0
    teacher_idle: float = 1.0
    unplaced: float = 3.0  # An hour, for a course with one group and one teacher.
    over: float = 2.0
    room: float = 6.0  # A room beyond the budget, for one period.
    moved: float = 0.0
    rather_not: float = 0.0
    split_days: float = 0.0
    ceiling: float = 10.0  # How many times heavier `unplaced` and `over` may grow where they persist.
    room_ceiling: float = 3.0
    growth: float = 1.03
    decay: float = 0.997
    aimed_share: float = 0.5  # Of the moves, those made on lectures that are in trouble.
    restaff_share: float = 0.5  # Moves spent on changes of teacher, for each other move.
    patience: float = 1.5  # Moves that each lecture near a change of teacher gets to settle, at a time.


class Annealer:
    """The same layout, seed and calls always give the same timetable."""

    def __init__(self, layout: Layout, ranks: Iterable[str], seed: int) -> None:
        self.layout = layout
        self.state = encoding.encode(layout, ranks)
        self.state.run["random"] = np.random.default_rng(abs(seed)).integers(1 << 62)
        self.chooses = any(demand.candidates for demand in layout.demands)
        copies = [owner.copies for owner in layout.owners]
        self._groups = np.array([sum(copies[group] for group in demand.groups) for demand in layout.demands])
        self.weigh(Weights())

    def weigh(self, weights: Weights, budget: Sequence[int] | None = None) -> None:
        """Set the weights afresh, and how many rooms of each pool are free of charge (by default all)."""
        s = self.state
        role, copies = s.owners["role"], s.owners["copies"]
        s.owners["idle_weight"] = copies * np.where(role == state.GROUP, weights.group_idle, weights.teacher_idle)
        s.owners["over_weight"] = copies * weights.over
        # Leaving out a lecture that many groups share saves more idle time, and must cost more.
        s.courses["weight"] = s.courses["base_weight"] = weights.unplaced * np.sqrt(np.maximum(1, self._groups))
        s.pool_slots["weight"] = weights.room
        s.pools["budget"] = s.pools["size"] if budget is None else budget
        run = s.run[0]
        run["moved_weight"], run["rather_not_weight"] = weights.moved, weights.rather_not
        run["split_weight"], run["over_weight"], run["room_weight"] = weights.split_days, weights.over, weights.room
        run["room_ceiling"] = weights.room * weights.room_ceiling
        for name in ("ceiling", "growth", "decay", "aimed_share", "patience"):
            run[name] = getattr(weights, name)
        run["restaff_share"] = weights.restaff_share * self.chooses

    def harden(self) -> None:
        """From now until the next `weigh`, weights only grow, so that a round ends with its rules kept."""
        self.state.run["growth"], self.state.run["decay"] = HARD_GROWTH, 1.0

    def load(self, plan: Plan, *, fill: bool = True) -> None:
        """Start again from a plan whose teachers and locks break no hard rule.

        With `fill`, the lectures that it lacks or that clash are placed greedily. Otherwise they wait.
        """
        search.load(self.state, np.array(plan.teachers, np.int64), encoding.wishes(self.layout, self.state, plan), fill)

    def roulette(self, moves: int, temperature: float, factors: Mapping[str, float]) -> None:
        roulette(self.state, moves, float(temperature), np.array([factors.get(m, 0.0) for m in state.MEASURES]))

    def anneal(self, moves: int, hot: float, cold: float) -> None:
        search.anneal(self.state, moves, float(hot), float(cold))

    def _figures(self, row: int) -> dict[str, int]:
        return dict(zip(state.MEASURES, self.state.totals[row].tolist(), strict=True))

    @property
    def figures(self) -> dict[str, int]:
        return self._figures(state.NOW)

    @property
    def best_figures(self) -> dict[str, int]:
        """Of the best timetable met since the last `load`."""
        return self._figures(state.BEST)

    def best_plan(self) -> Plan:
        return encoding.best_plan(self.state)
