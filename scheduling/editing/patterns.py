"""Which weeks a lecture may be given."""

from __future__ import annotations

from collections.abc import Sequence

from solver.occupancy import weeks_of
from solver.problem import Course, Lecture, Problem
from solver.rules.blocks import matched


def within_reach(problem: Problem, lecture: Lecture) -> tuple[str | None, ...]:
    """Its own pattern, and all that it could have if its course's lectures traded blocks. By their first week."""
    if not problem.weeks:
        return (lecture.weeks,)
    choices = {block.weeks for block in problem.course[lecture.course].wanted if block.length == lecture.length}
    found = {lecture.weeks}
    if not any(lecture.weeks in names for names in choices):  # The course has changed since it was placed.
        found.update(name for names in choices for name in names if name)
    while more := {name for names in choices if not found.isdisjoint(names) for name in names} - found:
        found |= more
    weeks = weeks_of(problem)
    return tuple(sorted(found, key=lambda name: (weeks[name] & -weeks[name], weeks[name], name or "")))


def has_a_block(course: Course, others: Sequence[Lecture], lecture: Lecture) -> bool:
    """Whether the course asks for this lecture beside the others."""
    return len(matched(course, [*others, lecture])[1]) == len(matched(course, others)[1])


def allowed(problem: Problem, lecture: Lecture, week: Sequence[Lecture]) -> tuple[str | None, ...]:
    """While the rest of `week`, its course's lectures, keep theirs."""
    course, others = problem.course[lecture.course], list(week)
    if lecture in others:
        others.remove(lecture)
    return tuple(
        name
        for name in within_reach(problem, lecture)
        if name == lecture.weeks or has_a_block(course, others, lecture._replace(weeks=name))
    )


def aimed(lecture: Lecture, day: int, period: int, weeks: str | None = None) -> Lecture:
    """Where it is dropped. With no pattern named, it keeps its own."""
    return lecture._replace(day=day, period=period, weeks=weeks or lecture.weeks)
