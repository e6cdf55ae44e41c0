import json
from dataclasses import replace

import pytest

from scheduling.exchange import term_file
from scheduling.exchange.imported import BadInput
from scheduling.exchange.term_file.frozen import frozen_data
from scheduling.services import store, terms
from tests.examples import term_with_students
from tests.files import read

PROBLEM, TIMETABLE = term_with_students()


def test_a_term_file_loses_no_student_and_a_publication_has_none():
    assert read("term.json", term_file.write(PROBLEM, TIMETABLE)).problem == PROBLEM
    assert not any(student.id in json.dumps(frozen_data(PROBLEM, TIMETABLE)) for student in PROBLEM.students[:3])


def test_students_are_stored_by_cohort_in_their_order_and_follow_their_courses(db):
    term = terms.create(PROBLEM, TIMETABLE, None)
    assert (store.read(term.pk)[0].problem, term.cohorts.count()) == (PROBLEM, 3)
    fewer = replace(PROBLEM, students=PROBLEM.students[:1:-1], option_sets=PROBLEM.option_sets[1:])
    assert (store.save_problem(term, fewer).problem, term.cohorts.count()) == (fewer, 2)
    term.courses.filter(name="Chess").delete()
    term.courses.filter(name="Choir").update(name="Singing")
    assert store.read(term.pk)[0].problem.student["007"].courses == ("Singing",)


@pytest.mark.parametrize(
    ("student", "told"),
    [
        ({"id": "X", "courses": ["Choi"]}, "students[4] (“X”).courses: there is no course named “Choi”."),
        ({"id": "X", "groups": ["G9"]}, "students[4] (“X”).groups: there is no group named “G9”."),
        ({"id": "X", "held": ["Choir"]}, "students[4] (“X”).held: “Choir” is not among this student's courses."),
        ({"id": "007"}, "students[4] (“007”).id: “007” appears twice."),
    ],
)
def test_a_bad_student_is_refused_with_the_place_and_the_cause(student, told):
    data = term_file.to_data(PROBLEM, TIMETABLE)
    data["students"].append(student)
    with pytest.raises(BadInput) as refusal:
        read("term.json", json.dumps(data).encode())
    assert told in str(refusal.value)
