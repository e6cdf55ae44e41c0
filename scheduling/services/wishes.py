"""The wishes with which a new term begins, unless the director declines them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from django.utils.translation import gettext

from scheduling.presenting.rule_starters import daily, lunch_periods
from solver.messages import gettext_noop as _
from solver.problem import ALL, Problem, Rule

OFFER = _("Begin with the common wishes")
FIRST_ORDER = "PEOPLE"
LUNCH_PERIODS = 3  # With fewer to choose from, the day is a half day, or lunch is a recess.
# docs/rules.md says why these suit both a full week and a thin one.
WISHES = (
    Rule("hours", groups=ALL, per="day", min=3, max=7, weight=2, note=_("No day of a single class, or of eight hours")),
    Rule(
        "hours",
        groups=ALL,
        per="day",
        min=4,
        max=6,
        weight=2,
        note=_("No needless day on campus, and no long one"),
    ),
    Rule("free", groups=ALL, min=1, weight=2, note=_("Students have time for lunch")),
    Rule("idle", groups=ALL, max=1, weight=1, note=_("No group has more than its share of gaps")),
    Rule("hours", teachers=ALL, per="day", min=3, weight=1, note=_("No teacher comes in for a single class")),
    Rule("in_a_row", teachers=ALL, max=4, weight=3, note=_("Teachers get a break")),
    Rule("idle", teachers=ALL, max=2, weight=1, note=_("No teacher has more than their share of gaps")),
    Rule("start_times", each=True, max=1, weight=1, note=_("A timetable that is easy to remember")),
    Rule("stretches", each=True, max=1, weight=3, note=_("No course is split within a day")),
    Rule("rooms", each=True, max=1, weight=1, note=_("A course keeps its room")),
    Rule("oversized", each=True, weight=2, note=_("Rooms that fit: no seminar in the great hall")),
)


def demand(rule: Rule) -> Rule:
    """What a rule asks, however strongly."""
    return replace(rule, note="", weight=None, active=True, times=None if rule.kind == "free" else rule.times)


def with_wishes(problem: Problem, translate: Callable[[str], str] = gettext) -> Problem:
    """One that the term already has is not repeated."""
    has, lunch, new = set(map(demand, problem.rules)), lunch_periods(problem), []
    for wish in WISHES:
        times = daily(problem, lunch) if wish.kind == "free" else None
        if demand(wish) not in has and (times is None or len(lunch) >= LUNCH_PERIODS):
            new.append(replace(wish, note=translate(wish.note), times=times))
    return replace(problem, rules=(*problem.rules, *new), order=problem.order or FIRST_ORDER)


def in_words() -> list[str]:
    return [gettext(wish.note) for wish in WISHES]
