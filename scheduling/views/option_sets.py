"""Sets of options, and dealing students out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.forms.students import TIMINGS, WAYS, OptionSetForm
from scheduling.models import OptionSet, Step, Term
from scheduling.presenting import means
from scheduling.presenting.divided_groups import audience
from scheduling.presenting.students import members, without_a_place
from scheduling.presenting.wording import listed
from scheduling.services import caches, dealing, option_sets, store
from scheduling.services.refusal import Stale
from scheduling.views import access, steps
from scheduling.views.helpers import number, paged
from scheduling.views.students import term_and_timetable
from solver.dealing import Dealt, seats_in
from solver.messages import say
from solver.problem import Problem, Timetable
from solver.rules.students import student_clashes

SETS = 30


def described(request: HttpRequest, stored: store.Stored, timetable: Timetable, row: OptionSet) -> dict[str, Any]:
    problem, options = stored.problem, option_sets.present(stored, row)
    courses = [
        (stored.pks["course"][name], name, problem.enrolled[name], seats_in(problem, timetable, problem.course[name]))
        for name in options.courses
    ]
    return {
        "row": row,
        "own": access.rights(request).owns(stored, options.groups),
        "groups": listed(audience(problem, options.groups)),
        "timing": TIMINGS[option_sets.timing_of(problem, options)],
        "way": WAYS["dealt" if options.dealt else ""],
        "courses": courses,
        "guessed": bool(option_sets.guessed_sizes(problem, options)),
        "lacking": len(without_a_place(problem, options)),
        "unlisted": listed(name for name in options.groups if name not in members(problem)),
    }


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    with store.snapshot():
        stored, timetable = term_and_timetable(request, term)
        page = paged(request, list(term.option_sets.all()), SETS)
    sets = [described(request, stored, timetable, row) for row in page]
    context = {"term": term, "page": page, "sets": sets, "dealt": len(own_dealt_sets(request, stored))}
    return render(request, "students/option_sets.html", context)


def own_row(request: HttpRequest, pk: int) -> OptionSet:
    row = get_object_or_404(OptionSet.objects.select_related("term"), pk=pk)
    rights, stored = access.enter(request, row.term_id, editing=True), caches.term_now(row.term_id)
    rights.require_groups(stored, option_sets.present(stored, row))
    return row


def edit(request: HttpRequest, term: Term, row: OptionSet | None) -> HttpResponse:
    def form_for(stored: store.Stored, its: OptionSet | None) -> OptionSetForm:
        options = option_sets.present(stored, its) if its else None
        return OptionSetForm(stored, access.rights(request), request.POST or None, options)

    def action(step: Step) -> None:
        stored, fresh = store.load_problem(step.term), row and own_row(request, row.pk)
        if not (form := form_for(stored, fresh)).is_valid():
            raise Stale
        together, seats = form.cleaned_data["timing"] == option_sets.TOGETHER, form.cleaned_data["seats"]
        option_sets.save(stored, fresh or OptionSet(term=term), form.options(), together=together, seats=seats)

    form = form_for(caches.term_now(term.pk), row)
    if not form.is_valid():
        return render(request, "students/option_set.html", {"term": term, "row": row, "form": form})
    words = gettext_noop("Change the options “%(name)s”") if row else gettext_noop("Add the options “%(name)s”")
    return steps.confirmed(
        request,
        term,
        action,
        summary=say(words, name=form.cleaned_data["name"]),
        button=_("Save"),
        back=reverse("option-sets", args=[term.pk]),
        unless_harmless=True,
    )


def new(request: HttpRequest, pk: int) -> HttpResponse:
    return edit(request, access.term(request, pk, editing=True), None)


def show(request: HttpRequest, pk: int) -> HttpResponse:
    row = own_row(request, pk)
    return edit(request, row.term, row)


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    row = own_row(request, pk)
    return steps.confirmed(
        request,
        row.term,
        lambda step: option_sets.delete(store.load_problem(step.term), OptionSet.objects.get(pk=pk)),
        summary=say(gettext_noop("Delete %(name)s"), name=row.name),
        button=_("Delete"),
        back=reverse("option-sets", args=[row.term_id]),
        notes=[_("Its courses stay, and so do their students.")],
    )


def size(request: HttpRequest, pk: int) -> HttpResponse:
    row = own_row(request, pk)
    return steps.confirmed(
        request,
        row.term,
        lambda step: option_sets.size_by_enrolment(store.load_problem(step.term), row),
        summary=say(gettext_noop("Size the courses of %(name)s by their enrolments"), name=row.name),
        button=_("Save"),
        back=reverse("option-sets", args=[row.term_id]),
        notes=[_("Each course will need a room for just those who are enrolled in it, now and after later changes.")],
    )


def own_dealt_sets(request: HttpRequest, stored: store.Stored) -> tuple[str, ...]:
    rights = access.rights(request)
    return tuple(x.id for x in stored.problem.option_sets if x.dealt and rights.owns(stored, x.groups))


def unseated(dealt: Dealt) -> Iterator[str]:
    for name, students in dealt.unseated.items():
        said = _("%(name)s has too few seats. Students left without one (%(count)d): %(names)s.")
        yield said % {"name": name, "count": len(students), "names": listed(students)}


def gains(problem: Problem, timetable: Timetable, dealt: Dealt) -> Iterator[str]:
    yield _("Places given: %(placed)d. Moves: %(moved)d.") % {"placed": dealt.placed, "moved": dealt.moved}
    if not timetable.lectures:
        yield _("There is no timetable yet, so only sizes and groups count. Deal again once there is one.")
        return
    after = replace(problem, students=dealt.students)
    left = sum(clash.amount for clash in student_clashes(after, timetable.lectures))
    label = means.per_week(_("Students' clashes afterwards"), problem.week_count)
    yield f"{label}: {means.mean(left, problem.week_count)}."


def deal(request: HttpRequest, pk: int) -> HttpResponse:
    """All the director's sets, or the one that the address names."""
    term, back = access.term(request, pk, editing=True), reverse("option-sets", args=[pk])
    with store.snapshot():
        stored = caches.term_now(pk)
        timetable = store.load_timetable(stored, stored.term.current)
    sets = own_dealt_sets(request, stored)
    if "set" in request.GET:
        sets = (own_row(request, get_object_or_404(term.option_sets, pk=number(request.GET["set"])).pk).name,)
    dealt = dealing.proposal(stored, timetable, sets)
    if dealt.students == stored.problem.students:
        messages.info(request, _("Nobody would gain by being dealt out, so nothing was changed."))
        for warning in unseated(dealt):
            messages.warning(request, warning)
        return redirect(back)
    return steps.confirmed(
        request,
        term,
        lambda step: dealing.apply(step.term, stored, dealt),
        summary=say(gettext_noop("Deal the students out")),
        button=_("Deal the students out"),
        back=back,
        notes=[" ".join(gains(stored.problem, timetable, dealt)), *unseated(dealt)],
    )
