"""aSc's masks of weeks and of terms, as sets of the weeks of one year."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from scheduling import limits
from scheduling.exchange.imported import refuse
from scheduling.exchange.reading.interview import Interview
from scheduling.exchange.reading.lessons.draft import Lesson, cut
from scheduling.exchange.reading.week_patterns import (
    LONGEST_CYCLE,
    SCHOOL_YEAR,
    WeekPatterns,
    asked_count,
    part_of_term,
    repeated,
)
from solver.messages import gettext_noop as _
from solver.occupancy import span
from solver.problem import HELD, Lecture, Problem

Hour = tuple[Lecture, int]  # With the weeks of its card.


def choices(mask: str, width: int) -> list[int]:
    """A mask that is missing or marks nothing allows all."""
    found = (sum(1 << n for n, mark in enumerate(x.strip()[:width]) if mark == HELD) for x in mask.split(","))
    return list(dict.fromkeys(filter(None, found))) or [span(0, width)]


def blocks(hours: int, block: int) -> list[int]:
    return [block] * (hours // block) + [hours % block] * bool(hours % block)


class Year:
    """The terms share the weeks equally, and the cycle of weeks runs on through them."""

    def __init__(self, cycle: int, terms: int, base: Problem | None, interview: Interview) -> None:
        if cycle > limits.WEEKS or terms > limits.WEEKS:
            refuse(_("The file has %(count)d weeks; the most is %(most)d."), count=max(cycle, terms), most=limits.WEEKS)
        self.cycle, self.terms = cycle, terms
        count = max(cycle, base.week_count if base else 1)
        if terms > 1:
            least = min(limits.WEEKS, max(cycle, terms * min(cycle, LONGEST_CYCLE)))
            count = asked_count(base, interview, least, terms * cycle if cycle > LONGEST_CYCLE else SCHOOL_YEAR)
            template = _("The file's %(terms)d terms were read as equal parts of %(count)d weeks.")
            interview.note(None, template, terms=terms, count=count)
        self.patterns = WeekPatterns(base, count)

    def options(self, weeks: str, terms: str) -> list[int]:
        count = self.patterns.count
        parts = [part_of_term(n, self.terms, count) for n in range(self.terms)]
        found = (
            repeated(turn, self.cycle, count) & sum(part for n, part in enumerate(parts) if chosen >> n & 1)
            for chosen in choices(terms, self.terms)
            for turn in choices(weeks, self.cycle)
        )
        return list(dict.fromkeys(filter(None, found))) or [self.patterns.every]

    def weekly_hours(self, mean: float, weeks: str) -> int:
        """aSc averages a lesson's periods over the cycle."""
        return round(mean * self.cycle / choices(weeks, self.cycle)[0].bit_count())

    def held(self, cards: Iterable[Hour], options: Sequence[int], hours: int) -> dict[int, list[Lecture]]:
        """By their weeks. A card that is marked for weeks which its lesson does not have gets the lesson's."""
        marked, found = defaultdict[Lecture, int](int), defaultdict[int, list[Lecture]](list)
        for hour, weeks in cards:
            marked[hour] |= weeks
        covered = {hour: [x for x in options if x & weeks == x] for hour, weeks in marked.items()}
        several = sum(len(its) or 1 for its in covered.values()) <= hours
        for hour, weeks in marked.items():
            nearest = max(options, key=lambda option: (option & weeks).bit_count())
            for its in covered[hour][: None if several else 1] or [nearest & weeks or nearest]:
                found[its].append(hour)
        return found

    def fill(self, lesson: Lesson, cards: Sequence[Hour], options: Sequence[int], hours: int, block: int) -> None:
        lesson.weeks, lesson.shows_weeks, placed = self.patterns.names(*options), True, 0.0
        for weeks, its in self.held(cards, options, hours).items():
            name = self.patterns.name(weeks)
            lesson.lectures += cut((x._replace(weeks=name) for x in its), blocks(max(hours, len(its)), block))[0]
            placed += len(its) * (1 if weeks in options else weeks.bit_count() / options[0].bit_count())
        lesson.waiting = blocks(max(0, round(hours - placed)), block)
