"""Kinds that judge where in the day a lecture lies."""

from __future__ import annotations

from collections.abc import Sequence

from solver.messages import gettext_noop as _
from solver.problem import AVAILABLE, Problem, Rule
from solver.rules.kind import JudgedLecture, Kind, RuleNumbers, ones, outside
from solver.rules.phrase import Phrase, Unit
from solver.rules.sketch import Flag, Sketch, Sum, flags_by


def starts_at(rule: Rule, problem: Problem, day: int, period: int, length: int) -> int:
    return int(rule.times is not None and rule.times[day][period] != AVAILABLE)


def across_recess(rule: Rule, problem: Problem, day: int, period: int, length: int) -> int:
    return int(any(minutes > (rule.minutes or 0) for minutes in problem.recesses[day][period : period + length - 1]))


def start_times(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    periods = 0
    for i in range(len(lectures)):
        if i == 0 or lectures[i].course != lectures[i - 1].course or lectures[i].day != lectures[i - 1].day:
            periods |= 1 << lectures[i].period
    return outside(rule, ones(periods))


def start_times_form(s: Sketch) -> Sum:
    begun: dict[tuple[int, int], Flag] = {}
    firsts: dict[int, list[Flag]] = {}
    for (course, day, period), flags in sorted(flags_by(s.lectures, "course", "day", "period").items()):
        here, before = s.any_of(flags), begun.get((course, day), 0)
        firsts.setdefault(period, []).append(s.all_of([here, s.negated(before)]))
        begun[course, day] = s.any_of([here, before])
    return s.outside(sum(map(s.any_of, firsts.values())))


def ends_day(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = 0
    for i in range(len(lectures)):
        amount += lectures[i].followed
    return amount


def ends_day_form(s: Sketch) -> Sum:
    return sum(s.all_of([lecture.flag, s.followed(lecture)]) for lecture in s.lectures)


KINDS = (
    Kind(
        name="starts_at",
        words=_("start only at the chosen times"),
        says=Phrase(_("start lectures only %(times)s"), moments=True),
        takes=("times",),
        needs=("times",),
        each_start=starts_at,
    ),
    Kind(
        name="across_recess",
        words=_("no lecture across a recess"),
        says=Phrase(_("keep each lecture on one side of any recess longer than %(minutes)s min")),
        takes=("minutes",),
        each_start=across_recess,
    ),
    Kind(
        name="start_times",
        words=_("different starting times"),
        says=Phrase(
            _("have %(amount)s in the week"),
            Unit(_("starting time"), _("different starting times")),
            at_most={1: _("start at the same time every day")},
        ),
        lectures=start_times,
        varying="period",
        form=start_times_form,
    ),
    Kind(
        name="ends_day",
        words=_("last in their groups' day"),
        says=Phrase(_("have only the last lecture of a group's day")),
        takes=(),
        lectures=ends_day,
        reads=("followed",),
        form=ends_day_form,
    ),
)
