from __future__ import annotations

from dataclasses import replace

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.forms.terms import CopyForm, NewTermForm, empty_term
from scheduling.models import Term
from scheduling.services import store, terms, wishes
from scheduling.views import access
from solver.problem import Problem, Timetable
from solver.sample import sample_term
from solver.sample_faculty import sample_faculty


def index(request: HttpRequest, form: NewTermForm | None = None) -> HttpResponse:
    context = {"terms": Term.objects.all(), "form": form or NewTermForm(), "wishes": wishes.in_words()}
    return render(request, "terms/index.html", context)


def start(request: HttpRequest, problem: Problem) -> HttpResponse:
    if "wishes" in request.POST:
        problem = wishes.with_wishes(problem)
        messages.info(request, _("This term begins with the common wishes. See or change them under Rules."))
    return redirect(terms.create(replace(problem, order=wishes.FIRST_ORDER), Timetable(), access.user(request)))


@require_POST
def sample(request: HttpRequest) -> HttpResponse:
    access.administrator(request)
    return start(request, sample_faculty(_) if "faculty" in request.POST else sample_term(translate=_))


@require_POST
def create(request: HttpRequest) -> HttpResponse:
    access.administrator(request)
    form = NewTermForm(request.POST)
    return start(request, empty_term(**form.cleaned_data)) if form.is_valid() else index(request, form)


def copy(request: HttpRequest, pk: int) -> HttpResponse:
    author, term = access.administrator(request), access.term(request, pk)
    form = CopyForm(term, request.POST or None)
    if form.is_valid():
        return redirect(terms.copy(term, author=author, **form.cleaned_data))
    return render(request, "terms/copy.html", {"term": term, "form": form})


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    access.administrator(request)
    term = access.term(request, pk)
    if request.method == "POST":
        with store.writing(term.pk):
            term.delete()
        return redirect("terms")
    consequence = _("All its data and every version of its timetable will be deleted, and its links will stop working.")
    return render(request, "delete.html", {"term": term, "doomed": term, "consequences": [consequence], "whole": True})
