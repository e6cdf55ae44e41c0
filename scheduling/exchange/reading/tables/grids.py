"""Finding the grids of a week on a sheet, each under a name: days across, days down, or a row for each person."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from scheduling.exchange.reading.cells import Sheet, Spot
from scheduling.exchange.reading.notation import NAMES, language_of, parse_times, weekday_choices, weekdays_in_order
from scheduling.exchange.reading.tables.headings import heading
from scheduling.exchange.reading.tables.looks import is_group, is_person
from scheduling.exchange.reading.tables.roles import OF_A_SUBJECT, labelled, role_in, weekday_in
from scheduling.exchange.reading.times.frame import Moment
from scheduling.exchange.reading.times.spans import CACHED, DAY, NOON, Span, numbers_in, spans_in
from solver.problem import minutes

FEWEST_DAYS = 3
TALLEST, TITLE_ROWS, MOST_LINES = 200, 4, 5  # Rows: of a grid, above it, and of one of its cells.
RECESS = re.compile(
    r"(?i)\W*(?:r ?e ?c ?e ?s ?[os]|descanso|recreo|(?:lunch )?break|lunch|comida|almuerzo|pausa|pause)\W*"
)


class Slot(NamedTuple):
    moment: Moment
    spots: tuple[Spot, ...]  # A lecture's subject, teacher and room may have a row each.


@dataclass
class Grid:
    sheet: Sheet
    name: str
    spot: Spot  # Of its name.
    slots: list[Slot]
    role: str = ""  # Whose it is, where a label says.
    frame: set[Spot] = field(default_factory=set)  # Its titles and labels.

    @property
    def days(self) -> list[str]:
        return list(dict.fromkeys(slot.moment.day for slot in self.slots))


@lru_cache(CACHED)
def day_word(words: str) -> str:
    """`Monday 12` is headed by its date too."""
    return re.sub(r"[\s,]+\d[\d/.-]*$", "", words[:40]) or words


def weekdays_of(headings: Sequence[str]) -> list[int] | None:
    """Letters must be in the week's order. Whole names may be in any, as on a sheet that runs from right to left."""
    named = [day for words in headings if weekday_choices(words) and (day := weekday_in(words)) is not None]
    return weekdays_in_order(headings) or (named if len(set(named)) == len(headings) else None)


def day_runs(sheet: Sheet, row: int) -> Iterator[dict[int, str]]:
    """The stretches of a row that read as days in order, with the days' full names. A day may span columns."""
    cells, run = {column: day_word(words) for column, words in sheet.rows[row].items()}, list[int]()
    if sum(map(bool, map(weekday_choices, cells.values()))) < FEWEST_DAYS:
        return
    for column, words in [*cells.items(), (0, "")]:
        beside = run and (column == run[-1] + 1 or sheet.merged.get((row, column - 1)) == (row, run[-1]))
        evenly = len(run) == 1 or (len(run) > 1 and column - run[-1] == run[1] - run[0])
        if run and (beside or evenly) and len(run) < 7 and weekdays_of([*(cells[c] for c in run), words]):
            run.append(column)
            continue
        if len(run) >= FEWEST_DAYS:
            headings = [cells[c] for c in run]
            names = NAMES[language_of(headings)]
            yield {c: names[day] for c, day in zip(run, weekdays_of(headings) or (), strict=True)}
        run = [column] if weekday_choices(words) else []


def times_in(label: str) -> list[int]:
    """A start, and the end if the label has one. `1 (8:00-8:50)` has both."""
    if len(label) >= 40 or re.fullmatch(r"\d+\W?[aA]?", label):  # 1A is a group.
        return []
    if len(times := parse_times(label)) in (1, 2):
        return [minutes(time) for time in times]
    spans, rest = spans_in(label) if re.search(r"\d[:.h]\d\d", label) else ((), ())  # `IT 8-1` is a group.
    return list(spans[0]) if len(spans) == 1 and len("".join(rest)) < 14 and not re.search("[A-Z]", rest[-1]) else []


