from __future__ import annotations

from django import forms

ACTIONS = ("move", "chain", "unplace", "room", "teacher", "hold", "release", "lock", "unlock", "undo", "redo")


class EditForm(forms.Form):
    """What the timetable's page sends. Each action reads the fields that it needs."""

    action = forms.ChoiceField(choices=[(a, a) for a in ACTIONS])
    revision = forms.IntegerField(min_value=0)
    pick = forms.CharField(required=False)
    day = forms.IntegerField(min_value=0, required=False)
    period = forms.IntegerField(min_value=0, required=False)
    weeks = forms.CharField(required=False, strip=False)  # The name of a pattern.
    choice = forms.IntegerField(required=False)
    scope = forms.CharField(required=False, strip=False)
    ticket = forms.CharField(required=False)
    force = forms.BooleanField(required=False)
