"""The solver's one entry point."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial

from solver.annealing.paper import refuse_weeks, run_paper
from solver.annealing.searcher import Searcher
from solver.annealing.warmup import compile_kernel
from solver.board import Board
from solver.exact.anchors import anchor_locks
from solver.messages import Contradiction, Finding, say
from solver.messages import gettext_noop as _
from solver.options import Options, Progress, Result
from solver.preparation import rule_findings
from solver.preparation.days import choose_days
from solver.preparation.findings import Shortfall, least_unplaced, overbooked, shortfalls, unavoidable
from solver.preparation.indexed_term import IndexedTerm, Plan
from solver.preparation.locks import contradictions
from solver.preparation.overloads import limits_in_the_way
from solver.preparation.room_budget import RoomNeeds
from solver.preparation.rooms import give_rooms
from solver.preparation.staffing import choose_teachers
from solver.problem import Problem, Timetable
from solver.rules import LIMITS, OVER_RULES, Violation, violations
from solver.score import AIMS, Score, ranks
from solver.tuning import Tuning

LOOK_EVERY = 0.02
REPORT_EVERY = 0.3
CODES = {"unplaced": "unplaced", OVER_RULES: "over_rule", **dict.fromkeys(LIMITS, "over_limit")}
CHECKPOINT_EVERY = 3.0
CHECKPOINT_SHARE = 0.05  # Of the time, at most: saving a large timetable holds up whoever is editing.


class Run:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        start: Timetable,
        progress: Callable[[Progress], object],
        tuning: Tuning | None = None,
    ) -> None:
        self.problem, self.options, self.start, self.progress = problem, options, start, progress
        self.board = Board(options, tuning or Tuning(), sum(len(course.lengths) for course in problem.courses))
        self.enter("checking")
        pooled = IndexedTerm(problem, start)
        self.indexed = pooled.room_by_room() if options.repair else pooled.with_exact_pools()
        self.anchors = anchor_locks(self.indexed)
        self.shortfalls: list[Shortfall] = shortfalls(self.indexed)
        self.needs = RoomNeeds(self.indexed if options.repair else pooled)
        self.searchers: list[Searcher] = []
        if left_out := least_unplaced(self.shortfalls):
            self.board.prove("unplaced", left_out)
            self.board.prove("rooms", self.needs.fewest_without(left_out), {"unplaced": left_out})
        self.board.prove("over", unavoidable(self.indexed).over, {"unplaced": left_out})
        self.board.prove("rooms", self.needs.fewest, {"unplaced": 0})
        self.board.prove("rooms", sum(pool.held for pool in self.indexed.pools))

    def enter(self, stage: str) -> None:
        self.board.stage = stage
        self.progress(Progress(stage, self.board.elapsed, self.board.figures))

    @property
    def stage(self) -> str:
        """A last proof may outlast the search."""
        is_proving = self.board.stalled and any(x.prover and x.prover.insisting for x in self.searchers)
        return "proving" if is_proving else self.board.stage

    def first_plan(self, rng: random.Random) -> Plan:
        """The starting timetable as far as it is valid, and the first two stages for the rest."""
        indexed, given = self.indexed, self.indexed.plan(self.start)
        anchors = self.anchors
        self.enter("teachers")
        teachers = choose_teachers(indexed, [anchors, given], rng)
        self.enter("days")
        days = choose_days(indexed, teachers, rng) if len(given.placements) == len(indexed.held.lectures) else []
        return Plan([*given.placements, *anchors.placements, *days], teachers)

    def tasks(self) -> list[Callable[[], None]]:
        indexed, options, rng = self.indexed, self.options, random.Random(self.options.seed)
        if not self.problem.courses:
            return []
        if options.method == "paper":
            resumed = len(self.start.lectures) > len(indexed.held.lectures)
            return [partial(run_paper, indexed, self.board, self.anchors, self.first_plan(rng) if resumed else None)]
        plan = self.first_plan(rng)
        self.searchers = [
            Searcher(indexed, self.board, self.needs, self.anchors, rng.getrandbits(62)) for _ in range(options.threads)
        ]
        self.searchers[0].offer(plan, fill=True)
        for searcher in self.searchers:
            searcher.also_prove(self.shortfalls, self.searchers[0].prover)
        self.enter("annealing")
        return [searcher.run for searcher in self.searchers]

    def search(self, stop: Callable[[], bool], checkpoint: Callable[[Timetable], object] | None) -> None:
        """The callbacks are only ever called from the caller's own thread."""
        board, tasks = self.board, self.tasks()
        reported, saved_at, saved = 0.0, -CHECKPOINT_EVERY, None
        with ThreadPoolExecutor(len(tasks) or 1) as pool:
            running = [pool.submit(task) for task in tasks]
            try:
                while wait(running, LOOK_EVERY, FIRST_EXCEPTION).not_done and not any(
                    t.done() and t.exception() for t in running
                ):
                    self.interrupt()
                    if board.elapsed >= reported + REPORT_EVERY:
                        reported = board.elapsed
                        self.progress(
                            Progress(self.stage, reported, board.figures, board.waited * bool(self.options.patience))
                        )
                        if stop():
                            board.finished.set()
                        elif (
                            checkpoint
                            and board.best
                            and board.best is not saved
                            and reported >= saved_at + CHECKPOINT_EVERY
                        ):
                            saved = board.best
                            checkpoint(give_rooms(self.indexed, saved.plan, repair=self.options.repair))
                            saved_at = board.elapsed + (board.elapsed - reported) / CHECKPOINT_SHARE
            finally:
                board.finished.set()
                while wait(running, LOOK_EVERY).not_done:
                    self.interrupt()
            for task in running:
                task.result()

    def interrupt(self) -> None:
        """End the jobs of CP-SAT whose answers are no longer wanted."""
        for prover in (searcher.prover for searcher in self.searchers):
            if prover and (not prover.engine.left() or prover.is_outdated()):
                prover.engine.interrupt()

    def findings(self, found: list[Violation], result: Score) -> Iterator[Finding]:
        yield from (item.told(self.indexed) for item in self.shortfalls)
        if result.unplaced:
            left_out = tuple(violation.about[1] for violation in found if violation.measure == "unplaced")
            floor = self.board.floor("unplaced", {"unplaced": result.unplaced})
            if floor == result.unplaced:
                yield Finding(
                    "impossible", say(_("No timetable can place more hours than this one.")), courses=left_out
                )
            else:
                template = _(
                    "No place was found in the time for %(count)d of the hours left out, but one may exist."
                    " Search for longer."
                )
                yield Finding("not_found", say(template, count=result.unplaced - floor), courses=left_out)
        core = [rule for searcher in self.searchers if searcher.prover for rule in searcher.prover.conflict]
        proven = self.board.floor("over", {"unplaced": result.unplaced, "over": result.over}) > 0
        counted = unavoidable(self.indexed)
        yield from counted.findings()
        yield from overbooked(self.indexed.pooled).findings() if result.student_clashes else ()
        if result.over_rules > counted.over:
            unexplained = [violation for violation in found if violation.rule not in counted.rules]
            core = core if counted.rules.isdisjoint(core) else []
            yield from rule_findings.conflicts(self.problem, unexplained, core, proven or counted.over > 0)
        limits = list(limits_in_the_way(self.indexed)) if result.over else []
        yield from limits
        told = (Finding(CODES[v.measure], v.message, v.about) for v in found if v.measure in CODES)
        yield from (finding for finding in told if finding not in limits)
        yield from rule_findings.ignored(self.problem)

    def result(self) -> Result:
        self.enter("rooms")
        board, problem, options = self.board, self.problem, self.options
        for searcher in self.searchers[:1]:
            searcher.take_back()
        candidates = [give_rooms(self.indexed, board.best.plan, repair=options.repair)] if board.best else []
        if not candidates or len(self.start.lectures) > len(self.indexed.held.lectures):
            candidates.insert(0, self.start)
        judged = [(timetable, violations(problem, timetable, self.start)) for timetable in candidates]
        timetable, found = min(judged, key=lambda pair: Score.of(problem, *pair).key(options.order, options.repair))
        result = Score.of(problem, timetable, found)
        figures = {
            measure: getattr(result, measure) for measure in (*ranks(options.order, options.repair), *AIMS.values())
        }
        return Result(
            timetable=timetable,
            score=result,
            findings=tuple(self.findings(found, result)),
            bounds={aim: board.floor(aim, figures) for aim in AIMS.values()},
            optimal=board.open_rank(figures) is None,
            seconds=board.elapsed,
            curve=tuple(board.curve),
            stalled=board.stalled and not board.proven,
        )


def solve(
    problem: Problem,
    options: Options | None = None,
    start: Timetable | None = None,
    *,
    progress: Callable[[Progress], object] = lambda _: None,
    stop: Callable[[], bool] = lambda: False,
    checkpoint: Callable[[Timetable], object] | None = None,
) -> Result:
    """The best timetable found in the time. It breaks no hard rule, and is never worse than a valid `start`.

    Raises `Contradiction` if the locks and fixed choices cannot all hold, or the method cannot take the term.
    """
    options, start = (options or Options()).for_term(problem), start or Timetable()
    if options.method == "paper":
        refuse_weeks(problem)
    if found := list(contradictions(problem, start)):
        raise Contradiction(found)
    progress(Progress("compiling", 0.0, {}))
    compile_kernel(paper=options.method == "paper")
    run = Run(problem, options, start, progress)
    run.search(stop, checkpoint)
    return run.result()
