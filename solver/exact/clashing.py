"""Students' clashes in a CP-SAT model. A course or a cohort that is left out only makes them fewer."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import product
from typing import Any

from solver.derived import derived
from solver.exact.placing import Expression, Placing, total
from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.overbooked import Choice, can_clash, choices
from solver.preparation.tallies import weeks_alike_to


@derived
def choices_with(indexed: IndexedTerm) -> Mapping[int, list[Choice]]:
    found = defaultdict(list)
    for choice in choices(indexed):
        for course in choice:
            found[course].append(choice)
    return dict(found)


def taken_with(indexed: IndexedTerm, courses: Iterable[int]) -> set[int]:
    """All that some student takes beside one of these."""
    return set[int]().union(*(choice for course in courses for choice in choices_with(indexed).get(course, ())))


def choices_among(indexed: IndexedTerm, courses: Collection[int]) -> dict[Choice, int]:
    """The cohorts, with their heads, as a model of only these courses sees them."""
    found, within = Counter[Choice](), frozenset(courses)
    for choice in {choice for course in within for choice in choices_with(indexed).get(course, ())}:
        found[choice & within] += choices(indexed)[choice]
    return {choice: heads for choice, heads in found.items() if can_clash(indexed, choice)}


def terms(indexed: IndexedTerm, courses: Collection[int]) -> int:
    """About how many the clashes among these courses take, in each set of alike weeks."""
    return indexed.days * indexed.periods * sum(map(len, choices_among(indexed, courses)))


def at_once(placing: Placing, choice: Choice) -> Iterator[tuple[int, list[Any]]]:
    """For each period and set of alike weeks, how many those are, and a flag for each course that may be held then."""
    placing.pulse()
    for weeks, day in product(weeks_alike_to(placing.indexed, choice), range(placing.indexed.days)):
        days = [placing.busy(course, weeks)[day] for course in choice]
        for period in range(placing.indexed.periods):
            if len(flags := [busy[period] for busy in days if period in busy]) > 1:
                yield weeks.bit_count(), flags


def clashes(placing: Placing) -> Expression:
    """At least the clashes among the model's courses, and exactly those when it is minimised."""
    parts = []
    for choice, heads in choices_among(placing.indexed, placing.courses).items():
        for weeks, flags in at_once(placing, choice):
            beyond = placing.model.new_int_var(0, len(flags) - 1, "")
            placing.model.add(total(flags) <= 1 + beyond)
            parts.append(heads * weeks * beyond)
    return total(parts)


def forbid_clashes(placing: Placing) -> None:
    """A smaller and tighter model than holding `clashes` to 0."""
    for choice in choices_among(placing.indexed, placing.courses):
        for _weeks, flags in at_once(placing, choice):
            placing.model.add_at_most_one(flags)
