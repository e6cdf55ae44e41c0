"""The names and times that a rule lists, in words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce

from solver.derived import derived
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, Chart, Problem

Words = Message | str
NAMED = 4  # A longer list is cut short.
MOST_TIMES = 4  # A chart that takes more spans than this to tell is only counted.
SOUNDS_LIKE_I = re.compile(r"h?[ií](?![aeou])", re.IGNORECASE)  # Before it, the Spanish "y" is "e".


def commas(items: Sequence[Words]) -> Words:
    return reduce(lambda before, item: say("%(before)s, %(item)s", before=before, item=item), items)


def all_of(items: Sequence[Words]) -> Words:
    if len(items) < 2:
        return items[0] if items else say(_("(none chosen)"))
    if len(items) > NAMED + 1:
        return say(_("%(names)s and %(count)d more"), names=commas(items[:NAMED]), count=len(items) - NAMED)
    if isinstance(items[-1], str) and SOUNDS_LIKE_I.match(items[-1]):
        return say(_("%(names)s and %(last_in_i)s"), names=commas(items[:-1]), last_in_i=items[-1])
    return say(_("%(names)s and %(last)s"), names=commas(items[:-1]), last=items[-1])


def one_of(items: Sequence[Words], most: int = NAMED) -> Words:
    if len(items) < 2:
        return all_of(items)
    if len(items) > most + 1:
        return say(_("%(names)s or %(count)d others"), names=commas(items[:most]), count=len(items) - most)
    return say(_("%(names)s or %(last)s"), names=commas(items[:-1]), last=items[-1])


def larger_groups(problem: Problem) -> dict[str, list[str]]:
    """The groups within each larger group, at any depth. One that is itself a group of the term is among them."""
    found = defaultdict(list)
    for group in problem.groups:
        above, waiting = {}, list(group.part_of)
        while waiting:
            if (name := waiting.pop()) not in above:
                above[name] = True
                waiting += problem.group[name].part_of if name in problem.group else ()
        for name in above:
            found[name].append(group.id)
    return {name: list(dict.fromkeys([name] * (name in problem.group) + its)) for name, its in found.items()}


def programmes(problem: Problem) -> dict[str, list[str]]:
    found = defaultdict(list)
    for group in problem.groups:
        if group.programme:
            found[group.programme].append(group.id)
    return dict(found)


@derived
def names_of_sets(problem: Problem) -> dict[frozenset[str], str]:
    return {frozenset(its): name for name, its in (*larger_groups(problem).items(), *programmes(problem).items())}


def whole_of(problem: Problem, groups: Sequence[str]) -> str | None:
    """The programme or larger group that has just these groups."""
    return names_of_sets(problem).get(frozenset(groups))


def days_in_words(problem: Problem, days: Sequence[int]) -> Message:
    if len(days) > 2 and days[-1] - days[0] + 1 == len(days):
        return say(_("from %(first)s to %(last)s"), first=problem.days[days[0]], last=problem.days[days[-1]])
    return say(_("on %(days)s"), days=all_of([problem.days[day] for day in days]))


def spans(row: str) -> list[tuple[int, int]]:
    return [found.span() for found in re.finditer(f"{AVAILABLE}+", row)]


def row_in_words(problem: Problem, row: str, moments: bool) -> Words:
    periods = problem.periods
    if moments:
        starts = [period.start for period, mark in zip(periods, row, strict=True) if mark == AVAILABLE]
        return say(_("at %(times)s"), times=one_of(starts, 2 * NAMED))
    between = _("between %(start)s and %(end)s")
    return all_of([say(between, start=periods[a].start, end=periods[b - 1].end) for a, b in spans(row)])


def times_in_words(problem: Problem, chart: Chart, moments: bool = False) -> Words:
    days = defaultdict(list)
    for day, row in enumerate(chart):
        if AVAILABLE in row:
            days[row].append(day)
    if not days:
        return say(_("at no time"))
    if sum(1 if moments else len(spans(row)) for row in days) > MOST_TIMES:
        return say(_("in the %(count)d periods marked"), count="".join(chart).count(AVAILABLE))
    parts: list[Words] = []
    for row, its in days.items():
        all_day, every_day = set(row) == {AVAILABLE}, len(its) == len(chart)
        if all_day:
            parts.append(say(_("at any time")) if every_day else days_in_words(problem, its))
        else:
            hours = row_in_words(problem, row, moments)
            parts.append(hours if every_day else say("%(a)s %(b)s", a=days_in_words(problem, its), b=hours))
    return one_of(parts) if moments else all_of(parts)
