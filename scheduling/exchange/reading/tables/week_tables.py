"""The tables of patterns of weeks, of days' own bells and of walks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from scheduling.exchange.reading.tables.values import Row, each
from scheduling.exchange.reading.tables.week_cells import WeekCells, pattern_named
from scheduling.exchange.term_file.validation import Path
from solver.messages import Message
from solver.messages import gettext_noop as _
from solver.rules.faults import TWICE
from solver.week_words import odd_weeks

Places = dict[Path, Message]


def add_period(row: Row, periods: list[dict[str, str]]) -> bool:
    if not (times := row.times("start", "end")):
        return False
    if len(times) != 2:
        row.refuse("start", _("a period needs a start and an end."))
    if periods and times[0] < periods[-1]["start"]:
        row.refuse(
            "start", _("“%(value)s” comes before the period above it. Write afternoon times as 13:00 or 1:00 pm.")
        )
    periods.append({"start": times[0], "end": times[1]})
    return True


def read_patterns(rows: Sequence[Row], cells: WeekCells, places: Places) -> None:
    patterns, seen = cells.patterns, set[str]()

    def add(row: Row) -> None:
        if not (name := pattern_named(row.name("pattern"))):
            row.refuse("pattern", _("this is empty."))
        if name in seen:
            row.refuse("pattern", TWICE, name=name)
        if not (weeks := cells.weeks(row.name("weeks"))):
            template = _("“%(value)s” should be weeks from 1 to %(most)d, such as “1-6, 9” or “odd”.")
            row.refuse("weeks", template, most=cells.most)
        seen.add(name)
        patterns.named[name], places["weeks", name] = weeks, row.place("pattern")

    each(rows, add)
    cells.learn_names()


def keep_count(cells: WeekCells) -> None:
    """A term holds its number of weeks only in its patterns."""
    if cells.stated > 1 and not (patterns := cells.patterns).named:
        patterns.names(odd_weeks(cells.stated), patterns.every ^ odd_weeks(cells.stated))


def read_bells(rows: Sequence[Row], days: Sequence[str], places: Places) -> dict[str, list[dict[str, str]]]:
    """A day need be named only in its first row. One with no times has no periods."""
    found, day = dict[str, list[dict[str, str]]](), ""
    column = {row.text("bell_day") for row in rows}
    for row in rows:
        day = days[row.day("bell_day", days, column)] if row.text("bell_day") or not day else day
        places.setdefault(("bells", day), row.place("bell_day"))
        if add_period(row, periods := found.setdefault(day, [])):
            places["bells", day, len(periods) - 1] = row.place("start")
    return found


def read_walks(rows: Sequence[Row], places: Places) -> list[dict[str, Any]]:
    def walk(row: Row) -> dict[str, Any]:
        if empty := [key for key in ("from_building", "to_building", "walk") if not row.text(key)]:
            row.refuse(empty[0], _("this is empty."))
        return {"between": [row.name("from_building"), row.name("to_building")], "minutes": row.number("walk")}

    for index, row in enumerate(rows):
        places |= {("walks", index): row.place("from_building"), ("walks", index, "minutes"): row.place("walk")}
    return each(rows, walk)
