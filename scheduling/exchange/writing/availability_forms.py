"""The Excel form on which one teacher marks their availability."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from scheduling.exchange.imported import refuse, shown
from scheduling.exchange.reading import archives
from scheduling.exchange.reading.books.opening import sheets_of
from scheduling.exchange.reading.cells import Sheet, Spot
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.tables.headings import NO, YES, in_every_language, plainly
from scheduling.exchange.writing.excel_schedules import BOX, CENTRED, HEADING, QUIET
from scheduling.exchange.writing.sheets import add_sheet, escaped, fit_row, font, new_workbook, put, saved
from scheduling.presenting.schedules import between
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE, Chart, Problem, Teacher

STAMP = "puvtt availability form 1"
# The rows of the hidden sheet, by which a form is known whatever its file is called.
STAMP_ROW, TEACHER_ROW, KEY_ROW, DAYS_ROW, TIMES_ROW, ISSUED_ROW = range(1, 7)
FIRST_ROW = 5
WORDS = {AVAILABLE: _("I can"), RATHER_NOT: _("Rather not"), UNAVAILABLE: _("I cannot")}
ENDED = _("No lectures")  # In the periods that a short day lacks.
COLOURS = {AVAILABLE: "CDEBD3", RATHER_NOT: "FAEDB8", UNAVAILABLE: "F9CFC7"}


class Answer(NamedTuple):
    teacher: str
    key: str
    chart: Chart
    empty: int  # Cells, which count as "I cannot".
    title: str  # What stands where the teacher's name was written.
    issued: datetime | None  # When the form was made, if it still says so.


def times_of(problem: Problem) -> list[str]:
    return [between(period, period) for period in problem.periods]


def own_times(problem: Problem) -> dict[tuple[int, int], str]:
    """By day and period, where a day's bells differ from the usual ones."""
    bells = ((day, n, bell) for day in range(len(problem.days)) for n, bell in enumerate(problem.bells_on(day)))
    return {(day, n): between(bell, bell) for day, n, bell in bells if bell != problem.periods[n]}


def times_asked(problem: Problem) -> list[str]:
    """An answer is to these. A day that only ends earlier or later than it did leaves the answer true."""
    return [*times_of(problem), *(f"{problem.days[day]} {time}" for (day, _period), time in own_times(problem).items())]


def add_chart(sheet: Worksheet, problem: Problem, teacher: Teacher) -> None:
    words = {mark: gettext(word) for mark, word in WORDS.items()}
    own = own_times(problem)
    for column, heading in enumerate([gettext("Time"), *problem.days], start=1):
        put(sheet, FIRST_ROW, column, heading, **HEADING)
        sheet.column_dimensions[get_column_letter(column)].width = (
            28 if (column - 2) in {day for day, _period in own} else 16
        )
    for period, time in enumerate(times_of(problem)):
        row = FIRST_ROW + 1 + period
        put(sheet, row, 1, time, alignment=CENTRED, border=BOX, font=font(bold=True))
        fit_row(sheet, row, 1.2)
        for day in range(len(problem.days)):
            cell = put(
                sheet, row, 2 + day, words[teacher.mark(day, period)], alignment=CENTRED, border=BOX, font=font()
            )
            if period >= len(problem.bells_on(day)):
                put(sheet, row, 2 + day, gettext(ENDED), fill=QUIET, font=font(9, color="555555"))
            elif (day, period) in own:
                cell.number_format = f'"{own[day, period]}  "@'  # Shown before whatever is chosen.
    area = f"B{FIRST_ROW + 1}:{get_column_letter(len(problem.days) + 1)}{FIRST_ROW + len(problem.periods)}"
    choices = DataValidation(type="list", formula1=f'"{",".join(words.values())}"', showErrorMessage=True)
    for day in range(len(problem.days)):
        letter = get_column_letter(2 + day)
        choices.add(f"{letter}{FIRST_ROW + 1}:{letter}{FIRST_ROW + len(problem.bells_on(day))}")
    sheet.add_data_validation(choices)
    for mark, word in words.items():
        fill = PatternFill("solid", bgColor=COLOURS[mark])
        sheet.conditional_formatting.add(area, CellIsRule("equal", [f'"{word}"'], fill=fill))  # type: ignore[no-untyped-call]


def write(problem: Problem, teacher: Teacher, key: str) -> bytes:
    """`key` comes back in the answer, to find a teacher who has been renamed."""
    book = new_workbook()
    sheet, hidden = add_sheet(book, gettext("Availability")), add_sheet(book, "puvtt")
    sheet.sheet_view.showGridLines, sheet.freeze_panes, hidden.sheet_state = False, f"A{FIRST_ROW + 1}", "hidden"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    put(sheet, 1, 1, teacher.id, font=font(18, bold=True))
    put(sheet, 2, 1, problem.name, font=font(color="555555"))
    help_text = gettext("In each cell, choose whether you can teach then. Save the file, and send it back.")
    put(sheet, 3, 1, help_text, font=font(), alignment=Alignment(wrap_text=True, vertical="center"))
    sheet.merge_cells(start_row=3, start_column=1, end_row=3, end_column=max(4, len(problem.days) + 1))
    fit_row(sheet, 1, 1.6)
    fit_row(sheet, 3, 2)
    add_chart(sheet, problem, teacher)
    rows = [[STAMP], [teacher.id], [key], problem.days, times_asked(problem), [timezone.now().isoformat()]]
    for row, values in enumerate(rows, start=STAMP_ROW):
        for column, value in enumerate(values, start=1):
            put(hidden, row, column, escaped(value))
    return saved(book)


