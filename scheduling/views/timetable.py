from __future__ import annotations

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.schedules import Schedules
from scheduling.services import store
from scheduling.views import access


def show(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.version(request, pk)
    stored, timetable = store.read(version.term_id, version)
    schedules = Schedules(stored.problem, timetable)
    by = request.GET.get("by") if request.GET.get("by") in ("teacher", "room") else "group"
    weeks = [
        schedules.of(resource) for resource in getattr(stored.problem, f"{by}s") if resource.key in schedules.booked
    ]
    context = {"term": version.term, "version": version, "schedules": schedules, "weeks": weeks, "by": by}
    return render(request, "timetable/timetable.html", context)
