"""A sheet of cells, whether it came from a workbook, a CSV file or the clipboard."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import NoReturn

from openpyxl.utils import get_column_letter

from scheduling import limits
from scheduling.exchange.decoding import decode
from scheduling.exchange.imported import BadInput, Note, at, refuse, shown
from scheduling.exchange.sheets import FORMULA_STARTS
from solver.messages import Message, say
from solver.messages import gettext_noop as _

Spot = tuple[int, int]  # Row and column, from 1.


def tidy(words: str) -> str:
    """Without the spaces around it, and with Excel's _xHHHH_ read."""
    return re.sub(r"_x(?![dD][89a-fA-F])([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), words.strip())


def whole_number(words: str) -> int | None:
    """`5`, `5.0`, `5,00` and `5.0E+00`, but not `1.000`, which might be one or a thousand."""
    if re.fullmatch(r"[0-9](?:[.,][0-9]{1,15})?[eE]\+0?[0-9]", words):
        number = Decimal(words.replace(",", "."))
        return int(number) if number == int(number) else None
    found = re.fullmatch(r"(-?[0-9]{1,12})(?:[.,]0{1,2})?", words)
    return int(found[1]) if found else None


@dataclass
class Sheet:
    name: str
    texts: dict[Spot, str] = field(default_factory=dict)
    colours: dict[Spot, str] = field(default_factory=dict)  # RRGGBB.
    merged: dict[Spot, Spot] = field(default_factory=dict)  # Each covered cell's top left one.
    formulas: set[Spot] = field(default_factory=set)
    dates: set[Spot] = field(default_factory=set)
    faults: set[Spot] = field(default_factory=set)  # Such as #REF!, or a formula whose result was not saved.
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
        return say(_("%(sheet)s, cell %(cell)s"), sheet=shown(self.name), cell=f"{get_column_letter(column)}{row}")

    def refuse(self, row: int, column: int, template: str, /, **values: str | int | Message) -> NoReturn:
        raise BadInput([at(self.place(row, column), say(template, **values))])

    def put(self, row: int, column: int, words: str) -> None:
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
        self.texts[row, column] = words


def delimiter_of(written: str, is_heading: Callable[[str], bool]) -> str:
    """The one that gives a row with the most headings, and failing that the most cells."""
    lines = written[:20_000].splitlines()[:30]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip(' "') for cell in line.split(delimiter)] for line in lines]
        widths = Counter(len(row) for row in rows)
        headings = max((sum(map(is_heading, row)) for row in rows), default=0)
        # In a table of one column, a comma is part of a name.
        whole = any(len(row) == 1 and is_heading(row[0]) for row in rows) and headings < 2
        return headings, 0 if whole else max(widths, default=0)

    return max("\t;,|", key=merit)


def read_csv(name: str, content: bytes, notes: list[Note], is_heading: Callable[[str], bool]) -> Sheet:
    written, sheet, skipped = decode(content, notes), Sheet(name), 0
    if "\0" in written:
        refuse(_("This is not a kind of file that puvtt reads: .xlsx, .csv, .zip, .fet, .ctt or .json."))
    if hint := re.match(r'"?sep=(.)"?[\r\n]+', written):  # Excel's own hint.
        delimiter, written, skipped = hint[1], written[hint.end() :], 1
    else:
        delimiter = delimiter_of(written, is_heading)
    if written.count(delimiter) > 4 * limits.CELLS:
        refuse(_("The file has more than %(most)d values, which no term needs."), most=limits.CELLS)
    # Excel ends a quoted cell at its quote, but people leave spaces after it.
    written = re.sub(rf'" ++(?={re.escape(delimiter)}|\r|\n|$)', '"', written)
    reader, row = (
        csv.reader(io.StringIO(written, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True),
        skipped,
    )
    try:
        for row, values in enumerate(reader, start=1 + skipped):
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
