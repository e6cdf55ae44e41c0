"""From a list of sections or meetings, as a registrar keeps it, to meetings."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from scheduling.exchange.imported import LEFT_OUT, BadInput, Question, at, plain, shown
from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.meetings import Meeting, keep_one_room
from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.tables.looks import Look, is_group, is_person
from scheduling.exchange.reading.tables.patterns import Patterns, lines_of
from scheduling.exchange.reading.tables.programmes import Programmes
from scheduling.exchange.reading.tables.roles import LABELS, OF_A_SUBJECT, labelled
from scheduling.exchange.reading.tables.table import Table
from scheduling.exchange.reading.tables.week_cells import WeekCells
from scheduling.exchange.reading.tables.week_columns import code_in
from scheduling.presenting.wording import folded
from solver.messages import Message, say
from solver.messages import gettext_noop as _

TERMS, HEADING_ROWS = _("The list has several terms. Which is this?"), _("What do the rows between the sections name?")
ALL_TERMS = "*"
DATED = re.compile(
    r"(?i)\d{4}|fall|spring|summer|winter|autumn|oto[nñ]o|primavera|verano|^(?:fa|sp|su)\W?\d\d|^\d\d\W?(?:fa|sp|su)"
)
HEADS = tuple((role, say(LABELS[role])) for role in ("teacher", "group", "room", "subject", "day", ""))
MOST_TERMS = 30


def person(table: Table, row: int, column: int) -> str:
    """With the surnames that have columns of their own."""
    surnames = [table.sheet.text(row, other) for other in table.every("surname")]
    return " ".join(filter(None, [table.sheet.value(row, column), *surnames]))


class SectionList:
    def __init__(
        self, table: Table, names: Names, programmes: Programmes, week_cells: WeekCells, interview: Interview
    ) -> None:
        self.week_cells, self.week_columns = week_cells, [c for c in table.every("weeks") if table.values(c)]
        self.table, self.names, self.programmes, self.interview = table, names, programmes, interview
        self.spoilt: set[str | None] = set()  # The subjects of rows that cannot be read.
        self.lone = {row: next(iter(table.cells(row).values())) for row in table.rows if table.is_lone(row)}
        self.heads = self.role_of_heading_rows()
        self.patterns = Patterns(table, interview, list(self.lone.values()) if self.heads == "day" else [])
        self.staff_columns = table.every("teacher") or table.every("name")
        first = min(table.headings)
        # A list that is sorted by its first column may write each value once.
        blanks = sum(not table.sheet.text(row, first) for row in table.rows if row not in self.lone)
        self.ditto = table.roles.get(first) if 5 * blanks > 2 * (len(table.rows) - len(self.lone)) else None
        self.above: dict[str, str] = {}

    def role_of_heading_rows(self) -> str:
        table, look = self.table, Look(self.lone.values())
        if not self.lone:
            return ""
        said = Counter(found[0] for words in self.lone.values() if (found := labelled(words)))
        guesses = {
            "day": look.days,
            **{role: True for role, count in said.items() if role and 2 * count > len(self.lone)},
        }
        guesses.setdefault("group", look.mostly(is_group))
        guesses.setdefault("teacher", look.mostly(is_person) or (table.rows[0] in self.lone and len(self.lone) > 1))
        guess = next((role for role, likely in guesses.items() if likely and not table.has(role)), "")
        row = next(iter(self.lone))
        label = at(table.sheet.place(row, min(table.cells(row))), plain(f"“{shown(self.lone[row])}”"))
        return self.interview.ask(Question(f"{table.key}-rows", HEADING_ROWS, label, guess, HEADS, guess == "day"))

    def rows_of_one_term(self) -> list[int]:
        table = self.table
        terms = Counter(words for row in table.rows if row not in self.lone and (words := table.text(row, "term")))
        if not 1 < len(terms) <= MOST_TERMS or not all(map(DATED.search, terms)):
            return table.rows
        choices = (*((term, plain(term)) for term in terms), (ALL_TERMS, say(_("All of them, as one"))))
        question = Question(
            "term", TERMS, table.place(table.columns["term"]), max(reversed(terms), key=terms.__getitem__), choices
        )
        if (term := self.interview.ask(question)) == ALL_TERMS:
            return table.rows
        template = _("only the term “%(name)s” was read. Rows of other terms: %(count)d.")
        self.interview.note(question.label, template, LEFT_OUT, name=shown(term), count=terms.total() - terms[term])
        rows, current = [], term
        for row in table.rows:
            current = current if row in self.lone else table.text(row, "term") or current
            rows += [row] if current == term or row in self.lone else []
        return rows

    def head(self, words: str) -> str:
        return found[1] if (found := labelled(words)) and found[0] in ("", self.heads) else words

    def learn(self, rows: list[int]) -> None:
        table, names = self.table, self.names
        heads = {self.heads: [self.head(words) for words in self.lone.values()]}
        staff = [person(table, row, column) for row in rows if row not in self.lone for column in self.staff_columns]
        names.learn("teachers", [*staff, *heads.get("teacher", ())])
        names.learn("groups", [*table.values(*table.every("group")), *heads.get("group", ())])
        names.expect("subjects", table.values(*table.every("subject")))

    def identity(self, row: int) -> dict[str, str]:
        """What a row says of its section. One that only has more times goes on from the row above."""
        table, value = self.table, self.table.sheet.value
        own = {
            role: " ".join(filter(None, (value(row, c) for c in table.every(role))))
            for role in (*OF_A_SUBJECT, "group", "activity")
        }
        weeks = list(filter(None, (value(row, column) for column in self.week_columns)))
        own["weeks"] = ("-" if all(map(str.isdigit, weeks[:2])) else " ").join(weeks[:2])
        own["weeks"] = " ".join([own["weeks"], *weeks[2:]]).strip()
        own["teacher"] = "; ".join(filter(None, (person(table, row, column) for column in self.staff_columns)))
        own["day"] = table.text(row, "day")
        own["label"] = min(filter(None, (value(row, c) for c in table.every("section"))), key=len, default="")
        goes_on = not any(own[role] for role in OF_A_SUBJECT)
        for role in own:
            if not own[role] and (role in (self.heads, self.ditto) or (goes_on and role != "day")):
                own[role] = self.above.get(role, "")
        self.above |= own
        return own

    def room(self, row: int, written: str, place: Message) -> str | None:
        building = self.table.text(row, "building")
        rooms = [
            x.strip() for x in re.split(r"[\n;]|\s/\s", written) if not self.names.is_vacancy("rooms", x.strip(), place)
        ]
        rooms = [
            room if room.startswith(building) or "\n" in building else f"{building} {room}" for room in rooms if room
        ]
        if len(found := self.names.real("rooms", rooms, place)) > 1:
            keep_one_room(self.interview, place, found[0])
        return next(iter(found), None)

    def meetings_of(self, row: int) -> list[Meeting]:
        table, names, own = self.table, self.names, self.identity(row)

        def place(*roles: str) -> Message:
            return table.sheet.place(row, next(iter(table.every(*roles)), min(table.headings)))

        code = " ".join(filter(None, (own["code"], own["course"])))
        subject = own["subject"] or code or re.sub(r"(?<=\d)[-/. ]\w{1,3}$", "", own["section"])
        if own["course"].isdigit() and own["subject"].isupper() and " " not in own["subject"]:  # GEOL and 110.
            subject = f"{subject} {own['course']}"
        if not subject:
            table.sheet.refuse(row, table.every(*OF_A_SUBJECT)[0], _("this row has no subject."))
        level = table.text(row, "term")
        group = (
            level + own["group"]
            if len(level) < 3 and len(own["group"]) == 1 and own["group"].isalpha()
            else own["group"]
        )
        here = place("subject") if table.has("subject") else place(*OF_A_SUBJECT)
        groups = tuple(names.several("groups", group, place("group"))) if group else ()
        self.programmes.add(groups, table.text(row, "programme"), place("programme"))
        teachers = tuple(names.staff(own["teacher"], place("teacher", "name"))) if own["teacher"] else ()
        subject = names.one("subjects", subject, here)
        section = tuple(map(folded, filter(None, (code, own["section"])))) if own["section"] or not groups else ()
        hours, students = (whole_number(table.text(row, role)) or None for role in ("hours", "students"))
        patterns = self.patterns.of(row, own["day"])
        kept_code = code_in(table, own["code"]) if own["subject"] else None
        meeting = Meeting(here, subject, groups, teachers, None, None, section, own["label"], hours, students)
        meeting, found = replace(meeting, activity=own["activity"] or None, code=kept_code), list[Meeting]()
        weeks = own["weeks"].splitlines()
        weeks = weeks if len(weeks) == len(patterns) > 1 else [own["weeks"]] * len(patterns)
        cell = table.text(row, "room") or (self.above.get("room", "") if self.heads == "room" else "")
        cell = "" if len(table.every("room")) > 1 else cell  # Each day has its own.
        rooms = lines_of(cell) if len(lines_of(cell)) == len(patterns) else [cell] * len(patterns)
        for (moments, beside), listed, held in zip(patterns, rooms, weeks, strict=True):
            room = self.room(row, beside or listed, place("room")) if beside or listed else None
            found += [replace(meeting, moment=x, room=room, weeks=self.weeks(row, held)) for x in moments]
        return found or [replace(meeting, weeks=self.weeks(row, own["weeks"]))]

    def weeks(self, row: int, cell: str) -> tuple[int, ...]:
        if not self.week_columns:
            return ()
        if not cell.strip():
            return (self.week_cells.patterns.every,)
        return self.week_cells.sets(cell, self.table.sheet, row, self.week_columns[0])

    def meetings(self) -> Iterator[Meeting]:
        self.learn(rows := self.rows_of_one_term())
        for row in rows:
            if row in self.lone and self.heads:
                self.above = {self.heads: self.head(self.lone[row])}
            elif row in self.lone:
                place = self.table.sheet.place(row, min(self.table.cells(row)))
                self.interview.note(
                    place,
                    _("“%(value)s” is alone in its row, and was left out."),
                    LEFT_OUT,
                    value=shown(self.lone[row]),
                )
            else:
                try:
                    yield from self.meetings_of(row)
                except BadInput as error:
                    self.interview.bad_rows += error.messages
                    self.spoilt.add(self.names.find("subjects", self.above.get("subject", "")))
