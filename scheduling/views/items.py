"""The lists of rooms, programmes, groups, subjects, courses and teachers, and each one's page."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext
from django.views.decorators.http import require_POST

from scheduling.forms.base import refusals_on
from scheduling.forms.curriculum import CurriculumForm
from scheduling.forms.items import FORMS, ItemForm
from scheduling.forms.sections import SectionsForm
from scheduling.forms.stale import Overtaken, shown
from scheduling.forms.walks import buildings_of
from scheduling.models import Step, Term
from scheduling.presenting.charts import chart_rows
from scheduling.presenting.divided_groups import divided_groups_of, number_of
from scheduling.presenting.kinds import KINDS, Facet, hours_needed
from scheduling.presenting.wording import listed
from scheduling.services import curriculum as curricula
from scheduling.services import history, items, naming, store
from scheduling.services.refusal import Stale
from scheduling.views import access, steps
from scheduling.views.helpers import matches, number, paged, partial
from scheduling.views.rule_rows import RuleRows
from solver.messages import say
from solver.problem import Problem, Resource, Timetable

ROWS = 100


def listing(request: HttpRequest, term: Term, kind: str) -> dict[str, Any]:
    stored, timetable = store.read(term.pk)
    about, problem, own = KINDS[kind], stored.problem, access.rights(request).own_names(stored, kind)
    cells, blank, facets = dict(about.rows(problem, timetable)), [None] * len(about.columns), about.facets(problem)
    columns, rows = [*(facet.title for facet in facets.values()), *about.headings(problem)], []
    for pk, name in stored.names[kind].items():
        its = [*(facet.values.get(name) for facet in facets.values()), *cells.get(name, blank)]
        rows.append(
            {"pk": pk, "name": name, "own": name in own, "cells": its, "labelled": zip(columns, its, strict=True)}
        )
    return {"columns": columns, "rows": rows, "facets": facets}


def is_asked_for(request: HttpRequest, row: dict[str, Any], facets: Mapping[str, Facet]) -> bool:
    chosen = ((facet, request.GET[key]) for key, facet in facets.items() if request.GET.get(key))
    has_them = all(facet.values.get(row["name"], "").split() == value.split() for facet, value in chosen)
    return has_them and matches(request.GET.get("q", ""), row["name"], *row["cells"])


def saved(form: ItemForm) -> bool:
    """Call it inside `store.changing`. If not, the form says why, and the term is as it was."""
    if form.is_valid():
        with refusals_on(form), transaction.atomic(), naming.following(form.term.pk):
            form.save()
    if form.errors:
        transaction.set_rollback(True)
    return not form.errors


def index(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    term, rights = access.term(request, pk), access.rights(request)
    form = FORMS[kind](term, rights)
    if request.method == "POST":
        rights.require_kind(kind)
        with store.changing(term.pk) as term:
            form = FORMS[kind](term, rights, request.POST)
            if saved(form):
                messages.success(request, _("%(name)s was added.") % {"name": form.instance})
                return redirect(f"{request.path}?add")
    table = listing(request, term, kind)
    everything, facets = table["rows"], table["facets"]
    context = {
        "term": term,
        "kind": kind,
        "about": KINDS[kind],
        "form": form,
        "adding": form.is_bound or "add" in request.GET or not everything,
        "any": bool(everything),
        "page": paged(request, [row for row in everything if is_asked_for(request, row, facets)], ROWS),
        "columns": table["columns"],
        "filters": [
            (key, x.everything, sorted({*x.values.values()}), request.GET.get(key)) for key, x in facets.items()
        ],
        "has_walks": kind == "room" and len(buildings_of(term)) > 1,
    }
    return render(request, "data/table.html" if partial(request) else "data/items.html", context)


def row(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    item = access.item(request, kind, pk)
    found = next(row for row in listing(request, item.term, kind)["rows"] if row["pk"] == pk)
    return render(request, "data/row.html", {"kind": kind, "about": KINDS[kind], "row": found})


def chart_context(problem: Problem, timetable: Timetable, resource: Resource) -> dict[str, Any]:
    return {
        "days": problem.days,
        "rows": chart_rows(problem, resource.mark),
        "of_weeks": bool(problem.weeks),
        "needed": hours_needed(problem, timetable)[resource.key],
    }


def change_weeks(request: HttpRequest, course: Any, revision: int) -> HttpResponse:
    """Saving a course whose lectures then change is shown first."""

    def action(_step: Step) -> None:
        with items.changing(course, revision) as fresh, naming.following(fresh.term_id):
            form = FORMS["course"](fresh.term, access.rights(request), request.POST, fresh)
            if not form.is_valid():
                raise Stale
            form.save()

    response = steps.confirmed(
        request,
        course.term,
        action,
        summary=say(gettext_noop("Change the weeks of %(name)s"), name=course.name),
        button=_("Save"),
        back=reverse("items", args=[course.term_id, "course"]),
        notes=[_("In every version, lectures keep their times. One that would then clash is taken out to the tray.")],
    )
    # It takes the place of the whole list, and not of the row that asked.
    response["HX-Retarget"], response["HX-Reselect"], response["HX-Reswap"] = "main", "main", "outerHTML show:top"
    return response


def show(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    """The item's form: in its row of the list for htmx, and otherwise on a page beside its chart."""
    item, overtaken = access.item(request, kind, pk), None
    rights = access.rights(request)
    form = FORMS[kind](item.term, rights, instance=item)
    if request.method == "POST":
        revision = item.revision if Overtaken(form, request.POST).harmless else number(request.POST.get("revision"))
        try:
            trial = FORMS[kind](item.term, rights, request.POST, copy(item)) if "held" in form.fields else None
            if trial is not None and trial.is_valid() and trial.moves_lectures():
                return change_weeks(request, item, revision)
            with items.changing(item, revision) as fresh:
                form = FORMS[kind](fresh.term, rights, request.POST, fresh)
                done = saved(form)
        except Stale:
            item, done = access.item(request, kind, pk), False
            overtaken = Overtaken(FORMS[kind](item.term, rights, instance=item), request.POST)
            form = FORMS[kind](item.term, rights, overtaken.data(), copy(item))
        if done and partial(request):
            return row(request, kind, pk)
        if done:
            messages.success(request, _("Saved."))
            return redirect(item)
    context = {"term": item.term, "kind": kind, "about": KINDS[kind], "item": item, "form": form}
    context |= {"overtaken": overtaken, "shown": shown(form)}
    if partial(request):
        return render(request, "data/row_form.html", context)
    view = RuleRows(request, item.term_id)
    if resource := view.problem.resource.get((kind, item.name)):
        context["chart"] = chart_context(view.problem, view.status.timetable, resource)
        context["rules"] = view.of_item(resource)
    if kind == "group":
        context["sections_form"] = SectionsForm()
        context["wholes"] = [
            (number_of(name), name) for name in item.part_of if name in divided_groups_of(view.problem)
        ]
    return render(request, "data/item.html", context)


