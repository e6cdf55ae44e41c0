"""A timetable's figures, with what is proven about them in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.rules import LIMITS, OVER_RULES, WISHES
from solver.score import AIMS

FAULTS = ("unplaced", OVER_RULES)  # A timetable with either is not complete.


class Figure(NamedTuple):
    name: str
    label: str
    value: int
    proof: str = ""
    best: bool = False

    @property
    def is_fault(self) -> bool:
        return self.name in FAULTS


def labels() -> dict[str, str]:
    return {
        "rooms": _("Rooms used"),
        "group_idle": _("Idle periods of groups"),
        "teacher_idle": _("Idle periods of teachers"),
        WISHES: _("Cost of wishes"),
        "unplaced": _("Hours without a place"),
        OVER_RULES: _("Breaches of musts"),
    }


def proof(aim: str, value: int, bound: int | None) -> str:
    if not bound:
        return "" if bound != value else _("all are kept") if aim == WISHES else _("none at all")
    if bound == value:
        return _("less is impossible") if aim == WISHES else _("fewer is impossible")
    return ngettext("at least %(count)d is unavoidable", "at least %(count)d are unavoidable", bound) % {"count": bound}


def figures(values: Mapping[str, int], report: Mapping[str, Any] | None = None) -> list[Figure]:
    """A run has no figure for wishes if its term had none, or if an earlier release stored it."""
    label, bounds = labels(), report["bounds"] if report else {}
    aims = [(aim, values[aim], bounds.get(aim)) for aim in AIMS.values() if aim in values]
    return [
        *(Figure(aim, label[aim], value, proof(aim, value, bound), value == bound) for aim, value, bound in aims),
        *(Figure(name, label[name], values[name]) for name in FAULTS if values.get(name)),
    ]


def is_beaten(values: Mapping[str, int], others: Iterable[Mapping[str, int]]) -> bool:
    """Whether another result is better in some way, and worse in none."""

    def measured(its: Mapping[str, int]) -> list[int]:
        return [sum(its.get(limit, 0) for limit in LIMITS), *(its.get(name, 0) for name in (*FAULTS, *AIMS.values()))]

    own = measured(values)
    return any(other != own and all(map(int.__le__, other, own)) for other in map(measured, others))
