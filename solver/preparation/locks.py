"""Locks and fixed choices that cannot hold."""

from __future__ import annotations

from collections.abc import Iterator

from solver.messages import Finding, names, say
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable
from solver.rules import BROKEN, violations

LEFT_TO_THE_SOLVER = ("no_room", "no_teacher")


def contradictions(problem: Problem, start: Timetable) -> Iterator[Finding]:
    """The hard rules that the locked lectures and the fixed teachers break among themselves."""
    held = start.locks()
    for violation in violations(problem, held):
        if violation.measure == BROKEN and violation.code not in LEFT_TO_THE_SOLVER:
            if violation.code == "same_group":
                template = _("%(reason)s Change or free the teacher of one of them.")
            elif violation.code == "expertise" and not violation.lectures:
                template = _("%(reason)s Release the held teacher, or give them the subject.")
            else:
                template = _("%(reason)s Unlock or move the locked lecture, or change the data.")
            yield Finding("contradiction", say(template, reason=violation.message), violation.about)
    for name, teacher in held.teachers.items():
        fixed = problem.course[name].teachers
        if fixed is not None and teacher not in fixed:
            template = _("%(course)s is locked with %(teacher)s, but its teachers are fixed as [%(fixed)s].")
            if name in held.held_teachers:
                template = _(
                    "%(teacher)s is held for %(course)s, but its teachers are fixed as [%(fixed)s]."
                    " Release the held teacher."
                )
            yield Finding(
                "contradiction", say(template, course=name, teacher=teacher, fixed=names(fixed)), ("course", name)
            )
