"""Constraints on the periods that people, rooms and activities may use."""

from __future__ import annotations

from scheduling.exchange.reading.fet.constraint import Constraint
from scheduling.exchange.reading.fet.document import Slots
from scheduling.exchange.reading.fet.plan import Plan


def breaks(plan: Plan, c: Constraint) -> None:
    if c.percentage:
        plan.breaks |= c.slots


def not_available(plan: Plan, c: Constraint) -> None:
    (kind, names), slots = c.people, c.slots
    if c.compulsory:
        for name in names:
            plan.closed[kind, name] |= slots
    elif slots:
        plan.add(c, "hours", people=c.people, times=slots, max=0)


def room_not_available(plan: Plan, c: Constraint) -> None:
    """No rule speaks of a room's own week, so a wish becomes "rather not" in its chart."""
    for name in c.rooms if c.percentage else ():
        (plan.closed if c.compulsory else plan.disliked)["rooms", name] |= c.slots
        plan.approximated[c.name] += not c.compulsory


def time_slots(plan: Plan, c: Constraint) -> None:
    slots = c.slots
    if c.compulsory:
        for activity in c.chosen:
            plan.places[activity].slots &= slots
    elif others := plan.document.week - slots:
        plan.add(c, "hours", c.chosen, each=True, times=others, max=0)


def start_at(plan: Plan, c: Constraint, starts: Slots) -> None:
    if c.compulsory:
        for activity in c.chosen:
            plan.places[activity].starts &= starts
    else:
        plan.add(c, "starts_at", c.chosen, each=True, times=starts)


def starting_times(plan: Plan, c: Constraint) -> None:
    start_at(plan, c, c.slots)


def starting_time(plan: Plan, c: Constraint) -> None:
    """The day or the hour may be left open. With both, a compulsory one is a lock."""
    document = plan.document
    day, hour = c.index(document.days, "Preferred_Day", "Day"), c.index(document.hours, "Preferred_Hour", "Hour")
    if c.compulsory and day is not None and hour is not None and len(c.listed) == 1:
        place = plan.places[c.listed[0]]
        if place.fixed in (None, (day, hour)):
            place.fixed = day, hour
            return
    start_at(plan, c, frozenset(slot for slot in document.week if day in (None, slot[0]) and hour in (None, slot[1])))


def occupy_at_most(plan: Plan, c: Constraint) -> None:
    most, slots = c.number("Max_Number_of_Occupied_Time_Slots"), c.slots
    if c.compulsory and not most:
        for activity in c.listed:
            plan.places[activity].slots -= slots
    elif slots:
        plan.add(c, "hours", c.listed, times=slots, max=most)


def occupy_at_least(plan: Plan, c: Constraint) -> None:
    plan.add(c, "hours", c.listed, times=c.slots, min=c.number("Min_Number_of_Occupied_Time_Slots"))


def most_at_once(plan: Plan, c: Constraint) -> None:
    if slots := c.slots:
        plan.add(c, "at_once", c.listed, times=slots, max=c.number("Max_Number_of_Simultaneous_Activities"))


def fewest_at_once(plan: Plan, c: Constraint) -> None:
    if (slots := c.slots) and (least := c.number("Min_Number_of_Simultaneous_Activities")):
        plan.add(c, "at_once", c.listed, times=slots, min=least)
        if not c.flag("Allow_Empty_Slots"):
            plan.add(c, "hours", c.listed, times=slots, min=len(slots))
