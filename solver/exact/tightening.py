"""A larger form of the model, whose linear relaxation knows more about teachers' idle time."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations_with_replacement, product
from typing import Any

from solver.exact.placing import Placing
from solver.occupancy import span
from solver.preparation.indexed_term import NONE

MOST_PERIODS = 16  # Of a day. Its stays grow with the square, and their terms with the cube.


def lectures_of(placing: Placing, course: int, teacher: int, day: int, weeks: int) -> list[tuple[int, int, Any]]:
    """The period, length and flag of each lecture that a teacher might give to a course on a day."""
    key = NONE if placing.indexed.demands[course].candidates is None else teacher
    found = ((spot, flags) for spot, flags in placing.spots[course].items() if spot.day == day and key in flags)
    return [(spot.period, spot.length, flags[key]) for spot, flags in found if placing.weeks[spot.pattern] & weeks]


def tie_lectures_to_teachers(placing: Placing, *, within_limits: bool) -> None:
    """Otherwise half a teacher could give whole lectures, in their best periods."""
    model, indexed = placing.model, placing.indexed
    for teacher, courses in placing.teaches.items():
        placing.pulse()
        for course, chosen in courses.items():
            for flags in placing.spots[course].values():
                if teacher in flags:
                    model.add_implication(flags[teacher], chosen)
            for day, weeks in product(range(indexed.days), placing.alike(course)) if within_limits else ():
                if lectures := lectures_of(placing, course, teacher, day, weeks):
                    hours = sum(length * flag for _period, length, flag in lectures)
                    model.add(hours <= indexed.demands[course].course.daily_limit * chosen)


def idle_by_stays(placing: Placing, teacher: int, day: int, weeks: int, *, within_limits: bool) -> Any:
    """A flag for each possible stay, from a first period to a last. What the stay's lectures cannot fill is idle."""
    model, indexed, busy = placing.model, placing.indexed, placing.busy(teacher, weeks)[day]
    if len(busy) < 2:
        return 0
    owner = indexed.owners[teacher]
    stays = {ends: model.new_bool_var("") for ends in combinations_with_replacement(sorted(busy), 2)}
    periods = {(first, last): span(first, last - first + 1) & owner.open[day] for first, last in stays}
    model.add_at_most_one(stays.values())
    for period, flag in busy.items():
        model.add(flag <= sum(stay for (first, last), stay in stays.items() if first <= period <= last))
        model.add(flag >= sum(stay for ends, stay in stays.items() if period in ends))
    idle = model.new_int_var(0, indexed.periods, "")
    model.add(idle == sum(periods[ends].bit_count() * stay for ends, stay in stays.items()) - sum(busy.values()))
    if within_limits:
        filled: dict[tuple[int, int], int] = defaultdict(int)
        for course in owner.courses:
            if lectures := lectures_of(placing, course, teacher, day, weeks):
                reach, limit = 0, indexed.demands[course].course.daily_limit
                for period, length, _flag in lectures:
                    reach |= span(period, length)
                most = {ends: min(limit, (reach & periods[ends]).bit_count()) for ends in stays}
                hours = sum(length * flag for _period, length, flag in lectures)
                model.add(hours <= sum(most[ends] * stay for ends, stay in stays.items()))
                for ends in stays:
                    filled[ends] += most[ends]
        model.add(idle >= sum(max(0, periods[ends].bit_count() - filled[ends]) * stay for ends, stay in stays.items()))
    return idle
