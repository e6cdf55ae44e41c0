"""Downloading teachers' availability forms, and uploading those that come back."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from scheduling.exchange import formats
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import archives
from scheduling.exchange.writing.sheets import file_stem
from scheduling.models import Term
from scheduling.services import caches, collecting, store
from scheduling.views import access, steps
from scheduling.views.downloads import download
from scheduling.views.helpers import number
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE

SIGNS = {AVAILABLE: ("✓", "good"), RATHER_NOT: ("?", "warn"), UNAVAILABLE: ("✕", "bad")}


def forms(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk, editing=True)
    stored = caches.term_now(term.pk)
    if "teacher" in request.GET:
        teacher = access.item(request, "teacher", number(request.GET["teacher"]), term)
        return download(collecting.form_for(stored, teacher.pk), teacher.name, "xlsx")
    files, taken = {}, set()
    for key, name in stored.names["teacher"].items():
        stem = file_stem(name)
        while stem.casefold() in taken:
            stem = f"{stem} ({key})"
        taken.add(stem.casefold())
        files[f"{stem}.xlsx"] = collecting.form_for(stored, key)
    return download(archives.pack(files), term.name, "zip")


def compared(stored: store.Stored, form: collecting.Returned) -> dict[str, Any]:
    teacher, chart = stored.problem.teacher[stored.names["teacher"][form.teacher]], form.answer.chart
    rows = [
        (period.start, [(*SIGNS[day[p]], day[p] != teacher.mark(d, p)) for d, day in enumerate(chart)])
        for p, period in enumerate(stored.problem.periods)
    ]
    return {
        "form": form,
        "name": teacher.id,
        "rows": rows,
        "value": " ".join([str(form.teacher), collecting.fingerprint(stored, form.teacher, form.answered), *chart]),
        "changed": sum(changed for _start, cells in rows for *_sign, changed in cells),
        "open": sum(mark != UNAVAILABLE for mark in "".join(chart)),
    }


def take_in(request: HttpRequest, term: Term) -> HttpResponse:
    values = (value.split() for value in request.POST.getlist("form"))
    ticked = [collecting.Ticked(number(words[0]), words[1], words[2:]) for words in values if len(words) > 2]
    told = ngettext("%(count)d form was taken in.", "%(count)d forms were taken in.", len(ticked))
    told %= {"count": len(ticked)}
    if step := collecting.take_in(term, access.user(request), ticked):
        steps.announce(request, step, told)
    else:
        messages.success(request, told)
    return redirect("collection", term.pk)


@require_POST
def returned(request: HttpRequest, pk: int) -> HttpResponse:
    """The preview carries the charts that it shows, so nothing is stored before the director's yes."""
    term = access.term(request, pk)
    if "take_in" in request.POST:
        return take_in(request, term)
    stored, files, too_large = caches.term_now(term.pk), [], []
    for file in request.FILES.getlist("file"):
        try:
            files.append((file.name or "", formats.content_of(file)))
        except BadInput as error:
            too_large.append((file.name, error.messages))
    pile = collecting.sort_out(stored, files)
    arrived = {form.teacher for form in pile.read if not form.other_term}
    context = {
        "term": term,
        "forms": [compared(stored, form) for form in pile.read],
        "refused": [*too_large, *pile.refused],
        "missing": [x for x in term.teachers.filter(invitation__answered=None) if x.pk not in arrived],
    }
    return render(request, "sharing/returned.html", context)
