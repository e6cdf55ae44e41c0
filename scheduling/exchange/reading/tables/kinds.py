"""Which kind of table a set of roles makes, and when that reading should not be trusted."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from scheduling.exchange.imported import shown
from scheduling.exchange.reading.tables import student_headings as of_students
from scheduling.exchange.reading.tables.guessing import is_timed
from scheduling.exchange.reading.tables.headings import COLUMNS, OWN_TABLES, TITLES, heading
from scheduling.exchange.reading.tables.looks import MARKS
from scheduling.exchange.reading.tables.roles import AVAILABILITY, LABELS, OF_A_SUBJECT, WEEK, role_in, words_of
from scheduling.exchange.reading.tables.student_headings import OPTION_SETS, STUDENTS
from scheduling.exchange.reading.tables.table import GRIDS, MEETINGS, NOTHING, OFFERS, OWNERS, SUBJECTS, Table
from scheduling.presenting.wording import folded
from solver.messages import Message, say
from solver.messages import gettext_noop as _

KINDS = {
    MEETINGS: _("A list of sections or meetings"),
    OFFERS: _("People's availability"),
    GRIDS: _("Grids of the week"),
    SUBJECTS: _("Subjects and their hours"),
    **{kind: ours for kind, (ours, _others) in TITLES.items()},
    STUDENTS: _("Students and their courses"),
    OPTION_SETS: of_students.TITLES[OPTION_SETS],
    NOTHING: _("Nothing: leave it out"),
}
LISTS_OF_NAMES = ("teachers", "groups", "rooms")
PEOPLE = (*OWNERS[1:], "name")
TIMES = ("day", "start", "end", "when", "slot", *WEEK)
# Columns that only one table has, for a table whose first column is just "Name".
TELLTALES = {
    **dict.fromkeys(("programme", "shift"), "groups"),
    **dict.fromkeys(("max_courses", "max_hours", "max_days", "surname"), "teachers"),
    "capacity": "rooms",
}
ALSO_READ = {
    "availability": (*OWNERS, *WEEK),
    "timetable": ("teacher", "subject", "group", "end", "code", "activity"),
    "teachers": ("key", "surname", "when", "slot", *WEEK),
    "groups": ("key", "term", "when", "slot", *WEEK),
    "rooms": ("key", "when", "slot", *WEEK),
    "courses": ("section", "programme", "status"),
    SUBJECTS: (*COLUMNS["courses"], "key", "code", "term", "programme", "status"),
    MEETINGS: (
        *OF_A_SUBJECT,
        *OWNERS,
        *TIMES,
        "name",
        "surname",
        "building",
        "length",
        "hours",
        "students",
        "term",
        "programme",
        "weeks",
        "activity",
        "status",
    ),
    STUDENTS: (
        *of_students.COLUMNS[STUDENTS],
        *OF_A_SUBJECT,
        *("student_id", "surname", "activity", "choice", "mark", "roll", "standing"),
    ),
    OPTION_SETS: tuple(of_students.COLUMNS[OPTION_SETS]),
    OFFERS: (*PEOPLE, *TIMES, "surname"),
    GRIDS: (*PEOPLE, *TIMES, "lectures"),
}
NEEDS: dict[str, Sequence[Sequence[str]]] = {
    **{kind: [(kind[:-1],)] for kind in LISTS_OF_NAMES},
    "courses": [("subject", "course")],
    "timetable": [("course",), ("day",), ("start",)],
    "availability": [("name", *OWNERS), ("start",)],
    "rules": [("rule",)],
    "ignored": [("ignored",)],
    "week": [("day", "start")],
    "patterns": [("pattern",), ("weeks",)],
    "bells": [("bell_day",), ("start",)],
    "walks": [("from_building",), ("to_building",), ("walk",)],
    "term": [tuple(COLUMNS["term"])],
    STUDENTS: [("student", "student_id", "roll")],
    OPTION_SETS: [("option_set",), ("course",)],
    SUBJECTS: [("subject",), ("hours",)],
    MEETINGS: [OF_A_SUBJECT, ("start", "when", *WEEK)],
    OFFERS: [PEOPLE, ("when", "day", "start", "slot", *WEEK)],
    GRIDS: [("start",), ("lectures", *WEEK)],
}
WIDE = 8  # Columns. A list of names that uses a quarter of so many, and begins with others, is probably something else.


@dataclass(frozen=True)
class Setting:
    """What the term and the file's other tables have."""

    courses: Collection[str]
    has_courses_table: bool
    has_hours: bool
    has_week_and_people: bool
    sections: Collection[str]  # Courses with no group and their subject's name, as a list with a column Course gives.


def roles_read(kind: str) -> set[str]:
    return {*COLUMNS.get(kind, ()), *ALSO_READ.get(kind, ())}


def repeats(table: Table, role: str) -> bool:
    names = table.values(table.columns[role])
    return len(set(names)) < len(names)


