"""The table from FET's constraints to what they become here. docs/fet.md says the same in words."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from scheduling.exchange.imported import LEFT_OUT, BadInput, Note
from scheduling.exchange.reading.fet import people, relations, rooms, times
from scheduling.exchange.reading.fet.constraint import Constraint, Incomplete
from scheduling.exchange.reading.fet.document import Document, is_active, text_of
from scheduling.exchange.reading.fet.people import limit
from scheduling.exchange.reading.fet.plan import Plan
from scheduling.exchange.reading.fet.relations import between, compared

WHO = "(Teachers?|Students|StudentsSet)"
SOME = "(Activity|Activities|Subactivities)"


class Mapping(NamedTuple):
    names: str
    apply: Callable[[Plan, Constraint], None]


# These are applied first, since the others look at the periods and rooms that they leave.
PLACES = (
    Mapping("BasicCompulsory(Time|Space)", lambda _plan, _constraint: None),
    Mapping("BreakTimes", times.breaks),
    Mapping(f"{WHO}NotAvailableTimes", times.not_available),
    Mapping("RoomNotAvailableTimes", times.room_not_available),
    Mapping("ActivityPreferredStartingTime", times.starting_time),
    Mapping(f"{SOME}PreferredStartingTimes", times.starting_times),
    Mapping(f"{SOME}PreferredTimeSlots", times.time_slots),
    Mapping("(Activity|Subject|ActivityTag|SubjectActivityTag)PreferredRooms?", rooms.preferred),
    Mapping("(Teacher|StudentsSet)HomeRooms?", rooms.home),
)
RULES = (
    Mapping("ActivitiesOccupyMaxTimeSlotsFromSelection", times.occupy_at_most),
    Mapping("ActivitiesOccupyMinTimeSlotsFromSelection", times.occupy_at_least),
    Mapping("ActivitiesMaxSimultaneousInSelectedTimeSlots", times.most_at_once),
    Mapping("ActivitiesMinSimultaneousInSelectedTimeSlots", times.fewest_at_once),
    Mapping(f"{WHO}(ActivityTag)?MaxHoursDaily", limit("hours", "max", "Maximum_Hours_Daily", per="day")),
    Mapping(f"{WHO}(ActivityTag)?MinHoursDaily", people.min_hours_daily),
    Mapping(f"{WHO}(ActivityTag)?MaxHoursContinuously", limit("in_a_row", "max", "Maximum_Hours_Continuously")),
    Mapping(f"{WHO}MaxDaysPerWeek", limit("days", "max", "Max_Days_Per_Week")),
    Mapping("Teachers?MinDaysPerWeek", limit("days", "min", "Minimum_Days_Per_Week")),
    Mapping(f"{WHO}IntervalMaxDaysPerWeek", people.days_in_interval),
    Mapping(f"{WHO}MaxGapsPerWeek", limit("idle", "max", "Max_Gaps")),
    Mapping(f"{WHO}MaxGapsPerDay", limit("idle", "max", "Max_Gaps", per="day")),
    Mapping("Students(Set)?EarlyMaxBeginningsAtSecondHour", people.early_start),
    Mapping(f"{WHO}MaxSpanPerDay", people.span),
    Mapping(f"{WHO}MinRestingHours", people.resting_hours),
    Mapping(
        f"{WHO}MaxBuildingChangesPerDay",
        limit("building_changes", "max", "Max_Building_Changes_Per_Day", per="day"),
    ),
    Mapping(f"{WHO}MaxBuildingChangesPerWeek", limit("building_changes", "max", "Max_Building_Changes_Per_Week")),
    Mapping(f"{WHO}MinGapsBetweenBuildingChanges", limit("travel", "min", "Min_Gaps_Between_Building_Changes")),
    Mapping("MinDaysBetweenActivities", relations.min_days),
    Mapping("MaxDaysBetweenActivities", between("days_apart", "max", "MaxDays")),
    Mapping("MinGapsBetweenActivities", between("periods_apart", "min", "MinGaps")),
    Mapping("MaxGapsBetweenActivities", between("periods_apart", "max", "MaxGaps")),
    Mapping("ActivitiesNotOverlapping", relations.keep_apart),
    Mapping("ActivitiesSameStartingTime", compared("same_time")),
    Mapping("ActivitiesSameStartingDay", compared("same_days")),
    Mapping("ActivitiesSameStartingHour", compared("start_times", max=1)),
    Mapping("TwoActivitiesOrdered", compared("in_order")),
    Mapping("TwoActivitiesOrderedIfSameDay", compared("in_order", per="day")),
    Mapping("TwoActivitiesConsecutive", relations.consecutive),
    Mapping("(Two|Three)ActivitiesGrouped", relations.grouped),
    Mapping("Activit(yEnds|iesEnd)StudentsDay", relations.ends_day),
    Mapping("ActivitiesOccupyMaxDifferentRooms", rooms.different_rooms),
    Mapping("ActivitiesSameRoomIfConsecutive", rooms.same_room_if_consecutive),
)

# A fault in a compulsory one of these refuses the file. Any other is left out, with its fault as a note.
ESSENTIAL = "|".join([*(mapping.names for mapping in PLACES), f"{WHO}MaxHoursDaily", "Teachers?MaxDaysPerWeek"])
# Where each two days are the halves of one, these speak of the whole day. Before FET 6, many more did.
OF_WHOLE_DAYS = "M(in|ax)DaysBetweenActivities|.*(MinHoursDaily|MinRestingHours)"
ONCE_OF_WHOLE_DAYS = ".*(Day|Daily|DaysPerWeek|BuildingChanges.*|SecondHour|GapsBetweenActivities)"


@cache
def mapping_of(name: str) -> Mapping | None:
    return next((mapping for mapping in (*PLACES, *RULES) if re.fullmatch(mapping.names, name)), None)


def misses_half_days(document: Document, name: str) -> bool:
    if not document.half_days:
        return False
    names = OF_WHOLE_DAYS if text_of(document.root, "Mode") else f"{OF_WHOLE_DAYS}|{ONCE_OF_WHOLE_DAYS}"
    return bool(re.fullmatch(names, name))


def apply(plan: Plan, constraint: Constraint) -> None:
    mapping, drafts = mapping_of(constraint.name), len(plan.drafts)
    try:
        constraint.check()
        if mapping and not misses_half_days(plan.document, constraint.name):
            mapping.apply(plan, constraint)
        elif mapping and mapping.apply is relations.min_days:
            relations.min_days_in_halves(plan, constraint)
        else:
            plan.leave_out(constraint)
    except BadInput as error:
        if constraint.compulsory and re.fullmatch(ESSENTIAL, constraint.name) and not isinstance(error, Incomplete):
            raise
        del plan.drafts[drafts:]
        plan.left_out[constraint.name, constraint.compulsory] += 1
        plan.notes += [Note(LEFT_OUT, message) for message in error.messages]


def plan_of(document: Document) -> Plan:
    plan, root = Plan(document), document.root
    elements = (*root.findall("Time_Constraints_List/*"), *root.findall("Space_Constraints_List/*"))
    constraints = [Constraint(element, document) for element in elements if is_active(element)]
    plan.inactive = len(elements) - len(constraints)
    for constraint in (c for c in constraints if mapping_of(c.name) in PLACES):
        apply(plan, constraint)
    rooms.settle(plan, constraints)
    for constraint in (c for c in constraints if mapping_of(c.name) not in PLACES):
        apply(plan, constraint)
    if document.half_days:
        behaviours = (text_of(teacher, "Mornings_Afternoons_Behavior") for teacher in document.teachers.values())
        plan.left_out["MorningsAfternoonsBehavior", True] += sum(words != "Unrestricted" for words in behaviours)
    return plan
