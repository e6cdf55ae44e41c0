"""Picking a rule, filling in its blanks, and seeing where it is not kept."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from scheduling import models
from scheduling.forms.rules import IMPORTANCE, LISTS, RuleForm
from scheduling.forms.stale import Overtaken, shown
from scheduling.presenting.charts import chart_rows
from scheduling.presenting.rule_starters import Starter, in_words, starters
from scheduling.presenting.shortcuts import shortcuts
from scheduling.presenting.topics import TOPICS, topic_of
from scheduling.services import rules, store
from scheduling.services.refusal import NotAllowed, Stale
from scheduling.views import access
from scheduling.views.helpers import number, paged, partial
from scheduling.views.rule_rows import RuleRows
from solver.problem import ALL, AVAILABLE, UNAVAILABLE, Rule
from solver.rules import narrowing

SETS = 30


def start_of(view: RuleRows, starter: Starter) -> Rule:
    """Where the offer is about everyone, a director's is about their own."""
    rights, (weight, _label) = access.rights(view.request), IMPORTANCE["medium"]
    rule = replace(starter.for_term(view.problem, view.about()), weight=weight)
    if rights.may_write(view.stored, rule):
        return rule
    kind = "course" if rule.groups is None else "group"
    own = rights.own_names(view.stored, kind)
    names: Any = tuple(name for name in view.stored.pks[kind] if name in own)
    return replace(rule, **{f"{kind}s": names}) if getattr(rule, f"{kind}s") == ALL else rule


def pick(request: HttpRequest, view: RuleRows) -> HttpResponse:
    about = view.about()
    topics: dict[str, list[dict[str, str]]] = {topic: [] for topic in TOPICS}
    for key, starter in starters().items():
        if starter.is_of_use(view.problem) and (about is None or starter.suits(about)):
            words = in_words(view.problem, start_of(view, starter))
            topics[topic_of(starter.rule)].append({"key": key, "title": _(starter.title), "words": words})
    found = [(TOPICS[topic], its) for topic, its in topics.items() if its]
    context = {"term": view.term, "topics": found, "about": about, "query": view.query_for(about)}
    return render(request, "rules/pick.html", context)


def lists_of(view: RuleRows, form: RuleForm) -> dict[str, Any]:
    rights, ways = access.rights(view.request), shortcuts(view.problem, view.status.timetable)
    found = {}
    for key in (key for key in LISTS if key in form.fields):
        kind = key.removesuffix("s")
        pks = view.stored.pks[kind]
        offered = pks if kind == "room" else rights.own_names(view.stored, kind)
        sets = ((name, " ".join(str(pks[x]) for x in its if x in offered)) for name, its in ways.get(kind, ()))
        found[key] = {
            "field": form[key],
            "options": form.options(key, offered),
            "shortcuts": [(name, keys) for name, keys in sets if keys],
            "ordered": key == "courses" and form.phrase.ordered,
        }
    return found


def chart_of(view: RuleRows, form: RuleForm) -> dict[str, Any]:
    problem, rows = view.problem, (form["times"].value() or "").split()
    painted = {(day, period) for day, row in enumerate(rows) for period, mark in enumerate(row) if mark == AVAILABLE}
    marks = chart_rows(problem, lambda day, period: AVAILABLE if (day, period) in painted else UNAVAILABLE)
    return {"days": problem.days, "rows": marks}


def reading(view: RuleRows, form: RuleForm) -> dict[str, Any]:
    """What the form now says, and what that would mean for the current timetable."""
    mistaken, rights = bool(form.errors), access.rights(view.request)
    rule = form.rule
    if mistaken or (rule.active and narrowing.is_void(rule)):
        waiting = form.problems() or [f"{form[key].label}: {cause}" for key, cause in form.gaps()]
        return {"waiting": waiting}
    amount = view.status.amount_of(rule) if rule.active else 0
    foreign = form.is_bound and not rights.may_write(view.stored, rule)
    return {"words": view.words(rule), "fare": view.fare(rule, amount), "foreign": foreign}


def page(request: HttpRequest, view: RuleRows, form: RuleForm, status: int = 200, **more: Any) -> HttpResponse:
    context = {"term": view.term, "form": form, "reading": reading(view, form), "pieces": form.pieces(), **more}
    if partial(request):
        return render(request, "rules/preview.html", context)
    context |= {"lists": lists_of(view, form), "chart": "times" in form.fields and chart_of(view, form)}
    context["shown"] = shown(form)
    context["weights"] = {key: weight for key, (weight, _label) in IMPORTANCE.items()}
    return render(request, "rules/rule.html", context, status=status)


def saved(request: HttpRequest, row: models.Rule) -> HttpResponse:
    messages.success(request, _("Saved. Generate, improve or repair the timetable to put it into effect."))
    return redirect(reverse("rules", args=[row.term_id], query={"at": row.pk}, fragment=f"rule-{row.pk}"))


def new(request: HttpRequest, pk: int) -> HttpResponse:
    """A request from htmx only asks how the form reads so far."""
    view = RuleRows(request, access.term(request, pk, editing=True).pk)
    if "offer" not in request.GET:
        return pick(request, view)
    if (starter := starters().get(request.GET["offer"])) is None:
        raise Http404
    start, refused = start_of(view, starter), None
    if request.method == "POST" and not partial(request):
        try:
            with store.changing(pk) as term:
                stored = store.load_problem(term)
                form = RuleForm(stored, start, data=request.POST)
                if form.is_valid():
                    return saved(request, rules.add(stored, access.writable(request, stored, form.rule)))
                transaction.set_rollback(True)
        except NotAllowed as refusal:
            refused = str(refusal)
    form = RuleForm(view.stored, start, data=request.POST or None)
    return page(request, view, form, 403 if refused else 200, refused=refused, title=_(starter.title), own=True)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    row, stale, refused, status = access.rule(request, pk), False, None, 200
    data: QueryDict | None = request.POST or None
    if request.method == "POST" and not partial(request):
        try:
            with rules.changing(row, number(request.POST.get("revision"))) as (stored, place):
                form = RuleForm(
                    stored, access.writable(request, stored, stored.problem.rules[place]), place, request.POST
                )
                if form.is_valid():
                    rules.rewrite(stored, {place: access.writable(request, stored, form.rule)})
                    return saved(request, row)
                transaction.set_rollback(True)
        except Stale:
            stale = True
            row.refresh_from_db()
        except NotAllowed as refusal:
            refused, status = str(refusal), 403
    view = RuleRows(request, row.term_id)
    place = view.stored.place_of(row)
    rule = view.problem.rules[place]
    own = access.rights(request).may_write(view.stored, rule)
    more: dict[str, Any] = {"item": row, "refused": refused, "own": own}
    if stale:
        overtaken = Overtaken(RuleForm(view.stored, rule, place), request.POST)
        reads = _("The rule now reads: “%(rule)s”.") % {"rule": view.words(rule)}
        data, more["changes"] = overtaken.data(), [reads, *overtaken.changes()]
    if not partial(request):
        breaches = paged(request, sorted(view.status.breaches(place), key=lambda breach: -breach[1]), SETS)
        more |= {"page": breaches, "breaches": [view.breach(*breach) for breach in breaches], "rule": rule}
    return page(request, view, RuleForm(view.stored, rule, place, data), status, **more)
