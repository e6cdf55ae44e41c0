"""What the compulsory rules that judge one lecture at a time cost a course, wherever it is put."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import combinations, groupby

from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import periods_of, weeks_of
from solver.preparation.indexed_term import NONE, IndexedTerm, Week, meet, starts
from solver.preparation.rule_sets import RuleSet
from solver.preparation.tallies import blocks_of
from solver.rules.kinds import CATALOGUE

Start = tuple[int, int]


class Fines:
    """`sets` has those rules' sets for each course. Amounts are as rank 2 counts them in one week."""

    def __init__(self, indexed: IndexedTerm) -> None:
        self.indexed = indexed
        self.sets = [
            [x for x in sets if x.over and (x.check.kind.each_start or x.check.kind.each_hour_in)]
            for sets in indexed.watching
        ]
        self.starts = cache(lambda week, length: list(starts(week, length)))
        self.at_starts = cache(self._at_starts)

    def _at_starts(self, number: int, length: int) -> dict[Start, int]:
        indexed, rule = self.indexed, self.indexed.problem.rules[number]
        judge = CATALOGUE[rule.kind].each_start
        assert judge
        every = self.starts(indexed.book.week(None), length)
        return {start: judge(rule, indexed.problem, *start, length) for start in every}

    def in_pool(self, course: int, pool: int, sets: Sequence[RuleSet]) -> int:
        """For each hour."""
        rooming = (found for found in sets if found.check.kind.each_hour_in)
        return sum(found.over * self.indexed.room_amount(found.check, course, pool) for found in rooming)

    def rooms(self, course: int, week: Week, pools: Sequence[int], sets: Sequence[RuleSet]) -> set[tuple[Week, int]]:
        """When the course can have a room, and at what fine for an hour."""
        if not self.indexed.demands[course].course.needs_room:
            return {(week, 0)}
        charts = {(self.indexed.pools[pool].open, self.in_pool(course, pool, sets)) for pool in pools}
        return {(meet([week, chart]), fine) for chart, fine in charts}

    def by_start(self, rooms: set[tuple[Week, int]], length: int, sets: Sequence[RuleSet]) -> dict[Start, int]:
        """A lecture's least fine at each start that it can have."""
        found: dict[Start, int] = {}
        for week, fine in sorted(rooms, key=lambda room: -room[1]):
            found |= dict.fromkeys(self.starts(week, length), fine * length)
        for one in sets:
            if one.check.kind.each_start:
                amounts = self.at_starts(one.check.number, length)
                found = {start: fine + one.over * amounts[start] for start, fine in found.items()}
        return found

    def with_teacher(self, course: int, teacher: int, sets: Sequence[RuleSet]) -> list[int] | None:
        """The least fines of the course's lectures, in the order of its `lengths`. None if they do not all fit."""
        indexed, demand = self.indexed, self.indexed.demands[course]
        sets = [found for found in sets if found.teacher in (NONE, teacher, *demand.fixed)]
        week = demand.open if teacher == NONE else meet([demand.open, indexed.owners[teacher].open])
        pools = sorted(set(demand.pools).difference(indexed.barred(course, teacher)))
        found, held = [], weeks_of(indexed.problem)
        for lock in demand.locks:
            its = self.rooms(course, week, [indexed.pool_of[lock.room]] if lock.room else pools, sets)
            if (fine := self.by_start(its, lock.length, sets).get((lock.day, lock.period))) is None:
                return None
            found.append(fine)
        for block, alike in groupby(blocks_of(indexed, course)[len(demand.locks) :]):
            wanted, choices = len(list(alike)), [held[name] for name in block.weeks]
            in_the_way = [lock for lock in demand.locks if all(held[lock.weeks] & weeks for weeks in choices)]
            unlocked = tuple(
                periods & ~periods_of(x for x in in_the_way if x.day == day) for day, periods in enumerate(week)
            )
            fines = sorted(self.by_start(self.rooms(course, unlocked, pools, sets), block.length, sets).values())
            may_take_turns = not all(one & other for one, other in combinations(choices, 2))
            found += fines[:1] * wanted if may_take_turns else fines[:wanted]
        return found if len(found) == len(demand.lengths) else None

    def least(self, course: int, sets: Sequence[RuleSet]) -> list[int]:
        """For each lecture, under the teacher with whom they add up to least. Empty if that is nothing."""
        found = []
        for teacher in (self.indexed.demands[course].candidates or (NONE,)) if sets else ():
            if (fines := self.with_teacher(course, teacher, sets)) is not None:
                if not any(fines):
                    return []
                found.append(fines)
        return min(found, key=partial(self.over_the_weeks, course), default=[])

    def over_the_weeks(self, course: int, fines: Sequence[int]) -> int:
        """The least that a course's lectures cost in the term, at these fines."""
        held, blocks = weeks_of(self.indexed.problem), blocks_of(self.indexed, course)
        return sum(
            fine * min(held[name].bit_count() for name in x.weeks) for fine, x in zip(fines, blocks, strict=True)
        )

    def to_blame(self, course: int) -> Iterator[list[RuleSet]]:
        """The sets of each rule that fines the course by itself. Failing those, of a few that do so together."""
        sets = self.sets[course]
        by_rule = [[x for x in sets if x.check.number == n] for n in dict.fromkeys(x.check.number for x in sets)]
        if alone := [its for its in by_rule if self.least(course, its)]:
            yield from alone
            return
        for its in by_rule:
            if self.least(course, others := [found for found in sets if found not in its]):
                sets = others
        yield sets

    def cause(self, course: int, sets: Sequence[RuleSet]) -> Message:
        indexed, demand = self.indexed, self.indexed.demands[course]
        kinds = {found.check.kind.name for found in sets}
        rooms = [room for pool in demand.pools for room in indexed.pools[pool].rooms]
        if rooms and all(self.in_pool(course, pool, sets) for pool in demand.pools):
            if kinds == {"seats"}:
                template = _("there are %(students)d students, and the largest room seats %(seats)d")
                seats = max(room.capacity or 0 for room in rooms)
                return say(template, students=indexed.problem.headcount(demand.course), seats=seats)
            listed = names(room.id for room in rooms)
            if demand.course.room_kind and not demand.course.rooms:
                template = _("a room of the kind “%(kind)s” is needed (%(rooms)s)")
                return say(template, kind=demand.course.room_kind, rooms=listed)
            return say(_("the only rooms that suit are %(rooms)s"), rooms=listed)
        if any(self.least(course, sets)[: len(demand.locks)]):
            return say(_("a lecture is locked where it is not allowed"))
        if all(found.check.kind.each_start for found in sets):
            return say(_("too few of the starts that are allowed are at times when everyone can come"))
        return say(_("the rooms that are allowed are not open at enough of the possible times"))
