"""Writing workbooks in which users' text stays text."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Font
from openpyxl.worksheet.worksheet import Worksheet

from scheduling.exchange.reading.cells import FORMULA_STARTS

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TITLE_LENGTH = 31
LINE_HEIGHT = 13.5
NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


FONT = "Calibri"


def font(size: float = 11, **style: Any) -> Font:
    return Font(name=FONT, family=2, size=size, **style)


def escaped(words: str) -> str:
    """With Excel's own _xHHHH_ for what a cell cannot hold or would lose, so that a name comes back exactly."""
    awkward = r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|^[\s']|\s\Z|_(?=x[0-9A-Fa-f]{4}_)|(?<=\") (?= *[,\n])"
    return re.sub(awkward, lambda found: f"_x{ord(found[0]):04X}_", words)


def file_stem(name: str) -> str:
    """A name that every system takes for a file. Windows keeps some for its devices."""
    stem = re.sub(r"[^\w.,()+ -]+", "-", name).encode()[:200].decode(errors="ignore")[:120].strip(" .-") or "puvtt"
    return f"_{stem}" if re.match(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", stem) else stem


def as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    """With the mark by which Excel knows UTF-8, and an apostrophe before what it would take for a formula."""
    written = io.StringIO()
    csv.writer(written).writerows(
        [f"'{v}" if isinstance(v, str) and v.startswith(FORMULA_STARTS) else v for v in row] for row in rows
    )
    return written.getvalue().encode("utf-8-sig")


def new_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "puvtt"
    return book


def add_sheet(book: Workbook, name: str) -> Worksheet:
    """Titles are at most 31 UTF-16 units, differ by more than case, and leave out some characters."""

    def cut(title: str, length: int) -> str:
        return title.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip(" '")

    clean = re.sub(r"\s+", " ", re.sub(r"[\\/*?:\[\]]", "-", NOT_IN_XML.sub(" ", name))).strip(" '")
    taken = {"history", *(title.casefold() for title in book.sheetnames)}  # Excel keeps "History" for itself.
    title, copy = cut(clean, TITLE_LENGTH) or "-", 1
    while title.casefold() in taken:
        copy += 1
        title = f"{cut(clean, TITLE_LENGTH - len(str(copy)) - 3)} ({copy})"
    sheet: Worksheet = book.create_sheet(title)
    return sheet


def put(sheet: Worksheet, row: int, column: int, value: Any, **style: Any) -> Cell:
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.value = NOT_IN_XML.sub(" ", value)
        cell.data_type = "s"  # Otherwise a leading = makes a formula, and #N/A an error.
    else:
        cell.value = value
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def lines_needed(content: str, width: int) -> int:
    return sum(math.ceil(len(line) / (width - 3)) or 1 for line in content.split("\n"))


def fit_row(sheet: Worksheet, row: int, lines: float) -> None:
    """Rows with merged cells do not grow to fit by themselves."""
    sheet.row_dimensions[row].height = min(409, max(sheet.row_dimensions[row].height or 0, 6 + LINE_HEIGHT * lines))


def saved(book: Workbook) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
