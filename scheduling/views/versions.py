"""The list of versions, and two side by side."""

from __future__ import annotations

from dataclasses import replace

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling.differences.difference import between
from scheduling.differences.states import State
from scheduling.forms.base import valid
from scheduling.models import Version
from scheduling.presenting import means, proofs
from scheduling.presenting.costs import costs
from scheduling.presenting.orders import has_wishes
from scheduling.services import caches, store, versions
from scheduling.views import access, steps
from scheduling.views.helpers import number, paged
from solver.messages import gettext_noop, say
from solver.problem import Problem
from solver.rules import OVER_RULES, STUDENT_CLASHES, WISHES
from solver.score import Score, score

RenameForm = forms.modelform_factory(Version, fields=["name"])


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    found = list(
        term.versions.filter(checkpoint=False)
        .select_related("author", "run")
        .defer("report", "recent", "run__curve", "run__changes")
    )
    troubled = term.runs.filter(result=None).defer("curve", "changes")[:5]
    problem = caches.term_now(term.pk).problem
    context = {"term": term, "versions": found, "page": paged(request, found, 12), "runs": troubled}
    context["steps"] = term.steps.select_related("author").defer("difference", "way_back")
    context |= {"wishes": has_wishes(problem), "ignored": problem.ignored, "week_count": problem.week_count}
    return render(request, "versions/index.html", context)


def figures(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.version(request, pk)
    with store.snapshot():
        stored = store.as_staffed_in(caches.term_now(version.term_id), version)
        timetable = store.load_timetable(stored, version)
    found, weeks = score(stored.problem, timetable), stored.problem.week_count
    shown = {figure.name: figure for figure in proofs.figures(found.figures(), version.valid_report, weeks)}
    context = {
        "term": stored.term,
        "score": found,
        "aims": shown,
        "wishes": has_wishes(stored.problem) and shown[WISHES],
        "students": proofs.has_use_for(stored.problem, STUDENT_CLASHES) and shown[STUDENT_CLASHES],
        "faults": [figure for figure in shown.values() if figure.is_fault],
        "costs": costs(stored.problem, found),
        "rule_pks": stored.rule_pks,
    }
    return render(request, "versions/figures.html", context)


def measured(problem: Problem, found: Score) -> dict[str, float]:
    """By label, in the order of their ranks."""
    weeks, musts = problem.week_count, any(rule.weight is None for rule in problem.rules)
    label, totals = proofs.labels(weeks), found.figures()
    value = {name: means.shown(name, total, weeks) for name, total in totals.items()}
    return {
        _("Clashes"): len(found.broken),
        label["unplaced"]: found.unplaced,
        **({label[OVER_RULES]: value[OVER_RULES]} if musts else {}),
        means.per_week(_("Excess over limits"), weeks): means.excess(totals, weeks),
        **{label[aim]: value[aim] for aim in proofs.minimised_in(problem)},
        means.per_week(_("Hours in “rather not” periods"), weeks): value["rather_not"],
        means.per_week(_("Days with a course's hours apart"), weeks): value["split_days"],
        means.per_week(_("Changes of room"), weeks): value["room_changes"],
    }


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    first, second = (access.version(request, number(request.GET.get(side))) for side in "ab")
    if {first.term_id, second.term_id} != {term.pk}:
        raise Http404
    with store.snapshot():
        stored = caches.term_now(term.pk)
        staffed = [(store.as_staffed_in(stored, version), version) for version in (first, second)]
        states = [State(then.problem, store.load_timetable(then, version)) for then, version in staffed]
    problem = stored.problem
    scores = [score(x.problem, x.timetable) for x in states]
    old, new = (measured(problem, found) for found in scores)
    bounds = [(version.valid_report or {}).get("bounds", {}).get(WISHES) for version in (first, second)]
    proven = [
        proofs.proof(WISHES, s.wishes, bound, problem.week_count) for s, bound in zip(scores, bounds, strict=True)
    ]
    notes = {proofs.labels(problem.week_count)[WISHES]: proven}
    context = {
        "term": term,
        "first": first,
        "second": second,
        "rows": [(label, old[label], new[label], notes.get(label)) for label in old],
        "costs": costs(problem, *scores),
        "rule_pks": stored.rule_pks,
        "ignored": problem.ignored,
        "difference": replace(between(states[0], states[1]), lists=(), figures={}, faults=()),
    }
    return render(request, "versions/compare.html", context)


@require_POST
def rename(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.own_version(request, pk)
    Version.objects.filter(pk=pk).update(**valid(RenameForm(request.POST)))
    return redirect("versions", version.term_id)


@require_POST
def duplicate(request: HttpRequest, pk: int) -> HttpResponse:
    copy = versions.duplicate(access.version(request, pk), access.user(request))
    messages.success(request, _("%(name)s was added.") % {"name": copy})
    return redirect("versions", copy.term_id)


@require_POST
def restore(request: HttpRequest, pk: int) -> HttpResponse:
    version, adoption = access.version(request, pk), steps.adoption_of(request)
    if version.pk == version.term.current_id:
        return redirect(version)
    return steps.confirmed(
        request,
        version.term,
        lambda _step: adoption.restore(version),
        summary=say(gettext_noop("Make %(name)s the current timetable"), name=version.title),
        button=_("Use this one"),
        back=version.get_absolute_url(),
        then=adoption.address,
        unless_harmless=True,
        adoption=adoption,
        changes_data=False,
    )


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.own_version(request, pk)
    if request.method == "POST":
        versions.delete(version)
        return redirect("versions", version.term_id)
    consequence = _("Its lectures and its undo history will be deleted. The term's data and other versions stay.")
    return render(request, "delete.html", {"term": version.term, "doomed": version, "consequences": [consequence]})
