"""Writing workbooks in which users' text stays text."""

from __future__ import annotations

import io
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.worksheet.worksheet import Worksheet

TITLE_LENGTH = 31
NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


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


def saved(book: Workbook) -> bytes:
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
