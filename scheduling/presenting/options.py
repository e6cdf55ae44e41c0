"""The courses that some of a group attend besides its own: electives, and seminars that are dealt."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from solver.derived import derived
from solver.problem import Problem

Options = Mapping[str, Mapping[str, str]]  # By group: each course, with the name of its option set if it has one.


@derived
def group_options(problem: Problem, *, borrowed: bool = False) -> Options | None:
    """None in a term where nobody chooses.

    `borrowed` adds other groups' courses that its students take. They are kept from what is handed out, since one
    would often tell who repeats it.
    """
    choices = {(student.groups, student.courses) for student in problem.students if student.courses}
    if not choices and not problem.option_sets:
        return None
    titles = {course: options.id for options in problem.option_sets for course in options.courses}
    found = defaultdict[str, set[str]](set)
    for groups, courses in (*choices, *((options.groups, options.courses) for options in problem.option_sets)):
        for group in groups:
            found[group].update(courses)

    def counts(group: str, course: str) -> bool:
        owners = problem.course[course].groups
        return not owners or (borrowed and group not in owners)

    listed = {group: {x: titles.get(x, "") for x in sorted(its) if counts(group, x)} for group, its in found.items()}
    return {group: its for group, its in sorted(listed.items()) if its}
