"""The one path that every sheet takes: cut into regions, each read as something, and all made into one term."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from scheduling.exchange.imported import LEFT_OUT, BadInput, Excerpt, Imported, Question, Unsettled, at, refuse, shown
from scheduling.exchange.reading.cells import Sheet, place_in
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables import asking
from scheduling.exchange.reading.tables import student_headings as of_students
from scheduling.exchange.reading.tables.assembly import GridSheet, assemble
from scheduling.exchange.reading.tables.grid_marks import are_of_availability
from scheduling.exchange.reading.tables.grids import RECESS, Grid, find_grids
from scheduling.exchange.reading.tables.headings import COLUMNS, KINDS_LIST, LISTS, in_every_language, plainly, title
from scheduling.exchange.reading.tables.kinds import KINDS
from scheduling.exchange.reading.tables.long_lists import rejoined
from scheduling.exchange.reading.tables.looks import is_person
from scheduling.exchange.reading.tables.regions import REMARK_WORDS, tables_in
from scheduling.exchange.reading.tables.students.columns import students_table
from scheduling.exchange.reading.tables.students.electives import Electives
from scheduling.exchange.reading.tables.students.enrolling import NO_TERM, Enrolling
from scheduling.exchange.reading.tables.students.prospectus import Prospectus
from scheduling.exchange.reading.tables.table import MEETINGS, NOTHING, OFFERS, OWNERS, SUBJECTS, Table
from scheduling.exchange.reading.tables.totals import without_totals
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Problem, Timetable

BAD_ROWS = Question(
    "bad-rows",
    _("Some rows cannot be read"),
    say(_("What should be done with them?")),
    "stop",
    (("stop", say(_("Stop, so that I can correct the file"))), ("leave", say(_("Leave them out")))),
)
GRID_KINDS = (
    (MEETINGS, say(_("Grids of lectures"))),
    (OFFERS, say(_("Grids of availability"))),
    (NOTHING, say(KINDS[NOTHING])),
)
NO_TABLE = _("No table was found. The first row needs headings such as Room, Group, Teacher, Subject and Hours.")
FEW = 0.1  # Of the rows of other people's lists, which are left out unasked.
MOST_ROUNDS = 12  # Leaving a row out may spoil those that refer to it.
OF_THE_WEEK = ("term", "week", "bells")  # Without one of their rows, the others would mean something else.
SENTENCE_WORDS = 5
MOST_REGIONS = 2_000


def note_hidden(sheet: Sheet, interview: Interview, *, is_read: bool) -> None:
    name = shown(sheet.name)
    if sheet.hidden and is_read:
        interview.note(None, _("The sheet “%(sheet)s” is hidden, and was read all the same."), sheet=name)
    elif sheet.hidden and sheet.texts:
        interview.note(None, _("The sheet “%(sheet)s” is hidden, and was left out."), LEFT_OUT, sheet=name)
    elif sheet.has_hidden_cells and is_read:
        interview.note(None, _("“%(sheet)s” has hidden rows or columns, which were read too."), sheet=name)


def beside(sheet: Sheet, grids: Iterable[Grid]) -> Sheet:
    used = {spot for grid in grids for spots in (grid.frame, *(slot.spots for slot in grid.slots)) for spot in spots}
    return sheet.part(lambda spot: spot not in used and not RECESS.fullmatch(sheet.texts[spot])) if used else sheet


def below(sheet: Sheet, table: Table) -> Sheet:
    """What follows a table, but for repeats of its header."""
    last, header = max([table.header, *table.rows]), sheet.rows[table.header]
    rows = [row for row in sheet.rows if row > last and sheet.rows[row] != header]
    return replace(sheet, texts={(row, column): words for row in rows for column, words in sheet.rows[row].items()})


def is_remark(table: Table, row: int, column: int) -> bool:
    """A sentence that stands alone, below an empty row or where a course would have its hours."""
    words = table.sheet.texts[row, column]
    if table.kind[:-1] not in OWNERS or is_person(words) or ";" in words:
        return False
    apart, length = row - 1 not in table.sheet.rows, len(words.split())
    lacks_hours = table.kind == "courses" and table.has("hours") and (apart or row == table.rows[-1])
    return (lacks_hours and length >= REMARK_WORDS) or (apart and length >= SENTENCE_WORDS)


def tidy(table: Table, interview: Interview) -> None:
    """Of our own tables' rows, those that only continue a list, add up or give a subtitle are no items."""
    sheet, columns = table.sheet, list(table.roles)
    for row in [row for row in table.rows if len(table.cells(row)) == 1 and len(columns) > 1]:
        first = row, min(table.cells(row))
        if sum(sheet.merged.get((row, column)) == first for column in columns) > 1:
            interview.note(sheet.place(*first), _("this looks like a subtitle, and was left out."), LEFT_OUT)
            table.rows.remove(row)
        elif is_remark(table, *first):
            table.strays.append(first)
            table.rows.remove(row)
    lists = [column for column, role in table.roles.items() if COLUMNS.get(table.kind, {}).get(role) in LISTS]
    table.rows = list(rejoined(sheet, table.rows, lists))
    if table.kind[:-1] in OWNERS or table.kind == SUBJECTS:
        table.rows = list(without_totals(sheet, table.rows, interview.notes))


