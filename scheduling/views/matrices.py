"""Who can teach what, and who teaches what."""

from __future__ import annotations

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.models import Term
from scheduling.presenting.loads import hours_taught
from scheduling.services import items, store
from scheduling.services.refusal import Stale
from scheduling.views import access
from scheduling.views.helpers import matches, number, paged, partial
from solver import rules
from solver.problem import Course, Teacher, Timetable

ROWS, COLUMNS = 90, 36


def clicked(request: HttpRequest) -> list[int]:
    """The row, the column and one more number that the cell's button carries."""
    return [*map(number, request.POST.get("cell", "").split(":")), -1, -1][:3]


def respond(request: HttpRequest, term: Term, name: str, context: dict[str, Any]) -> HttpResponse:
    return render(
        request,
        f"data/{name}.html",
        {"term": term, "frame": "data/matrix.html" if partial(request) else "data/matrix_page.html", **context},
    )


def button(row: int, column: int, extra: object, label: str, style: str, text: object) -> tuple[object, ...]:
    return (
        f"c{row}-{column}",
        f"{row}:{column}:{extra}",
        label,
        style,
        "true" if style in ("expert", "fixed") else "false",
        text,
    )


def expertise_cell(row: int, subject: str, column: int, teacher: Teacher) -> tuple[object, ...]:
    can = subject in teacher.subjects
    return button(row, column, int(not can), f"{teacher.id}: {subject}", "expert" * can, "✓" * can)


def expertise(request: HttpRequest, pk: int) -> HttpResponse:
    term = access.term(request, pk)
    if request.method == "POST":
        subject_id, teacher_id, can_teach = clicked(request)
        teacher, subject = (
            access.item(request, "teacher", teacher_id, term),
            access.item(request, "subject", subject_id, term),
        )
        items.set_expertise(teacher, subject, can_teach=can_teach == 1)
    stored, _timetable = store.read(term.pk)
    problem, pks = stored.problem, stored.pks
    subjects = [name for name in pks["subject"] if matches(request.GET.get("q", ""), name)]
    page = paged(request, subjects, ROWS)
    columns = teacher_columns(
        request, problem.teachers, {t for subject in page for t in problem.experts.get(subject, ())}
    )
    wanted = {course.subject for course in problem.courses if course.teachers is None}
    rows = [
        {
            "name": name,
            "experts": len(problem.experts.get(name, ())),
            "wanted": name in wanted,
            "cells": [expertise_cell(pks["subject"][name], name, pks["teacher"][t.id], t) for t in columns.object_list],
        }
        for name in page
    ]
    return respond(request, term, "expertise", {"page": page, "columns": columns, "rows": rows})


def teacher_columns(request: HttpRequest, teachers: tuple[Teacher, ...], relevant: set[str]) -> Any:
    """Where they do not all fit, those who have to do with the rows come first."""
    found = [teacher for teacher in teachers if matches(request.GET.get("t", ""), teacher.id)]
    if len(found) > COLUMNS and request.GET.get("q"):
        found.sort(key=lambda teacher: teacher.id not in relevant)
    return paged(request, found, COLUMNS, "columns")


def load_state(course: Course, teacher: Teacher, timetable: Timetable) -> str:
    if teacher.id in timetable.staff(course):
        return "chosen" if course.teachers is None else "fixed"
    return "able" if course.subject in teacher.subjects else ""


def loads(request: HttpRequest, pk: int) -> HttpResponse:
    term, stale = access.term(request, pk), None
    if request.method == "POST":
        course_id, teacher_id, revision = clicked(request)
        try:
            items.toggle_teacher(
                access.item(request, "course", course_id, term),
                revision,
                access.item(request, "teacher", teacher_id, term),
            )
        except Stale as refusal:
            stale = str(refusal)
    revisions = dict(term.courses.values_list("name", "revision"))
    stored, timetable = store.read(term.pk)
    problem, pks = stored.problem, stored.pks
    page = paged(
        request, [c for c in problem.courses if matches(request.GET.get("q", ""), c.id, c.subject, *c.groups)], ROWS
    )
    relevant = {
        name for course in page for name in (*timetable.staff(course), *problem.experts.get(course.subject, ()))
    }
    columns, taught = teacher_columns(request, problem.teachers, relevant), rules.loads(problem, timetable)

    def cell(course: Course, teacher: Teacher) -> tuple[object, ...]:
        state, keys = load_state(course, teacher, timetable), (pks["course"][course.id], pks["teacher"][teacher.id])
        hours = course.hours if state in ("chosen", "fixed") else ""
        return button(*keys, revisions.get(course.id), f"{teacher.id}: {course.id}", state, hours)

    rows = [{"course": course, "cells": [cell(course, teacher) for teacher in columns.object_list]} for course in page]
    hours = hours_taught(problem, timetable, {teacher.id: taught[teacher.id] for teacher in columns})
    totals = [
        {
            "teacher": teacher,
            "courses": len(taught[teacher.id]),
            "hours": hours[teacher.id],
            "over_hours": teacher.max_hours is not None and hours[teacher.id] > teacher.max_hours,
            "over": [violation.measure for violation in rules.loads_are_limited(problem, teacher, taught[teacher.id])],
        }
        for teacher in columns
    ]
    return respond(
        request, term, "loads", {"page": page, "columns": columns, "rows": rows, "totals": totals, "stale": stale}
    )
