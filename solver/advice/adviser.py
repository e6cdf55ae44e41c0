"""Trying the leads: all of them briefly, and those that show a gain for longer and longer."""

from __future__ import annotations

import random
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial

from solver import pipeline
from solver.advice.leads import FEW_PERIODS, MOST_PERIODS, Lead, leads
from solver.advice.pieces import Piece, ranked, standing
from solver.advice.requests import Opening, Request
from solver.options import Options, Progress
from solver.problem import Problem, Timetable
from solver.score import Score, score
from solver.tuning import TRIAL, AdviceTuning, Tuning


@dataclass(frozen=True)
class Advice:
    usual: Score  # The best that the unchanged data reached.
    timetable: Timetable
    pieces: tuple[Piece, ...]
    tried: int
    leads: int


class Adviser:
    def __init__(
        self, problem: Problem, options: Options, timetable: Timetable, deadline: float, tuning: AdviceTuning
    ) -> None:
        self.problem, self.options, self.order, self.deadline = problem, options, options.order, deadline
        self.timetable, self.usual, self.tuning = timetable, score(problem, timetable), tuning
        self.found: dict[Lead, Piece] = {}
        self.tried: set[Lead] = set()
        self.gained: set[Lead] = set()
        self.stopped, self.lock, self.rng = threading.Event(), threading.RLock(), random.Random(options.seed)

    @property
    def left(self) -> float:
        return 0.0 if self.stopped.is_set() else max(0.0, self.deadline - time.monotonic())

    def searched(self, problem: Problem, start: Timetable, patience: float, tuning: Tuning = TRIAL) -> Timetable:
        options = replace(
            self.options, seconds=self.left or 0.01, patience=patience, threads=1, seed=self.rng.getrandbits(30)
        )
        run = pipeline.Run(problem, options, start, lambda _progress: None, tuning)
        run.search(self.stopped.is_set, None)
        return run.result().timetable

    def record(self, lead: Lead | None, timetable: Timetable) -> None:
        """What needs no request after all raises the bar for every piece."""
        request = lead and lead.needed(self.problem, timetable)
        if all(x.room is None or x.room in self.problem.room for x in timetable.lectures):
            unasked = score(self.problem, timetable)
            with self.lock:
                if standing(unasked, self.order) < standing(self.usual, self.order):
                    self.timetable, self.usual = timetable, unasked
        if lead and request and request.size <= MOST_PERIODS:
            piece = Piece(request, timetable, score(request.granted(self.problem), timetable), self.order)
            lead = replace(lead, most=request.size) if isinstance(request, Opening) else lead
            with self.lock:
                old = self.found.get(lead)
                if not old or standing(piece.score, self.order) <= standing(old.score, self.order):
                    self.found[lead] = piece
                if self.gains(piece):
                    self.gained.add(lead)

    def gains(self, piece: Piece) -> bool:
        return standing(piece.score, self.order) < standing(self.usual, self.order)

    def overtaken(self) -> list[Lead]:
        """Leads that gained until the unchanged data did as well. They may gain again from its better timetable."""
        behind = [lead for lead, piece in self.found.items() if lead in self.gained and not self.gains(piece)]
        self.gained.difference_update(behind)
        return behind

    def attempt(self, lead: Lead | None, patience: float, until: float) -> None:
        """From the best that it, or a smaller request to the same person, has reached."""
        if not self.left or time.monotonic() > until:
            return
        if lead is None:
            self.record(None, self.searched(self.problem, self.timetable, patience))
            return
        with self.lock:
            self.tried.add(lead)
            own = [x for its, x in self.found.items() if its.request == lead.request and its.most <= lead.most]
            starts = [(self.usual, self.timetable), *((x.score, x.timetable) for x in own)]
        start = min(starts, key=lambda pair: standing(pair[0], self.order))[1]
        self.record(lead, self.searched(lead.loosened(self.problem), start, patience))

    def polish(self, lead: Lead, until: float) -> None:
        """With just its request granted, and with comfort."""
        if self.left and time.monotonic() <= until:
            polish = {"rounds": self.tuning.polish_rounds, "returning_work": Tuning().polish.returning_work}
            piece, tuning = self.found[lead], TRIAL.but(polish=polish)
            problem = piece.request.granted(self.problem)
            self.record(lead, self.searched(problem, piece.timetable, self.tuning.polish_patience, tuning))

    def pieces(self) -> list[Piece]:
        with self.lock:
            return ranked(self.found.values(), self.usual, self.order)

    def promising(self, count: int) -> list[Lead]:
        """By turns from the greatest gains, the best for their size, and the best single periods."""
        with self.lock:
            found, order = dict(self.found), self.order
        gaining = [lead for lead, x in found.items() if self.gains(x)]
        greatest = sorted(gaining, key=lambda lead: standing(found[lead].score, order))
        larger = [lead for lead in greatest if lead.most > 1]
        lists = [
            [replace(lead, most=1) for lead in greatest if lead.most == 1] + [replace(lead, most=1) for lead in larger],
            [replace(lead, most=max(lead.most, FEW_PERIODS)) if lead.most else lead for lead in greatest],
            sorted(gaining, key=lambda lead: found[lead].merit(self.usual)),
        ]
        turns = (its[n] for n in range(len(gaining) * 2) for its in lists if n < len(its))
        return list(dict.fromkeys(turns))[:count]

    def each(self, tasks: Sequence[Callable[[], None]], watch: Callable[[], None]) -> None:
        with ThreadPoolExecutor(self.options.threads) as pool:
            running = [pool.submit(task) for task in tasks]
            try:
                while wait(running, pipeline.REPORT_EVERY).not_done:
                    watch()
            except BaseException:
                self.stopped.set()
                raise
        for task in running:
            task.result()


