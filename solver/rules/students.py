"""The clashes of students, which cost and are not forbidden."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.cohorts import audiences
from solver.messages import Message, names, say
from solver.messages import gettext_noop as _
from solver.occupancy import by_weeks
from solver.problem import Lecture, Problem
from solver.rules.violation import STUDENT_CLASHES, Violation
from solver.week_words import in_weeks


def students(count: int) -> Message:
    return say(_("1 student")) if count == 1 else say(_("%(count)d students"), count=count)


def overlap(problem: Problem, at_once: Iterable[Lecture]) -> tuple[int, int]:
    """The lectures beyond each student's first, and the set of students who have any."""
    attending, seen, torn, count = audiences(problem), 0, 0, 0
    for lecture in at_once:
        audience = attending.get(lecture.course, 0)
        if twice := audience & seen:
            count, torn = count + twice.bit_count(), torn | twice
        seen |= audience
    return count, torn


def student_clashes(problem: Problem, lectures: Iterable[Lecture]) -> Iterator[Violation]:
    """Given all the lectures of some periods, it is right for those periods."""
    attending, held = audiences(problem), defaultdict(list)
    for lecture in lectures if attending else ():
        for period in lecture.periods if lecture.course in attending else ():
            held[lecture.day, period].append(lecture)
    for (day, period), its in sorted(held.items()):
        for weeks, at_once in by_weeks(problem, its):
            count, torn = overlap(problem, at_once)
            if count:
                rivals = tuple(lecture for lecture in at_once if attending[lecture.course] & torn)
                message = say(
                    _("A clash for %(students)s on %(when)s: %(courses)s."),
                    students=students(torn.bit_count()),
                    when=in_weeks(problem, problem.when(day, period), weeks),
                    courses=names(lecture.course for lecture in rivals),
                )
                about = "course", rivals[0].course
                yield Violation("student_clash", STUDENT_CLASHES, message, about, rivals, count * weeks.bit_count())
