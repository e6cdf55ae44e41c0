"""Orders of priorities, in words."""

from __future__ import annotations

from django.utils.translation import gettext as _

from solver.problem import Problem
from solver.score import DEFAULT_ORDER, EVERY_ORDER, ORDERS

# Each aim leads once with the wishes close behind, and the usual order has them in three places.
COMPARED_WITH_WISHES = ("ALL", "WGCT", "GWCT", "GCT", "CWGT", "TWGC")


def has_wishes(problem: Problem) -> bool:
    return any(rule.active and rule.weight is not None for rule in problem.rules)


def plainest(order: str, wishes: bool) -> str:
    """The shortest order that means the same."""
    return order.removesuffix("W") if wishes else order.replace("W", "")


def of_the_term(problem: Problem) -> str:
    return problem.order or DEFAULT_ORDER


def described(order: str, wishes: bool = False) -> str:
    """An order without W has the wishes last, which is worth saying only if there are any."""
    if order == "ALL" or (order in ORDERS and not wishes):
        return _(ORDERS[order])
    aims = {"C": _("rooms"), "G": _("students' gaps"), "T": _("teachers' gaps"), "W": _("wishes")}
    first, second, third, last = (aims[letter] for letter in dict.fromkeys(f"{order}W"))
    words = _("%(first)s first, then %(second)s, then %(third)s, then %(last)s")
    said = words % {"first": first, "second": second, "third": third, "last": last}
    return said[0].upper() + said[1:]


def choices(wishes: bool) -> list[tuple[str, str | list[tuple[str, str]]]]:
    """For a select. With wishes there are 25, so they are grouped by what comes first."""
    if not wishes:
        return [(order, described(order)) for order in ORDERS]
    distinct = sorted({plainest(order, wishes) for order in EVERY_ORDER}, key=lambda o: ["WGCT".find(x) for x in o])
    leads = {
        "W": _("Wishes first"),
        "G": _("Students' gaps first"),
        "C": _("Rooms first"),
        "T": _("Teachers' gaps first"),
    }
    groups = [(lead, [(o, described(o, wishes)) for o in distinct if o[0] == aim]) for aim, lead in leads.items()]
    return [("ALL", described("ALL")), *groups]


def worth_comparing(problem: Problem) -> list[str]:
    """The term's own order, and a few that pull in different directions."""
    wishes = has_wishes(problem)
    own = [plainest(problem.order, wishes)] if problem.order else []
    return list(dict.fromkeys([*own, *(COMPARED_WITH_WISHES if wishes else ORDERS)]))
