"""The sets that the rules judge, by number."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from solver.problem import Problem, Rule
from solver.rules.kind import NONE
from solver.rules.sets import Check, Key, rulebook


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


def limits_as_checks(problem: Problem) -> Iterator[Check]:
    """A teacher's most days, and under weeks most hours, are rules like any other with no place in the term's list."""
    book = rulebook(problem)
    for teacher in problem.teachers:
        if teacher.max_days is not None and teacher.max_days < len(problem.days):
            yield from book.checks_of(NONE, Rule("days", teachers=(teacher.id,), max=teacher.max_days))
        if teacher.max_hours is not None and problem.weeks:
            yield from book.checks_of(NONE, Rule("hours", teachers=(teacher.id,), max=teacher.max_hours))


def rule_sets(
    problem: Problem, number: Mapping[Key, int], courses_of: Sequence[list[int]], groups_of: Sequence[list[int]]
) -> list[RuleSet]:
    """`number` gives the owners, `courses_of` the courses of each, and `groups_of` each course's groups."""
    found: dict[object, RuleSet] = {}
    for check in (*rulebook(problem).checks, *limits_as_checks(problem)):
        person = number[check.person.key] if check.person else NONE
        key = check if person == NONE else (check.number, check.kind.name, person)
        if key in found:
            found[key].copies += 1
            continue
        if person == NONE:
            courses = [number["course", name] for name in check.courses]
            whole = courses[0] if len(courses) == 1 else NONE
        else:
            its, place = courses_of[person], check.courses.get
            places = ((place(problem.courses[course].id), course) for course in its)
            courses = [course for _place, course in sorted(pair for pair in places if pair[0] is not None)]
            whole = person if len(courses) == len(its) else NONE
        watched = courses
        if "followed" in check.kind.reads:
            groups = {group for course in courses for group in groups_of[course]}
            watched = sorted({*courses, *(course for group in groups for course in courses_of[group])})
        found[key] = RuleSet(check, courses, watched, person, NONE if check.teacher is None else person, whole)
    return list(found.values())
