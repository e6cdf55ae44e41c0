import pytest

from solver.preparation.findings import check
from solver.problem import Group, Lecture, Room, Timetable
from solver.sample import sample_term
from tests.builders import course, teacher, term

TWO = ("1100", "0000")
MATHS = [course(f"G{n} Maths") for n in range(5)]


@pytest.mark.parametrize(
    ("problem", "about", "message"),
    [
        (term(course("G1 Law"), teachers=[]), ("subject", "Law"), "Nobody can teach Law."),
        (
            term(*MATHS[:3], teachers=[teacher("T1", "Maths", availability=TWO)]),
            ("teacher", "T1"),
            "T1 alone can teach Maths: 3 hours needed, 2 available.",
        ),
        (
            term(
                *MATHS,
                rooms=[Room(n) for n in "ABC"],
                teachers=[teacher(n, "Maths", availability=TWO) for n in ("T1", "T2")],
            ),
            ("teacher", "T1"),
            "Only T1, T2 can teach Maths: 5 hours needed, 4 available.",
        ),
        (
            term(course("G1 Maths", 2), course("G1 Law"), groups=[Group("G1", availability=TWO)]),
            ("group", "G1"),
            "G1 has 3 hours of lectures, and its shift has 2.",
        ),
        (
            term(course("G1 Maths", students=40), rooms=[Room("R1", 30)]),
            ("course", "G1 Maths"),
            "has 40 students, and the largest room for it, R1, seats 30.",
        ),
        (term(course("G1 Maths", room_kind="lab")), ("room", ""), "no room of the kind “lab” for G1 Maths."),
        (
            term(*MATHS[:3], rooms=[Room("R1", availability=TWO)]),
            ("room", ""),
            "too few rooms for Maths: 3 hours needed, 2 available in R1.",
        ),
        (
            term(course("G1 Maths"), course("G1 Law"), teachers=[teacher("T1", "Maths", "Law")]),
            ("subject", "Law"),
            "Only T1 can teach Maths, Law to G1",
        ),
        (
            term(course("G1 Maths", 3, blocks=(3,), availability=("1101", "1011"))),
            ("teacher", "T Maths"),
            "has a block of 3 hours",
        ),
        (term(course("G1 Maths", 3, availability=TWO)), ("teacher", "T Maths"), "G1 Maths needs 3 hours"),
        (term(course("G1 Maths", 5)), ("course", "G1 Maths"), "too few possible days to stay within 2 a day"),
        (
            term(*MATHS[:3], teachers=[teacher("T1", "Maths", max_courses=1)]),
            ("teacher", "T1"),
            "are 2 more than the limits of T1 allow",
        ),
        (
            term(course("G1 Maths", teachers=("T Law",)), course("G1 Law", teachers=("T Law",))),
            ("teacher", "T Law"),
            "more than one course with G1",
        ),
    ],
)
def test_each_fault_is_told_once_with_its_place(problem, about, message):
    (finding,) = check(problem, Timetable())
    assert message in str(finding.message)
    assert finding.about == about


def test_a_lock_against_a_chart():
    locks = Timetable((Lecture("G1 Maths", 1, 0, locked=True),))
    (finding,) = check(term(course("G1 Maths"), groups=[Group("G1", availability=TWO)]), locks)
    assert finding.code == "contradiction"
    assert "G1 is unavailable on Tue at 08:00." in str(finding.message)


def test_a_sound_term_has_none():
    assert check(sample_term(), Timetable()) == []
