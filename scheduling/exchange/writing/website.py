"""A published timetable as static pages, which need no server and ask nothing of any other."""

from __future__ import annotations

import hashlib
import re
from functools import cache

from django.conf import settings
from django.template import Context, Engine
from django.utils.text import slugify

from scheduling.exchange.writing import calendars, term_dates
from scheduling.presenting import own_week
from scheduling.presenting.news import News, index_of, page_of
from scheduling.presenting.schedules import Schedules
from solver.problem import Resource

ASSETS = ("css/base.css", "css/colours.css", "css/grids.css", "css/schedules.css", "js/website.js", "icon.svg")
OWN_WEEK, OWN_WEEK_SCRIPT = f"{own_week.SCOPE}.html", "js/own_week.js"
SCHEDULE_FILE = re.compile(rf"(group|teacher|room)-[a-z0-9_-]*[0-9a-f]{{8}}\.(html|ics)|{re.escape(OWN_WEEK)}")


@cache
def engine() -> Engine:
    """Not the site's, whose tags need the database's models."""
    return Engine(dirs=[str(settings.ASSETS / "templates")], builtins=["django.templatetags.i18n"])


def stem_of(resource: Resource) -> str:
    """Safe on any file system and host, and the same in every export, so that bookmarks last."""
    digest = hashlib.sha256(resource.id.encode()).hexdigest()[:8]
    return "-".join(filter(None, [resource.role, slugify(resource.id)[:40], digest]))


def files(
    schedules: Schedules,
    identity: str,
    *,
    teachers: bool = True,
    news: News | None = None,
    sequence: int = 0,
    offer: own_week.Offer | None = None,
) -> dict[str, bytes]:
    """`identity` and `sequence` are those of the calendars."""

    def page(template: str, context: dict[str, object]) -> bytes:
        return engine().get_template(f"website/{template}").render(Context(context)).encode()

    problem = schedules.problem
    pages = {stem_of(x): x for x in schedules.everyone() if teachers or x.role != "teacher"}
    offer = own_week.Offer(schedules, own_week.keys_from_names(schedules)) if offer is None else offer
    index = {"schedules": schedules, "lists": index_of(pages, news), "own_week": OWN_WEEK if offer else ""}
    found = {"index.html": page("index.html", index)}
    if offer:
        key = term_dates.key_to_weeks(problem, schedules.timetable.lectures)
        choosing = {"schedules": schedules, "offer": offer.data(news.new if news else ()), "key_to_weeks": key}
        found[OWN_WEEK] = page("own_week.html", choosing)
    for stem, resource in pages.items():
        calendar = f"{stem}.ics" if calendars.possible(problem) else ""
        lectures, title = schedules.week_of(resource), f"{problem.name} - {resource.id}"
        dates = {"calendar": calendar, "key_to_weeks": term_dates.key_to_weeks(problem, lectures)}
        link = {"own_week": offer.address_for(resource, OWN_WEEK)}
        found[f"{stem}.html"] = page("week.html", {**page_of(schedules, resource, news), **dates, **link})
        if calendar:
            found[calendar] = calendars.write(
                schedules, schedules.booked_for(resource), title, f"{identity}:{stem}", sequence
            )
    assets = (*ASSETS, OWN_WEEK_SCRIPT) if offer else ASSETS
    return found | {name.rpartition("/")[2]: (settings.ASSETS / "static" / name).read_bytes() for name in assets}
