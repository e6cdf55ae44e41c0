"""When the rows of a list meet: by a column for each day, by days and times in one cell, or by a column for each."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NoReturn

from scheduling.exchange.imported import Question, shown
from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.nobody import is_no_time
from scheduling.exchange.reading.notation import NAMES, language_of
from scheduling.exchange.reading.tables.looks import MARKS, Look
from scheduling.exchange.reading.tables.roles import DAY_LABELS, WEEK, words_of
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.times.day_lists import TUESDAY, WEDNESDAY, DayReader
from scheduling.exchange.reading.times.frame import Moment
from scheduling.exchange.reading.times.phrases import day_words, entries_in, trimmed
from scheduling.exchange.reading.times.spans import DAY, Span, numbers_in, span_of, spans_in, time_of
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.problem import UNAVAILABLE

WHICH_M = Question(
    "day-m",
    _("Which day is M?"),
    say(_("The list has no other letter for Tuesday or Wednesday")),
    "neighbours",
    (
        ("neighbours", say(_("As the days beside it suggest"))),
        *((WEEK[n], say(DAY_LABELS[n])) for n in (TUESDAY, WEDNESDAY)),
    ),
)
NOT_A_TIME, NOT_DAYS = _("“%(value)s” is not a time such as 07:30-09:00."), _("“%(value)s” is not a list of days.")
EARLIEST_HOUR = 6  # Smaller numbers are periods.
LONGEST_IN_PERIODS = 12  # A greater length is in minutes.

Pattern = tuple[list[Moment], str]  # With the room that is written beside the time.


def lines_of(cell: str) -> list[str]:
    return [line.strip() for line in re.split(r"[\n;|]", cell) if line.strip()]


def day_reader(words: list[str], interview: Interview, *, numbers: bool = False) -> DayReader:
    days = DayReader(words, numbers=numbers)
    if days.doubtful and (answer := interview.ask(WHICH_M)) in WEEK:
        days.m = WEEK.index(answer)
    return days


def are_numbered(table: Table, columns: list[int]) -> bool:
    look = Look(part.strip() for cell in table.values(*columns) for part in cell.split(","))
    starts = [span[0] for line in look.lines if (span := numbers_in(line))]
    said = any(re.search("period|modulo|bloque|slot", words_of(table.headings[column])) for column in columns)
    afternoons = any(start > 6 for start in starts) and not any(start in (0, 1) for start in starts)
    return look.periods and (said or (min(starts) < EARLIEST_HOUR and not (afternoons and 6 not in starts)))


class Patterns:
    def __init__(self, table: Table, interview: Interview, day_rows: list[str]) -> None:
        self.table, self.sheet = table, table.sheet
        plain = [line for cell in (*table.values(*table.every("day")), *day_rows) for line in lines_of(cell)]
        self.days = day_reader(
            [*plain, *day_words(dict.fromkeys(table.values(*table.every("when"))))], interview, numbers=bool(plain)
        )
        headings = [
            word for column in table.every(*WEEK) for word in words_of(table.headings[column]).split() if len(word) > 2
        ]
        self.weekdays = NAMES[language_of(headings or [table.headings[column] for column in table.every(*WEEK)])]
        self.numbered = are_numbered(table, table.every("start") or table.every(*WEEK))
        starts = sorted({time for cell in table.values(*table.every("start")) if (time := time_of(cell))})
        step = min((b - a for a, b in pairwise(starts)), default=60)
        self.rooms_by_day = len(table.every("room")) > 1
        self.step = step if 40 <= step <= 120 else 60

    def refuse(self, row: int, column: int, template: str, words: str) -> NoReturn:
        self.sheet.refuse(row, column, template, value=shown(words))

    def spans(self, row: int, start: str, end: str) -> list[Span]:
        length = (
            float(found[0].replace(",", "."))
            if (found := re.fullmatch(r"\d{1,3}(?:[.,]\d+)?", self.table.text(row, "length")))
            else 0
        )
        if self.numbered:
            listed = [
                span for part in re.split(r",|(?<![eE])\+|\s(?:y|and)\s", start) if (span := numbers_in(part.strip()))
            ]
            if last := numbers_in(end) if end else listed and length and (0, listed[0][0] + int(length)):
                listed = [(first, last[1]) for first, _end in listed[:1] if first < last[1]]
            spans = listed
        elif written := spans_in(start)[0]:
            spans = list(written)
        elif end:
            spans = list(filter(None, [span_of(start, end)]))
        else:
            hours_and_minutes = re.fullmatch(r"(\d):(\d\d)", self.table.text(row, "length").removeprefix("0"))
            lasts = (
                60 * int(hours_and_minutes[1]) + int(hours_and_minutes[2])
                if hours_and_minutes
                else length * (1 if length > LONGEST_IN_PERIODS else self.step)
            )
            spans = [(time, min(DAY, time + (round(lasts) or self.step)))] if (time := time_of(start)) else []
        if not spans:
            self.refuse(row, self.table.columns["start"], NOT_A_TIME, " - ".join(filter(None, (start, end))))
        return spans

    def by_day_columns(self, row: int, ticked: list[str]) -> Iterator[Pattern]:
        """Days that are only ticked are added to `ticked`."""
        for column in self.table.every(*WEEK):
            cell, day = self.sheet.value(row, column), self.weekdays[WEEK.index(self.table.roles[column])]
            if is_no_time(cell) or MARKS.get(folded(cell)) == UNAVAILABLE:
                continue
            spans, between = spans_in(cell, packed=True)
            beside = (
                self.sheet.value(row, column + 1)
                if self.table.roles.get(column + 1) == "room" and self.rooms_by_day
                else ""
            )
            if self.table.has("start") and not spans:
                ticked.append(day)
            elif self.numbered and (span := numbers_in(lines_of(cell)[0])):
                yield [Moment(day, span, True)], " ".join(lines_of(cell)[1:])
            elif spans:
                for n, span in enumerate(spans):
                    yield (
                        [Moment(day, span)],
                        trimmed(between[n + 1]) or trimmed(between[0]) or trimmed(between[-1]) or beside,
                    )
            else:
                self.refuse(row, column, NOT_A_TIME, cell)

    def in_one_cell(self, row: int) -> Iterator[Pattern]:
        for column in self.table.every("when"):
            cell = self.sheet.value(row, column)
            for days, span, rest in () if is_no_time(cell) else entries_in(cell, self.days):
                if span and days:
                    yield [Moment(day, span) for day in days], rest
                elif not is_no_time(rest) or days or span:
                    self.refuse(
                        row, column, _("“%(value)s” should be days with their times, such as Mon 9:00-11:00."), cell
                    )

    def of(self, row: int, day_above: str) -> list[Pattern]:
        table, ticked = self.table, list[str]()
        found = [*self.by_day_columns(row, ticked), *self.in_one_cell(row)]
        days, starts, ends = (
            lines_of(self.sheet.value(row, table.columns[key])) if table.has(key) else []
            for key in ("day", "start", "end")
        )
        days = days or ([" ".join(ticked)] if ticked else [day_above] if day_above else [])
        if (
            len(days) == 1
            and len(both := spans_in(starts[0])[0] if len(starts) == 1 else ()) > 1
            and days[0].count("/") == len(both) - 1
        ):
            days, starts = (
                [part.strip() for part in days[0].split("/")],
                [part.strip() for part in starts[0].split("/")],
            )
        if all(map(is_no_time, starts)) or (found and not days):
            return found
        if len(days) > 1 and len(starts) > 1 and len(days) != len(starts):
            self.refuse(
                row,
                table.columns["start"],
                _("“%(value)s” has more or fewer lines than its days."),
                table.text(row, "start"),
            )
        for n in range(max(len(days), len(starts))):
            written, start, end = (its[min(n, len(its) - 1)] if its else "" for its in (days, starts, ends))
            if (
                is_no_time(start)
                or (written and is_no_time(written))
                or (whole_number(start) == 0 and not self.numbered)
            ):
                found.append(([], ""))
                continue
            if not (named := ticked or self.days(written)):
                self.refuse(row, table.columns.get("day", table.columns["start"]), NOT_DAYS, written)
            found.append(
                ([Moment(day, span, self.numbered) for day in named for span in self.spans(row, start, end)], "")
            )
        return found
