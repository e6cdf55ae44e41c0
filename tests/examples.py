"""A term that uses every field of the format, with a valid timetable."""

import random
from dataclasses import replace

from solver.problem import Course, Group, Ignored, Lecture, OptionSet, Period, Room, Rule, Student, Timetable, Walk
from tests.builders import course, teacher, term

EVERYTHING = term(
    course("G1 Maths", 3, blocks=(2, 1), max_per_day=3, availability=("1111", "?110")),
    course("G1+G2 Law", 1, teachers=("Ortiz", "Vega"), students=45, rooms=("Hall", "R1")),
    course("G2 Química", 1, room_kind="lab"),
    course("G2 Study", 1, teachers=(), needs_room=False),
    Course("Staff meeting", "Meeting", (), 1, teachers=("Núñez",), needs_room=False),
    rooms=[Room("R1", 30), Room("Lab", 25, "lab", availability=("1100", "1111")), Room("Hall", 80)],
    groups=[Group("G1", "Engineering", 30, 3, availability=("1111", "1110")), Group("G2", "Science", 20)],
    teachers=[
        teacher("Núñez", "Maths", "Química", max_courses=3, max_hours=9, max_daily_hours=4, max_days=2),
        teacher("Ortiz", "Law", availability=("111?", "0000")),
        teacher("Vega"),
    ],
    one_course_per_group=False,
)
EVERYTHING_TIMETABLE = Timetable(
    (
        Lecture("G1 Maths", 0, 0, 2, "R1", locked=True),
        Lecture("G1 Maths", 1, 1, 1, "R1"),
        Lecture("G1+G2 Law", 0, 2, 1, "Hall"),
        Lecture("G2 Química", 1, 2, 1, "Lab"),
        Lecture("G2 Study", 1, 0),
        Lecture("Staff meeting", 0, 2),
    ),
    {"G1 Maths": "Núñez", "G2 Química": "Núñez"},
)


def endless_term():
    """Courses shared by many groups: the gaps cannot all be closed, nor the least be proven, so a run lasts."""
    rng = random.Random(1)
    groups = [f"G{n}" for n in range(60)]
    courses = [Course(f"C{n}", f"S{n}", tuple(rng.sample(groups, 8)), 2, teachers=()) for n in range(60)]
    return term(*courses, days=5, periods=10, rooms=[Room(f"R{n}") for n in range(9)], teachers=[])


AWKWARD_NAMES = [
    "=1+1", "<b>", "CS 1/A: evening", "A name that is longer than thirty-one letters, one",
    "A name that is longer than thirty-one letters, two", "bell\x07", "a;b", '"quoted"', " padded ", "-", "(none)",
    "007", "1-1", "#N/A", "_x0041_", "'tis", "@sum", "two\nlines", "\uffff", "Name", "Teacher", "😀",
]  # fmt: skip


def awkward_term():
    """Each awkward name is a room's, a group's, a teacher's, a subject's and a course's."""
    names = AWKWARD_NAMES
    problem = term(
        *(
            Course(name, name, (name,), 1, teachers=(name,) if n % 2 else None, rooms=(name,))
            for n, name in enumerate(names)
        ),
        rooms=[Room(name) for name in names],
        teachers=[teacher(name, name, availability=("1111", "0?00")) for name in names],
    )
    return problem, Timetable(
        tuple(Lecture(name, 0, 0, 1, name) for name in names), {name: name for name in names[::2]}
    )


def ruled_term():
    """`EVERYTHING`, with every key of version 2."""
    return replace(
        EVERYTHING,
        rooms=tuple(
            replace(room, building=name) for room, name in zip(EVERYTHING.rooms, ("North", "2", None), strict=True)
        ),
        groups=(replace(EVERYTHING.groups[0], part_of=("Year 1, mornings", "G2")), EVERYTHING.groups[1]),
        rules=(
            Rule("in_a_row", teachers="all", max=1),
            Rule("hours", groups=("G1",), min=2, max=3, per="day", times=("1101", "0000"), weight=3, note="Asked for"),
            Rule("in_order", courses=("G2 Study", "G1 Maths"), weight=1000, active=False),
            Rule("in_rooms", subjects=("Maths", "Law"), each=True, rooms=("R1",), weight=2),
            Rule("across_recess", teachers=(), minutes=0),
        ),
        order="WGCT",
        ignored=(Ignored("ConstraintOne", 3, compulsory=True), Ignored("ConstraintTwo")),
    )


def term_with_weeks():
    """`ruled_term`, with every key of weeks, bells and walks, and a valid timetable in which two labs take turns."""
    maths, law, lab, *others = ruled_term().courses
    problem = replace(
        ruled_term(),
        courses=(
            replace(maths, block_weeks=((), ("odd", "even")), activity="lecture", code="MAT101"),
            replace(law, weeks=("first half",)),
            replace(lab, weeks=("odd", "even"), activity="lab"),
            *others,
            course("G2 Física", 1, teachers=("Vega",), room_kind="lab", weeks=("even",), activity="lab", code="007"),
        ),
        weeks={"odd": "101010", "even": "010101", "first half": "111000", "Field trip": "100110"},
        bells={"Tue": (Period("08:30", "09:15"), Period("09:15", "10:00"), Period("10:20", "11:05"))},
        walks=(Walk(("North", "2"), 15),),
    )
    weeks = (None, "odd", "first half", "odd", None, None)
    lectures = (x._replace(weeks=name) for x, name in zip(EVERYTHING_TIMETABLE.lectures, weeks, strict=True))
    turn = Lecture("G2 Física", 1, 2, 1, "Lab", locked=True, weeks="even")
    return problem, replace(EVERYTHING_TIMETABLE, lectures=(*lectures, turn))


def term_with_students():
    """`term_with_weeks`, with electives that are chosen, seminars that are dealt, and two students who clash."""
    problem, timetable = term_with_weeks()
    names = ("Choir", "Chess", "Seminar A", "Seminar B")
    courses = (Course(name, name.split()[0], (), 1, teachers=(), students=2, needs_room=False) for name in names)
    problem = replace(
        problem,
        courses=(*problem.courses, *courses),
        students=(
            Student("Ada Quill", ("G1",), ("Choir", "Seminar A")),
            Student("Bo Ferris", ("G2",), ("Choir", "Chess", "Seminar B"), held=("Seminar B",)),
            Student("Cy Moreno", ("G1",), ("Choir", "Seminar A")),
            Student("007", (), ("Chess", "Choir")),
        ),
        option_sets=(
            OptionSet("Electives", names[:2], ("G1", "G2"), apart=True),
            OptionSet("Seminars", names[2:], dealt=True),
        ),
    )
    lectures = (Lecture(name, *time) for name, time in zip(names, [(0, 3), (0, 3), (1, 0), (0, 0)], strict=True))
    return problem, replace(timetable, lectures=(*timetable.lectures, *lectures))
