"""The list of students, each one's week, and their clashes."""

from __future__ import annotations

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from scheduling.forms.stale import Overtaken, shown
from scheduling.forms.students import StudentForm
from scheduling.models import Step, Term
from scheduling.presenting import students as presenting
from scheduling.presenting.news import page_of
from scheduling.presenting.wording import listed, text
from scheduling.services import caches, history, option_sets, store, students
from scheduling.views import access, steps
from scheduling.views.helpers import number, paged, partial
from solver.cohorts import students_in
from solver.dealing import seats_in
from solver.messages import say
from solver.problem import Student, Timetable

ROWS, PAIRS, NAMED = 100, 25, 8


def term_and_timetable(request: HttpRequest, term: Term) -> tuple[store.Stored, Timetable]:
    """The current timetable, or the version that the address names."""
    with store.snapshot():
        stored = caches.term_now(term.pk)
        key = number(request.GET.get("version") or str(stored.term.current_id))
        return stored, store.load_timetable(stored, get_object_or_404(term.versions, pk=key, checkpoint=False))


def address(term: Term, name: str) -> str:
    return reverse("student", args=[term.pk], query={"name": name})


def named(request: HttpRequest, stored: store.Stored) -> Student:
    if (student := stored.problem.student.get(request.GET.get("name", ""))) is None:
        raise Http404
    return student


def asked_for(request: HttpRequest, stored: store.Stored) -> tuple[list[Student], list[str]]:
    """The students, and in words what narrows the list beyond its search box."""
    problem, names, said = stored.problem, stored.names, []
    found = presenting.found_by(problem, request.GET.get("q", ""))
    if group := names["group"].get(number(request.GET.get("group"))):
        found = [student for student in found if group in student.groups]
    for course in filter(None, (names["course"].get(number(key)) for key in request.GET.getlist("course"))):
        found = presenting.attending(problem, found, course)
        said.append(_("In %(name)s.") % {"name": course})
    if row := stored.term.option_sets.filter(pk=number(request.GET.get("without"))).first():
        lacking = {student.id for student in presenting.without_a_place(problem, option_sets.present(stored, row))}
        found = [student for student in found if student.id in lacking]
        said.append(_("With no course of %(name)s.") % {"name": row.name})
    return found, said


def index(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    stored = caches.term_now(term.pk)
    found, narrowed = asked_for(request, stored)
    context = {
        "term": term,
        "any": bool(stored.problem.students),
        "page": paged(request, found, ROWS),
        "narrowed": narrowed,
        "kept": [(key, value) for key in ("course", "without") for value in request.GET.getlist(key)],
        "groups": [pair for pair in stored.names["group"].items() if pair[1] in presenting.members(stored.problem)],
        "group": number(request.GET.get("group")),
    }
    return render(request, "students/table.html" if partial(request) else "students/students.html", context)


def warn_of_crowding(request: HttpRequest, term: Term, student: Student, had: Student | None) -> None:
    stored, timetable = term_and_timetable(request, term)
    for name in (name for name in student.courses if not had or name not in had.courses):
        if course := stored.problem.course.get(name):
            seats, count = seats_in(stored.problem, timetable, course), stored.problem.enrolled[name]
            if seats is not None and count > seats:
                said = _("%(name)s now has more students (%(count)d) than seats (%(seats)d).")
                messages.warning(request, said % {"name": name, "count": count, "seats": seats})


def save(request: HttpRequest, term: Term, *, is_new: bool) -> HttpResponse | dict[str, Any]:
    """Where to go once it is saved, or else the form to show again."""
    rights = access.rights(request)
    with transaction.atomic(), store.writing(term.pk) as term:
        stored = caches.problem(term)
        old = None if is_new else named(request, stored)
        if old:
            rights.require_groups(stored, old)
            overtaken = Overtaken(StudentForm(stored, rights, student=old), request.POST)
            if overtaken.changed_fields():
                return {"form": StudentForm(stored, rights, overtaken.data(), old), "overtaken": overtaken}
        form = StudentForm(stored, rights, request.POST, old)
        if not form.is_valid():
            return {"form": form}
        if (student := form.student()) == old:
            return redirect(address(term, student.id))
        words = gettext_noop("Change the student %(name)s") if old else gettext_noop("Add the student %(name)s")
        with history.step(term.pk, access.user(request), say(words, name=student.id)) as step:
            students.put(stored, old.id if old else None, student)
    steps.announce(request, step)
    warn_of_crowding(request, term, student, old)
    return redirect(address(term, student.id))


def new(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk, editing=True)
    if request.method != "POST":
        context = {"form": StudentForm(caches.term_now(pk), access.rights(request))}
    elif isinstance(outcome := save(request, term, is_new=True), dict):
        context = outcome
    else:
        return outcome
    return render(request, "students/new.html", {"term": term, **context})


def show(request: HttpRequest, pk: int) -> HttpResponse:
    term, rights = access.term(request, pk), access.rights(request)
    context = save(request, term, is_new=False) if request.method == "POST" else {}
    if not isinstance(context, dict):
        return context
    stored, timetable = term_and_timetable(request, term)
    problem, student = stored.problem, named(request, stored)
    if rights.owns(stored, student.groups):
        form = StudentForm(stored, rights, student=student)
        context = {"form": form, "shown": shown(form), **context}
    week = presenting.StudentWeek(problem, timetable, student)
    torn = [(listed(x.courses), listed(map(text, x.times))) for x in presenting.clashes(problem, week.lectures)]
    context |= {"term": term, "student": student, "clashes": torn, **page_of(week, week.who, None)}
    return render(request, "students/student.html", context)


def delete(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk, editing=True)
    name = named(request, caches.term_now(pk)).id

    def action(step: Step) -> None:
        stored = store.load_problem(step.term)
        access.rights(request).require_groups(stored, named(request, stored))
        students.put(stored, name, None)

    return steps.confirmed(
        request,
        term,
        action,
        summary=say(gettext_noop("Delete %(name)s"), name=name),
        button=_("Delete"),
        back=address(term, name),
        then=reverse("students", args=[pk]),
    )


def clash_row(stored: store.Stored, clash: presenting.Clash) -> dict[str, Any]:
    everyone = students_in(stored.problem, clash.audience)
    names = [student.id for student in everyone if student.id]
    return {
        "courses": [(stored.pks["course"][name], name) for name in clash.courses],
        "times": list(map(text, clash.times)),
        "count": len(names),
        "names": names[:NAMED],
        "undecided": len(names) < len(everyone),
    }


def clashes(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    stored, timetable = term_and_timetable(request, term)
    page = paged(request, presenting.clashes(stored.problem, timetable.lectures), PAIRS)
    context = {
        "term": term,
        "page": page,
        "rows": [clash_row(stored, clash) for clash in page],
        "version": term.versions.filter(pk=number(request.GET.get("version"))).first() or term.current,
        "has_students": bool(stored.problem.students or stored.problem.option_sets),
        "has_lectures": bool(timetable.lectures),
        "can_deal": any(options.dealt for options in stored.problem.option_sets),
    }
    return render(request, "students/clashes.html", context)
