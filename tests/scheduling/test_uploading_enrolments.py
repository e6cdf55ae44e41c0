"""An enrolment list on the page."""

from dataclasses import replace

import pytest

from scheduling.services import store, terms
from solver.problem import Group, Student, Timetable
from tests.scheduling.exchange.test_enrolments import PROBLEM
from tests.scheduling.pages import confirm, undo, upload

STUDENTS = Student("Ana", (), ("Choir",)), Student("Bo", ("1B",))


@pytest.fixture
def term(db):
    return terms.create(
        replace(PROBLEM, groups=(Group("1A", "Arts"), Group("1B", "Science")), students=STUDENTS), Timetable(), None
    )


def students(term):
    return store.read(term.pk)[0].problem.students


def test_it_is_shown_stored_and_undone(admin_client, term):
    content = b"Student,Course\nAna,Law\nCy,Law\n"
    preview = upload(admin_client, "list.csv", content, term)
    assert all(x in preview.text for x in ("Students: 1 added, 1 changed", "gains Law", "loses Choir", "(1): Bo"))
    confirm(admin_client, preview)
    assert students(term) == (Student("Ana", (), ("Law",)), STUDENTS[1], Student("Cy", (), ("Law",)))
    assert "the term already has all" in upload(admin_client, "list.csv", content, term).text
    undo(admin_client, term)
    assert students(term) == STUDENTS


def test_a_director_enrols_only_in_their_own_courses(director_of, term):
    client = director_of("Arts")
    for row in (b"Ana,,1B Algebra", b"Bo,1A,1A Algebra"):
        assert "outside your programmes: 1B" in upload(client, "list.csv", b"Student,Group,Course\n" + row, term).text
    confirm(client, upload(client, "list.csv", b"Student,Course\nAna,1A Algebra\n", term))
    assert students(term) == (Student("Ana", (), ("1A Algebra", "Choir")), STUDENTS[1])