def save_chart(request: HttpRequest, item: Any) -> JsonResponse:
    try:
        with items.changing(item, number(request.POST.get("revision"))) as fresh:
            items.set_chart(fresh, request.POST.getlist("chart"))
    except Stale as refusal:
        item.refresh_from_db()
        return JsonResponse({"revision": item.revision, "refused": str(refusal), "chart": item.availability})
    return JsonResponse({"revision": fresh.revision})


@require_POST
def chart(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    return save_chart(request, access.item(request, kind, pk))


def delete(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    item = access.item(request, kind, pk)
    access.rights(request).require_deletion(item)
    summary, back = say(gettext_noop("Delete %(name)s"), name=item.name), reverse("items", args=[item.term_id, kind])
    if request.method == "POST" and "agreed" not in request.POST:  # Not from a page that showed the difference.
        with history.step(item.term_id, access.user(request), summary) as step:
            items.delete(item)
        steps.announce(request, step)
        return redirect(back)
    notes = items.beyond_the_difference(item)
    return steps.confirmed(
        request,
        item.term,
        lambda _step: items.delete(item),
        summary=summary,
        button=_("Delete"),
        back=back,
        notes=notes,
    )


def tell_given(request: HttpRequest, given: curricula.Given) -> None:
    added = len(given.added)
    said = ngettext("%(count)d course was added.", "%(count)d courses were added.", added)
    messages.success(request, said % {"count": added})
    if given.left:
        said = _("These courses are shared with others or split, and keep their hours: %(names)s.")
        messages.warning(request, said % {"names": listed(given.left)})


def give_curriculum(request: HttpRequest, term: Term, form: CurriculumForm) -> HttpResponse:
    """Courses are added at once. New hours for those that exist are shown first."""
    outcomes: list[curricula.Given] = []

    def then() -> str:
        tell_given(request, outcomes[-1])
        return reverse("items", args=[term.pk, "course"])

    return steps.confirmed(
        request,
        term,
        lambda step: outcomes.append(curricula.give(step.term, form.audiences(), form.cleaned_data["curriculum"])),
        summary=say(gettext_noop("Give a curriculum to groups")),
        button=_("Save"),
        back=request.path,
        then=then,
        unless_harmless=True,
    )


def curriculum(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk, editing=True)
    groups = access.rights(request).own_groups(term)
    form = CurriculumForm(term, groups, request.POST or None)
    if form.is_valid():
        with refusals_on(form):
            return give_curriculum(request, term, form)
    return render(request, "data/curriculum.html", {"term": term, "form": form, "any": groups.exists()})
