"""Constraints on the days and weeks of teachers and students."""

from __future__ import annotations

from collections.abc import Callable

from scheduling.exchange.reading.fet.constraint import Constraint
from scheduling.exchange.reading.fet.plan import Plan


def limit(kind: str, end: str, *tags: str, per: str | None = None) -> Callable[[Plan, Constraint], None]:
    """For a constraint that is one number, which is the `min` or the `max` of one kind of rule."""

    def apply(plan: Plan, c: Constraint) -> None:
        plan.add(c, kind, **c.whom, per=per, **{end: c.number(*tags)})  # type: ignore[arg-type]

    return apply


def min_hours_daily(plan: Plan, c: Constraint) -> None:
    plan.add(c, "hours", **c.whom, per="day", min=c.number("Minimum_Hours_Daily"))
    # Files from before this choice allow teachers an empty day, and students none.
    allowed = c.flag("Allow_Empty_Days") if c.text("Allow_Empty_Days") else c.name.startswith("Teacher")
    if not allowed:
        plan.add(c, "days", **c.whom, min=len(plan.document.days))


def early_start(plan: Plan, c: Constraint) -> None:
    """A day may begin at the second open period so many times a week, and never later."""
    most = c.number("Max_Beginnings_At_Second_Hour")
    plan.add(c, "late_start", **c.whom, max=most)
    if most > 1:
        plan.add(c, "late_start", **c.whom, per="day", max=1)


def days_in_interval(plan: Plan, c: Constraint) -> None:
    """The interval stops before its end hour. With none, it runs to the end of the day."""
    hours = plan.document.hours
    first, end = c.index(hours, "Interval_Start_Hour"), c.index(hours, "Interval_End_Hour")
    within = range(first or 0, len(hours) if end is None else end)
    if times := frozenset(slot for slot in plan.document.week if slot[1] in within):
        plan.add(c, "days", **c.whom, times=times, max=c.number("Max_Days_Per_Week"))


def span(plan: Plan, c: Constraint) -> None:
    """No rule allows an exception on one day only, so every day gets it, and the constraint counts as left out."""
    exception = c.flag("Allow_One_Day_Exception_of_Plus_One")
    plan.add(c, "span", **c.whom, max=c.number("Max_Span") + exception)
    if exception:
        plan.leave_out(c)


def resting_hours(plan: Plan, c: Constraint) -> None:
    least, last, periods = c.number("Minimum_Resting_Hours"), len(plan.document.days) - 1, len(plan.document.hours)
    plan.add(c, "rest", **c.whom, min=least)
    if not c.flag("Circular"):
        return
    if not last or least > periods:
        plan.leave_out(c)
        return
    # From the week's last day to its first: for each way to rest one period too few, only one of the two ends is used.
    for late in range(1, least + 1):
        evening = {(last, period) for period in range(periods - late, periods)}
        morning = {(0, period) for period in range(least - late + 1)}
        plan.add(c, "days", **c.whom, times=frozenset(evening | morning), max=1)
