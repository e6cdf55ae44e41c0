"""Finding the tables in a sheet by their headings."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from scheduling.exchange.cells import Sheet
from scheduling.exchange.imported import LEFT_OUT, Note, at, shown
from scheduling.exchange.tables.headings import BESIDE, COLUMNS, LISTS, heading, title
from scheduling.exchange.tables.long_lists import rejoined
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


def is_of_rules(cells: Collection[str], hint: str | None) -> bool:
    """A list of teachers may have a remark headed Rule, so that heading alone does not make a table of rules."""
    keys = [heading(words, "rule") for words in cells]
    if hint == "rules":
        return "rule" in keys or "kind" in keys
    return "rule" in keys and (keys[0] == "rule" or not {"sentence", "weight", "min", "max"}.isdisjoint(keys))


def headings_in(cells: Collection[str], hint: str | None) -> list[str | None]:
    """What each cell would mean if the row were a header."""
    keys = [heading(words) for words in cells]
    if {"rule", "kind"}.intersection(keys) and is_of_rules(cells, hint):
        return ["rule" if (key := heading(words, "rule")) == "kind" and "rule" not in keys else key for words in cells]
    for lead in (BESIDE.keys() - {"rule"}) & {*keys, *(OWNERS if "name" in keys else ())}:
        keys = [key or heading(words, lead) for key, words in zip(keys, cells, strict=True)]
    return [None if key == "rule" else key for key in keys]


def kind_of(keys: list[str], others: list[str], hint: str | None) -> str | None:
    has = set(keys).issuperset
    if has({"rule"}) or has({"ignored"}):
        return "rules" if has({"rule"}) else "ignored"
    if has({"course", "day", "start"}):
        return "timetable"
    if has({"start"}) and {"name", *OWNERS} & set(keys) and (has({"role"}) or any(map(weekday_choices, others))):
        return "availability"
    if has({"subject", "hours"}) and {"group", "course"} & set(keys):
        return "courses"
    if has({"subject", "hours"}):
        return hint if hint in ("courses", "teachers") else None
    if owner := next((key for key in keys if key in OWNERS), None):
        return f"{owner}s" if keys[0] != "name" or hint in (None, "rules", "ignored") else hint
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
    for (column, words), key in zip(cells.items(), headings_in(cells.values(), hint), strict=True):
        if key and columns.setdefault(key, column) != column:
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
    may_be_misspelt = table.kind == "rules" and not read <= {*table.columns, "sentence", "note"}
    for column in sorted([*columns, *(table.others if table.kind != "availability" else ())]):
        if may_be_misspelt and any(table.sheet.text(row, column) for row in table.rows):
            template = _(
                "the column “%(name)s” is not one of ours, and leaving it out could widen the rules."
                " Correct its heading, or delete it."
            )
            table.sheet.refuse(table.header, column, template, name=shown(table.sheet.text(table.header, column)))
        cause = say(
            _("the column “%(name)s” is not one of ours, and was left out."),
            name=shown(table.sheet.text(table.header, column)),
        )
        yield Note(LEFT_OUT, at(table.sheet.place(table.header, column), cause))


def tables_in(sheet: Sheet, notes: list[Note]) -> list[Table]:
    """The first header is the row near the top with the most headings. More tables may follow below it."""
    rows, hint = list(sheet.rows), title(sheet.name)
    meanings = {row: headings_in(cells.values(), hint) for row, cells in sheet.rows.items()}
    keys = {row: set(filter(None, its)) for row, its in meanings.items()}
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
            key or weekday_choices(words) for key, words in zip(meanings[row], sheet.rows[row].values(), strict=True)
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
        lists = [column for key, column in table.columns.items() if COLUMNS[table.kind].get(key) in LISTS]
        table.rows = list(rejoined(sheet, table.rows, lists))
        if table.kind[:-1] in OWNERS:
            table.rows = list(without_totals(sheet, table.rows, notes))
    notes += [note for table in found for note in unread(table)]
    return found
