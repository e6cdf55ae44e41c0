"""One row of a table, and its cells as the values that people mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from typing import NoReturn

from scheduling import limits
from scheduling.exchange.imported import shown
from scheduling.exchange.tables.finding import Table
from scheduling.exchange.tables.headings import NO, NOBODY, YES, in_every_language, plainly
from scheduling.exchange.week import clock, parse_times, weekday_among, weekdays_in_order
from scheduling.presenting.wording import folded
from solver.messages import Message
from solver.messages import gettext_noop as _

LISTED = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*(?:[;,\n]|\Z)|([^;\n]+))')
AWKWARD = re.compile(r'[;,"\n]|^[\s(]|\s$|^[-…]$')


def joined(names: Sequence[str], reserved: Collection[str] = ()) -> str:
    """A list in one cell. A name that could be taken for several, for nobody or for a reserved word goes in quotes."""

    def awkward(name: str) -> bool:
        return bool(AWKWARD.search(name) or (reserved and plainly(name.strip("()")) in reserved))

    return "; ".join('"' + name.replace('"', '""') + '"' if awkward(name) else name for name in names)


class Row:
    def __init__(self, table: Table, number: int) -> None:
        self.table, self.sheet, self.at = table, table.sheet, number

    def place(self, key: str | None = None) -> Message:
        return self.sheet.place(self.at, self.table.columns.get(key or "", min(self.table.columns.values())))

    def refuse(self, key: str, template: str, **values: str | int | Message) -> NoReturn:
        column = self.table.columns.get(key, min(self.table.columns.values()))
        self.sheet.refuse(self.at, column, template, value=shown(self.sheet.text(self.at, column)), **values)

    def text(self, key: str) -> str:
        return self.sheet.value(self.at, self.table.columns[key]) if key in self.table.columns else ""

    def name(self, key: str) -> str:
        if (self.at, self.table.columns.get(key, 0)) in self.sheet.dates:
            self.refuse(
                key, _("Excel has turned this into the date %(value)s. Format the cell as text and type it again.")
            )
        return self.text(key)

    def number(self, key: str) -> int | None:
        return self.sheet.number(self.at, self.table.columns[key]) if key in self.table.columns else None

    def flag(self, key: str) -> bool | None:
        words = folded(self.text(key))
        if words and words not in (*YES, *NO):
            self.refuse(key, _("“%(value)s” is neither yes nor no."))
        return words in YES if words else None

    def blocks(self, key: str) -> list[int]:
        words = self.name(key)
        if not re.fullmatch(r"(?:[0-9]{1,4}(?![0-9])[\s+,;.]*)*+", words):
            self.refuse(key, _("“%(value)s” should be lengths such as 2+2+1."))
        return [int(length) for length in re.findall("[0-9]+", words)]

    def names(self, key: str, known: Collection[str]) -> list[str]:
        """Apart by semicolons or lines, or by commas where the whole is not a known name."""
        found = []
        for quoted, bare in LISTED.findall(self.name(key)):
            parts = [bare] if bare.strip() in known else bare.split(",")
            found += [quoted.replace('""', '"')] if quoted else [part.strip() for part in parts if part.strip()]
        self.sheet.listed += len(found)
        if self.sheet.listed > limits.LISTED:
            self.refuse(key, _("the lists of this sheet have more than %(most)d names in all."), most=limits.LISTED)
        return found

    def says_nobody(self, key: str) -> bool:
        words = self.text(key)
        return words == "-" or (words.startswith("(") and plainly(words) in in_every_language(NOBODY))

    def names_or_nobody(self, key: str, known: Collection[str]) -> list[str] | None:
        return [] if self.says_nobody(key) else self.names(key, known) or None

    def times(self, *keys: str) -> list[str]:
        """A start and perhaps an end, from one cell or two."""
        found = []
        for key in filter(self.text, keys):
            fraction = re.fullmatch(r"0[.,]([0-9]{3,}|[0-9])", self.text(key))  # An Excel time that lost its format.
            times = [clock(round(1440 * float(f"0.{fraction[1]}")))] if fraction else parse_times(self.text(key))
            if not times:
                self.refuse(key, _("“%(value)s” is not a time such as 07:30."))
            found += times
        return found

    def dates(self, key: str) -> list[str]:
        return [self.one_date(key, words) for words in re.split(r"[;,\s]+", self.text(key)) if words]

    def one_date(self, key: str, words: str) -> str:
        parts = (
            [int(part) for part in re.findall("[0-9]{1,4}", words)]
            if re.fullmatch(r"[0-9]+([-/.][0-9]+){2}", words)
            else []
        )
        readings = set()
        for year, month, day in ((0, 1, 2), (2, 1, 0), (2, 0, 1)) if len(parts) == 3 else ():
            with suppress(ValueError):
                readings |= {str(date(parts[year], parts[month], parts[day]))} if parts[year] > 1900 else set()
        if len(readings) != 1:
            self.refuse(key, _("“%(date)s” is no date, or could be two. Write it as 2027-01-31."), date=shown(words))
        return readings.pop()

    def day(self, key: str, days: Sequence[str], column: Collection[str]) -> int:
        found = day_named(self.text(key), days, weekday_among(self.text(key), column))
        if found is None:
            self.refuse(key, _("“%(value)s” is not one of the term's days, or could be two of them. Write it in full."))
        return found


def day_named(words: str, days: Sequence[str], weekday: int | None) -> int | None:
    """By its name in the term, or else by the weekday that it stands for."""
    if words in days:
        return days.index(words)
    if (names := [folded(day) for day in days]).count(folded(words)) == 1:
        return names.index(folded(words))
    weekdays = weekdays_in_order(days) or []
    return weekdays.index(weekday) if weekday in weekdays else None
