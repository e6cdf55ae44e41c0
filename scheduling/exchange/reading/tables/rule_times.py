"""A rule's chart of times in one cell, such as `Monday 08:00-10:00, 12:00-13:00; Friday`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby, product

from scheduling.exchange.imported import BadInput, refuse, shown
from scheduling.exchange.reading.notation import day_named, parse_times, periods_between, weekday_among
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, UNAVAILABLE, Chart, Problem

AND = re.compile(r",|\s(?:and|y)\s", re.IGNORECASE)
THROUGH = re.compile(r"[-–]|\s(?:to|a)\s", re.IGNORECASE)
BEFORE_THE_HOURS = re.compile(r"^de\s|\b(?:de|from|at)$|:$", re.IGNORECASE)
MOST_ENTRIES = 4_000


def days_in(words: str, days: Sequence[str]) -> Iterator[int]:
    """`Mon`, `Mon, Wed` or `Mon-Thu`."""
    ranges = [[end.strip() for end in THROUGH.split(part, 1)] for part in AND.split(words) if part.strip()]
    for ends in ranges:
        found = []
        for end in ends:
            if (day := day_named(end, days, weekday_among(end, {x for each in ranges for x in each}))) is None:
                template = _("“%(value)s” is not one of the term's days, or could be two of them. Write it in full.")
                refuse(template, value=shown(end))
            found.append(day)
        if found[0] > found[-1]:
            refuse(_("the last day comes before the first."))
        yield from range(found[0], found[-1] + 1)


def periods_in(words: str, problem: Problem) -> Iterator[int]:
    for part in filter(str.strip, AND.split(words)):
        if len(times := parse_times(part)) not in (1, 2) or times[0] > times[-1]:
            refuse(_("“%(value)s” should be a time or two, such as 08:00-10:00."), value=shown(part.strip()))
        if not (inside := periods_between(times, [period.start for period in problem.periods])):
            refuse(_("no period of the week starts at “%(value)s”."), value=times[0])
        yield from inside


def cells_in(entry: str, problem: Problem) -> Iterator[tuple[int, int]]:
    """Days without hours are whole, and hours without days are every day's."""
    whole = [day for day in problem.days if re.match(r"\Z| [0-9]", entry.removeprefix(day)) and entry.startswith(day)]
    if whole:  # A day's name may have digits or dashes in it.
        named = max(whole, key=len)
        days = [problem.days.index(named)]
    else:
        named = re.split("[0-9]", entry, maxsplit=1)[0]
        days = list(days_in(BEFORE_THE_HOURS.sub("", named.strip()[:400]), problem.days))
    periods = set(periods_in(entry[len(named) :], problem))
    yield from product(set(days) or range(len(problem.days)), periods or range(len(problem.periods)))


def read(words: str, problem: Problem) -> Chart:
    entries = list(filter(None, map(str.strip, re.split("[;\n]", words))))
    if len(entries) > MOST_ENTRIES:
        refuse(_("there are too many; the most is %(max_length)d."), max_length=MOST_ENTRIES)
    if entries and all(re.fullmatch(r"\[[0-9]+\]", entry) for entry in entries):
        return tuple(entry[1:-1] for entry in entries)
    cells = {cell for entry in set(entries) for cell in cells_in(entry, problem)}
    return tuple(
        "".join(AVAILABLE if (day, period) in cells else UNAVAILABLE for period in range(len(problem.periods)))
        for day in range(len(problem.days))
    )


def hours_of(marks: str, problem: Problem) -> str:
    runs = (list(run) for mark, run in groupby(range(len(marks)), marks.__getitem__) if mark == AVAILABLE)
    ends = ((problem.periods[run[0]].start, problem.periods[run[-1]].end.replace("00:00", "24:00")) for run in runs)
    return ", ".join(map("-".join, ends))


def written(chart: Chart, problem: Problem) -> str:
    """As marks, `[1100]; [0011]`, where the week's names or times would make words ambiguous."""
    if len(set(chart)) == 1:
        words = hours_of(chart[0], problem)
    else:
        days = [(day, marks) for day, marks in zip(problem.days, chart, strict=True) if AVAILABLE in marks]
        words = "; ".join(f"{day} {hours_of(marks, problem)}" if UNAVAILABLE in marks else day for day, marks in days)
    with suppress(BadInput):
        if read(words, problem) == chart and not words.startswith(("(", "-")):
            return words
    return "; ".join(f"[{marks}]" for marks in chart)
