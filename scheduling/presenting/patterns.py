"""A term's patterns of weeks, and the ways in which a course can be held, in words."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from scheduling.presenting.wording import listed, text
from solver.occupancy import span, weeks_of
from solver.problem import HELD, NOT_HELD, Course, Problem
from solver.week_words import as_ranges, first_half, odd_weeks, weeks_in_words

ODD, EVEN, FIRST_HALF, SECOND_HALF = "odd", "even", "first half", "second half"
TITLES = {ODD: _("Odd weeks"), EVEN: _("Even weeks"), FIRST_HALF: _("First half"), SECOND_HALF: _("Second half")}


def ready(count: int) -> dict[str, int]:
    """The patterns that a term gets with its weeks."""
    every, odd, first = span(0, count), odd_weeks(count), first_half(count)
    return {ODD: odd, EVEN: every ^ odd, FIRST_HALF: first, SECOND_HALF: every ^ first}


def as_marks(weeks: int, count: int) -> str:
    return "".join(HELD if weeks >> week & 1 else NOT_HELD for week in range(count))


def only_weeks(patterns: Sequence[Sequence[str]]) -> Problem:
    """From a term's row. It is enough for whatever asks only about patterns."""
    return Problem("", (), (), weeks={pair[0]: pair[1] for pair in patterns})


def ready_as(problem: Problem, name: str) -> str | None:
    """Odd and even weeks are known under any name. Weeks 1 to 6 of 12 are a half only if they are called so."""
    weeks, made = weeks_of(problem)[name], ready(problem.week_count)
    return next((key for key in (name.casefold(), ODD, EVEN) if made.get(key) == weeks), None)


def named_as(problem: Problem, *keys: str) -> list[str]:
    """The term's names for these ready patterns, if it has them all."""
    found = {ready_as(problem, name): name for name in reversed(list(problem.weeks))}
    return [found[key] for key in keys] if all(key in found for key in keys) else []


def its_weeks(problem: Problem, name: str) -> str:
    return text(weeks_in_words(weeks_of(problem)[name], problem.week_count))


def is_unnamed(problem: Problem, name: str) -> bool:
    return name == as_ranges(weeks_of(problem)[name])


def title(problem: Problem, name: str) -> str:
    return str(TITLES[name]) if ready_as(problem, name) == name else name


def held_in(problem: Problem, names: Sequence[str]) -> str:
    """Of a lecture that may have any of these patterns."""
    kinds = {ready_as(problem, name) for name in names}
    if kinds == {ODD, EVEN}:
        return gettext("every other week, whichever fits")
    if kinds == {FIRST_HALF, SECOND_HALF}:
        return gettext("in either half, whichever fits")
    if len(names) > 1:
        return gettext("whichever fits of: %(weeks)s") % {"weeks": listed(its_weeks(problem, x) for x in names)}
    if not names:
        return gettext("every week")
    (name,) = names
    words = its_weeks(problem, name)
    if weeks_of(problem)[name] != weeks_of(problem)[None]:
        words = gettext("in %(weeks)s") % {"weeks": words}
    is_plain = is_unnamed(problem, name) or (name in (ODD, EVEN) and name in kinds)
    return words if is_plain else f"{words} ({title(problem, name)})"


def hours_by_weeks(course: Course) -> Mapping[tuple[str, ...], int]:
    """Its hours, by the patterns that they may have."""
    found = Counter[tuple[str, ...]]()
    for block in course.wanted:
        found[tuple(name for name in block.weeks if name is not None)] += block.length
    return found


def held(problem: Problem, course: Course) -> str:
    parts = hours_by_weeks(course)
    if len(parts) == 1:
        return held_in(problem, *parts)
    said = gettext("%(hours)d h %(held)s")
    return " + ".join(said % {"hours": hours, "held": held_in(problem, names)} for names, hours in parts.items())


def ways_to_hold(problem: Problem) -> Iterator[tuple[str, ...]]:
    yield ()
    yield from (
        tuple(names) for keys in ((ODD, EVEN), (FIRST_HALF, SECOND_HALF)) if (names := named_as(problem, *keys))
    )
    yield from ((name,) for name in problem.weeks)
