"""A timetable's figures, with what is proven about them in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.presenting.means import SUMMED, WEEKS, per_week, shown
from scheduling.presenting.orders import has_wishes
from solver.problem import Problem
from solver.rules import LIMITS, OVER_RULES, STUDENT_CLASHES, WISHES
from solver.score import AIMS

FAULTS = ("unplaced", OVER_RULES)  # A timetable with either is not complete.
MINIMISED = (STUDENT_CLASHES, *AIMS.values())


class Figure(NamedTuple):
    name: str
    label: str
    value: float
    proof: str = ""
    best: bool = False

    @property
    def is_fault(self) -> bool:
        return self.name in FAULTS


def has_use_for(problem: Problem, figure: str) -> bool:
    """A term has no figure for wishes or students that it does not have."""
    if figure == STUDENT_CLASHES:
        return bool(problem.students or problem.option_sets)
    return figure != WISHES or has_wishes(problem)


def minimised_in(problem: Problem) -> list[str]:
    return [figure for figure in MINIMISED if has_use_for(problem, figure)]


def labels(weeks: int = 1) -> dict[str, str]:
    plain = {
        STUDENT_CLASHES: _("Students' clashes"),
        "rooms": _("Rooms used"),
        "group_idle": _("Idle periods of groups"),
        "teacher_idle": _("Idle periods of teachers"),
        WISHES: _("Cost of wishes"),
        "unplaced": _("Hours without a place"),
        OVER_RULES: _("Breaches of musts"),
    }
    return {name: per_week(label, weeks) if name in SUMMED else label for name, label in plain.items()}


def proof(aim: str, value: int, bound: int | None, weeks: int = 1) -> str:
    if not bound:
        return "" if bound != value else _("all are kept") if aim == WISHES else _("none at all")
    if bound == value:
        return _("less is impossible") if aim == WISHES else _("fewer is impossible")
    if not isinstance(least := shown(aim, bound, weeks), int):
        return _("at least %(mean)s is unavoidable") % {"mean": least}
    return ngettext("at least %(count)d is unavoidable", "at least %(count)d are unavoidable", least) % {"count": least}


def figures(values: Mapping[str, int], report: Mapping[str, Any] | None = None, weeks: int = 1) -> list[Figure]:
    """`values` are added up over `weeks`, unless they were stored with their own number of weeks.

    A run has no figure for wishes or students if its term had none, or if an earlier release stored it.
    """
    weeks = values.get(WEEKS, weeks)
    label, bounds = labels(weeks), {STUDENT_CLASHES: 0} | (report["bounds"] if report else {})
    aims = [(aim, values[aim], bounds.get(aim)) for aim in MINIMISED if aim in values]
    return [
        *(
            Figure(aim, label[aim], shown(aim, n, weeks), proof(aim, n, bound, weeks), n == bound)
            for aim, n, bound in aims
        ),
        *(Figure(name, label[name], shown(name, values[name], weeks)) for name in FAULTS if values.get(name)),
    ]


def is_beaten(values: Mapping[str, int], others: Iterable[Mapping[str, int]]) -> bool:
    """Whether another result is better in some way, and worse in none."""

    def measured(its: Mapping[str, int]) -> list[int]:
        return [sum(its.get(limit, 0) for limit in LIMITS), *(its.get(name, 0) for name in (*FAULTS, *MINIMISED))]

    own = measured(values)
    return any(other != own and all(map(int.__le__, other, own)) for other in map(measured, others))
