"""iCalendar files: each lecture as one event, which recurs on the dates of its weeks."""

from __future__ import annotations

import math
import re
import uuid
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar

from scheduling.exchange.imported import refuse
from scheduling.exchange.reading import weekdays
from scheduling.exchange.writing import term_dates, zones
from scheduling.presenting.schedules import Schedules, minutes
from solver.messages import gettext_noop as _
from solver.problem import Lecture, Problem

WEEK = timedelta(days=7)


def possible(problem: Problem) -> bool:
    return problem.calendar is not None and len(problem.days) <= len(weekdays.KEYS)


def printable(words: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", words)


def recurrence(held: list[date], last: date, *, weekly: bool) -> tuple[int, list[date]]:
    """The weeks between occurrences, and the dates up to `last` to leave out."""
    step = 1 if weekly else math.gcd(*((day - held[0]) // WEEK for day in held)) or 1
    every = (held[0] + WEEK * week for week in range(0, (last - held[0]) // WEEK + 1, step))
    return step, sorted(set(every) - set(held))


def write(schedules: Schedules, lectures: Iterable[Lecture], title: str, identity: str, sequence: int = 0) -> bytes:
    """An event's identifier comes from `identity` and its course, so a moved lecture replaces the old one."""
    problem, dates = schedules.problem, schedules.problem.calendar
    if dates is None:
        refuse(_("A calendar needs the term's first and last day and its time zone. Set them first."))
    if not possible(problem):
        refuse(_("A calendar needs a week of at most seven days."))
    zone = ZoneInfo(dates.time_zone)

    def moment(day: date, clock: int) -> datetime:
        return datetime.combine(day, time(), zone) + timedelta(minutes=clock)

    calendar = icalendar.Calendar()
    for name, value in {
        "prodid": "-//puvtt//timetable//EN",
        "version": "2.0",
        "x-wr-calname": printable(title),
    }.items():
        calendar.add(name, value)
    # Even with no event, since RFC 5545 asks for at least one component.
    calendar.add_component(zones.described(dates.time_zone, dates.first_day, dates.last_day))
    seen: Counter[str] = Counter()
    for lecture in sorted(lectures, key=lambda x: x.spot):
        seen[lecture.course] += 1
        if not (held := term_dates.dates_of(problem, lecture)):
            continue
        start = minutes(problem.bell(lecture.day, lecture.period).start)
        end = minutes(problem.bell(lecture.day, lecture.periods[-1]).end) or 1440
        card, event = schedules.card(lecture, "room"), icalendar.Event()
        first, last = held[0], held[-1] if card.weeks else dates.last_day
        step, left_out = recurrence(held, last, weekly=not card.weeks)
        rule = {"freq": "weekly", "until": moment(last, 1439).astimezone(UTC)}
        fields = {
            "uid": uuid.uuid5(uuid.NAMESPACE_URL, f"puvtt:{identity}:{lecture.course}:{seen[lecture.course]}"),
            "dtstamp": datetime.now(UTC),
            "sequence": sequence,
            "summary": printable(f"{card.title} ({card.activity})" if card.activity else card.title),
            "description": printable(" · ".join(filter(None, [card.people, card.weeks]))),
            "location": printable(lecture.room or ""),
            "dtstart": moment(first, start),
            "dtend": moment(first, end),
            "rrule": rule if step == 1 else {**rule, "interval": step},
            "exdate": [moment(day, start) for day in left_out],
        }
        for name, content in fields.items():
            if content or name == "sequence":
                event.add(name, content)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
