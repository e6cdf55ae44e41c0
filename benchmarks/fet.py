"""FET's `fet-cl`, handed our teachers, with our result's rooms and idle periods as its limits."""

from __future__ import annotations

import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from xml.etree import ElementTree

from solver import rules
from solver.problem import UNAVAILABLE, Lecture, Problem, Resource, Timetable

Node = tuple[str, object]  # A tag, with text or with a list of nodes.


def element(node: Node) -> ElementTree.Element:
    made = ElementTree.Element(node[0])
    if isinstance(node[1], list):
        made.extend(element(child) for child in node[1])
    else:
        made.text = str(node[1])
    return made


def rule(name: str, *children: Node) -> Node:
    return f"Constraint{name}", [("Weight_Percentage", 100), *children, ("Active", "true")]


def slots(problem: Problem, resource: Resource, *, closed: bool) -> list[tuple[int, int]]:
    week = product(range(len(problem.days)), range(len(problem.periods)))
    return [slot for slot in week if (resource.mark(*slot) == UNAVAILABLE) == closed]


def time_rules(problem: Problem, ours: Timetable, ids: dict[str, list[int]]) -> Iterator[Node]:
    yield rule("BasicCompulsoryTime")
    booked = rules.bookings(problem, ours)
    people: list[Resource] = [*problem.groups, *problem.teachers]
    for person in people:
        kind, tag, gaps_tag = (
            ("Teacher", "Teacher", "Teacher_Name")
            if person.role == "teacher"
            else ("StudentsSet", "Students", "Students")
        )
        if closed := slots(problem, person, closed=True):
            times = [("Not_Available_Time", [("Day", day), ("Hour", period)]) for day, period in closed]
            yield rule(
                f"{kind}NotAvailableTimes", (tag, person.id), ("Number_of_Not_Available_Times", len(closed)), *times
            )
        idle = sum(
            len(rules.idle_periods(problem, person, day, lectures))
            for day, lectures in booked.get(person.key, {}).items()
        )
        yield rule(f"{kind}MaxGapsPerWeek", (gaps_tag, person.id), ("Max_Gaps", idle))
    for course in problem.courses:
        members = [("Activity_Id", number) for number in ids[course.id]]
        longest = max(Counter(x.day for x in ours.lectures if x.course == course.id).values())
        for day in range(len(problem.days)) if course.hours > course.daily_limit else ():
            periods = [
                ("Selected_Time_Slot", [("Selected_Day", day), ("Selected_Hour", p)])
                for p in range(len(problem.periods))
            ]
            most = ("Max_Number_of_Occupied_Time_Slots", max(longest, course.daily_limit))
            counts = ("Number_of_Activities", len(members)), ("Number_of_Selected_Time_Slots", len(periods))
            yield rule("ActivitiesOccupyMaxTimeSlotsFromSelection", counts[0], *members, counts[1], *periods, most)
        for member in members if course.availability else ():
            times = [
                ("Preferred_Time_Slot", [("Preferred_Day", d), ("Preferred_Hour", p)])
                for d, p in slots(problem, course, closed=False)
            ]
            yield rule("ActivityPreferredTimeSlots", member, ("Number_of_Preferred_Time_Slots", len(times)), *times)


def document(problem: Problem, ours: Timetable) -> Node:
    """For terms whose rooms are all alike."""
    ids: dict[str, list[int]] = {course.id: [] for course in problem.courses}
    used = sorted({x.room for x in ours.lectures if x.room})
    activities: list[Node] = []
    fixed, space = [], [rule("BasicCompulsorySpace")]
    for number, x in enumerate(ours.lectures, start=1):
        course = problem.course[x.course]
        ids[course.id].append(number)
        who = [
            *(("Teacher", name) for name in ours.staff(course)),
            ("Subject", course.subject),
            *(("Students", g) for g in course.groups),
        ]
        activities.append(
            (
                "Activity",
                [
                    *who,
                    ("Duration", x.length),
                    ("Total_Duration", x.length),
                    ("Id", number),
                    ("Activity_Group_Id", 0),
                    ("Active", "true"),
                ],
            )
        )
        if x.locked:
            fixed.append(
                rule(
                    "ActivityPreferredStartingTime",
                    ("Activity_Id", number),
                    ("Preferred_Day", x.day),
                    ("Preferred_Hour", x.period),
                )
            )
        if x.room:
            rooms = [("Preferred_Room", room) for room in used]
            space.append(
                rule(
                    "ActivityPreferredRooms", ("Activity_Id", number), ("Number_of_Preferred_Rooms", len(used)), *rooms
                )
            )

    def listed(tag: str, names: list[object], *more: Node) -> list[Node]:
        return [(tag, [("Name", name), *more]) for name in names]

    return "fet", [
        ("Mode", "Official"),
        ("Days_List", [("Number_of_Days", len(problem.days)), *listed("Day", [*range(len(problem.days))])]),
        ("Hours_List", [("Number_of_Hours", len(problem.periods)), *listed("Hour", [*range(len(problem.periods))])]),
        ("Subjects_List", listed("Subject", [*{course.subject for course in problem.courses}])),
        ("Teachers_List", listed("Teacher", [*problem.teacher])),
        ("Students_List", listed("Year", [*problem.group], ("Number_of_Students", 0))),
        ("Activities_List", activities),
        ("Rooms_List", listed("Room", [*used], ("Capacity", 1000))),
        ("Time_Constraints_List", [*time_rules(problem, ours, ids), *fixed]),
        ("Space_Constraints_List", space),
    ]


def run(problem: Problem, ours: Timetable, seconds: float) -> tuple[float | None, Timetable | None]:
    """The seconds that it took, and its timetable, which the caller scores by our rules."""
    with tempfile.TemporaryDirectory() as folder:
        root = element(document(problem, ours))
        root.set("version", "6.8.5")
        ElementTree.ElementTree(root).write(Path(folder, "term.fet"), encoding="UTF-8", xml_declaration=True)
        others = "conflicts statistics daysvertical timehorizontal timevertical subgroups groups years teachers"
        others += " teachersfreeperiods rooms subjects dayshorizontal"
        flags = [f"--writetimetable{'' if kind == 'conflicts' else 's'}{kind}=false" for kind in others.split()]
        began = time.monotonic()
        command = ["fet-cl", "--inputfile=term.fet", f"--timelimitseconds={int(seconds)}", "--htmllevel=0", *flags]
        said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
        took = time.monotonic() - began
        if "Time exceeded" in said:
            return None, None
        if "successful" not in said:
            raise RuntimeError(said + "".join(log.read_text() for log in Path(folder).glob("logs/*.txt")))
        placed = ElementTree.parse(Path(folder, "timetables/term/term_activities.xml")).getroot()
    lectures = [
        Lecture(
            old.course,
            int(new.findtext("Day", "")),
            int(new.findtext("Hour", "")),
            old.length,
            new.findtext("Room") or None,
        )
        for old, new in zip(ours.lectures, placed, strict=True)
    ]
    return took, Timetable(tuple(lectures), ours.teachers)


def accepts(problem: Problem, ours: Timetable, seconds: float) -> bool:
    """Whether our own timetable keeps the rules that FET is given, so that its task is known to be possible."""
    pinned = Timetable(tuple(lecture._replace(locked=True) for lecture in ours.lectures), ours.teachers)
    return run(problem, pinned, seconds)[1] is not None