def in_order(labels: dict[int, list[int]]) -> dict[int, list[int]]:
    """Times only go on through a day, so 1:00 after 12:00 is in the afternoon."""
    found, latest = dict[int, list[int]](), 0
    for row, times in labels.items():
        for time in times:
            found.setdefault(row, []).append(time + NOON if time + NOON // 2 < latest and time < NOON else time)
            latest = max(latest, found[row][-1])
    return found


def spans_of(labels: dict[int, str]) -> tuple[dict[int, Span], bool]:
    """By row or column, and whether they are numbered periods. A start alone lasts as long as the shortest step."""
    numbers = {n: span for n, words in labels.items() if (span := numbers_in(words))}
    plain = 2 * len(numbers) > len(labels) and all(end - start == 1 for start, end in numbers.values())
    if plain and min(numbers.values())[0] < 5:
        return numbers, True
    times = in_order(
        {n: found for n, words in labels.items() if (found := times_in(f"{words}:00" if plain else words))}
    )
    step = min((b - a for a, b in pairwise(sorted({its[0] for its in times.values()}))), default=60)
    return {
        n: (its[0], its[1] if its[1:] and its[1] > its[0] else min(DAY, its[0] + step)) for n, its in times.items()
    }, False


def title_of(sheet: Sheet, header: int, columns: Sequence[int], corner: int) -> tuple[str, str, Spot]:
    """Whose a grid is, its name, and where that stands. A label such as `Group:` wins over the nearest text."""
    over = [
        *columns,
        min(columns) - 1,
        *(c for c in (corner, corner - 1) if 0 < min(columns) - c <= 3 and sheet.text(header, c)),
    ]
    spots = [(row, column) for row in range(header - 1, header - 1 - TITLE_ROWS, -1) for column in over]
    top = max((row for row, _column in spots if times_in(sheet.text(row, corner))), default=0)
    spots = [spot for spot in spots if spot[0] > top and sheet.text(*spot) and not times_in(sheet.text(*spot))]
    for row, column in [*spots, (header, corner)]:
        words = sheet.text(row, column)
        after = next((its for c, its in sheet.rows.get(row, {}).items() if column < c <= max(columns)), "")
        if found := labelled(f"{words.rstrip(':')}: {after}" if row < header and after and " " not in words else words):
            return *found, (row, column)
    nearest = next((spot for spot in spots if spot[0] >= header - 2), None)
    if nearest is None and (words := sheet.text(header, corner)) and role_in(words) is None and not heading(words):
        nearest = header, corner
    return ("", sheet.text(*nearest), nearest) if nearest else ("", "", (header, columns[0]))


class Finder:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.runs = [(row, run) for row in sheet.rows for run in day_runs(sheet, row) if not self.heads_a_list(row)]
        self.headers = sorted({row for row, _run in self.runs})
        self.time_columns = cache(self.find_time_columns)

    def heads_a_list(self, row: int) -> bool:
        roles = {heading(words) or role_in(words) for words in self.sheet.rows[row].values() if not labelled(words)}
        return len(roles & {*OF_A_SUBJECT, "teacher", "group", "room", "name", "role", "class"}) > 0 and (
            bool(roles & {"start", *OF_A_SUBJECT}) or not self.periods_below(row)
        )

    def periods_below(self, row: int) -> dict[int, str]:
        cells = self.sheet.rows.get(row + 1, {})
        labels = {column: words for column, words in cells.items() if numbers_in(words) or times_in(words)}
        return labels if len(labels) >= 2 * FEWEST_DAYS and len(labels) >= len(cells) - 2 else {}

    def find_time_columns(self, header: int) -> dict[int, tuple[dict[int, Span], bool]]:
        end = next((row for row in self.headers if row > header), header + TALLEST)
        found: dict[int, dict[int, str]] = {}
        for row in range(header + 1, end):
            for column, words in self.sheet.rows.get(row, {}).items():
                if times_in(words) or numbers_in(words):
                    found.setdefault(column, {})[row] = words
        for column, labels in list(found.items()):
            ends = found.get(column + 1, {})
            if ends.keys() == labels.keys() and all(len(times_in(x)) == 1 for x in (*labels.values(), *ends.values())):
                found[column] = found[column + 1] = {row: f"{words} - {ends[row]}" for row, words in labels.items()}
        return {column: its for column, labels in found.items() if len((its := spans_of(labels))[0]) > 1}

    def grid(self, header: int, run: dict[int, str], spill: dict[tuple[int, int], Span]) -> Grid | None:
        """`spill` has the rows that came after an earlier grid's last time. One just above a title is that grid's."""
        sheet, first = self.sheet, min(run)
        labels = {c: found for c, found in self.time_columns(header).items() if not first <= c <= max(run)}
        # Bare numbers may be anybody's sums, so they count only next to the days and where no clock times are.
        timed = [c for c, (spans, _numbered) in labels.items() if any(times_in(sheet.text(row, c)) for row in spans)]
        if not (candidates := timed or [column for column in labels if column == first - 1]):
            return None
        corner = min(candidates, key=lambda column: (column > first, abs(column - first)))
        (spans, numbered), rows = labels[corner], dict[int, Span]()
        for row, span in spans.items():
            if rows and span[0] <= max(rows.values())[0]:
                spill[row, corner] = span
            elif not all(RECESS.fullmatch(sheet.text(row, c) or sheet.text(row, first)) for c in run):
                rows[row] = span
        height = min([MOST_LINES, *(b - a for a, b in pairwise(spans))])
        above = {row: spill[row, corner] for row in (header - 2, header - 3) if (row, corner) in spill and rows}
        rows = {row: span for row, span in above.items() if span[1] <= min(rows.values())[0] + 5} | rows
        width = min(b - a for a, b in pairwise(run))
        slots = [
            Slot(Moment(day, span, numbered), tuple((row + r, column + c) for r in range(height) for c in range(width)))
            for row, span in rows.items()
            for column, day in run.items()
        ]
        role, name, spot = title_of(sheet, header, list(run), corner)
        columns = range(min(corner, first) - 1, max(corner, max(run) + width - 1) + 1)
        frame = {(row, c) for row in (header, spot[0]) for c in columns if c >= first - 2}
        frame |= {(row, c) for row in spans for c in (corner - 1, corner, corner + 1) if c in labels}
        return Grid(sheet, name, spot, slots, role, frame | {spot}) if slots else None

    def rows_of_people(self, header: int, run: dict[int, str]) -> Iterator[Grid]:
        """A whole school on one sheet: each day spans its periods, and each group or teacher has a row."""
        sheet, labels, moments = self.sheet, self.periods_below(header), dict[int, Moment]()
        width = min(b - a for a, b in pairwise(run))
        for first, day in run.items():
            spans, numbered = spans_of({c: words for c, words in labels.items() if first <= c < first + width})
            moments |= {column: Moment(day, span, numbered) for column, span in spans.items()}
        corner = sheet.text(header + 1, min(run) - 1) or sheet.text(header, min(run) - 1)
        role = {"teacher": "teacher", "room": "room", "group": "group", "class": "group"}.get(role_in(corner) or "", "")
        frame = {(row, column) for row in (header, header + 1) for column in sheet.rows[row]}
        end = next((row for row in self.headers if row > header), None)
        for row in (row for row in sheet.rows if row > header + 1 and (end is None or row < end)):
            if moments and (name := sheet.text(row, min(run) - 1)):
                slots = [Slot(moment, ((row, column),)) for column, moment in moments.items()]
                yield Grid(sheet, name, (row, min(run) - 1), slots, role, frame | {(row, min(run) - 1)})

    def grids(self) -> Iterator[Grid]:
        spill: dict[tuple[int, int], Span] = {}
        for header, run in self.runs:
            if sorted(run)[1] - min(run) > 2 and self.periods_below(header):
                yield from self.rows_of_people(header, run)
            elif grid := self.grid(header, run, spill):
                yield grid


def with_days_down(sheet: Sheet) -> Iterator[Grid]:
    """Found in the sheet turned on its side. Titles are looked for in the sheet itself."""
    if (
        sum(weekday_in(day_word(words)) is not None for words in set(sheet.texts.values()) if len(words) < 14)
        < FEWEST_DAYS
    ):
        return
    for header, cells in sheet.rows.items():
        labels = {column: words for column, words in cells.items() if times_in(words) or numbers_in(words)}
        if len(labels) < max(FEWEST_DAYS, len(cells) - 1) or (corner := min(labels) - 1) < 1:
            continue
        below = {row: words for row in range(header + 1, header + 8) if (words := sheet.texts.get((row, corner)))}
        turned = Sheet("", {(1, row): words for row, words in below.items()})
        if below and (run := next(day_runs(turned, 1), None)) and min(run) == header + 1:
            spans, numbered = spans_of(labels)
            slots = [
                Slot(Moment(day, span, numbered), ((row, c),)) for row, day in run.items() for c, span in spans.items()
            ]
            role, name, spot = title_of(sheet, header, list(labels), corner)
            frame = {spot, *((header, column) for column in cells), *((row, corner) for row in run)}
            yield Grid(sheet, name, spot, slots, role, frame)


def find_grids(sheet: Sheet) -> list[Grid]:
    """A grid that is alone on its sheet, and has no label, is named by the sheet's tab unless that is a stock name."""
    grids = list(Finder(sheet).grids()) or list(with_days_down(sheet))
    tab = re.sub(r"(?i)\.(csv|tsv|txt)$", "", sheet.name)
    stock = re.fullmatch(r"(?i)(sheet|hoja|feuil|tabelle|planilha) ?\d*", tab) or (role_in(tab) and not labelled(tab))
    if len(grids) == 1 and not grids[0].role and not stock:
        title = grids[0].name
        generic = role_in(title) is not None and (is_person(tab) or is_group(tab))
        if not title or generic or (tab == sheet.name and tab.casefold() in title.casefold()) or len(title.split()) > 5:
            role, name = labelled(tab) or ("", tab)
            return [replace(grids[0], role=role, name=name)]
    return grids
