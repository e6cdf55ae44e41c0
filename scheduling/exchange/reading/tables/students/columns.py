"""Whether a table is of students or option sets, and the roles of its columns if so."""

from __future__ import annotations

import re
from collections import Counter

from scheduling.exchange.reading.cells import Sheet, whole_number
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables.headings import heading, in_every_language, plainly
from scheduling.exchange.reading.tables.looks import Look, is_group, is_person
from scheduling.exchange.reading.tables.regions import TITLE_ROWS, is_header, with_columns
from scheduling.exchange.reading.tables.roles import ID, NAME, WEEK, role_in, words_of
from scheduling.exchange.reading.tables.student_headings import COLUMNS, LABELS, OPTION_SETS
from scheduling.exchange.reading.tables.students.prospectus import Prospectus
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.tables.week_columns import ACTIVITY, OF_AN_ACTIVITY
from scheduling.presenting.wording import folded

ONE = r"student|alumn[oa]|estudiante|pupil|learner|alun[oa]|etudiante?|eleve"
MANY = r"students|alumn[oa]s|estudiantes|pupils|alunos|etudiants"
NUMBER = r"matricula|(?:no|num|numero|n) (?:de )?(?:control|cuenta)|boleta|carne|expediente|legajo|roll (?:no|number)"
FILLER = r"de|del|la|el|of|s|a|y|and|full|completo|first|given|your|tu|su|what|is|cual|es|apellidos?|n"
STUDENT = re.compile(rf"(?:(?:{FILLER}|{NAME}|{ID}) )*(?:{ONE}|{NUMBER})(?: (?:{FILLER}|{NAME}|{ID}|{ONE}))*")
ENROLMENTS = re.compile(rf"\b(?:{ONE}|{MANY}|enroll?ments?|inscri\w+|matriculas|registrations?|roster)\b")
CHOICE = re.compile(r"\b(?:choices?|choose|options?|electives?|optativas?|electivas?|opcion(?:es)?|eleccion|elige)")
WITHDRAWN = re.compile(r"drop\w*|withdr\w+|cancel\w+|wait\w*(?: list\w*)?|baja(?: \w+)?|retirad[oa]|anulad[oa]")
STANDING = re.compile(r"\b(?:status|estado|estatus|situacion)\b")
OF_A_COURSE = ("course", "code", "subject")
OF_OTHER_TABLES = ("hours", "day", "start", "when", "slot", "capacity", "students", "teacher", "room", *WEEK)
OF_OTHER_TABLES += ("max_courses", "max_hours", "max_daily_hours", "max_days", "shift")
SAMPLED_ROWS, MOST_COLUMNS, LARGEST_CLASS = 1_000, 2_000, 999


def ours(words: str) -> str | None:
    keys = ("by_hand", "option_set", "apart", "dealt")
    return next((key for key in keys if plainly(words) in in_every_language(LABELS[key])), None)


def in_brackets(words: str) -> str:
    """A form's grid puts each course after the question."""
    return found[1] if (found := re.search(r"\[([^\[\]]+)\]$", words)) else words


