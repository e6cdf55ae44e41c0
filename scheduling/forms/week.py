"""A term's days and periods."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.differences.weeks import FOLLOW, REPLACE, Readings, Successors, day_readings, period_readings
from scheduling.exchange.reading.notation import parse_times
from scheduling.forms.base import name_field
from scheduling.forms.terms import NameForm
from scheduling.models import Term
from scheduling.presenting.wording import listed
from scheduling.services.week import WeekChange, in_use, period_name

QUESTIONS = {"days": _("What do you mean for the days?"), "periods": _("What do you mean for the periods?")}
ANSWERS = {
    "days": {
        FOLLOW: _("Lectures and availability stay on the day of the same name"),
        REPLACE: _("A new day takes over the lectures and availability of the day that it replaces"),
    },
    "periods": {
        FOLLOW: _("Lectures and availability stay at their time of day"),
        REPLACE: _("The bells have moved, and lectures and availability move with them"),
    },
}


class Option(NamedTuple):
    value: str
    label: object
    effect: str
    places: Successors


class Question(NamedTuple):
    label: object
    options: list[Option]  # The likeliest first.
    answer: Option | None


def described(old: Sequence[str], new: Sequence[str], places: Successors) -> str:
    lists = {
        gettext("Changed: %(what)s."): [f"{old[n]} → {new[m]}" for n, m in sorted(places.items()) if old[n] != new[m]],
        gettext("Dropped: %(what)s."): [name for n, name in enumerate(old) if n not in places],
        gettext("Added, with no lectures: %(what)s."): [name for m, name in enumerate(new) if m not in places.values()],
    }
    return " ".join(words % {"what": listed(names)} for words, names in lists.items() if names)


def lines_of(typed: str, most: int) -> list[str]:
    lines = [line.strip() for line in re.split(r"[\r\n]", typed) if line.strip()]
    if len(lines) > most:
        raise forms.ValidationError(gettext("There can be at most %(most)d."), params={"most": most})
    return lines


def period_lines(periods: Any) -> str:
    return "\n".join(f"{start}-{end}" for start, end in periods)


def periods_in(typed: str) -> list[list[str]]:
    periods: list[list[str]] = []
    for line in lines_of(typed, limits.PERIODS):
        times, params = parse_times(line), {"text": line[:60]}
        if len(times) != 2 or (times[1] <= times[0] and times[1] != "00:00"):
            raise forms.ValidationError(gettext("“%(text)s” should be a start and a later end."), params=params)
        if periods and times[0] < periods[-1][1]:
            raise forms.ValidationError(gettext("“%(text)s” starts before the period above it ends."), params=params)
        periods.append(times)
    return periods


class WeekForm(NameForm):
    days = forms.CharField(label=_("Days"), help_text=_("One on each line."), widget=forms.Textarea({"rows": 14}))
    periods = forms.CharField(
        label=_("Periods"),
        help_text=_("One on each line, such as 07:00-07:55. A recess is the time between two periods."),
        widget=forms.Textarea({"rows": 14}),
    )
    one_course_per_group = forms.BooleanField(label=_("No teacher gives two courses to one group"), required=False)

    def __init__(self, term: Term, data: Any = None) -> None:
        initial = {"name": term.name, "one_course_per_group": term.one_course_per_group}
        super().__init__(data, initial=initial | self.week(term.days, term.periods))
        self.term = term

    @cached_property
    def questions(self) -> dict[str, Question]:
        """For each part of a valid week that can be read in two ways."""
        if not self.is_valid() or not in_use(self.term):
            return {}
        term, days, periods = self.term, self.cleaned_data["days"], self.cleaned_data["periods"]
        old, new = ([period_name(period) for period in its] for its in (term.periods, periods))
        parts = {
            "days": (term.days, days, day_readings(term.days, days)),
            "periods": (old, new, period_readings(term.periods, periods)),
        }
        return {part: self.question(part, *about) for part, about in parts.items() if len(about[2]) > 1}

    def question(self, part: str, old: Sequence[str], new: Sequence[str], readings: Readings) -> Question:
        asked = hashlib.sha256(repr((old, new)).encode()).hexdigest()[:12]  # An answer is for this week alone.
        options = [
            Option(f"{key}-{asked}", ANSWERS[part][key], described(old, new, places), places)
            for key, places in readings.items()
        ]
        answer = next((option for option in options if option.value == self.data.get(f"{part}_reading")), None)
        return Question(QUESTIONS[part], options, answer)

    @property
    def in_doubt(self) -> bool:
        return any(question.answer is None for question in self.questions.values())

    def change(self, term: Term) -> WeekChange:
        answers = {part: x.answer.places.items() for part, x in self.questions.items() if x.answer}
        data = self.cleaned_data
        return WeekChange(term, data["days"], data["periods"], answers.get("days"), answers.get("periods"))

    @staticmethod
    def week(days: Any, periods: Any) -> dict[str, str]:
        return {"days": "\n".join(days), "periods": period_lines(periods)}

    def clean_days(self) -> list[str]:
        days = [name_field("").clean(day) for day in lines_of(self.cleaned_data["days"], limits.DAYS)]
        if twice := [day for day in days if days.count(day) > 1]:
            raise forms.ValidationError(gettext("“%(name)s” appears twice."), params={"name": twice[0]})
        return days

    def clean_periods(self) -> list[list[str]]:
        return periods_in(self.cleaned_data["periods"])
