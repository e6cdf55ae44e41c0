"""How many weeks a term has, and its patterns of them."""

from __future__ import annotations

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.exchange.reading.week_ranges import weeks_in
from scheduling.forms.base import name_field
from scheduling.models import Term
from scheduling.presenting import patterns
from scheduling.presenting.wording import folded
from solver.occupancy import weeks_of
from solver.week_words import as_ranges

LONGEST_ROTATION = 4  # A term of so few weeks is a cycle that repeats.


class CountForm(forms.Form):
    count = forms.IntegerField(
        label=_("Number of weeks"),
        min_value=2,
        max_value=limits.WEEKS,
        help_text=_("If the term's dates cover more weeks than this, the patterns repeat."),
    )
    repeating = forms.BooleanField(
        label=_("Repeat the other patterns in added weeks"),
        required=False,
        help_text=_("Odd, even and the halves always follow the new length."),
    )

    def __init__(self, term: Term, data: Any = None) -> None:
        problem = patterns.only_weeks(term.weeks)
        initial = {"count": problem.week_count, "repeating": problem.week_count <= LONGEST_ROTATION}
        super().__init__(data, initial=initial if term.weeks else {})
        if all(patterns.ready_as(problem, name) for name in problem.weeks):
            del self.fields["repeating"]


class PatternForm(forms.Form):
    weeks = forms.CharField(
        label=_("Weeks"), max_length=400, help_text=_("Paint them on the strip, or type them, such as 1-6, 9.")
    )
    name = name_field(_("Name"), required=False, help_text=_("Optional, such as “Before the field trip”."))

    def __init__(self, term: Term, old: str | None = None, data: Any = None) -> None:
        super().__init__(data)
        self.problem, self.old = patterns.only_weeks(term.weeks), old
        if old is not None:
            name = "" if patterns.is_unnamed(self.problem, old) else patterns.title(self.problem, old)
            self.initial = {"weeks": as_ranges(weeks_of(self.problem)[old]), "name": name}

    @property
    def strip(self) -> range:
        return range(1, self.problem.week_count + 1)

    def clean_weeks(self) -> int:
        typed, count = self.cleaned_data["weeks"], self.problem.week_count
        if (weeks := weeks_in(typed, count)) is None:
            said = gettext("“%(text)s” should be weeks from 1 to %(count)d, such as 1-6, 9.")
            raise forms.ValidationError(said, params={"text": typed[:60], "count": count})
        return weeks

    def clean(self) -> dict[str, Any]:
        data, problem = self.cleaned_data, self.problem
        if self.errors:
            return data
        if self.old is not None and data["name"] and data["name"].split() == self.initial["name"].split():
            is_ready = patterns.ready_as(problem, self.old) == self.old
            if not is_ready or data["weeks"] == weeks_of(problem)[self.old]:
                data["name"] = self.old
                return data
            data["name"] = ""  # It is no longer what its name says.
        data["name"] = data["name"] or self.ready_name() or as_ranges(data["weeks"])
        for other in (name for name in problem.weeks if name != self.old):
            if folded(data["name"]) in (folded(other), folded(patterns.title(problem, other))):
                said = gettext("This term already has one named “%(name)s”.")
                self.add_error(None, said % {"name": patterns.title(problem, other)})
        return data

    def ready_name(self) -> str | None:
        """A term from a file may lack a ready pattern. Asking for it in words, such as "second half", brings it."""
        in_words = not any(letter.isdigit() for letter in self.data["weeks"])
        made = patterns.ready(self.problem.week_count).items()
        alike = (name for name, weeks in made if weeks == self.cleaned_data["weeks"])
        return next((name for name in alike if in_words and name not in self.problem.weeks), None)

    def patterns(self) -> dict[str, str]:
        """All the term's, with this one in its place."""
        ours = self.cleaned_data["name"], patterns.as_marks(self.cleaned_data["weeks"], self.problem.week_count)
        return dict([*(ours if pair[0] == self.old else pair for pair in self.problem.weeks.items()), ours])

    def renamed(self) -> dict[str, str]:
        name = self.cleaned_data["name"]
        return {} if self.old is None or self.old == name else {self.old: name}
