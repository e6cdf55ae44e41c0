"""Merging two teachers, rooms, subjects or groups."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.forms.item_merging import MergeForm
from scheduling.services import item_merging, store
from scheduling.views import access
from scheduling.views.steps import confirmed
from solver.messages import say


def merge(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    item = access.item(request, kind, pk)
    term, rights = item.term, access.rights(request)
    rights.require_item(item)
    candidates = rights.own_groups(term) if kind == "group" else store.MODELS[kind].objects.filter(term=term)
    form = MergeForm(item, candidates, request.POST or None)
    if not form.is_valid():
        return render(request, "data/merge.html", {"term": term, "kind": kind, "item": item, "form": form})
    kept, gone = form.kept_and_gone()
    rights.require_deletion(gone)
    return confirmed(
        request,
        term,
        lambda step: item_merging.merge(step.term, kind, kept.pk, gone.pk),
        summary=say(gettext_noop("Merge %(gone)s into %(kept)s"), gone=gone.name, kept=kept.name),
        button=_("Merge"),
        back=request.path,
        then=kept.get_absolute_url(),
        notes=list(item_merging.notes(kept, gone)),
    )
