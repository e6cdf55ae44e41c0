"""A term's days and periods."""

from __future__ import annotations

import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.exchange.week import parse_times
from scheduling.forms.base import name_field
from scheduling.forms.terms import NameForm


class WeekForm(NameForm):
    days = forms.CharField(label=_("Days"), help_text=_("One on each line."), widget=forms.Textarea({"rows": 14}))
    periods = forms.CharField(
        label=_("Periods"),
        help_text=_("One on each line, such as 07:00-07:55. A recess is the time between two periods."),
        widget=forms.Textarea({"rows": 14}),
    )
    one_course_per_group = forms.BooleanField(label=_("No teacher gives two courses to one group"), required=False)

    @staticmethod
    def week(days: Any, periods: Any) -> dict[str, str]:
        return {"days": "\n".join(days), "periods": "\n".join(f"{start}-{end}" for start, end in periods)}

    def lines(self, name: str, most: int) -> list[str]:
        lines = [line.strip() for line in re.split(r"[\r\n]", self.cleaned_data[name]) if line.strip()]
        if len(lines) > most:
            raise forms.ValidationError(gettext("There can be at most %(most)d."), params={"most": most})
        return lines

    def clean_days(self) -> list[str]:
        days = [name_field("").clean(day) for day in self.lines("days", limits.DAYS)]
        if twice := [day for day in days if days.count(day) > 1]:
            raise forms.ValidationError(gettext("“%(name)s” appears twice."), params={"name": twice[0]})
        return days

    def clean_periods(self) -> list[list[str]]:
        periods: list[list[str]] = []
        for line in self.lines("periods", limits.PERIODS):
            times = parse_times(line)
            if len(times) != 2 or (times[1] <= times[0] and times[1] != "00:00"):
                raise forms.ValidationError(
                    gettext("“%(text)s” should be a start and a later end."), params={"text": line[:60]}
                )
            if periods and times[0] < periods[-1][1]:
                raise forms.ValidationError(
                    gettext("“%(text)s” starts before the period above it ends."), params={"text": line[:60]}
                )
            periods.append(times)
        return periods
