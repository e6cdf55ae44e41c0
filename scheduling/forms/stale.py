"""A form that a colleague's save has overtaken. Its page sends back, as `shown`, the values that it began with."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any

from django import forms
from django.forms.boundfield import BoundField
from django.http import QueryDict
from django.utils.translation import gettext as _

from scheduling.presenting.wording import listed


def as_sent(value: Any) -> list[str]:
    """The texts that a browser sends for a field's value."""
    if isinstance(value, list | tuple):
        return [str(member) for member in value]
    return ["on"] if value is True else [] if value is None or value is False else [str(value)]


def same(one: Iterable[str], other: Iterable[str]) -> bool:
    """But for their order, and for what a browser does to line breaks."""
    first, second = ({" ".join(text.split()) for text in texts} - {""} for texts in (one, other))
    return first == second


def stored_values(form: forms.BaseForm) -> dict[str, list[str]]:
    return {field.name: as_sent(field.field.prepare_value(field.initial)) for field in form}


def shown(form: forms.BaseForm) -> str:
    return json.dumps(stored_values(form))


def read_shown(sent: QueryDict) -> dict[str, list[str]]:
    try:
        values = json.loads(sent.get("shown", ""))
    except (ValueError, RecursionError):
        return {}
    return {name: as_sent(value) for name, value in values.items()} if isinstance(values, dict) else {}


def in_words(field: BoundField, texts: Iterable[str]) -> str:
    if isinstance(field.field, forms.BooleanField):
        return _("Yes") if list(texts) else _("No")
    wanted = [text for text in texts if text]
    if isinstance(field.field, forms.ChoiceField) and wanted:
        choices: Any = field.field.choices
        labels = {str(key): str(label) for key, label in choices}
        wanted = [labels.get(text) or _("(deleted)") for text in wanted]
    return listed(wanted) or "–"


class Overtaken:
    """`present` is the form as it would be drawn now, and `sent` what came from the page that is out of date."""

    def __init__(self, present: forms.BaseForm, sent: QueryDict) -> None:
        self.form, self.sent = present, sent
        self.now, self.then = stored_values(present), read_shown(sent)

    def typed(self, field: BoundField) -> list[str]:
        if field.field.disabled:
            return self.now[field.name]
        return as_sent(field.field.widget.value_from_datadict(self.sent, {}, field.name))

    def changed_fields(self) -> list[BoundField]:
        """Those that the colleague changed."""
        return [x for x in self.form if self.then and not same(self.then.get(x.name, ()), self.now[x.name])]

    @property
    def harmless(self) -> bool:
        """Whether what changed is known to be nothing that the form shows, such as a chart."""
        return bool(self.then) and not self.changed_fields()

    def data(self) -> QueryDict:
        """What was typed, and the colleague's values for the rest, so that saving again undoes none of them unseen."""
        data = self.sent.copy()
        for field in self.form:
            now, typed = self.now[field.name], self.typed(field)
            then = self.then.get(field.name, []) if self.then else now
            if isinstance(field.field.widget, forms.CheckboxSelectMultiple):
                unticked = set(then) - set(typed)
                typed = [x for x in now if x not in unticked] + [x for x in typed if x not in then and x not in now]
            elif same(typed, then):
                typed = now
            data.setlist(field.name, typed)
            if field.field.show_hidden_initial:
                data.setlist(field.html_initial_name, now)
        return data

    def changes(self) -> list[str]:
        """A hidden field's value means nothing to a reader, so its page must tell that."""
        found = []
        for field in (field for field in self.changed_fields() if not field.is_hidden):
            then, now = self.then.get(field.name, []), self.now[field.name]
            if isinstance(field.field.widget, forms.CheckboxSelectMultiple):
                sides = (("+", [x for x in now if x not in then]), ("−", [x for x in then if x not in now]))
                change = "; ".join(f"{sign} {in_words(field, texts)}" for sign, texts in sides if texts)
            else:
                change = f"{in_words(field, then)} → {in_words(field, now)}"
            found.append(f"{field.label}: {change}")
        return found
