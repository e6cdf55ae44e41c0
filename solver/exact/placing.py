"""The hard rules as a CP-SAT model: who teaches each course, and when, where and in which weeks its lectures are."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from solver.exact.logic import Logic
from solver.occupancy import alike_weeks, span, weeks_of
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, Spot, Wanted, meet, starts
from solver.preparation.tallies import weeks_alike_to

Expression = Any  # A linear expression or a plain number.
total = cp_model.LinearExpr.sum
RULE_TERMS = 400_000  # Of the rules in one model. Those beyond are left out, which only relaxes it.


class Use(NamedTuple):
    """A lecture that may take a period."""

    pattern: int
    flag: Any


def placement(spot: Spot, pool: int) -> Placement:
    return Placement(spot.course, spot.day, spot.period, spot.length, pool, spot.pattern)


class Placing:
    """With `complete`, every hour must be placed. Otherwise `whole[course]` says that all of a course's are.

    A course that has spots in `only` asks for just those lectures.
    `pulse` is called now and then while the model is built, and may raise to give up.
    Wherever a method takes `weeks`, they are alike to the lectures that it speaks of.
    """

    def __init__(
        self,
        indexed: IndexedTerm,
        courses: Collection[int],
        *,
        complete: bool,
        only: Collection[Spot] | None = None,
        pulse: Callable[[], None] = lambda: None,
    ) -> None:
        self.indexed, self.courses, self.complete, self.pulse = indexed, set(courses), complete, pulse
        self.only: dict[int, list[Spot]] = defaultdict(list)
        for spot in only or ():
            self.only[spot.course].append(spot)
        self.model = cp_model.CpModel()
        self.logic = Logic(self.model, RULE_TERMS, pulse)
        self.patterns = indexed.layers.patterns
        self.weeks = [weeks_of(indexed.problem)[name] for name in self.patterns]  # Of each pattern.
        # By course, then by spot, then by teacher.
        self.spots: dict[int, dict[Spot, dict[int, Any]]] = defaultdict(lambda: defaultdict(dict))
        self.whole: dict[int, cp_model.IntVar] = {}
        self.unplaced: dict[int, Expression] = {}
        self.teaches: dict[int, dict[int, Any]] = defaultdict(dict)  # By teacher, then by course.
        self.in_pool: dict[Placement, Any] = {}
        self.uses: dict[int, dict[tuple[int, int], list[Use]]] = defaultdict(lambda: defaultdict(list))
        self._busy: dict[tuple[int, int], list[dict[int, Any]]] = {}
        self._alike: dict[int, list[int]] = {}
        for course in sorted(self.courses):
            pulse()
            self._add_course(course)
        for slots in self.uses.values():
            pulse()
            for uses in slots.values():
                for lectures in self._meeting(uses):
                    if len(lectures) > 1:
                        self.model.add_at_most_one(lectures)
        self._one_course_per_group()
        self.rooms = self._add_rooms()
        self._bar_small_rooms()

    def flag(self) -> cp_model.IntVar:
        return self.model.new_bool_var("")

    def held_in(self, uses: Iterable[Use], weeks: int) -> list[Any]:
        return [flag for pattern, flag in uses if self.weeks[pattern] & weeks]

    def _meeting(self, uses: Sequence[Use]) -> list[list[Any]]:
        """Of a period's lectures, each lot that would be held at once."""
        problem = self.indexed.problem
        if not problem.weeks:
            return [[flag for _pattern, flag in uses]]
        return [self.held_in(uses, weeks) for weeks in alike_weeks(problem, {self.patterns[x.pattern] for x in uses})]

    def alike(self, owner: int) -> list[int]:
        """The sets of weeks in which an owner has the same timetable."""
        if owner not in self._alike:
            self._alike[owner] = weeks_alike_to(
                self.indexed, self.courses.intersection(self.indexed.owners[owner].courses)
            )
        return self._alike[owner]

    def _add_course(self, course: int) -> None:
        model, demand = self.model, self.indexed.demands[course]
        whole = self.whole[course] = model.new_constant(1) if self.complete else self.flag()
        locks = dict.fromkeys(self.indexed.placement(lock).spot for lock in demand.locks)
        only = self.only.get(course)
        wanted = [Wanted(spot.length, (spot.pattern,)) for spot in only] if only else demand.blocks
        blocks = Counter((x.length, tuple(sorted(set(x.patterns)))) for x in wanted)
        shapes = dict.fromkeys((length, pattern) for length, patterns in blocks for pattern in patterns)
        options = {NONE: 1} if demand.candidates is None else {teacher: self.flag() for teacher in demand.candidates}
        if demand.candidates is not None:
            (model.add_exactly_one if self.complete else model.add_at_most_one)(list(options.values()))
        placed: dict[int, list[Any]] = defaultdict(list)
        for teacher, chosen in options.items():
            week, users = demand.open, [course, *demand.groups, *demand.fixed]
            if teacher != NONE:
                week, users = meet([week, self.indexed.owners[teacher].open]), [*users, teacher]
                self.teaches[teacher][course] = chosen
            counts = {}
            for length, pattern in shapes:
                spots = (Spot(course, day, period, length, pattern) for day, period in starts(week, length))
                lectures = {spot: self.flag() for spot in spots if not only or spot in only}
                counts[length, pattern] = total(list(lectures.values()))
                placed[length] += lectures.values()
                for spot, lecture in lectures.items():
                    self.spots[course][spot][teacher] = lecture
                    use = Use(pattern, lecture)
                    for user in users:
                        for step in range(length):
                            self.uses[user][spot.day, spot.period + step].append(use)
            self._match(blocks, counts, chosen)
        for length, count in Counter(block.length for block in wanted).items():
            model.add(total(placed[length]) >= count * whole)
        for spot in locks:
            held = model.add_bool_or(list(self.spots[course].get(spot, {}).values()))
            if only:
                held.only_enforce_if(whole)
        hours = total([length * total(lectures) for length, lectures in placed.items()])
        self.unplaced[course] = 0 if self.complete else demand.course.hours - hours

    def _match(
        self, blocks: Counter[tuple[int, tuple[int, ...]]], counts: dict[tuple[int, int], Expression], chosen: Any
    ) -> None:
        """Each lecture stands for one block that allows its length and pattern. `counts` are by those two."""
        model, takers = self.model, Counter((length, pattern) for length, patterns in blocks for pattern in patterns)
        shared: dict[tuple[int, int], list[Any]] = defaultdict(list)
        for (length, patterns), wanted in blocks.items():
            parts = []
            for pattern in patterns:
                if takers[length, pattern] > 1:
                    shared[length, pattern].append(model.new_int_var(0, wanted, ""))
                parts.append(shared[length, pattern][-1] if takers[length, pattern] > 1 else counts[length, pattern])
            model.add(total(parts) == wanted * chosen if self.complete else total(parts) <= wanted * chosen)
        for shape, parts in shared.items():
            model.add(total(parts) == counts[shape])

    def _one_course_per_group(self) -> None:
        for courses in self.teaches.values() if self.indexed.problem.one_course_per_group else ():
            by_group = defaultdict(list)
            for course, chosen in courses.items():
                for group in self.indexed.demands[course].groups:
                    by_group[group].append(chosen)
            for rivals in by_group.values():
                if len(rivals) > 1:
                    self.model.add_at_most_one(rivals)

    def _add_rooms(self) -> list[cp_model.IntVar]:
        """Counting the rooms of a pool that is not `exact` only relaxes the problem."""
        indexed, model = self.indexed, self.model
        needed: dict[tuple[int, int, int], list[Use]] = defaultdict(list)
        for course, spots in self.spots.items():
            demand = indexed.demands[course]
            held = {indexed.placement(lock).spot: lock.room for lock in demand.locks if lock.room}
            for spot, by_teacher in spots.items() if demand.course.needs_room else ():
                self.pulse()
                lectures, periods = list(by_teacher.values()), span(spot.period, spot.length)
                pools = [indexed.pool_of[held[spot]]] if spot in held else demand.pools
                pools = [k for k in pools if not periods & ~indexed.pools[k].open[spot.day]]
                choices = [total(lectures)] if len(pools) == 1 else [self.flag() for _ in pools]
                if len(pools) != 1:
                    model.add(total(choices) == total(lectures))
                for pool, choice in zip(pools, choices, strict=True):
                    self.in_pool[placement(spot, pool)] = choice
                    for step in range(spot.length):
                        needed[pool, spot.day, spot.period + step].append(Use(spot.pattern, choice))
        rooms = [model.new_int_var(pool.held, len(pool.rooms), "") for pool in indexed.pools]
        for (pool, _, _), uses in needed.items():
            for choices in self._meeting(uses):
                model.add(total(choices) <= rooms[pool])
        return rooms

    def _bar_small_rooms(self) -> None:
        for teacher, courses in self.teaches.items():
            for course, chosen in courses.items():
                for pool in self.indexed.barred(course, teacher):
                    there = [self.in_pool.get(placement(spot, pool), 0) for spot in self.spots[course]]
                    self.model.add(total(there) == 0).only_enforce_if(chosen)

    def choose_teachers_first(self) -> None:
        chosen = [flag for courses in self.teaches.values() for flag in courses.values()]
        self.model.add_decision_strategy(chosen, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)

    def is_in_pool(self, placement: Placement) -> Any:
        """A flag, given that the lecture is held then."""
        choice = self.in_pool.get(placement)
        return 0 if choice is None else choice if isinstance(choice, cp_model.IntVar) else 1

    def busy(self, owner: int, weeks: int) -> list[dict[int, Any]]:
        """For each day, a flag for each period in which the owner might have a lecture."""
        weeks = next(alike for alike in self.alike(owner) if alike & weeks)
        if (owner, weeks) not in self._busy:
            days = self._busy[owner, weeks] = [{} for _ in range(self.indexed.days)]
            for (day, period), uses in self.uses[owner].items():
                if lectures := self.held_in(uses, weeks):
                    flag = days[day][period] = lectures[0] if len(lectures) == 1 else self.flag()
                    if len(lectures) > 1:
                        self.model.add_exactly_one([~flag, *lectures])
        return self._busy[owner, weeks]

    def busy_week(self, owner: int, weeks: int) -> list[list[Any]]:
        return [[day.get(period, 0) for period in range(self.indexed.periods)] for day in self.busy(owner, weeks)]

    def plan(self, value: Callable[[Any], int]) -> Plan:
        pools = {x.spot: x for x, choice in self.in_pool.items() if value(choice)}
        held = [
            placement(spot, NONE)
            for spots in self.spots.values()
            for spot, by_teacher in spots.items()
            if any(map(value, by_teacher.values()))
        ]
        taught = {x.course for x in held}
        teachers = [NONE] * len(self.indexed.demands)
        for teacher, courses in self.teaches.items():
            for course, chosen in courses.items():
                if course in taught and value(chosen):
                    teachers[course] = teacher
        return Plan([pools.get(x.spot, x) for x in held], teachers)
