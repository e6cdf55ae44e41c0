from dataclasses import replace

import pytest

from solver.problem import Group, Lecture, Room, Timetable
from solver.rules import violations
from solver.score import Score, score
from tests.builders import course, teacher, term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

INNOCENT = Lecture("G9 Art", 0, 0, 1, "R9")
STAFF = {"G1 Maths": "T1", "G2 Maths": "T1", "G1 Law": "T2"}


def judged(courses, lectures, *, t1=None, t2=None, staff=STAFF, rooms=None, **fields):
    """The penalties by code. Art is always beside the case, and breaks nothing."""
    teachers = [t1 or teacher("T1", "Maths"), t2 or teacher("T2", "Law"), teacher("T9", "Art")]
    rooms = [*(rooms or [Room("R1"), Room("R2")]), Room("R9")]
    problem = term(*courses, course("G9 Art"), teachers=teachers, rooms=rooms, **fields)
    chosen = {name: who for name, who in staff.items() if name in problem.course} | {"G9 Art": "T9"}
    found = violations(problem, Timetable((*(Lecture(*x) for x in lectures), INNOCENT), chosen))
    assert all(INNOCENT not in violation.lectures for violation in found)
    return sorted((violation.code, violation.about[1], violation.amount) for violation in found)


def test_a_valid_timetable():
    assert score(EVERYTHING, EVERYTHING_TIMETABLE) == Score(rooms=3, group_idle=1, room_changes=1)


def test_a_teacher_a_group_and_a_room_are_in_one_place_at_a_time():
    lectures = [("G1 Maths", 0, 0, 1, "R1"), ("G2 Maths", 0, 0, 1, "R1")]
    assert judged([course("G1 Maths"), course("G2 Maths")], lectures) == [("clash", "R1", 1), ("clash", "T1", 1)]
    lectures = [("G1 Maths", 0, 0, 2, "R1"), ("G1 Law", 0, 1, 1, "R2")]
    assert judged([course("G1 Maths", 2, blocks=(2,)), course("G1 Law")], lectures) == [
        ("clash", "G1", 1),
        ("room_change", "G1", 1),
    ]


def test_charts():
    t1 = teacher("T1", "Maths", availability=("0?11", "1111"))
    found = judged([course("G1 Maths", 2, blocks=(2,))], [("G1 Maths", 0, 0, 2, "R1")], t1=t1)
    assert found == [("rather_not", "T1", 1), ("unavailable", "T1", 1)]


def test_a_protected_lunch_is_not_idle():
    lectures = [("G1 Maths", 0, 0, 1, "R1"), ("G1 Maths", 0, 3, 1, "R1")]
    found = judged([course("G1 Maths", 2)], lectures, groups=[Group("G1", availability=("1011", "1111"))])
    assert found == [("idle", "G1", 1), ("idle", "T1", 2), ("split", "G1 Maths", 1)]


@pytest.mark.parametrize(
    ("needs", "room", "code"),
    [
        ({"students": 31}, "R1", "wrong_room"),
        ({"room_kind": "lab"}, "R1", "wrong_room"),
        ({}, "Lab", "wrong_room"),
        ({"rooms": ("Lab",)}, "R1", "wrong_room"),
        ({"needs_room": False}, "R1", "wrong_room"),
        ({}, None, "no_room"),
        ({"rooms": ("Lab",)}, "Lab", None),
        ({"students": 30}, "R1", None),
    ],
)
def test_rooms_must_suit(needs, room, code):
    found = judged(
        [course("G1 Maths", **needs)], [("G1 Maths", 0, 0, 1, room)], rooms=[Room("R1", 30), Room("Lab", kind="lab")]
    )
    assert found == ([(code, "G1 Maths", 1)] if code else [])


def test_limits():
    t1 = teacher("T1", "Maths", max_courses=1, max_hours=2, max_daily_hours=1, max_days=1)
    lectures = [*(("G1 Maths", 0, period, 1, "R1") for period in range(3)), ("G2 Maths", 1, 0, 1, "R1")]
    assert judged([course("G1 Maths", 3), course("G2 Maths")], lectures, t1=t1) == [
        ("long_day", "G1 Maths", 1),
        ("long_day", "T1", 2),
        ("many_courses", "T1", 1),
        ("many_days", "T1", 1),
        ("many_hours", "T1", 2),
    ]


def test_staffing():
    courses, lectures = [course("G1 Maths"), course("G1 Law")], [("G1 Maths", 0, 0, 1, "R1"), ("G1 Law", 0, 1, 1, "R1")]
    both = {"G1 Maths": "T1", "G1 Law": "T1"}
    assert judged(courses, lectures, staff=both) == [("expertise", "T1", 1), ("same_group", "T1", 1)]
    assert judged(courses, lectures, staff=both, t1=teacher("T1", "Maths", "Law"), one_course_per_group=False) == []
    assert judged(courses, lectures, staff={"G1 Maths": "T1"}) == [("no_teacher", "G1 Law", 1)]


def test_a_block_is_not_two_single_hours():
    found = judged([course("G1 Maths", 2, blocks=(2,))], [("G1 Maths", 0, 0, 1, "R1")])
    assert found == [("surplus", "G1 Maths", 1), ("unplaced", "G1 Maths", 2)]


def test_moves_and_locks():
    first, second, *rest = EVERYTHING_TIMETABLE.lectures
    later = replace(EVERYTHING_TIMETABLE, lectures=(first._replace(room="Hall"), second._replace(period=0), *rest))
    found = score(EVERYTHING, later, EVERYTHING_TIMETABLE)
    assert found.moved == 1
    assert [str(message) for message in found.broken] == ["The lock on G1 Maths on Mon at 08:00 does not hold."]


def test_orders_are_strict():
    few_rooms, few_gaps = Score(rooms=1, group_idle=9), Score(rooms=2, moved=3)
    assert few_rooms.key("CGT") < few_gaps.key("CGT")
    assert few_gaps.key("GCT") < few_rooms.key("GCT") and few_gaps.key("ALL") < few_rooms.key("ALL")
    assert few_rooms.key("GCT", repair=True) < few_gaps.key("GCT", repair=True)
