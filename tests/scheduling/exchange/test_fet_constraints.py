"""What each of FET's constraints becomes, in a school of three days of four periods."""

from dataclasses import replace

import pytest

from solver.problem import Ignored, Lecture, Rule, Timetable
from solver.score import score
from tests.files import activity, notes, read, rule, xml

MATHS, ART, LAW = "1A Maths", "1A Art", "1B Law"
ACTIVITIES = (
    activity(1, "Maths", "1A", 2, family=1),
    activity(2, "Maths", "1A", family=1),
    activity(3, "Maths", "1A", family=1),
    activity(4, "Art", "1A", teacher="Ruiz", Activity_Tag="Loud"),
    activity(5, "Law", "1B", teacher="Soto", Activity_Tag="Loud"),
    activity(6, "Latin", "1B", Active="false"),
)
HALVES = ("1A i", "1A ii")


def school(*constraints, activities=ACTIVITIES, mode="", version="6.8.5"):
    group = xml("Group", *(xml("Subgroup", Name=name) for name in HALVES), Name="1A", Number_of_Students=20)
    both = (xml("Set_of_Real_Rooms", Real_Room=name) for name in ("Lab", "Hall"))
    content = xml(
        "fet",
        xml("Days_List", *(xml("Day", Name=f"d{day}") for day in range(3))),
        xml("Hours_List", *(xml("Hour", Name=f"h{hour}") for hour in range(4))),
        xml("Teachers_List", *(xml("Teacher", Name=name) for name in ("Peña", "Ruiz", "Soto"))),
        xml("Students_List", xml("Year", group, xml("Group", Name="1B"), Name="1")),
        xml("Activities_List", *activities),
        xml(
            "Rooms_List",
            xml("Room", Name="Lab", Capacity=24, Building="North"),
            xml("Room", Name="Hall", Capacity=90, Building=""),
            xml("Room", Name="Nook", Capacity=5),
            xml("Room", *both, Name="Both", Virtual="true"),
        ),
        xml("Time_Constraints_List", *constraints),
        Mode=mode,
    )
    return read("school.fet", content.replace("<fet>", f'<fet version="{version}">'))


def ids(*numbers):
    return "".join(f"<Activity_Id>{number}</Activity_Id>" for number in numbers)


def rooms(*names):
    return "".join(f"<Preferred_Room>{name}</Preferred_Room>" for name in names)


def at(*rows):
    marked = ((day, hour) for day, row in enumerate(rows) for hour, mark in enumerate(row) if mark == "1")
    return "".join(xml("Time", Day=f"d{day}", Hour=f"h{hour}") for day, hour in marked)


def rules(*constraints, **options):
    return [replace(x, note="") for x in school(*constraints, **options).problem.rules]


def each(kind, *courses, **fields):
    return Rule(kind, courses=courses, each=True, **fields)


def min_days(*numbers, weight=100, together="true", days=1):
    return rule(
        "MinDaysBetweenActivities", ids(*numbers), weight=weight, Consecutive_If_Same_Day=together, MinDays=days
    )


def pair(kind, first, second):
    return rule(f"TwoActivities{kind}", First_Activity_Id=first, Second_Activity_Id=second)


