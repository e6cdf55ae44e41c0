"""Where a term stands, and what to do next."""

from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.forms.runs import RunForm
from scheduling.models import Run
from scheduling.presenting.kinds import KINDS
from scheduling.presenting.loads import busiest_week
from scheduling.presenting.proofs import figures
from scheduling.presenting.wording import listed
from scheduling.services import caches, edits
from scheduling.templatetags.puvtt import is_warning
from scheduling.views import access
from scheduling.views.helpers import linked
from scheduling.views.standing import faults
from solver.score import Score


def show(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    assert term.current is not None
    editor = edits.look(term.current, access.rights(request))
    stored, problem, timetable = editor.stored, editor.problem, editor.timetable
    generated = editor.is_generated or any(not lecture.locked for lecture in timetable.lectures)
    violations, findings = editor.ledger_violations(), caches.checks(stored, timetable)
    begun = generated or bool(timetable.lectures)
    found = list(faults(editor, violations, generated=generated)) if begun else []
    steps = [
        {"kind": kind, "about": about, "count": len(stored.names[kind])}
        for kind, about in KINDS.items()
        if about.charted
    ]
    context = {
        "term": term,
        "problem": problem,
        "steps": steps,
        "hours": busiest_week(problem, (block for course in problem.courses for block in course.wanted)),
        "unpainted": sum(not teacher.availability for teacher in problem.teachers),
        "findings": linked(findings, stored),
        "obstacles": any(not is_warning(finding.code) for finding in findings),
        "begun": begun and problem.courses,
        "faults": found,
        "needs_repair": any(fault.is_repaired for fault in found),
        "can_repair": generated and all(finding.code != "contradiction" for finding in findings),
        "order": editor.order,
        "figures": generated
        and figures(
            Score.of(problem, timetable, violations).figures(), editor.version.valid_report, weeks=problem.week_count
        ),
        "form": RunForm(initial={"order": term.current.order}),
        "own": listed(term.programmes.filter(pk__in=access.rights(request).programmes).values_list("name", flat=True)),
        "runs": term.runs.filter(status__in=Run.ACTIVE, advising=False).order_by("pk")[:1],
    }
    return render(request, "terms/home.html", context)
