"""The weeks of a term, and its patterns of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.differences.difference import digest_of
from scheduling.forms.base import refusals_on
from scheduling.forms.patterns import CountForm, PatternForm
from scheduling.models import Step, Term
from scheduling.presenting.patterns import its_weeks, only_weeks, title
from scheduling.presenting.wording import listed
from scheduling.services import patterns
from scheduling.services.refusal import Refusal, Stale
from scheduling.views import access
from scheduling.views.steps import confirmed
from solver.messages import Message, say
from solver.problem import HELD


def key_of(name: str) -> str:
    """For addresses, since a name may hold anything."""
    return digest_of(name)[:12]


def consequences(term: Term, weeks: Mapping[str, str]) -> Iterator[str]:
    """For the courses whose patterns change or go."""
    old, users = only_weeks(term.weeks), patterns.users_of(term)
    changed = [name for name, marks in old.weeks.items() if users[name] and weeks.get(name) != marks]
    for name in changed:
        if name in weeks:
            said = _("“%(name)s” changes for: %(courses)s.")
        else:
            said = _("These courses no longer have “%(name)s”: %(courses)s.")
        yield said % {"name": title(old, name), "courses": listed(users[name])}
    if any(name not in weeks for name in changed):
        yield _("A course that is left with no pattern is held every week.")
    if changed:
        yield _("In every version, lectures keep their times. One that would then clash is taken out to the tray.")


def change(
    request: HttpRequest, term: Term, summary: Message, weeks: Mapping[str, str], act: Callable[[Step], None]
) -> HttpResponse:
    """Only what adds to the patterns is done without being shown."""

    def action(step: Step) -> None:
        if step.term.weeks != term.weeks:
            raise Stale
        act(step)

    adds = all(weeks.get(name) == marks for name, marks in term.weeks)
    notes, back = consequences(term, weeks), reverse("weeks", args=[term.pk])
    return confirmed(
        request, term, action, summary=summary, button=_("Save"), back=back, notes=notes, unless_harmless=adds
    )


def set_count(request: HttpRequest, term: Term, form: CountForm) -> HttpResponse:
    count, repeating = form.cleaned_data["count"], form.cleaned_data.get("repeating", False)
    return change(
        request,
        term,
        say(gettext_noop("Give the term %(count)d weeks"), count=count),
        patterns.resized(only_weeks(term.weeks), count, repeating=repeating),
        lambda step: patterns.set_count(step, count, repeating=repeating),
    )


def set_pattern(request: HttpRequest, term: Term, form: PatternForm) -> HttpResponse:
    words = gettext_noop("Add the pattern “%(name)s”") if form.old is None else gettext_noop("Change “%(name)s”")
    summary = say(words, name=form.cleaned_data["name"] if form.old is None else title(form.problem, form.old))
    weeks, renamed = form.patterns(), form.renamed()
    as_named = {form.old if name in renamed.values() and form.old else name: marks for name, marks in weeks.items()}
    return change(request, term, summary, as_named, lambda step: patterns.change(step, weeks, renamed))


def rows_of(term: Term) -> Iterator[dict[str, Any]]:
    problem = only_weeks(term.weeks)
    for name, courses in patterns.users_of(term).items():
        yield {
            "key": key_of(name),
            "title": title(problem, name),
            "words": its_weeks(problem, name),
            "held": [mark == HELD for mark in problem.weeks[name]],
            "courses": len(courses),
        }


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.administered_term(request, pk)
    counting = CountForm(term, request.POST if "count" in request.POST else None)
    adding = PatternForm(term, data=request.POST if "weeks" in request.POST and term.weeks else None)
    if counting.is_valid():
        with refusals_on(counting):
            return set_count(request, term, counting)
    elif adding.is_valid():
        with refusals_on(adding):
            return set_pattern(request, term, adding)
    context = {"term": term, "counting": counting, "form": adding, "rows": list(rows_of(term))}
    return render(request, "terms/weeks.html", context)


def name_of(term: Term, key: str) -> str:
    for name in dict(term.weeks):
        if key_of(name) == key:
            return str(name)
    raise Http404


def show(request: HttpRequest, pk: int, pattern: str) -> HttpResponse:
    access.administrator(request)
    term = access.term(request, pk)
    form = PatternForm(term, name_of(term, pattern), request.POST or None)
    present = digest_of((form.old, form.problem.weeks[form.old or ""]))
    if form.is_valid():
        with refusals_on(form):
            if request.POST.get("shown") != present:
                raise Stale
            return set_pattern(request, term, form)
    context = {"term": term, "form": form, "title": title(form.problem, form.old or ""), "shown": present}
    return render(request, "terms/pattern.html", context)


def delete(request: HttpRequest, pk: int, pattern: str) -> HttpResponse:
    access.administrator(request)
    term = access.term(request, pk)
    name = name_of(term, pattern)
    rest = {other: marks for other, marks in term.weeks if other != name}
    if not rest:
        raise Refusal(_("This is the last pattern. Turn weeks off instead."))
    summary = say(gettext_noop("Delete %(name)s"), name=title(only_weeks(term.weeks), name))
    return change(request, term, summary, rest, lambda step: patterns.change(step, rest))


def turn_off(request: HttpRequest, pk: int) -> HttpResponse:
    access.administrator(request)
    term = access.term(request, pk)
    return change(request, term, say(gettext_noop("Turn weeks off")), {}, lambda step: patterns.change(step, {}))
