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
from scheduling.exchange import archives, formats
from scheduling.exchange.imported import GUESSED, LEFT_OUT, BadInput, Excerpt, Question, Unsettled
from scheduling.exchange.tables import writing
from scheduling.exchange.tables.asking import COLUMN, TABLE
from scheduling.exchange.tables.headings import COLUMNS, HEADINGS
from scheduling.exchange.validation import KINDS
from scheduling.models import Term
from scheduling.presenting import orders
from scheduling.presenting.kinds import KINDS as ABOUT
from scheduling.presenting.wording import listed, text
from scheduling.services import imports
from scheduling.views import access
from scheduling.views.downloads import download
from scheduling.views.helpers import number
from scheduling.views.rule_rows import strength_in_words
from solver.messages import Message
from solver.problem import Course, Problem, Rule, Timetable
from solver.quoting import shown as quoted
from solver.rules.sentences import sentence

SHOWN, TABLES_SHOWN, COURSES_SHOWN = 200, 30, 8


def start(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "imports/start.html", {"term": access.term(request, pk, editing=True)})


def template(request: HttpRequest) -> HttpResponse:
    return download(writing.template(), _("puvtt template"), "xlsx")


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


def field_change(kind: str, field: str, old: object, new: object) -> str:
    if field == "availability":
        return _("Availability")
    label = next(_(HEADINGS[key][0]) for key, name in COLUMNS[kind].items() if name == field)
    before, after = (
        listed(map(str, v)) or "()" if isinstance(v, tuple) else "–" if v is None else str(v) for v in (old, new)
    )
    return f"{label}: {before} → {after}"


def names_one_of(message: Message, constraints: set[str]) -> bool:
    return "count" in message.values and str(message.values.get("kind")) in constraints


def rules_summary(shown: imports.Preview) -> dict[str, Any]:
    def said(problem: Problem, rule: Rule) -> str:
        remarks = [strength_in_words(rule.weight), "" if rule.active else _("Switched off"), rule.note]
        return " · ".join(filter(None, [text(sentence(problem, rule)), *remarks]))

    added, changed, problem = shown.added_rules, shown.changed_rules, shown.problem
    return {
        "added": len(added),
        "changed": len(changed),
        "lines": [f"{said(shown.base or problem, old)} → {said(problem, new)}" for old, new in changed[:SHOWN]]
        + [said(problem, rule) for rule in added[:SHOWN]],
        "more": max(0, len(added) - SHOWN) + max(0, len(changed) - SHOWN),
        "order": shown.order_changes and orders.described(orders.of_the_term(problem), orders.has_wishes(problem)),
    }


def asked(questions: Sequence[Question], excerpts: Sequence[Excerpt]) -> dict[str, Any]:
    """Those about a table stand over it. Tables in doubt come first, since only so many are shown."""
    topics: dict[str, dict[str, Any]] = {}
    for question in (question for question in questions if question.topic not in (TABLE, COLUMN)):
        topic = topics.setdefault(question.topic, {"title": _(question.topic), "sure": [], "unsure": []})
        topic["sure" if question.sure else "unsure"].append(question)
    tables = sorted(excerpts, key=lambda excerpt: not excerpt.doubt)[:TABLES_SHOWN]
    return {"topics": topics.values(), "excerpts": tables, "folded": len(tables) > 2}


def first_courses(shown: imports.Preview) -> dict[str, Any]:
    problem, timetable = shown.problem, shown.timetable or Timetable()
    courses = [course for course in shown.added("courses")[:COURSES_SHOWN] if isinstance(course, Course)]
    lectures = {course.id: list[str]() for course in courses}
    for x in sorted(timetable.lectures, key=lambda x: (x.day, x.period)):
        times = f"{problem.periods[x.period].start}–{problem.periods[x.periods[-1]].end}"
        lectures.get(x.course, []).append(" ".join([problem.days[x.day], times, x.room or ""]).strip())
    return {"courses": [(course, timetable.staff(course), lectures[course.id]) for course in courses]}


def summary(shown: imports.Preview) -> dict[str, Any]:
    kinds = []
    for kind in KINDS:
        added, changed = shown.added(kind), shown.changed(kind)
        changes = [
            (a.id, "; ".join(field_change(kind, f, getattr(a, f), getattr(b, f)) for f in its))
            for a, b, its in changed[:SHOWN]
        ]
        names = ", ".join(item.id for item in added[:SHOWN]) + "…" * (len(added) > SHOWN)
        kinds.append(
            {
                "title": ABOUT[kind[:-1]].title,
                "added": len(added),
                "names": names,
                "changed": len(changed),
                "changes": changes,
            }
        )
    above = {quoted(entry.name) for entry in shown.newly_ignored}  # The page lists these first, by themselves.
    rest = [note for note in shown.imported.notes if note.kind != LEFT_OUT or not names_one_of(note.message, above)]
    notes = {kind: [text(note.message) for note in rest if note.kind == kind][:SHOWN] for kind in (GUESSED, LEFT_OUT)}
    nothing = not (shown.timetable or shown.week_changes or any(kind["added"] or kind["changed"] for kind in kinds))
    nothing = nothing and not (shown.added_rules or shown.changed_rules or shown.order_changes or shown.newly_ignored)
    rules = rules_summary(shown)
    found = {"shown": shown, "kinds": kinds, "rules": rules, "notes": notes, "nothing": nothing}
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
        shown = imports.preview(received, term, answers)
        if "into" not in data and (namesake := context["terms"].filter(name=shown.problem.name).first()):
            return redirect(f"{request.path}?into={namesake.pk}")
    except BadInput as error:
        if isinstance(error, Unsettled):
            context |= asked(error.questions, error.excerpts) | {"unsettled": True}
        return render(request, "imports/preview.html", context | {"errors": error.messages})
    if "apply" in request.POST:
        name = context["name"].replace("\0", "").strip()[: limits.NAME_LENGTH]
        if request.POST.get("fingerprint") == shown.fingerprint and (
            done := imports.apply(received, term, shown, name)
        ):
            messages.success(request, _("%(name)s was imported.") % {"name": received.name})
            return redirect(done)
        context["again"] = True
    return render(request, "imports/preview.html", context | summary(shown))
