"""The sets that the rules judge, by number."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from solver.problem import Rule
from solver.rules.kind import NONE
from solver.rules.sets import Check, rulebook

if TYPE_CHECKING:
    from solver.preparation.indexed_term import IndexedTerm


@dataclass(eq=False)
class RuleSet:
    """`courses` are all that may be in it, and `watched` all that can change its amount.

    `copies` counts the groups that it stands for. `whole` is the owner whose lectures are exactly the set's, if any.
    """

    check: Check
    courses: list[int]
    watched: list[int]
    person: int
    teacher: int
    whole: int
    copies: int = 1

    @property
    def over(self) -> int:
        """What a unit of its amount adds to rank 2."""
        return self.copies if self.check.rule.weight is None else 0

    @property
    def wishes(self) -> int:
        return self.copies * (self.check.rule.weight or 0)

    @property
    def owner(self) -> int:
        """Whose share of the score it counts as, in bounds."""
        return 0 if not self.courses else self.courses[0] if self.person == NONE else self.person


def limits_as_checks(indexed: IndexedTerm) -> Iterator[Check]:
    """A teacher's most days is a rule like any other, with no place in the term's list."""
    for teacher in indexed.problem.teachers:
        if teacher.max_days is not None and teacher.max_days < indexed.days:
            rule = Rule("days", teachers=(teacher.id,), max=teacher.max_days)
            yield from rulebook(indexed.problem).checks_of(NONE, rule)


def rule_sets(indexed: IndexedTerm) -> list[RuleSet]:
    found: dict[object, RuleSet] = {}
    for check in (*rulebook(indexed.problem).checks, *limits_as_checks(indexed)):
        person = indexed.number[check.person.key] if check.person else NONE
        key = check if person == NONE else (check.number, person)
        if key in found:
            found[key].copies += 1
            continue
        if person == NONE:
            courses = [indexed.number["course", name] for name in check.courses]
            whole = courses[0] if len(courses) == 1 else NONE
        else:
            its, place = indexed.owners[person].courses, check.courses.get
            places = ((place(indexed.demands[course].course.id), course) for course in its)
            courses = [course for _place, course in sorted(pair for pair in places if pair[0] is not None)]
            whole = person if len(courses) == len(its) else NONE
        watched = courses
        if "followed" in check.kind.reads:
            groups = {group for course in courses for group in indexed.demands[course].groups}
            watched = sorted({*courses, *(course for group in groups for course in indexed.owners[group].courses)})
        found[key] = RuleSet(check, courses, watched, person, NONE if check.teacher is None else person, whole)
    return list(found.values())
