"""What each round of annealing aims at. docs/solver.md gives the reasons."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from solver.annealing.annealer import Weights
from solver.board import Board, Entry
from solver.preparation.layout import Layout
from solver.preparation.room_budget import RoomNeeds

# A round's moves for each lecture: easy terms are done in a short one, and hard ones need long ones.
FIRST_EFFORT, LONGEST_EFFORT, POLISH_EFFORT = 400, 6000, 3000
GROWTH = 1.7
FEWEST_MOVES = 10_000
HOT, WARM, COLD = 0.7, 0.25, 0.12

Start = Literal["best", "in hand", "afresh"]  # Afresh is from new teachers and days.


@dataclass(frozen=True)
class Round:
    weights: Weights
    budget: list[int]
    moves: int
    hot: float
    cold: float
    start: Start = "best"


def lighter(weights: Weights, share: float) -> Weights:
    aims = {name: share * getattr(weights, name) for name in ("group_idle", "teacher_idle", "wishes")}
    return replace(weights, **aims)


class Strategy:
    def __init__(self, layout: Layout, board: Board, needs: RoomNeeds, rng: random.Random) -> None:
        self.board, self.needs, self.rng = board, needs, rng
        self.lectures = sum(len(demand.course.lengths) for demand in layout.demands)
        # The more groups share a lecture, the more one move changes, and the hotter the search must start.
        groups = sum(len(demand.groups) * demand.course.hours for demand in layout.demands)
        self.sharing = max(1.0, groups / layout.problem.hours)
        self.wishes = [found.check.rule.weight for found in layout.rule_sets if found.check.rule.weight]
        self.lightest, self.heaviest = min(self.wishes, default=1), max(self.wishes, default=1)
        self.rounds = 0
        self.last: Round | None = None
        self.tried: Counter[int] = Counter()

    def weights(self) -> Weights:
        """The heaviest wish weighs as an idle period of its rank would."""
        ranks = self.board.decisive
        if "sum" in ranks:
            weights = Weights(
                group_idle=1.3 / self.heaviest, teacher_idle=1.3 / self.heaviest, wishes=1.3 / self.heaviest
            )
        else:
            first, second, third = (rank for rank in ranks if rank in ("group_idle", "teacher_idle", "wishes"))
            factors = {first: self.rng.choice((1.7, 2.0, 3.0)), second: 1.0, third: 0.5}
            if first == "wishes" and self.board.open_rank(self.board.figures) in ("unplaced", "over", "wishes"):
                slight = self.rng.choice((0.0, 0.0, 0.3)) * self.lightest / self.heaviest
                factors = {first: 2.0, second: slight, third: slight / 2}
            elif third != "wishes" and not self.wishes:
                factors = {
                    rank: factor
                    for rank, factor in zip(
                        (r for r in (first, second, third) if r != "wishes"), factors.values(), strict=False
                    )
                }
            factors["wishes"] = factors.get("wishes", 0.0) / self.heaviest
            weights = Weights(**factors)
        if self.board.options.repair:
            return replace(lighter(weights, 1 / 8), moved=1.5)
        return weights

    def rooms(self, best: Entry) -> int:
        """Fewer rooms than the best has, as many, or as many as it takes; less often what has often been tried."""
        ranks, now, everything = self.board.decisive, best.figures["rooms"], sum(self.needs.sizes)
        floor = min(everything, max(self.needs.fewest, self.board.floor("rooms", best.figures)))
        rank = self.board.open_rank(best.figures)
        if self.board.options.repair and rank in ("unplaced", "over", "moved"):
            return everything
        if not self.rounds:
            return floor
        appeal = {now: 1.0}
        if now > floor or best.figures["unplaced"]:
            appeal[max(0, now - 1)] = 4.0 if rank == "rooms" else 1.5 if now > floor else 0.1
        if now > floor + 1 and not best.figures["unplaced"]:
            appeal[floor] = appeal[(floor + now) // 2] = 2.0 / (1 + self.tried[floor])
        if rank == "sum" or (rank in ranks and "rooms" in ranks and ranks.index(rank) < ranks.index("rooms")):
            # Rooms are slow to win back, so idle time gets them all only once a few rounds have failed without.
            if rank in ("unplaced", "over") or self.rounds > 4:
                appeal[everything] = 4.0 if rank in ("unplaced", "over") else 0.7
            appeal[min(everything, now + 1)] = 0.7
        (choice,) = self.rng.choices(list(appeal), [worth / (2 + self.tried[n]) ** 0.5 for n, worth in appeal.items()])
        self.tried[choice] += 1
        return choice

    def has_stalled(self, best: Entry) -> bool:
        """Whether some time is better spent on comfort."""
        settled = self.board.open_rank(best.figures) not in ("unplaced", "over", "rooms")
        return settled and self.rounds > 5 and self.board.elapsed > 1.3 * self.board.improved_at

    def is_hot(self, effort: float) -> bool:
        """A hot round forgets the best plan, which pays only once warm ones have stopped improving it."""
        improving = self.board.elapsed < 1.5 * self.board.improved_at and self.lectures > 1000
        return effort > FIRST_EFFORT and self.rng.random() < (0.1 if improving else 0.8)

    def outranks_idle_time(self, rank: str | None) -> bool:
        return rank in ("unplaced", "over") or (rank == "rooms" and self.board.options.order.startswith("C"))

    def is_promising(self, ended: Mapping[str, int], best: Entry) -> bool:
        """Whether a round's result has fewer rooms than the best, and lost to it only by idle time."""
        as_valid = all(ended[rank] <= best.figures[rank] for rank in ("unplaced", "over"))
        wanted = ended["rooms"] < best.figures["rooms"] and self.board.open_rank(best.figures) == "rooms"
        return as_valid and wanted and not self.board.options.repair

    def search(self, best: Entry, ended: Mapping[str, int]) -> Round:
        """`ended` are the figures of the timetable that this thread has in hand."""
        if self.last and self.is_promising(ended, best) and self.rng.random() < 0.75:
            return replace(self.last, weights=self.weights(), hot=WARM * self.sharing, start="in hand")
        rooms, weights, rank = self.rooms(best), self.weights(), self.board.open_rank(best.figures)
        effort = min(LONGEST_EFFORT * max(1.0, self.board.elapsed / 10), FIRST_EFFORT * GROWTH ** min(self.rounds, 30))
        if self.rounds > 1 and self.outranks_idle_time(rank) and self.rng.random() < 0.5:
            # While a higher rank is unsettled, some rounds leave idle time aside.
            slight = self.rng.choice((0.0, 0.25))
            weights = lighter(weights, slight)
            weights = replace(weights, ceiling=self.rng.choice((10.0, 40.0)))
        elif self.rounds > 3 and not self.board.options.repair:
            weights = replace(weights, split_days=0.15 / self.sharing**2, rather_not=0.15)
        self.rounds += 1
        budget = self.needs.budget(rooms, best.plan if self.rounds > 1 else None, self.rng)
        hot = self.is_hot(effort)
        afresh = hot and self.rounds > 3 and not self.board.options.repair and self.rng.random() < 0.4
        heat = (HOT if hot else WARM) * self.sharing
        start: Start = "afresh" if afresh else "best"
        self.last = Round(
            weights, budget, self.moves(effort), heat, COLD * self.sharing**0.6 * self.lightest / self.heaviest, start
        )
        return self.last

    def polish(self, best: Entry) -> Round:
        """Comfort counts, and the temperature is so low that the ranks above it barely stir."""
        weights = replace(self.weights(), rather_not=0.6, split_days=0.42)
        if self.board.options.repair:
            weights = replace(lighter(weights, 8), moved=4.0)
        else:
            weights = replace(weights, moved=self.rng.choice((0.3, 0.8)))
        hot = self.rng.choice((0.2, 0.25, 0.33))
        return Round(weights, self.needs.of(best.plan), self.moves(POLISH_EFFORT), hot, 0.08)

    def moves(self, effort: float) -> int:
        return max(FEWEST_MOVES, int(effort * self.lectures * min(1.0, self.lectures / 100)))
