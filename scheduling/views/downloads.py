from __future__ import annotations

import re

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from scheduling.exchange import excel_schedules
from scheduling.schedules import Schedules
from scheduling.services import store
from scheduling.views import access

TYPES = {"xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"}


def download(content: bytes, name: str, extension: str) -> HttpResponse:
    stem = re.sub(r"[^\w.,()+ -]+", "-", name).strip(" .-")[:120] or "puvtt"
    disposition = content_disposition_header(as_attachment=True, filename=f"{stem}.{extension}")
    return HttpResponse(content, content_type=TYPES[extension], headers={"Content-Disposition": disposition})


def schedules(request: HttpRequest, pk: int) -> HttpResponse:
    version = access.version(request, pk)
    stored, timetable = store.read(version.term_id, version)
    return download(excel_schedules.write(Schedules(stored.problem, timetable)), f"{version.term} - {version}", "xlsx")
