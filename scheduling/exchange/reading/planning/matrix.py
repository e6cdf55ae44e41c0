"""The load matrix: subjects under headings that name their groups, and a column for each teacher."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from scheduling import limits
from scheduling.exchange.imported import LEFT_OUT, Note, at, shown
from scheduling.exchange.reading.cells import Sheet, whole_number
from scheduling.presenting.wording import folded
from solver.messages import Message, say
from solver.messages import gettext_noop as _

GROUPS = re.compile(r"((no|num|numero|number|#)\.? ?(de |of )?)?(grupos|groups|gpos\.?)")
HOURS = re.compile(r"(horas|hours|hrs)\b")
PER_SUBJECT = re.compile(r"materia|asignatura|subject|course|curso|grupo|group")
SUMS = re.compile(
    r"\b(horas|hours|hrs|total|totales|totals|resta|restantes?|remaining|left|rest|suma|sum|observaciones|notas|notes|faltan)\b"
)
GROUP_LIST = re.compile(r"(?P<shift>[^()]*)\((?P<groups>[^()]+)\)[^()]*")
LONGEST_MARK = 2  # An "x" or a "sí" in a teacher's column is a mistake to point out, not a remark.


@dataclass
class Line:
    row: int
    subject: str
    groups: int
    hours: int
    given: dict[str, int]  # Hours, by teacher.


@dataclass
class Section:
    row: int
    shift: str
    groups: list[str]
    lines: list[Line] = field(default_factory=list)


@dataclass
class Matrix:
    sheet: Sheet
    header: int
    subject_column: int
    groups_column: int
    hours_column: int
    teachers: dict[str, int] = field(default_factory=dict)  # Their columns.
    unread: list[int] = field(default_factory=list)  # Columns that are neither ours, nor sums, nor teachers'.
    sections: list[Section] = field(default_factory=list)

    def place(self, row: int) -> Message:
        return self.sheet.place(row, self.subject_column)


def one_line(words: str) -> str:
    return " ".join(words.split())


def is_teachers(matrix: Matrix, column: int) -> bool:
    """After our columns, any that is not remarks. Before them, where codes stand, one with whole courses' hours."""
    cells = [
        (whole_number(row[column]), hours, row[column])
        for number, row in matrix.sheet.rows.items()
        if number > matrix.header and column in row and (hours := whole_number(row.get(matrix.hours_column, "")))
    ]
    if column > max(matrix.subject_column, matrix.groups_column, matrix.hours_column):
        return not cells or any(given is not None or len(words) <= LONGEST_MARK for given, _hours, words in cells)
    return bool(cells) and all(given is not None and given % hours == 0 for given, hours, _words in cells)


def find_matrix(sheet: Sheet) -> Matrix | None:
    """By a header with the number of groups and the hours, above a heading that lists groups."""
    for row, cells in list(sheet.rows.items())[:40]:
        headings = {column: folded(words) for column, words in cells.items()}
        groups = next((column for column, words in headings.items() if GROUPS.fullmatch(words)), None)
        hours = sorted(
            (c for c, words in headings.items() if HOURS.match(words)),
            key=lambda c: not PER_SUBJECT.search(headings[c]),
        )
        if groups is None or not hours:
            continue
        listing = [
            c
            for (r, c), words in sheet.texts.items()
            if r > row and c != groups and GROUP_LIST.fullmatch(words) and not sheet.text(r, hours[0]).isdigit()
        ]
        counts = [words for (r, c), words in sheet.texts.items() if r > row and c == groups]
        if listing and 2 * sum(whole_number(words) is not None for words in counts) > len(counts):
            ours = max(set(listing), key=listing.count), groups, hours[0]
            matrix = Matrix(sheet, row, *ours)
            for column, words in cells.items():
                if column in ours or SUMS.search(headings[column]):
                    continue
                if not is_teachers(matrix, column):
                    matrix.unread.append(column)
                elif matrix.teachers.setdefault(one_line(words), column) != column:
                    sheet.refuse(row, column, _("“%(name)s” appears twice."), name=shown(words))
            return matrix
    return None


def count(sheet: Sheet, row: int, column: int) -> int | None:
    """Nothing for a cell that only a merged heading covers."""
    if sheet.merged.get((row, column), (row, column))[1] != column:
        return None
    number = sheet.number(row, column)
    if number is not None and not 0 <= number <= limits.COURSE_HOURS:
        template = _("“%(value)s” should be a whole number from %(least)d to %(most)d.")
        sheet.refuse(row, column, template, value=number, least=0, most=limits.COURSE_HOURS)
    return number


def read_sections(matrix: Matrix, notes: list[Note]) -> None:
    sheet, section = matrix.sheet, None
    for column in matrix.unread:
        template = _("the column “%(name)s” does not have a teacher's hours, and was left out.")
        cause = say(template, name=shown(sheet.text(matrix.header, column)))
        notes.append(Note(LEFT_OUT, at(sheet.place(matrix.header, column), cause)))
    for row in (row for row in sheet.rows if row > matrix.header):
        name = one_line(sheet.text(row, matrix.subject_column))
        if SUMS.match(folded(name)) or sheet.text(row, matrix.groups_column) == sheet.text(
            matrix.header, matrix.groups_column
        ):
            continue
        groups, hours = (count(sheet, row, column) for column in (matrix.groups_column, matrix.hours_column))
        if groups is None and hours is None:
            if listing := GROUP_LIST.fullmatch(name):
                names = [
                    one_line(group) for group in re.split(r"[,;]| y | and | & ", listing["groups"]) if group.strip()
                ]
                matrix.sections.append(section := Section(row, listing["shift"].strip(" :-"), names))
            elif name and any(sheet.text(row, column).isdigit() for column in matrix.teachers.values()):
                notes.append(
                    Note(
                        LEFT_OUT,
                        at(matrix.place(row), say(_("%(subject)s has no hours, and was left out."), subject=name)),
                    )
                )
        elif section is None:
            sheet.refuse(
                row,
                matrix.subject_column,
                _("no heading above this subject names its groups, as in “Morning (1A, 1B)”."),
            )
        else:
            given = {
                teacher: number for teacher, column in matrix.teachers.items() if (number := count(sheet, row, column))
            }
            section.lines.append(Line(row, name, len(section.groups) if groups is None else groups, hours or 0, given))
