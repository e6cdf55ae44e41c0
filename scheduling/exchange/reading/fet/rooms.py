"""Constraints on rooms, and which rooms each activity is left with."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from scheduling.exchange.reading.fet.constraint import Constraint
from scheduling.exchange.reading.fet.document import Activity, never_overlap, number_of, texts_of
from scheduling.exchange.reading.fet.plan import Draft, Plan

VIRTUAL = "VirtualRooms"


def preferred(plan: Plan, c: Constraint) -> None:
    if c.rooms:
        for activity in c.chosen:
            plan.places[activity].preferred.append(c)


def home(plan: Plan, c: Constraint) -> None:
    """A home room is for the activities that its teacher, or its set of students, has alone."""
    field, name = ("teachers", c.text("Teacher")) if c.name.startswith("Teacher") else ("sets", c.text("Students"))
    if c.rooms:
        for activity, place in plan.places.items():
            if getattr(activity, field) == (name,):
                place.homes.append(c)


def different_rooms(plan: Plan, c: Constraint) -> None:
    most = c.number("Max_Number_of_Different_Rooms")
    if len(housed := [x for x in c.listed if plan.places[x].rooms]) > most:
        plan.add(c, "rooms", housed, max=most)


def same_room_if_consecutive(plan: Plan, c: Constraint) -> None:
    housed = [x for x in c.listed if plan.places[x].rooms]
    if len(housed) > 1 and len({room for x in housed for room in plan.places[x].rooms}) > 1:
        plan.add(c, "keeps_room", housed)


def common(constraints: Sequence[Constraint]) -> list[str]:
    return [room for room in constraints[0].rooms if all(room in c.rooms for c in constraints[1:])]


def either(constraints: Iterable[Constraint]) -> list[str]:
    return list(dict.fromkeys(room for c in constraints for room in c.rooms))


def required(constraints: Sequence[Constraint]) -> list[Constraint]:
    return [c for c in constraints if c.compulsory]


def settle(plan: Plan, constraints: Sequence[Constraint]) -> None:
    """Preferred rooms come before home rooms. An activity that only wishes for a room may go without one."""
    optional: dict[Activity, list[Constraint]] = {}
    wishes: dict[Constraint, list[Activity]] = defaultdict(list)
    for activity, place in plan.places.items():
        if musts := required(place.preferred):
            rooms = common(musts)
        elif musts := required(place.homes):
            rooms = list(dict.fromkeys([*either(place.preferred), *common(place.homes)]))
        else:
            if asked := place.preferred or place.homes:
                optional[activity] = asked
            continue
        if not rooms:  # FET cannot place it, and so neither may we.
            place.slots, place.fixed, rooms = frozenset(), None, either(musts)
        place.rooms = tuple(rooms)
        for c in place.preferred:
            if not c.compulsory and not set(rooms) <= set(c.rooms):
                wishes[c].append(activity)
    for c, activities in wishes.items():
        wish_for_rooms(plan, c, activities)
    grant(plan, optional, constraints)
    make_real(plan)


def real_rooms(plan: Plan, rooms: Iterable[str]) -> tuple[str, ...]:
    """A lecture has one room, so a virtual room stands for those of its first set."""
    return tuple(dict.fromkeys(real for room in rooms for real in plan.document.virtual.get(room, [[room]])[0]))


def wish_for_rooms(plan: Plan, c: Constraint, activities: Sequence[Activity]) -> None:
    """FET counts the activities in other rooms, and we count their hours, so the weight is shared among those."""
    families = defaultdict(list)
    for x in activities if c.percentage else ():
        families[x.family].append(x)
    for parts in families.values():
        percentage = c.percentage * len(parts) / sum(x.duration for x in parts)
        plan.drafts.append(Draft("in_rooms", c.name, percentage, parts, each=True, rooms=real_rooms(plan, c.rooms)))


def grant(plan: Plan, optional: dict[Activity, list[Constraint]], constraints: Sequence[Constraint]) -> None:
    """Here a course needs a room or has none. So a wish for one is granted only where that can hinder nothing."""
    document, users = plan.document, defaultdict(list)
    for activity, place in plan.places.items():
        for room in place.rooms or either(optional.get(activity, ())):
            for real in {real for its in document.virtual.get(room, [[room]]) for real in its}:
                users[real].append(activity)
    journeys_count = any("Building" in c.name for c in constraints)
    related = {
        words.strip()
        for c in constraints
        if c.name.startswith("Activities") and "Room" in c.name
        for words in texts_of(c.element, "Activity_Id")
    }
    harmless = {
        room
        for room, activities in users.items()
        if room in document.rooms
        and plan.closed["rooms", room] <= plan.breaks
        and never_overlap(activities)
        and not (journeys_count and document.rooms[room].findtext("Building"))
    }
    refused: dict[Constraint, None] = {}
    for activity, asked in optional.items():
        seats = {room: number_of(document.rooms[room], "Capacity") for room in common(asked) if room in harmless}
        fitting = tuple(room for room, most in seats.items() if most is None or most >= activity.students)
        if fitting and str(activity.number) not in related:
            plan.places[activity].rooms = fitting
        else:
            refused.update(dict.fromkeys(asked))
    for c in refused:
        plan.leave_out(c)


def make_real(plan: Plan) -> None:
    used = set()
    for place in plan.places.values():
        if virtual := plan.document.virtual.keys() & place.rooms:
            used |= virtual
            place.rooms, place.students = real_rooms(plan, place.rooms), 0  # They spread over several rooms.
    if used:
        plan.left_out[VIRTUAL, True] = len(used)
