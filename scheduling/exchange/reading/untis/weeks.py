"""The weeks of Untis's lessons, from their dates and the names of their lesson groups."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, timedelta

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, shown
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.untis.records import Record
from scheduling.exchange.reading.week_patterns import SCHOOL_YEAR, WeekPatterns, asked_count, part_of_term, repeated
from solver.messages import gettext_noop as _
from solver.occupancy import span
from solver.problem import Problem

ALTERNATE = re.compile(r"(?i)(?:w|wo|woche|week)?[ _-]?([ab])(?:[ _-]?(?:w|wo|woche|week))?")
HALF = re.compile(r"(?i)(?:h|hj|halbjahr|s|sem|semester)[ ._-]?([12])|([12])\.?[ _-]?(?:h|hj|halbjahr|sem|semester)")
OF_THE_LESSON, OF_THE_ROW, FIRST_DAY, LAST_DAY = 12, 45, 15, 16
WEDNESDAY = 2


def day_in(record: Record, field: int) -> date | None:
    if not (words := record.text(field)).strip("0"):
        return None
    try:
        return date.fromisoformat(words)
    except ValueError:
        record.sheet.refuse(record.row, field, _("“%(value)s” is not a date such as 20270131."), value=shown(words))


def week_of(day: date) -> int:
    return (day.toordinal() - 1) // 7


def dated(record: Record) -> tuple[int | None, int | None]:
    """A week goes to whoever has its Wednesday, so that lessons which follow one another share none."""
    start, end = day_in(record, FIRST_DAY), day_in(record, LAST_DAY)
    if start and end and end < start:
        record.sheet.refuse(record.row, LAST_DAY, _("the last day comes before the first."))
    first = week_of(start) + (start.weekday() > WEDNESDAY) if start else None
    last = week_of(end) - (end.weekday() < WEDNESDAY) if end else None
    return (week_of(start), week_of(start)) if start and first and last and last < first else (first, last)


def lesson_groups(record: Record, first: Record) -> list[str]:
    """`first` is the first row of its lesson, which speaks for the others."""
    return list(filter(None, (record.text(OF_THE_LESSON) or first.text(OF_THE_LESSON), record.text(OF_THE_ROW))))


def may_differ(rows: Sequence[Record]) -> bool:
    dates = {(row.text(FIRST_DAY), row.text(LAST_DAY)) for row in rows}
    return len(dates) > 1 or any(lesson_groups(row, row) for row in rows)


class LessonWeeks:
    def __init__(self, rows: Sequence[Record], base: Problem | None, interview: Interview) -> None:
        groups = {name for row in rows for name in lesson_groups(row, row)}
        letters = {name: "AB".index(x[1].upper()) for name in groups if (x := ALTERNATE.fullmatch(name))}
        self.turns = {name: n for name, n in letters.items() if len(name) > 1 or len(set(letters.values())) == 2}
        self.halves = {name: int(x[1] or x[2]) - 1 for name in groups if (x := HALF.fullmatch(name))}
        self.unread = groups - self.turns.keys() - self.halves.keys()
        self.first, count = self.year({dated(row) for row in rows}, base, interview)
        if not count and self.halves:
            count = asked_count(base, interview, 4, SCHOOL_YEAR)
        self.differ = bool(count or self.turns)
        self.patterns = WeekPatterns(base, max(count, 2, base.week_count if base else 0) if self.differ else 0)

    def year(
        self, spans: set[tuple[int | None, int | None]], base: Problem | None, interview: Interview
    ) -> tuple[int | None, int]:
        """Its first week and their number, if the lessons' dates differ. An open end is half a year away."""
        known = [week for its in spans for week in its if week is not None]
        if len(spans) < 2:
            return None, 0
        half, is_open = SCHOOL_YEAR // 2, (None, None) in spans and len(spans) == 2
        starts = [last - half + 1 for first, last in spans if first is None and last == min(known)]
        ends = [first + half - 1 for first, last in spans if last is None and first == max(known)]
        first, last = min([*known, *starts]), max([*known, *ends])
        if base and base.calendar and week_of(base.calendar.first_day) <= min(known):
            first, last = week_of(base.calendar.first_day), max(*known, week_of(base.calendar.last_day))
        elif is_open:
            last = max(last, first + SCHOOL_YEAR - 1)
        if last - first >= limits.WEEKS:
            template = _("The lessons' dates span more than %(most)d weeks, and were left out.")
            interview.note(None, template, LEFT_OUT, most=limits.WEEKS)
            return None, 0
        monday = date.min + timedelta(weeks=max(0, first))
        template = _("The lessons' dates were read as weeks 1 to %(count)d. Week 1 begins on %(day)s.")
        interview.note(None, template, count=last - first + 1, day=str(monday))
        return first, last - first + 1

    def of(self, record: Record, leading: Record) -> int:
        count, weeks = self.patterns.count, self.patterns.every
        first, last = dated(record if record.text(FIRST_DAY) or record.text(LAST_DAY) else leading)
        if self.first is not None:
            start, end = 0 if first is None else first - self.first, count if last is None else last - self.first + 1
            weeks &= span(start, end - start)
        is_whole = weeks == self.patterns.every
        for name in lesson_groups(record, leading):
            if name in self.turns:
                weeks = weeks & repeated(1 << self.turns[name], 2, count) or weeks
            elif name in self.halves and is_whole:  # Dates say it better.
                weeks = weeks & part_of_term(self.halves[name], 2, count) or weeks
        return weeks
