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
    wishes: float = 1.0  # A unit of their cost.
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
    waiting_share: float = 0.25  # Moves made on lectures that have no place, while there are any.
    ejecting_share: float = 0.3  # Moves that may send one lecture elsewhere, where it cannot trade places.
    wide_share: float = 0.15  # Moves that take a neighbouring hour along.
    pool_share: float = 0.05  # Moves that change only a room; three times as many where a rule looks at rooms.
    room_share: float = 0.3  # Under rules, moves in time that insist on a room, and trade places with whoever has it.
    gather_share: float = 0.2  # Changes of room that take the whole course along.
    lenient_share: float = 0.02  # Moves that may break a tie, or start where a compulsory rule forbids.


class Annealer:
    """The same layout, seed and calls always give the same timetable."""

    def __init__(self, layout: Layout, ranks: Iterable[str], seed: int) -> None:
        self.layout = layout
        self.state = encoding.encode(layout, ranks)
        self.state.run["random"] = np.random.default_rng(abs(seed)).integers(1 << 62)
        self.chooses = any(demand.candidates for demand in layout.demands)
        copies = [owner.copies for owner in layout.owners]
        self._groups = np.array([sum(copies[group] for group in demand.groups) for demand in layout.demands])
        self._stay = np.zeros((len(layout.demands), 2))
        for found in layout.rule_sets:
            if "room" in found.check.kind.reads and found.check.rule.max is not None:
                self._stay[found.courses] += (found.over, found.wishes)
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
        run["wish_weight"] = weights.wishes
        for name in ("ceiling", "growth", "decay", "patience", *(name for name in vars(weights) if "_share" in name)):
            run[name] = getattr(weights, name)
        s.checks["weight"] = s.checks["base_weight"] = (
            np.sqrt(s.checks["over"]) * weights.over + s.checks["wishes"] * weights.wishes
        )
        s.courses["stay"] = self._stay @ (weights.over, weights.wishes)
        run["restaff_share"] = weights.restaff_share * self.chooses

    def harden(self) -> None:
        """From now until the next `weigh`, weights only grow, so that a round ends with its rules kept."""
        self.state.run["growth"], self.state.run["decay"] = HARD_GROWTH, 1.0

    def load(self, plan: Plan, *, fill: bool = True) -> None:
        """Start again from a plan whose teachers and locks break no hard rule.

        With `fill`, the lectures that it lacks or that clash are placed greedily. Otherwise they wait.
        """
        search.load(
            self.state, np.array(plan.teachers, np.int64), encoding.wanted_places(self.layout, self.state, plan), fill
        )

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
        return encoding.plan(self.state, "best_")

    def plan_in_hand(self) -> Plan:
        return encoding.plan(self.state, "")
