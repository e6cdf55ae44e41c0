"""The grids of a week that lie side by side on a sheet, each under a name."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from scheduling.exchange.cells import Sheet
from scheduling.exchange.week import clock, parse_times, weekday_choices, weekdays_in_order
from scheduling.presenting.schedules import minutes

FEWEST_DAYS = 3
Times = tuple[str, ...]  # A start, and the end if the label has one.


@dataclass
class Grid:
    sheet: Sheet
    name: str
    spot: tuple[int, int]  # Of its name.
    days: dict[int, int]  # Each column's weekday.
    headings: list[str]
    rows: dict[int, Times]


def day_runs(cells: dict[int, str]) -> Iterator[list[int]]:
    """The stretches of a row that read as days in order."""
    run: list[int] = []
    for column, words in [*cells.items(), (0, "")]:
        if run and column == run[-1] + 1 and len(run) < 7 and weekdays_in_order([*(cells[c] for c in run), words]):
            run.append(column)
            continue
        if len(run) >= FEWEST_DAYS:
            yield run
        run = [column] if weekday_choices(words) else []


def in_order(labels: dict[int, list[str]]) -> dict[int, Times]:
    """Times only go on through a day, so 1:00 after 12:00 is in the afternoon."""
    found, latest = {}, 0
    for row, times in labels.items():
        fixed = []
        for time in map(minutes, times):
            fixed.append(time + 720 if time + 360 < latest and time < 720 else time)
            latest = max(latest, fixed[-1])
        found[row] = tuple(map(clock, fixed))
    return found


def find_grids(sheet: Sheet) -> list[Grid]:
    runs = [(row, run) for row, cells in sheet.rows.items() for run in day_runs(cells)]
    header_rows = sorted({row for row, _run in runs})

    @cache
    def time_columns(header: int) -> dict[int, dict[int, list[str]]]:
        end = next((row for row in header_rows if row > header), header + 200)
        found: dict[int, dict[int, list[str]]] = {}
        for row in range(header + 1, end):
            for column, words in sheet.rows.get(row, {}).items():
                if not words.isdigit() and len(words) < 40 and len(times := parse_times(words)) in (1, 2):
                    found.setdefault(column, {})[row] = times
        return {column: labels for column, labels in found.items() if len(labels) > 1}

    grids = []
    for row, run in runs:
        labels = {column: found for column, found in time_columns(row).items() if column not in run}
        above = [
            (r, c)
            for r in (row - 1, row - 2)
            for c in (*run, run[0] - 1)
            if sheet.text(r, c) and not parse_times(sheet.text(r, c))
        ]
        if labels:
            nearest = min(labels, key=lambda column: (column > run[0], abs(column - run[0])))
            spot, headings = next(iter(above), (row, run[0])), [sheet.text(row, column) for column in run]
            days = dict(zip(run, weekdays_in_order(headings) or (), strict=True))
            grids.append(
                Grid(
                    sheet,
                    " ".join(sheet.text(*spot).split()) if above else "",
                    spot,
                    days,
                    headings,
                    in_order(labels[nearest]),
                )
            )
    return grids
