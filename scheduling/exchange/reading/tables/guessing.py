"""A role for each column, from its values as well as its heading."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection

from scheduling.exchange.reading.names.settling import Names
from scheduling.exchange.reading.notation import weekday_choices, weekdays_in_order
from scheduling.exchange.reading.tables.headings import OWN_TABLES
from scheduling.exchange.reading.tables.looks import Look, is_group, is_person, is_room
from scheduling.exchange.reading.tables.regions import headings_in
from scheduling.exchange.reading.tables.roles import NUMERIC, OF_A_SUBJECT, REPEATABLE, WEEK, is_id, role_in, words_of
from scheduling.exchange.reading.tables.students.electives import holds_status
from scheduling.exchange.reading.tables.table import MEETINGS, OWNERS, SUBJECTS, Table
from scheduling.exchange.reading.tables.week_columns import CODE, holds_activities, holds_weeks, is_ours

MANY_CLASHES = 0.2  # Of a list's rows. A cohort has few, and sections that only share a label have many.
MOST_COLUMNS = 200
MAY_BE_DATES = ("day", "first_day", "last_day", "holidays", "term", *OWNERS, "name", "subject", "blocks", "weeks")


def is_timed(table: Table) -> bool:
    return table.has("when", "slot", *WEEK) or (table.has("start") and (table.has("day") or has_day_rows(table)))


def has_day_rows(table: Table) -> bool:
    return Look(words for row in table.rows if table.is_lone(row) for words in table.cells(row).values()).days


def promote(table: Table) -> None:
    """Gives a column that is only called Name to whoever the table is about, and a lone code its subject's place."""
    roles, kind = dict(table.roles), table.kind
    if kind[:-1] in OWNERS and not table.has(kind[:-1]) and table.has("name"):
        roles[table.columns["name"]] = kind[:-1]
    stays = table.has("course") and any(is_ours(table.headings[column], "code") for column in table.every("code"))
    if kind in ("courses", "subjects", "teachers") and not table.has("subject") and table.has("code") and not stays:
        roles[table.columns["code"]] = "subject"
    coded = [column for column in table.every("key") if CODE.search(words_of(table.headings[column]))]
    if kind in ("courses", SUBJECTS) and table.has("subject") and not table.has("code"):
        roles |= dict.fromkeys(coded[:1], "code")
    if kind == MEETINGS and table.has("course") and not table.has("subject"):
        codes, titles = table.every("code") or coded[:1], Look(table.values(table.columns["course"]))
        if codes and titles.mostly(lambda words: re.search("[a-z]{3}", words)):
            roles |= {table.columns["course"]: "subject", codes[0]: "code"}
    table.assign(roles)


