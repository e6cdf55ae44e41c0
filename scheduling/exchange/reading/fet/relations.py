"""Constraints that relate activities to one another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import combinations, groupby

from scheduling.exchange.reading.fet.constraint import Constraint
from scheduling.exchange.reading.fet.document import Activity, Slots, never_overlap
from scheduling.exchange.reading.fet.plan import Plan

MOST_IN_THREES = 12  # Activities of which every three may get a rule of their own.


def between(kind: str, end: str, tag: str) -> Callable[[Plan, Constraint], None]:
    """For a constraint that holds every two of its activities within one number."""

    def apply(plan: Plan, c: Constraint) -> None:
        if len(c.listed) > 1:
            plan.add(c, kind, c.listed, **{end: c.number(tag)})  # type: ignore[arg-type]

    return apply


def compared(kind: str, **parameters: str | int) -> Callable[[Plan, Constraint], None]:
    """For a constraint whose kind of rule compares courses."""

    def apply(plan: Plan, c: Constraint) -> None:
        if len(c.listed) > 1:
            plan.add(c, kind, c.listed, singly=True, **parameters)  # type: ignore[arg-type]

    return apply


def keep_apart(plan: Plan, c: Constraint, must: bool = False) -> None:
    if len(c.listed) > 1 and not never_overlap(c.listed):
        plan.add(c, "at_once", c.listed, must=must, max=1)


def min_days(plan: Plan, c: Constraint) -> None:
    """Whatever the weight, FET puts at most two of them on a day, and next to each other if it is asked to."""
    if len(c.listed) < 2 or not (least := c.number("MinDays")):
        return
    plan.add(c, "days_apart", c.listed, min=least)
    if c.compulsory:
        return
    if c.flag("Consecutive_If_Same_Day") or c.flag("Adjacent_If_Broken"):
        plan.add(c, "periods_apart", c.listed, must=True, max=0)
        keep_apart(plan, c, must=True)
    elif len(c.listed) > 2:
        two_a_day(plan, c)


def min_days_in_halves(plan: Plan, c: Constraint) -> None:
    """An afternoon and the next morning are a day apart, so half days can say only a part of it."""
    if len(c.listed) > 1 and (least := c.number("MinDays")):
        plan.add(c, "days_apart", c.listed, min=2 * least - 1)
        plan.left_out[c.name, c.compulsory or c.flag("Consecutive_If_Same_Day") or len(c.listed) > 2] += 1


def two_a_day(plan: Plan, c: Constraint) -> None:
    lengths = sorted(x.duration for x in c.listed)
    if sum(lengths[-2:]) < sum(lengths[:3]) and never_overlap(c.listed):
        plan.add(c, "hours", c.listed, must=True, per="day", max=sum(lengths[-2:]))
    elif len(lengths) <= MOST_IN_THREES:
        for three in combinations(c.listed, 3):
            plan.add(c, "days", three, must=True, min=2)
    else:
        plan.left_out[c.name, True] += 1


def ends_day(plan: Plan, c: Constraint) -> None:
    plan.add(c, "ends_day", [x for x in c.chosen if x.groups], each=True)


def consecutive(plan: Plan, c: Constraint) -> None:
    if len(c.listed) == 2:
        plan.add(c, "in_order", c.listed, singly=True)
        side_by_side(plan, c)


def grouped(plan: Plan, c: Constraint) -> None:
    if len(c.listed) == (3 if c.name.startswith("Three") else 2):
        keep_apart(plan, c)
        side_by_side(plan, c)


def side_by_side(plan: Plan, c: Constraint) -> None:
    """On one day, with nothing but breaks between them."""
    plan.add(c, "same_days", c.listed, singly=True)
    pauses = inner_gaps(plan, c.listed, plan.breaks)
    if pauses and (person := witness(plan, c.listed)):
        plan.add(c, "idle", c.listed, people=person, max=0)
        return
    plan.approximated[c.name] += bool(pauses)
    plan.add(c, "periods_apart" if len(c.listed) == 2 else "idle", c.listed, max=0)


def inner_gaps(plan: Plan, activities: Sequence[Activity], closed: Slots) -> list[Slots]:
    """The runs of closed periods that could have one of the activities just before and another just after."""
    periods, found = len(plan.document.hours), []
    for day in range(len(plan.document.days)):
        for is_closed, run in groupby(((day, period) for period in range(periods)), closed.__contains__):
            slots = list(run)
            if is_closed and any(
                may_start(plan, a, day, slots[0][1] - a.duration) and may_start(plan, b, day, slots[-1][1] + 1)
                for a in activities
                for b in activities
                if a is not b
            ):
                found.append(frozenset(slots))
    return found


def may_start(plan: Plan, activity: Activity, day: int, period: int) -> bool:
    place, covered = plan.places[activity], {(day, period + step) for step in range(activity.duration)}
    return (
        (day, period) in place.starts
        and place.fixed in (None, (day, period))
        and covered <= place.slots - plan.breaks
        and all(covered.isdisjoint(plan.closed["teachers", name]) for name in activity.teachers)
        and all(covered.isdisjoint(plan.closed["groups", name]) for name in activity.groups)
    )


def witness(plan: Plan, activities: Sequence[Activity]) -> tuple[str, list[str]] | None:
    """Someone who attends them all, and who is idle in any period between them that is not a break."""
    for kind in ("teachers", "groups"):
        for name in getattr(activities[0], kind):
            if all(name in getattr(x, kind) for x in activities) and all(
                gap <= plan.breaks for gap in inner_gaps(plan, activities, plan.closed[kind, name] | plan.breaks)
            ):
                return kind, [name]
    return None
