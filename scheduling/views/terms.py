from __future__ import annotations

from dataclasses import replace

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.exchange import formats
from scheduling.exchange.imported import BadInput
from scheduling.forms.runs import RunForm
from scheduling.models import Run, Term
from scheduling.services import store, terms
from scheduling.views import access
from scheduling.wording import text
from solver.problem import Timetable
from solver.sample import sample_term


def index(request: HttpRequest) -> HttpResponse:
    return render(request, "terms/index.html", {"terms": Term.objects.all()})


@require_POST
def sample(request: HttpRequest) -> HttpResponse:
    return redirect(terms.create(replace(sample_term(), name=_("Sample term")), Timetable(), access.user(request)))


@require_POST
def upload(request: HttpRequest) -> HttpResponse:
    file = request.FILES.get("file")
    if file is None:
        return redirect("terms")
    try:
        imported = formats.read(file.name or "", file)
    except BadInput as error:
        return render(request, "terms/index.html", {"terms": Term.objects.all(), "errors": error.messages}, status=400)
    for note in imported.notes:
        messages.warning(request, text(note.message))
    return redirect(terms.create(imported.problem, imported.timetable, access.user(request)))


def home(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    stored, _timetable = store.read(term.pk)
    context = {
        "term": term,
        "problem": stored.problem,
        "form": RunForm(),
        "runs": term.runs.filter(status__in=Run.ACTIVE),
    }
    return render(request, "terms/home.html", context)
