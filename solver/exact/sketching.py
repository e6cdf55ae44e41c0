"""A rule's set of lectures in a CP-SAT model, as the catalogue's forms want to see it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from solver.exact.logic import Logic
from solver.exact.placing import Placing, placement
from solver.occupancy import weeks_of
from solver.preparation.indexed_term import NONE, IndexedTerm, Week, bits
from solver.preparation.rule_sets import RuleSet
from solver.preparation.tallies import weeks_alike_to
from solver.rules.kind import NO_LIMIT, outside
from solver.rules.sketch import Flag, Outline, Possible, Sum


def outline(logic: Logic, busy: Sequence[Flag], available: int, times: int) -> Outline:
    def either(one: Flag, other: Flag) -> Flag:
        return logic.any_of([one, other])

    begun, lasts = list(accumulate(busy, either)), list(accumulate(reversed(busy), either))[::-1]
    return Outline(busy, begun, lasts, begun[-1], bits(available), bits(times))


def waits(logic: Logic, day: Outline, pauses: Iterable[tuple[int, int]]) -> Sum:
    """A day's idle periods, less the first so many in the times of each pause."""
    idle = {p: logic.all_of([day.begun[p], day.lasts[p], logic.negated(day.busy[p])]) for p in day.open}
    for times, count in pauses:
        within = [p for p in idle if times >> p & 1]
        idle |= {
            p: logic.all_of([idle[p], logic.at_least([idle[q] for q in within[:at]], count)])
            for at, p in enumerate(within)
        }
    return sum(idle.values())


def pauses_on(indexed: IndexedTerm, owner: int, day: int) -> list[tuple[int, int]]:
    found = indexed.book.pauses.get(indexed.owners[owner].resource.key, ()) if owner != NONE else ()
    return [(times[day], count) for times, count in found]


