"""The table from FET's constraints to what they become here. docs/fet.md says the same in words."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from scheduling.exchange.fet import people, relations, rooms, times
from scheduling.exchange.fet.constraint import Constraint
from scheduling.exchange.fet.document import Document, is_active, text_of
from scheduling.exchange.fet.people import limit
from scheduling.exchange.fet.plan import Plan
from scheduling.exchange.fet.relations import between, compared
from scheduling.exchange.imported import LEFT_OUT, BadInput, Note

WHO = "(Teachers?|Students|StudentsSet)"
SOME = "(Activity|Activities|Subactivities)"


class Mapping(NamedTuple):
    names: str
    apply: Callable[[Plan, Constraint], None]
    whole_days: bool = False  # It means something else in a file whose days are half days.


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
    Mapping(f"{WHO}(ActivityTag)?MaxHoursDaily", limit("hours", "max", "Maximum_Hours_Daily", per="day"), True),
    Mapping(f"{WHO}(ActivityTag)?MinHoursDaily", people.min_hours_daily, True),
    Mapping(f"{WHO}(ActivityTag)?MaxHoursContinuously", limit("in_a_row", "max", "Maximum_Hours_Continuously")),
    Mapping(f"{WHO}MaxDaysPerWeek", limit("days", "max", "Max_Days_Per_Week"), True),
    Mapping("Teachers?MinDaysPerWeek", limit("days", "min", "Minimum_Days_Per_Week"), True),
    Mapping(f"{WHO}IntervalMaxDaysPerWeek", people.days_in_interval, True),
    Mapping(f"{WHO}MaxGapsPerWeek", limit("idle", "max", "Max_Gaps")),
    Mapping(f"{WHO}MaxGapsPerDay", limit("idle", "max", "Max_Gaps", per="day"), True),
    Mapping("Students(Set)?EarlyMaxBeginningsAtSecondHour", people.early_start, True),
    Mapping(f"{WHO}MaxSpanPerDay", people.span, True),
    Mapping(f"{WHO}MinRestingHours", people.resting_hours, True),
    Mapping(
        f"{WHO}MaxBuildingChangesPerDay",
        limit("building_changes", "max", "Max_Building_Changes_Per_Day", per="day"),
        True,
    ),
    Mapping(f"{WHO}MaxBuildingChangesPerWeek", limit("building_changes", "max", "Max_Building_Changes_Per_Week"), True),
    Mapping(f"{WHO}MinGapsBetweenBuildingChanges", limit("travel", "min", "Min_Gaps_Between_Building_Changes"), True),
    Mapping("MinDaysBetweenActivities", relations.min_days, True),
    Mapping("MaxDaysBetweenActivities", between("days_apart", "max", "MaxDays"), True),
    Mapping("MinGapsBetweenActivities", between("periods_apart", "min", "MinGaps"), True),
    Mapping("MaxGapsBetweenActivities", between("periods_apart", "max", "MaxGaps"), True),
    Mapping("ActivitiesNotOverlapping", relations.keep_apart),
    Mapping("ActivitiesSameStartingTime", compared("same_time")),
    Mapping("ActivitiesSameStartingDay", compared("same_days"), True),
    Mapping("ActivitiesSameStartingHour", compared("start_times", max=1)),
    Mapping("TwoActivitiesOrdered", compared("in_order")),
    Mapping("TwoActivitiesOrderedIfSameDay", compared("in_order", per="day"), True),
    Mapping("TwoActivitiesConsecutive", relations.consecutive),
    Mapping("(Two|Three)ActivitiesGrouped", relations.grouped),
    Mapping("Activit(yEnds|iesEnd)StudentsDay", relations.ends_day, True),
    Mapping("ActivitiesOccupyMaxDifferentRooms", rooms.different_rooms),
)
# This looks at the rules that the others gave.
LAST = (Mapping("ActivitiesSameRoomIfConsecutive", rooms.same_room_if_consecutive),)

# A fault in one of these refuses the file. Any other constraint is left out, with its fault as a note.
ESSENTIAL = "|".join([*(mapping.names for mapping in PLACES), f"{WHO}MaxHoursDaily", "Teachers?MaxDaysPerWeek"])


@cache
def mapping_of(name: str) -> Mapping | None:
    return next((mapping for mapping in (*PLACES, *RULES, *LAST) if re.fullmatch(mapping.names, name)), None)


def apply(plan: Plan, constraint: Constraint) -> None:
    mapping, drafts = mapping_of(constraint.name), len(plan.drafts)
    try:
        if mapping is None or (mapping.whole_days and plan.document.half_days):
            plan.leave_out(constraint)
            if constraint.name == "MinDaysBetweenActivities" and not constraint.compulsory:
                plan.left_out[constraint.name, True] += constraint.flag("Consecutive_If_Same_Day")
        else:
            mapping.apply(plan, constraint)
    except BadInput as error:
        if re.fullmatch(ESSENTIAL, constraint.name):
            raise
        del plan.drafts[drafts:]
        plan.left_out[constraint.name, True] += 1
        plan.notes += [Note(LEFT_OUT, message) for message in error.messages]


def plan_of(document: Document) -> Plan:
    plan, root = Plan(document), document.root
    elements = (*root.findall("Time_Constraints_List/*"), *root.findall("Space_Constraints_List/*"))
    constraints = [Constraint(element, document) for element in elements if is_active(element)]
    plan.inactive = len(elements) - len(constraints)
    stages: list[list[Constraint]] = [[], [], []]
    for constraint in constraints:
        mapping = mapping_of(constraint.name)
        stages[0 if mapping in PLACES else 2 if mapping in LAST else 1].append(constraint)
    for constraint in stages[0]:
        apply(plan, constraint)
    rooms.settle(plan, constraints)
    for constraint in (*stages[1], *stages[2]):
        apply(plan, constraint)
    if document.half_days:
        behaviours = (text_of(teacher, "Mornings_Afternoons_Behavior") for teacher in document.teachers.values())
        plan.left_out["MorningsAfternoonsBehavior", True] += sum(words != "Unrestricted" for words in behaviours)
    return plan