def advise(
    problem: Problem,
    options: Options | None = None,
    start: Timetable | None = None,
    *,
    progress: Callable[[Progress], object] = lambda _: None,
    stop: Callable[[], bool] = lambda: False,
    may_ask: Callable[[Request], bool] = lambda _: True,
    so_far: Callable[[Score, Sequence[Piece]], object] = lambda _usual, _pieces: None,
) -> Advice:
    """Raises `Contradiction` as `solve` does. The callbacks are called from the caller's thread.

    `so_far` gets the unchanged data's best score and the pieces that beat it, whenever they say something new.
    """
    options, tuning = replace((options or Options()).for_term(problem), repair=False), AdviceTuning()
    first = replace(options, seconds=tuning.usual_share * options.seconds, patience=tuning.usual_patience)
    result = pipeline.solve(problem, first, start, progress=progress, stop=stop)
    began = time.monotonic() - result.seconds
    adviser = Adviser(problem, options, result.timetable, began + tuning.search_share * options.seconds, tuning)
    every = [lead for lead in leads(problem, result.timetable) if may_ask(lead.request)]

    told: list[object] = []

    def watch() -> None:
        with adviser.lock:
            usual, pieces = adviser.usual, adviser.pieces()
        if (news := [(piece.request, piece.gains(usual)) for piece in pieces]) != told:
            told[:] = news
            so_far(usual, pieces)
        progress(Progress("advising", time.monotonic() - began, {"pieces": len(pieces)}))
        if stop():
            adviser.stopped.set()

    watch()
    for number, (patience, count, share) in enumerate(tuning.rounds):
        chosen, until = adviser.promising(count) if number else every, time.monotonic() + share * adviser.left
        unchanged = [None] if number and chosen and not result.optimal else []
        adviser.each([partial(adviser.attempt, lead, patience, until) for lead in (*unchanged, *chosen)], watch)
        brief, until = tuning.rounds[0][0], time.monotonic() + tuning.overtaken_share * adviser.left
        adviser.each([partial(adviser.attempt, lead, brief, until) for lead in adviser.overtaken()], watch)
    shown = [lead for piece in adviser.pieces() for lead, its in adviser.found.items() if its is piece]
    adviser.each([partial(adviser.polish, lead, adviser.deadline) for lead in shown], watch)
    tried = len(adviser.tried.intersection(every))
    return Advice(adviser.usual, adviser.timetable, tuple(adviser.pieces()), tried, len(every))
