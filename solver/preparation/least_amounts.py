"""The least amount that a rule has on a set of lectures, by counting hours, days and rooms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from math import comb
from typing import NamedTuple

from solver.messages import Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import weeks_of
from solver.preparation.indexed_term import NONE, IndexedTerm, Week, bits, count, join, meet, span
from solver.preparation.rule_sets import RuleSet
from solver.preparation.tallies import blocks_of, possible_lengths, sure_lengths, tallies, tally_of, weeks_alike_to
from solver.problem import Problem
from solver.rules.kind import NO_LIMIT, first, width
from solver.week_words import weeks_in_words


class Least(NamedTuple):
    """It says nothing unless `amount` is above 0."""

    amount: int
    cause: Message
    remedy: Message | None = None  # Other than easing the rule.


class Load(NamedTuple):
    """Some courses: the lengths of their lectures, and when one of them can be held."""

    courses: Sequence[int]
    lengths: list[int]
    reach: Week

    @property
    def hours(self) -> int:
        return sum(self.lengths)


def stretches(periods: int) -> list[int]:
    return [len(run) for run in f"{periods:b}".split("0") if run]


def too_few(needed: int, possible: int, template: str) -> Least:
    return Least(needed - possible, say(template, needed=needed, possible=possible))


class Counted:
    """One set in some alike weeks. `possible` are the lectures that may be in it, and `sure` those that must.

    Each of `queues` has sure courses that cannot meet at once, so that every hour of theirs is a busy period.
    """

    def __init__(
        self, indexed: IndexedTerm, found: RuleSet, reach: Sequence[Week], doubtful: Collection[int], weeks: int
    ) -> None:
        self.indexed, self.found, self.rule, self.times = indexed, found, found.check.numbers, found.check.times
        self.reach = {course: reach[course] for course in found.courses}
        if found.teacher != NONE:
            self.reach = {c: meet([week, indexed.owners[found.teacher].open]) for c, week in self.reach.items()}
        self.most = {course: possible_lengths(indexed, course, weeks) for course in found.courses}
        sure = (course for course in found.courses if course not in doubtful and indexed.is_sure_of(found, course))
        self.least = {course: lengths for course in sure if (lengths := sure_lengths(indexed, course, weeks))}
        self.possible = self.load([course for course in found.courses if self.most[course]], self.most)
        self.sure = self.load(list(self.least), self.least)
        shared = defaultdict(list)
        for course in self.sure.courses:
            demand = indexed.demands[course]
            for owner in (found.person,) if found.person != NONE else (course, *demand.groups, *demand.fixed):
                shared[owner].append(course)
        self.queues = [self.load(courses, self.least) for courses in dict.fromkeys(map(tuple, shared.values()))]

    def load(self, courses: Sequence[int], of: Mapping[int, list[int]]) -> Load:
        lengths = [length for course in courses for length in of[course]]
        return Load(courses, lengths, join((self.reach[course] for course in courses), self.indexed.days))

    def hours_in_times(self, load: Load) -> int:
        """The fewest that a queue has."""
        elsewhere = tuple(~times for times in self.times)
        alone = (sum(self.least[c]) - count(meet([self.reach[c], elsewhere])) for c in load.courses)
        return max(sum(max(0, its) for its in alone), load.hours - count(meet([load.reach, elsewhere])))

    def days_hold(self, most: Callable[[int, int], int]) -> Iterator[Least]:
        """`most` gives the hours that a day can have within the rule, from its periods in reach and in `times`."""
        for queue in self.queues:
            fitting = sum(map(most, queue.reach, self.times))
            template = _("there are %(needed)s of lectures, and it leaves room for %(possible)d")
            yield Least(queue.hours - fitting, say(template, needed=hours(queue.hours), possible=fitting))

    def blocks_fit(self) -> Iterator[Least]:
        for queue in self.queues:
            cause = say(_("there is a block of %(length)s"), length=hours(max(queue.lengths)))
            yield Least(sum(max(0, length - self.rule.max) for length in queue.lengths), cause)

    def some_day_reaches(self, possible: int) -> Iterator[Least]:
        if self.sure.courses:
            yield too_few(
                self.rule.min, possible, _("it asks for %(needed)d, and no day can have more than %(possible)d")
            )

    def week_reaches(self, possible: int) -> Least:
        return too_few(self.rule.min, possible, _("it asks for %(needed)d, and there can be no more than %(possible)d"))

    def week_stays_within(self, needed: int) -> Least:
        return too_few(needed, self.rule.max, _("it allows %(possible)d, and there have to be at least %(needed)d"))


def of_hours(s: Counted) -> Iterator[Least]:
    inside = meet([s.possible.reach, s.times])
    taught = sum(min(sum(s.most[c]), count(meet([w, s.times]))) for c, w in s.reach.items())
    if not s.rule.weekly:
        yield from s.some_day_reaches(min(taught, max(day.bit_count() for day in inside)))
        yield from s.days_hold(
            lambda day, times: (day & ~times).bit_count() + min(s.rule.max, (day & times).bit_count())
        )
        yield from s.blocks_fit() if inside == s.possible.reach else ()
        return
    if count(inside) <= taught:
        yield too_few(s.rule.min, count(inside), _("it asks for %(needed)d, and only %(possible)d periods can be used"))
    else:
        yield s.week_reaches(taught)
    yield from (s.week_stays_within(s.hours_in_times(queue)) for queue in s.queues)


def of_days(s: Counted) -> Iterator[Least]:
    yield s.week_reaches(min(len(s.possible.lengths), sum(map(bool, meet([s.possible.reach, s.times])))))
    for queue in s.queues:
        longest = sorted((day.bit_count() for day in meet([queue.reach, s.times])), reverse=True)
        needed = s.hours_in_times(queue)
        yield s.week_stays_within(sum(held < needed for held in accumulate(longest[:-1], initial=0)))


def of_in_a_row(s: Counted) -> Iterator[Least]:
    longest = max((run for day in s.possible.reach for run in stretches(day)), default=0)
    yield from s.some_day_reaches(min(longest, s.possible.hours))
    yield from s.days_hold(lambda day, _times: sum(run - run // (s.rule.max + 1) for run in stretches(day)))
    yield from s.blocks_fit()


def of_span(s: Counted) -> Iterator[Least]:
    most = min(s.rule.max, s.indexed.periods)
    yield from s.some_day_reaches(max((width(day) - first(day) for day in s.possible.reach if day), default=0))
    yield from s.days_hold(lambda day, _times: max(((day & span(p, most)).bit_count() for p in bits(day)), default=0))
    yield from s.blocks_fit()


def of_stretches(s: Counted) -> Iterator[Least]:
    most = max(sum((run + 1) // 2 for run in stretches(day)) for day in s.possible.reach)
    yield from s.some_day_reaches(min(most, len(s.possible.lengths)))


def of_free(s: Counted) -> Iterator[Least]:
    def most(day: int, times: int) -> int:
        return (day & ~times).bit_count() + min((day & times).bit_count(), max(0, times.bit_count() - s.rule.min))

    yield from s.days_hold(most)
    if all(times for times, day in zip(s.times, s.sure.reach, strict=True) if day):
        yield from s.some_day_reaches(max(times.bit_count() for times in s.times))


def of_start_times(s: Counted) -> Iterator[Least]:
    periods = {period for day in s.possible.reach for period in bits(day)}
    yield s.week_reaches(min(len(periods), len(s.possible.lengths)))


def of_at_once(s: Counted) -> Iterator[Least]:
    together = 1 if s.found.person != NONE else len(s.possible.courses)
    if any(s.hours_in_times(queue) > 0 for queue in s.queues):
        yield s.week_reaches(together)
    fitting = 0
    for day, times in enumerate(s.times):
        for period in bits(s.sure.reach[day]):
            able = sum(s.reach[course][day] >> period & 1 for course in s.sure.courses)
            fitting += min(able, s.rule.max if times >> period & 1 else NO_LIMIT)
    template = _("there are %(needed)s of lectures, and it leaves room for %(possible)d")
    yield Least(s.sure.hours - fitting, say(template, needed=hours(s.sure.hours), possible=fitting))


def of_days_apart(s: Counted) -> Iterator[Least]:
    days, lectures = [day for day, periods in enumerate(s.sure.reach) if periods], len(s.sure.lengths)
    if not (s.rule.min and days):
        return
    spaced = days[:1]
    for day in days:
        spaced += [day] if day - spaced[-1] >= s.rule.min else []
    each, fuller = divmod(lectures, len(days))
    on_one_day = s.rule.min * (fuller * comb(each + 1, 2) + (len(days) - fuller) * comb(each, 2))
    cause = say(_("there are %(needed)d lectures, and days for %(possible)d"), needed=lectures, possible=len(spaced))
    yield Least(max(lectures - len(spaced), on_one_day), cause)


def of_rooms(s: Counted) -> Iterator[Least]:
    demands = s.indexed.demands
    suited = {pool for course in s.possible.courses for pool in demands[course].pools}
    yield s.week_reaches(min(len(s.possible.lengths), sum(len(s.indexed.pools[pool].rooms) for pool in suited)))
    apart: list[set[int]] = []  # The pools of courses that have no room in common.
    for pools in sorted((set(demands[course].pools) for course in s.sure.courses), key=len):
        apart += [pools] if pools and all(map(pools.isdisjoint, apart)) else []
    yield s.week_stays_within(len(apart))


COUNTS: dict[str, Callable[[Counted], Iterator[Least]]] = {
    "hours": of_hours,
    "days": of_days,
    "in_a_row": of_in_a_row,
    "span": of_span,
    "stretches": of_stretches,
    "free": of_free,
    "start_times": of_start_times,
    "at_once": of_at_once,
    "days_apart": of_days_apart,
    "rooms": of_rooms,
}


def starts_needed(indexed: IndexedTerm, courses: Iterable[int]) -> int:
    """The fewest different ones for courses that never meet. Lectures in different weeks may take turns at one."""
    blocks = [block for course in courses for block in blocks_of(indexed, course)]
    return max(
        tally.in_busiest_week(sum(min(tally.shares[name] for name in block.weeks) for block in blocks))
        for tally in (*tallies(indexed), tally_of(indexed, indexed.layers.weeks, weeks_of(indexed.problem)[None]))
    )


def of_same_time(indexed: IndexedTerm, found: RuleSet, doubtful: Collection[int]) -> Least | None:
    """Courses that share a group or a teacher. The rule allows as many starts as its longest course has lectures."""
    shared = defaultdict(list)
    for course in (course for course in found.courses if course not in doubtful and indexed.is_sure_of(found, course)):
        demand = indexed.demands[course]
        only = demand.candidates if demand.candidates and len(demand.candidates) == 1 else ()
        for owner in (*demand.groups, *demand.fixed, *only):
            shared[owner].append(course)
    needed = {owner: starts_needed(indexed, courses) for owner, courses in shared.items() if len(courses) > 1}
    if not needed:
        return None
    owner = max(needed, key=needed.__getitem__)
    excess = needed[owner] - max(len(indexed.demands[course].lengths) for course in found.courses)
    person, courses = indexed.owners[owner].resource, names(indexed.demands[c].course.id for c in shared[owner])
    if person.role == "group":
        cause = _("all of %(name)s attends %(courses)s, and cannot be in two places at once")
        remedy = _("If each student takes only one of them, make them a set of options. Otherwise remove the rule.")
    else:
        cause = _("%(name)s teaches %(courses)s, and cannot be in two places at once")
        remedy = _("Give one of them to another teacher, or remove the rule.")
    amount = excess * indexed.problem.week_count
    return Least(amount, say(cause, name=person.id, courses=courses), say(remedy)) if amount > 0 else None


def in_some_weeks(problem: Problem, cause: Message, weeks: int) -> Message:
    if weeks == weeks_of(problem)[None]:
        return cause
    return say(_("in %(weeks)s, %(cause)s"), weeks=weeks_in_words(weeks, problem.week_count), cause=cause)


def least_amount(
    indexed: IndexedTerm, found: RuleSet, reach: Sequence[Week], doubtful: Collection[int]
) -> Least | None:
    """Over the weeks, in every timetable that places all but the `doubtful` courses. `reach` is each course's."""
    if found.check.kind.name == "same_time":
        return of_same_time(indexed, found, doubtful)
    if not (counts := COUNTS.get(found.check.kind.name)):
        return None
    alike, proven = weeks_alike_to(indexed, found.courses), dict[int, Least]()
    for weeks in alike:
        counted = Counted(indexed, found, reach, doubtful, weeks)
        # In weeks in which the set may have no lecture, it may go unjudged.
        if counted.sure.courses or len(alike) == 1:
            least = max(counts(counted), key=lambda least: least.amount, default=None)
            if least and least.amount > 0:
                proven[weeks] = least
    if not proven:
        return None
    worst = max(proven.values(), key=lambda least: least.amount)
    cause = in_some_weeks(indexed.problem, worst.cause, sum(weeks for weeks, least in proven.items() if least == worst))
    return Least(sum(least.amount * weeks.bit_count() for weeks, least in proven.items()), cause)
