"""Kinds that relate a set's lectures to one another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from solver.messages import gettext_noop as _
from solver.rules.kind import RANGE, JudgedLecture, Kind, RuleNumbers, ones, outside, width
from solver.rules.phrase import DAYS, PERIODS, Phrase, Unit
from solver.rules.sketch import Flag, Possible, Sketch, Sum, flags_by


def at_once(rule: RuleNumbers, lectures: int) -> int:
    return outside(rule, lectures)


def at_once_form(s: Sketch) -> Sum:
    held: dict[tuple[int, int], list[Flag]] = {}
    for x in s.lectures:
        for period in range(x.period, x.end):
            held.setdefault((x.day, period), []).append(x.flag)
    return sum(s.outside(sum(flags), s.week[d].busy[p]) for (d, p), flags in held.items() if p in s.week[d].times)


def days_apart(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = 0
    for j in range(len(lectures)):
        for i in range(j):
            amount += outside(rule, abs(lectures[j].day - lectures[i].day))
    return amount


def days_apart_form(s: Sketch) -> Sum:
    by_day = flags_by(s.lectures, "day")
    return sum(
        amount * s.pairs(by_day[one], None if one == other else by_day[other])
        for one, other in combinations_with_replacement(sorted(by_day), 2)
        if (amount := outside(s.rule, other[0] - one[0]))
    )


def periods_apart(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = 0
    for j in range(len(lectures)):
        for i in range(j):
            a, b = lectures[i], lectures[j]
            if a.day == b.day:
                amount += outside(rule, max(0, b.period - a.end, a.period - b.end))
    return amount


def periods_apart_form(s: Sketch) -> Sum:
    cells = flags_by(s.lectures, "day", "period", "end")
    return sum(
        amount * s.pairs(cells[a], None if a == b else cells[b])
        for a, b in combinations_with_replacement(sorted(cells), 2)
        if a[0] == b[0] and (amount := outside(s.rule, max(0, b[1] - a[2])))
    )


def most_of_one_course(lectures: Sequence[JudgedLecture], by_period: int) -> int:
    """The most different days, or starts, that one course has."""
    most = count = 0
    for i in range(len(lectures)):
        x, before = lectures[i], lectures[max(0, i - 1)]
        if i == 0 or x.course != before.course:
            count = 1
        elif x.day != before.day or (by_period and x.period != before.period):
            count += 1
        most = max(most, count)
    return most


def days_of(lectures: Sequence[JudgedLecture]) -> int:
    days = 0
    for i in range(len(lectures)):
        days |= 1 << lectures[i].day
    return days


def same_time(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    starts, days = 0, days_of(lectures)
    while days:
        day, periods = width(days) - 1, 0
        days ^= 1 << day
        for i in range(len(lectures)):
            if lectures[i].day == day:
                periods |= 1 << lectures[i].period
        starts += ones(periods)
    return starts - most_of_one_course(lectures, 1)


def same_days(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    return ones(days_of(lectures)) - most_of_one_course(lectures, 0)


def same_weeks(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    """The lectures that are the first to have their pattern, but for the first of all."""
    amount = 0
    for j in range(1, len(lectures)):
        i = 0
        while lectures[i].weeks != lectures[j].weeks:
            i += 1
        if i == j:
            amount += 1
    return amount


def same_weeks_form(s: Sketch) -> Sum:
    return s.largest([0, sum(map(s.any_of, flags_by(s.lectures, "weeks").values())) - 1])


def beyond_the_largest(s: Sketch, *fields: str) -> Sum:
    def different(lectures: Sequence[Possible]) -> Sum:
        return sum(map(s.any_of, flags_by(lectures, *fields).values()))

    return different(s.lectures) - s.largest([0, *map(different, by_course(s))])


def by_course(s: Sketch) -> list[list[Possible]]:
    found: list[list[Possible]] = [[] for _member in s.members]
    for lecture in s.lectures:
        found[lecture.course].append(lecture)
    return found


def in_order(rule: RuleNumbers, lectures: Sequence[JudgedLecture]) -> int:
    amount = previous = start = 0  # Where the lectures of the course before, and of this one, begin.
    for j in range(len(lectures)):
        b = lectures[j]
        if b.course != lectures[start].course:
            previous, start = start if b.course == lectures[start].course + 1 else j, j
        for i in range(previous, start):
            a = lectures[i]
            compared = i - previous == j - start if rule.weekly else a.day == b.day
            if compared and (a.day > b.day or (a.day == b.day and a.end > b.period)):
                amount += 1
    return amount


def out_of_order(s: Sketch, earlier: Sequence[Possible], later: Sequence[Possible], most: int) -> Iterator[Flag]:
    if not s.rule.weekly:
        yield from (s.all_of([a.flag, b.flag]) for a in earlier for b in later if a.day == b.day and a.end > b.period)
        return
    for k in range(1, most + 1):
        overtaken = (
            s.all_of(
                [
                    s.at_least([b.flag for b in later if (b.day, b.period) <= moment], k),
                    s.negated(s.at_least([a.flag for a in earlier if (a.day, a.end) <= moment], k)),
                ]
            )
            for moment in sorted({(b.day, b.period) for b in later})
        )
        yield s.all_of([s.at_least([a.flag for a in earlier], k), s.any_of(overtaken)])


def in_order_form(s: Sketch) -> Sum:
    lectures, parts = by_course(s), []
    for one, other in combinations(range(len(lectures)), 2):
        neighbours = s.all_of(map(s.negated, s.members[one + 1 : other]))
        if not isinstance(neighbours, int) or neighbours:
            faults = out_of_order(s, lectures[one], lectures[other], min(s.counts[one], s.counts[other]))
            parts += [s.all_of([neighbours, fault]) for fault in faults]
    return sum(parts)


KINDS = (
    Kind(
        name="at_once",
        words=_("lectures at once"),
        says=Phrase(_("have %(amount)s at once"), Unit(_("lecture"), _("lectures")), joint=True),
        takes=(*RANGE, "times"),
        each_period=at_once,
        form=at_once_form,
    ),
    Kind(
        name="days_apart",
        words=_("days between any two lectures"),
        says=Phrase(_("have any two lectures %(amount)s apart"), DAYS, at_most={0: _("have all lectures on one day")}),
        lectures=days_apart,
        pairwise=True,
        form=days_apart_form,
    ),
    Kind(
        name="periods_apart",
        words=_("periods between two lectures of one day"),
        says=Phrase(_("have %(amount)s between any two lectures of one day"), PERIODS),
        lectures=periods_apart,
        pairwise=True,
        form=periods_apart_form,
    ),
    Kind(
        name="same_time",
        words=_("at the same time"),
        says=Phrase(_("have lectures at the same times"), joint=True),
        takes=(),
        lectures=same_time,
        across_weeks=True,
        form=lambda s: beyond_the_largest(s, "day", "period"),
    ),
    Kind(
        name="same_days",
        words=_("on the same days"),
        says=Phrase(_("have lectures on the same days"), joint=True),
        takes=(),
        lectures=same_days,
        across_weeks=True,
        form=lambda s: beyond_the_largest(s, "day"),
    ),
    Kind(
        name="same_weeks",
        words=_("in the same weeks"),
        version=3,
        says=Phrase(_("have all lectures in the same weeks"), joint=True),
        takes=(),
        lectures=same_weeks,
        reads=("weeks",),
        across_weeks=True,
        form=same_weeks_form,
    ),
    Kind(
        name="in_order",
        words=_("in this order"),
        says=Phrase(
            _("have lectures in the order listed"),
            per={"day": _("when on the same day"), "week": _("through the week")},
            joint=True,
            ordered=True,
        ),
        takes=("per",),
        lectures=in_order,
        form=in_order_form,
    ),
)
