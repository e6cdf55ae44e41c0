from __future__ import annotations

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.utils.translation import gettext as _

from scheduling.models import Item


class MergeForm(forms.Form):
    def __init__(self, item: Item, candidates: QuerySet[Any], data: Any = None) -> None:
        super().__init__(data)
        self.item, self.others = item, candidates.exclude(pk=item.pk).order_by(Lower("name"))
        self.fields["other"] = forms.ModelChoiceField(self.others, label=_("Merge it with"))
        self.fields["keep"] = forms.ChoiceField(
            label=_("Keep the name of"),
            help_text=_("Its details are also the ones kept where the two differ."),
            choices=[("this", item.name), ("other", _("The other one"))],
            initial="this",
            widget=forms.RadioSelect,
        )

    def kept_and_gone(self) -> tuple[Item, Item]:
        other = self.cleaned_data["other"]
        return (self.item, other) if self.cleaned_data["keep"] == "this" else (other, self.item)
