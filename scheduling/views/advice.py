"""Asking for advice, trying a piece, and accepting it."""

from __future__ import annotations

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.differences.difference import between
from scheduling.differences.states import State
from scheduling.forms.base import valid
from scheduling.forms.runs import RunForm
from scheduling.models import Run, Term
from scheduling.presenting import orders
from scheduling.presenting.proofs import figures
from scheduling.presenting.schedules import Schedules
from scheduling.presenting.wording import text
from scheduling.services import advice, caches, runs, store, workers
from scheduling.services.reports import Reports
from scheduling.views import access, steps
from scheduling.views.helpers import linked, number, partial
from scheduling.views.workspace import ROLES
from solver.messages import Message, gettext_noop, say
from solver.options import ADVICE_SECONDS, STAGES
from solver.score import Score, decisive_ranks, score


def is_beaten(term: Term, run: Run) -> bool:
    """Whether the unchanged data has already given a better timetable than the current one."""
    stored, timetable = store.read(term.pk)
    now, ranks = score(stored.problem, timetable), decisive_ranks(run.order)
    usual = Score(**{name: run.figures.get(name, 0) for name in now.figures()})
    return not run.programmes and [getattr(usual, x) for x in ranks] < [getattr(now, x) for x in ranks]


def state(term: Term, run: Run | None) -> dict[str, Any]:
    pieces = advice.listed(run) if run else []
    stored = caches.term_now(term.pk)
    ended = run is not None and not run.active and "leads" in run.figures
    stale = any(piece.stamp != term.stamp for piece in pieces)
    return {
        "term": term,
        "run": run,
        "problem": stored.problem,
        "form": RunForm(),
        "stage": _(STAGES[run.stage]) if run and run.stage else _("Waiting for its turn"),
        "no_worker": not workers.alive().exists(),
        "ended": ended,
        "figures": run and ended and figures(run.figures),
        "beaten": run and ended and not stale and is_beaten(term, run),
        "findings": run and linked(Reports(stored).read_findings(run.findings), stored),
        "pieces": [(piece, text(Message.from_json(piece.sentence))) for piece in pieces],
        "stale": stale,
    }


def index(request: HttpRequest, pk: int) -> HttpResponse:
    """The viewer's own latest advice, or else anybody's."""
    workers.interrupt_orphans()
    term = access.term(request, pk)
    if request.method == "POST":
        data, programmes = valid(RunForm(request.POST)), list(access.rights(request).programmes)
        order = data["order"] or orders.of_the_term(caches.term_now(term.pk).problem)
        settings = {"order": order, "programmes": programmes, "seconds": data["seconds"] or ADVICE_SECONDS}
        runs.request(term, access.user(request), term.current, advising=True, afresh=False, **settings)
        return redirect("advice", term.pk)
    asked = term.runs.filter(advising=True)
    run = asked.filter(pk=number(request.GET.get("run"))).first() or asked.filter(author=access.user(request)).first()
    context = state(term, run or asked.first())
    return render(request, "advice/state.html" if partial(request) else "advice/index.html", context)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    with store.snapshot():
        piece = access.advice(request, pk)
        tried = advice.trial(piece)
    schedules, asked = Schedules(tried.problem, tried.timetable), tried.request
    by = role if (role := request.GET.get("by", asked.role)) in ROLES else ROLES[0]
    names = dict(enumerate(item.id for item in getattr(tried.problem, f"{by}s")))
    usual = next((key for key, name in names.items() if (by, name) == (asked.role, asked.name)), 0)
    chosen = key if (key := number(request.GET.get("id"))) in names else usual
    difference = between(State(tried.stored.problem, tried.current), State(tried.problem, tried.timetable))
    context = {
        "term": tried.stored.term,
        "piece": piece,
        "withdrawn": advice.place_of(piece) is None,
        "sentence": text(Message.from_json(piece.sentence)),
        "problem": tried.problem,
        "figures": figures(schedules.score.figures(), weeks=tried.problem.week_count),
        "by": by,
        "names": names,
        "chosen": chosen,
        "week": names and schedules.of(tried.problem.resource[by, names[chosen]]),
        "new": set(tried.timetable.lectures) - set(tried.current.lectures),
        "difference": difference,
        "fingerprint": steps.fingerprint(difference, None),
    }
    return render(request, "advice/piece.html", context)


@require_POST
def accept(request: HttpRequest, pk: int) -> HttpResponse:
    piece, adoption = access.advice(request, pk), steps.adoption_of(request)
    if piece.version:
        return redirect(piece.version)
    tried = advice.trial(piece)
    advice.check_rights(piece, tried, adoption.rights)
    return steps.confirmed(
        request,
        tried.stored.term,
        lambda step: advice.accept(piece, tried.stored.term.revision, step.term, adoption),
        summary=say(
            gettext_noop("Accept the advice that %(request)s"), request=tried.request.words(tried.stored.problem)
        ),
        button=_("Accept"),
        back=piece.get_absolute_url(),
        then=adoption.address,
        adoption=adoption,
    )
