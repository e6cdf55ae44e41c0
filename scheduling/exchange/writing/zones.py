"""A time zone as a calendar file describes it: by yearly rules, since Outlook is reported to misread listed dates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import icalendar

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)
CODES = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
LONG_AGO = datetime(1970, 1, 1)


class ClockChange(NamedTuple):
    onset: datetime  # By the clocks before it.
    before: timedelta
    after: timedelta


def offset(zone: ZoneInfo, moment: datetime) -> timedelta:
    return moment.astimezone(zone).utcoffset() or timedelta()


def clock_changes(zone: ZoneInfo, first: date, last: date) -> Iterator[ClockChange]:
    for days in range((last - first).days + 1):
        moment = datetime.combine(first + days * DAY, time(), UTC)
        if (before := offset(zone, moment)) != offset(zone, moment + DAY):
            while offset(zone, moment) == before:
                moment += MINUTE
            yield ClockChange((moment + before).replace(tzinfo=None), before, offset(zone, moment))


def yearly_rule(changes: Sequence[ClockChange]) -> dict[str, Any] | None:
    """Such as "the last Sunday of March", if they all keep to one."""
    first, onsets = changes[0].onset, [change.onset for change in changes]
    if len({(x.onset.month, x.onset.weekday(), x.onset.time(), x.before, x.after) for x in changes}) > 1:
        return None
    last = all((onset + 7 * DAY).month != onset.month for onset in onsets)
    weeks = {-1} if last else {(onset.day + 6) // 7 for onset in onsets}
    rule = {"freq": "yearly", "bymonth": first.month, "byday": f"{min(weeks)}{CODES[first.weekday()]}"}
    return rule if len(weeks) == 1 else None


def observance(change: ClockChange, rule: dict[str, Any] | None) -> icalendar.Component:
    part = icalendar.TimezoneDaylight() if change.after > change.before else icalendar.TimezoneStandard()
    values = {"dtstart": change.onset, "tzoffsetfrom": change.before, "tzoffsetto": change.after, "rrule": rule}
    for name, value in values.items():
        if value is not None:
            part.add(name, value)
    return part


def observances(zone: ZoneInfo, first: date, last: date) -> list[icalendar.Component]:
    years = range(first.year - 1, last.year + 2)
    changes = list(clock_changes(zone, date(years[0], 1, 1), date(years[-1], 12, 31)))
    if [change.onset.year for change in changes] == sorted([*years, *years]):
        rules = [yearly_rule(changes[half::2]) for half in (0, 1)]
        if all(rules):
            return list(map(observance, changes, rules))
    # No summer time, or none by a steady rule: each change within the term stands by itself.
    usual = offset(zone, datetime.combine(first - 2 * DAY, time(), UTC))
    return [
        observance(ClockChange(LONG_AGO, usual, usual), None),
        *(observance(x, {**(yearly_rule([x]) or {}), "count": 1}) for x in clock_changes(zone, first - 2 * DAY, last)),
    ]


@lru_cache(8)
def described(name: str, first: date, last: date) -> icalendar.Timezone:
    """Right from the first day to the last."""
    zone = icalendar.Timezone()
    zone.add("tzid", name)
    for part in observances(ZoneInfo(name), first, last + DAY):
        zone.add_component(part)
    return zone