TEACHER, CLASS = {"Teacher_Name": "Peña"}, {"Students": "1A"}
MORNING = ("1100",) * 3
LUNCH = rule("BreakTimes", at("0010", "0010", "0010"))
CASES = [
    (rule("TeacherMaxHoursDaily", **TEACHER, Maximum_Hours_Daily=3), [Rule("hours", ("Peña",), per="day", max=3)]),
    (
        rule("StudentsMaxHoursDaily", weight=94.6, Maximum_Hours_Daily=3),
        [Rule("hours", groups="all", per="day", max=3, weight=95)],
    ),
    (rule("StudentsMaxHoursDaily", weight=0, Maximum_Hours_Daily=3), []),
    (rule("StudentsMaxHoursDaily", Active="false", Maximum_Hours_Daily=3), []),
    (
        rule("TeachersActivityTagMaxHoursDaily", Activity_Tag_Name="Loud", Maximum_Hours_Daily=1),
        [Rule("hours", "all", courses=(ART, LAW), per="day", max=1)],
    ),
    (rule("TeachersActivityTagMaxHoursDaily", Activity_Tag_Name="Unused", Maximum_Hours_Daily=1), []),
    (rule("TeachersMinHoursDaily", Minimum_Hours_Daily=2), [Rule("hours", "all", per="day", min=2)]),
    (
        rule("StudentsSetMinHoursDaily", **CLASS, Minimum_Hours_Daily=2, Allow_Empty_Days="false"),
        [Rule("hours", groups=HALVES, per="day", min=2), Rule("days", groups=HALVES, min=3)],
    ),
    (
        rule("StudentsMinHoursDaily", Minimum_Hours_Daily=2, Allow_Empty_Days="true"),
        [Rule("hours", groups="all", per="day", min=2)],
    ),
    (rule("TeachersMaxHoursContinuously", Maximum_Hours_Continuously=2), [Rule("in_a_row", "all", max=2)]),
    (rule("TeacherMinDaysPerWeek", **TEACHER, Minimum_Days_Per_Week=2), [Rule("days", ("Peña",), min=2)]),
    (
        rule("TeachersIntervalMaxDaysPerWeek", Interval_Start_Hour="h0", Interval_End_Hour="h2", Max_Days_Per_Week=1),
        [Rule("days", "all", max=1, times=MORNING)],
    ),
    (
        rule("StudentsIntervalMaxDaysPerWeek", Interval_Start_Hour="h3", Interval_End_Hour="", Max_Days_Per_Week=1),
        [Rule("days", groups="all", max=1, times=("0001",) * 3)],
    ),
    (rule("StudentsSetMaxGapsPerDay", **CLASS, Max_Gaps=0), [Rule("idle", groups=HALVES, per="day", max=0)]),
    (
        rule("StudentsEarlyMaxBeginningsAtSecondHour", Max_Beginnings_At_Second_Hour=2),
        [Rule("late_start", groups="all", max=2), Rule("late_start", groups="all", per="day", max=1)],
    ),
    (rule("TeachersMaxSpanPerDay", Max_Span=3), [Rule("span", "all", max=3)]),
    (
        rule("TeachersMinRestingHours", Minimum_Resting_Hours=2, Circular="true"),
        [
            Rule("rest", "all", min=2),
            Rule("days", "all", max=1, times=("1100", "0000", "0001")),
            Rule("days", "all", max=1, times=("1000", "0000", "0011")),
        ],
    ),
    (
        rule("TeacherMaxBuildingChangesPerDay", Teacher="Ruiz", Max_Building_Changes_Per_Day=1),
        [Rule("building_changes", ("Ruiz",), per="day", max=1)],
    ),
    (
        rule("StudentsMinGapsBetweenBuildingChanges", Min_Gaps_Between_Building_Changes=1),
        [Rule("travel", groups="all", min=1)],
    ),
    (min_days(1, 2, 3), [each("days_apart", MATHS, min=1)]),
    (min_days(4, 5, 6, days=2), [Rule("days_apart", courses=(ART, LAW), min=2)]),
    (min_days(5, 6), []),
    (min_days(1, 2, 3, weight=95), [each("days_apart", MATHS, min=1, weight=95), each("periods_apart", MATHS, max=0)]),
    (
        min_days(4, 5, weight=0),
        [Rule("periods_apart", courses=(ART, LAW), max=0), Rule("at_once", courses=(ART, LAW), max=1)],
    ),
    (min_days(1, 2, 3, weight=0, together="false"), [each("hours", MATHS, per="day", max=3)]),
    (min_days(1, 2, 3, 5, weight=0, together="false", days=0), []),
    (rule("MaxDaysBetweenActivities", ids(4, 5), MaxDays=1), [Rule("days_apart", courses=(ART, LAW), max=1)]),
    (rule("MinGapsBetweenActivities", ids(1, 2, 3), MinGaps=1), [each("periods_apart", MATHS, min=1)]),
    (rule("ActivitiesNotOverlapping", ids(4, 5)), [Rule("at_once", courses=(ART, LAW), max=1)]),
    (rule("ActivitiesNotOverlapping", ids(1, 2, 3, 4)), []),
    (rule("ActivitiesSameStartingTime", ids(2, 5)), [Rule("same_time", courses=(f"{MATHS} #2", LAW))]),
    (rule("ActivitiesSameStartingDay", ids(2, 3)), [Rule("same_days", courses=(f"{MATHS} #2", f"{MATHS} #3"))]),
    (rule("ActivitiesSameStartingHour", ids(4, 5)), [Rule("start_times", courses=(ART, LAW), max=1)]),
    (pair("Ordered", 5, 4), [Rule("in_order", courses=(LAW, ART))]),
    (pair("OrderedIfSameDay", 5, 4), [Rule("in_order", courses=(LAW, ART), per="day")]),
    (
        pair("Consecutive", 5, 4),
        [
            Rule("in_order", courses=(LAW, ART)),
            Rule("same_days", courses=(LAW, ART)),
            Rule("periods_apart", courses=(LAW, ART), max=0),
        ],
    ),
    (pair("Consecutive", 5, 6), []),
    (rule("ActivitiesEndStudentsDay", Activity_Tag_Name="Loud"), [each("ends_day", ART, LAW)]),
    (
        rule("ActivitiesOccupyMaxTimeSlotsFromSelection", ids(4, 5), at(*MORNING), Max_Number_of_Occupied_Time_Slots=1),
        [Rule("hours", courses=(ART, LAW), max=1, times=MORNING)],
    ),
    (
        rule(
            "ActivitiesMaxSimultaneousInSelectedTimeSlots",
            ids(4, 5) + at(*MORNING),
            Max_Number_of_Simultaneous_Activities=1,
        ),
        [Rule("at_once", courses=(ART, LAW), max=1, times=MORNING)],
    ),
    (
        rule("ActivitiesPreferredTimeSlots", at(*MORNING), weight=80, Students_Name="1A i"),
        [each("hours", MATHS, ART, max=0, times=("0011",) * 3, weight=80)],
    ),
    (
        rule("ActivityPreferredStartingTime", weight=0.2, Activity_Id=4, Preferred_Day="d1"),
        [each("starts_at", ART, times=("0000", "1111", "0000"), weight=1)],
    ),
]