class SetSketch:
    """It answers to `solver.rules.sketch.Sketch`, with the set's lectures that are held in any of `weeks`."""

    def __init__(self, placing: Placing, found: RuleSet, weeks: int) -> None:
        self.placing, self.indexed, self.logic = placing, placing.indexed, placing.logic
        self.found, self.weeks = found, weeks
        self.rule = found.check.numbers
        self.clock, self.walks = self.indexed.book.clock, self.indexed.book.walks
        demands = [self.indexed.demands[course] for course in found.courses]
        self.teachers = [found.teacher if demand.candidates else NONE for demand in demands]
        self.members: Sequence[Flag] = [
            1 if teacher == NONE else placing.teaches[teacher][course]
            for course, teacher in zip(found.courses, self.teachers, strict=True)
        ]
        self.counts: Sequence[int] = [len(demand.lengths) for demand in demands]

    def any_of(self, flags: Iterable[Flag]) -> Flag:
        return self.logic.any_of(flags)

    def all_of(self, flags: Iterable[Flag]) -> Flag:
        return self.logic.all_of(flags)

    def negated(self, flag: Flag) -> Flag:
        return self.logic.negated(flag)

    def at_least(self, flags: Sequence[Flag], count: int) -> Flag:
        return self.logic.at_least(flags, count)

    def largest(self, values: Sequence[Sum]) -> Sum:
        return self.logic.largest(values)

    def _possible(self, housed: bool) -> Iterator[Possible]:
        placing, numbers = self.placing, self.indexed.book.room_numbers
        for place, (course, teacher) in enumerate(zip(self.found.courses, self.teachers, strict=True)):
            demand = self.indexed.demands[course]
            for spot, by_teacher in placing.spots[course].items():
                _course, day, period, length, pattern = spot
                if not placing.weeks[pattern] & self.weeks:
                    continue
                flag = self.any_of(by_teacher.values()) if teacher == NONE else by_teacher.get(teacher, 0)
                if not (housed and demand.course.needs_room):
                    yield Possible(flag, place, day, period, period + length, NONE, NONE, pattern)
                for pool in demand.pools if housed else ():
                    there = self.all_of([flag, placing.is_in_pool(placement(spot, pool))])
                    building = numbers[self.indexed.pools[pool].rooms[0].id][1]
                    yield Possible(there, place, day, period, period + length, pool, building, pattern)

    @cached_property
    def lectures(self) -> Sequence[Possible]:
        kind = self.found.check.kind
        return list(self._possible(bool(kind.each_hour_in or {"room", "building"}.intersection(kind.reads))))

    def _busy(self) -> list[list[Flag]]:
        if self.found.whole != NONE:
            return self.placing.busy_week(self.found.whole, self.weeks)
        covering: list[list[list[Flag]]] = [[[] for _ in range(self.rule.periods)] for _ in range(self.indexed.days)]
        for x in self._possible(housed=False):
            for period in range(x.period, x.end):
                covering[x.day][period].append(x.flag)
        return [[self.any_of(flags) for flags in day] for day in covering]

    @cached_property
    def week(self) -> Sequence[Outline]:
        check = self.found.check
        available: Week = self.indexed.book.week(check.person.availability if check.person else None)
        return [outline(self.logic, *day) for day in zip(self._busy(), available, check.times, strict=True)]

    def idle(self, day: int) -> Sum:
        return waits(self.logic, self.week[day], pauses_on(self.indexed, self.found.person, day))

    def followed(self, lecture: Possible) -> Flag:
        groups = self.indexed.demands[self.found.courses[lecture.course]].groups
        days = (self.placing.busy(group, self.weeks)[lecture.day] for group in groups)
        return self.any_of(flag for day in days for period, flag in day.items() if period >= lecture.end)

    def pairs(self, some: Sequence[Flag], others: Sequence[Flag] | None = None) -> Sum:
        def levels(flags: Sequence[Flag]) -> list[Flag]:
            return [self.at_least(flags, k + 1) for k in range(min(len(flags), sum(self.counts)))]

        if others is None:
            return sum(k * level for k, level in enumerate(levels(some)))
        theirs = levels(others)
        return sum(self.all_of([one, other]) for one in levels(some) for other in theirs)

    def outside(self, value: Sum, when: Flag = 1) -> Sum:
        if isinstance(value, int):
            return outside(self.rule, value) * when
        if isinstance(when, int) and not when:
            return 0
        amount, model = self.logic.number(), self.logic.model
        model.add(amount >= self.rule.min * when - value)
        if self.rule.max < NO_LIMIT:
            model.add(amount >= value - self.rule.max).only_enforce_if([] if isinstance(when, int) else [when])
        return amount

    def per(self, values: Iterable[Sum]) -> Sum:
        if self.rule.weekly:
            return self.outside(sum(values))
        return sum(self.outside(value, day.used) for value, day in zip(values, self.week, strict=True))

    def fines(self) -> Sum:
        """Of a kind that judges each lecture alone, over the lecture's own weeks."""
        indexed, check = self.indexed, self.found.check

        def fine(x: Possible) -> int:
            if judge := check.kind.each_start:
                return judge(check.rule, indexed.problem, x.day, x.period, x.end - x.period)
            hourly = 0 if x.room == NONE else indexed.room_amount(check, self.found.courses[x.course], x.room)
            return hourly * (x.end - x.period)

        return sum(fine(x) * self.placing.weeks[x.weeks].bit_count() * x.flag for x in self.lectures)

    def has_lectures(self) -> Flag:
        return self.any_of(x.flag for x in self._possible(housed=False))

    def only_if(self, judged: Flag, amount: Sum) -> Sum:
        if isinstance(judged, int):
            return judged * amount
        made = self.logic.number()
        self.logic.model.add(made >= amount).only_enforce_if(judged)
        return made


def amount_of(placing: Placing, found: RuleSet) -> Sum | None:
    """At least a set's amount over the weeks, and exactly that when it is minimised. None if its kind has no form.

    The model must have all the courses that the set watches.
    """
    problem, kind = placing.indexed.problem, found.check.kind
    whole = SetSketch(placing, found, weeks_of(problem)[None])
    if kind.each_start or kind.each_hour_in:
        return whole.fines()
    if not kind.form:
        return None
    alike = weeks_alike_to(placing.indexed, () if kind.across_weeks else found.watched)
    parts = []
    for weeks in alike:
        sketch = SetSketch(placing, found, weeks)
        amount = kind.form(sketch)
        if len(alike) > 1 and whole.rule.min:  # A set that has lectures is not judged in weeks without any.
            amount = sketch.only_if(sketch.any_of([sketch.has_lectures(), whole.negated(whole.has_lectures())]), amount)
        parts.append(weeks.bit_count() * amount)
    return sum(parts)
