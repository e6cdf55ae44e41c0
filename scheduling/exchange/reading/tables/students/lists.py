"""What a table says of each student, as it is written."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from scheduling.exchange.imported import LEFT_OUT, BadInput, at, shown
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.roll import cleaned
from scheduling.exchange.reading.names.splitting import pieces
from scheduling.exchange.reading.tables.headings import NO, YES
from scheduling.exchange.reading.tables.looks import is_person
from scheduling.exchange.reading.tables.roles import words_of
from scheduling.exchange.reading.tables.students.columns import MANY, OF_A_COURSE, WITHDRAWN, in_brackets
from scheduling.exchange.reading.tables.students.prospectus import NO_CHOICE, Prospectus
from scheduling.exchange.reading.tables.table import Table
from scheduling.presenting.wording import folded
from solver.messages import Message, say
from solver.messages import gettext_noop as _

TIMESTAMP = re.compile(r"timestamp|marca temporal|completion time|hora de finalizacion")
TOTAL = re.compile(r"(?i)(?:grand |sub)?total(?:es|s)?(?: general)?:?")
RULING = re.compile(r"[-–—_=`:]+")
TICKS = (*YES, "*", "✅", "☑", "1.0", "enrolled", "inscrito", "inscrita")


class Cell(NamedTuple):
    """Cheaper than its place, of which a long list would make hundreds of thousands."""

    table: Table
    row: int
    column: int

    @property
    def place(self) -> Message:
        return self.table.sheet.place(self.row, self.column)


class Choice(NamedTuple):
    said: tuple[str, ...]  # The ways in which a row names one course or module.
    section: str = ""
    activity: str = ""
    group: str = ""


@dataclass
class Listed:
    name: str
    number: str
    cell: Cell
    groups: dict[str, Cell] = field(default_factory=dict)
    choices: dict[Choice, Cell] = field(default_factory=dict)
    by_hand: list[str] | None = None  # Only our own table says.
    has_choices: bool = False  # Whether a table has a column for them.


def plain_number(written: str) -> str:
    """A student's number, without what a spreadsheet's format has added."""
    if NO_CHOICE.fullmatch(folded(written)) or written in ("#N/A", "#REF!", "#DIV/0!"):
        return ""
    if re.fullmatch(r"\d{1,3}(?:[,.\s]\d{3})+", written):
        return re.sub(r"\D", "", written)
    return re.sub(r"^(\d+)[.,]00?$", r"\1", written)


def is_alike(one: str, other: str) -> bool:
    return sorted(words_of(one).split()) == sorted(words_of(other).split())


class Lists:
    def __init__(self, prospectus: Prospectus, interview: Interview, *, exact: bool) -> None:
        self.prospectus, self.interview, self.exact = prospectus, interview, exact
        self.students: dict[tuple[str, ...], Listed] = {}
        self.faults: list[Message] = []
        self.split = cache(lambda cell: tuple(prospectus.listed(cell)))

    def student(self, name: str, number: str, cell: Cell, namesake: str = "") -> Listed:
        key = (name, number) if self.exact else (folded(number),) if number else ("", folded(name), namesake)
        if key not in self.students:
            name = name if self.exact else cleaned(f"{name} ({namesake})" if namesake else name)
            self.students[key] = Listed(name, number, cell)
        elif number and name and (first := self.students[key].name) not in (name, "") and not is_alike(name, first):
            template = _("the number %(number)s is also that of “%(name)s”.")
            raise BadInput([at(cell.place, say(template, number=shown(number), name=shown(first)))])
        return self.students[key]

    def read(self, table: Table) -> None:
        self.faults += table.faults
        for column in table.every("roll"):
            for row in table.rows:
                if name := table.sheet.text(row, column):
                    student = self.student(name, "", Cell(table, row, column))
                    student.has_choices = True
                    student.choices[Choice((table.headings[column],))] = Cell(table, table.header, column)
        if table.has("student", "student_id"):
            Rows(table, self).read()


class Rows:
    def __init__(self, table: Table, lists: Lists) -> None:
        self.table, self.lists, self.note = table, lists, lists.interview.note
        self.column = table.columns.get("student") or table.columns["student_id"]
        self.name_columns = [*table.every("student")[:1], *table.every("surname")]
        self.one_course = [table.columns[role] for role in OF_A_COURSE if table.has(role)]
        self.choice_columns, self.mark_columns = table.every("choice"), table.every("mark")
        self.has_choices = bool(self.one_course or self.choice_columns or self.mark_columns)
        self.is_wide = len(self.choice_columns) > 1 or bool(self.mark_columns)
        self.is_of_classes = bool(re.fullmatch(MANY, words_of(table.headings[self.column])))
        self.are_replies = any(TIMESTAMP.search(folded(words)) for words in table.headings.values())
        self.above: dict[int, str] = {}
        self.withdrawn: list[Cell] = []

    def value(self, row: int, role: str) -> str:
        return self.table.sheet.value(row, self.table.columns[role]) if role in self.table.columns else ""

    def who(self, row: int) -> tuple[str, str]:
        name = " ".join(filter(None, [self.table.sheet.value(row, column) for column in self.name_columns]))
        number = self.value(row, "student_id")
        return name, number if number.isalnum() else plain_number(number)

    def choices(self, row: int) -> Iterator[tuple[Choice, Cell]]:
        table, sheet, split = self.table, self.table.sheet, self.lists.split
        more = self.value(row, "section"), self.value(row, "activity"), self.value(row, "group")
        said = {column: words for column in self.one_course if (words := sheet.value(row, column))}
        # A list that is sorted by its courses may write each once.
        if self.one_course and min(self.one_course) < self.column and not self.lists.exact:
            said = self.above = said or self.above
        if len(said) > 1 and all(len(split(words)) == 1 for words in said.values()):
            yield Choice(tuple(said.values()), *more), Cell(table, row, next(iter(said)))
            said = {}
        for column, words in (*list(said.items())[:1], *((c, sheet.value(row, c)) for c in self.choice_columns)):
            for written in split(words) if words else ():
                yield Choice((written,), *more), Cell(table, row, column)
        for column in self.mark_columns:
            if (mark := sheet.value(row, column)) and folded(mark) not in NO:
                course = in_brackets(table.headings[column])
                if folded(mark) not in (*TICKS, folded(course)):
                    sheet.refuse(row, column, _("“%(value)s” is neither yes nor no."), value=shown(mark))
                yield Choice((course,), *more), Cell(table, table.header, column)

    def names_in(self, name: str) -> list[str]:
        if not self.is_of_classes:
            return [name]
        found = [part.strip() for part in re.split(r"[;\n]", name) if part.strip()]
        parts = [part.strip() for part in name.split(",")]
        return parts if len(found) == 1 and all(map(is_person, parts)) else found

    def namesakes(self) -> set[str]:
        """Where each has one row and no number, one name in two groups is two students."""
        if not self.is_wide or self.are_replies or self.table.has("student_id") or not self.table.has("group"):
            return set()
        text = self.table.sheet.text
        names = (
            (" ".join(text(row, c) for c in self.name_columns), self.table.text(row, "group"))
            for row in self.table.rows
        )
        times = Counter(name for name, _group in {(folded(name), folded(group)) for name, group in names})
        return {name for name, count in times.items() if count > 1}

    def add(self, student: Listed, row: int, choices: list[tuple[Choice, Cell]]) -> None:
        table = self.table
        if student.cell.row != row and student.cell.table is table:
            if self.are_replies:
                template = _("%(name)s replied again, so this reply was left out.")
                self.note(student.cell.place, template, LEFT_OUT, name=shown(student.name or student.number))
                student.choices, student.groups, student.cell = {}, {}, student.cell._replace(row=row)
            elif self.is_wide:
                template = _(
                    "%(name)s has an earlier row too, and takes the courses of both."
                    " To tell namesakes apart, add a column with students' numbers."
                )
                self.note(table.sheet.place(row, self.column), template, name=shown(student.name or student.number))
        student.has_choices |= self.has_choices
        student.choices.update(choices)
        if (group := self.value(row, "group")) and group not in student.groups:
            student.groups[group] = Cell(table, row, table.columns["group"])
        if table.has("by_hand"):
            student.by_hand = [name for name, _quoted in pieces(self.value(row, "by_hand"))]

    def read(self) -> None:
        table, lists, namesakes, last = self.table, self.lists, self.namesakes(), ("", "")
        goes_on = (
            not self.is_wide and not lists.exact and self.column < min([*self.one_course, *self.choice_columns] or [0])
        )
        for row in table.rows:
            cell = Cell(table, row, self.column)
            try:
                if not lists.exact and TOTAL.fullmatch(next(iter(table.sheet.rows[row].values()))):
                    self.note(cell.place, _("this looks like a row of totals, and was left out."), LEFT_OUT)
                    continue
                if not lists.exact and all(map(RULING.fullmatch, table.sheet.rows[row].values())):
                    continue
                who = self.who(row)
                name, number = last = who if any(who) or not goes_on else last
                choices = list(self.choices(row))
                if not (name or number):
                    table.sheet.refuse(row, self.column, _("this row names no student."))
                if (standing := self.value(row, "standing")) and WITHDRAWN.fullmatch(folded(standing)):
                    self.withdrawn.append(cell)
                    choices = []
                group = self.value(row, "group") if namesakes and folded(name) in namesakes else ""
                for each in self.names_in(name):
                    self.add(lists.student(each, number, cell, group), row, choices)
            except BadInput as error:
                lists.faults += error.every
        if self.withdrawn:
            template = _("rows that are marked as withdrawn or waiting enrol nobody: %(count)d.")
            self.note(self.withdrawn[0].place, template, LEFT_OUT, count=len(self.withdrawn))
