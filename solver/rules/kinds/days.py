"""Kinds that judge the shape of each day."""

from __future__ import annotations

from solver.messages import gettext_noop as _
from solver.rules.kind import RANGE, Day, Kind, RuleNumbers, first, ones, outside, per, width
from solver.rules.phrase import PERIODS, Phrase, Unit
from solver.rules.sketch import Sketch, Sum


def hours(rule: RuleNumbers, day: Day) -> int:
    return per(rule, ones(day.busy & day.times))


def hours_form(s: Sketch) -> Sum:
    return s.per(sum(day.busy[p] for p in day.times) for day in s.week)


def in_a_row(rule: RuleNumbers, day: Day) -> int:
    amount, rest = 0, day.busy
    while rest:
        later = rest & (rest + (rest & -rest))  # The carry clears the first stretch.
        amount += outside(rule, ones(rest ^ later))
        rest = later
    return amount


def in_a_row_form(s: Sketch) -> Sum:
    parts, least, most = [], s.rule.min, s.rule.max
    for day in s.week:
        parts += [s.all_of(day.busy[p : p + most + 1]) for p in range(s.rule.periods - most)]
        free = [1, *map(s.negated, day.busy), 1]
        parts += [
            (least - length) * s.all_of([free[p], *day.busy[p : p + length], free[p + length + 1]])
            for length in range(1, min(least, s.rule.periods + 1))
            for p in range(s.rule.periods - length + 1)
        ]
    return sum(parts)


def stretches(rule: RuleNumbers, day: Day) -> int:
    return outside(rule, ones(day.busy & ~(day.busy << 1)))


def stretches_form(s: Sketch) -> Sum:
    return s.per(
        sum(s.all_of([now, s.negated(before)]) for before, now in zip([0, *day.busy], day.busy, strict=False))
        for day in s.week
    )


def span(rule: RuleNumbers, day: Day) -> int:
    return outside(rule, width(day.busy) - first(day.busy))


def span_form(s: Sketch) -> Sum:
    return s.per(sum(day.begun) + sum(day.lasts) - s.rule.periods * day.used for day in s.week)


def idle(rule: RuleNumbers, day: Day) -> int:
    return per(rule, ones(day.idle))


def idle_form(s: Sketch) -> Sum:
    return s.per(s.idle(day) for day in range(len(s.week)))


def late_start(rule: RuleNumbers, day: Day) -> int:
    return per(rule, ones(day.open & ((day.busy & -day.busy) - 1)))


def late_start_form(s: Sketch) -> Sum:
    return s.per(sum(day.used - day.begun[p] for p in day.open) for day in s.week)


def free(rule: RuleNumbers, day: Day) -> int:
    return outside(rule, ones(day.times & ~day.busy)) if day.times else 0


def free_form(s: Sketch) -> Sum:
    return sum(s.outside(sum(1 - day.busy[p] for p in day.times), day.used) for day in s.week if day.times)


KINDS = (
    Kind(
        name="hours",
        words=_("hours"),
        says=Phrase(_("have %(amount)s"), teachers=_("teach %(amount)s")),
        takes=(*RANGE, "per", "times"),
        each_day=hours,
        form=hours_form,
    ),
    Kind(
        name="in_a_row",
        words=_("hours in a row"),
        says=Phrase(
            _("have %(amount)s"), Unit(_("hour in a row"), _("hours in a row")), teachers=_("teach %(amount)s")
        ),
        each_day=in_a_row,
        form=in_a_row_form,
    ),
    Kind(
        name="stretches",
        words=_("unbroken stretches a day"),
        says=Phrase(
            _("have %(amount)s a day"),
            Unit(_("unbroken stretch"), _("unbroken stretches")),
            at_most={1: _("have each day's hours back to back")},
        ),
        each_day=stretches,
        form=stretches_form,
    ),
    Kind(
        name="span",
        words=_("hours from the first lecture to the last"),
        says=Phrase(_("have %(amount)s from the start of a day's lectures to their end")),
        each_day=span,
        form=span_form,
    ),
    Kind(
        name="idle",
        words=_("idle periods"),
        says=Phrase(_("have %(amount)s"), Unit(_("idle period"), _("idle periods"))),
        takes=(*RANGE, "per"),
        each_day=idle,
        form=idle_form,
    ),
    Kind(
        name="late_start",
        words=_("periods before the first lecture"),
        says=Phrase(
            _("start %(amount)s late"), PERIODS, at_most={0: _("start each day in the first available period")}
        ),
        takes=(*RANGE, "per"),
        each_day=late_start,
        form=late_start_form,
    ),
    Kind(
        name="free",
        words=_("free periods a day"),
        says=Phrase(_("have %(amount)s a day"), Unit(_("free period"), _("free periods"))),
        takes=(*RANGE, "times"),
        each_day=free,
        form=free_form,
    ),
)
