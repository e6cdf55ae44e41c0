"""What counting says about students, and what becomes of them in a smaller problem."""

from dataclasses import replace

import pytest

from solver.advice.pieces import Piece
from solver.advice.requests import Allowance
from solver.cohorts import cohorts
from solver.options import Options
from solver.pipeline import solve
from solver.preparation.findings import check, overbooked, unavoidable
from solver.preparation.holding import hold
from solver.preparation.indexed_term import IndexedTerm
from solver.problem import Course, Lecture, OptionSet, Room, Rule, Student, Timetable
from solver.score import Score, score
from tests.builders import course, teacher, term

WEEKS = {"odd": "1010", "even": "0101"}
SAME_TIME = (Rule("same_time"),)


def elective(name, hours=1, **fields):
    return Course(name, name, (), hours, **{"teachers": (), **fields})


def taking(*courses, heads=3):
    return tuple(Student(f"Secret {courses} {n}", courses=courses) for n in range(heads))


def told(problem, start=None):
    return [str(finding.message) for finding in check(problem, start or Timetable())]


def least(problem, start=None):
    return overbooked(IndexedTerm(problem, start or Timetable())).clashes


def test_students_with_more_hours_than_periods_are_counted_and_not_named():
    early = {"availability": ("1100", "0000")}
    courses = elective("Art", 2, **early), elective("Law", **early), elective("Zoo")
    problem = term(*courses, students=taking("Art", "Law") + taking("Art", "Law", "Zoo") + taking("Law", "Zoo"))
    assert least(problem) == 6
    assert told(problem) == [
        "A clash cannot be avoided for 6 students: Art, Law need 3 hours, and the availability and locks leave them 2."
        " Widen an availability, or change who takes them."
    ]


@pytest.mark.parametrize(("weeks", "clashes"), [((), 6), (("odd",), 6), (("even",), 0), (("odd", "even"), 0)])
def test_electives_that_can_take_turns_need_not_clash(weeks, clashes):
    courses = elective("Art", weeks=("odd",)), elective("Law", weeks=weeks)
    assert least(term(*courses, days=1, periods=1, weeks=WEEKS, students=taking("Art", "Law"))) == clashes


def test_a_clash_between_locks_is_told_and_counted_once():
    problem = term(elective("Art"), elective("Law"), students=taking("Art", "Law"))
    locks = Timetable(tuple(Lecture(name, 0, 1, locked=True) for name in ("Art", "Law")))
    assert least(problem, locks) == 3
    assert told(problem, locks) == [
        "A clash for 3 students on Mon at 09:00: Art, Law. These lectures are locked. Unlock or move one of them."
    ]


@pytest.mark.parametrize(
    ("courses", "cause"),
    [
        ((course("G1 Art"), course("G1 Law")), "all of G1 attends G1 Art, G1 Law, and cannot be in two places at once"),
        ((course("G1 Art"), course("G2 Art")), "T Art teaches G1 Art, G2 Art, and cannot be in two places at once"),
        ((course("G1 Art", teachers=("T Law",)), course("G2 Law", teachers=("T Law",))), "Give one of them to another"),
    ],
)
def test_the_same_time_cannot_hold_for_courses_that_share_somebody(courses, cause):
    (finding,) = check(term(*courses, rules=SAME_TIME), Timetable())
    assert (finding.code, finding.about) == ("rule_impossible", ("rule", "0"))
    assert cause in str(finding.message)


@pytest.mark.parametrize(
    ("art", "law", "over"),
    [(("odd",), ("even",), 0), (("odd", "even"),) * 2 + (0,), (("odd",), ("odd",), 4), ((), ("odd", "even"), 4)],
)
def test_the_same_time_can_hold_for_courses_that_take_turns(art, law, over):
    problem = term(course("G1 Art", weeks=art), course("G1 Law", weeks=law), weeks=WEEKS, rules=SAME_TIME)
    assert unavoidable(IndexedTerm(problem, Timetable())).over == over


def test_two_short_courses_of_a_group_can_both_be_at_the_times_of_a_longer_one():
    assert told(term(course("G1 Art"), course("G1 Law"), course("G2 Zoo", 2), rules=SAME_TIME)) == []


def test_a_programme_keeps_its_students_their_seats_and_their_clashes_with_the_others():
    courses = elective("Own"), elective("Placed"), elective("Unplaced")
    problem = term(*courses, students=taking("Own", "Placed", "Unplaced"))
    held, start = hold(problem, Timetable((Lecture("Placed", 0, 0, 1, "R1"),)), {"Own"})
    assert [(c.id, held.headcount(c)) for c in held.courses] == [("Own", 3), ("Placed", 3)]
    assert score(held, replace(start, lectures=(*start.lectures, Lecture("Own", 0, 0, 1, "R2")))).student_clashes == 3


def test_stand_ins_neither_come_nor_go_with_the_courses_of_other_programmes():
    problem = term(
        course("G1 Art"), elective("Own"), elective("Other"), option_sets=(OptionSet("S", ("Own", "Other"), ("G1",)),)
    )

    def choices(problem):
        return [set(cohort.courses) for cohort in cohorts(hold(problem, Timetable(), {"G1 Art", "Own"})[0])]

    assert choices(problem) == [{"G1 Art", "Own"}]
    assert choices(replace(problem, students=(Student("Ana", ("G1",), ("Other",)),))) == [{"G1 Art"}]


@pytest.mark.slow
def test_a_cause_is_sought_with_the_seats_that_students_need():
    courses = [elective(name, 2, blocks=(2,)) for name in ("Art", "Law")] + [elective("Zoo", needs_room=False)]
    rooms = Room("Hall", 9, availability=("1110", "1000")), Room("Small", 2)
    result = solve(term(*courses, rooms=rooms, students=taking("Art", "Zoo") + taking("Law")), Options(seconds=60))
    assert any("They would fit after making Hall available" in str(finding.message) for finding in result.findings)


@pytest.mark.parametrize(("order", "rooms"), [("GCT", " and 1 room fewer would be needed"), ("PEOPLE", "")])
def test_advice_tells_clashes_and_only_the_aims_that_count(order, rooms):
    piece = Piece(Allowance("teacher", "Ana", "max_days"), Timetable(), Score(rooms=1), order)
    said = piece.sentence(term(teachers=[teacher("Ana")]), Score(rooms=2, student_clashes=4))
    assert str(said) == f"If Ana could come on one more day, students would have 4 clashes fewer{rooms}."
