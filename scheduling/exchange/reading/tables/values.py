"""One row of a table, and its cells as the values that people mean."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import NoReturn, TypeVar

from scheduling import limits
from scheduling.exchange.imported import BadInput, shown
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.notation import clock, day_named, parse_times, weekday_among
from scheduling.exchange.reading.tables.headings import NO, NOBODY, YES, in_every_language, plainly
from scheduling.exchange.reading.tables.table import Table
from scheduling.presenting.wording import folded
from solver.messages import Message
from solver.messages import gettext_noop as _

T = TypeVar("T")

THROUGH = re.compile(r" ?(?:\.\.+|[–—]| (?:-|to|al?|hasta) |(?<=/\d{4})-|(?<=-\d\d)/) ?")
AWKWARD = re.compile(r'[;,"\n]|^[\s(]|\s$|^[-…]$')


def joined(names: Sequence[str], reserved: Collection[str] = ()) -> str:
    """A list in one cell. A name that could be taken for several, for nobody or for a reserved word goes in quotes."""

    def awkward(name: str) -> bool:
        return bool(AWKWARD.search(name) or (reserved and plainly(name.strip("()")) in reserved))

    return "; ".join('"' + name.replace('"', '""') + '"' if awkward(name) else name for name in names)


def each(rows: Iterable[Row], read: Callable[[Row], T]) -> list[T]:
    """Names every bad row, and not only the first."""
    found, faults = [], list[Message]()
    for row in rows:
        try:
            found.append(read(row))
        except BadInput as error:
            faults += error.every
    if faults:
        raise BadInput(faults)
    return found


class Row:
    def __init__(self, table: Table, number: int, known: Names) -> None:
        self.table, self.sheet, self.at, self.known = table, table.sheet, number, known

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

    def written(self, key: str) -> str:
        """As it stands, faults and all. A teacher's surnames may have columns of their own."""
        columns = [*self.table.every(key)[:1], *(self.table.every("surname") if key == "teacher" else ())]
        return " ".join(filter(None, (self.sheet.text(self.at, column) for column in columns)))

    def one(self, key: str, kind: str) -> str:
        return self.known.one(kind, self.name(key) and self.written(key), self.place(key))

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

    def names(self, key: str, kind: str) -> list[str]:
        cells = [self.name(key), *(self.sheet.value(self.at, column) for column in self.table.every(key)[1:])]
        place = self.place(key)
        written = [name for cell in filter(None, cells) for name in self.known.listed(kind, cell, place)]
        found = [self.known.one(kind, x, place) for x in written if not self.known.is_vacancy(kind, x, place)]
        self.sheet.listed += len(found)
        if self.sheet.listed > limits.LISTED:
            self.refuse(key, _("the lists of this sheet have more than %(most)d names in all."), most=limits.LISTED)
        merged = any(map(self.known.rolls[kind].heir, written))
        return list(dict.fromkeys(found)) if merged else found

    def says_nobody(self, key: str) -> bool:
        words = self.text(key)
        return words == "-" or (words.startswith("(") and plainly(words) in in_every_language(NOBODY))

    def names_or_nobody(self, key: str, kind: str) -> list[str] | None:
        """None for an empty cell. One that only says Staff names nobody."""
        if self.says_nobody(key):
            return []
        return self.names(key, kind) or ([] if kind == "teachers" and self.text(key).strip(";, \n") else None)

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
        """Two with `to`, `al`, `..` or a spaced dash between them are a range."""
        found: list[str] = []
        for entry in filter(None, re.split(r"[;,\s]+", THROUGH.sub("~", self.text(key)))):
            first, last = (date.fromisoformat(self.one_date(key, entry.split("~")[end])) for end in (0, -1))
            if last < first:
                self.refuse(key, _("the last day comes before the first."))
            found += (str(first + timedelta(n)) for n in range(min((last - first).days, limits.HOLIDAYS) + 1))
            if len(found) > limits.HOLIDAYS:
                self.refuse(key, _("there are too many; the most is %(max_length)d."), max_length=limits.HOLIDAYS)
        return found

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
