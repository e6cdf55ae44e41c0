from __future__ import annotations

import hashlib
from dataclasses import astuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.forms.base import valid
from scheduling.forms.runs import RunForm
from scheduling.forms.terms import PRESETS, NameForm, NewTermForm, WeekForm, empty_term
from scheduling.models import Run, Term
from scheduling.presenting.kinds import KINDS
from scheduling.presenting.proofs import figures
from scheduling.presenting.wording import listed
from scheduling.services import memory, store, terms, wishes
from scheduling.services.refusal import Stale
from scheduling.services.week import WeekChange
from scheduling.views import access
from scheduling.views.helpers import linked
from solver.problem import Problem, Timetable
from solver.sample import sample_term
from solver.score import score


def index(request: HttpRequest) -> HttpResponse:
    context = {"terms": Term.objects.all(), "form": NewTermForm(), "wishes": wishes.in_words()}
    return render(request, "terms/index.html", context)


def start(request: HttpRequest, problem: Problem) -> HttpResponse:
    if "wishes" in request.POST:
        problem = wishes.with_wishes(problem)
        messages.info(request, _("This term begins with five common wishes. See or change them under Rules."))
    return redirect(terms.create(problem, Timetable(), access.user(request)))


@require_POST
def sample(request: HttpRequest) -> HttpResponse:
    access.administrator(request)
    return start(request, sample_term(translate=_))


@require_POST
def create(request: HttpRequest) -> HttpResponse:
    access.administrator(request)
    return start(request, empty_term(**valid(NewTermForm(request.POST))))


def home(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    stored, timetable = store.read(term.pk)
    problem = stored.problem
    generated = any(not lecture.locked for lecture in timetable.lectures) or (term.current and term.current.report)
    steps = [
        {"kind": kind, "about": about, "count": len(stored.names[kind])}
        for kind, about in KINDS.items()
        if about.charted
    ]
    context = {
        "term": term,
        "problem": problem,
        "steps": steps,
        "unpainted": sum(not teacher.availability for teacher in problem.teachers),
        "findings": linked(memory.checks(stored, timetable), stored),
        "figures": generated
        and term.current
        and figures(score(problem, timetable).figures(), term.current.valid_report),
        "form": RunForm(initial={"order": term.current.order} if term.current else {}),
        "own": listed(term.programmes.filter(pk__in=access.rights(request).programmes).values_list("name", flat=True)),
        "runs": term.runs.filter(status__in=Run.ACTIVE, advising=False).order_by("pk")[:1],
    }
    return render(request, "terms/home.html", context)


def week(request: HttpRequest, pk: int) -> HttpResponse:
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


def copy(request: HttpRequest, pk: int) -> HttpResponse:
    author, term = access.administrator(request), access.term(request, pk)
    form = NameForm(request.POST or None)
    if form.is_valid():
        return redirect(terms.copy(term, form.cleaned_data["name"], author))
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
