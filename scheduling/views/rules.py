"""The list of a term's rules."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from scheduling.forms.base import valid
from scheduling.forms.runs import OrderForm
from scheduling.presenting import orders
from scheduling.presenting.means import mean
from scheduling.presenting.topics import TOPICS, topic_of, touching
from scheduling.services import rules, terms
from scheduling.views import access
from scheduling.views.helpers import number, partial
from scheduling.views.rule_rows import RuleRows
from solver.problem import Rule

ROWS = 40
FILTERS: dict[str, tuple[Any, Callable[[Rule, int], bool]]] = {
    "": (_("All rules"), lambda rule, amount: True),
    "unkept": (_("Those not kept"), lambda rule, amount: amount > 0),
    "musts": (_("Musts"), lambda rule, amount: rule.weight is None),
    "wishes": (_("Wishes"), lambda rule, amount: rule.weight is not None),
    "off": (_("Those switched off"), lambda rule, amount: not rule.active),
}


def totals(view: RuleRows) -> dict[str, float]:
    active = [(rule, view.status.amount(n)) for n, rule in enumerate(view.problem.rules) if rule.active]
    musts = [amount for rule, amount in active if rule.weight is None]
    return {
        "musts": len(musts),
        "broken": sum(
            rule.weight is None and n not in view.causes and view.status.amount(n) > 0
            for n, rule in enumerate(view.problem.rules)
        ),
        "impossible": len(view.causes),
        "wishes": len(active) - len(musts),
        "cost": mean(sum(amount * (rule.weight or 0) for rule, amount in active), view.problem.week_count),
    }


def listed(request: HttpRequest, view: RuleRows) -> list[int]:
    """The places of the rules that were asked for, topic by topic."""
    problem, about = view.problem, view.about()
    numbers = touching(problem, view.status.timetable, about) if about else range(len(problem.rules))
    _label, wanted = FILTERS.get(request.GET.get("show", ""), FILTERS[""])
    found = [n for n in numbers if wanted(problem.rules[n], view.status.amount(n) or n in view.causes)]
    topics = list(TOPICS)
    return sorted(
        view.matching(found, request.GET.get("q", "")), key=lambda n: topics.index(topic_of(problem.rules[n]))
    )


def index(request: HttpRequest, pk: int) -> HttpResponse:
    """`at` asks for the page that has a rule."""
    view = RuleRows(request, access.term(request, pk).pk)
    numbers, about, at = listed(request, view), view.about(), number(request.GET.get("at"))
    holding = next((place // ROWS + 1 for place, n in enumerate(numbers) if view.stored.rule_pks[n] == at), 1)
    page = Paginator(numbers, ROWS).get_page(request.GET.get("page", holding))
    context = {
        "term": view.term,
        "problem": view.problem,
        "page": page,
        "rows": view.rows(list(page)),
        "about": about,
        "about_pk": about and view.stored.pks[about.role][about.id],
        "query": view.query_for(about),
        "filters": {key: label for key, (label, _wanted) in FILTERS.items()},
        "totals": totals(view),
        "judged": bool(view.status.timetable.lectures),
        "order": orders.described(orders.of_the_term(view.problem), orders.has_wishes(view.problem)),
        "form": OrderForm(),
    }
    return render(request, "rules/list.html" if partial(request) else "rules/index.html", context)


@require_POST
def set_order(request: HttpRequest, pk: int) -> HttpResponse:
    terms.set_order(access.administered_term(request, pk), valid(OrderForm(request.POST))["order"])
    messages.success(request, gettext("Saved."))
    return redirect("rules", pk)


@require_POST
def switch(request: HttpRequest, pk: int) -> HttpResponse:
    """Its address carries the list's search and page, to come back to."""
    row = access.rule(request, pk)
    rules.switch(row, number(request.POST.get("revision")), active=request.POST.get("active") == "1")
    return redirect(reverse("rules", args=[row.term_id], query=request.GET, fragment=f"rule-{pk}"))


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = access.rule(request, pk, editing=True)
    if request.method == "POST":
        rules.delete(row, number(request.POST.get("revision")))
        messages.success(request, gettext("The rule was deleted."))
        return redirect("rules", row.term_id)
    view = RuleRows(request, row.term_id)
    words = view.words(view.problem.rules[view.stored.place_of(row)])
    return render(request, "rules/delete.html", {"term": view.term, "item": row, "words": words})
