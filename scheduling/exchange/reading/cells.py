"""A sheet of cells, whether it came from a workbook, a CSV file or the clipboard."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import product
from typing import NoReturn

from openpyxl.utils import get_column_letter

from scheduling import limits
from scheduling.exchange.imported import BadInput, at, refuse, shown
from scheduling.exchange.reading.decoding import decode, marked_encoding
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.notation import clock
from solver.messages import Message, say
from solver.messages import gettext_noop as _

Spot = tuple[int, int]  # Row and column, from 1.

csv.field_size_limit(limits.FILE_BYTES)  # Its own is below the longest list of names.

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
LARGEST_MERGE = 5_000
FIRST_REAL_YEAR = 1905  # Spreadsheets keep a time of day as a date before it.


def tidy(words: str) -> str:
    """Without the spaces around it, and with Excel's _xHHHH_ read."""
    return re.sub(r"_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), words.strip())


def as_text(value: object) -> str:
    if isinstance(value, datetime):
        value = value.time() if value.year < FIRST_REAL_YEAR else value.date()
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return clock(round(value.total_seconds() / 60))
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return tidy(str(value))


def whole_number(words: str) -> int | None:
    """`5`, `5.0`, `5,00` and `5.0E+00`, but not `1.000`, which might be one or a thousand."""
    if re.fullmatch(r"[0-9](?:[.,][0-9]{1,15})?[eE]\+0?[0-9]", words):
        number = Decimal(words.replace(",", "."))
        return int(number) if number == int(number) else None
    if re.fullmatch(r"[0-9]{1,6}[.,](?:9{9}|0{9})[0-9]{0,9}", words):  # What a sum of decimals leaves.
        return round(float(words.replace(",", ".")))
    found = re.fullmatch(r"(-?[0-9]{1,12})(?:[.,]0{1,2})?", words)
    return int(found[1]) if found else None


@dataclass(frozen=True)
class Place(Message):
    """A cell, as people are told of it and as a reader finds it again."""

    sheet: str = ""
    spot: Spot = (0, 0)


def place_in(message: Message) -> Place | None:
    place = message.values.get("place")
    return message if isinstance(message, Place) else place_in(place) if isinstance(place, Message) else None


@dataclass
class Sheet:
    name: str
    texts: dict[Spot, str] = field(default_factory=dict)
    colours: dict[Spot, str] = field(default_factory=dict)  # RRGGBB.
    merged: dict[Spot, Spot] = field(default_factory=dict)  # Each covered cell's top left one.
    formulas: set[Spot] = field(default_factory=set)
    dates: set[Spot] = field(default_factory=set)
    faults: set[Spot] = field(default_factory=set)  # Such as #REF!, or a formula whose result was not saved.
    widths: dict[int, int] = field(default_factory=dict)  # Of a text file's rows, empty cells included.
    hidden: bool = False
    has_hidden_cells: bool = False
    listed: int = 0  # Names read from lists so far. A workbook can repeat one long list at no cost in size.

    @cached_property
    def rows(self) -> dict[int, dict[int, str]]:
        """Those that have any text, in order."""
        found: dict[int, dict[int, str]] = {}
        for (row, column), words in sorted(self.texts.items()):
            found.setdefault(row, {})[column] = words
        return found

    def text(self, row: int, column: int) -> str:
        return self.texts.get(self.merged.get((row, column), (row, column)), "")

    def colour(self, row: int, column: int) -> str:
        return self.colours.get(self.merged.get((row, column), (row, column)), "")

    def value(self, row: int, column: int) -> str:
        """The text of a cell that matters, and so must have a value."""
        if self.merged.get((row, column), (row, column)) in self.faults:
            self.refuse(
                row, column, _("the formula has no result. Open the file in Excel and save it, or type the value.")
            )
        return self.text(row, column)

    def number(self, row: int, column: int) -> int | None:
        words = self.value(row, column)
        if words and whole_number(words) is None:
            self.refuse(row, column, _("“%(value)s” is not a whole number."), value=shown(words))
        return whole_number(words)

    def place(self, row: int, column: int) -> Message:
        values = {"sheet": shown(self.name), "cell": f"{get_column_letter(column)}{row}"}
        return Place(_("%(sheet)s, cell %(cell)s"), values, self.name, (row, column))

    def part(self, keeps: Callable[[Spot], bool]) -> Sheet:
        return replace(self, texts={spot: words for spot, words in self.texts.items() if keeps(spot)})

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        if (right - left + 1) * (bottom - top + 1) <= LARGEST_MERGE and len(self.merged) < limits.CELLS:
            self.merged.update(dict.fromkeys(product(range(top, bottom + 1), range(left, right + 1)), (top, left)))

    def put_value(self, row: int, column: int, value: object) -> None:
        if value is not None and (words := as_text(value)):
            self.put(row, column, words)
        if isinstance(value, date) and value.year >= FIRST_REAL_YEAR:
            self.dates.add((row, column))

    def refuse(self, row: int, column: int, template: str, /, **values: str | int | Message) -> NoReturn:
        raise BadInput([at(self.place(row, column), say(template, **values))])

    def put(self, row: int, column: int, words: str) -> None:
        self.check_size(row, column)
        self.texts[row, column] = words

    def check_size(self, row: int, column: int) -> None:
        if row > limits.SHEET_ROWS or column > limits.SHEET_COLUMNS or len(self.texts) >= limits.CELLS:
            template = _(
                "this lies past the limit of %(rows)d rows, %(columns)d columns or %(cells)d cells. Delete it."
            )
            self.refuse(
                row,
                min(column, 16384),
                template,
                rows=limits.SHEET_ROWS,
                columns=limits.SHEET_COLUMNS,
                cells=limits.CELLS,
            )


def delimiter_of(written: str, is_heading: Callable[[str], bool]) -> str:
    """The one that gives a row with the most headings, and failing that the most cells."""
    lines = written[:20_000].splitlines()[:30]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip(" \"'") for cell in line.split(delimiter)] for line in lines]
        widths = Counter(len(row) for row in rows)
        headings = max((sum(map(is_heading, row)) for row in rows), default=0)
        # In a table of one column, a comma is part of a name.
        whole = any(len(row) == 1 and is_heading(row[0]) for row in rows) and headings < 2
        return headings, 0 if whole else max(widths, default=0)

    return max("\t;,|", key=merit)


