"""The table of walks between buildings."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_noop

from scheduling.forms.base import refusals_on
from scheduling.forms.stale import Overtaken, shown
from scheduling.forms.walks import WalksForm
from scheduling.presenting.rule_starters import starters
from scheduling.services import history
from scheduling.services.refusal import Stale
from scheduling.views import access, steps
from solver.messages import say

KIND = "walking"


def save(request: HttpRequest, form: WalksForm) -> HttpResponse:
    with history.step(form.term.pk, access.user(request), say(gettext_noop("Change the walking minutes"))) as step:
        if step.term.walks != form.term.walks:
            raise Stale
        step.term.walks = form.walks()
        step.term.save(update_fields=["walks"])
    steps.announce(request, step)
    return redirect(request.path)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.administered_term(request, pk)
    overtaken = Overtaken(WalksForm(term), request.POST)
    changes = overtaken.changes()
    form = WalksForm(term, overtaken.data() if changes else request.POST or None)
    if not changes and form.is_valid():
        with refusals_on(form):
            return save(request, form)
    context = {
        "term": term,
        "kind": "room",
        "form": form,
        "changes": changes,
        "shown": shown(overtaken.form),
        "counted": term.rules.filter(kind=KIND, active=True).exists(),
        "offers": {key: starter.rule for key, starter in starters().items() if starter.rule.kind == KIND},
    }
    return render(request, "data/walks.html", context)
