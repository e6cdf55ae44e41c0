"""From the replies to a form, or from times written out in words, to what each person offers."""

from __future__ import annotations

import re
from collections.abc import Iterator

from scheduling.exchange.imported import LEFT_OUT, BadInput, shown
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.free_times import FreeTimes
from scheduling.exchange.reading.names.nobody import is_no_time
from scheduling.exchange.reading.notation import NAMES, language_of
from scheduling.exchange.reading.tables.kinds import PEOPLE
from scheduling.exchange.reading.tables.looks import MARKS
from scheduling.exchange.reading.tables.patterns import NOT_A_TIME, NOT_DAYS, Patterns, day_reader
from scheduling.exchange.reading.tables.roles import NEGATED, WEEK, slot_in, weekday_in, words_of
from scheduling.exchange.reading.tables.section_lists import person
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.times.frame import Moment
from scheduling.exchange.reading.times.phrases import WHOLE_DAY, day_words, entries_in, trimmed, with_ranges
from scheduling.exchange.reading.times.spans import numbers_in, spans_in, time_of
from scheduling.presenting.wording import folded
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, UNAVAILABLE

EXCEPT = re.compile(
    r"(?i)\b(?:excepto|except(?: for)?|menos|salvo|but not|no puedo|no disponible|not available|not|no)\b"
)
ALWAYS = re.compile(r"todos los dias|toda la semana|every ?day|all week|siempre|always")

NO_TIME = Moment("", (0, 0))  # A reply that offers nothing is still a reply.

Marks = list[tuple[Moment, str]]


class OfferList:
    def __init__(self, table: Table, interview: Interview) -> None:
        self.table, self.sheet, self.interview = table, table.sheet, interview
        self.patterns = Patterns(table, interview, [])
        worded = [part for cell in table.values(*table.every("when", "slot")) for part in EXCEPT.split(cell)]
        self.days = day_reader(list(day_words(map(with_ranges, dict.fromkeys(worded)))), interview)
        headings = [word for c in table.every("slot") for word in words_of(table.headings[c]).split() if len(word) > 4]
        self.weekdays = NAMES[language_of(headings)] if headings else self.patterns.weekdays
        columns = table.every("when", "slot", "day", "start", *WEEK)
        titled = bool(NEGATED.search(words_of(table.caption)))
        self.negated = {column for column in columns if titled or NEGATED.search(words_of(table.headings[column]))}
        self.otherwise = AVAILABLE if len(self.negated) == len(columns) else UNAVAILABLE

    def in_words(self, row: int, column: int, words: str) -> Iterator[Moment]:
        for days, span, rest in entries_in(with_ranges(words), self.days):
            if rest and (not span or re.search(r"\d", rest)):
                self.patterns.refuse(
                    row, column, _("“%(value)s” should be days with their times, such as Mon 9:00-11:00."), words
                )
            if rest:
                self.interview.note(
                    self.sheet.place(row, column),
                    _("the words “%(value)s” were left out."),
                    LEFT_OUT,
                    value=shown(rest),
                )
            yield from (Moment(day, span or WHOLE_DAY) for day in days or [""])

    def of_a_day(self, row: int, column: int, cell: str) -> list[Moment]:
        day = self.patterns.weekdays[WEEK.index(self.table.roles[column])]
        parts = [part.strip() for part in re.split("[,;\n]", cell) if part.strip()]
        if self.patterns.numbered and len(numbers := list(filter(None, map(numbers_in, parts)))) == len(parts):
            return [Moment(day, span, True) for span in numbers]
        if folded(cell) in MARKS:
            return [Moment(day, WHOLE_DAY)]
        if len(starts := list(filter(None, map(time_of, parts)))) == len(parts):
            return [Moment(day, (start, start + 60)) for start in starts]
        found = [spans_in(with_ranges(part)) for part in parts]
        if not all(spans and not any(map(trimmed, between)) for spans, between in found):
            self.patterns.refuse(row, column, NOT_A_TIME, cell)
        return [Moment(day, span) for spans, _between in found for span in spans]

    def of_a_time(self, row: int, column: int, cell: str) -> list[Moment]:
        heading = self.table.headings[column]
        if not (span := slot_in(heading)):
            self.patterns.refuse(self.table.header or row, column, NOT_A_TIME, heading)
        weekday = weekday_in(heading)
        days = [self.weekdays[weekday] if weekday is not None else ""] if folded(cell) in MARKS else self.days(cell)
        if not days:
            self.patterns.refuse(row, column, NOT_DAYS, cell)
        return [Moment(day, span) for day in days]

    def marks(self, row: int) -> Marks:
        table, found = self.table, Marks()
        for column in table.every("when", "slot", *WEEK):
            cell, role = self.sheet.value(row, column), table.roles[column]
            numbered = self.patterns.numbered and cell.isdigit()
            mark = AVAILABLE if numbered else MARKS.get(folded(cell), AVAILABLE)
            if not cell or (is_no_time(cell) and cell != "?") or mark == UNAVAILABLE:
                found += [(NO_TIME, self.otherwise)] if cell else []
                continue
            mark = UNAVAILABLE if column in self.negated else mark
            if role == "when":
                offered, *but = EXCEPT.split(cell)
                always = (
                    ALWAYS.fullmatch(folded(trimmed(offered)))
                    or folded(offered) in MARKS
                    or (but and not trimmed(offered))
                )
                found += [
                    (x, mark) for x in ([Moment("", WHOLE_DAY)] if always else self.in_words(row, column, offered))
                ]
                opposite = AVAILABLE if mark == UNAVAILABLE else UNAVAILABLE
                found += [(x, opposite) for words in but for x in self.in_words(row, column, words)]
            else:
                found += [(x, mark) for x in (self.of_a_time if role == "slot" else self.of_a_day)(row, column, cell)]
        if not table.has("when", "slot", *WEEK):
            found += [(moment, UNAVAILABLE if self.negated else AVAILABLE) for moment in self.by_days_and_times(row)]
        return found

    def by_days_and_times(self, row: int) -> list[Moment]:
        written, start = self.table.text(row, "day"), self.table.text(row, "start")
        days = self.patterns.days(written) if written else [""] * bool(start)
        if written and not days:
            self.patterns.refuse(row, self.table.columns["day"], NOT_DAYS, written)
        worded = () if self.patterns.numbered else spans_in(with_ranges(start))[0]
        spans = worded or (self.patterns.spans(row, start, self.table.text(row, "end")) if start else [WHOLE_DAY])
        return [Moment(day, span, self.patterns.numbered and bool(start)) for day in days for span in spans]

    def offers(self) -> Iterator[tuple[str, str, FreeTimes]]:
        """With the role and the name as it is written."""
        table, name = self.table, ""
        role = table.kind[:-1] if table.has(table.kind[:-1]) else next(role for role in PEOPLE if table.has(role))
        column = table.columns[role]
        for row in table.rows:
            place = self.sheet.place(row, column)
            try:
                name = person(table, row, column) or (name if table.has("day") else "")
                if not name:
                    self.sheet.refuse(row, column, _("this is missing."))
                if marks := self.marks(row):
                    offer = FreeTimes(place, marks, self.otherwise, is_whole=table.has("slot", *WEEK))
                    yield "teacher" if role == "name" else role, name, offer
                else:
                    self.interview.note(
                        place, _("%(name)s gave no times, and was left as they were."), LEFT_OUT, name=shown(name)
                    )
            except BadInput as error:
                self.interview.bad_rows += error.messages