def read_csv(name: str, content: bytes, interview: Interview, is_heading: Callable[[str], bool]) -> Sheet:
    if "\0" in content.decode(marked_encoding(content) or "ascii", "ignore"):
        refuse(_("This is not a kind of file that puvtt reads: a workbook, a CSV table, or a timetabler's file."))
    written, sheet, skipped = decode(content, interview), Sheet(name), 0
    if hint := re.match(r'"?sep=(.)"?[\r\n]+', written):  # Excel's own hint.
        delimiter, written, skipped = hint[1], written[hint.end() :], 1
    else:
        delimiter = delimiter_of(written, is_heading)
    if written.count(delimiter) > 2 * limits.CELLS:
        refuse(_("The file has more than %(most)d values, which no term needs."), most=limits.CELLS)
    # Excel ends a quoted cell at its quote, but people leave spaces after it.
    written = re.sub(rf'" ++(?={re.escape(delimiter)}|\r|\n|$)', '"', written)
    quote = "'" if re.match(rf"'[^'\n]+'{re.escape(delimiter)}'", written) else '"'
    lines, row = io.StringIO(written, newline=""), skipped
    reader = csv.reader(lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True, strict=True)
    try:
        for row, values in enumerate(reader, start=1 + skipped):
            if values and row <= limits.SHEET_ROWS:
                sheet.widths[row] = len(values)
            for column, value in enumerate(values, start=1):
                if words := tidy(
                    value[1:] if value.startswith("'") and value[1:].startswith(FORMULA_STARTS) else value
                ):
                    sheet.put(row, column, words)
    except (csv.Error, ValueError) as error:
        if isinstance(error, BadInput):
            raise
        sheet.refuse(row + 1, 1, _("this row has a quotation mark that is not closed, or text after one."))
    return sheet
