"""Uploading or pasting, the preview, and the import itself."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from scheduling import limits
from scheduling.exchange import formats
from scheduling.exchange.imported import GUESSED, LEFT_OUT, BadInput, Excerpt, Question, Unsettled
from scheduling.exchange.reading import archives
from scheduling.exchange.reading.tables.asking import COLUMN, TABLE
from scheduling.exchange.writing import data_tables
from scheduling.models import Step, Term
from scheduling.presenting.wording import text
from scheduling.services import imports
from scheduling.views import access, steps
from scheduling.views.downloads import download
from scheduling.views.helpers import number
from solver.messages import Message
from solver.occupancy import weeks_of
from solver.quoting import shown as quoted
from solver.week_words import in_weeks

SHOWN, TABLES_SHOWN, COURSES_SHOWN = 200, 30, 8


def start(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "imports/start.html", {"term": access.term(request, pk, editing=True)})


def template(request: HttpRequest) -> HttpResponse:
    return download(data_tables.template(), _("puvtt template"), "xlsx")


def destination(request: HttpRequest, key: str | None) -> Term | None:
    """With no key it is a new term, which is an administrator's to make."""
    if key:
        return access.term(request, number(key), editing=True)
    access.administrator(request)
    return None


@require_POST
def upload(request: HttpRequest) -> HttpResponse:
    into = destination(request, request.POST.get("into"))
    try:
        files = {file.name or "": formats.content_of(file) for file in request.FILES.getlist("file")}
        files = files or {_("Pasted cells"): request.POST.get("pasted", "").encode()}
        name, content = (
            next(iter(files.items()))
            if len(files) == 1
            else (_("CSV files"), formats.content_of(io.BytesIO(archives.pack(files))))
        )
    except BadInput as error:
        return render(request, "imports/preview.html", {"term": into, "errors": error.messages})
    received = imports.receive(name, content, access.user(request))
    return redirect(received.get_absolute_url() + (f"?into={into.pk}" if into else ""))


def names_one_of(message: Message, constraints: set[str]) -> bool:
    return "count" in message.values and str(message.values.get("kind")) in constraints


def asked(questions: Sequence[Question], excerpts: Sequence[Excerpt]) -> dict[str, Any]:
    """Those about a table stand over it. Tables in doubt come first, since only so many are shown."""
    topics: dict[str, dict[str, Any]] = {}
    for question in (question for question in questions if question.topic not in (TABLE, COLUMN)):
        topic = topics.setdefault(question.topic, {"title": _(question.topic), "sure": [], "unsure": []})
        topic["sure" if question.sure else "unsure"].append(question)
    tables = sorted(excerpts, key=lambda excerpt: not excerpt.doubt)[:TABLES_SHOWN]
    return {"topics": topics.values(), "excerpts": tables, "folded": len(tables) > 2}


def first_courses(shown: imports.Preview) -> dict[str, Any]:
    problem, timetable = shown.problem, shown.timetable
    known = {*(shown.stored.problem.course if shown.stored else ()), *shown.correction.renamed.values()}
    courses = [course for course in problem.courses if course.id not in known][:COURSES_SHOWN]
    lectures = {course.id: list[str]() for course in courses}
    for x in sorted(timetable.lectures, key=lambda x: (x.day, x.period)):
        if x.course in lectures:
            times = (
                f"{problem.days[x.day]} {problem.bell(x.day, x.period).start}–{problem.bell(x.day, x.periods[-1]).end}"
            )
            when = in_weeks(problem, f"{times} {x.room or ''}".strip(), weeks_of(problem)[x.weeks])
            lectures[x.course].append(when if isinstance(when, str) else text(when))
    return {"courses": [(course, timetable.staff(course), lectures[course.id]) for course in courses]}


def summary(shown: imports.Preview) -> dict[str, Any]:
    above = {quoted(entry.name) for entry in shown.newly_ignored}  # The page lists these first, by themselves.
    rest = [note for note in shown.imported.notes if note.kind != LEFT_OUT or not names_one_of(note.message, above)]
    notes = {kind: [text(note.message) for note in rest if note.kind == kind][:SHOWN] for kind in (GUESSED, LEFT_OUT)}
    found = {"shown": shown, "notes": notes, "nothing": not (shown.difference or shown.newly_ignored)}
    # Many tables that need no look would push what changes in the term out of sight.
    excerpts = shown.imported.excerpts
    found["tables_last"] = bool(shown.stored) and len(excerpts) > 2 and not any(x.doubt for x in excerpts)
    return found | asked(shown.imported.questions, shown.imported.excerpts) | first_courses(shown)


def preview(request: HttpRequest, pk: int) -> HttpResponse:
    """Applies only what the director has seen: if the answers or the term have changed, it shows that first."""
    received, data = access.upload(request, pk), request.POST or request.GET
    if received.imported_into:
        return redirect(received.imported_into)
    term = destination(request, data.get("into"))
    answers = {key.removeprefix("answer-"): str(value) for key, value in data.items() if key.startswith("answer-")}
    context: dict[str, Any] = {
        "upload": received,
        "term": term,
        "terms": access.importable_terms(request),
        "name": data.get("name", ""),
    }
    try:
        every = data.get("remove-all")
        shown = imports.preview(received, term, answers, data.getlist("missing" if every else "remove"))
        if "into" not in data and (namesake := context["terms"].filter(name=shown.problem.name).first()):
            return redirect(f"{request.path}?into={namesake.pk}")
    except BadInput as error:
        if isinstance(error, Unsettled):
            context |= asked(error.questions, error.excerpts) | {"unsettled": True}
        return render(request, "imports/preview.html", context | {"errors": error.messages})
    if "apply" in request.POST:
        name = context["name"].replace("\0", "").strip()[: limits.NAME_LENGTH]
        if request.POST.get("fingerprint") == shown.fingerprint and (done := imports.apply(received, shown, name)):
            said = _("%(name)s was imported.") % {"name": received.name}
            steps.announce(request, done, said) if isinstance(done, Step) else messages.success(request, said)
            return redirect(term or done)
        context["again"] = True
    return render(request, "imports/preview.html", context | summary(shown))
