"""Raises the bounds on the board, and lowers its best plan where CP-SAT can, one small job at a time."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import partial
from itertools import product
from typing import Any

from ortools.sat.python import cp_model

from solver.board import Board, Entry
from solver.exact.causes import find_cause
from solver.exact.clashing import taken_with
from solver.exact.conflicts import find_conflict
from solver.exact.engine import Engine
from solver.exact.formulation import Formulation, around, size, teams
from solver.exact.housing import housed
from solver.occupancy import span
from solver.preparation.findings import Shortfall, least_unplaced, overbooked, shortfalls, unavoidable
from solver.preparation.forced import forced_changes
from solver.preparation.indexed_term import NONE, IndexedTerm, Plan, bits
from solver.preparation.rule_sets import RuleSet
from solver.problem import Timetable
from solver.rules import bookings, week_of
from solver.rules.judging import Judge
from solver.rules.kind import gaps
from solver.rules.students import student_clashes
from solver.score import CHANGES, CLASHES, SUMS, VALIDITY

REACHES = 3  # A local model has one owner's courses, then those around them, then those around these.
TEACHER_IDLE, TEAMS = "teacher_idle", "teams"
IDLE = ("group_idle", TEACHER_IDLE)
LOCAL_MEASURES = ("over", *IDLE, "wishes")

BY_LINEAR_PROGRAMMING: dict[str, Any] = {
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "max_presolve_iterations": 1,
}
BY_CORES = {"linearization_level": 0, "optimize_with_core": True, "max_presolve_iterations": 1}
# Once the teachers are chosen, the linear relaxation is nearly exact, and a few branches settle it.
TEACHERS_FIRST = {
    "search_branching": cp_model.PARTIAL_FIXED_SEARCH,
    "root_lp_iterations": 100_000,
    "use_sat_inprocessing": False,
}

Job = Callable[[], None]


def sketched(indexed: IndexedTerm, plan: Plan) -> Timetable:
    """With any room of its pool for each lecture."""
    return indexed.timetable(plan, {x: indexed.pools[x.pool].rooms[0].id for x in plan.placements if x.pool != NONE})


def broken_sets(indexed: IndexedTerm, plan: Plan) -> dict[RuleSet, int]:
    """The sets whose rule the plan breaks, with their amounts."""
    if not indexed.rule_sets:
        return {}
    timetable = sketched(indexed, plan)
    judge = Judge(indexed.problem, timetable, partial(week_of, bookings(indexed.problem, timetable)))
    return {found: amount for found in indexed.rule_sets if (amount := judge.amount(found.check))}


def shares(indexed: IndexedTerm, plan: Plan, broken: Mapping[RuleSet, int], measure: str) -> Counter[int]:
    """Roughly who has the plan's share of a measure. It only says where a bound is worth looking for."""
    layered, busy = indexed.layers, Counter[tuple[int, int, int]]()
    for x in plan.placements:
        demand = indexed.demands[x.course]
        users = {x.course, *demand.groups, *demand.fixed, plan.teachers[x.course]} - {NONE}
        for number, layer in product(users, bits(layered.taken[x.pattern])):
            busy[number, x.day, layer] |= span(x.period, x.length)
    found, weights = Counter[int](), layered.weights
    for (number, day, layer), periods in busy.items():
        owner = indexed.owners[number]
        if measure == "over" and owner.resource.daily_limit is not None:
            found[number] += weights[layer] * max(0, periods.bit_count() - owner.resource.daily_limit)
        elif measure == f"{owner.resource.role}_idle":
            found[number] += weights[layer] * owner.copies * (gaps(periods) & owner.open[day]).bit_count()
    for one, amount in broken.items() if measure not in IDLE else ():
        found[one.owner] += amount * getattr(one, measure)
    return +found


