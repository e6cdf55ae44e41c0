"""Names that are typed, and those that courses are given."""

from dataclasses import replace

import pytest

from scheduling.services import store, terms
from solver.problem import Room, Rule, Timetable
from tests.examples import EVERYTHING
from tests.scheduling.filling import opened, saved
from tests.scheduling.pages import agree
from tests.scheduling.test_rule_pages import give


def problem_of(term):
    return store.read(term.pk)[0].problem


def names(rows):
    return list(rows.values_list("name", flat=True))


@pytest.mark.parametrize(
    ("kind", "typed", "known"),
    [
        ("teacher", "vega", "Vega"),
        ("teacher", "NUNEZ.", "Núñez"),
        ("subject", "quimica", "Química"),
        ("room", "LAB", "Lab"),
        ("group", "g1", "G1"),
        ("programme", "science", "Science"),
        ("course", "g1  maths", "G1 Maths"),
    ],
)
def test_a_name_in_another_spelling_is_not_added_again(admin_client, term, kind, typed, known):
    values = {"name": typed, "first": 0, "last": 3, "subject_name": "Art", "hours": 1}
    assert f"already has one named “{known}”" in admin_client.post(f"/terms/{term.pk}/{kind}s/", values).text
    assert problem_of(term) == EVERYTHING
    saved(admin_client, item := getattr(term, f"{kind}s").get(name=known), name=typed)
    item.refresh_from_db()
    assert item.name == typed


def test_what_a_form_refers_to_takes_the_terms_spelling(admin_client, term):
    saved(admin_client, term.rooms.get(name="R1"), building="North")
    saved(admin_client, term.groups.get(name="G1"), larger="Year 1")
    admin_client.post(f"/terms/{term.pk}/rooms/", {"name": "Lab 2", "kind": "LAB", "building": "north"})
    admin_client.post(f"/terms/{term.pk}/courses/", {"subject_name": "QUIMICA", "hours": 1, "room_kind": "Lab"})
    saved(admin_client, term.groups.get(name="G2"), larger="year 1\nYEAR 1\ng1")
    admin_client.post(f"/terms/{term.pk}/curriculum/", {"curriculum": "maths, 3", "groups": [term.groups.first().pk]})
    problem = problem_of(term)
    assert (problem.rooms[-1].kind, problem.rooms[-1].building) == ("lab", "North")
    assert [(x.id, x.subject, x.room_kind) for x in problem.courses[5:]] == [("Química", "Química", "lab")]
    assert problem.group["G2"].part_of == ("Year 1", "G1") and term.subjects.count() == 5
    assert (
        "repeats a subject" in admin_client.post(f"/terms/{term.pk}/curriculum/", {"curriculum": "Art 1\nART 2"}).text
    )


def test_names_that_already_differ_only_in_case_keep_working(admin_client, db):
    twins = replace(EVERYTHING, rooms=(*EVERYTHING.rooms, Room("LAB", kind="LAB")))
    term = terms.create(twins, Timetable(), None)
    for room in term.rooms.all():
        assert saved(admin_client, room).status_code == 302
    assert problem_of(term) == twins
    course = term.courses.first()
    assert "could be any of lab, LAB" in saved(admin_client, course, room_kind="Lab").text
    saved(admin_client, course, room_kind="LAB")
    saved(admin_client, term.rooms.get(name="LAB"), name="lab")
    assert (problem_of(term).courses[0].room_kind, names(term.rooms)) == ("LAB", ["R1", "Lab", "Hall", "lab"])


