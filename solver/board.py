"""What the search threads share: the best plan, what is proven, and the clock."""

from __future__ import annotations

import threading
import time
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from solver.options import Options, Progress
from solver.preparation.indexed_term import Plan
from solver.score import SUMS, VALIDITY, decisive_ranks, ranks
from solver.tuning import Tuning


class Entry(NamedTuple):
    plan: Plan
    figures: Mapping[str, int]


class Board:
    def __init__(self, options: Options, tuning: Tuning, lectures: int) -> None:
        self.options, self.tuning = options, tuning
        self.decisive = decisive_ranks(options.order, options.repair)
        # A group's changes of room are settled after the search. Of equals, the one nearest the start is kept.
        self.ranks = tuple(dict.fromkeys((*ranks(options.order, options.repair)[:-1], "new_teachers", "rehoused")))
        self.started = time.monotonic()
        self.deadline = self.started + options.seconds
        self.stage = "checking"
        self.best: Entry | None = None
        self.improved_at = 0.0  # When the best last got better on a decisive rank.
        self.work = self.improved_after = 0  # By all threads: now, and at that moment.
        self.history = 0  # The same, leaving out gains on wishes that rank last, which trickle in for long.
        self.mended_after = 0  # The work when it last got better on rank 1 or 2.
        self.stalled = False  # Its patience ran out. A gain during the rounds for comfort does not reopen the search.
        self.lectures = max(1, lectures)
        self.curve: list[Progress] = []
        self.finished = threading.Event()
        self._lock = threading.Lock()
        self._floors: dict[str, list[tuple[int, Mapping[str, int]]]] = defaultdict(list)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def left(self) -> float:
        return 0.0 if self.finished.is_set() else max(0.0, self.deadline - time.monotonic())

    def count(self, work: int) -> None:
        with self._lock:
            self.work += work
            self.stalled |= self.options.patience is not None and self.waited >= 1

    @property
    def waited(self) -> float:
        """The share of its patience that the run has spent since it last improved."""
        tuning = self.tuning
        patience = max(tuning.patience.work * self.lectures, tuning.patience.ratio * self.history)
        if self.best and self.open_rank(self.best.figures) == "rooms":
            patience *= tuning.patience.for_a_room
        return min(1.0, (self.work - self.improved_after) / (patience * (self.options.patience or 1)))

    @property
    def figures(self) -> Mapping[str, int]:
        return self.best.figures if self.best else {}

    def key(self, figures: Mapping[str, int]) -> tuple[int, ...]:
        return tuple(figures[measure] for measure in self.ranks)

    def beats_best(self, figures: Mapping[str, int]) -> bool:
        return self.best is None or self.key(figures) < self.key(self.best.figures)

    def offer(self, plan: Plan, figures: Mapping[str, int]) -> None:
        with self._lock:
            if self.beats_best(figures):
                changed = {rank for rank in self.decisive if figures[rank] != self.figures.get(rank)}
                if changed:
                    self.improved_at, self.improved_after = self.elapsed, self.work
                if changed - ({"wishes"} & {self.decisive[-1]}):
                    self.history = self.work
                if changed.intersection(VALIDITY):
                    self.mended_after = self.work
                self.best = Entry(plan, figures)
                self.curve.append(Progress(self.stage, self.elapsed, figures))

    def prove(self, measure: str, floor: int, given: Mapping[str, int] | None = None) -> None:
        """Record that no timetable which is at most `given` on those measures gets below `floor` on this one."""
        with self._lock:
            self._floors[measure].append((floor, dict(given or {})))

    def floor(self, measure: str, figures: Mapping[str, int]) -> int:
        """The least that a measure can be in any timetable that is as good as these figures on the ranks above it.

        A better timetable may be worse on a lower rank, so a condition on a rank counts only if every rank
        above that one is settled.
        """
        known: dict[str, int] = {}
        for rank in self.decisive:
            if rank == measure or measure in SUMS.get(rank, ()):
                break
            known[rank] = figures[rank]
            if self._floor(rank, known) < figures[rank]:
                break
        return self._floor(measure, known)

    def _floor(self, measure: str, known: Mapping[str, int]) -> int:
        above = {rank: value for rank, value in known.items() if rank != measure}
        proven = [
            floor for floor, given in self._floors[measure] if all(above.get(m, v + 1) <= v for m, v in given.items())
        ]
        parts = sum(self._floor(aim, above) for aim in SUMS.get(measure, ()))
        return max([parts, *proven])

    def open_rank(self, figures: Mapping[str, int]) -> str | None:
        """The first rank on which something better might exist. None means that the figures are proven best."""
        return next((rank for rank in self.decisive if self.floor(rank, figures) < figures[rank]), None)

    @property
    def proven(self) -> bool:
        best = self.best
        return best is not None and self.open_rank(best.figures) is None
