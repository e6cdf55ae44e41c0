"""Subjects and hours for several groups at once."""

from __future__ import annotations

import re
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from scheduling.forms.base import Picker, as_known
from scheduling.forms.items import wholes_among
from scheduling.models import Group, Term
from scheduling.services import naming


class AudiencesForm(forms.Form):
    """Groups to give courses to."""

    wholes = forms.MultipleChoiceField(
        label=_("Divided groups, as a whole"),
        help_text=_("Its sections share each course. Tick a section instead for a course of its own."),
        required=False,
        widget=Picker,
    )
    groups = forms.ModelMultipleChoiceField(Group.objects.none(), label=_("Groups"), widget=Picker)

    def __init__(self, term: Term, groups: QuerySet[Group], data: Any = None) -> None:
        super().__init__(data)
        self.fields["groups"].queryset = groups  # type: ignore[attr-defined]
        self.term, self.named = term, {group.name: group for group in groups}
        self.divided = wholes_among(naming.divisions(term.pk), self.named)
        if self.divided:
            self.fields["wholes"].choices = [(name, name) for name in self.divided]  # type: ignore[attr-defined]
            self.fields["groups"].required = not self["wholes"].data
        else:
            del self.fields["wholes"]

    def audiences(self) -> dict[str, list[Group]]:
        """Whoever gets a course of each subject, by name. A whole comes before its parts."""
        wholes = sorted(
            map(self.divided.__getitem__, self.cleaned_data.get("wholes", ())), key=lambda x: -len(x.sections)
        )
        found = {whole.id: [self.named[name] for name in whole.sections] for whole in wholes}
        return found | {group.name: [group] for group in self.cleaned_data["groups"]}


class CurriculumForm(AudiencesForm):
    curriculum = forms.CharField(
        label=_("Subjects and hours a week"),
        help_text=_("One subject on each line, followed by its hours. Two columns pasted from Excel work too."),
        widget=forms.Textarea({"rows": 9, "placeholder": _("Calculus, 5\nPhysics, 4")}),
        max_length=20_000,
    )

    def clean_curriculum(self) -> list[tuple[str, int]]:
        found: dict[str, int] = {}
        subjects = list(self.term.subjects.values_list("name", flat=True))
        for number, line in enumerate(self.cleaned_data["curriculum"].splitlines(), start=1):
            parts = re.fullmatch(rf"(.{{0,{limits.NAME_LENGTH - 1}}}?[^\s,;:])[\s,;:]+([0-9]{{1,4}})", line.strip())
            values = {"line": number, "text": line.strip()[:60]}
            if line.strip() and (not parts or not 1 <= int(parts[2]) <= limits.COURSE_HOURS):
                raise forms.ValidationError(
                    gettext("Line %(line)d, “%(text)s”, should be a subject and its hours."), params=values
                )
            if not parts:
                continue
            if (subject := as_known("subjects", parts[1], [*subjects, *found])) in found:
                raise forms.ValidationError(gettext("Line %(line)d, “%(text)s”, repeats a subject."), params=values)
            found[subject] = int(parts[2])
        return list(found.items())
