"""The timetable that a run has saved, to look at while it goes on."""

from __future__ import annotations

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.presenting.proofs import figures
from scheduling.presenting.schedules import Schedules
from scheduling.services import caches, store, workers
from scheduling.views import access
from scheduling.views.helpers import number, partial
from scheduling.views.workspace import ROLES


def show(request: HttpRequest, pk: int) -> HttpResponse:
    """A checkpoint changes without a new revision, so nothing about it is cached. `seen` is what a page last got."""
    workers.interrupt_orphans()
    with store.snapshot():
        run = access.run(request, pk)
        state = f"{run.status}-{run.saves}-{run.term.revision}"
        if partial(request) and request.GET.get("seen") == state:
            return HttpResponse(status=HTTPStatus.NO_CONTENT)
        stored = caches.problem(run.term)
        timetable = store.load_timetable(stored, run.result)
    schedules = Schedules(stored.problem, timetable)
    by = asked if (asked := request.GET.get("by", "")) in ROLES else ROLES[0]
    choices, chosen = stored.names[by], number(request.GET.get("id"))
    if chosen not in choices:
        chosen = min(choices, key=lambda key: (by, choices[key]) not in schedules.booked, default=0)
    context = {
        "run": run,
        "term": run.term,
        "problem": stored.problem,
        "by": by,
        "names": choices,
        "chosen": chosen,
        "query": f"by={by}&id={chosen}",
        "state": state,
    }
    if run.result:
        context["figures"] = figures(schedules.score.figures(), run.result.valid_report, stored.problem.week_count)
        context["week"] = choices and schedules.of(stored.problem.resource[by, choices[chosen]])
    return render(request, "runs/so_far.html" if partial(request) else "runs/best_so_far.html", context)
