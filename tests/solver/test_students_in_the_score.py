from dataclasses import replace

import pytest

from solver import cohorts
from solver.problem import Course, Group, Lecture, OptionSet, Student, Timetable
from solver.rules import violations
from solver.score import score
from tests.builders import course, term

ELECTIVES = tuple(Course(name, name, (), 1, teachers=(), needs_room=False) for name in "ABC")
PROBLEM = term(course("G1 Law", teachers=(), needs_room=False), *ELECTIVES, groups=[Group("G1", size=20)])


def at_once(*names):
    return Timetable(tuple(Lecture(name, 0, 0) for name in names))


def test_three_lectures_at_once_are_two_clashes_for_each_student():
    students = (Student("x", ("G1",), ("A", "B")), Student("y", ("G1",), ("B", "A")), Student("z", (), ("A",)))
    problem, timetable = replace(PROBLEM, students=students), at_once("G1 Law", "A", "B", "C")
    assert (score(problem, timetable).student_clashes, score(problem, timetable).complete) == (4, True)
    assert [str(x.message) for x in violations(problem, timetable)] == [
        "A clash for 2 students on Mon at 08:00: G1 Law, A, B."
    ]
    assert [len(cohort.students) for cohort in cohorts.cohorts(problem)] == [2, 1]
    assert cohorts.students_in(problem, cohorts.audiences(problem)["B"]) == list(students[:2])


def test_those_who_list_a_course_need_seats_unless_their_group_has_it():
    problem = replace(PROBLEM, students=(Student("x", ("G1",), ("G1 Law", "A")), Student("y", (), ("G1 Law",))))
    assert [problem.headcount(item) for item in problem.courses] == [21, 1, 0, 0]


@pytest.mark.parametrize(("apart", "together"), [(False, 0), (True, 1)])
def test_options_keep_clear_of_their_groups_until_somebody_has_chosen(apart, together):
    problem = replace(PROBLEM, option_sets=(OptionSet("Third year", ("A", "B"), ("G1",), apart=apart),))
    assert [score(problem, at_once(*names)).student_clashes for names in (("G1 Law", "B"), "AB")] == [1, together]
    chosen = replace(problem, students=(Student("x", ("G1",), ("A",)),))
    assert score(chosen, at_once("G1 Law", "B")).student_clashes == 0


@pytest.mark.parametrize(("dealt", "clashes"), [(False, 1), (True, 0)])
def test_two_sets_of_electives_for_one_group_keep_clear_of_each_other(dealt, clashes):
    sets = (OptionSet("Arts", ("A", "B"), ("G1",)), OptionSet("Sciences", ("C",), ("G1",), dealt=dealt))
    assert score(replace(PROBLEM, option_sets=sets), at_once("B", "C")).student_clashes == clashes
