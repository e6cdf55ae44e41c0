from dataclasses import replace

import pytest

from scheduling.forms.stale import stored_values
from scheduling.services import item_merging, store, terms
from scheduling.services.sections import Joining
from solver.problem import Group, Room, Timetable
from tests import builders
from tests.builders import teacher
from tests.scheduling.pages import undo

PROBLEM = replace(
    builders.term(rooms=[Room("R1"), Room("L1", kind="Laboratory")], teachers=[teacher("Ana"), teacher("Eva")]),
    groups=tuple(Group(name, programme="Science", part_of=("Y1",)) for name in ("G1", "G2")),
    weeks={"A": "10", "B": "01"},
)


@pytest.fixture
def term(db):
    return terms.create(PROBLEM, Timetable(), None)


def add(client, term, **changes):
    form = client.get(f"/terms/{term.pk}/module/").context["form"]
    data = {f"{key}-{name}": x for key, its in form.activities.items() for name, x in stored_values(its).items()}
    data |= {"subject": "Physics", "code": "PHY101", "groups": list(term.groups.values_list("pk", flat=True))}
    return client.post(f"/terms/{term.pk}/module/", data | changes, follow=True)


def lecturer_takes_a_seminar(term):
    return {"lecture-teacher": term.teachers.first().pk, "lecturers_seminar": term.groups.first().pk}


def test_one_form_makes_a_lecture_seminars_and_fortnightly_labs(admin_client, term):
    page = add(admin_client, term, experts=[x.pk for x in term.teachers.all()])
    assert "Physics needs 1 more teacher" in page.text
    problem = store.read(term.pk)[0].problem
    assert [(x.id, x.groups, x.lengths, x.weeks, x.room_kind, x.activity) for x in problem.courses] == [
        ("G1+G2 Physics lecture", ("G1", "G2"), (2,), (), None, "lecture"),
        ("G1 Physics seminar", ("G1",), (1,), (), None, "seminar"),
        ("G2 Physics seminar", ("G2",), (1,), (), None, "seminar"),
        ("G1 Physics lab", ("G1",), (2,), ("A", "B"), "Laboratory", "lab"),
        ("G2 Physics lab", ("G2",), (2,), ("A", "B"), "Laboratory", "lab"),
    ]
    assert ({x.code for x in problem.courses}, problem.experts) == ({"PHY101"}, {"Physics": ["Ana", "Eva"]})
    assert "These courses exist already" in add(admin_client, term).text
    undo(admin_client, term)
    assert store.read(term.pk)[0].problem == PROBLEM


def test_the_lecturer_takes_a_seminar_once_that_is_allowed(admin_client, term):
    assert "these would: Ana (G1). Allow it" in add(admin_client, term, **lecturer_takes_a_seminar(term)).text
    assert not term.courses.exists()
    add(admin_client, term, several_courses="on", **lecturer_takes_a_seminar(term))
    problem = store.read(term.pk)[0].problem
    assert not problem.one_course_per_group
    assert [x.id for x in problem.courses if x.teachers] == ["G1+G2 Physics lecture", "G1 Physics seminar"]


def test_a_director_is_told_who_can_allow_it(admin_client, director_of, term):
    director = director_of("Science")
    page = add(director, term, several_courses="on", **lecturer_takes_a_seminar(term))
    assert "Ask an administrator" in page.text
    assert "An administrator (admin) can allow it" in page.text
    add(director, term)
    problem = store.read(term.pk)[0].problem
    assert (problem.one_course_per_group, len(problem.courses)) == (True, 5)


def test_names_curricula_merges_and_joins_tell_activities_apart(admin_client, term):
    add(admin_client, term, **{"seminar-hours": 2})
    one, other = term.groups.all()
    term.courses.filter(name__in=["G1 Physics lab", "G2 Physics seminar"]).delete()
    assert item_merging.repeated_courses(one, other) == []
    assert Joining(term, "Y1").copies() == []
    admin_client.post(f"/terms/{term.pk}/curriculum/", {"groups": one.pk, "curriculum": "Physics, 6"})
    assert set(term.courses.values_list("hours", flat=True)) == {2}
    subject = term.subjects.get()
    admin_client.post(subject.get_absolute_url(), {"name": "Optics", "revision": subject.revision})
    names = list(term.courses.values_list("name", flat=True))
    assert names == ["Y1 Optics lecture", "G1 Optics seminar", "G2 Optics lab"]
