"""The rules and the score as a CP-SAT model.

A model of only some courses is a relaxation: what it cannot do, the whole term cannot do either. A part of a set can
break a rule that the whole keeps, so a model has a rule's set only if it has every course that the set watches.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from itertools import pairwise
from typing import Any

from ortools.sat.python import cp_model

from solver.exact.logic import Logic, TooLarge
from solver.exact.sketching import SetSketch, outline, pauses_on, waits
from solver.exact.tightening import MOST_PERIODS, idle_by_stays, tie_lectures_to_teachers
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan, count, meet, span, starts
from solver.preparation.rule_sets import RuleSet
from solver.problem import Teacher
from solver.rules.kind import NO_LIMIT
from solver.score import AIMS, CHANGES

Expression = Any  # A linear expression or a plain number.
total = cp_model.LinearExpr.sum
RULE_TERMS = 400_000  # Of the rules in one model. Those beyond are left out, which only relaxes it.


def size(indexed: IndexedTerm, courses: Iterable[int]) -> int:
    """About how many variables and terms a model of these courses has."""
    demands = ((indexed.demands[course], len(indexed.watching[course])) for course in courses)
    return sum(
        count(d.open) * (len(d.candidates or ()) + len(d.pools) + (len(d.groups) + sets) // 4 + 1)
        for d, sets in demands
    )


def around(indexed: IndexedTerm, courses: Collection[int]) -> set[int]:
    """These courses, and all that share a group or a possible teacher with one."""
    demands = [indexed.demands[course] for course in courses]
    owners = {owner for d in demands for owner in (*d.groups, *d.fixed, *(d.candidates or ()))}
    return {*courses, *(course for owner in owners for course in indexed.owners[owner].courses)}


class Formulation:
    """With `complete`, every hour must be placed. Otherwise `whole[course]` says that all of a course's are.

    `within_limits` promises that rank 2 will be held to 0. `for_lp` makes it larger, and its relaxation tighter.
    `pulse` is called now and then while the model is built, and may raise to give up.
    """

    def __init__(
        self,
        indexed: IndexedTerm,
        courses: Collection[int],
        *,
        complete: bool,
        only_locks: bool = False,
        for_lp: bool = False,
        within_limits: bool = False,
        pulse: Callable[[], None] = lambda: None,
    ) -> None:
        self.indexed, self.courses, self.complete, self.pulse = indexed, set(courses), complete, pulse
        self.only_locks, self.for_lp, self.within_limits = only_locks, for_lp, within_limits
        self.model = cp_model.CpModel()
        self.logic = Logic(self.model, RULE_TERMS, pulse)
        self.exact = True  # Nothing that was asked for has been left out.
        self._amounts: dict[RuleSet, Expression | None] = {}
        # By course, then by day, period and length, then by teacher.
        self.spots: dict[int, dict[tuple[int, int, int], dict[int, Any]]] = defaultdict(lambda: defaultdict(dict))
        self.whole: dict[int, cp_model.IntVar] = {}
        self.teaches: dict[int, dict[int, Any]] = defaultdict(dict)  # By teacher, then by course.
        self.at: dict[tuple[int, int, int, int], list[Any]] = defaultdict(list)  # By course, day, period and length.
        self.in_pool: dict[Placement, Any] = {}
        self.uses: dict[int, dict[tuple[int, int], list[Any]]] = defaultdict(lambda: defaultdict(list))
        self._busy: dict[int, list[dict[int, Any]]] = {}
        self._parts: dict[tuple[str, int], Expression] = {}
        for course in sorted(self.courses):
            pulse()
            self._add_course(course)
        for slots in self.uses.values():
            pulse()
            for lectures in slots.values():
                if len(lectures) > 1:
                    self.model.add_at_most_one(lectures)
        self._one_course_per_group()
        self.rooms = self._add_rooms()
        self._bar_small_rooms()
        if for_lp:
            tie_lectures_to_teachers(self)

    def _flag(self) -> cp_model.IntVar:
        return self.model.new_bool_var("")

    def _add_course(self, course: int) -> None:
        model, demand = self.model, self.indexed.demands[course]
        whole = self.whole[course] = model.new_constant(1) if self.complete else self._flag()
        locks = {(x.day, x.period, x.length) for x in demand.locks}
        lengths = Counter([x.length for x in demand.locks] if self.only_locks else demand.course.lengths)
        options = {NONE: 1} if demand.candidates is None else {teacher: self._flag() for teacher in demand.candidates}
        if demand.candidates is not None:
            (model.add_exactly_one if self.complete else model.add_at_most_one)(list(options.values()))
        placed: dict[int, list[Any]] = defaultdict(list)
        for teacher, chosen in options.items():
            week, users = demand.open, [course, *demand.groups, *demand.fixed]
            if teacher != NONE:
                week, users = meet([week, self.indexed.owners[teacher].open]), [*users, teacher]
                self.teaches[teacher][course] = chosen
            for length, wanted in lengths.items():
                spots = [spot for spot in starts(week, length) if not self.only_locks or (*spot, length) in locks]
                lectures = [self._flag() for _ in spots]
                model.add(total(lectures) == wanted * chosen if self.complete else total(lectures) <= wanted * chosen)
                placed[length] += lectures
                for (day, period), lecture in zip(spots, lectures, strict=True):
                    self.at[course, day, period, length].append(lecture)
                    self.spots[course][day, period, length][teacher] = lecture
                    for user in users:
                        for step in range(length):
                            self.uses[user][day, period + step].append(lecture)
        for length, wanted in lengths.items():
            model.add(total(placed[length]) >= wanted * whole)
        for spot in locks:
            held = model.add_bool_or(self.at.get((course, *spot), []))
            if self.only_locks:
                held.only_enforce_if(whole)
        hours = total([length * total(lectures) for length, lectures in placed.items()])
        self._parts["unplaced", course] = 0 if self.complete else demand.course.hours - hours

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
        indexed, model = self.indexed, self.model
        needed = defaultdict(list)
        held = {
            (c, x.day, x.period, x.length): x.room for c in self.courses for x in indexed.demands[c].locks if x.room
        }
        for spot, lectures in self.at.items():
            course, day, period, length = spot
            if not indexed.demands[course].course.needs_room:
                continue
            self.pulse()
            pools = [indexed.pool_of[held[spot]]] if spot in held else indexed.demands[course].pools
            pools = [k for k in pools if not span(period, length) & ~indexed.pools[k].open[day]]
            choices = [total(lectures)] if len(pools) == 1 else [self._flag() for _ in pools]
            if len(pools) != 1:
                model.add(total(choices) == total(lectures))
            for pool, choice in zip(pools, choices, strict=True):
                self.in_pool[Placement(*spot, pool)] = choice
                for step in range(length):
                    needed[pool, day, period + step].append(choice)
        rooms = [model.new_int_var(pool.held, len(pool.rooms), "") for pool in indexed.pools]
        for (pool, _, _), choices in needed.items():
            model.add(total(choices) <= rooms[pool])
        return rooms

    def _bar_small_rooms(self) -> None:
        for teacher, courses in self.teaches.items():
            for course, chosen in courses.items():
                for pool in self.indexed.barred(course, teacher):
                    there = [self.in_pool.get(Placement(course, *spot, pool), 0) for spot in self.spots[course]]
                    self.model.add(total(there) == 0).only_enforce_if(chosen)

    def is_in_pool(self, placement: Placement) -> Any:
        """A flag, given that the lecture is held then."""
        choice = self.in_pool.get(placement)
        return 0 if choice is None else choice if isinstance(choice, cp_model.IntVar) else 1

    def busy_week(self, owner: int) -> list[list[Any]]:
        return [[day.get(period, 0) for period in range(self.indexed.periods)] for day in self.busy(owner)]

    def amount(self, found: RuleSet) -> Expression | None:
        """At least a set's amount, and exactly that when it is minimised. None if the model cannot say."""
        if found not in self._amounts:
            self._amounts[found] = None
            if self.courses.issuperset(found.watched) and self.logic.left > 0:
                with suppress(TooLarge):
                    self._amounts[found] = SetSketch(self, found).amount()
            self.exact &= self._amounts[found] is not None
        return self._amounts[found]

    def _cost_of_rules(self, measure: str, owner: int) -> Expression:
        weights = ((found, getattr(found, measure)) for found in self.indexed.shares[owner])
        amounts = ((weight, self.amount(found)) for found, weight in weights if weight)
        return total([weight * amount for weight, amount in amounts if amount is not None])

    def busy(self, owner: int) -> list[dict[int, Any]]:
        """For each day, a flag for each period in which the owner might have a lecture."""
        if owner not in self._busy:
            self._busy[owner] = [{} for _ in range(self.indexed.days)]
            for (day, period), lectures in self.uses[owner].items():
                flag = self._busy[owner][day][period] = lectures[0] if len(lectures) == 1 else self._flag()
                if len(lectures) > 1:
                    self.model.add_exactly_one([~flag, *lectures])
        return self._busy[owner]

    def _excess(self, amount: Expression, limit: int | None, most: int) -> Expression:
        if limit is None or most <= limit:
            return 0
        excess = self.model.new_int_var(0, most - limit, "")
        self.model.add(amount <= limit + excess)
        return excess

    def _over(self, number: int) -> Expression:
        owner = self.indexed.owners[number]
        resource, parts = owner.resource, []
        by_day = defaultdict(list)
        for (day, _), lectures in self.uses[number].items():
            by_day[day].append(total(lectures))
        parts += [self._excess(total(periods), resource.daily_limit, len(periods)) for periods in by_day.values()]
        if isinstance(resource, Teacher):
            load = {c: 1 for c in owner.courses if number in self.indexed.demands[c].fixed} | self.teaches[number]
            hours = {c: self.indexed.demands[c].course.hours for c in load}
            parts.append(self._excess(total(list(load.values())), resource.max_courses, len(load)))
            weekly = total([hours[c] * chosen for c, chosen in load.items()])
            parts.append(self._excess(weekly, resource.max_hours, sum(hours.values())))
        return owner.copies * total(parts)

    def _idle(self, number: int) -> Expression:
        """A period is inside the day if the day has begun and has not ended."""
        owner, model, idle = self.indexed.owners[number], self.model, []
        if owner.resource.key in self.indexed.book.pauses:
            logic = Logic(model, NO_LIMIT, self.pulse)
            days = (outline(logic, busy, owner.open[day], 0) for day, busy in enumerate(self.busy_week(number)))
            return owner.copies * total(
                [waits(logic, its, pauses_on(self.indexed, number, d)) for d, its in enumerate(days)]
            )
        for day, busy in enumerate(self.busy(number)):
            if self.for_lp and owner.resource.role == "teacher" and len(busy) <= MOST_PERIODS:
                idle.append(idle_by_stays(self, number, day))
                continue
            periods = [p for p in range(min(busy, default=0), max(busy, default=0) + 1) if owner.open[day] >> p & 1]
            if len(periods) < 3:
                continue
            begun, lasts = [self._flag() for _ in periods], [self._flag() for _ in periods]
            model.add(begun[-1] == lasts[0])
            for earlier, later in (*pairwise(begun), *pairwise(reversed(lasts))):
                model.add_implication(earlier, later)
            for at, period in enumerate(periods):
                waiting = self._flag() if 0 < at < len(periods) - 1 else 0
                model.add(begun[at] + lasts[at] - lasts[0] == busy.get(period, 0) + waiting)
                idle.append(waiting)
                if period in busy:
                    model.add_bool_and([begun[at], lasts[at]]).only_enforce_if(busy[period])
        return owner.copies * total(idle)

    def _changed(self, measure: str, spot: tuple[int, int, int, int]) -> Expression:
        """Of the start's lectures at one time. A change of room within a pool goes unseen, which only relaxes it."""
        indexed, by_teacher = self.indexed, self.spots[spot[0]].get(spot[1:], {})
        staying = total(list(by_teacher.values()))
        restaffed = total([flag for teacher, flag in by_teacher.items() if indexed.is_new_teacher(spot[0], teacher)])
        if measure != "rehoused":
            return indexed.homes[spot] * (restaffed if measure == "restaffed" else 1 - staying)
        left = []
        for room in indexed.home_rooms.get(spot, ()):
            left.append(self._flag())
            there = self.in_pool.get(Placement(*spot, indexed.pool_of.get(room, NONE)), 0)
            self.model.add(left[-1] >= staying - restaffed - there)
        return total(left)

    def owners(self, measure: str) -> list[int]:
        """Those whose share of a measure this model knows. A course left out could fill a gap."""
        if measure in ("unplaced", *CHANGES):
            return sorted(self.courses)
        if measure in ("over", "wishes"):
            return [n for n, owner in enumerate(self.indexed.owners) if not self.courses.isdisjoint(owner.courses)]
        role = measure.removesuffix("_idle")
        return [n for n in self.indexed.role(role) if self.courses.issuperset(self.indexed.owners[n].courses)]

    def share(self, measure: str, owner: int) -> Expression:
        """At least the owner's share of a measure, and exactly that when it is minimised."""
        if (measure, owner) not in self._parts:
            self.pulse()
            if measure in CHANGES:
                part = total([self._changed(measure, spot) for spot in self.indexed.homes if spot[0] == owner])
            elif measure in ("over", "wishes"):
                part = self._cost_of_rules(measure, owner) + (self._over(owner) if measure == "over" else 0)
            else:
                part = self._idle(owner)
            self._parts[measure, owner] = part
        return self._parts[measure, owner]

    def measure(self, measure: str) -> Expression:
        if measure == "rooms":
            return total(self.rooms)
        if measure == "sum":
            return total([self.measure(aim) for aim in AIMS.values()])
        return total([self.share(measure, owner) for owner in self.owners(measure)])

    def plan(self, value: Callable[[Any], int]) -> Plan:
        pools = {placement[:4]: placement.pool for placement, choice in self.in_pool.items() if value(choice)}
        spots = [spot for spot, lectures in self.at.items() if any(map(value, lectures))]
        taught = {spot[0] for spot in spots}
        teachers = [NONE] * len(self.indexed.demands)
        for teacher, courses in self.teaches.items():
            for course, chosen in courses.items():
                if course in taught and value(chosen):
                    teachers[course] = teacher
        return Plan([Placement(*spot, pools.get(spot, NONE)) for spot in spots], teachers)
