"""Kinds that compare the days of a week."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from solver.messages import gettext_noop as _
from solver.rules.kind import NO_LIMIT, RANGE, Day, Kind, RuleNumbers, first, ones, outside, width
from solver.rules.phrase import DAYS, PERIODS, Phrase
from solver.rules.sketch import Sketch, Sum


def days(rule: RuleNumbers, week: Sequence[Day]) -> float:
    used, lightest = 0, NO_LIMIT
    for d in range(len(week)):
        hours = ones(week[d].busy & week[d].times)
        if hours:
            used += 1
            lightest = min(lightest, hours)
    # Counting days alone gives no slope towards clearing one.
    return outside(rule, used) + (1 - 1 / lightest if used > rule.max else 0.0)


def days_form(s: Sketch) -> Sum:
    return s.outside(sum(s.any_of(day.busy[p] for p in day.times) for day in s.week))


def unevenness(rule: RuleNumbers, week: Sequence[Day]) -> float:
    longest, shortest = 0, NO_LIMIT
    for d in range(len(week)):
        if week[d].open:
            longest, shortest = max(longest, ones(week[d].busy)), min(shortest, ones(week[d].busy))
    return float(outside(rule, max(0, longest - shortest)))


def unevenness_form(s: Sketch) -> Sum:
    hours = [sum(day.busy) for day in s.week if day.open] or [0]
    shortest = s.rule.periods - s.largest([s.rule.periods - count for count in hours])
    return s.outside(s.largest(hours) - shortest)


def rest(rule: RuleNumbers, week: Sequence[Day]) -> float:
    amount = 0
    for d in range(len(week) - 1):
        if week[d].busy and week[d + 1].busy:
            amount += outside(rule, rule.periods - width(week[d].busy) + first(week[d + 1].busy))
    return float(amount)


def rest_form(s: Sketch) -> Sum:
    return sum(
        s.outside(2 * s.rule.periods - sum(day.lasts) - sum(morrow.begun), s.all_of([day.used, morrow.used]))
        for day, morrow in pairwise(s.week)
    )


KINDS = (
    Kind(
        name="days",
        words=_("days a week"),
        says=Phrase(
            _("have lectures on %(amount)s a week"),
            DAYS,
            teachers=_("teach on %(amount)s a week"),
            at_most={0: _("have no lectures")},
        ),
        takes=(*RANGE, "times"),
        week=days,
        form=days_form,
    ),
    Kind(
        name="unevenness",
        words=_("hours between the longest day and the shortest"),
        says=Phrase(
            _("have %(amount)s of difference between the longest day and the shortest"),
            at_most={0: _("have the same number of hours every day")},
        ),
        week=unevenness,
        form=unevenness_form,
    ),
    Kind(
        name="rest",
        words=_("periods of rest between two days"),
        says=Phrase(
            _("have %(amount)s of rest between one day's last lecture and the next day's first, besides the night"),
            PERIODS,
        ),
        week=rest,
        form=rest_form,
    ),
)
