"""The clashes that students cannot be spared, by counting."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import accumulate, islice
from typing import NamedTuple

from solver.cohorts import cohorts
from solver.derived import derived
from solver.messages import Finding, Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import by_weeks
from solver.preparation.flows import jams
from solver.preparation.indexed_term import IndexedTerm, count
from solver.preparation.least_amounts import in_some_weeks
from solver.preparation.tallies import Tally, tallies, weeks_as_busy
from solver.rules.students import student_clashes, students

CODE = "unavoidable_clash"
COHORTS_COUNTED = 300  # Each takes a flow. The smaller ones beyond are left out, which only proves less.
CAUSES_TOLD = 5

Choice = frozenset[int]  # The courses of a cohort.


@derived
def choices(indexed: IndexedTerm) -> Mapping[Choice, int]:
    """The heads of each cohort that can clash at all, the largest first. One group's courses never meet."""
    number = {demand.course.id: course for course, demand in enumerate(indexed.demands)}
    found = {frozenset(map(number.__getitem__, x.courses)): len(x.students) for x in cohorts(indexed.problem)}
    return {choice: heads for choice, heads in Counter(found).most_common() if can_clash(indexed, choice)}


def can_clash(indexed: IndexedTerm, choice: Choice) -> bool:
    if len(choice) < 2:
        return False
    first, *others = (indexed.demands[course] for course in choice)
    return all(
        any(x not in other.groups and x not in other.fixed for other in others) for x in first.groups + first.fixed
    )


class Squeeze(NamedTuple):
    """Courses with more hours than periods. `clashes` are those of each student who takes them all, over the weeks."""

    courses: tuple[int, ...]
    clashes: int
    cause: Message


class Overbooked:
    """`clashes` is a bound in every timetable that places the courses that are not `doubtful`."""

    def __init__(self, indexed: IndexedTerm, doubtful: Collection[int]) -> None:
        self.indexed, self.clashes = indexed, 0
        self._locked = list(student_clashes(indexed.problem, indexed.held.lectures))
        self._heads = Counter[tuple[int, ...]]()
        self._causes: dict[tuple[int, ...], Message] = {}
        if not choices(indexed):
            return
        self._reach = [indexed.reach(course) for course in range(len(indexed.demands))]
        self._periods = list(map(count, self._reach))
        self.clashes = sum(violation.amount for violation in self._locked)
        sure = ((choice, choice.difference(doubtful)) for choice in choices(indexed))
        for choice, courses in islice((pair for pair in sure if self._is_tight(pair[1])), COHORTS_COUNTED):
            squeezes, heads = self._squeezes(courses), choices(indexed)[choice]
            # The locks' clashes may be the very ones that the flow has counted.
            if (beyond := sum(x.clashes for x in squeezes) - self._among_locks(choice)) > 0:
                self.clashes += heads * beyond
                self._heads.update(dict.fromkeys((x.courses for x in squeezes), heads))
                self._causes |= {x.courses: x.cause for x in reversed(squeezes)}

    def _is_tight(self, courses: Iterable[int]) -> bool:
        """Otherwise the courses fit one after another, those with the fewest periods first."""
        order = sorted(courses, key=self._periods.__getitem__)
        return any(
            needed > tally.scale * self._periods[course]
            for tally in tallies(self.indexed)
            for course, needed in zip(order, accumulate(tally.loads[c] for c in order), strict=True)
        )

    def _among_locks(self, choice: Choice) -> int:
        held = defaultdict(list)
        for lock in (lock for course in choice for lock in self.indexed.demands[course].locks):
            for period in lock.periods:
                held[lock.day, period].append(lock)
        lots = (lot for locks in held.values() for lot in by_weeks(self.indexed.problem, locks))
        return sum(weeks.bit_count() * max(0, len(at_once) - 1) for weeks, at_once in lots)

    def _squeezes(self, courses: Collection[int]) -> list[Squeeze]:
        by_layer, together = list[Squeeze](), list[Squeeze]()
        for tally in tallies(self.indexed):
            weeks = tally.weeks.bit_count() if tally.scale == 1 else min(self.indexed.layers.weights)
            for jam in jams(self.indexed, tally, {course: [(0, self._reach[course])] for course in courses}):
                cause = self._cause(tally, jam.courses, jam.needed, jam.available)
                squeeze = Squeeze(tuple(jam.courses), weeks * (jam.needed - jam.available), cause)
                (by_layer if tally.scale == 1 else together).append(squeeze)
        # The tally of all layers together counts the same hours again.
        return max(by_layer, together, key=lambda found: sum(x.clashes for x in found))

    def _cause(self, tally: Tally, courses: list[int], needed: int, available: int) -> Message:
        cause = say(
            _("%(courses)s need %(needed)s, and the availability and locks leave them %(available)d"),
            courses=names(self.indexed.demands[course].course.id for course in courses),
            needed=hours(tally.in_busiest_week(needed)),
            available=available // tally.scale,
        )
        if tally.scale > 1:
            return say(_("in the busiest week, %(cause)s"), cause=cause)
        return in_some_weeks(self.indexed.problem, cause, weeks_as_busy(self.indexed, tally, courses))

    def findings(self) -> Iterator[Finding]:
        """They count students, and never name one."""
        template = _("%(reason)s These lectures are locked. Unlock or move one of them.")
        found = [
            Finding(CODE, say(template, reason=violation.message), violation.about)
            for violation in sorted(self._locked, key=lambda violation: -violation.amount)
        ]
        template = _(
            "A clash cannot be avoided for %(students)s: %(cause)s. Widen an availability, or change who takes them."
        )
        for courses, heads in self._heads.most_common():
            message = say(template, students=students(heads), cause=self._causes[courses])
            found.append(Finding(CODE, message, self.indexed.demands[courses[0]].course.key))
        yield from found[:CAUSES_TOLD]
        if rest := found[CAUSES_TOLD:]:
            yield Finding(CODE, say(_("Other clashes of students that cannot be avoided: %(count)d."), count=len(rest)))
