"""From the times that people offer to their availability charts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from scheduling.exchange.imported import LEFT_OUT
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.times.frame import Frame, Moment, in_words
from scheduling.exchange.reading.times.spans import Span
from solver.messages import Message
from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, RATHER_NOT, UNAVAILABLE

LEEWAY = 10  # Minutes by which a period may stick out of an offer.


@dataclass
class FreeTimes:
    """A moment with no day is on every day. Whatever no moment covers gets the mark `otherwise`."""

    place: Message
    marks: list[tuple[Moment, str]] = field(default_factory=list)
    otherwise: str = UNAVAILABLE
    is_whole: bool = False  # It is all that its owner has to say.


def joined(spans: Iterable[Span]) -> list[Span]:
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1] + LEEWAY:
            found[-1] = found[-1][0], max(end, found[-1][1])
        else:
            found.append((start, end))
    return found


def periods_marked(frame: Frame, moments: list[Moment], mark: str) -> set[int]:
    """A period is open only if all of it is offered, and closed if much of it is."""
    found = {period for moment in moments if moment.numbered for period in frame.periods(moment)}
    for first, last in joined(moment.span for moment in moments if not moment.numbered):
        for n, (start, end) in enumerate(frame.bells.periods):
            inside = min(end, last) - max(start, first)
            if inside > LEEWAY if mark == UNAVAILABLE else inside > 0 and inside >= end - start - LEEWAY:
                found.add(n)
    return found


def chart_of(offer: FreeTimes, frame: Frame, interview: Interview) -> list[str]:
    chart = [[offer.otherwise] * len(frame.bells.periods) for _day in frame.days]
    for day, marks in enumerate(chart):
        today = [(x, mark) for x, mark in offer.marks if not x.day or frame.day(x.day) == day]
        # Times that are taken back, as in "mornings except Friday", come last.
        for mark in (AVAILABLE, RATHER_NOT, UNAVAILABLE):
            for period in periods_marked(frame, [x for x, its in today if its == mark], mark):
                marks[period] = mark
    stated = (x for x, mark in offer.marks if mark != offer.otherwise and x.span[0] < x.span[1])
    if outside := [x for x in stated if (x.day and frame.day(x.day) is None) or not frame.periods(x)]:
        first = f"{outside[0].day} {outside[0].span[0] if outside[0].numbered else in_words(outside[0].span)}".strip()
        template = _("times outside the term's week were left out: %(count)d, such as %(time)s.")
        interview.note(offer.place, template, LEFT_OUT, count=len(outside), time=first)
    return ["".join(marks) for marks in chart]
