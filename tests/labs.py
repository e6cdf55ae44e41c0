"""One group with a weekly lecture, two fortnightly labs, a seminar in half the term, and a short Wednesday."""

from solver.problem import Lecture, Period, Room, Timetable
from tests.builders import course, term

FORTNIGHTLY_LAB = {"teachers": (), "room_kind": "lab", "weeks": ("odd", "even"), "activity": "lab"}
LABS = term(
    course("G1 Physics", teachers=(), code="PHY101", activity="lecture"),
    course("G1 Optics", code="PHY101", **FORTNIGHTLY_LAB),
    course("G1 Circuits", code="ELE110", **FORTNIGHTLY_LAB),
    course("G1 Ethics", teachers=(), weeks=("first half", "second half"), activity="seminar"),
    days=3,
    periods=4,
    rooms=[Room("R1"), Room("Lab", kind="lab")],
    weeks={"odd": "1010", "even": "0101", "first half": "1100", "second half": "0011"},
    bells={"Wed": (Period("08:30", "09:15"), Period("09:30", "10:15"))},
)
LABS_TIMETABLE = Timetable(
    (
        Lecture("G1 Physics", 0, 0, 1, "R1"),
        Lecture("G1 Optics", 0, 1, 1, "Lab", weeks="odd"),
        Lecture("G1 Circuits", 1, 0, 1, "Lab", weeks="odd"),
        Lecture("G1 Ethics", 0, 2, 1, "R1", locked=True, weeks="first half"),
    )
)
