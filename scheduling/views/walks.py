"""The table of walks between buildings."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_noop

from scheduling.forms.walks import WalksForm
from scheduling.presenting.rule_starters import starters
from scheduling.services import history
from scheduling.services.refusal import Stale
from scheduling.views import access, steps, term_settings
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
    counted = term.rules.filter(kind=KIND, active=True).exists()
    offers = {key: starter.rule for key, starter in starters().items() if starter.rule.kind == KIND}
    return term_settings.page(
        request, term, "data/walks.html", WalksForm, save, kind="room", counted=counted, offers=offers
    )
