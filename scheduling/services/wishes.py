"""The wishes with which a new term begins, unless the director declines them."""

from __future__ import annotations

from dataclasses import replace

from django.utils.translation import gettext

from scheduling.presenting.wording import text
from solver.messages import gettext_noop as _
from solver.problem import ALL, Problem, Rule
from solver.rules.sentences import sentence

OFFER = _("Begin with five common wishes")
WISHES = (
    Rule("hours", teachers=ALL, per="day", min=2, weight=1, note=_("No trip to campus for a single lecture")),
    Rule("in_a_row", teachers=ALL, max=4, weight=1, note=_("Teachers get a break")),
    Rule("unevenness", groups=ALL, max=1, weight=1, note=_("Days of similar length")),
    Rule("start_times", each=True, max=1, weight=1, note=_("A timetable that is easy to remember")),
    Rule("stretches", each=True, max=1, weight=1, note=_("No course is split within a day")),
)


def with_wishes(problem: Problem) -> Problem:
    """They count as much as rooms and gaps. One that the term already has is not repeated."""
    has = {replace(rule, note="", weight=None, active=True) for rule in problem.rules}
    new = (replace(x, note=gettext(x.note)) for x in WISHES if replace(x, note="", weight=None) not in has)
    return replace(problem, rules=(*problem.rules, *new), order=problem.order or "ALL")


def in_words() -> list[str]:
    return [text(sentence(Problem("", (), ()), wish)) for wish in WISHES]
