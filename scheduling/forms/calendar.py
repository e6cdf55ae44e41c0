from __future__ import annotations

import re
from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.exchange.reading import weekdays
from scheduling.exchange.term_file import schema
from solver.problem import Calendar, Problem

WITHIN = [MinValueValidator(date(schema.YEARS[0], 1, 1)), MaxValueValidator(date(schema.YEARS[-1], 12, 31))]


def day_field(label: Any) -> forms.DateField:
    return forms.DateField(
        label=label, validators=WITHIN, input_formats=["%Y-%m-%d"], widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )


class CalendarForm(forms.Form):
    first_day = day_field(_("First day"))
    last_day = day_field(_("Last day"))
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        choices=lambda: [("", ""), *((zone, zone) for zone in schema.time_zones())],
        widget=forms.Select({"data-zone": True}),
    )
    holidays = forms.CharField(
        label=_("Holidays"),
        help_text=_("One on each line, as 2027-02-01, or a stretch, as 2027-03-22 2027-03-26."),
        required=False,
        widget=forms.Textarea({"rows": 4}),
    )

    def __init__(self, problem: Problem, data: Any = None) -> None:
        dates = problem.calendar
        initial = {**vars(dates), "holidays": "\n".join(map(str, dates.holidays))} if dates else None
        super().__init__(data, initial=initial)
        self.days = problem.days if len(problem.days) <= len(weekdays.KEYS) else ()
        self.by_name, known = weekdays.by_name(self.days), weekdays.known(problem)
        self.plain = bool(known) and known == self.by_name
        for number, day in enumerate(self.days):
            self.fields[f"weekday{number}"] = forms.ChoiceField(
                label=day,
                choices=[("", ""), *((key, gettext(key.title())) for key in weekdays.KEYS)],
                initial=known and weekdays.KEYS[known[number]],
                required=False,
            )

    def weekday_fields(self) -> list[forms.BoundField]:
        return [self[f"weekday{number}"] for number in range(len(self.days))]

    def clean_holidays(self) -> tuple[date, ...]:
        found: set[date] = set()
        for line in filter(str.strip, self.cleaned_data["holidays"].splitlines()):
            days = [day_field("").clean(day) for day in re.findall(r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}", line)]
            if len(days) not in (1, 2) or days[-1] < days[0] or "," in line or ";" in line:
                raise forms.ValidationError(
                    gettext("“%(text)s” should be a date, or a first and a last one."), params={"text": line[:60]}
                )
            found.update(days[0] + timedelta(days=n) for n in range((days[-1] - days[0]).days + 1))
            if len(found) > limits.HOLIDAYS:
                raise forms.ValidationError(gettext("There can be at most %(most)d."), params={"most": limits.HOLIDAYS})
        return tuple(sorted(found))

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["last_day"] < self.cleaned_data["first_day"]:
            self.add_error("last_day", gettext("The last day comes before the first."))
        chosen = [self.cleaned_data.get(field.name) for field in self.weekday_fields()]
        for number, key in enumerate(chosen if any(chosen) else ()):
            if not key or key in chosen[:number]:
                self.add_error(f"weekday{number}", gettext("Each day needs a weekday of its own."))

    def calendar(self) -> Calendar:
        """Weekdays that the names tell are not stored, so that they follow a change of the week."""
        data = dict(self.cleaned_data)
        chosen = [data.pop(field.name) for field in self.weekday_fields()]
        plain = not any(chosen) or chosen == [weekdays.KEYS[number] for number in self.by_name or ()]
        return Calendar(**data, weekdays=() if plain else tuple(sorted(zip(self.days, chosen, strict=True))))