def marks() -> dict[str, str]:
    ours = {word: mark for mark, template in WORDS.items() for word in in_every_language(template)}
    return {**dict.fromkeys(YES, AVAILABLE), **dict.fromkeys((*NO, ""), UNAVAILABLE), "?": RATHER_NOT, **ours}


def check_week(hidden: Sheet, problem: Problem) -> None:
    for row, ours in ((DAYS_ROW, list(problem.days)), (TIMES_ROW, times_asked(problem))):
        if (theirs := list(hidden.rows.get(row, {}).values())) != ours:
            template = _("This form was made for another week. It has %(theirs)s, and the term has %(ours)s.")
            only = [[x for x in one if x not in other] or one for one, other in ((theirs, ours), (ours, theirs))]
            only = only if only[0] != theirs and only[1] != ours else [theirs, ours]
            refuse(template, theirs=", ".join(map(shown, only[0][:20])), ours=", ".join(map(shown, only[1][:20])))


def cells_of(sheet: Sheet, problem: Problem) -> list[list[Spot]] | None:
    """By their headings, since people insert and move rows and columns. None if a heading is gone."""
    days = [plainly(day) for day in problem.days]
    for row, cells in sheet.rows.items():
        headings = defaultdict[str, list[int]](list)  # Days may differ only in case or accents.
        for column, words in cells.items():
            headings[plainly(words)].append(column)
        columns = [headings[day].pop(0) if headings[day] else 0 for day in days]
        if all(columns):
            rows = {words: r for (r, column), words in sheet.texts.items() if r > row and column < min(columns)}
            if rows.keys() >= set(times := times_of(problem)):
                return [[(rows[time], column) for time in times] for column in columns]
    return None


def closed_cells(sheet: Sheet, cells: Sequence[Sequence[Spot]], problem: Problem, teacher: Teacher) -> dict[Spot, str]:
    """Those that a short day lacks, or lacked when the form was made, with the marks that the teacher keeps there."""
    ended = in_every_language(ENDED)
    return {
        spot: teacher.mark(day, period)
        for day, spots in enumerate(cells)
        for period, spot in enumerate(spots)
        if period >= len(problem.bells_on(day)) or plainly(sheet.text(*spot)) in ended
    }


def chart_in(sheet: Sheet, cells: Sequence[Sequence[Spot]], closed: Mapping[Spot, str]) -> Chart:
    known = marks()
    if {plainly(sheet.text(*spot)) for day in cells for spot in day} & in_every_language(WORDS[AVAILABLE]):
        del known["x"]  # Among cells that still say "I can", it may as well cross a period out.

    def mark(spot: Spot) -> str:
        words = sheet.value(*spot)
        if (found := known.get(plainly(words) or words)) is None:
            sheet.refuse(*spot, _("“%(value)s” is not one of the choices in the cell's list."), value=shown(words))
        return found

    return tuple("".join(closed.get(spot) or mark(spot) for spot in day) for day in cells)


def issued(hidden: Sheet, content: bytes) -> datetime | None:
    """Version 0.2 wrote no date, so there the workbook's own date of creation stands for it."""
    written = hidden.text(ISSUED_ROW, 1)
    if not written and content.startswith(b"PK"):
        properties = archives.unpack(content).get("docProps/core.xml", b"").decode(errors="replace")
        # A program that puts its own name there has put its own date too.
        found = ":creator>puvtt<" in properties and re.search(r":created\b[^>]*>([^<]+)<", properties)
        written = found[1] if found else ""
    try:
        moment = datetime.fromisoformat(written)
    except ValueError:
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def read(name: str, content: bytes, problem: Problem) -> Answer:
    sheets = sheets_of(name, content, Interview({}))
    hidden = next((sheet for sheet in sheets if sheet.text(STAMP_ROW, 1) == STAMP), None)
    if hidden is None:
        refuse(_("This is not one of the forms. Other tables of availability go in through Import."))
    check_week(hidden, problem)
    charts = [(sheet, cells) for sheet in sheets if sheet is not hidden and (cells := cells_of(sheet, problem))]
    if len(charts) != 1:
        refuse(_("The form should have one chart, with all its days and times. Some were changed, deleted or copied."))
    sheet, cells = charts[0]
    title = next(iter(next(iter(sheet.rows.values())).values()))
    teacher, key = hidden.text(TEACHER_ROW, 1), hidden.text(KEY_ROW, 1)
    closed = closed_cells(sheet, cells, problem, problem.teacher.get(teacher, Teacher(teacher)))
    empty = sum(not sheet.text(*spot) for day in cells for spot in day if spot not in closed)
    return Answer(teacher, key, chart_in(sheet, cells, closed), empty, title, issued(hidden, content))
