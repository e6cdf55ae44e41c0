"""Orders of priorities, in words."""

from __future__ import annotations

from typing import NamedTuple

from django.utils.translation import gettext

from solver.messages import gettext_noop as _
from solver.problem import Problem
from solver.score import DEFAULT_ORDER, EVERY_ORDER, ORDERS


class Choice(NamedTuple):
    order: str
    name: str
    meaning: str = ""


PLAIN = (
    Choice("PEOPLE", _("Best for people"), _("Few gaps, and the wishes kept. Any room may be used.")),
    Choice("ALL", _("Balanced"), _("One more room counts as much as one gap.")),
    Choice("CGT", _("Fewest rooms"), _("As few rooms as possible, whatever it costs people.")),
)
NAMES = {choice.order: choice.name for choice in PLAIN}
# Each aim leads once with the wishes close behind, and the usual order has them in three places.
COMPARED_WITH_WISHES = ("WGCT", "GWCT", "GCT", "CWGT", "TWGC")


def has_wishes(problem: Problem) -> bool:
    return any(rule.active and rule.weight is not None for rule in problem.rules)


def plainest(order: str, wishes: bool) -> str:
    """The shortest order that means the same."""
    return order.removesuffix("W") if wishes else order.replace("W", "")


def of_the_term(problem: Problem) -> str:
    return problem.order or DEFAULT_ORDER


def described(order: str, wishes: bool = False) -> str:
    """An order without W has the wishes last, which is worth saying only if there are any."""
    if name := NAMES.get(plainest(order, wishes=True)):
        return gettext(name)
    if order in ORDERS and not wishes:
        return gettext(ORDERS[order])
    aims = {"C": _("rooms"), "G": _("students' gaps"), "T": _("teachers' gaps"), "W": _("wishes")}
    first, second, third, last = (gettext(aims[letter]) for letter in dict.fromkeys(f"{order}W"))
    words = gettext("%(first)s first, then %(second)s, then %(third)s, then %(last)s")
    said = words % {"first": first, "second": second, "third": third, "last": last}
    return said[0].upper() + said[1:]


def others(wishes: bool) -> list[str]:
    """The orders that are not among the plain three, and differ from each other."""
    distinct = {plainest(order, wishes) for order in EVERY_ORDER} - NAMES.keys()
    return sorted(distinct, key=lambda order: ["WGCT".find(aim) for aim in order])


def offered(chosen: str, wishes: bool) -> tuple[list[Choice], list[Choice]]:
    """Those in view, which include the chosen one, and those behind "More"."""
    plain = [Choice(order, gettext(name), gettext(meaning)) for order, name, meaning in PLAIN]
    rest = [Choice(order, described(order, wishes)) for order in others(wishes)]
    return plain + [x for x in rest if x.order == chosen], [x for x in rest if x.order != chosen]


def worth_comparing(problem: Problem, *, more: bool = False) -> list[str]:
    """The plain three. `more` adds the term's own order, and a few that pull in different directions."""
    wishes = has_wishes(problem)
    rest = [plainest(of_the_term(problem), wishes), *(COMPARED_WITH_WISHES if wishes else others(wishes))]
    return list(dict.fromkeys([*NAMES, *(rest if more else ())]))
