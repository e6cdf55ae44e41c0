"""A term's days and periods, and a day's own bells."""

from __future__ import annotations

from dataclasses import astuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.forms.base import refusals_on
from scheduling.forms.bells import BellsForm
from scheduling.forms.stale import Overtaken, shown
from scheduling.forms.terms import PRESETS, empty_term
from scheduling.forms.week import WeekForm
from scheduling.models import Step
from scheduling.services import bells as days_bells
from scheduling.services import week_steps
from scheduling.services.refusal import Stale
from scheduling.views import access, term_settings
from scheduling.views.steps import confirmed
from solver.messages import say


def save(request: HttpRequest, form: WeekForm) -> HttpResponse:
    def action(step: Step) -> None:
        term = step.term
        if (term.days, term.periods) != (form.term.days, form.term.periods):
            raise Stale
        week_steps.take(step, form.change(term))
        term.name, term.one_course_per_group = form.cleaned_data["name"], form.cleaned_data["one_course_per_group"]
        term.save(update_fields=["name", "one_course_per_group"])

    notes = list(form.change(form.term).consequences())
    return confirmed(
        request,
        form.term,
        action,
        summary=say(gettext_noop("Change the week")),
        button=_("Change the week"),
        back=request.path,
        notes=notes,
        unless_harmless=not notes,
    )


def show(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.administered_term(request, pk)
    overtaken = Overtaken(WeekForm(term), request.POST)
    changes = overtaken.changes()
    form = WeekForm(term, overtaken.data() if changes else request.POST or None)
    if (preset := request.GET.get("preset")) in PRESETS:
        problem = empty_term("", preset)
        form.initial = {**form.initial, **WeekForm.week(problem.days, map(astuple, problem.periods))}
    if not changes and form.is_valid() and not form.in_doubt:
        with refusals_on(form):
            return save(request, form)
    presets = {key: preset[0] for key, preset in PRESETS.items()}
    context = {"term": term, "form": form, "presets": presets, "changes": changes, "shown": shown(overtaken.form)}
    return render(request, "terms/week.html", context)


def save_bells(request: HttpRequest, form: BellsForm) -> HttpResponse:
    def action(step: Step) -> None:
        term = step.term
        if (term.days, term.periods, term.bells) != (form.term.days, form.term.periods, form.term.bells):
            raise Stale
        days_bells.save(term, form.bells())

    summary = say(gettext_noop("Change a day's bells"))
    return confirmed(
        request, form.term, action, summary=summary, button=_("Save"), back=request.path, unless_harmless=True
    )


def bells(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.administered_term(request, pk)
    return term_settings.page(request, term, "terms/bells.html", BellsForm, save_bells)
