"""On which weekday each of a term's days falls in a calendar."""

from __future__ import annotations

import gettext
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import django.conf

from scheduling.exchange.reading.notation import ENGLISH, weekdays_in_order
from scheduling.presenting.wording import folded
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.problem import Problem

KEYS = tuple(name.lower() for name in ENGLISH)


@cache
def in_other_languages() -> list[dict[str, int]]:
    """Names and abbreviations, in each language that Django is translated into."""
    found = []
    for path in sorted(Path(django.conf.__file__).parent.glob("locale/*/LC_MESSAGES/django.mo")):
        with path.open("rb") as file:
            words = gettext.GNUTranslations(file)
        found.append({folded(words.gettext(x)).rstrip("."): n for n, day in enumerate(ENGLISH) for x in (day[:3], day)})
    return found


def by_name(days: Sequence[str]) -> list[int] | None:
    """Only if every language that has these names agrees."""
    if found := weekdays_in_order(days):
        return found
    keys = [folded(day).rstrip(".") for day in days]
    readings = {tuple(known[key] for key in keys) for known in in_other_languages() if known.keys() >= set(keys)}
    return list(*readings) if len(readings) == 1 and len(set(*readings)) == len(days) else None


def known(problem: Problem) -> list[int] | None:
    """As the director said, or else as the names tell. Monday is 0."""
    said = dict(problem.calendar.weekdays) if problem.calendar else {}
    if said.keys() >= set(problem.days):
        return [KEYS.index(said[day]) for day in problem.days]
    named = by_name(problem.days)
    return named and [KEYS.index(said[day]) if day in said else n for day, n in zip(problem.days, named, strict=True)]


def guess_told(problem: Problem) -> Message | None:
    if not problem.calendar or len(problem.days) > len(KEYS) or known(problem):
        return None
    template = _("It is not known which weekdays %(days)s are, so calendars take the first as Monday, and so on.")
    return say(template, days=names(problem.days))