class Prover:
    """`offer` scores a plan and puts it on the board. `shortfalls` grows as causes are found.

    Its models pool rooms even where the search does not: they are smaller, and what they cannot do, it cannot either.
    """

    def __init__(
        self, indexed: IndexedTerm, board: Board, shortfalls: list[Shortfall], offer: Callable[[Plan], None]
    ) -> None:
        self.searched, self.indexed = indexed, indexed.pooled
        self.board, self.shortfalls, self.offer = board, shortfalls, offer
        self.engine = Engine(lambda: 0.0 if board.proven or (board.stalled and not self.insisting) else board.left)
        self.tuning, self.seed = board.tuning.proofs, 1
        self.everything = range(len(indexed.demands))
        self.size = size(self.indexed, self.everything)
        self.tried: Counter[object] = Counter()
        self.asking: tuple[str, dict[str, int]] | None = None
        self.insisting: Entry | None = None  # What it is proving best, in a job that outlasts the run's patience.
        self.conflict: list[int] = []  # Compulsory rules that are proven not to hold together.
        self._judged: tuple[Plan | None, dict[RuleSet, int]] = None, {}
        # Bounds on single owners, in any complete timetable that is as good as the best on the ranks above.
        # Under TEAMS are those on the idle time of each team, by its number.
        self.least: dict[str, dict[int, int]] = {measure: {} for measure in (*LOCAL_MEASURES, TEAMS)}

    def open_rank(self) -> tuple[Entry, str] | None:
        best = self.board.best
        rank = best and self.board.open_rank(best.figures)
        return (best, rank) if best and rank else None

    def may_settle(self) -> bool:
        """Whether a long job on the whole term has a fair chance."""
        if self.size > self.tuning.takeover_model or self.indexed.book.checks or not (found := self.open_rank()):
            return False
        best, rank = found
        return self.board.floor(rank, best.figures) >= self.tuning.takeover_bound * best.figures[rank]

    def is_outdated(self) -> bool:
        """Whether the job in hand asks about a rank, or under conditions, that the search has left behind."""
        asked, found, doubted = self.asking, self.open_rank(), self.insisting
        if asked and doubted and found and found[0].figures[found[1]] != doubted.figures[found[1]]:
            return True
        return asked is not None and found is not None and asked != (found[1], self.above(found[1], found[0]))

    def short_job(self) -> Job | None:
        """The cheapest that is not yet done."""
        jobs = self.short_jobs(*found) if (found := self.open_rank()) else ()
        return next((self.once(key, job) for key, job in jobs if not self.tried[key]), None)

    def whole_job(self, seconds: float) -> Job | None:
        if self.size > self.tuning.largest_model or not (found := self.open_rank()):
            return None
        return self.once(("long", found[1]), partial(self.settle, *found, seconds))

    def last_job(self) -> Job | None:
        """For a run with no time limit, whose best is near its bound. It may go on after the annealing has ended."""
        if self.tried["last"] or not self.may_settle() or not (found := self.open_rank()):
            return None
        best, rank = found
        gap = best.figures[rank] - self.board.floor(rank, best.figures)
        return partial(self.insist, best) if gap <= self.tuning.last_gap else None

    def insist(self, best: Entry) -> None:
        """Its effort is counted by CP-SAT, so a busy machine makes it longer and no less likely to succeed."""
        effort = min(self.tuning.last_effort * self.size, self.tuning.most_last_effort)
        effort *= self.board.options.patience or 1
        self.insisting = best
        try:
            while job := self.short_job():
                job()
            if found := self.open_rank():
                self.insisting, rank = found
                self.settle(*found, self.board.left, max_deterministic_time=effort)
                # Only one may fail. If a better timetable came meanwhile, that one gets its turn.
                now = self.open_rank()
                self.tried["last"] += bool(now and now[1] == rank and now[0].figures[rank] == found[0].figures[rank])
        finally:
            self.insisting = None

    def once(self, key: object, job: Job) -> Job:
        self.tried[key] += 1
        return job

    def broken(self, plan: Plan) -> dict[RuleSet, int]:
        if self._judged[0] is not plan:
            self._judged = plan, broken_sets(self.searched, plan)
        return self._judged[1]

    def unexplained(self, plan: Plan) -> list[int]:
        placed: Counter[int] = Counter()
        for x in plan.placements:
            placed[x.course] += x.length
        explained = {course for item in self.shortfalls for course in item.courses}
        return [
            c for c, demand in enumerate(self.indexed.demands) if placed[c] < demand.course.hours and c not in explained
        ]

    def short_jobs(self, best: Entry, rank: str) -> Iterator[tuple[object, Job]]:
        if self.board.options.repair and rank not in VALIDITY:
            changes = {measure: best.figures[measure] for measure in CHANGES}
            yield ("count", *changes.values()), partial(self.count_changes, changes)
        for course in self.unexplained(best.plan) if rank == "unplaced" else ():
            yield ("cause", course), partial(self.explain, course)
        if best.figures["over"] and rank == "over" and not self.conflict and not unavoidable(self.searched).over:
            broken = [found for found in self.broken(best.plan) if found.over and found.check.number != NONE]
            if broken:
                unplaced = best.figures["unplaced"]
                yield ("conflict", unplaced, broken[0]), partial(self.explain_rules, broken, unplaced)
        if best.figures[CLASHES]:
            yield ("count", CLASHES), self.count_clashes
        if self.size <= self.tuning.small_model:
            yield (
                ("whole", rank, *(best.figures[m] for m in self.board.decisive)),
                partial(self.settle, best, rank, self.tuning.whole_seconds),
            )
        if best.figures["unplaced"]:
            return
        if rank in ("moved", "restaffed"):
            upset = {spot.course for spot in self.indexed.start_spots.keys() - {x.spot for x in best.plan.placements}}
            if rank == "restaffed":
                upset |= {c for c, teacher in enumerate(best.plan.teachers) if self.indexed.is_new_teacher(c, teacher)}
            for reach in range(REACHES):
                job = partial(self.bound_changes, rank, upset, reach, self.above(rank, best))
                yield (rank, reach, best.figures[rank]), job
        for reach in range(REACHES) if rank == CLASHES else ():
            yield (rank, reach, best.figures[rank]), partial(self.bound_clashes, best, reach)
        # Ranks that are settled stay so, and the excess only falls, so a bound under these conditions keeps.
        given = {**self.above(rank, best), "over": best.figures["over"]}
        measures = [m for m in LOCAL_MEASURES if self.board.floor(m, best.figures) < best.figures[m]]
        # While students clash, the aims are far from what they will be, and only the cheapest bounds are worth having.
        reaches = range(1 if rank == CLASHES else REACHES)
        for reach, measure in product(reaches, sorted(measures, key=lambda measure: measure != rank)):
            conditions = {m: most for m, most in given.items() if m != measure}
            found = shares(self.indexed, best.plan, self.broken(best.plan), measure)
            for owner, share in found.most_common():
                if share > self.least[measure].get(owner, 0):
                    key = measure, owner, reach, *(conditions.items() if reach else ())
                    yield key, partial(self.bound, measure, owner, reach, conditions)
            for number, team in enumerate(teams(self.indexed)) if measure == TEACHER_IDLE else ():
                if sum(found[x] for x in team) > sum(self.least[measure].get(x, 0) for x in team) + self.beyond(number):
                    key = TEAMS, number, reach, *(conditions.items() if reach else ())
                    yield key, partial(self.bound_team, number, reach, conditions)

    def beyond(self, number: int) -> int:
        """What a team is known to need beyond what its teachers do one by one."""
        alone = sum(self.least[TEACHER_IDLE].get(teacher, 0) for teacher in teams(self.indexed)[number])
        return max(0, self.least[TEAMS].get(number, 0) - alone)

    def known(self, measure: str) -> int:
        together = sum(map(self.beyond, self.least[TEAMS])) if measure == TEACHER_IDLE else 0
        return sum(self.least[measure].values()) + together

    def above(self, rank: str, best: Entry) -> dict[str, int]:
        decisive = self.board.decisive
        return {measure: best.figures[measure] for measure in decisive[: decisive.index(rank)]}

    def relaxation(
        self,
        courses: Collection[int],
        limits: Mapping[str, int],
        *,
        for_lp: bool = False,
        indexed: IndexedTerm | None = None,
    ) -> Formulation:
        """A model within limits. What other owners are known to need is taken off, and these owners' is put in."""
        promises = {"complete": limits.get("unplaced") == 0, "within_limits": limits.get("over") == 0}
        model = Formulation(indexed or self.indexed, courses, for_lp=for_lp, pulse=self.engine.pulse, **promises)
        for measure, most in limits.items():
            for part in SUMS.get(measure, (measure,)):
                least = dict(self.least.get(part, {})) if model.complete else {}
                inside = set(model.owners(part)) if least else set()
                most -= sum(floor for owner, floor in least.items() if owner not in inside)
                for owner in inside.intersection(least) if part in IDLE else ():
                    model.model.add(model.share(part, owner) >= least[owner])
                for number, floor in dict(self.least[TEAMS]).items() if part == TEACHER_IDLE and model.complete else ():
                    if (team := teams(self.indexed)[number]).issubset(model.owners(part)):
                        model.model.add(sum(model.share(part, teacher) for teacher in team) >= floor)
            model.limit(measure, most)
        return model

    def explain(self, course: int) -> None:
        explained = {course for item in self.shortfalls for course in item.courses}
        if found := find_cause(self.indexed, course, explained, self.engine, self.tuning.whole_seconds):
            self.shortfalls.append(found)
            self.board.prove("unplaced", least_unplaced(self.shortfalls))

    def explain_rules(self, broken: list[RuleSet], unplaced: int) -> None:
        self.conflict = find_conflict(self.indexed, broken, unplaced, self.engine, 2 * self.tuning.local_seconds)
        if self.conflict:
            self.board.prove("over", 1, {"unplaced": unplaced})

    def bound(self, measure: str, owner: int, reach: int, given: Mapping[str, int]) -> None:
        """The least that one owner can have, with only the courses within reach to consider."""
        courses = set(self.indexed.owners[owner].courses)
        if measure not in IDLE:
            courses.update(course for found in self.indexed.shares[owner] for course in found.watched)
        for _ in range(reach):
            courses = around(self.indexed, courses)
        if size(self.indexed, courses) > self.tuning.local_model:
            return
        model = self.relaxation(courses, given)
        floor = self.engine.solve(
            model, self.tuning.local_seconds, model.share(measure, owner), linearization_level=2
        ).floor
        least = self.least[measure]
        if least.get(owner, 0) < floor < math.inf:
            least[owner] = int(floor)
            self.board.prove(measure, self.known(measure), given)

    def bound_team(self, number: int, reach: int, given: Mapping[str, int]) -> None:
        """In a model of the whole term, this spares CP-SAT trying each way to share the team's courses."""
        team = teams(self.indexed)[number]
        courses = {course for teacher in team for course in self.indexed.owners[teacher].courses}
        for _ in range(reach):
            courses = around(self.indexed, courses)
        if size(self.indexed, courses) > self.tuning.local_model:
            return
        model = self.relaxation(courses, given, for_lp=bool(reach))
        idle = sum(model.share(TEACHER_IDLE, teacher) for teacher in team)
        tactic = BY_LINEAR_PROGRAMMING if reach else BY_CORES
        effort = (1 + reach) * self.tuning.local_seconds  # By CP-SAT's own count, unless the machine is very busy.
        floor = self.engine.solve(model, 4 * effort, idle, max_deterministic_time=effort, **tactic).floor
        if self.least[TEAMS].get(number, 0) < floor < math.inf:
            self.least[TEAMS][number] = int(floor)
            self.board.prove(TEACHER_IDLE, self.known(TEACHER_IDLE), given)

    def count_changes(self, changes: Mapping[str, int]) -> None:
        for measure, floor, given in forced_changes(self.indexed, changes):
            self.board.prove(measure, floor, given)

    def count_clashes(self) -> None:
        left_out = least_unplaced(shortfalls(self.indexed))
        self.board.prove(CLASHES, overbooked(self.indexed).clashes, {"unplaced": left_out})

    def bound_clashes(self, best: Entry, reach: int) -> None:
        """The fewest among the courses that clash now: then with their students' others, then with their people's."""
        indexed, given = self.indexed, self.above(CLASHES, best)
        found = student_clashes(indexed.problem, sketched(self.searched, best.plan).lectures)
        courses = {indexed.number["course", x.course] for violation in found for x in violation.lectures}
        for widened in (taken_with, around)[:reach]:
            courses |= widened(indexed, courses)
        if size(indexed, courses) <= self.tuning.local_model:
            model = self.relaxation(courses, given)
            floor = self.engine.solve(model, self.tuning.local_seconds, model.measure(CLASHES), **BY_CORES).floor
            self.board.prove(CLASHES, int(floor), given)

    def bound_changes(self, rank: str, upset: Collection[int], reach: int, given: Mapping[str, int]) -> None:
        """The fewest that the courses around those upset can do with: first their groups', then further out."""
        indexed = self.indexed
        courses = {
            *upset,
            *(c for course in upset for g in indexed.demands[course].groups for c in indexed.owners[g].courses),
        }
        if reach:
            courses = around(indexed, upset if reach == 1 else courses)
        if size(indexed, courses) <= 2 * self.tuning.local_model:
            model = self.relaxation(courses, given)
            floor = self.engine.solve(model, 2 * self.tuning.local_seconds, model.measure(rank), **BY_CORES).floor
            self.board.prove(rank, int(floor), given)

    def settle(self, best: Entry, rank: str, seconds: float, **parameters: float) -> None:
        """Look for a timetable that beats the best on its first unproven rank, or prove that there is none."""
        if self.settle_in(self.indexed, best, rank, seconds, **parameters) and self.searched is not self.indexed:
            # What pools allow may not be possible room by room.
            found = self.open_rank()
            if found and found[1] == rank and size(self.searched, self.everything) <= self.tuning.largest_model:
                self.settle_in(self.searched, found[0], rank, seconds, **parameters)

    def settle_in(self, indexed: IndexedTerm, best: Entry, rank: str, seconds: float, **parameters: float) -> bool:
        """Returns whether this term has no more to tell."""
        given, value = self.above(rank, best), best.figures[rank]
        # Linear programming gives the best first bounds on idle time. Where one way has failed, the other gets a turn.
        tactic = BY_CORES if (self.tried["long", rank] == 2) != self.board.options.repair else BY_LINEAR_PROGRAMMING
        limits = {**given, rank: value - 1}
        model = self.relaxation(self.everything, limits, for_lp=tactic is BY_LINEAR_PROGRAMMING, indexed=indexed)
        objective = model.measure(rank)
        if model.exact:
            model.model.add(objective >= self.board.floor(rank, best.figures))
        if rank == TEACHER_IDLE and tactic is BY_LINEAR_PROGRAMMING and model.teaches:
            model.choose_teachers_first()
            tactic = {**tactic, **TEACHERS_FIRST}
        self.asking = rank, given
        try:
            answer = self.engine.solve(model, seconds, objective, random_seed=self.seed, **tactic, **parameters)
        finally:
            self.asking = None
        self.board.prove(rank, int(min(answer.floor, value)), given)
        plan = answer.plan
        if plan and indexed is not self.searched:
            plan = housed(self.searched, plan, self.engine, seconds, repair=self.board.options.repair)
        if plan:
            self.offer(plan)
        return answer.settled
