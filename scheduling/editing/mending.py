"""Whether the lectures in the tray could still mend a must.

Under "at least two hours a day", every day's first lecture breaks the must until the second follows. So that a week
can be built by hand, the rest of the set is tried in the week, whatever the kind of rule. Clashes are not looked at.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from solver.occupancy import by_weeks, periods_of, teaching_periods, weeks_of
from solver.problem import Lecture, Problem
from solver.rules.judging import Judge
from solver.rules.kind import gaps
from solver.rules.sets import Check

MOST_JUDGED = 6000  # Lectures, over all the trials for one cell. After that the must counts as broken.

Cell = tuple[int, int]
Waiting = tuple[str, int, str | None]  # A lecture in the tray: its course, its length and its weeks.


def trials(judge: Judge, check: Check, lectures: Sequence[Lecture], placed: Lecture) -> Iterator[list[Cell]]:
    """Where to put more lectures, the likeliest first. A gap, or an empty day, counts until all are filled."""
    if check.kind.each_period:
        yield from ([(placed.day, period)] for period in placed.periods)
        return
    days, periods = range(len(judge.problem.days)), range(len(judge.problem.periods))
    chart = judge.book.week(check.person.availability if check.person else None)
    busy = [periods_of(x for x in lectures if x.day == day) for day in days]
    taught = teaching_periods(judge.problem)
    free = [[p for p in periods if (chart[day] & taught[day] & ~busy[day]) >> p & 1] for day in days]
    yield [(placed.day, period) for period in free[placed.day] if gaps(busy[placed.day]) >> period & 1]
    yield from ([(placed.day, p)] for p in sorted(free[placed.day], key=lambda p: abs(p - placed.period)))
    if check.kind.each_day:
        return
    hours = {day: busy[day].bit_count() for day in days if free[day]}
    yield [(day, free[day][0]) for day in hours if hours[day] == min(hours.values())]
    if check.kind.lectures:
        yield from ([cell] for cell in dict.fromkeys((x.day, x.period) for x in lectures))
    yield from ([(day, free[day][end])] for day in hours if day != placed.day for end in (0, -1))


def could_be_mended(
    judge: Judge, check: Check, lectures: Sequence[Lecture], placed: Lecture, waiting: list[Waiting], allowed: int
) -> bool:
    """Whether adding to `lectures`, which have the one just `placed`, can bring the amount back to `allowed`."""
    if check.kind.each_start or check.kind.each_hour_in or not waiting:
        return False
    problem, courses, judged = judge.problem, judge.members(check), 0

    def amount(its: Sequence[Lecture]) -> int:
        return sum(part[0] for part in judge.parts(check, courses, its))

    def additions() -> Iterator[list[Lecture]]:
        # Only the kinds that read lectures one by one care whose a lecture is.
        different = dict.fromkeys(waiting) if check.kind.lectures else {x[2]: x for x in waiting[::-1]}.values()
        for weeks, held in by_weeks(problem, lectures):
            for cells in trials(judge, check, held, placed) if weeks & weeks_of(problem)[placed.weeks] else ():
                for chosen in ([one] for one in different) if len(cells) == 1 else [waiting]:
                    yield filling(problem, cells, chosen)

    least = amount(lectures)
    while least > allowed:
        for more in filter(None, additions()):
            if (judged := judged + len(lectures) + len(more)) > MOST_JUDGED:
                return False
            if (tried := amount([*lectures, *more])) < least:
                least, lectures = tried, [*lectures, *more]
                waiting = list((Counter(waiting) - Counter((x.course, x.length, x.weeks) for x in more)).elements())
                break
        else:
            return False
    return True


def filling(problem: Problem, cells: Sequence[Cell], waiting: Sequence[Waiting]) -> list[Lecture]:
    """Lectures that cover the cells, for as long as there are any."""
    found: list[Lecture] = []
    for day, period in cells:
        if len(found) < len(waiting) and not (found and found[-1].day == day and period in found[-1].periods):
            course, length, weeks = waiting[len(found)]
            start = max(0, min(period, len(problem.bells_on(day)) - length))
            found.append(Lecture(course, day, start, length, weeks=weeks))
    return found
