"""A version as files and as pages to print."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import content_disposition_header

from scheduling.exchange import formats
from scheduling.exchange.reading import weekdays
from scheduling.exchange.writing import calendars, data_tables, excel_schedules, term_dates
from scheduling.exchange.writing.sheets import XLSX_TYPE, file_stem
from scheduling.models import Version
from scheduling.presenting.kinds import KINDS
from scheduling.presenting.schedules import Schedules
from scheduling.services import store
from scheduling.services.publishing import SCOPES
from scheduling.views import access
from scheduling.views.helpers import number
from solver.problem import Lecture, Resource

TYPES = {
    "xlsx": XLSX_TYPE,
    "csv": "text/csv; charset=utf-8",
    "ics": "text/calendar; charset=utf-8",
    "json": "application/json",
    "zip": "application/zip",
}


def download(content: bytes, name: str, extension: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=f"{file_stem(name)}.{extension}")
    return HttpResponse(content, content_type=TYPES[extension], headers={"Content-Disposition": disposition})


def scope_choices(stored: store.Stored) -> list[dict[str, Any]]:
    return [{"kind": kind, "title": KINDS[kind].title, "names": stored.choices(kind)} for kind in SCOPES]


def parse_scope(scope: str) -> tuple[str, int]:
    """`group-12`, or nothing for everyone."""
    kind, _dash, pk = scope.partition("-")
    if scope and kind not in SCOPES:
        raise Http404
    return kind, number(pk) if kind else 0


def printed(request: HttpRequest, schedules: Schedules, resources: Sequence[Resource]) -> HttpResponse:
    weeks = [(schedules.of(x), term_dates.key_to_weeks(schedules.problem, schedules.week_of(x))) for x in resources]
    return render(request, "sharing/print.html", {"schedules": schedules, "weeks": weeks})


class Selection(NamedTuple):
    version: Version
    schedules: Schedules
    resources: list[Resource]
    lectures: Sequence[Lecture]
    title: str


def select(request: HttpRequest, pk: int) -> Selection:
    version, (kind, key) = access.version(request, pk), parse_scope(request.GET.get("scope", ""))
    stored, timetable = store.read(version.term_id, version)
    if kind and key not in stored.choices(kind):
        raise Http404
    schedules, name = Schedules(stored.problem, timetable), stored.choices(kind)[key] if kind else ""
    resources = schedules.scope(kind, name)
    own = [resource for resource in resources if kind != "programme" or resource.role == "group"]
    return Selection(
        version,
        schedules,
        resources,
        schedules.lectures_of(own) if kind else timetable.lectures,
        f"{version.term} - {name or version}",
    )


def index(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.version(request, pk)
    stored, timetable = store.read(version.term_id, version)
    context = {
        "scopes": scope_choices(stored),
        "warning": Schedules(stored.problem, timetable).warning,
        "weekday_guess": weekdays.guess_told(stored.problem),
    }
    return render(request, "sharing/export.html", {"term": version.term, "version": version, **context})


def schedules(request: HttpRequest, pk: int) -> HttpResponse:
    chosen = select(request, pk)
    return download(excel_schedules.write(chosen.schedules, chosen.resources), chosen.title, "xlsx")


def to_print(request: HttpRequest, pk: int) -> HttpResponse:
    chosen = select(request, pk)
    return printed(request, chosen.schedules, chosen.resources)


def lectures(request: HttpRequest, pk: int) -> HttpResponse:
    chosen = select(request, pk)
    return download(
        data_tables.lectures_csv(chosen.schedules.problem, chosen.schedules.timetable, chosen.lectures),
        chosen.title,
        "csv",
    )


def calendar(request: HttpRequest, pk: int) -> HttpResponse:
    chosen = select(request, pk)
    identity = f"{chosen.version.term.created.isoformat()}:{request.GET.get('scope', '')}"
    lectures = chosen.lectures
    if len(chosen.resources) == 1:  # As in a group's published calendar, which has none of its options.
        lectures = chosen.schedules.booked_for(chosen.resources[0])
    return download(calendars.write(chosen.schedules, lectures, chosen.title, identity), chosen.title, "ics")


def data(request: HttpRequest, pk: int, extension: str) -> HttpResponse:
    version = access.version(request, pk)
    stored, timetable = store.read(version.term_id, version)
    return download(formats.WRITERS[f".{extension}"](stored.problem, timetable), version.term.name, extension)
