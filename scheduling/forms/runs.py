from __future__ import annotations

from django import forms
from django.utils.translation import gettext_lazy as _

from scheduling import limits
from solver.score import DEFAULT_ORDER, ORDERS


class RunForm(forms.Form):
    order = forms.ChoiceField(
        label=_("What matters most"),
        choices=[(order, _(words)) for order, words in ORDERS.items()],
        initial=DEFAULT_ORDER,
    )
    seconds = forms.IntegerField(label=_("Seconds at most"), min_value=1, max_value=limits.RUN_SECONDS, initial=30)
    mode = forms.ChoiceField(
        choices=[(mode, mode) for mode in ("generate", "improve", "repair", "compare")],
        required=False,
        widget=forms.HiddenInput,
    )
