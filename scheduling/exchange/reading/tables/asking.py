"""Settling how each table is read: by a guess, by how the same headings were read before, or by an answer."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterator, Sequence

from openpyxl.utils import get_column_letter

from scheduling.exchange.imported import LEFT_OUT, Excerpt, Question, at, plain, shown
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables.guessing import MOST_COLUMNS, Guesser, promote
from scheduling.exchange.reading.tables.headings import COLUMNS, heading
from scheduling.exchange.reading.tables.kinds import KINDS, Setting, doubt, kind_of, lack, roles_read, twice
from scheduling.exchange.reading.tables.roles import LABELS, OFFERED, REPEATABLE
from scheduling.exchange.reading.tables.student_headings import OPTION_SETS, STUDENTS
from scheduling.exchange.reading.tables.students.columns import student_roles
from scheduling.exchange.reading.tables.students.prospectus import Prospectus
from scheduling.exchange.reading.tables.table import MEETINGS, NOTHING, SUBJECTS, Table
from scheduling.presenting.wording import folded
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Problem

TABLE, COLUMN = _("What kind of table is it?"), _("What does the column hold?")
KIND_CHOICES = (("", say(_("As its columns suggest"))), *((kind, say(label)) for kind, label in KINDS.items()))
GIVE_COURSES = ("courses", SUBJECTS, MEETINGS)
ROWS_SHOWN = 5


def signature(table: Table) -> str:
    headings = [(column, folded(words)) for column, words in table.headings.items()]
    return hashlib.sha256(repr((table.hint, headings)).encode(errors="replace")).hexdigest() if table.header else ""


def setting_of(tables: Sequence[Table], base: Problem | None) -> Setting:
    with_hours = [table for table in tables if table.has("hours") and table.has("subject", "code", "course")]
    visible = [table for table in tables if not table.sheet.hidden]
    has_week = any(table.has("start") and set(table.columns) <= set(COLUMNS["week"]) for table in visible)
    has_people = any(table.has("teacher", "group", "name") and not table.has("start") for table in visible)
    return Setting(
        courses=base.course if base else (),
        has_courses_table=any(not table.has("start", "when") for table in with_hours),
        has_hours=bool(with_hours or (base and base.courses)),
        has_week_and_people=bool(base and base.resource) or (has_week and has_people),
        sections={x.id for x in (base.courses if base else ()) if x.id == x.subject and not x.groups},
    )


class Reading:
    def __init__(
        self, table: Table, names: Names, prospectus: Prospectus, patterns: Collection[str], interview: Interview
    ) -> None:
        self.table, self.interview, self.signature = table, interview, signature(table)
        guesser = Guesser(table, names, patterns)
        kind = interview.answers.get(table.key, "")
        roles = (
            student_roles(table, names, prospectus, insist=bool(kind)) if kind in ("", STUDENTS, OPTION_SETS) else {}
        )
        table.assign(roles or guesser.guess())
        self.twice, self.remembered = guesser.twice, interview.memory(self.signature) if self.signature else {}

    def ask_columns(self) -> Iterator[Question]:
        table, read = self.table, roles_read(self.table.kind)
        offered = dict.fromkeys([*OFFERED, *COLUMNS.get(table.kind, ()), *table.roles.values()])
        offered |= dict.fromkeys(role for role in self.remembered.values() if role in LABELS)
        choices = tuple((role, say(LABELS[role])) for role in offered)
        for column, words in list(table.headings.items())[:MOST_COLUMNS]:
            letter, role = get_column_letter(column), table.roles.get(column, "")
            guess = self.remembered.get(letter, role)
            sure = column not in table.unsure or role not in read or bool(self.remembered)
            label, key = at(table.place(column), plain(f"“{shown(words)}”")), f"{table.key}-{letter}"
            self.interview.ask(Question(key, COLUMN, label, guess if guess in offered else role, choices, sure))
            yield self.interview.asked[key]

    def settle(self, setting: Setting, *, unwanted: bool) -> Excerpt:
        table, interview = self.table, self.interview
        questions = tuple(self.ask_columns())
        answers = dict(zip(table.headings, questions, strict=False))
        claimed = {question.answer for question in questions if question.changed} - set(REPEATABLE)
        claimed |= {"teacher"} & {question.answer for question in questions if question.changed}
        table.assign(
            table.roles | {c: q.answer if q.changed or q.answer not in claimed else "" for c, q in answers.items()}
        )
        guess = NOTHING if unwanted else self.remembered.get("kind", "")
        answer = interview.ask(
            Question(table.key, TABLE, table.place(), guess if guess in KINDS else "", KIND_CHOICES, True)
        )
        table.kind = answer or kind_of(table, setting)
        settled = bool(answer or self.remembered or any(question.changed for question in questions))
        for column, question in answers.items():
            if (role := table.roles.get(column, "")) != question.answer:
                interview.asked[question.key] = question.but(role)
        promote(table)
        fault = lack(table, setting) or (None if settled or table.kind == NOTHING else doubt(table))
        place = table.place()
        if self.twice and not settled and table.kind != NOTHING:
            fault, place = twice(table, self.twice[0]), table.place(self.twice[0])
        rows = [[table.headings[column] for column in answers]] if table.header else []
        rows += [[table.sheet.texts.get((row, column), "") for column in answers] for row in table.rows[:ROWS_SHOWN]]
        return Excerpt(
            table.place(),
            interview.asked[table.key],
            say(KINDS[table.kind]),
            tuple(interview.asked[question.key] for question in questions),
            tuple(tuple(map(shown, row)) for row in rows),
            self.signature,
            fault and at(place, fault),
        )


def settle(
    tables: Sequence[Table], base: Problem | None, names: Names, prospectus: Prospectus, interview: Interview
) -> list[Excerpt]:
    """A hidden sheet is read only where the term would have no courses without it."""
    listed = (x.values(column) for x in tables for column, words in x.headings.items() if heading(words) == "pattern")
    patterns = {folded(name) for its in (*listed, base.weeks if base else ()) for name in its}
    readings = [Reading(table, names, prospectus, patterns, interview) for table in tables]
    setting = setting_of(tables, base)
    for table in tables:
        table.kind = kind_of(table, setting)
        promote(table)
    needed = not setting.courses and not any(x.kind in GIVE_COURSES and not x.sheet.hidden for x in tables)
    return [
        x.settle(setting, unwanted=x.table.sheet.hidden and not (needed and x.table.kind in GIVE_COURSES))
        for x in readings
    ]


def unread(table: Table, interview: Interview) -> Iterator[Message]:
    """Notes what the reading leaves out. Yields the faults among that."""
    sheet, read = table.sheet, roles_read(table.kind)
    may_be_misspelt = table.kind == "rules" and not read <= {*table.columns, "sentence", "note"}
    for column, words in table.headings.items():
        role = table.roles.get(column)
        if role in read or (table.kind == "availability" and role is None):
            continue
        if may_be_misspelt and table.values(column):
            template = _(
                "the column “%(name)s” is not one of ours, and leaving it out could widen the rules."
                " Correct its heading, or delete it."
            )
            yield at(table.place(column), say(template, name=shown(words)))
        template = _("the column “%(name)s” is not one of ours, and was left out.")
        interview.note(table.place(column), template, LEFT_OUT, name=shown(words))
    for spot in table.strays:
        template = _("“%(value)s” stands beside the table, and was left out.")
        interview.note(sheet.place(*spot), template, LEFT_OUT, value=shown(sheet.texts[spot]))