def test_generated_names_follow_their_groups_and_subject(admin_client, term):
    saved(admin_client, term.courses.get(name="G2 Study"), name="G2 Study hall")
    admin_client.post(
        f"/terms/{term.pk}/courses/", {"subject_name": "Maths", "hours": 1, "groups": [term.groups.first().pk]}
    )
    saved(admin_client, term.groups.get(name="G2"), name="2B")
    saved(admin_client, term.subjects.get(name="Maths"), name="Algebra")
    saved(admin_client, term.subjects.get(name="Meeting"), name="Council")
    saved(admin_client, term.courses.get(name="2B Química"), subject_name="Biology")
    assert names(term.courses) == [
        "G1 Algebra", "G1+2B Law", "2B Biology", "G2 Study hall", "Staff meeting", "G1 Algebra (2)"
    ]  # fmt: skip


@pytest.mark.slow
def test_a_divided_group_gets_its_curriculum_as_a_whole(admin_client, term):
    admin_client.post(f"/groups/{term.groups.first().pk}/divide/", {"sections": "a\nb"})
    parts = [part.pk for part in term.groups.filter(name__in=["G1 a", "G1 b"])]
    address = f"/terms/{term.pk}/curriculum/"
    assert 'name="wholes" value="G1"' in admin_client.get(address).text

    def give_to(curriculum, **ticked):
        answer = admin_client.post(address, {"curriculum": curriculum, **ticked})
        asked = answer.text
        if answer.status_code == 200:
            answer = agree(admin_client, answer)
        page = asked + admin_client.get(answer.url).text
        return page, {x.id: (x.groups, x.hours) for x in problem_of(term).courses if "G1" in x.id}

    whole = ("G1 a", "G1 b")
    page, courses = give_to("Maths, 4\nArt, 2\nLaw, 2", wholes=["G1"])
    assert courses == {"G1 Maths": (whole, 4), "G1+G2 Law": (("G1 a", "G2", "G1 b"), 1), "G1 Art": (whole, 2)}
    assert "Courses: 1 added, 1 changed, 0 removed" in page and "keep their hours: G1+G2 Law." in page
    _page, after = give_to("Maths, 4\nLab, 1", groups=parts)
    assert after == courses | {"G1 a Lab": (("G1 a",), 1), "G1 b Lab": (("G1 b",), 1)}
    assert give_to("Lab, 1", wholes=["G1"])[1] == give_to("Art, 3", groups=parts[:1])[1] == after
    again = admin_client.post(f"/terms/{term.pk}/groups/", {"name": "g1", "first": 0, "last": 3})
    assert "already has one named “G1”" in again.text


@pytest.mark.parametrize(
    ("kind", "name", "needed_by"),
    [
        ("subject", "Química", "G2 Química"),
        ("teacher", "Núñez", "G2 Química"),
        ("teacher", "Ortiz", "G1+G2 Law"),
        ("teacher", "Spare", "G2 Química"),
        ("subject", "Maths", "G2"),
    ],
)
def test_a_director_cannot_rename_or_delete_what_others_need(term, director_of, kind, name, needed_by):
    term.teachers.create(name="Spare").subjects.add(term.subjects.get(name="Química"))
    give(term, Rule("days", groups=("G2",), subjects=("Maths",), max=1))
    director, item, before = director_of("Engineering"), getattr(term, f"{kind}s").get(name=name), problem_of(term)
    address = f"{item.get_absolute_url()}delete/"
    renamed = saved(director, item, name="Other")
    for answer in (renamed, director.get(address), director.post(address)):
        assert needed_by in answer.text.partition("which other programmes need:")[2][:200]
    assert opened(renamed)["name"] == "Other"
    assert saved(director, item).status_code == 302 and problem_of(term) == before


def test_a_director_renames_and_deletes_what_only_they_need(term, director_of):
    director, teacher = director_of("Engineering"), term.teachers.create(name="Spare")
    teacher.subjects.add(term.subjects.get(name="Maths"))
    saved(director, teacher, name="Ruiz")
    saved(director, term.subjects.get(name="Maths"), name="Algebra")
    page = director.get(f"{teacher.get_absolute_url()}delete/").text
    assert "Ruiz" in page and "will lose a teacher who can teach them: Algebra." in page
