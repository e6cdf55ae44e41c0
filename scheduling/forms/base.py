from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext as _

from scheduling import limits
from scheduling.exchange.reading.names.roll import Roll
from scheduling.presenting.wording import listed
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


def namesakes(kind: str, typed: str, names: Iterable[str]) -> list[str]:
    """The names that a typed one may stand for, as it would in an imported file. `kind` is plural: "teachers"."""
    roll = Roll(kind)
    for name in filter(None, names):
        roll.add(name)
    return roll.matches(typed)


def as_known(kind: str, typed: str, names: Iterable[str]) -> str:
    """In the spelling that is already in use, if there is one."""
    found = namesakes(kind, typed, names) if typed else []
    if len(found) > 1:
        said = _("“%(value)s” could be any of %(names)s. Write it as one of them.")
        raise forms.ValidationError(said, params={"value": typed, "names": listed(found)})
    return found[0] if found else typed


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """A refusal becomes an error of the form, which can then be drawn again as it was typed."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(None, str(refusal))


def valid(form: forms.BaseForm) -> dict[str, Any]:
    """For forms that a page fills in itself, or that the browser has already checked."""
    if not form.is_valid():
        raise Refusal(" ".join(f"{field.label}: {error}" for field in form for error in field.errors))
    return form.cleaned_data