@pytest.mark.parametrize(("constraint", "expected"), CASES, ids=[case[0][11:].split(">")[0] for case in CASES])
def test_a_constraint_becomes_its_rules(constraint, expected):
    problem = school(constraint).problem
    assert ([replace(x, note="") for x in problem.rules], problem.ignored) == (expected, ())


def test_a_file_with_no_constraints_has_no_limits():
    problem = school().problem
    lectures = [
        Lecture(MATHS, 0, 0, 2),
        Lecture(MATHS, 0, 2),
        Lecture(MATHS, 0, 3),
        Lecture(ART, 1, 0),
        Lecture(LAW, 1, 0),
    ]
    result = score(problem, Timetable(tuple(lectures)))
    assert (result.complete, result.over) == (True, 0)
    assert [group.part_of for group in problem.groups] == [("1A", "1"), ("1A", "1"), ("1",)]
    assert [room.building for room in problem.rooms] == ["North", None, None, None]


def test_equal_constraints_merge_and_a_repeated_wish_costs_twice():
    gaps = [rule("TeacherMaxGapsPerWeek", Teacher_Name=name, Max_Gaps=1) for name in ("Peña", "Soto", "Peña")]
    assert rules(*gaps) == [Rule("idle", ("Peña", "Soto"), max=1)]
    wishes = [rule("ActivityEndsStudentsDay", weight=50, Activity_Id=number) for number in (4, 5, 4)]
    assert rules(*wishes) == [each("ends_day", ART, LAW, weight=50), each("ends_day", ART, weight=50)]


def test_three_that_hours_cannot_tell_from_two_never_share_a_day():
    assert rules(min_days(2, 4, 5, weight=0, together="false")) == [
        Rule("days", courses=(f"{MATHS} #2", ART, LAW), min=2)
    ]


def test_only_the_parts_that_a_constraint_tells_apart_leave_their_course():
    lock = rule("ActivityPreferredStartingTime", Activity_Id=3, Preferred_Day="d2", Preferred_Hour="h1")
    imported = school(lock, rule("SubactivitiesPreferredTimeSlots", at(*MORNING), Component_Number=1, Subject="Maths"))
    assert [(x.id, x.lengths, x.availability) for x in imported.problem.courses[:2]] == [
        (MATHS, (2,), MORNING),
        (f"{MATHS} #2", (1, 1), None),
    ]
    assert (imported.timetable.lectures, imported.problem.rules) == ((Lecture(f"{MATHS} #2", 2, 1, locked=True),), ())


@pytest.mark.parametrize(
    ("starts", "chart", "needs_a_rule"), [("1000", "1100", False), ("0110", "0111", False), ("1010", "1111", True)]
)
def test_starting_times_need_a_rule_only_where_a_chart_cannot_say_them(starts, chart, needs_a_rule):
    problem = school(rule("ActivityPreferredStartingTimes", at(starts), Activity_Id=1)).problem
    assert problem.course[MATHS].availability == (chart, "0000", "0000")
    assert [(x.kind, x.times[0]) for x in problem.rules] == [("starts_at", starts)] * needs_a_rule


@pytest.mark.parametrize(("first", "second", "kept"), [(0, 1, True), (1, 3, True), (0, 3, False), (1, 0, False)])
def test_a_break_may_lie_between_consecutive_activities(first, second, kept):
    problem = school(LUNCH, pair("Consecutive", 4, 2), activities=ACTIVITIES[1:2] + ACTIVITIES[3:4]).problem
    assert score(problem, Timetable((Lecture(ART, 0, first), Lecture(MATHS, 0, second)))).complete == kept


