"""A small term in which G1 has two parallel electives, and one of its students takes a course of G2."""

from datetime import date

from solver.problem import Calendar, Course, Group, Lecture, OptionSet, Period, Problem, Student, Teacher, Timetable

TAKEN_BY = {"Maths": ("G1",), "Law": ("G1",), "Greek": ("G2",), "Choir": (), "Chess": (), "Art": ()}
ELECTIVES = Problem(
    "Electives",
    ("Mon", "Tue"),
    tuple(Period(f"{hour:02}:00", f"{hour + 1:02}:00") for hour in (8, 9, 10)),
    groups=(Group("G1", "Arts"), Group("G2", "Classics")),
    teachers=(Teacher("Ana", email="ana@example.edu"),),
    courses=tuple(
        Course(name, name, groups, 1, teachers=("Ana",) * (name == "Choir"), needs_room=False)
        for name, groups in TAKEN_BY.items()
    ),
    calendar=Calendar(date(2027, 1, 11), date(2027, 3, 26), "America/Monterrey"),
    students=(
        *(Student(f"Quillfeather {n}", ("G1",), ("Choir",)) for n in range(12)),
        Student("Quillfeather Zed", ("G1",), ("Chess",)),
        Student("Quillfeather Yan", ("G2",), ("Law",)),
        Student("Quillfeather Xia", (), ("Art", "Chess")),
    ),
    option_sets=(OptionSet("Pastimes", ("Choir", "Chess"), ("G1",)),),
)
MATHS, LAW, GREEK, CHOIR, CHESS, ART = (
    Lecture(name, *time, 1)
    for name, time in zip(TAKEN_BY, [(0, 0), (0, 1), (1, 1), (0, 2), (0, 2), (1, 2)], strict=True)
)
ELECTIVES_TIMETABLE = Timetable((MATHS, LAW, GREEK, CHOIR, CHESS, ART))
