"""The fields that say in which weeks a course is held."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits, models
from scheduling.presenting import patterns
from solver.problem import Course, Problem

AS_IT_IS = "as it is"  # For blocks that a file gave more kinds of weeks than the form can say.


def value_of(names: Iterable[str]) -> str:
    return json.dumps(found) if (found := list(names)) else ""


def names_of(value: str) -> list[str]:
    return list(json.loads(value or "[]"))


def held_field(problem: Problem, *more: Sequence[str]) -> forms.ChoiceField:
    """`more` take the place of the usual ways that have the same patterns."""
    ways = {frozenset(names): names for names in (*patterns.ways_to_hold(problem), *more)}
    choices = [(value_of(names), patterns.held_in(problem, names)) for names in ways.values()]
    gone = _("This was changed elsewhere in the meantime, so your change was not made.")
    return forms.ChoiceField(label=_("Held"), choices=choices, required=False, error_messages={"invalid_choice": gone})


def adding_up(lengths: Sequence[int], hours: int) -> tuple[int, ...] | None:
    """The places of some blocks, as early as can be, that have so many hours."""
    found: dict[int, tuple[int, ...]] = {0: ()}
    for place, length in enumerate(lengths):
        found = {total + length: (*its, place) for total, its in found.items() if total < hours} | found
    return found.get(hours)


class Holding:
    """For the form of a course in a term that has weeks."""

    def __init__(self, term: models.Term, row: models.Course) -> None:
        self.problem, self.row = patterns.only_weeks(term.weeks), row
        weeks, each = tuple(row.weeks), tuple(map(tuple, row.block_weeks))
        self.course = Course("", "", (), row.hours or 1, blocks=tuple(row.blocks), weeks=weeks, block_weeks=each)
        parts = dict(patterns.hours_by_weeks(self.course))
        weekly = parts.pop((), None)
        self.ways = list(parts)
        held = AS_IT_IS if len(parts) > 1 else value_of(next(iter(parts), ()))
        self.initial: dict[str, Any] = {"held": held, "weekly_hours": weekly if len(parts) == 1 else None}

    def fields(self) -> dict[str, forms.Field]:
        held = held_field(self.problem, *self.ways)
        if self.initial["held"] == AS_IT_IS:
            held.choices = [(AS_IT_IS, patterns.held(self.problem, self.course)), *held.choices]  # type: ignore[misc]
        weekly = forms.IntegerField(
            label=_("Of its hours, held every week"),
            required=False,
            min_value=0,
            max_value=limits.COURSE_HOURS,
            help_text=_("Only for a mix: 2 of 5 makes 2 hours weekly and 3 as chosen under “Held”."),
        )
        return {"held": held, "weekly_hours": weekly}

    def apply(self, held: str, weekly: int | None, lengths: Sequence[int]) -> bool:
        """Gives the row its weeks, and says whether they change. What was left alone stays just as it is."""
        row, is_untouched = self.row, (held, weekly or None) == tuple(self.initial.values())
        if is_untouched and (tuple(lengths) == self.course.lengths or not row.block_weeks):
            return False
        if held == AS_IT_IS:
            raise forms.ValidationError(gettext("Choose anew how it is held, since its blocks or hours change."))
        names, each = names_of(held), list[list[str]]()
        if weekly and not names and self.initial["weekly_hours"] != weekly:
            raise forms.ValidationError(gettext("Choose the weeks of the hours that are not held every week."))
        if weekly and names:
            if weekly >= sum(lengths) or (places := adding_up(lengths, weekly)) is None:
                said = gettext("The hours held every week must be whole blocks, and fewer than all the hours.")
                raise forms.ValidationError(said)
            names, each = [], [[] if place in places else names for place in range(len(lengths))]
        changes = (names, each) != (row.weeks, row.block_weeks)
        row.weeks, row.block_weeks = names, each
        return changes