class Guesser:
    def __init__(self, table: Table, names: Names, patterns: Collection[str] = ()) -> None:
        self.table, self.names, self.patterns = table, names, patterns
        headed = {column: words for column, words in table.headings.items() if words}
        own = zip(headed, headings_in(headed.values(), table.hint), strict=True)
        self.ours = {column: key for column, key in own if key}
        self.roles, self.looks = dict(self.ours), dict[int, Look]()
        self.twice: list[int] = []  # Columns whose heading means what an earlier one's does.
        self.rows = [row for row in table.rows if not table.is_lone(row)] or table.rows

    def look(self, column: int) -> Look:
        if column not in self.looks:
            self.looks[column] = Look(filter(None, (self.table.sheet.text(row, column) for row in self.rows)))
        return self.looks[column]

    def having(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role in roles)

    def by_headings(self) -> None:
        others = {column: words for column, words in self.table.headings.items() if column not in self.ours}
        days = {column: words for column, words in others.items() if weekday_choices(words)}
        if len(days) > 1 and (weekdays := weekdays_in_order(list(days.values()))):
            self.roles |= {column: WEEK[day] for column, day in zip(days, weekdays, strict=True)}
        for column, words in list(others.items())[:MOST_COLUMNS]:
            if column not in self.roles and (role := role_in(words)) is not None:
                self.roles[column] = role
        for column in self.having("start"):  # Módulo is a period, or a module.
            look, words = self.look(column), self.table.headings[column]
            if "modulo" in words_of(words) and look.wordiness > 2 and not (look.periods or look.times or look.spans):
                self.roles[column] = "start" if look.days_and_times else "code" if is_id(words) else "subject"

    def weeks_and_activities(self) -> None:
        timed, subjects = bool(self.having("day", "when", *WEEK)), self.having(*OF_A_SUBJECT, "name", "class")
        for column, words in list(self.table.headings.items())[:MOST_COLUMNS]:
            role, look, others = self.roles.get(column), self.look(column), set(subjects) - {column}
            has_subject = any(self.roles.get(other) == "subject" for other in others)
            if (
                others
                and role in (None, "", "kind", "subject")
                and (role != "subject" or has_subject)
                and holds_status(words, look)
            ):
                self.roles[column] = "status"
            elif holds_weeks(words, role, look, self.patterns, timed=timed):
                self.roles[column] = "weeks"
            elif others and holds_activities(words, role, look, has_subject=has_subject, timed=timed):
                self.roles[column] = "activity"
            elif role in ("weeks", "activity") and look.filled:
                del self.roles[column], self.ours[column]

    def corrected(self, column: int, role: str) -> str:
        """What the values say, where a heading's word has two meanings."""
        look, ours = self.look(column), column in self.ours
        if role in ("code", "activity") and ours:
            return role
        if (not look.filled and not ours and role not in ("slot", *WEEK)) or (role not in MAY_BE_DATES and look.dates):
            return role if ours and role in NUMERIC else ""
        if role in ("start", "day", "hours") and look.days_and_times:
            return "when"
        if role in ("hours", "when") and look.spans and not look.days_and_times and self.having("day"):
            return "start"
        if role == "when" and look.days:
            return "day"
        if role == "when" and not look.days_and_times and not any(re.search(r"\d\D+\d", x) for x in look.sample):
            return ""
        if role == "start" and re.fullmatch("periodo?", words_of(self.table.headings[column])):
            return (
                "term" if look.mostly(lambda words: re.search(r"\d{4}|[a-z]{4}", words)) and not look.periods else role
            )
        if role == "class":
            return self.of_a_class(look)
        if role == "hours" and look.times and not look.numbers and self.having("day") and not self.having("start"):
            return "start"
        return "" if role in NUMERIC and not ours and not look.some_numbers else role

    def of_a_class(self, look: Look) -> str:
        if look.small_numbers and self.having("group", "section", *WEEK):
            return "hours"
        if not self.having("group") and (self.having("subject", "course") or look.mostly(is_group)):
            return "group"
        return "section" if self.having("subject", "course") else "subject"

    def ids(self) -> None:
        """A table's first id is its own, if a name comes with it. The others refer to other tables."""
        table = self.table
        for column in self.having("name"):
            if is_id(table.headings[column]) and len(self.having("name", "subject", *OWNERS)) > 1:
                self.roles[column] = "key"
        if self.having("day", "when", *WEEK) and self.having("group", "room") and not self.having(*OF_A_SUBJECT):
            self.roles |= dict.fromkeys(self.having("key")[:1] if len(self.having(*OWNERS)) > 1 else (), "code")
        elif self.having("day", "when", *WEEK) and self.having("subject"):
            self.roles |= {column: "code" for column in self.having("key") if not self.look(column).numbers}
        foreign = (c for c in self.having("code", *OWNERS[1:]) if self.ours.get(c, "code") == "code")
        own = [column for column in foreign if is_id(table.headings[column])]
        filled = [column for column in self.having("name") if self.look(column).filled]
        of_subjects = table.hint in (None, "courses") and (
            role_in(table.sheet.name) == "subject" or self.having("hours")
        )
        titled = [c for c in own if self.roles[c].replace("code", "subject") == role_in(table.sheet.name)]
        own.sort(key=lambda column: column not in titled)
        if (
            filled
            and own
            and (titled or (len(own) == 1 and not self.having("hours")) or own[0] < filled[-1])
            and (self.roles[own[0]] != "code" or not self.having("subject"))
        ):
            self.roles[filled[-1]] = "subject" if self.roles[own[0]] == "code" else self.roles[own[0]]
        elif filled and of_subjects and not self.having("subject") and not is_id(table.headings[filled[-1]]):
            self.roles[filled[-1]] = "subject"
        for column in own:
            if self.roles[column] != "code" and len(self.having(self.roles[column])) > 1:
                self.roles[column] = "key"

    def one_of_each(self) -> None:
        for role in set(self.roles.values()) - {""}:
            columns = self.having(role)
            if (
                role == "start"
                and [self.look(column).times for column in columns] == [True] * 2
                and not self.having("end")
            ):
                self.roles[columns[1]] = "end"
                continue
            numbered = all(re.search(r"\d|\bco\b", words_of(self.table.headings[c])) for c in columns[1:])
            by_day = role == "room" and all(self.roles.get(column - 1) in WEEK for column in columns)
            if len(columns) < 2 or by_day or (role in REPEATABLE and (role != "teacher" or numbered)):
                continue
            timed = bool(self.having("day", "when", *WEEK))
            self.twice += [] if timed else [column for column in columns if column in self.ours][1:]

            def merit(column: int, role: str = role, timed: bool = timed) -> tuple[float, ...]:
                look = self.look(column)
                wordy = look.wordiness if role in ("subject", "teacher", "name") else 0
                return look.filled, role == "start" and not look.periods, not timed and column in self.ours, wordy

            for column in set(columns) - {max(columns, key=merit)}:
                self.roles[column] = "code" if role == "subject" else ""

    def fill(self, role: str, test: Callable[[Look], bool], *rivals: str) -> None:
        if not self.having(role, *rivals):
            free = (column for column in list(self.table.headings)[:MOST_COLUMNS] if column not in self.roles)
            if column := next((column for column in free if test(self.look(column))), None):
                self.roles[column] = role
                self.table.unsure.add(column)

    def by_values(self) -> None:
        self.fill("when", lambda look: look.days_and_times, "day", *WEEK)
        self.fill("start", lambda look: look.spans or look.times, "when")
        self.fill("end", lambda look: look.times and bool(self.having("start")))
        self.fill("day", lambda look: look.days and bool(self.having("start") or len(look.sample) > 2), "when", *WEEK)
        self.fill("start", lambda look: look.periods and bool(self.having("day")), "when")
        self.table.assign(self.roles)
        timed, free = is_timed(self.table), [column for column in self.table.headings if column not in self.roles]
        if timed and len(self.having(*OF_A_SUBJECT, *OWNERS, "name", *WEEK)) == 0 and self.are_owners(free):
            self.roles |= dict.fromkeys(free, "lectures")
        if not timed and self.having(*OWNERS, "name", "term", "start", "day") and not self.having("hours"):
            return
        if not timed and self.having("subject", "course") and self.having("group", "course", "term"):
            return
        for role in ("teacher", "group", "room", "subject"):
            self.fill(role, lambda look, kind=f"{role}s": look.mostly(self.names.rolls[kind].knows))  # type: ignore[misc]
        self.fill("teacher", lambda look: look.mostly(is_person), "name")
        self.fill(
            "subject",
            lambda look: look.wordiness > 4 and not look.mostly(is_room),
            "course",
            "name",
            "teacher" * bool(self.having("when", "slot", *WEEK) and len(free) < 2),
        )
        self.fill("group", lambda look: look.mostly(is_group))
        self.fill("room", lambda look: timed and look.mostly(is_room) and not look.numbers, *WEEK)
        self.fill("hours", lambda look: not timed and look.small_numbers and bool(self.having("subject")))

    def are_owners(self, columns: list[int]) -> bool:
        """Whether these are the columns of a school's whole timetable, one for each group or teacher."""
        headings = Look(self.table.headings[column] for column in columns)
        return len(columns) > 1 and (
            headings.mostly(is_group) or headings.mostly(is_person) or headings.mostly(is_room)
        )

    def cohorts(self) -> None:
        """Grupo may be each section's own label, and Curso a cohort."""
        table = self.table
        table.assign(self.roles)
        role = "group" if table.has("group") else "course"
        subject = next((key for key in ("subject", "code", "course") if table.has(key) and key != role), None)
        if not subject or not table.has(role) or (role == "group" and not is_timed(table)):
            return
        subjects, meeting, timing = defaultdict(set), defaultdict(list), table.every("day", "start", "when")
        weeks = table.every("weeks")
        for row in self.rows:
            if name := table.text(row, role):
                subjects[name].add(table.text(row, subject))
                times: list[tuple[str, ...]] = [
                    (str(column), words[:9])
                    for column in table.every(*WEEK)
                    if (words := table.sheet.text(row, column))
                ]
                for time in times[:1] or [tuple(table.sheet.text(row, column) for column in timing)]:
                    held = table.text(row, "term"), *(table.sheet.text(row, column) for column in weeks)
                    meeting[name, held, time].append(table.text(row, subject))
        column, several = table.columns[role], any(len(its) > 1 for its in subjects.values())
        clashes = sum(len(set(its)) - 1 for (_name, _term, time), its in meeting.items() if any(time) and all(time))
        if role == "course":
            if 2 * sum(len(its) > 1 for its in subjects.values()) > len(subjects) and not self.look(column).numbers:
                self.roles[column] = "group"
                table.unsure.add(column)
        elif clashes > max(2, MANY_CLASHES * len(self.rows)) or (
            len(subjects) > 1 and not several and not self.look(column).mostly(self.is_cohort)
        ):
            self.roles[column] = "section"
            table.unsure.add(column)

    def is_cohort(self, words: str) -> bool:
        return is_group(words) or self.names.rolls["groups"].knows(words)

    def guess(self) -> dict[int, str]:
        if not {"rule", "ignored", "role", "version", *OWN_TABLES}.intersection(self.ours.values()):
            self.by_headings()
            self.weeks_and_activities()
            for column, role in sorted(self.roles.items(), key=lambda item: item[1] == "class"):
                self.roles[column] = role and self.corrected(column, role)
            self.ids()
            self.one_of_each()
            self.by_values()
            self.cohorts()
        else:
            self.one_of_each()
        return self.roles
