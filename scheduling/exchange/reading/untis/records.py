"""The rows of Untis's files. They have no header, so a file's name tells its fields, which count from 1."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from scheduling.exchange.reading.cells import Sheet
from solver.messages import Message
from solver.messages import gettext_noop as _

FILE = re.compile(r"(?i)gpu ?(\d{3})")
TIMETABLE, LESSONS, CLASSES, TEACHERS, ROOMS, SUBJECTS, REQUESTS = 1, 2, 3, 4, 5, 6, 16
READ = (TIMETABLE, LESSONS, CLASSES, TEACHERS, ROOMS, SUBJECTS, REQUESTS)


class Record(NamedTuple):
    sheet: Sheet
    row: int

    def text(self, field: int) -> str:
        return self.sheet.text(self.row, field)

    def place(self, field: int = 1) -> Message:
        return self.sheet.place(self.row, field)

    def number(self, field: int, least: int, most: int) -> int:
        number = self.sheet.number(self.row, field)
        if number is None or not least <= number <= most:
            template = _("“%(value)s” should be a whole number from %(least)d to %(most)d.")
            self.sheet.refuse(self.row, field, template, value=self.text(field), least=least, most=most)
        return number

    def count(self, field: int) -> int:
        """0 for anything but a plain count, since these fields' places differ between versions."""
        return int(words) if re.fullmatch("[0-9]{1,4}", words := self.text(field)) else 0


def number_of(sheet: Sheet) -> int | None:
    return int(found[1]) if (found := FILE.search(sheet.name)) else None


def records(sheets: Iterable[Sheet]) -> dict[int | None, list[Record]]:
    found: dict[int | None, list[Record]] = defaultdict(list)
    for sheet in sheets:
        found[number_of(sheet)] += (Record(sheet, row) for row in sheet.rows)
    return found
