"""The requests that a director makes most, on a stored term."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

from django.test import Client

from scheduling.models import Term, Version
from scheduling.presenting.kinds import KINDS


def director_requests(client: Client, term: Term) -> dict[str, Callable[[], Any]]:
    version = term.versions.get()
    lecture = version.lectures.filter(locked=False, length=1, course__teachers_fixed=False)[0]
    page, home = version.get_absolute_url(), term.get_absolute_url()
    view = f"?by=group&id={lecture.course.groups.all()[0].pk}"
    days = cycle([(lecture.day + 1) % len(term.days), lecture.day])

    def picked() -> dict[str, int]:
        return {"pick": lecture.pk, "revision": Version.objects.get(pk=version.pk).revision}

    def about(action: str) -> Any:
        return client.get(f"{page}{action}/{view}&pick={lecture.pk}&revision={picked()['revision']}")

    def move() -> Any:
        return client.post(
            f"{page}edit/{view}",
            {"action": "move", "day": next(days), "period": lecture.period, "force": 1, **picked()},
        )

    pages = {
        "home": home,
        **{f"timetable by {by}": f"{page}?by={by}" for by in ("group", "teacher", "room", "all")},
        **{
            name: f"{home}{name}/"
            for name in (*(f"{kind}s" for kind in KINDS), "expertise", "loads", "versions", "week")
        },
        "a course": lecture.course.get_absolute_url(),
        "a teacher": term.teachers.all()[0].get_absolute_url(),
        "compare": f"{home}compare/?a={version.pk}&b={version.pk}",
    }
    asked = {name: partial(about, name.replace(" ", "-")) for name in ("preview", "other rooms", "other teachers")}
    return {**{name: partial(client.get, address) for name, address in pages.items()}, **asked, "move": move}