class Workbook:
    def __init__(self, sheets: Sequence[Sheet], base: Problem | None, interview: Interview) -> None:
        self.base, self.interview, self.excerpts = base, interview, list[Excerpt]()
        self.sheets = [sheet for sheet in sheets if plainly(sheet.text(1, 1)) not in in_every_language(KINDS_LIST)]
        self.grid_sheets, self.tables, numbers = list[GridSheet](), list[Table](), count(1)
        self.remarks: list[Table] = []  # Whatever stands around grids, unless it turns out to be a table.
        names = Names(base, interview.fork())
        prospectus = Prospectus(base, names.rolls["courses"])
        for sheet in self.sheets:
            if students := students_table(sheet, title(sheet.name), names, prospectus):
                students.key = f"table-{next(numbers)}"
                self.tables.append(students)
                sheet = below(sheet, students)
            if grids := find_grids(sheet):
                self.grid_sheets.append(self.ask_grids(sheet, grids, f"table-{next(numbers)}"))
            for table in tables_in(beside(sheet, grids)):
                if grids and (not table.header or len(table.rows) < 2 or len(table.headings) < 2):
                    self.remarks.append(table)
                elif table.header or table.rows:
                    table.key = f"table-{next(numbers)}"
                    self.tables.append(table)
            if len(self.tables) + len(self.grid_sheets) > MOST_REGIONS:
                refuse(_("The file has more than %(most)d tables, which no term needs."), most=MOST_REGIONS)
        self.excerpts += asking.settle(self.tables, base, names, prospectus, interview)

    def ask_grids(self, sheet: Sheet, grids: list[Grid], key: str) -> GridSheet:
        guess = NOTHING if sheet.hidden else OFFERS if are_of_availability(grids) else MEETINGS
        place = sheet.place(*grids[0].spot)
        kind = self.interview.ask(Question(key, asking.TABLE, place, guess, GRID_KINDS, True))
        names = tuple(shown(grid.name) for grid in grids[:12])
        self.excerpts.append(Excerpt(place, self.interview.asked[key], dict(GRID_KINDS)[kind], (), (names,)))
        return GridSheet(kind, grids)

    def unsettled(self, messages: Iterable[Message], interview: Interview) -> Unsettled:
        return Unsettled(messages, interview.questions, self.excerpts)

    def doubts(self) -> list[Message]:
        """A sheet that is not understood may be passed over only where the file's meaning is plain without it."""
        found = [excerpt.doubt for excerpt in self.excerpts if excerpt.doubt]
        read = [table for table in self.tables if table.kind != NOTHING]
        cells = sum(len(table.rows) * len(table.roles) for table in read)
        has_more = any(sheet.kind != NOTHING for sheet in self.grid_sheets)
        complete = has_more or any(table.kind in asking.GIVE_COURSES for table in read)
        for table in self.tables:
            unknown = table.kind == NOTHING and not self.interview.asked[table.key].answer
            large = len(table.headings) > 2 and len(table.rows) * len(table.headings) > max(cells, 20)
            if unknown and (not (read or has_more) or (large and not complete)):
                found.append(at(table.place(), say(_("this table was not recognised. Say what its columns hold."))))
        if not (found or read or has_more):
            found.append(say(NO_TABLE))
        return found

    def note_what_is_left(self) -> None:
        interview, read = self.interview, {x.sheet.name for x in self.tables if x.kind != NOTHING}
        read |= {x.grids[0].sheet.name for x in self.grid_sheets if x.kind != NOTHING}
        for sheet in self.sheets:
            note_hidden(sheet, interview, is_read=sheet.name in read)
            if sheet.texts and sheet.name not in read and not sheet.hidden:
                interview.note(
                    None,
                    _("“%(sheet)s” has none of our headings, and was left out."),
                    LEFT_OUT,
                    sheet=shown(sheet.name),
                )
        for table in self.tables:
            if table.kind == NOTHING and table.sheet.name in read:
                interview.note(table.place(), _("this table was left out."), LEFT_OUT)
        for table in self.remarks:
            for spot, words in table.sheet.texts.items() if table.sheet.name in read else ():
                template = _("“%(value)s” stands beside the table, and was left out.")
                interview.note(table.sheet.place(*spot), template, LEFT_OUT, value=shown(words))

    def drop(self, faults: Sequence[Message]) -> bool:
        """Takes out the rows that the faults are in. False, and nothing done, if one is no row's that can go."""
        rows = {(x.sheet.name, row) for x in self.tables if x.kind not in (*OF_THE_WEEK, NOTHING) for row in x.rows}
        found = {(place.sheet, place.spot) if (place := place_in(fault)) else ("", (0, 0)) for fault in faults}
        if any((sheet, spot[0]) not in rows for sheet, spot in found):
            return False
        for table in self.tables:
            reach = range(min(table.headings), max(table.headings) + 2)
            bad = {row for sheet, (row, column) in found if sheet == table.sheet.name and column in reach}
            table.rows, table.faults = [row for row in table.rows if row not in bad], []
        return True

    def leave_out(self, faults: Sequence[Message], interview: Interview, *, unasked: bool) -> None:
        question = self.interview.asked.get(BAD_ROWS.key) or replace(BAD_ROWS, answer="leave" if unasked else "stop")
        answer = question.answer if question.key in self.interview.asked else self.interview.ask(question)
        interview.asked[BAD_ROWS.key] = self.interview.asked[BAD_ROWS.key]
        if answer == "stop":
            raise self.unsettled(faults, interview)
        for fault in faults:
            for each in {self.interview, interview}:
                each.note(None, _("%(fault)s The row was left out."), LEFT_OUT, fault=fault)

    def read(self, name: str, timetable: Timetable) -> Imported:
        if doubts := self.doubts():
            raise self.unsettled(doubts, self.interview)
        self.note_what_is_left()
        tables = [table for table in self.tables if table.kind != NOTHING]
        for table in tables:
            if table.kind in (*COLUMNS, SUBJECTS):
                tidy(table, self.interview)
        if faults := [fault for table in tables for fault in asking.unread(table, self.interview)]:
            raise self.unsettled(faults, self.interview)
        enrolments = [table for table in tables if table.kind in of_students.TITLES]
        if (tables := [table for table in tables if table not in enrolments]) or any(
            x.kind != NOTHING for x in self.grid_sheets
        ):
            imported, interview = self.assembled(name, tables, timetable)
        elif self.base:
            imported, interview = Imported(self.base), self.interview.fork()
        else:
            raise self.unsettled([say(NO_TERM)], self.interview)
        if enrolments:
            enrolling = Enrolling(imported, self.base, enrolments, interview)
            imported = enrolling.read()
            if enrolling.doubts.open:
                raise self.unsettled(enrolling.doubts.open, interview)
            if enrolling.faults:
                self.leave_out(enrolling.faults, interview, unasked=False)
        notes = (*interview.told(), *imported.notes)
        return replace(imported, notes=notes, questions=interview.questions, excerpts=tuple(self.excerpts))

    def assembled(self, name: str, tables: Sequence[Table], timetable: Timetable) -> tuple[Imported, Interview]:
        electives = Electives(self.base, tables)
        for left in reversed(range(MOST_ROUNDS)):
            interview = self.interview.fork()
            try:
                imported = assemble(name, tables, self.grid_sheets, electives.with_groups(), timetable, interview)
                break
            except BadInput as error:
                if not left or not self.drop(error.every):
                    raise self.unsettled(error.every, interview) from None
                self.leave_out(error.every, interview, unasked=False)
        if interview.bad_rows:
            rows = sum(len(table.rows) for table in tables) + sum(
                len(g.slots) for x in self.grid_sheets for g in x.grids
            )
            bad = list({str(fault): fault for fault in interview.bad_rows}.values())
            self.leave_out(bad, interview, unasked=len(bad) <= max(FEW * rows, 1) < rows)
        return electives.set_apart(imported, interview), interview
