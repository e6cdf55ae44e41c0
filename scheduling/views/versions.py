"""The list of versions, and two side by side."""

from __future__ import annotations

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.editing.differences import differences
from scheduling.forms.base import valid
from scheduling.models import Version
from scheduling.presenting.wording import listed, text
from scheduling.services import store, versions
from scheduling.views import access
from scheduling.views.helpers import number, paged
from solver.messages import Message
from solver.score import score

CHANGES_SHOWN = 150
RenameForm = forms.modelform_factory(Version, fields=["name"])


def changes_context(rows: list[dict[str, Any]]) -> dict[str, Any]:
    shown = [
        {**row, "changes": [text(Message.from_json(change)) for change in row["changes"]]}
        for row in rows[:CHANGES_SHOWN]
    ]
    people = {
        kind: listed(dict.fromkeys(name for row in rows if row["moved"] for name in row[kind]))
        for kind in ("groups", "teachers")
    }
    return {
        "changes": {"rows": shown, "more": len(rows) - len(shown), "moved": sum(row["moved"] for row in rows), **people}
    }


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    found = list(
        term.versions.filter(checkpoint=False)
        .select_related("author", "run")
        .defer("report", "recent", "run__curve", "run__changes")
    )
    troubled = term.runs.filter(result=None).defer("curve", "changes")[:5]
    return render(
        request,
        "versions/index.html",
        {"term": term, "versions": found, "page": paged(request, found, 12), "runs": troubled},
    )


def figures(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.version(request, pk)
    stored, timetable = store.read(version.term_id, version)
    return render(request, "versions/figures.html", {"score": score(stored.problem, timetable)})


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    first, second = (access.version(request, number(request.GET.get(side))) for side in "ab")
    if {first.term_id, second.term_id} != {term.pk}:
        raise Http404
    with store.snapshot():
        stored = store.load_problem(first.term)
        before, after = store.load_timetable(stored, first), store.load_timetable(stored, second)
    old, new = score(stored.problem, before), score(stored.problem, after)
    measures = {
        "unplaced": _("Hours without a place"),
        "over": _("Excess over limits"),
        "rooms": _("Rooms used"),
        "group_idle": _("Idle periods of groups"),
        "teacher_idle": _("Idle periods of teachers"),
        "rather_not": _("Hours in “rather not” periods"),
        "split_days": _("Days with a course's hours apart"),
        "room_changes": _("Changes of room"),
    }
    rows = [
        (_("Broken rules"), len(old.broken), len(new.broken)),
        *((label, getattr(old, m), getattr(new, m)) for m, label in measures.items()),
    ]
    context = {"term": term, "first": first, "second": second, "rows": rows}
    return render(
        request, "versions/compare.html", context | changes_context(differences(stored.problem, before, after))
    )


@require_POST
def rename(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.own_version(request, pk)
    Version.objects.filter(pk=pk).update(**valid(RenameForm(request.POST)))
    return redirect("versions", version.term_id)


@require_POST
def duplicate(request: HttpRequest, pk: int) -> HttpResponse:
    copy = versions.duplicate(access.version(request, pk), access.user(request))
    messages.success(request, _("%(name)s was added.") % {"name": copy})
    return redirect("versions", copy.term_id)


@require_POST
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    version = versions.restore(access.version(request, pk), access.rights(request))
    messages.success(request, _("%(name)s is now the current timetable.") % {"name": version})
    return redirect(version)


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.own_version(request, pk)
    if request.method == "POST":
        versions.delete(version)
        return redirect("versions", version.term_id)
    consequence = _("Its lectures and its undo history will be deleted. The term's data and other versions stay.")
    return render(request, "delete.html", {"term": version.term, "doomed": version, "consequences": [consequence]})
