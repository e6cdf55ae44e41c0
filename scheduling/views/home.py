"""Where a term stands, and what to do next."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.forms.runs import RunForm
from scheduling.models import Run
from scheduling.presenting.kinds import KINDS
from scheduling.presenting.proofs import figures
from scheduling.presenting.wording import listed
from scheduling.services import memory, store
from scheduling.views import access
from scheduling.views.helpers import linked
from solver.score import score


def show(request: HttpRequest, pk: int) -> HttpResponse:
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
