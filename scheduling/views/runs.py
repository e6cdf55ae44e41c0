"""Starting runs and following them."""

from __future__ import annotations

import uuid
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.forms.base import valid
from scheduling.forms.runs import RunForm
from scheduling.models import Run
from scheduling.presenting import curves
from scheduling.presenting.proofs import figures
from scheduling.services import runs, store, workers
from scheduling.views import access
from scheduling.views.helpers import linked, partial
from scheduling.views.versions import changes_context
from solver.messages import Finding
from solver.options import STAGES
from solver.score import AIMS

COMPARISON_SECONDS = 10


@require_POST
def start(request: HttpRequest, pk: int) -> HttpResponse:
    source, data = access.version(request, pk), valid(RunForm(request.POST))
    author, mode = access.user(request), data.pop("mode")
    data["programmes"] = list(access.rights(request).programmes)
    if mode == "compare":
        seconds = min(data["seconds"], COMPARISON_SECONDS)
        return redirect(
            "priorities", runs.compare_priorities(source.term, author, seconds, programmes=data["programmes"])
        )
    return redirect(
        runs.request(source.term, author, source, afresh=mode in ("", "generate"), repair=mode == "repair", **data)
    )


def outcome(run: Run) -> dict[str, Any]:
    report = run.result.report if run.result else {}
    findings = [Finding.from_json(finding) for finding in report.get("findings", run.findings)]
    return {
        "findings": linked(findings, store.read(run.term_id)[0]) if findings else [],
        "optimal": report.get("optimal"),
        "figures": run.figures and figures(run.figures, report),
        **changes_context(run.changes),
    }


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
        "curve": curves.drawing(run.curve, run.elapsed),
        **outcome(run),
    }
    return render(request, "runs/progress.html" if partial(request) else "runs/run.html", context)


@require_POST
def stop(request: HttpRequest, pk: int) -> HttpResponse:
    run = access.run(request, pk)
    for each in Run.objects.filter(comparison=run.comparison) if run.comparison else [run]:
        runs.stop(each)
    return redirect("priorities", run.comparison) if run.comparison else redirect(run)


def priorities(request: HttpRequest, comparison: uuid.UUID) -> HttpResponse:
    workers.interrupt_orphans()
    found = list(Run.objects.filter(comparison=comparison).select_related("result", "term").order_by("pk"))
    if not found:
        raise Http404
    access.enter(request, found[0].term_id)
    scores = {run: [run.figures[m] for m in ("unplaced", *AIMS.values())] for run in found if run.figures}
    most = [max(column) or 1 for column in zip(*scores.values(), strict=True)]
    rows = [
        {
            "run": run,
            "bars": list(zip(scores.get(run, ()), most, strict=False))[1:],
            "beaten": run in scores
            and any(s != scores[run] and all(map(int.__le__, s, scores[run])) for s in scores.values()),
        }
        for run in found
    ]
    active = next((run for run in found if run.active), None)
    context = {"term": found[0].term, "rows": rows, "active": active, "no_worker": not workers.alive().exists()}
    return render(request, "runs/trade_off.html" if partial(request) else "runs/priorities.html", context)
