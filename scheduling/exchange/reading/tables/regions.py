"""Cutting a sheet into tables. What they mean is decided later."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import pairwise

from scheduling.exchange.imported import at, shown
from scheduling.exchange.reading.cells import Sheet
from scheduling.exchange.reading.notation import weekday_choices
from scheduling.exchange.reading.tables.headings import BESIDE, heading, title
from scheduling.exchange.reading.tables.roles import role_in
from scheduling.exchange.reading.tables.table import OWNERS, Table
from solver.messages import gettext_noop as _
from solver.messages import say

TITLE_ROWS = 30
FENCE = "```"  # Around a table that was copied from a chat or a wiki.
REMARK_WORDS = 3


def is_of_rules(cells: Collection[str], hint: str | None) -> bool:
    """A list of teachers may have a remark headed Rule, so that heading alone does not make a table of rules."""
    keys = [heading(words, "rule") for words in cells]
    if hint == "rules":
        return "rule" in keys or "kind" in keys
    return "rule" in keys and (keys[0] == "rule" or not {"sentence", "weight", "min", "max"}.isdisjoint(keys))


def headings_in(cells: Collection[str], hint: str | None) -> list[str | None]:
    """Which of our own headings each cell would be, if the row were a header."""
    keys = [heading(words) for words in cells]
    if {"rule", "kind"}.intersection(keys) and is_of_rules(cells, hint):
        return ["rule" if (key := heading(words, "rule")) == "kind" and "rule" not in keys else key for words in cells]
    for lead in (BESIDE.keys() - {"rule"}) & {*keys, *(OWNERS if "name" in keys else ())}:
        keys = [key or heading(words, lead) for key, words in zip(keys, cells, strict=True)]
    return [None if key == "rule" else key for key in keys]


def sounds_like_a_heading(words: str) -> bool:
    """Unlike `Room 4` or `Term: spring`."""
    role = role_in(words)
    return role is not None and (role == "slot" or not re.search(r"\d|: *\w", re.sub(r"\?.*", "", words)))


def first_header(sheet: Sheet, hint: str | None) -> int:
    """The first row near the top with two headings, or failing that with one. 0 if the table has no header."""
    rows = list(sheet.rows)[:TITLE_ROWS]
    ours = {row: set(filter(None, headings_in(sheet.rows[row].values(), hint))) for row in rows}
    widest = max(len(sheet.rows[row]) for row in rows)
    for row in rows:
        cells = sheet.rows[row].values()
        known = sum(bool(heading(words)) or sounds_like_a_heading(words) for words in cells)
        labels = all(words.endswith(":") for words in cells if heading(words)) and known < len(cells)
        if (len(ours[row]) >= 2 and not labels) or (known >= 2 and 2 * len(cells) > widest and 3 * known > len(cells)):
            return row
    if plausible := [row for row in rows if ours[row] and (len(sheet.rows[row]) <= 3 or row == rows[0])]:
        return plausible[min(1, len(plausible) - 1) * (plausible[:2] == rows[:2])]
    first = next(row for row in rows if 2 * len(sheet.rows[row]) > widest)
    below = {(column, words) for row in rows if row > first for column, words in sheet.rows[row].items()}
    cells = sheet.rows[first].values()
    is_data = any(re.search(r"\d", words) for words in cells) or not below.isdisjoint(sheet.rows[first].items())
    return 0 if is_data else first


def is_header(sheet: Sheet, row: int, hint: str | None) -> bool:
    """Of a further table. It must be plain, since a row of data may have a heading's word in it."""
    cells = sheet.rows[row].values()
    if len(cells) < 2 or sum(map(bool, map(heading, cells))) < 1:
        return False
    keys = headings_in(cells, hint)
    apart = row - 1 not in sheet.rows or len(sheet.rows[row - 1]) == 1
    rest = [words for key, words in zip(keys, cells, strict=True) if not key and not weekday_choices(words)]
    return len(set(filter(None, keys))) >= 2 and (not rest or (apart and all(map(sounds_like_a_heading, rest))))