def test_consecutive_activities_with_nobody_in_common_do_not_span_a_break_and_that_is_said():
    assert "TwoActivitiesConsecutive: 1 kept only approximately." in notes(school(LUNCH, pair("Consecutive", 4, 5)))


def test_preferred_rooms_are_intersected_and_come_before_home_rooms():
    problem = school(
        rule("SubjectPreferredRooms", rooms("Lab", "Hall"), Subject="Art"),
        rule("ActivityTagPreferredRooms", rooms("Hall", "Nook"), Activity_Tag="Loud"),
        rule("StudentsSetHomeRoom", Students="1A", Room="Lab"),
        rule("ActivityPreferredRoom", weight=60, Activity_Id=5, Room="Nook"),
        rule("ActivitiesOccupyMaxDifferentRooms", ids(4, 5), Max_Number_of_Different_Rooms=1),
        rule("ActivitiesSameRoomIfConsecutive", ids(1, 2, 3, 4)),
    ).problem
    assert [(x.rooms, x.students) for x in problem.courses] == [(("Lab",), 20), (("Hall",), 20), (("Hall", "Nook"), 0)]
    assert [replace(x, note="") for x in problem.rules] == [
        each("in_rooms", LAW, rooms=("Nook",), weight=60),
        Rule("rooms", courses=(ART, LAW), max=1),
        Rule("keeps_room", courses=(MATHS, ART)),
    ]


def test_an_activity_whose_rooms_contradict_each_other_has_no_place():
    problem = school(*(rule("ActivityPreferredRoom", Activity_Id=4, Room=name) for name in ("Lab", "Hall"))).problem
    assert problem.course[ART].availability == ("0000",) * 3


def test_a_room_that_is_only_wished_for_is_given_where_it_hinders_nothing():
    wishes = (("Maths", "Lab"), ("Art", "Hall"), ("Law", "Hall"))
    problem = school(*(rule("SubjectPreferredRoom", weight=90, Subject=s, Room=room) for s, room in wishes)).problem
    assert [x.rooms for x in problem.courses] == [("Lab",), (), ()]
    assert problem.ignored == (Ignored("SubjectPreferredRoom", 2),)


def test_what_is_left_out_is_listed_with_the_compulsory_first_and_stays_with_the_term():
    imported = school(
        *[rule("OfTheFuture", weight=50)] * 3,
        rule("OfTheFuture", Active="false"),
        rule("SubjectPreferredRoom", Subject="Art", Room="Both"),
        *[rule("TeachersMaxSpanPerDay", Max_Span=2, Allow_One_Day_Exception_of_Plus_One="true")] * 2,
    )
    assert imported.problem.ignored == (
        Ignored("TeachersMaxSpanPerDay", 2, True),
        Ignored("VirtualRooms", 1, True),
        Ignored("OfTheFuture", 3),
    )
    assert notes(imported).splitlines()[:3] == [
        "TeachersMaxSpanPerDay: 2 compulsory left out.",
        "VirtualRooms: 1 compulsory left out.",
        "OfTheFuture: 3 with a weight under 100 left out.",
    ]
    assert "Inactive constraints left out: 1." in notes(imported)


def test_a_faulty_rule_is_left_out_with_its_cause():
    imported = school(rule("TeacherMaxGapsPerWeek", Teacher_Name="Gil", Max_Gaps=1))
    assert (imported.problem.rules, imported.problem.ignored) == ((), (Ignored("TeacherMaxGapsPerWeek", 1, True),))
    assert "ConstraintTeacherMaxGapsPerWeek: there is no teacher named “Gil”." in notes(imported)


def test_a_limit_without_its_number_is_left_out():
    imported = school(rule("TeachersMaxHoursDaily"))
    assert imported.problem.ignored == (Ignored("TeachersMaxHoursDaily", 1, True),)
    assert "ConstraintTeachersMaxHoursDaily: Maximum_Hours_Daily is missing." in notes(imported)


@pytest.mark.parametrize("marked", [{"mode": "Mornings_Afternoons"}, {"version": "5.30.0-morocco8"}])
def test_half_days_are_not_taken_for_days(marked):
    problem = school(min_days(1, 2, 3, days=2), **marked).problem
    assert [(x.kind, x.min) for x in problem.rules] == [("days_apart", 3)]
    assert set(problem.ignored) == {
        Ignored("MinDaysBetweenActivities", 1, True),
        Ignored("MorningsAfternoonsBehavior", 3, True),
    }
