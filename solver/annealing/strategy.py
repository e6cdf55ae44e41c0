"""What each round of annealing aims at. `solver.tuning` has the numbers, and docs/solver.md the reasons."""

from __future__ import annotations

import math
import random
import sys
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from solver.annealing.annealer import Prices, Weights
from solver.board import Board, Entry
from solver.cohorts import cohorts
from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.room_budget import RoomNeeds
from solver.score import CHANGES, CLASHES, SUMS, VALIDITY
from solver.tuning import Tuning

WEIGHED = ("group_idle", "teacher_idle", "wishes")

Start = Literal["best", "in hand", "afresh"]  # Afresh is from new teachers and days.


@dataclass(frozen=True)
class Round:
    """One that is `mending` wants only a valid timetable, and ends when there is one."""

    weights: Weights
    tuning: Tuning
    budget: list[int]
    moves: int
    hot: float
    cold: float
    start: Start = "best"
    mending: bool = False


def scaled(weights: Weights, factor: float) -> Weights:
    return replace(weights, **{aim: factor * getattr(weights, aim) for aim in WEIGHED})


class Strategy:
    def __init__(self, indexed: IndexedTerm, board: Board, needs: RoomNeeds, rng: random.Random) -> None:
        self.board, self.needs, self.rng, self.tuning = board, needs, rng, board.tuning
        self.lectures = sum(len(demand.lengths) for demand in indexed.demands)
        groups = sum(len(demand.groups) * demand.course.hours for demand in indexed.demands)
        self.sharing = max(1.0, groups / indexed.problem.hours)
        self.lightest_layer = min(indexed.layers.weights) / indexed.problem.week_count
        self.in_turns = sum(any(x.patterns) for demand in indexed.demands for x in demand.blocks) / self.lectures
        self.has_musts = any(found.over and found.check.number >= 0 for found in indexed.rule_sets)
        self.has_students = bool(cohorts(indexed.problem))
        wishes = [found.check.rule.weight for found in indexed.rule_sets if found.check.rule.weight]
        self.lightest, self.heaviest = min(wishes, default=1), max(wishes, default=1)
        self.aims = [rank for rank in board.decisive if rank in WEIGHED and (wishes or rank != "wishes")]
        self.is_summed = board.decisive[-1] in SUMS
        self.wishes_lead = self.aims[:1] == ["wishes"]
        self.gentleness = 1.0  # Lowers the aims' weights, and the heat with them, while rounds end invalid.
        self.heeding = 1.0  # Falls while wishes that rank last only lead rounds astray.
        self.rounds = self.moves_made = 0
        self.next_moves = self.moves(self.tuning.rounds.first_effort)
        self.last: Round | None = None
        self.tried: Counter[int] = Counter()
        self.least_sums: dict[int, int] = {}  # By the rooms that rounds ended with.
        self.weeks = indexed.problem.week_count

    def temperature(self, coming: Round, progress: float) -> float:
        """A gap in a few weeks weighs only their share of a whole one, so a round ends that much colder."""
        chill = self.lightest_layer ** (progress**self.tuning.heat.chill_lateness)
        return float(chill * coming.hot * (coming.cold / coming.hot) ** progress)

    def weights(self, rank: str | None) -> Weights:
        """`rank` is the first that is not proven. The heaviest wish weighs as an idle period of its rank would."""
        tuning = self.tuning
        if self.is_summed:
            factors = dict.fromkeys(WEIGHED, tuning.weights.summed_aim / self.heaviest)
        else:
            ranked = self.rng.choice(tuning.weights.first_aim), 1.0, tuning.weights.third_aim
            if self.led_by_wishes(rank):
                idle = self.rng.choice(tuning.weights.idle_under_wishes) * self.lightest / self.heaviest
                ranked = tuning.weights.leading_wish, idle, idle * tuning.weights.third_aim
            factors = dict(zip(self.aims, ranked, strict=False))
            factors["wishes"] = factors.get("wishes", 0.0) / self.heaviest
            if self.wishes_can_wait(rank):
                factors["wishes"] *= self.rng.choice(tuning.weights.trailing_wishes) * (
                    self.rng.random() < self.heeding
                )
            if self.all_wishes_met:
                factors["wishes"] = tuning.weights.over / self.gentleness / self.lightest
        factors |= {"rehoused": tuning.weights.staying_in_room, "clashes": tuning.clashes.weight}
        return Weights(**factors, by_heads=False)

    def firmed(self, weights: Weights, firmness: float) -> Weights:
        """Once no student clashes, that binds as a compulsory rule does. Until then ranks 1 and 2 must outgrow it."""
        hard = firmness / self.gentleness
        return replace(
            weights, hard=hard, clashes=weights.clashes * (firmness if self.board.figures[CLASHES] else hard)
        )

    def against_changes(self, weights: Weights, moved: float, share: float = 1.0) -> Weights:
        restaffed, rehoused = (
            moved * share * its for its in (self.tuning.repair.restaffed_share, self.tuning.repair.rehoused_share)
        )
        clashes = min(weights.clashes, moved * self.tuning.repair.clash_share)
        return replace(weights, moved=moved, restaffed=restaffed, rehoused=rehoused, clashes=clashes, by_heads=True)

    def repairing(self, weights: Weights, rank: str | None) -> Weights:
        """A loose round looks for fewer moves. A firm one takes back the teachers and rooms that it changed."""
        tuning = self.tuning
        loose = rank in (*VALIDITY, "moved") and self.rounds > 0 and self.rng.random() < tuning.repair.loose_share
        firmness = 1.0 if loose else self.rng.choice(tuning.repair.firmness)
        weights = replace(scaled(weights, firmness * tuning.repair.aims_in_repair), hard=firmness * weights.hard)
        return self.against_changes(
            weights, firmness * tuning.repair.moved_in_repair, tuning.repair.loose if loose else 1.0
        )

    @property
    def all_wishes_met(self) -> bool:
        """And rank above idle time, so that they now bind as compulsory rules do."""
        return self.wishes_lead and not any(self.board.figures[rank] for rank in (*VALIDITY, "wishes"))

    def wishes_can_wait(self, rank: str | None) -> bool:
        """They rank below some idle time, and a rank above them is not proven."""
        ranks = self.board.decisive
        return "wishes" in self.aims[1:] and rank is not None and ranks.index(rank) < ranks.index("wishes")

    def led_by_wishes(self, rank: str | None) -> bool:
        ranks = self.board.decisive
        return self.wishes_lead and rank is not None and ranks.index(rank) <= ranks.index("wishes")

    def rooms(self, best: Entry, rank: str | None) -> int:
        """Fewer rooms than the best has, as many, or as many as it takes; less often what has often been tried."""
        tuning, ranks = self.tuning, self.board.decisive
        now, everything = best.figures["rooms"], sum(self.needs.sizes)
        if "people" in ranks:
            return everything
        floor = min(everything, max(self.needs.fewest, self.board.floor("rooms", best.figures)))
        outranked = rank in ("sum", CLASHES) or ("rooms" in ranks and rank in ranks[: ranks.index("rooms")])
        if (self.board.options.repair and rank in (*VALIDITY, *CHANGES)) or (outranked and self.led_by_wishes(rank)):
            return everything
        if not self.rounds:
            if self.board.options.repair:
                return now
            return now if outranked and tuning.keeping.effort and rank not in VALIDITY else floor
        if rank == "sum":
            return self.draw_budget(self.appeal_for_sum(best, floor))
        only_rooms = rank == "rooms" and all(
            best.figures[aim] == self.board.floor(aim, best.figures) for aim in WEIGHED
        )
        appeal = {} if only_rooms and now > floor else {now: 1.0}
        if now > floor:
            appeal[now - 1] = tuning.budgets.one_room_fewer if rank == "rooms" else tuning.budgets.one_room_fewer_later
        if now > floor + 1 and not best.figures["unplaced"]:
            appeal[floor] = appeal[(floor + now) // 2] = tuning.budgets.fewest_rooms / (1 + self.tried[floor])
        if outranked:
            appeal[min(everything, now + 1)] = tuning.budgets.more_rooms_for_aims
            # Rooms are slow to win back, so the aims get them all only once a few rounds have failed without.
            if rank in VALIDITY:
                appeal[everything] = tuning.budgets.all_rooms_for_validity
            elif self.rounds > tuning.heat.settled_rounds:
                appeal[everything] = tuning.budgets.more_rooms_for_aims
        return self.draw_budget(appeal)

    def appeal_for_sum(self, best: Entry, floor: int) -> dict[int, float]:
        """A room counts less than luck does in one round, so most get the fewest rooms that have done about as well."""
        budgets, everything = self.tuning.budgets, sum(self.needs.sizes)
        if not self.tried[everything]:
            return {everything: 1.0}
        near = best.figures["sum"] * (1 + budgets.about_as_well / self.weeks)
        enough = min([best.figures["rooms"], *(rooms for rooms, least in self.least_sums.items() if least <= near)])
        if enough <= floor:
            return {everything: budgets.all_rooms_for_sum, min(everything, floor + 1): 1.0, floor: 1.0}
        appeal = {everything: budgets.all_rooms_for_sum, enough - 1: budgets.one_room_fewer_for_sum, enough: 1.0}
        fewer = (least for rooms, least in self.least_sums.items() if floor < rooms < enough)
        if enough > floor + 1 and all(least < budgets.hopeless * best.figures["sum"] for least in fewer):
            appeal[floor + 1] = budgets.fewest_rooms_for_sum / self.weeks / (1 + self.tried[floor + 1])
        return appeal

    def draw_budget(self, appeal: Mapping[int, float]) -> int:
        fading = self.tuning.budgets.fading_after
        odds = [worth / math.sqrt(fading + self.tried[rooms]) for rooms, worth in appeal.items()]
        (choice,) = self.rng.choices(list(appeal), odds)
        self.tried[choice] += 1
        return choice

    def prices(self, budget: list[int]) -> Prices | None:
        """Where the usual ones would freeze the search."""
        tuning, board = self.tuning, self.board
        if self.needs.fill(budget) > tuning.prices.packed:
            return Prices(tuning.prices.low_extra_room, tuning.prices.packed_dearest_room, tuning.prices.dearest_room)
        stuck = self.rounds > 1 and board.open_rank(board.figures) == "rooms"
        if stuck and self.rng.random() < tuning.prices.low_price_share:
            return Prices(tuning.prices.low_extra_room, tuning.prices.low_dearest_room, tuning.prices.low_dearest_room)
        return None

    def is_last(self, rank: str | None) -> bool:
        """Whether one cooling should take all the time that is left. Not if it might end invalid, and so be lost."""
        board = self.board
        late = not board.options.patience and board.elapsed > self.tuning.last_round.begins * board.options.seconds
        is_safe = not (self.has_musts or self.has_students or board.options.repair)
        return late and rank == "wishes" and self.wishes_lead and is_safe

    def is_resting(self, best: Entry) -> bool:
        """Whether some work is better spent on comfort."""
        board = self.board
        settled = board.open_rank(best.figures) not in (*VALIDITY, "rooms", "wishes")
        rested = board.work > self.tuning.polish.resting * board.improved_after
        return settled and rested and self.rounds > self.tuning.heat.settled_rounds + 1

    def is_hot(self) -> bool:
        tuning, board = self.tuning, self.board
        improving = board.work < tuning.heat.improving * board.improved_after and self.lectures > tuning.heat.large_term
        share = tuning.heat.hot_share_while_improving if improving else tuning.heat.hot_share
        return self.rounds > 0 and self.rng.random() < share

    def warmth(self, settled: bool) -> float:
        heat = self.tuning.heat
        if not self.in_turns or self.board.options.repair:
            return heat.warm
        return heat.warm * (
            1 + self.in_turns * (self.rng.choice(heat.later_for_weeks) if settled else heat.first_for_weeks)
        )

    def moves(self, effort: float) -> int:
        moves = effort * self.lectures * min(1.0, self.lectures / self.tuning.rounds.small_term)
        return max(self.tuning.rounds.fewest_moves, int(moves))

    def next_length(self, rank: str | None) -> int:
        tuning = self.tuning
        share = tuning.rounds.longest_share_for_wishes if self.led_by_wishes(rank) else tuning.rounds.longest_share
        moves = min(self.next_moves, max(self.moves(tuning.rounds.longest_effort), int(share * self.moves_made)))
        self.next_moves = int(moves * tuning.rounds.effort_growth)
        return moves

    def mending_share(self) -> float:
        """The rules may be impossible, so the longer nothing is mended, the more rounds heed the aims."""
        tuning, board = self.tuning, self.board
        waited = min(1.0, (board.work - board.mended_after) / (tuning.patience.work * self.lectures))
        return tuning.mending.share * (1 - tuning.mending.giving_up_share * waited)

    def mend(self) -> Round:
        tuning, last = self.tuning, self.last
        weights = Weights(0, 0, 0, clashes=0)
        if self.board.options.repair:
            weights = self.against_changes(weights, tuning.repair.moved_in_repair * self.rng.random())
        unplaced, over = self.rng.choice(tuning.mending.weights)
        tuning = tuning.but(
            weights={"unplaced": unplaced, "over": over}, adapting={"ceiling": self.rng.choice(tuning.mending.ceiling)}
        )
        start: Start = "in hand" if last and last.mending else "best"
        moves = max(self.moves(tuning.mending.effort), int(tuning.rounds.longest_share * self.moves_made))
        heat = tuning.heat.hot if start != "best" and self.rng.random() < tuning.mending.hot_share else tuning.heat.warm
        return Round(weights, tuning, self.needs.sizes, moves, heat, tuning.heat.cold, start, mending=True)

    def improve(self, best: Entry, rank: str | None) -> Round:
        tuning, rng, repair = self.tuning, self.rng, self.board.options.repair
        weights, settled = self.weights(rank), self.rounds >= tuning.heat.settled_rounds and not repair
        sharing = 1.0 if self.led_by_wishes(rank) else self.sharing
        above_idle = rank in (*VALIDITY, CLASHES) or (rank == "rooms" and self.board.options.order.startswith("C"))
        if self.rounds > 1 and above_idle and rng.random() < tuning.single_minded.share:
            weights = scaled(weights, rng.choice(tuning.single_minded.aims))
            tuning = tuning.but(adapting={"ceiling": rng.choice(tuning.single_minded.ceiling)})
        elif settled and not self.led_by_wishes(rank):
            weights = replace(
                weights, split_days=tuning.weights.comfort / sharing**2, rather_not=tuning.weights.comfort
            )
        budget = self.needs.budget(self.rooms(best, rank), best.plan if self.rounds or repair else None, rng)
        hot = self.is_hot()
        start: Start = (
            "afresh" if hot and settled and self.gentleness == 1 and rng.random() < tuning.heat.afresh_share else "best"
        )
        heat = (tuning.heat.hot if hot else self.warmth(settled)) * sharing
        cold = tuning.heat.cold * sharing**tuning.heat.cold_sharing * self.lightest / self.heaviest
        weights = self.firmed(weights, 1.0)
        if rank == CLASHES and self.rounds > 1 and rng.random() < tuning.clashes.by_heads_share:
            weights, cold = replace(weights, by_heads=True), cold * tuning.clashes.colder
        if repair:
            weights = self.repairing(weights, rank)
        if self.is_last(rank):
            weights = replace(weights, hard=tuning.last_round.hard)
            last = tuning.last_round
            tuning = tuning.but(moves={"longest_chain": last.longest_chain, "ejecting_share": last.ejecting_share})
            heat, cold = max(last.least_hot, last.hot * self.sharing), cold * self.sharing**last.cold_sharing
            return Round(weights, tuning, budget, sys.maxsize, heat, cold)
        return Round(weights, tuning, budget, self.next_length(rank), heat, cold, start)

    def learn(self, ended: Mapping[str, int], best: Entry) -> None:
        """A round that cannot find its way back to a valid timetable is wasted, so the next strays less."""
        if (self.has_musts or self.has_students or self.all_wishes_met) and self.last and not self.last.mending:
            kept = [*VALIDITY, "wishes"] if self.all_wishes_met else [*VALIDITY]
            kept += [] if best.figures[CLASHES] else [CLASHES]
            lost = any(ended[measure] > best.figures[measure] for measure in kept)
            factor = self.tuning.mending.gentler if lost else self.tuning.mending.bolder
            self.gentleness = min(1.0, max(self.tuning.mending.gentlest, self.gentleness * factor))

    def learn_of_wishes(self, ended: Mapping[str, int], best: Entry) -> None:
        """Wishes that rank last gain nothing from a round that ends worse on a rank above them."""
        *above, lowest = self.board.decisive
        if lowest == "wishes" and self.last and self.last.weights.wishes:
            weights = self.tuning.weights
            lost = [ended[rank] for rank in above] > [best.figures[rank] for rank in above]
            self.heeding = max(weights.least_trailing, self.heeding * weights.trailing_fade) if lost else 1.0

    def search(self, best: Entry, ended: Mapping[str, int]) -> Round:
        """`ended` are the figures of the timetable that this thread has in hand."""
        rank = self.board.open_rank(best.figures)
        self.learn(ended, best)
        self.learn_of_wishes(ended, best)
        is_valid = all(ended[measure] <= best.figures[measure] for measure in (*VALIDITY, CLASHES))
        if is_valid and self.last and not self.last.mending:
            self.least_sums[ended["rooms"]] = min(ended["sum"], self.least_sums.get(ended["rooms"], ended["sum"]))
        if self.has_musts and rank in VALIDITY and self.rng.random() < self.mending_share():
            self.last = self.mend()
        else:
            self.last = self.improve(best, rank)
            self.rounds += 1
        self.moves_made += self.last.moves
        return self.last

    def keep(self, best: Entry) -> Round:
        tuning, coming = self.tuning, self.polish(best)
        weights = replace(coming.weights, moved=0, restaffed=0, rather_not=0, split_days=0)
        return replace(coming, weights=weights, moves=self.moves(tuning.keeping.effort), hot=tuning.keeping.heat)

    def polish(self, best: Entry) -> Round:
        tuning = self.tuning
        weights = self.weights(None)
        if self.board.options.repair:
            weights = self.against_changes(weights, tuning.polish.moved_in_repair)
        else:
            weights = replace(weights, moved=self.rng.choice(tuning.polish.moved))
        weights = replace(weights, rather_not=tuning.polish.rather_not, split_days=tuning.polish.split_days)
        # Even the lightest wish must outweigh comfort.
        spread, heat = self.heaviest / self.lightest, self.rng.choice(tuning.polish.heat)
        if self.is_summed:
            weights = scaled(weights, spread)
        elif not self.all_wishes_met:
            weights = replace(weights, wishes=spread * weights.wishes)
        weights = self.firmed(weights, spread)
        if best.figures[CLASHES] and not self.board.options.repair:  # One student's must outweigh comfort too.
            weights = replace(weights, by_heads=True, clashes=weights.clashes / tuning.clashes.colder)
        budget = self.needs.sizes if "people" in self.board.decisive else self.needs.of(best.plan)
        return Round(
            weights,
            tuning,
            budget,
            self.moves(tuning.polish.effort),
            heat,
            tuning.polish.cold,
        )
