"""One annealing chain, as Python sees it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.annealing import encoding, loading
from solver.annealing.kernel import search, state
from solver.annealing.kernel.roulette import roulette
from solver.derived import derived
from solver.preparation.indexed_term import IndexedTerm, Plan
from solver.tuning import Tuning


@dataclass(frozen=True)
class Weights:
    """What leads one round. `hard` multiplies the weights of ranks 1 and 2."""

    group_idle: float = 1.0
    teacher_idle: float = 1.0
    wishes: float = 1.0
    moved: float = 0.0
    restaffed: float = 0.0
    rehoused: float = 0.0
    rather_not: float = 0.0
    split_days: float = 0.0
    hard: float = 1.0
    clashes: float = 1.0  # Of the mean pair of courses that share students.
    by_heads: bool = False  # Each pair weighs by its students, and does not grow.


class Prices(NamedTuple):
    """Of a room beyond the budget: at first, and the most that it may grow to, early and late in the round."""

    first: float
    early_most: float
    most: float


@derived
def empty_state(indexed: IndexedTerm, ranks: tuple[str, ...]) -> state.State:
    """Encoded once for all the threads."""
    return encoding.encode(indexed, ranks)


class Annealer:
    """The same term, seed and calls always give the same timetable."""

    def __init__(self, indexed: IndexedTerm, ranks: Iterable[str], seed: int) -> None:
        self.indexed = indexed
        self.state = empty_state(indexed, tuple(ranks)).copy()
        self.state.run["random"] = np.random.default_rng(abs(seed)).integers(1 << 62)
        self.chooses = any(demand.candidates for demand in indexed.demands)
        copies = [owner.copies for owner in indexed.owners]
        self._groups = np.array([sum(copies[group] for group in demand.groups) for demand in indexed.demands])
        self._stay = np.zeros((len(indexed.demands), 2))
        for found in indexed.rule_sets:
            if "room" in found.check.kind.reads and found.check.rule.max is not None:
                self._stay[found.courses] += (found.over, found.wishes)
        self.weigh(Weights(), Tuning())

    def weigh(
        self, weights: Weights, tuning: Tuning, budget: Sequence[int] | None = None, prices: Prices | None = None
    ) -> None:
        """Set the weights afresh, and how many rooms of each pool are free of charge (by default all)."""
        s, self.tuning = self.state, tuning
        self.prices = prices = prices or Prices(
            tuning.prices.extra_room, tuning.prices.dearest_room, tuning.prices.dearest_room
        )
        numbers = vars(tuning.moves) | vars(tuning.room_moves) | vars(tuning.restaffing) | vars(tuning.adapting)
        weeks = self.indexed.problem.week_count  # The kernel sums over them, and is led by the mean for a week.
        numbers |= {"extra_room": prices.first / weeks, "room_ceiling": prices.early_most / prices.first}
        numbers["clash_ceiling"] = 1.0 if weights.by_heads else tuning.clashes.ceiling
        for name in state.STEERING.names or ():
            s.tuning[name] = numbers[name]
        s.tuning["restaff_share"] *= self.chooses
        unplaced, over = weights.hard * tuning.weights.unplaced, weights.hard * tuning.weights.over / weeks
        role, copies = s.owners["role"], s.owners["copies"]
        s.owners["idle_weight"] = (
            copies * np.where(role == state.GROUP, weights.group_idle, weights.teacher_idle) / weeks
        )
        s.owners["over_weight"] = copies * over
        s.courses["weight"] = s.courses["base_weight"] = unplaced * np.sqrt(np.maximum(1, self._groups))
        s.courses["stay"] = self._stay @ (over * weeks, weights.wishes)
        s.checks["weight"] = np.sqrt(s.checks["over"]) * over + s.checks["wishes"] * weights.wishes / weeks
        s.checks["base_weight"] = s.checks["weight"]
        if len(s.pairs):
            sizes = s.pairs["students"] ** (1.0 if weights.by_heads else tuning.clashes.power)
            s.pairs["weight"] = s.pairs["base_weight"] = weights.clashes / weeks * sizes / sizes.mean()
        s.pool_slots["weight"] = s.pool_slots["weeks"] * prices.first / weeks
        s.pools["budget"] = s.pools["size"] if budget is None else budget
        run = s.run[0]
        run["moved_weight"], run["rather_not_weight"] = weights.moved, weights.rather_not / weeks
        run["restaffed_weight"], run["rehoused_weight"] = weights.restaffed, weights.rehoused
        run["split_weight"], run["wish_weight"] = weights.split_days / weeks, weights.wishes / weeks
        run["over_weight"] = over

    def harden(self, progress: float) -> None:
        """Late in a round, and until the next `weigh`, weights only grow."""
        steering, tuning = self.state.tuning, self.tuning
        if progress > tuning.adapting.harden_from:
            steering["growth"], steering["decay"] = tuning.adapting.hard_growth, 1.0
        if progress >= tuning.prices.cheap_until:
            steering["room_ceiling"] = self.prices.most / self.prices.first

    def load(self, plan: Plan, *, fill: bool = True) -> None:
        """Start again from a plan whose teachers and locks break no hard rule.

        With `fill`, the lectures that it lacks or that clash are placed greedily. Otherwise they wait.
        """
        wanted = loading.wanted_places(self.indexed, self.state, plan)
        search.load(self.state, np.array(plan.teachers, np.int64), wanted, fill)

    def roulette(self, moves: int, temperature: float, factors: Mapping[str, float]) -> None:
        roulette(self.state, moves, float(temperature), np.array([factors.get(m, 0.0) for m in state.MEASURES]))

    def anneal(self, moves: int, temperature: float) -> int:
        """Returns the work that it took."""
        self.state.run["work"] = 0
        search.anneal(self.state, moves, float(temperature))
        return int(self.state.run[0]["work"])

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
        return loading.plan(self.state, "best_")

    def plan_in_hand(self) -> Plan:
        return loading.plan(self.state, "")
