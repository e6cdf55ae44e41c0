"""A new term's name and week."""

from __future__ import annotations

from typing import Any

from django import forms
from django.utils.dates import WEEKDAYS
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from scheduling.exchange.reading.notation import plain_periods
from scheduling.forms.base import name_field
from scheduling.models import Term
from solver.problem import Period, Problem
from solver.sample import PERIODS

HOURLY = tuple(Period(**period) for period in plain_periods(12))
PRESETS = {
    "shifts": (_("Monday to Friday, two shifts, 07:00–20:45"), 5, PERIODS),
    "mornings": (_("Monday to Friday, mornings, 08:00–14:00"), 5, HOURLY[:6]),
    "days": (_("Monday to Friday, 08:00–20:00"), 5, HOURLY),
    "saturdays": (_("Monday to Saturday, 08:00–20:00"), 6, HOURLY),
}


def empty_term(name: str, preset: str) -> Problem:
    _label, days, periods = PRESETS[preset]
    return Problem(name, tuple(capfirst(str(WEEKDAYS[day])) for day in range(days)), periods)


class NameForm(forms.Form):
    name = name_field(_("Name of the term"))


class CopyForm(NameForm):
    with_students = forms.BooleanField(
        label=_("Also copy the students and their choices"),
        required=False,
        help_text=_("Otherwise only the sets of options are copied, ready for new enrolments."),
    )

    def __init__(self, term: Term, data: Any = None) -> None:
        super().__init__(data)
        if not term.cohorts.exists():
            del self.fields["with_students"]


class NewTermForm(NameForm):
    preset = forms.ChoiceField(label=_("Week"), choices=[(key, preset[0]) for key, preset in PRESETS.items()])