def of_times(table: Table, setting: Setting) -> str | None:
    has = table.has
    if has("lectures"):
        return GRIDS
    if has("start") and has(*WEEK) and not has("day"):
        cells = table.values(*table.every(*WEEK))
        others = [words for words in cells if folded(words) not in MARKS]  # A few are slips, and many are lectures.
        marks = 2 * len(others) <= len(cells) or (len(set(others)) == 1 and len(others[0].split()) == 1)
        if has("name", *OWNERS) and not has("subject", "code", "section") and setting.has_week_and_people and marks:
            return "availability"
        return MEETINGS if has(*OF_A_SUBJECT) else GRIDS
    if has("course") and has("day") and has("start"):
        known = {name for name in table.values(table.columns["course"]) if name in setting.courses}
        if has("end", "teacher") and not has("locked"):
            known.difference_update(setting.sections)
        if setting.has_courses_table or known or not table.rows:
            return "timetable"
    said = words_of(table.caption[:200]) + " ".join(words_of(table.headings[c]) for c in table.every(*TIMES))
    if has(*OF_A_SUBJECT) and not (AVAILABILITY.search(said) and has(*PEOPLE) and not has("section", "group")):
        return MEETINGS
    if sum(map(has, OWNERS)) > 1 and not AVAILABILITY.search(said):
        return MEETINGS
    lists_more = has("subject", *TELLTALES, "students") and not has("day", "start")
    return OFFERS if has(*PEOPLE) and not lists_more else None


def of_names(table: Table) -> str | None:
    keys, hint = [role for role in table.columns if role != "key"], table.hint
    if owner := next((key for key in keys if key in OWNERS), None):
        ours = [role for column, role in table.roles.items() if role in OWNERS and heading(table.headings[column])]
        own = f"{hint[:-1] if hint and table.has(hint[:-1]) and not ours else next(iter(ours), owner)}s"
        return own if keys[0] != "name" or hint in (None, "rules", "ignored") else hint
    telling = keys[:1] if table.has("name") else keys
    if {"term", "day", "start"}.intersection(telling) and not table.has(*OF_A_SUBJECT):
        first = next(key for key in ("term", "day", "start") if key in telling)
        if not table.unsure and (
            first != "term" or len(table.rows) < 2 or heading(table.headings[table.columns[first]])
        ):
            return "term" if first == "term" else "week"
    if table.has("name"):
        by_columns = next((TELLTALES[key] for key in keys if key in TELLTALES), "teachers" * table.has("subject"))
        return hint if hint and hint[:-1] in OWNERS else by_columns
    return None


def kind_of(table: Table, setting: Setting) -> str:
    has = table.has
    if has("option_set", "student", "student_id", "roll"):
        return OPTION_SETS if has("option_set") else STUDENTS
    if has("rule", "ignored"):
        return "rules" if has("rule") else "ignored"
    if own := next((kind for role, kind in OWN_TABLES.items() if has(role)), None):
        return own
    if has("week_count") and has("term") and len(table.rows) < 2:
        return "term"
    if has("role") and has("start"):
        return "availability"
    if is_timed(table) and (kind := of_times(table, setting)):
        return kind
    first = next((role for role in table.columns if role in (*OF_A_SUBJECT, *PEOPLE)), None)
    if has("subject", "code") and has("hours"):
        if has("group", "course", "section"):
            return "courses"
        if table.hint == "teachers" or (first == "teacher" and not heading(table.headings[table.columns["hours"]])):
            return "teachers"
        return SUBJECTS
    assigns = has("subject", "code") and has("group") and setting.has_hours and table.hint not in LISTS_OF_NAMES
    if assigns and (not setting.courses or (first != "teacher" and (first != "group" or repeats(table, "group")))):
        return "courses"
    return of_names(table) or NOTHING


def lack(table: Table, setting: Setting) -> Message | None:
    """A column without which the table cannot be read as its kind."""
    needs = NEEDS.get(table.kind, [])
    if table.kind == "courses" and not setting.has_hours and table.rows:
        needs = [*needs, ("hours",)]
    if table.kind == MEETINGS and table.has("start") and not is_timed(table):
        needs = [*needs, ("day",)]
    if missing := next((roles for roles in needs if not table.has(*roles)), None):
        template = _("to read this as “%(kind)s”, one column needs the role “%(role)s”.")
        return say(template, kind=say(KINDS[table.kind]), role=say(LABELS[missing[0]]))
    return None


def doubt(table: Table) -> Message | None:
    """Why a guess that could be carried out is more likely a misreading."""
    used, kind = table.every(*roles_read(table.kind)), say(KINDS[table.kind])
    filled = [column for column in table.headings if table.values(column)]
    if table.kind in LISTS_OF_NAMES:
        owner = table.kind[:-1]
        of_sections = table.has("section", "group") if owner == "teacher" else table.has(*OF_A_SUBJECT, "teacher")
        timed = table.has("start", "day") and table.has(*OF_A_SUBJECT)
        leads = table.columns[owner] in filled[:1] or (table.columns[owner] in filled[:2] and not table.has("subject"))
        if timed or (of_sections and (repeats(table, owner) or not leads) and table.hint != table.kind):
            return say(_("this looks like a list of sections, but its hours or times were not found."))
        if len(filled) >= WIDE and 4 * len(used) <= len(filled) and not leads and table.hint != table.kind:
            template = _("read as “%(kind)s”, this would use only %(used)d of its %(count)d columns.")
            return say(template, kind=kind, used=len(used), count=len(filled))
    if len(table.strays) > max(10, len(table.rows) * len(used)) or (
        table.kind in ("term", "week") and len(filled) > 2 * len(used) + 1
    ):
        return say(_("read as “%(kind)s”, most of this sheet would be left out."), kind=kind)
    guessed = [column for column in table.unsure if table.roles.get(column) == "hours" or not table.header]
    if guessed or (table.unsure and not any(map(role_in, table.headings.values()))):
        template = _("the headings do not say what the columns hold. By their values, this is “%(kind)s”.")
        return say(template, kind=kind)
    return None


def twice(table: Table, column: int) -> Message:
    return say(_("an earlier column also means “%(name)s”. Rename or delete one."), name=shown(table.headings[column]))
