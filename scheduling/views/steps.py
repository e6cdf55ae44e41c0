"""Showing what a change would do, making it once that is confirmed, and undoing it."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.differences import words
from scheduling.differences.difference import Difference, digest_of
from scheduling.models import Step, Term
from scheduling.presenting.wording import text
from scheduling.services import history, undoing
from scheduling.services.adopting import Adoption
from scheduling.views import access
from scheduling.views.helpers import number
from solver.messages import Message, say

OWN_FIELDS = ("csrfmiddlewaretoken", "agreed", "edit", "carry")


def announce(request: HttpRequest, step: Step, said: str = "") -> None:
    """The next page says that it is done, and offers to undo it."""
    difference = Difference.from_json(step.difference)
    said = said or _("Done: %(step)s.") % {"step": text(Message.from_json(step.summary))}
    counts = [f"{words.counts(difference)}."] if difference.counts else []
    messages.success(request, " ".join([said, *counts]), extra_tags=f"step-{step.pk}")


def adoption_of(request: HttpRequest) -> Adoption:
    """With the edits that the page had listed, ticked or not."""
    carried = request.POST.getlist("carry")
    return Adoption(access.rights(request), {number(key): key in carried for key in request.POST.getlist("edit")})


def fingerprint(difference: Difference, adoption: Adoption | None) -> str:
    return digest_of((difference.fingerprint, [(x.edit.pk, x.carried) for x in adoption.edits] if adoption else []))


def confirmed(
    request: HttpRequest,
    term: Term,
    action: Callable[[Step], object],
    *,
    summary: Message,
    button: str,
    back: str,
    then: str | Callable[[], str] | None = None,
    notes: Iterable[str] = (),
    unless_harmless: bool = False,
    adoption: Adoption | None = None,
    changes_data: bool = True,
) -> HttpResponse:
    """`action` changes the rows of its step's `term`. It is kept only if it makes the difference that was shown."""

    def wanted(difference: Difference) -> bool:
        is_agreed = request.POST.get("agreed") == fingerprint(difference, adoption)
        is_harmless = unless_harmless and difference.harmless and not (adoption and adoption.edits)
        return request.method == "POST" and (is_agreed or is_harmless)

    difference, step = history.attempt(term, access.user(request), summary, action, wanted, changes_data=changes_data)
    if step:
        announce(request, step)
        return redirect(then() if callable(then) else then or back)
    context = {
        "term": term,
        "summary": text(summary),
        "button": button,
        "back": back,
        "notes": list(notes),
        "difference": difference,
        "edits": adoption and adoption.edits,
        "fingerprint": fingerprint(difference, adoption),
        "again": "agreed" in request.POST and not (adoption and adoption.edits and not adoption.choices),
        "fields": [(name, value) for name, its in request.POST.lists() if name not in OWN_FIELDS for value in its],
    }
    return render(request, "steps/confirm.html", context)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    step = get_object_or_404(Step.objects.select_related("term", "author").defer("way_back"), pk=pk)
    access.enter(request, step.term_id)
    context = {"term": step.term, "step": step, "difference": Difference.from_json(step.difference)}
    return render(request, "steps/step.html", context)


def undo(request: HttpRequest, pk: int) -> HttpResponse:
    step = get_object_or_404(Step.objects.select_related("term"), pk=pk)
    access.enter(request, step.term_id, editing=True).require_author(step.author_id)
    adoption = adoption_of(request)
    return confirmed(
        request,
        step.term,
        lambda made: undoing.undo(step, made, adoption),
        summary=say(gettext_noop("Undo “%(step)s”"), step=Message.from_json(step.summary)),
        button=_("Undo"),
        back=reverse("term", args=[step.term_id]),
        adoption=adoption,
        changes_data=bool(step.way_back["rows"] or step.way_back.get("students")),
    )
