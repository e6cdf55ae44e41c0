"""A page whose one form changes a setting of the whole term."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.forms.base import refusals_on
from scheduling.forms.stale import Overtaken, shown
from scheduling.models import Term

F = TypeVar("F", bound=forms.BaseForm)


def page(
    request: HttpRequest,
    term: Term,
    template: str,
    make_form: Callable[[Term, Any], F],
    save: Callable[[HttpRequest, F], HttpResponse],
    **more: Any,
) -> HttpResponse:
    """After a colleague's save, the form comes back with both their changes and what was typed."""
    overtaken = Overtaken(make_form(term, None), request.POST)
    changes = overtaken.changes()
    form = make_form(term, overtaken.data() if changes else request.POST or None)
    if not changes and form.is_valid():
        with refusals_on(form):
            return save(request, form)
    context = {"term": term, "form": form, "changes": changes, "shown": shown(overtaken.form)}
    return render(request, template, context | more)
