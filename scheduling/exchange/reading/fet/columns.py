"""The columns of FET's CSV files. Their header is optional, so a file's name may be all that tells them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from scheduling.exchange.imported import LEFT_OUT, shown
from scheduling.exchange.reading.cells import Sheet
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.tables.headings import heading, plainly
from scheduling.exchange.reading.tables.regions import FENCE, TITLE_ROWS
from solver.messages import Message
from solver.messages import gettext_noop as _

COLUMNS = {
    "statistics_activities": "",  # It only repeats totals.
    "activities": "students sets, subject, teachers, activity tags, total duration, split duration, min days, weight,"
    " consecutive",
    "timetable": "activity id, day, hour, students sets, subject, teachers, activity tags, room",
    "students": "year, number of students per year, group, number of students per group, subgroup,"
    " number of students per subgroup",
    "rooms_and_buildings": "room, room capacity, building",
    "teachers": "teacher",
    "subjects": "subject",
    "activity_tags": "activity tag",
}
# The tables that could be nobody else's: their own headings, and a column that has numbers.
TELLING = {
    "activities": ({"students sets", "total duration", "split duration"}, 5),
    "timetable": ({"activity id", "students sets", "hour"}, 1),
    "students": ({"year", "number of students per year"}, 2),
}


@dataclass
class Reordered(Sheet):
    source: dict[int, int] = field(default_factory=dict)  # Where each column is in the file.

    def place(self, row: int, column: int) -> Message:
        return super().place(row, self.source.get(column, column))


def header_of(sheet: Sheet, kind: str) -> int:
    rows = list(sheet.rows.items())[:TITLE_ROWS]
    if kind in TELLING:
        return next((row for row, cells in rows if TELLING[kind][0] <= set(map(plainly, cells.values()))), 0)
    first = COLUMNS[kind].partition(",")[0]
    return next(
        (row for row, cells in rows[:1] if first in (plainly(cells[min(cells)]), heading(cells[min(cells)]))), 0
    )


def kind_of(sheet: Sheet) -> str | None:
    if headed := next((kind for kind in TELLING if header_of(sheet, kind)), None):
        return headed
    named = next((kind for kind in COLUMNS if sheet.name.lower().endswith(f"{kind}.csv")), None)
    if named in TELLING and not (f"_{named}" in sheet.name.lower() and sheet.text(1, TELLING[named][1]).isdigit()):
        return None
    return named


def are_fets(sheets: Sequence[Sheet]) -> bool:
    return any(kind_of(sheet) in TELLING for sheet in sheets)


def in_fets_order(sheet: Sheet, kind: str, interview: Interview) -> Sheet:
    """The rows below the header, with their columns where FET puts them."""
    header, wanted = header_of(sheet, kind), COLUMNS[kind].split(", ")
    moved = {column: column for column in range(1, len(wanted) + 1)}
    if header and kind in TELLING:
        moved = {
            column: wanted.index(plainly(x)) + 1 for column, x in sheet.rows[header].items() if plainly(x) in wanted
        }
    below = {spot: words for spot, words in sheet.texts.items() if spot[0] > header and words != FENCE}
    for column in sorted({column for _row, column in below} - moved.keys()) if COLUMNS[kind] else ():
        template = _("the column “%(name)s” is not one of ours, and was left out.")
        interview.note(sheet.place(header or 1, column), template, LEFT_OUT, name=shown(sheet.text(header, column)))
    texts = {(row, moved[column]): words for (row, column), words in below.items() if column in moved}
    return Reordered(sheet.name, texts, source={new: old for old, new in moved.items()})
