"""The days whose periods differ from the week's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from django.db.models import F, QuerySet

from scheduling.models import Lecture, Term
from scheduling.services import item_merging, items
from solver.problem import Problem

Periods = list[list[str]]


def own(days: Sequence[str], periods: Periods, bells: Mapping[str, Periods]) -> dict[str, Periods]:
    """Without those that the week has no day or period for, and those that are the usual ones."""
    return {day: its for day in days if (its := bells.get(day, [])[: len(periods)]) and its != periods}


def carried(bells: Periods, old: Periods, new: Periods, places: Mapping[int, int]) -> Periods:
    """A day's own, into a week of other periods. `places` lead from an old period to its new one.

    A short day gains no period at its end. Where its times no longer fit in order, it takes the usual ones.
    """
    mine = {places[n]: bell for n, bell in enumerate(bells) if n in places}
    count = max(mine, default=0) + 1
    differing = {places[n] for n, bell in enumerate(bells) if n in places and bell != old[n]}
    for length in (len(new), count) if len(bells) == len(old) else (count,):
        found = [mine[n] if n in differing else new[n] for n in range(length)]
        if all(earlier[1] <= later[0] for earlier, later in pairwise(found)):
            return found
    return new if len(bells) == len(old) else new[:count]


def past_the_end(term: Term, day: str, bells: Periods) -> QuerySet[Lecture]:
    lectures = Lecture.objects.filter(version__term=term, day=term.days.index(day))
    return lectures.filter(period__gt=len(bells) - F("length"))


def save(term: Term, bells: Mapping[str, Periods]) -> None:
    """Lectures keep their periods, and those of every version that a day no longer has are taken out.

    Call it inside `store.changing`.
    """
    former, term.bells = term.bells, own(term.days, term.periods, bells)
    for day, its in term.bells.items():
        if len(its) < len(former.get(day, term.periods)):
            item_merging.require_no_run(term)
            past_the_end(term, day, its).delete()
    term.save(update_fields=["bells"])
    items.touch(term.versions.all())


def after_undoing(term: Term, then: Problem) -> None:
    """The bells that came back may be of another week, and a day may be short again under lectures placed since."""
    term.bells = own(term.days, term.periods, term.bells)
    term.save(update_fields=["bells"])
    for day, its in term.bells.items():
        if len(its) < len(then.bells.get(day, then.periods)):
            past_the_end(term, day, its).delete()
