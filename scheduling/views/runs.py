from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.forms.runs import RunForm
from scheduling.services import runs, workers
from scheduling.services.refusal import Refusal
from scheduling.views import access
from solver.messages import Finding
from solver.options import STAGES


@require_POST
def start(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    form = RunForm(request.POST)
    if not form.is_valid():
        raise Refusal(" ".join(f"{field.label}: {error}" for field in form for error in field.errors))
    return redirect(runs.request(term, access.user(request), term.current, **form.cleaned_data))


def show(request: HttpRequest, pk: int) -> HttpResponse:
    workers.interrupt_orphans()
    run = access.run(request, pk)
    ready = list(workers.alive().values_list("ready", flat=True))
    stage = run.stage or ("compiling" if ready and not any(ready) else "")
    context = {
        "run": run,
        "term": run.term,
        "stage": _(STAGES[stage]) if stage else _("Waiting for its turn"),
        "no_worker": not ready,
        "findings": [Finding.from_json(finding) for finding in run.findings],
    }
    return render(request, "runs/progress.html" if request.headers.get("HX-Request") else "runs/run.html", context)


@require_POST
def stop(request: HttpRequest, pk: int) -> HttpResponse:
    run = access.run(request, pk)
    runs.stop(run)
    return redirect(run)
