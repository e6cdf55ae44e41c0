"""Starting runs and following them."""

from __future__ import annotations

import uuid
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.differences.difference import Difference
from scheduling.forms.base import valid
from scheduling.forms.runs import RunForm
from scheduling.models import Run
from scheduling.presenting import curves, orders
from scheduling.presenting.means import WEEKS
from scheduling.presenting.proofs import MINIMISED, figures, is_beaten, labels, minimised_in
from scheduling.services import caches, runs, workers
from scheduling.services.reports import Reports
from scheduling.views import access
from scheduling.views.helpers import linked, partial
from solver.options import STAGES
from solver.rules import WISHES


@require_POST
def start(request: HttpRequest, pk: int) -> HttpResponse:
    source, data = access.version(request, pk), valid(RunForm(request.POST))
    author, mode, seconds = access.user(request), data.pop("mode"), data.pop("seconds")
    data["programmes"] = list(access.rights(request).programmes)
    data["order"] = data["order"] or orders.of_the_term(caches.term_now(source.term_id).problem)
    if mode in ("compare", "compare_more"):
        more, programmes = mode == "compare_more", data["programmes"]
        comparison = runs.compare_priorities(source.term, author, seconds, more=more, programmes=programmes)
        return redirect("priorities", comparison)
    data |= {"afresh": mode in ("", "generate"), "repair": mode == "repair", **runs.lasting(seconds)}
    return redirect(runs.request(source.term, author, source, **data))


@require_POST
def keep_searching(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(runs.keep_searching(access.run(request, pk), access.rights(request)))


def outcome(run: Run, reports: Reports) -> dict[str, Any]:
    """As it was when the run ended. The page itself says what the import ignored, which is also a finding."""
    report, problem = run.result.report if run.result else {}, reports.stored.problem
    findings = [f for f in reports.read_findings(report.get("findings", run.findings)) if f.code != "ignored"]
    return {
        "findings": linked(findings, reports.stored),
        "optimal": report.get("optimal"),
        "figures": run.figures and figures(run.figures, report),
        "wishes": WISHES in run.figures if run.figures else orders.has_wishes(problem),
        "costs": reports.read_costs(report.get("costs")),
        "rule_pks": reports.stored.rule_pks,
        "ignored": report.get("ignored", problem.ignored),
    }


def show(request: HttpRequest, pk: int) -> HttpResponse:
    workers.interrupt_orphans()
    run = access.run(request, pk)
    if run.advising:
        return redirect(run)
    ready = list(workers.alive().values_list("ready", flat=True))
    stage = run.stage or ("compiling" if ready and not any(ready) else "")
    reports, report = Reports(caches.term_now(run.term_id)), run.result.report if run.result else {}
    context = {
        "run": run,
        "term": run.term,
        "stage": _(STAGES[stage]) if stage else _("Waiting for its turn"),
        "no_worker": not ready,
        "curve": curves.drawing(run.curve, run.elapsed),
        **outcome(run, reports),
        "difference": Difference.from_json(run.changes),
        "worse": report.get("worse"),
        "worst_off": reports.read_worst_off(report.get("worst_off")),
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
    reports = Reports(caches.term_now(found[0].term_id))
    rows = [{"run": run, **outcome(run, reports)} for run in found]
    scores = [run.figures for run in found if run.figures]
    label = labels(max((its.get(WEEKS, 1) for its in scores), default=reports.stored.problem.week_count))
    measured = set().union(*scores) or minimised_in(reports.stored.problem)
    aims = {aim: label[aim] for aim in MINIMISED if aim in measured}
    most = {
        aim: max((x.value for row in rows for x in row["figures"] if x.name == aim), default=0) or 1 for aim in aims
    }
    for run, row in zip(found, rows, strict=True):
        shown = {figure.name: figure for figure in row["figures"]}
        row["bars"] = [(shown.get(aim), most[aim]) for aim in aims]
        row["beaten"] = run.figures and is_beaten(run.figures, scores)
    context = {
        "term": found[0].term,
        "rows": rows,
        "aims": aims.values(),
        "is_short": len(found) == len(orders.PLAIN),
        "seconds": "" if found[0].patience else round(found[0].seconds),
        "ignored": next((row["ignored"] for row in rows if row["ignored"]), ()),
        "active": next((run for run in found if run.active), None),
        "no_worker": not workers.alive().exists(),
    }
    return render(request, "runs/trade_off.html" if partial(request) else "runs/priorities.html", context)
