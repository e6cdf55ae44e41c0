"""A day's own bells."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext

from scheduling.forms.week import period_lines, periods_in
from scheduling.models import Term
from scheduling.services.bells import Periods


class BellsForm(forms.Form):
    def __init__(self, term: Term, data: Any = None) -> None:
        super().__init__(data)
        self.term = term
        for day in term.days:
            widget = forms.Textarea({"rows": min(len(term.periods) + 1, 16)})
            self.fields[self.name_of(day)] = forms.CharField(label=day, required=False, widget=widget, max_length=4000)
            self.initial[self.name_of(day)] = period_lines(term.bells.get(day, term.periods))

    def name_of(self, day: str) -> str:
        """Not its place, which another day may have taken by the time that the form is sent."""
        return f"day-{day.encode().hex()}"

    def days(self) -> Iterator[tuple[forms.BoundField, bool]]:
        """Each with whether it has its own bells."""
        return ((self[self.name_of(day)], day in self.term.bells) for day in self.term.days)

    def clean(self) -> dict[str, Any]:
        for name, typed in list(self.cleaned_data.items()):
            try:
                self.cleaned_data[name] = periods_in(typed)
                if len(self.cleaned_data[name]) > len(self.term.periods):
                    said = gettext("A day can have at most the week's %(count)d periods. Add to those first.")
                    raise forms.ValidationError(said, params={"count": len(self.term.periods)})
            except forms.ValidationError as error:
                self.add_error(name, error)
        return self.cleaned_data

    def bells(self) -> dict[str, Periods]:
        return {day: self.cleaned_data[self.name_of(day)] for day in self.term.days}
