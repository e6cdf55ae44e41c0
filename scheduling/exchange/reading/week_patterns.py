"""The patterns of weeks that a file gives, beside those that the term has."""

from __future__ import annotations

from collections.abc import Mapping

from scheduling import limits
from scheduling.exchange.imported import Question, refuse, shown
from scheduling.exchange.reading.cells import whole_number
from scheduling.exchange.reading.interview import Interview
from scheduling.presenting.patterns import EVEN, ODD, as_marks, ready
from solver.messages import gettext_noop as _
from solver.messages import say
from solver.occupancy import span, weeks_of
from solver.problem import Problem
from solver.week_words import as_ranges, odd_weeks

HOW_MANY = _("How many weeks does the term have?")
NO_COUNT = _("“%(value)s” should be a whole number from %(least)d to %(most)d.")
LONGEST_CYCLE = 4  # Patterns of so few weeks take turns, and longer ones span the term.
SCHOOL_YEAR = 36  # Weeks, where a file only has halves, thirds or quarters of one.


def repeated(weeks: int, cycle: int, count: int) -> int:
    return sum(1 << week for week in range(count) if weeks >> week % cycle & 1)


def part_of_term(part: int, parts: int, count: int) -> int:
    first, following = (-(-n * count // parts) for n in (part, part + 1))
    return span(first, following - first)


def resized(problem: Problem, count: int) -> dict[str, int]:
    """Its patterns in a term of another length. Those that take turns go on doing so."""
    old, found = problem.week_count, {}
    for name in problem.weeks:
        weeks = weeks_of(problem)[name]
        in_turns = old > 1 and weeks in (odd_weeks(old), span(0, old) ^ odd_weeks(old), span(0, old))
        found[name] = repeated(weeks, 2 if in_turns else old if old <= LONGEST_CYCLE else count, count)
    return found


def marked(named: Mapping[str, int], count: int) -> dict[str, str]:
    return {name: as_marks(weeks, count) for name, weeks in named.items()}


def weeks_over(base: Problem, new: Problem) -> dict[str, str]:
    """A file that has all of the term's patterns may shorten it."""
    count = new.week_count if base.weeks.keys() <= new.weeks.keys() else max(base.week_count, new.week_count)
    return marked(resized(base, count) | resized(new, count), count)


def asked_count(base: Problem | None, interview: Interview, least: int, usual: int, *, sure: bool = False) -> int:
    """The term's own, if that is enough. `usual` is for a term that has neither weeks nor dates."""
    if base and base.weeks and base.week_count >= (least if sure or base.week_count > LONGEST_CYCLE else usual):
        return base.week_count
    if base and (dates := base.calendar):
        usual = ((dates.last_day - dates.first_day).days + dates.first_day.weekday()) // 7 + 1
    guess, label = str(min(max(least, usual), limits.WEEKS)), say(_("Weeks in the term"))
    count = whole_number(answer := interview.ask(Question("week-count", HOW_MANY, label, guess, sure=sure)))
    if count is None or not least <= count <= limits.WEEKS:
        refuse(NO_COUNT, value=shown(answer), least=least, most=limits.WEEKS)
    return count


class WeekPatterns:
    def __init__(self, base: Problem | None, count: int = 0) -> None:
        self.count = count or (base.week_count if base else 1)
        self.every = span(0, self.count)
        self.named = resized(base, self.count) if base else {}

    def name(self, weeks: int) -> str | None:
        """That of the pattern with just these weeks, which is added if there is none. Every week needs no pattern."""
        if weeks == self.every:
            return None
        if known := next((name for name, its in self.named.items() if its == weeks), None):
            return known
        usual = next((name for name in (ODD, EVEN) if ready(self.count)[name] == weeks), as_ranges(weeks))
        names = (usual if n == 1 else f"{usual} ({n})" for n in range(1, len(self.named) + 2))
        self.named[name := next(name for name in names if name not in self.named)] = weeks
        return name

    def names(self, *choice: int) -> tuple[str, ...]:
        return () if self.every in choice else tuple(dict.fromkeys(filter(None, map(self.name, choice))))

    def of(self, name: str | None) -> int:
        return self.named[name] if name else self.every

    def data(self) -> dict[str, str]:
        return marked(self.named, self.count)