def side_by_side(sheet: Sheet, header: int) -> int | None:
    """The column at which a second table begins, after an empty one."""
    cells = sheet.rows[header]
    for left, right in pairwise(cells):
        if right > left + 1 and (role := heading(cells[right])) in (*OWNERS, "subject", "name", "day"):
            below = [its for row, its in sheet.rows.items() if row > header]
            again = role in (heading(words) for column, words in cells.items() if column < right)
            ends = [
                max((n for n, its in enumerate(below) if column in its), default=0) for column in (min(cells), right)
            ]
            if not any(left + 1 in its for its in below) and (again or (ends[0] != ends[1] and right < max(cells))):
                return right
    return None


def with_columns(table: Table) -> Table:
    """A column that is mostly filled needs no heading. Any other cell without one is a remark, or has slipped."""
    sheet, header, named = table.sheet, table.header, set(table.headings)
    filled = Counter(column for row in table.rows for column in sheet.rows[row] if column not in named)
    width = sheet.widths.get(header, 0)
    for column, count in filled.items():
        if not header or (2 * count > len(table.rows) > 2 and not 0 < width < column):
            table.headings[column] = sheet.text(header, column)
    table.headings = dict(sorted(table.headings.items()))
    for row in table.rows if filled else ():
        for column, words in sheet.rows[row].items():
            if column in table.headings:
                continue
            if 0 < width == column - 1 and len(words.split()) < REMARK_WORDS and width in named:
                template = _(
                    "“%(value)s” has no heading above it. If it belongs to the cell before, put the two in quotes."
                )
                table.faults.append(at(sheet.place(row, column), say(template, value=shown(words))))
            else:
                table.strays.append((row, column))
    table.rows = [row for row in table.rows if table.cells(row)]
    return table


def tables_in(sheet: Sheet) -> Iterator[Table]:
    """More tables may follow below the first, or stand beside it."""
    if not sheet.texts:
        return
    rows, hint = list(sheet.rows), title(sheet.name)
    header = first_header(sheet, hint)
    if header and (edge := side_by_side(sheet, header)):
        yield from tables_in(sheet.part(lambda spot: spot[1] < edge))
        yield from tables_in(sheet.part(lambda spot: spot[1] >= edge))
        return
    above = [row for row in rows if row < header]
    titles = [" ".join(sheet.rows[row].values()) for row in above]
    hint = next(filter(None, map(title, reversed(titles))), hint)
    found = [Table(sheet, header, dict(sheet.rows.get(header, {})), hint, " ".join([sheet.name, *titles]))]
    below = rows[len(above) + bool(header) :]
    headers = {row for row in below if is_header(sheet, row, hint) or sheet.rows[row] == sheet.rows.get(header)}
    for row, following in zip(below, [*below[1:], 0], strict=False):
        table, cells = found[-1], sheet.rows[row]
        if row in headers and (cells != table.headings or hint != table.hint):
            found.append(Table(sheet, row, dict(cells), hint, sheet.name))
        elif row in headers:
            # Where a name stands above each repeat of the header, the line above the first is one too.
            if table is found[0] and table.rows and table.is_lone(table.rows[-1]) and above and len(cells) > 2:
                table.rows[:0] = [line for line in above[-1:] if len(sheet.rows[line]) == 1 and line < table.rows[0]]
        elif (
            len(cells) == 1 and following in headers and title(*cells.values()) and len(words := cells[min(cells)]) < 60
        ):
            if sheet.rows[following] == table.headings and len(table.headings) > 2 and len(words.split()) > 1:
                table.rows.append(row)
            else:
                hint = title(words)
        elif list(cells.values()) != [FENCE]:
            table.rows.append(row)
    yield from map(with_columns, found)
