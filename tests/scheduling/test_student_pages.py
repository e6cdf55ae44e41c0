from dataclasses import replace
from urllib.parse import quote

import pytest
from django.contrib.auth.models import User

from scheduling.services import history, item_merging, store, terms
from solver.messages import say
from solver.problem import Course, Group, Lecture, OptionSet, Rule, Student, Timetable
from tests import builders
from tests.scheduling.pages import agree, undo

ADA, BO, CY = Student("Ada Núñez", ("G1",)), Student("<b>&Bo", ("G1",)), Student("Cy", ("G2",), ("S1",))
PROBLEM = builders.term(
    *map(builders.course, ("G1 Art", "G1 Music", "G1 Law", "G2 Law")),
    *(Course(name, "Seminar", (), 1, students=2) for name in ("S1", "S2")),
    groups=[Group("G1", "Arts", 20), Group("G2", "Science", 10)],
    students=(ADA, BO, CY),
    option_sets=(OptionSet("Seminars", ("S1", "S2"), ("G1", "G2"), dealt=True),),
)
TIMETABLE = Timetable((Lecture("G2 Law", 0, 0), Lecture("S1", 0, 0), Lecture("S2", 0, 1)))


@pytest.fixture
def term(db):
    return terms.create(PROBLEM, TIMETABLE, None)


def now(term):
    return store.read(term.pk)[0].problem


def keys(term, kind, *names):
    return [store.read(term.pk)[0].pks[kind][name] for name in names]


def page_of(term, name, then=""):
    return f"/terms/{term.pk}/students/one/{then}?name={quote(name)}"


def electives(term, **more):
    lists = {"groups": keys(term, "group", "G1"), "courses": keys(term, "course", "G1 Art", "G1 Music")}
    return {"name": "Electives", "timing": "together", **lists, **more}


def move(client, term, name, section):
    page = client.get(page_of(term, name))
    form = page.context["form"]
    data = {"name": name, "groups": form.initial["groups"], "shown": page.context["shown"]}
    return data | dict.fromkeys(form.sets, keys(term, "course", section)[0])


def test_a_director_makes_electives_of_a_years_courses_and_they_stay_theirs(term, director_of):
    client, other = director_of("Arts"), director_of("Science")
    assert other.post(f"/terms/{term.pk}/students/options/new/", electives(term)).context["form"].errors
    page = client.post(f"/terms/{term.pk}/students/options/new/", electives(term))
    assert now(term) == PROBLEM
    agree(client, page)
    made = now(term)
    assert made.option_sets[1] == OptionSet("Electives", ("Art", "Music"), ("G1",))
    assert (made.course["Art"].groups, made.course["Art"].students) == ((), 15)
    assert made.rules == (Rule("same_time", courses=("Art", "Music")),)
    art, address = f"/courses/{keys(term, 'course', 'Art')[0]}/", f"/students/options/{term.option_sets.last().pk}/"
    data = {"name": "Art", "subject_name": "Art", "hours": 2, "revision": term.courses.get(name="Art").revision}
    assert (other.post(art, data).status_code, client.post(art, data).status_code) == (403, 302)
    data = client.get(address).context["form"].initial
    agree(client, client.post(address, data | {"timing": "apart"}))
    assert (now(term).rules, now(term).option_sets[1].apart) == ((), True)
    agree(client, client.get(f"{address}delete/"))
    assert now(term).course["G1 Music"] == PROBLEM.course["G1 Music"]


def test_once_students_have_chosen_their_numbers_can_replace_the_guess(term, admin_client):
    address, offer = f"/terms/{term.pk}/students/", "Use their enrolments instead"
    agree(admin_client, admin_client.post(f"{address}options/new/", electives(term)))
    assert offer not in admin_client.get(f"{address}options/").text
    admin_client.post(f"{address}new/", {"name": "Di", "courses": keys(term, "course", "Art")})
    assert offer in admin_client.get(f"{address}options/").text
    agree(admin_client, admin_client.get(f"/students/options/{term.option_sets.last().pk}/size/"))
    assert now(term).headcount(now(term).course["Art"]) == 1


def test_dealing_is_shown_first_and_undoing_it_keeps_a_later_move(term, admin_client):
    address = f"/terms/{term.pk}/students/deal/"
    page = admin_client.get(address)
    assert "Places given: 2. Moves: 1." in page.text and now(term) == PROBLEM
    agree(admin_client, page)
    dealing = term.steps.first()
    assert [x.courses for x in now(term).students] == [("S1",), ("S1",), ("S2",)]
    assert "nothing was changed" in admin_client.get(address, follow=True).text
    admin_client.post(page_of(term, BO.id), move(admin_client, term, BO.id, "S2"))
    agree(admin_client, admin_client.get(f"/steps/{dealing.pk}/undo/"))
    assert now(term).students == (ADA, replace(BO, courses=("S2",), held=("S2",)), CY)


