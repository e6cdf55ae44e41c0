"""The score as a CP-SAT model.

A model of only some courses is a relaxation: what it cannot do, the whole term cannot do either. A part of a set can
break a rule that the whole keeps, so a model has a rule's set only if it has every course that the set watches.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import pairwise

import networkx as nx

from solver.derived import derived
from solver.exact import clashing
from solver.exact.logic import Logic, TooLarge
from solver.exact.placing import Expression, Placing, placement, total
from solver.exact.sketching import amount_of, outline, pauses_on, waits
from solver.exact.tightening import MOST_PERIODS, idle_by_stays, tie_lectures_to_teachers
from solver.preparation.indexed_term import NONE, IndexedTerm, Spot, count
from solver.preparation.rule_sets import RuleSet
from solver.preparation.tallies import weeks_alike_to
from solver.problem import Teacher
from solver.rules.kind import NO_LIMIT
from solver.score import CHANGES, CLASHES, SUMS


def size(indexed: IndexedTerm, courses: Iterable[int]) -> int:
    """About how many variables and terms a model of these courses has, with their students."""
    courses = list(courses)
    alike = weeks_alike_to(indexed, courses)

    def of_course(course: int) -> int:
        demand, sets = indexed.demands[course], len(indexed.watching[course])
        choices = len(demand.candidates or ()) + len(demand.pools) + 1
        return count(demand.open) * (len(demand.patterns) * choices + len(alike) * (len(demand.groups) + sets) // 4)

    return sum(map(of_course, courses)) + len(alike) * clashing.terms(indexed, courses) // 4


def around(indexed: IndexedTerm, courses: Collection[int]) -> set[int]:
    """These courses, and all that share a group or a possible teacher with one."""
    demands = [indexed.demands[course] for course in courses]
    owners = {owner for d in demands for owner in (*d.groups, *d.fixed, *(d.candidates or ()))}
    return {*courses, *(course for owner in owners for course in indexed.owners[owner].courses)}


@derived
def teams(indexed: IndexedTerm) -> list[frozenset[int]]:
    """Teachers who can pass courses among themselves. Each alone can escape a gap, by passing it on with the course."""
    graph = nx.Graph()
    for demand in indexed.demands:
        nx.add_path(graph, demand.candidates or ())
    return [frozenset(team) for team in nx.connected_components(graph) if len(team) > 1]


class Formulation(Placing):
    """`within_limits` promises that rank 2 will be held to 0. `for_lp` makes it larger, and its relaxation tighter."""

    def __init__(
        self,
        indexed: IndexedTerm,
        courses: Collection[int],
        *,
        complete: bool,
        for_lp: bool = False,
        within_limits: bool = False,
        pulse: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(indexed, courses, complete=complete, pulse=pulse)
        self.for_lp, self.within_limits = for_lp, within_limits
        self.exact = True  # Nothing that was asked for has been left out.
        self._amounts: dict[RuleSet, Expression | None] = {}
        self._parts: dict[tuple[str, int], Expression] = {("unplaced", c): part for c, part in self.unplaced.items()}
        if for_lp:
            tie_lectures_to_teachers(self, within_limits=within_limits)

    def amount(self, found: RuleSet) -> Expression | None:
        """At least a set's amount, and exactly that when it is minimised. None if the model cannot say."""
        if found not in self._amounts:
            self._amounts[found] = None
            if self.courses.issuperset(found.watched) and self.logic.left > 0:
                with suppress(TooLarge):
                    self._amounts[found] = amount_of(self, found)
            self.exact &= self._amounts[found] is not None
        return self._amounts[found]

    def _cost_of_rules(self, measure: str, owner: int) -> Expression:
        weights = ((found, getattr(found, measure)) for found in self.indexed.shares[owner])
        amounts = ((weight, self.amount(found)) for found, weight in weights if weight)
        return total([weight * amount for weight, amount in amounts if amount is not None])

    def _excess(self, amount: Expression, limit: int | None, most: int) -> Expression:
        if limit is None or most <= limit:
            return 0
        excess = self.model.new_int_var(0, most - limit, "")
        self.model.add(amount <= limit + excess)
        return excess

    def _over(self, number: int) -> Expression:
        owner = self.indexed.owners[number]
        resource, parts = owner.resource, []
        for weeks in self.alike(number):
            days: list[list[Expression]] = [[] for _ in range(self.indexed.days)]
            for (day, _), uses in self.uses[number].items():
                days[day] += [total(lectures)] if (lectures := self.held_in(uses, weeks)) else []
            parts += [weeks.bit_count() * self._excess(total(its), resource.daily_limit, len(its)) for its in days]
        if isinstance(resource, Teacher):
            load = {c: 1 for c in owner.courses if number in self.indexed.demands[c].fixed} | self.teaches[number]
            parts.append(self._excess(total(list(load.values())), resource.max_courses, len(load)))
            if not self.indexed.problem.weeks:  # Otherwise the most hours are among the rules.
                hours = {c: self.indexed.demands[c].course.hours for c in load}
                given = total([hours[c] * chosen for c, chosen in load.items()])
                parts.append(self._excess(given, resource.max_hours, sum(hours.values())))
        return owner.copies * total(parts)

    def _idle(self, number: int, weeks: int) -> Expression:
        """A period is inside the day if the day has begun and has not ended."""
        owner, model, idle = self.indexed.owners[number], self.model, []
        if owner.resource.key in self.indexed.book.pauses:
            logic = Logic(model, NO_LIMIT, self.pulse)
            days = (outline(logic, busy, owner.open[day], 0) for day, busy in enumerate(self.busy_week(number, weeks)))
            return owner.copies * total(
                [waits(logic, its, pauses_on(self.indexed, number, d)) for d, its in enumerate(days)]
            )
        for day, busy in enumerate(self.busy(number, weeks)):
            if self.for_lp and owner.resource.role == "teacher" and len(busy) <= MOST_PERIODS:
                idle.append(idle_by_stays(self, number, day, weeks, within_limits=self.within_limits))
                continue
            periods = [p for p in range(min(busy, default=0), max(busy, default=0) + 1) if owner.open[day] >> p & 1]
            if len(periods) < 3:
                continue
            begun, lasts = [self.flag() for _ in periods], [self.flag() for _ in periods]
            model.add(begun[-1] == lasts[0])
            for earlier, later in (*pairwise(begun), *pairwise(reversed(lasts))):
                model.add_implication(earlier, later)
            for at, period in enumerate(periods):
                waiting = self.flag() if 0 < at < len(periods) - 1 else 0
                model.add(begun[at] + lasts[at] - lasts[0] == busy.get(period, 0) + waiting)
                idle.append(waiting)
                if period in busy:
                    model.add_bool_and([begun[at], lasts[at]]).only_enforce_if(busy[period])
        return owner.copies * total(idle)

    def _changed(self, measure: str, spot: Spot) -> Expression:
        """Of the start's lectures at one time. A change of room within a pool goes unseen, which only relaxes it."""
        indexed, by_teacher = self.indexed, self.spots[spot.course].get(spot, {})
        staying = total(list(by_teacher.values()))
        restaffed = total(
            [flag for teacher, flag in by_teacher.items() if indexed.is_new_teacher(spot.course, teacher)]
        )
        if measure != "rehoused":
            return indexed.start_spots[spot] * (restaffed if measure == "restaffed" else 1 - staying)
        left = []
        for room in indexed.start_rooms.get(spot, ()):
            left.append(self.flag())
            there = self.in_pool.get(placement(spot, indexed.pool_of.get(room, NONE)), 0)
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
                part = total(
                    [self._changed(measure, spot) for spot in self.indexed.start_spots if spot.course == owner]
                )
            elif measure in ("over", "wishes"):
                part = self._cost_of_rules(measure, owner) + (self._over(owner) if measure == "over" else 0)
            else:
                part = total([weeks.bit_count() * self._idle(owner, weeks) for weeks in self.alike(owner)])
            self._parts[measure, owner] = part
        return self._parts[measure, owner]

    @cached_property
    def _clashes(self) -> Expression:
        return clashing.clashes(self)

    def limit(self, measure: str, most: int) -> None:
        if (measure, most) == (CLASHES, 0):
            clashing.forbid_clashes(self)
        else:
            self.model.add(self.measure(measure) <= most)

    def measure(self, measure: str) -> Expression:
        if measure == "rooms":
            return total(self.rooms)
        if measure == CLASHES:
            return self._clashes
        if measure in SUMS:
            return total([self.measure(aim) for aim in SUMS[measure]])
        return total([self.share(measure, owner) for owner in self.owners(measure)])
