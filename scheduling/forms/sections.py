from __future__ import annotations

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling.services.sections import ALL_STAY, MOST, NONE_STAYS, ONE_OF_EACH


class SectionsForm(forms.Form):
    sections = forms.CharField(
        label=_("Sections, one on each line"),
        widget=forms.Textarea({"rows": 3, "placeholder": _("lab 1\nlab 2")}),
        max_length=4_000,
    )

    def clean_sections(self) -> list[str]:
        labels = [" ".join(line.split()) for line in self.cleaned_data["sections"].splitlines() if line.strip()]
        if not 2 <= len(labels) <= MOST:
            raise forms.ValidationError(gettext("Write from 2 to %(most)d sections."), params={"most": MOST})
        return labels


class JoiningForm(forms.Form):
    whole = forms.CharField(strip=False, widget=forms.HiddenInput)
    courses = forms.ChoiceField(
        label=_("Courses that only some sections have"),
        choices=[
            (ONE_OF_EACH, _("Give them to the whole group, but only once where sections have the same")),
            (ALL_STAY, _("Give them all to the whole group")),
            (NONE_STAYS, _("Delete them")),
        ],
        initial=ONE_OF_EACH,
        widget=forms.RadioSelect,
        required=False,
    )

    def clean_courses(self) -> str:
        return str(self.cleaned_data["courses"] or ONE_OF_EACH)
