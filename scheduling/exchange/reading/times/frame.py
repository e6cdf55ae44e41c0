"""The week into which a file's times are fitted: the term's own, or the one that they imply."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from scheduling import limits
from scheduling.exchange.imported import BadInput, Question, at, refuse, shown
from scheduling.exchange.reading import notation
from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.times.bells import Bells, bells_for, proposed_length, regular
from scheduling.exchange.reading.times.spans import DAY, Span
from solver.messages import Message, say
from solver.messages import gettext_noop as _
from solver.problem import Problem, minutes

LENGTH = _("The meetings share no grid of periods. How long is a period?")
LENGTHS = range(5, 241)
WORKDAYS, FRIDAY, SUNDAY = range(5), 4, 6
USUAL_DAY = 6  # Periods, where a file only numbers them and uses fewer.


class Moment(NamedTuple):
    day: str
    span: Span
    numbered: bool = False  # The span is of periods' numbers, not of minutes.


def in_words(span: Span) -> str:
    return "-".join(map(notation.clock, span))


def spans_of(periods: Iterable[dict[str, str]]) -> list[Span]:
    return [(minutes(period["start"]), minutes(period["end"]) or DAY) for period in periods]


def whole_week(named: Iterable[str]) -> list[str]:
    """Monday to Friday, and any other day that is used. Names that are no weekdays stay as they come."""
    days = list(dict.fromkeys(named))
    weekdays = {notation.weekday_among(day, days) for day in days}
    if None in weekdays:
        return days
    sunday_first = SUNDAY in weekdays and FRIDAY not in weekdays
    order = [SUNDAY, *range(SUNDAY)] if sunday_first else range(7)
    usual = WORKDAYS[:-1] if sunday_first else WORKDAYS
    return [notation.NAMES[notation.language_of(days)][day] for day in order if day in weekdays or day in usual]


class Frame:
    def __init__(self, days: Sequence[str], bells: Bells, first_number: int = 1) -> None:
        self.days, self.bells, self.first_number = list(days), bells, first_number
        self.own_bells: dict[int | None, Bells] = {}  # By day.
        self.found: dict[str, int | None] = {}

    @classmethod
    def of(cls, problem: Problem, moments: Iterable[Moment] = ()) -> Frame:
        first = min([1, *(moment.span[0] for moment in moments if moment.numbered)])
        frame = cls(problem.days, Bells(spans_of(map(vars, problem.periods))), first)
        frame.own_bells = {problem.days.index(x): Bells(spans_of(map(vars, its))) for x, its in problem.bells.items()}
        return frame

    @classmethod
    def plain(cls) -> Frame:
        return cls(notation.ENGLISH[:5], Bells(spans_of(notation.plain_periods(12))))

    @classmethod
    def implied(cls, moments: Collection[Moment], listed: Collection[Moment], interview: Interview) -> Frame:
        """`listed` are the cells of grids, used or not."""
        everything = [*listed, *moments]
        days = whole_week(moment.day for moment in everything if moment.day)
        numbers = [moment.span for moment in everything if moment.numbered]
        first = min([1, *(start for start, _end in numbers)])
        spans, rows = (
            Counter(x.span for x in its if not x.numbered and 0 < x.span[0] < x.span[1] < DAY + (its is listed))
            for its in (moments, listed)
        )
        if not spans and not rows:
            count = max([USUAL_DAY, *(end - first for _start, end in numbers)]) if numbers else 12
            interview.note(None, _("The file has no times of day, so the periods were given plain ones."))
            return cls(days, Bells(spans_of(notation.plain_periods(min(count, limits.PERIODS)))), first)
        bells = bells_for(spans, rows.keys())
        if bells is None or "period-length" in interview.answers:
            spans += Counter(rows.keys())
            question = Question("period-length", LENGTH, say(_("Minutes")), str(proposed_length(spans)))
            length = whole_number(answer := interview.ask(question))
            if length is None or length not in LENGTHS or len(regular(spans, length).periods) > limits.PERIODS:
                template = _("“%(value)s” should be a length in minutes that gives a day at most %(most)d periods.")
                refuse(template, value=shown(answer), most=limits.PERIODS)
            bells = regular(spans, length)
        return cls(days, bells, first)

    def data(self) -> dict[str, Any]:
        periods = [{"start": notation.clock(start), "end": notation.clock(end)} for start, end in self.bells.periods]
        return {"days": self.days, "periods": periods}

    def day(self, name: str) -> int | None:
        if name not in self.found:
            self.found[name] = notation.day_named(name, self.days, notation.weekday_among(name, ()))
        return self.found[name]

    def bells_on(self, day: str) -> Bells:
        return self.own_bells.get(self.day(day), self.bells) if self.own_bells and day else self.bells

    def periods(self, moment: Moment) -> range:
        if not moment.numbered:
            return self.bells_on(moment.day).cover(moment.span)
        first, last = (number - self.first_number for number in moment.span)
        return range(first, last) if last <= len(self.bells.periods) else range(0)

    def fits(self, moment: Moment) -> bool:
        exact = bool(self.periods(moment)) if moment.numbered else self.bells_on(moment.day).fits(moment.span)
        return exact and self.day(moment.day) is not None

    def locate(self, moment: Moment, place: str | Message, interview: Interview) -> tuple[int, range]:
        day, periods = self.day(moment.day), self.periods(moment)
        when = str(moment.span[0]) if moment.numbered else in_words(moment.span)
        if day is None or not periods:
            cause = say(_("the term's week has no period on %(day)s at %(time)s."), day=shown(moment.day), time=when)
            raise BadInput([at(place, cause)])
        if not self.fits(moment):
            rounded = in_words(self.bells_on(moment.day).times(periods))
            interview.note(place, _("%(time)s was rounded to %(rounded)s."), time=when, rounded=rounded)
        return day, periods
