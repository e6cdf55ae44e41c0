from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from scheduling import limits
from scheduling.services.refusal import Refusal


class Renderer(TemplatesSetting):
    form_template_name = "parts/form.html"
    field_template_name = "parts/field.html"


class Picker(forms.CheckboxSelectMultiple):
    """Tick boxes in a list that scrolls and can be searched, with the ticked ones first."""

    template_name = "parts/picker.html"


class Suggesting(forms.TextInput):
    """Free text, with the values already in use on offer."""

    template_name = "parts/suggesting.html"
    suggestions: Iterable[str] = ()

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        context["widget"]["attrs"] |= {"list": f"{context['widget']['attrs']['id']}-list", "autocomplete": "off"}
        return {**context, "suggestions": sorted(set(self.suggestions) - {""})}


def name_field(label: Any, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=limits.NAME_LENGTH, **options)


def valid(form: forms.BaseForm) -> dict[str, Any]:
    """For forms that a page fills in itself, or that the browser has already checked."""
    if not form.is_valid():
        raise Refusal(" ".join(f"{field.label}: {error}" for field in form for error in field.errors))
    return form.cleaned_data
