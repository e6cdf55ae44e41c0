"""The periods of a day, from the times at which lectures meet."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from scheduling import limits
from scheduling.exchange.reading.times.spans import DAY, Span

HOUR, HALF_HOUR = 60, 30
STEPS = (120, 90, 80, 75, 70, 55, 50, 45, 40, HALF_HOUR)  # Tried after the hour, and after a school's own bells.
PASSING = 15  # Minutes by which a lecture may end before its period does.
NEARLY_ALL = 0.97  # A few odd lectures are rounded, where a finer grid would double every course's hours.
ALIKE = 1.5  # Periods may differ in length by this factor.
USUAL_LENGTHS = range(30, 131)


class Bells:
    def __init__(self, periods: Sequence[Span]) -> None:
        self.periods = list(periods)
        self.middles = [(start + end) / 2 for start, end in periods]

    def cover(self, span: Span) -> range:
        """Starts and ends are rounded alike, so rounding makes no clash, unless a lecture is under half a period."""
        if found := range(*(bisect_right(self.middles, time) for time in span)):
            return found
        touched = (n for n, (start, end) in enumerate(self.periods) if start < span[1] and span[0] < end)
        return next((range(n, n + 1) for n in touched), range(0))

    def times(self, periods: range) -> Span:
        return self.periods[periods[0]][0], self.periods[periods[-1]][1]

    def fits(self, span: Span) -> bool:
        if not (periods := self.cover(span)):
            return False
        start, end = self.times(periods)
        return start == span[0] and abs(end - span[1]) <= PASSING


def are_apart(periods: Sequence[Span]) -> bool:
    return all(earlier[1] <= later[0] for earlier, later in pairwise(periods))


def regular(spans: Counter[Span], step: int) -> Bells:
    offsets = Counter[int]()
    for (start, _end), count in spans.items():
        offsets[start % step] += count
    offset = max(offsets, key=lambda offset: (offsets[offset], -offset))
    lines = Bells([(start, start + step) for start in range(offset, DAY - step + 1, step)] or [(0, DAY)])
    used = [period for span in spans for period in lines.cover(span)] or [0]
    early = {(offset - end) % step for _start, end in spans}
    recess = min(early) if max(early) <= PASSING else 0
    return Bells([(start, end - recess) for start, end in lines.periods[min(used) : max(used) + 1]])


def of_a_school(spans: Collection[Span]) -> Iterator[Bells]:
    """Periods with uneven recesses between them: the shortest lectures show some, and the ends of doubles the rest."""
    unit = min(end - start for start, end in spans)
    singles = {span for span in spans if span[1] - span[0] < ALIKE * unit}
    starts, ends = {span[0] for span in singles}, {span[1] for span in singles}
    found = singles | {(start, start + unit) for start, _end in spans if start not in starts}
    found |= {(end - unit, end) for _start, end in spans if end not in ends}
    if unit in USUAL_LENGTHS and are_apart(periods := sorted(found)):
        for (_start, free), (until, _end) in pairwise(list(periods)):
            if (count := (until - free) // unit) and any(start < free and until < end for start, end in spans):
                recess = (until - free - count * unit) // (count + 1)
                periods += [(start, start + unit) for start in range(free + recess, until - unit + 1, unit + recess)]
        yield Bells(sorted(periods))


def bells_for(spans: Counter[Span], listed: Collection[Span] = ()) -> Bells | None:
    """`listed` are the periods that a grid's rows name. None if the lectures share no grid."""

    def share(bells: Bells) -> float:
        return sum(count for span, count in spans.items() if bells.fits(span)) / max(1, spans.total())

    if listed and are_apart(periods := sorted(listed)) and (not spans or share(Bells(periods)) == 1):
        return Bells(periods)
    spans = spans + Counter(listed)
    hourly = regular(spans, HOUR)
    candidates = [hourly, *of_a_school(spans)]
    if share(hourly) < NEARLY_ALL:
        candidates += [regular(spans, step) for step in STEPS]
    return next((bells for bells in candidates if len(bells.periods) <= limits.PERIODS and share(bells) == 1), None)


def proposed_length(spans: Counter[Span]) -> int:
    hourly = regular(spans, HOUR)
    on_the_hour = sum(count for span, count in spans.items() if hourly.fits(span))
    return HOUR if on_the_hour >= NEARLY_ALL * spans.total() else HALF_HOUR
