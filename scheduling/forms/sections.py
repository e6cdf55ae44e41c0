from __future__ import annotations

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling.services.sections import MOST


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