class StudentColumns:
    def __init__(self, table: Table, names: Names, prospectus: Prospectus) -> None:
        self.table, self.names, self.prospectus = table, names, prospectus
        self.rows = table.rows[:: 1 + len(table.rows) // SAMPLED_ROWS]
        self.words = {column: words_of(words) for column, words in table.headings.items()}
        self.usual = {column: role_in(words) for column, words in table.headings.items()}
        self.looks: dict[int, Look] = {}

    def look(self, column: int) -> Look:
        if column not in self.looks:
            self.looks[column] = Look(filter(None, (self.table.sheet.text(row, column) for row in self.rows)))
        return self.looks[column]

    def holds_courses(self, column: int) -> bool:
        return self.look(column).mostly(lambda cell: any(map(self.prospectus.knows, self.prospectus.listed(cell))))

    def holds_strangers(self, column: int) -> bool:
        rolls = self.names.rolls.values()
        return self.look(column).mostly(lambda cell: not any(roll.knows(cell) for roll in rolls))

    def role(self, column: int) -> str:
        written, words, usual, look = (
            self.table.headings[column],
            self.words[column],
            self.usual[column],
            self.look(column),
        )
        if own := ours(written):
            return own
        if STUDENT.fullmatch(words):
            is_number = re.search(rf"\b(?:{ID}|{NUMBER})\b", words) and not re.search(rf"\b(?:{NAME})\b", words)
            return "student_id" if is_number else "student"
        if self.prospectus.knows(in_brackets(written)) and not heading(written):
            return "roll" if look.mostly(is_person) else "mark"
        if re.fullmatch(MANY, words) and look.mostly(lambda cell: is_person(re.split("[;,\n]", cell)[0])):
            return "student" if self.holds_strangers(column) else ""
        if usual in ("name", "key") and self.holds_courses(column) and not look.numbers:
            return "code" if usual == "key" else "subject"
        if usual == "surname" and re.search(r"\b(?:nombres?|first)\b", words):
            return "name"
        if usual in ("name", "key", "surname", "section"):
            return str(usual)
        if usual == "group" or (
            usual in ("class", "course", "term", None) and look.mostly(self.names.rolls["groups"].knows)
        ):
            return "group"
        if OF_AN_ACTIVITY.search(words) and look.mostly(lambda cell: ACTIVITY.fullmatch(folded(cell))):
            return "activity"
        if STANDING.search(words):
            return "standing"
        if heading(written) == "course":
            return "course"
        several = re.search(r"\d|^(?:first|second|third|primera?|segund[oa]|tercera?) ", words)
        if usual is None and look.filled and look.marks and not CHOICE.match(words):
            return "mark"
        if (
            CHOICE.search(words)
            or (usual in OF_A_COURSE and several)
            or (usual in (None, "class") and self.holds_courses(column))
        ):
            return "choice"
        return usual if usual in OF_A_COURSE else "subject" if re.fullmatch("modul[eo]s?", words) else ""

    def marks_courses(self, roles: dict[int, str]) -> bool:
        marked = (self.table.headings[column] for column, role in roles.items() if role == "mark")
        return any(self.prospectus.knows(in_brackets(words)) for words in marked)

    def roles(self) -> dict[int, str]:
        roles = {column: self.role(column) for column in list(self.table.headings)[:MOST_COLUMNS]}
        if "option_set" in roles.values():
            return {column: role for column, role in roles.items() if role in COLUMNS[OPTION_SETS]}
        times = Counter(self.words.values())
        roles |= {c: "choice" for c, role in roles.items() if role in OF_A_COURSE and times[self.words[c]] > 1}
        if not self.marks_courses(roles) and {"choice", *OF_A_COURSE}.intersection(roles.values()):
            roles = {column: role for column, role in roles.items() if role != "mark"}  # Such as Paid.
        first = next((column for column, role in roles.items() if role == "student"), None)
        if first and "name" in roles.values() and self.look(first).mostly(lambda cell: re.search(r"\d", cell)):
            roles[first] = "student_id"
        for plain, role in (("name", "student"), ("key", "student_id")):
            for column in [column for column in roles if roles[column] == plain]:
                roles[column] = "" if role in roles.values() else role
        if not {"student", "student_id", "roll"}.intersection(roles.values()):
            free = (column for column, role in roles.items() if not role and self.usual[column] in (None, ""))
            for column in [c for c in free if self.look(c).mostly(lambda cell: is_person(cell) or "@" in cell)][:1]:
                roles[column] = "student"
        return roles

    def are_students(self, roles: dict[int, str]) -> bool:
        """Headings such as Name and Subject are a list of teachers' too."""
        table, held = self.table, set(roles.values())
        people = [column for column, role in roles.items() if role in ("student", "student_id")]
        others = {role for column, role in self.usual.items() if not roles.get(column)}.intersection(OF_OTHER_TABLES)
        if held & {"option_set", "by_hand"} or held - {"", "mark"} == {"roll"}:
            return True
        for column in (c for c in people if STUDENT.fullmatch(self.words[c]) or re.fullmatch(MANY, self.words[c])):
            look = self.look(column)
            counts = look.mostly(lambda cell: cell[0] != "0" and (whole_number(cell) or LARGEST_CLASS) < LARGEST_CLASS)
            if not others and (re.search(rf"\b(?:{ONE}|{MANY})\b", self.words[column]) or table.hint is None):
                return True
            if not counts and not look.mostly(is_group) and self.prospectus.course and table.hint is None:
                return bool(re.search(ONE, self.words[column])) or ("student" in held and "teacher" not in others)
        if not people or others or table.hint or not all(map(self.holds_strangers, people)):
            return False
        if ENROLMENTS.search(words_of(table.caption[:200])):
            return bool(held & {"choice", "mark", *OF_A_COURSE}) or self.look(people[0]).mostly(is_person)
        named = [column for column, role in roles.items() if role in ("choice", *OF_A_COURSE)]
        if self.marks_courses(roles):
            return True
        table.unsure.update(people)
        outnumber = len(set(table.values(people[0]))) > len(self.names.rolls["teachers"].exact) > 0
        return any(
            self.holds_courses(column)
            and (
                outnumber
                or CHOICE.search(self.words[column])
                or not self.look(column).mostly(self.names.rolls["subjects"].knows)
            )
            for column in named
        )


def may_be_of_students(table: Table, prospectus: Prospectus) -> bool:
    """By the headings alone, so that other tables cost nothing."""
    headings = table.headings.values()
    if any(STUDENT.fullmatch(words_of(words)) or ours(words) for words in headings):
        return True
    its = {
        role_in(words) for words in headings if not prospectus.knows(words) and not re.fullmatch(MANY, words_of(words))
    }
    return bool(prospectus.course) and its.isdisjoint(OF_OTHER_TABLES)


def student_roles(table: Table, names: Names, prospectus: Prospectus, *, insist: bool = False) -> dict[int, str]:
    """Empty for a table of anything else."""
    if insist or may_be_of_students(table, prospectus):
        columns = StudentColumns(table, names, prospectus)
        roles = columns.roles()
        if insist or columns.are_students(roles):
            return roles
        table.unsure.clear()
    return {}


def students_table(sheet: Sheet, hint: str | None, names: Names, prospectus: Prospectus) -> Table | None:
    """A sheet that begins with a list of students. Its headings may be courses' codes, which look like data."""
    rows = list(sheet.rows)
    widest = max((len(sheet.rows[row]) for row in rows[:TITLE_ROWS]), default=0)
    for number, header in enumerate(rows[:TITLE_ROWS]):
        cells = sheet.rows[header]
        if 2 * len(cells) <= widest or any(x.endswith(":") for x in cells.values()):
            continue
        is_headed = any(STUDENT.fullmatch(words_of(x)) or role_in(x) or ours(x) for x in cells.values())
        if not is_headed and not all(map(prospectus.knows, cells.values())):
            continue
        caption = " ".join([sheet.name, *(x for row in rows[:number] for x in sheet.rows[row].values())])
        table = Table(sheet, header, dict(cells), hint, caption)
        if not may_be_of_students(table, prospectus):
            return None
        for row in rows[number + 1 :]:
            if row - 1 not in sheet.rows and sheet.rows[row] != cells and begins_another(sheet, row):
                break
            table.rows += [row] if sheet.rows[row] != cells else []
        if cells and min(cells) > 1 and any(1 in sheet.rows[row] for row in table.rows[:1]):  # The corner is empty.
            table.headings = {1: "", **cells}
        return table if student_roles(with_columns(table), names, prospectus) else None
    return None


def begins_another(sheet: Sheet, row: int) -> bool:
    headers = [row, row + 1] if len(sheet.rows[row]) == 1 and row + 1 in sheet.rows else [row]
    return any(is_header(sheet, header, None) for header in headers)
