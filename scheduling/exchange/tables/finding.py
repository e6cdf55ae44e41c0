"""Finding the tables in a sheet by their headings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from scheduling.exchange.cells import Sheet
from scheduling.exchange.imported import LEFT_OUT, Note, at, shown
from scheduling.exchange.tables.headings import COLUMNS, heading, title
from scheduling.exchange.tables.totals import without_totals
from scheduling.exchange.week import weekday_choices
from solver.messages import gettext_noop as _
from solver.messages import say

OWNERS = ("course", "teacher", "group", "room")
# Columns that only one table has, for a table whose first column is just "Name".
TELLTALES = {
    "capacity": "rooms",
    "programme": "groups",
    "shift": "groups",
    "max_courses": "teachers",
    "max_hours": "teachers",
    "max_days": "teachers",
}
REPEATED_BY_LECTURES = ("subject", "group", "end")
TITLE_ROWS = 20
FENCE = "```"  # Around a table that was copied from a chat or a wiki.


@dataclass
class Table:
    kind: str
    sheet: Sheet
    header: int
    columns: dict[str, int]  # By heading.
    others: dict[int, str]  # Headings that are not ours, such as days.
    rows: list[int] = field(default_factory=list)


def kind_of(keys: list[str], others: list[str], hint: str | None) -> str | None:
    has = set(keys).issuperset
    if has({"course", "day", "start"}):
        return "timetable"
    if has({"start"}) and {"name", *OWNERS} & set(keys) and (has({"role"}) or any(map(weekday_choices, others))):
        return "availability"
    if has({"subject", "hours"}) and {"group", "course"} & set(keys):
        return "courses"
    if has({"subject", "hours"}):
        return hint if hint in ("courses", "teachers") else None
    if owner := next((key for key in keys if key in OWNERS), None):
        return f"{owner}s" if keys[0] != "name" or not hint else hint
    telling = keys[:1] if has({"name"}) else keys
    if {"term", "day", "start"}.intersection(telling):
        return "term" if "term" in telling else "week"
    if has({"name"}):
        by_columns = next(
            (TELLTALES[key] for key in keys if key in TELLTALES), "teachers" if has({"subject"}) else None
        )
        return hint if hint and hint[:-1] in OWNERS else by_columns
    return None


def table_at(sheet: Sheet, row: int, hint: str | None) -> Table:
    cells = sheet.rows[row]
    columns: dict[str, int] = {}
    for column, words in cells.items():
        if (key := heading(words)) and columns.setdefault(key, column) != column:
            sheet.refuse(
                row, column, _("an earlier column also means “%(name)s”. Rename or delete one."), name=shown(words)
            )
    others = {column: words for column, words in cells.items() if column not in columns.values()}
    kind = kind_of(list(columns), list(others.values()), hint)
    if kind is None:
        template = _(
            "these headings do not tell which table this is. Name the first column Room, Group, Teacher or Course."
        )
        sheet.refuse(row, min(cells), template)
    if kind[:-1] in OWNERS and kind[:-1] not in columns and "name" in columns:
        columns[kind[:-1]] = columns.pop("name")
    return Table(kind, sheet, row, columns, others)


def unread(table: Table) -> Iterator[Note]:
    read = {
        *COLUMNS[table.kind],
        *{"availability": OWNERS, "timetable": ("teacher", *REPEATED_BY_LECTURES)}.get(table.kind, ()),
    }
    columns = [column for key, column in table.columns.items() if key not in read]
    for column in sorted([*columns, *(table.others if table.kind != "availability" else ())]):
        cause = say(
            _("the column “%(name)s” is not one of ours, and was left out."),
            name=shown(table.sheet.text(table.header, column)),
        )
        yield Note(LEFT_OUT, at(table.sheet.place(table.header, column), cause))


def tables_in(sheet: Sheet, notes: list[Note]) -> list[Table]:
    """The first header is the row near the top with the most headings. More tables may follow below it."""
    keys = {row: {key for words in cells.values() if (key := heading(words))} for row, cells in sheet.rows.items()}
    rows, hint = list(keys), title(sheet.name)
    plausible = [row for row in rows[:TITLE_ROWS] if len(keys[row]) >= 2 or (keys[row] and len(sheet.rows[row]) <= 3)]
    if not plausible:
        return []
    first = (
        next((row for row in plausible if len(keys[row]) >= 2), None)
        or plausible[min(1, len(plausible) - 1) * (plausible[:2] == rows[:2])]
    )
    for above in rows[: rows.index(first)]:
        hint = title(" ".join(sheet.rows[above].values())) or hint
    found = [table_at(sheet, first, hint)]

    def is_header(row: int) -> bool:
        return len(keys[row]) >= 2 and all(
            heading(words) or weekday_choices(words) for words in sheet.rows[row].values()
        )

    below = rows[rows.index(first) + 1 :]
    for row, following in zip(below, [*below[1:], None], strict=False):
        table, cells = found[-1], sheet.rows[row]
        spans = [sheet.merged.get((row, column)) for column in table.columns.values()]
        if is_header(row) or cells == sheet.rows[table.header]:
            found.append(table_at(sheet, row, hint))
        elif len(cells) == 1 and following and is_header(following) and title(*cells.values()):
            hint = title(*cells.values())
        elif len(cells) == 1 and len(spans) > 1 and spans.count((row, min(cells))) > 1:
            notes.append(
                Note(
                    LEFT_OUT, at(sheet.place(row, min(cells)), say(_("this looks like a subtitle, and was left out.")))
                )
            )
        elif stray := [c for c in cells if c not in sheet.rows[table.header] and (table.header, c) not in sheet.merged]:
            template = _(
                "“%(value)s” has no heading above it. If it belongs to the cell before, put the two in quotes."
            )
            sheet.refuse(row, stray[0], template, value=shown(cells[stray[0]]))
        elif list(cells.values()) != [FENCE]:
            table.rows.append(row)
    for table in found:
        if table.kind[:-1] in OWNERS:
            table.rows = list(without_totals(sheet, table.rows, notes))
    notes += [note for table in found for note in unread(table)]
    return found
