"""A term's days and periods."""

from __future__ import annotations

import hashlib
from dataclasses import astuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from scheduling.forms.terms import PRESETS, empty_term
from scheduling.forms.week import WeekForm
from scheduling.models import Term
from scheduling.services import store
from scheduling.services.refusal import Stale
from scheduling.services.week import WeekChange
from scheduling.views import access


def show(request: HttpRequest, pk: int) -> HttpResponse:
    term, consequences = access.administered_term(request, pk), []
    initial = {
        "name": term.name,
        "one_course_per_group": term.one_course_per_group,
        **WeekForm.week(term.days, term.periods),
    }
    shown = hashlib.sha256(repr(initial).encode()).hexdigest()
    if (preset := request.GET.get("preset")) in PRESETS:
        problem = empty_term("", preset)
        initial |= WeekForm.week(problem.days, map(astuple, problem.periods))
    form = WeekForm(request.POST or None, initial=initial)
    if form.is_valid():
        if request.POST.get("shown") != shown:
            raise Stale
        data = form.cleaned_data
        consequences = list(WeekChange(term, data["days"], data["periods"]).consequences())
        if not consequences or request.POST.get("confirmed") == " ".join(consequences):
            with store.changing(term.pk) as term:
                WeekChange(term, data["days"], data["periods"]).apply()
                Term.objects.filter(pk=term.pk).update(
                    name=data["name"], one_course_per_group=data["one_course_per_group"]
                )
            messages.success(request, _("Saved."))
            return redirect("week", term.pk)
    presets = {key: preset[0] for key, preset in PRESETS.items()}
    return render(
        request,
        "terms/week.html",
        {"term": term, "form": form, "presets": presets, "consequences": consequences, "shown": shown},
    )