def test_a_colleagues_change_to_a_student_is_not_overwritten_unseen(term, admin_client):
    ours, theirs = move(admin_client, term, "Cy", "S1"), move(admin_client, term, "Cy", "S2")
    admin_client.post(page_of(term, "Cy"), theirs)
    assert admin_client.post(page_of(term, "Cy"), ours | {"name": "Cyd"}).context["overtaken"].changes()
    assert now(term).student["Cy"].held == ("S2",)


def test_students_are_added_found_and_deleted(term, admin_client):
    address = f"/terms/{term.pk}/students/"
    assert "already has one named “Ada Núñez”" in admin_client.post(f"{address}new/", {"name": "ada nunez"}).text
    admin_client.post(f"{address}new/", {"name": "Di", "courses": keys(term, "course", "G1 Law")})
    for query, found in (("q=NUNEZ+g1", 1), (f"course={keys(term, 'course', 'G1 Law')[0]}", 3), ("q=zz", 0)):
        assert len(admin_client.get(f"{address}?{query}").context["page"]) == found
    assert "<b>&Bo" not in admin_client.get(address).text
    before, deleting = now(term), page_of(term, BO.id, "delete/")
    admin_client.post(deleting, {"agreed": admin_client.get(deleting).context["fingerprint"]})
    assert BO.id not in now(term).student
    undo(admin_client, term)
    assert now(term) == before


def test_clashes_are_listed_by_pair_with_who_is_affected(term, admin_client):
    (row,) = admin_client.get(f"/terms/{term.pk}/students/clashes/").context["rows"]
    assert ([name for _key, name in row["courses"]], row["names"]) == (["G2 Law", "S1"], ["Cy"])
    assert "A clash on Mon at 08:00" in admin_client.get(page_of(term, "Cy")).text


def test_students_and_options_follow_their_groups_and_come_back(term, admin_client):
    one, two = keys(term, "group", "G1", "G2")
    admin_client.post(f"/groups/{one}/divide/", {"sections": "a\nb"})
    assert [x.groups for x in now(term).students] == [("G1 a",), ("G1 b",), ("G2",)]
    assert set(now(term).option_sets[0].groups) == {"G1 a", "G1 b", "G2"}
    undo(admin_client, term)
    assert now(term) == PROBLEM
    with history.step(term.pk, User.objects.get(), say("Merge")) as step:
        item_merging.merge(step.term, "group", one, two)
    assert (now(term).student["Cy"].groups, now(term).option_sets[0].groups) == (("G1",), ("G1",))
    undo(admin_client, term)
    assert (now(term).students, now(term).option_sets) == (PROBLEM.students, PROBLEM.option_sets)


def test_a_deleted_course_comes_back_with_its_students_after_others_have_changed(term, admin_client):
    agree(admin_client, admin_client.get(f"/courses/{keys(term, 'course', 'S1')[0]}/delete/"))
    deletion = term.steps.first()
    admin_client.post(f"/terms/{term.pk}/students/new/", {"name": "Di"})
    agree(admin_client, admin_client.get(f"/steps/{deletion.pk}/undo/"))
    assert now(term) == replace(PROBLEM, students=(*PROBLEM.students, Student("Di")))


def test_a_copy_has_the_options_and_only_on_request_the_students(term):
    copies = [now(terms.copy(term, "Next", None, with_students=wanted)) for wanted in (False, True)]
    assert [(x.students, x.option_sets) for x in copies] == [(its, PROBLEM.option_sets) for its in ((), (ADA, BO, CY))]


def test_a_module_can_have_equal_seminars_once(term, admin_client):
    data = {"subject": "Logic", "groups": keys(term, "group", "G1", "G2"), "seminar-hours": 1}
    data |= {f"{key}-sharing": "dealt" for key in ("lecture", "seminar", "lab")}
    address = f"/terms/{term.pk}/module/"
    assert "required" in str(admin_client.post(address, data).context["form"].activities["seminar"].errors)
    admin_client.post(address, data | {"seminar-sections": 4})
    names = tuple(f"Logic seminar {n}" for n in (1, 2, 3, 4))
    assert now(term).option_sets[1] == OptionSet("Logic seminar", names, ("G1", "G2"), dealt=True)
    assert {(now(term).course[name].groups, now(term).course[name].students) for name in names} == {((), 8)}
    assert "exist already" in admin_client.post(address, data | {"seminar-sections": 4}).text
