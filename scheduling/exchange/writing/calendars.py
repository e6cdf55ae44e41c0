"""iCalendar files: each lecture as a weekly event between the term's dates."""

from __future__ import annotations

import re
import uuid
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar

from scheduling.exchange.imported import refuse
from scheduling.exchange.reading import weekdays
from scheduling.exchange.writing import zones
from scheduling.presenting.schedules import Schedules, minutes
from solver.messages import gettext_noop as _
from solver.problem import Lecture, Problem

WEEK = timedelta(days=7)


def possible(problem: Problem) -> bool:
    return problem.calendar is not None and len(problem.days) <= len(weekdays.KEYS)


def printable(words: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f]", " ", words)


def write(schedules: Schedules, lectures: Iterable[Lecture], title: str, identity: str, sequence: int = 0) -> bytes:
    """An event's identifier comes from `identity` and its course, so a moved lecture replaces the old one."""
    problem, dates = schedules.problem, schedules.problem.calendar
    if dates is None:
        refuse(_("A calendar needs the term's first and last day and its time zone. Set them first."))
    if not possible(problem):
        refuse(_("A calendar needs a week of at most seven days."))
    # Whoever offers the file tells of this guess: see `weekdays.guess_told`.
    zone, days = ZoneInfo(dates.time_zone), weekdays.known(problem) or range(len(problem.days))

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
        first = dates.first_day + timedelta(days=(days[lecture.day] - dates.first_day.weekday()) % 7)
        while first in dates.holidays:
            first += WEEK
        if first > dates.last_day:
            continue
        start, end = (
            minutes(problem.periods[lecture.period].start),
            minutes(problem.periods[lecture.periods[-1]].end) or 1440,
        )
        card, event = schedules.card(lecture, "room"), icalendar.Event()
        fields = {
            "uid": uuid.uuid5(uuid.NAMESPACE_URL, f"puvtt:{identity}:{lecture.course}:{seen[lecture.course]}"),
            "dtstamp": datetime.now(UTC),
            "sequence": sequence,
            "summary": printable(card.subject),
            "description": printable(card.people),
            "location": printable(lecture.room or ""),
            "dtstart": moment(first, start),
            "dtend": moment(first, end),
            "rrule": {"freq": "weekly", "until": moment(dates.last_day, 1439).astimezone(UTC)},
            "exdate": [
                moment(day, start)
                for day in sorted(set(dates.holidays))
                if first < day <= dates.last_day and day.weekday() == first.weekday()
            ],
        }
        for name, content in fields.items():
            if content or name == "sequence":
                event.add(name, content)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
