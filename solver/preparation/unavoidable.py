"""Compulsory rules that counting shows cannot be kept, and by how much at least."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import starmap

from solver.messages import Finding, Message, hours, names, say
from solver.messages import gettext_noop as _
from solver.preparation.flows import Bottleneck, jams
from solver.preparation.indexed_term import NONE, IndexedTerm, meet
from solver.preparation.least_amounts import in_some_weeks, least_amount
from solver.preparation.least_fines import Fines
from solver.preparation.rule_sets import RuleSet
from solver.preparation.tallies import Tally, tallies, weeks_as_busy
from solver.rules.sentences import sentence

CODE = "rule_impossible"
CAUSES_TOLD = 3  # For one rule. Whoever has another cause is only named.


class Unavoidable:
    """All of it holds in every timetable that places the courses that are not `doubtful`.

    `amounts` are the sets' least amounts over the weeks, and `fines` those of each course's lectures in one week.
    They add `over` to rank 2.
    """

    def __init__(self, indexed: IndexedTerm, doubtful: Collection[int]) -> None:
        self.indexed, self.over = indexed, 0
        self.amounts: dict[RuleSet, int] = {}
        self.fines: dict[int, list[int]] = {}
        # By the rules that cannot hold together, then by the cause's text: the cause, and whom it is about.
        self._causes: dict[tuple[int, ...], dict[str, tuple[Message, list[str]]]] = defaultdict(dict)
        self._remedies: dict[str, Message] = {}  # By the cause's text, where easing the rule is no help.
        if musts := [found for found in indexed.rule_sets if found.over and found.check.number != NONE]:
            self._reach = [indexed.reach(course) for course in range(len(indexed.demands))]
            self._count_sets(musts, doubtful)
            fines = Fines(indexed)
            fined = [course for course, sets in enumerate(fines.sets) if sets and course not in doubtful]
            self._count_lectures(fines, fined)
            self._count_rooms(fines, [course for course in fined if course not in self.fines])

    def _blame(self, sets: Iterable[RuleSet], owners: Iterable[int], cause: Message) -> None:
        rules = tuple(sorted({found.check.number for found in sets}))
        _cause, named = self._causes[rules].setdefault(str(cause), (cause, []))
        named += [name for owner in owners if (name := self.indexed.owners[owner].resource.id) not in named]

    def _count_sets(self, musts: list[RuleSet], doubtful: Collection[int]) -> None:
        for found in musts:
            if least := least_amount(self.indexed, found, self._reach, doubtful):
                self.amounts[found] = least.amount
                self.over += found.over * least.amount
                self._blame([found], found.courses if found.person == NONE else [found.person], least.cause)
                if least.remedy:
                    self._remedies[str(least.cause)] = least.remedy

    def _count_lectures(self, fines: Fines, courses: list[int]) -> None:
        for course in courses:
            if least := fines.least(course, fines.sets[course]):
                self.fines[course] = least
                self.over += fines.over_the_weeks(course, least)
                for sets in fines.to_blame(course):
                    self._blame(sets, [course], fines.cause(course, sets))

    def _count_rooms(self, fines: Fines, courses: list[int]) -> None:
        """Courses that each have a room which the rules allow, but that do not all fit in those rooms."""
        indexed, wants, binding = self.indexed, {}, {}
        for course in courses:
            pools = indexed.demands[course].pools
            sure = (found for found in fines.sets[course] if indexed.is_sure_of(found, course))
            binding[course] = [found for found in sure if any(fines.in_pool(course, k, [found]) for k in pools)]
            allowed = [k for k in pools if not fines.in_pool(course, k, binding[course])]
            if binding[course] and allowed:
                wants[course] = [(k, meet([self._reach[course], indexed.pools[k].open])) for k in allowed]
        width, lightest = {k: len(pool.rooms) for k, pool in enumerate(indexed.pools)}, min(indexed.layers.weights)
        found = (
            [(tally, jam) for tally in tallies(indexed) for jam in jams(indexed, tally, wants, width)] if wants else []
        )

        def amount(tally: Tally, jam: Bottleneck) -> int:
            return (jam.needed - jam.available) * (tally.weeks.bit_count() if tally.scale == 1 else lightest)

        # The tally of all layers together counts the same hours again.
        by_layer, together = ([pair for pair in found if (pair[0].scale > 1) == whole] for whole in (False, True))
        for tally, jam in max(by_layer, together, key=lambda pairs: sum(starmap(amount, pairs))):
            self.over += amount(tally, jam)
            template = _("there are %(needed)s of lectures, and room for %(possible)d in %(rooms)s")
            rooms = names(room.id for pool in jam.lanes for room in indexed.pools[pool].rooms)
            cause = say(
                template,
                needed=hours(tally.in_busiest_week(jam.needed)),
                possible=jam.available // tally.scale,
                rooms=rooms,
            )
            if tally.scale == 1:
                cause = in_some_weeks(indexed.problem, cause, weeks_as_busy(indexed, tally, jam.courses))
            self._blame((one for course in jam.courses for one in binding[course]), jam.courses, cause)

    @property
    def rules(self) -> set[int]:
        return {number for rules in self._causes for number in rules}

    def findings(self) -> Iterator[Finding]:
        problem = self.indexed.problem
        for rules, causes in sorted(self._causes.items()):
            found = list(causes.values())
            for number in rules:
                rule, about = sentence(problem, problem.rules[number]), ("rule", str(number))
                others = [sentence(problem, problem.rules[other]) for other in rules if other != number]
                for cause, named in found[:CAUSES_TOLD]:
                    if remedy := self._remedies.get(str(cause)):
                        template = _("“%(rule)s” cannot be kept: %(cause)s. %(remedy)s")
                        yield Finding(CODE, say(template, rule=rule, cause=cause, remedy=remedy), about)
                    else:
                        yield Finding(CODE, cannot_be_kept(rule, others, named, cause), about)
                if rest := [name for _cause, named in found[CAUSES_TOLD:] for name in named]:
                    yield Finding(
                        CODE, say(_("Nor can “%(rule)s” be kept for %(names)s."), rule=rule, names=names(rest)), about
                    )


def cannot_be_kept(rule: Message, others: list[Message], named: list[str], cause: Message) -> Message:
    what = say(_("“%(rule)s”"), rule=rule)
    if len(others) == 1:
        what = say(_("“%(rule)s”, together with “%(other)s”,"), rule=rule, other=others[0])
    elif others:
        template = _("“%(rule)s”, together with “%(other)s” and %(count)d more,")
        what = say(template, rule=rule, other=others[0], count=len(others) - 1)
    if not named:
        return say(_("%(rule)s cannot be kept: %(cause)s. Ease the rule, or make it a wish."), rule=what, cause=cause)
    template = _("%(rule)s cannot be kept for %(names)s: %(cause)s. Ease the rule, or make it a wish.")
    return say(template, rule=what, names=names(named), cause=cause)
