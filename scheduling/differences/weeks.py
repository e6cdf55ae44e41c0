"""Which of a new week's days and periods are the old ones."""

from __future__ import annotations

import re
from collections.abc import Sequence

from scheduling.exchange.reading.notation import weekday_among
from scheduling.exchange.reading.weekdays import by_name
from scheduling.presenting.wording import folded
from solver.problem import minutes

Successors = dict[int, int]  # From an old day's or period's place to its new one. The others leave the week.
Readings = dict[str, Successors]  # The likeliest first. With more than one, only the director knows.
Bells = Sequence[Sequence[str]]

FOLLOW, REPLACE = "follow", "replace"  # By names and clock times, or with new ones in the place of those that go.
SAME_BELL = 15  # Minutes by which a period's start may move, and leave no doubt that it is the same period.


def weekdays(days: Sequence[str]) -> list[int | None]:
    """Also of "Friday (week B)". Letters tell only when they make up a week."""
    if len(days) > 1 and (found := by_name(days)):
        return [*found]
    words = [next(iter(re.findall(r"[^\W\d_]{3,}", day)), "") for day in days]
    return [weekday_among(word, words) for word in words]


def numbers(days: Sequence[str]) -> list[tuple[int, ...] | None]:
    return [tuple(map(int, re.findall("[0-9]+", day))) or None for day in days]


def day_readings(old: Sequence[str], new: Sequence[str]) -> Readings:
    if [*old] == [*new]:
        return {FOLLOW: {n: n for n in range(len(old))}}
    senses = [list(zip(weekdays(days), numbers(days), strict=True)) for days in (old, new)]
    same: Successors = {}

    def differ(one: int, other: int) -> bool:
        return any(
            None not in pair and pair[0] != pair[1] for pair in zip(senses[0][one], senses[1][other], strict=True)
        )

    def left() -> tuple[list[int], list[int]]:
        return [n for n in range(len(old)) if n not in same], [n for n in range(len(new)) if n not in same.values()]

    def match(before: Sequence[object], after: Sequence[object]) -> None:
        gone, added = left()
        for n in gone:
            alike = [m for m in added if after[m] == before[n]]
            if before[n] is not None and len(alike) == 1 == sum(before[m] == before[n] for m in gone):
                same[n] = alike[0]

    match(old, new)
    match([*map(folded, old)], [*map(folded, new)])
    match(*([None if sense == (None, None) else sense for sense in its] for its in senses))
    gone, added = left()
    renamed = gone == added[: len(gone)] and not any(differ(n, n) for n in gone)
    if renamed and gone == added:
        return {FOLLOW: same | {n: n for n in gone}}
    if not gone or not added:
        return {FOLLOW: same}
    readings = {FOLLOW: same, REPLACE: same | dict(zip(gone, added, strict=False))}
    return readings if same and not renamed else dict(reversed(readings.items()))


def span(period: Sequence[str]) -> tuple[int, int]:
    start, end = map(minutes, period)
    return start, end if end > start else end + 24 * 60


def overlap(one: Sequence[str], other: Sequence[str]) -> float:
    """As a share of the shorter."""
    starts, ends = zip(span(one), span(other), strict=True)
    return (min(ends) - max(starts)) / min(end - start for start, end in zip(starts, ends, strict=True))


def period_readings(old: Bells, new: Bells) -> Readings:
    in_order = {n: n for n in range(min(len(old), len(new)))}
    if len(old) == len(new) and all(abs(span(old[n])[0] - span(new[n])[0]) <= SAME_BELL for n in in_order):
        return {FOLLOW: in_order}
    pairs = sorted((abs(span(a)[0] - span(b)[0]), n, m) for n, a in enumerate(old) for m, b in enumerate(new))
    by_clock, plain = Successors(), True
    for distance, n, m in pairs:
        if n not in by_clock and m not in by_clock.values() and overlap(old[n], new[m]) > 0.5:
            by_clock[n], plain = m, plain and distance <= SAME_BELL
    if by_clock == in_order or (plain and len(by_clock) == len(in_order)):
        return {FOLLOW: by_clock}
    readings = {FOLLOW: by_clock, REPLACE: in_order}
    return readings if by_clock and plain else dict(reversed(readings.items()))


def likeliest(readings: Readings) -> Successors:
    return next(iter(readings.values()))
