"""Runs and versions respect what people chose."""

from dataclasses import replace

import pytest
from django.contrib.auth.models import User
from django.test import Client

from scheduling.models import Run
from scheduling.services import store, terms
from solver import tasks
from solver.problem import Group, Lecture, Room, Rule, Timetable
from tests import builders
from tests.builders import course, teacher
from tests.scheduling.pages import agree, undo
from tests.scheduling.test_endings import begin

PROBLEM = builders.term(
    course("G1 Maths", 2),
    course("G1 Law", 1, teachers=("Vega",)),
    course("G2 Art", 1, teachers=("Ortiz",)),
    groups=[Group("G1", "Engineering"), Group("G2", "Engineering")],
    rooms=[Room("R1"), Room("R2")],
    teachers=[teacher("Núñez", "Maths"), teacher("Ortiz", "Maths", availability=("???1", "???1")), teacher("Vega")],
)


def timetable(maths=((0, 0), (0, 1)), law=(0, 2), art=(1, 3)):
    times = [*(("G1 Maths", *time) for time in maths), ("G1 Law", *law), ("G2 Art", *art)]
    return Timetable(tuple(Lecture(*time, 1, "R1") for time in times), {"G1 Maths": "Núñez"})


@pytest.fixture
def term(db):
    return terms.create(PROBLEM, timetable(), None)


@pytest.fixture
def colleague(db):
    client = Client()
    client.force_login(User.objects.create_superuser("Colleague"))
    return client


def now(term):
    term.refresh_from_db()
    return store.read(term.pk)[1]


def send(client, term, action, name="G1 Maths", **values):
    """An edit of a course's last lecture in the current timetable."""
    term.refresh_from_db()
    lecture = term.current.lectures.filter(course__name=name).order_by("day", "period").last()
    address = f"/versions/{term.current_id}/edit/?by=group&id={lecture.course.groups.get().pk}&current"
    return client.post(address, {"action": action, "pick": lecture.pk, "revision": term.current.revision, **values})


def solved(client, term, mode):
    term.refresh_from_db()
    client.post(f"/versions/{term.current_id}/runs/", {"mode": mode, "order": "GCT"})
    tasks.generate(Run.objects.first().pk)
    return store.read(term.pk, Run.objects.first().result)[1]


@pytest.mark.slow
def test_a_teacher_chosen_by_hand_is_held_until_released(admin_client, term):
    page = send(admin_client, term, "teacher", choice=term.teachers.get(name="Ortiz").pk)
    assert 'class="held-teacher"' in page.text
    for mode in ("improve", "generate"):
        found = solved(admin_client, term, mode)
        assert (found.teachers, found.held_teachers) == ({"G1 Maths": "Ortiz"}, {"G1 Maths"})
    assert 'class="held-teacher"' not in send(admin_client, term, "release").text
    send(admin_client, term, "undo")
    assert now(term).held_teachers == {"G1 Maths"}
    send(admin_client, term, "redo")
    assert solved(admin_client, term, "improve").teachers == {"G1 Maths": "Núñez"}


@pytest.mark.parametrize(("name", "had", "given"), [("G1 Maths", "Núñez", "Vega"), ("G1 Law", "Vega", "Ortiz")])
def test_a_version_shows_the_teachers_that_it_had(admin_client, term, name, had, given):
    first, row = term.current, term.courses.get(name=name)
    admin_client.post(f"/terms/{term.pk}/loads/", {"cell": f"{row.pk}:{term.teachers.get(name=given).pk}:0"})
    admin_client.post(f"/versions/{first.pk}/duplicate/")
    second = term.versions.first()
    admin_client.post(f"/versions/{second.pk}/restore/")
    old = admin_client.get(f"/versions/{first.pk}/?by=group&id={term.groups.first().pk}").context
    assert (old["view"].editor.timetable.staff(old["problem"].course[name]), old["clashes"]) == ((had,), 0)
    assert admin_client.get(f"/versions/{first.pk}/lectures.csv").text.count(had) > 0
    assert f"Teacher: {had} → {given}" in admin_client.get(f"/terms/{term.pk}/compare/?a={first.pk}&b={second.pk}").text
    admin_client.post(f"/versions/{first.pk}/restore/")  # Under today's data it is another timetable.
    stored, then = store.read(term.pk, first)
    assert (then.staff(stored.problem.course[name]), term.versions.count()) == ((had,), 3)


def test_a_worse_result_is_offered_and_not_imposed(admin_client, term):
    run = begin(admin_client, term).end(gapped := timetable(law=(0, 3)))
    assert now(term) == timetable()
    page = admin_client.get(run.get_absolute_url()).text
    assert "worse than the timetable that was current" in page and "Idle periods of groups: 0 →" in page
    agree(admin_client, admin_client.post(f"/versions/{run.result_id}/restore/"))
    assert now(term) == gapped
    undo(admin_client, term)
    assert now(term) == timetable()


def test_a_result_is_judged_on_the_data_as_it_is_when_it_ends(admin_client, term):
    working = begin(admin_client, term)
    with store.changing(term.pk):
        term.teachers.filter(name="Núñez").update(availability=["1111", "0000"])
    working.end(timetable(maths=((1, 0), (1, 1)), law=(1, 2)))
    assert now(term) == timetable()


def test_edits_made_during_a_run_are_named_and_carried_over_where_they_fit(admin_client, colleague, term):
    working = begin(admin_client, term)
    send(colleague, term, "move", "G2 Art", day=0, period=3)
    send(colleague, term, "lock", "G2 Art", scope="lecture")
    send(colleague, term, "move", "G1 Law", day=1, period=0)
    run = working.end(timetable(maths=((1, 0), (1, 1)), law=(1, 2), art=(0, 0)))
    asked = admin_client.post(f"/versions/{run.result_id}/restore/")
    assert [(x.fits, x.carried) for x in asked.context["edits"]] == [(True, True), (True, True), (False, False)]
    assert "Colleague:</b> G1 Law moved to Tue at 08:00." in asked.text
    agree(admin_client, asked)
    assert {(x.course, x.day, x.period, x.locked) for x in now(term).lectures} == {
        ("G1 Maths", 1, 0, False),
        ("G1 Maths", 1, 1, False),
        ("G1 Law", 1, 2, False),
        ("G2 Art", 0, 3, True),
    }
    assert "Undone: Lectures locked: 1." in send(colleague, term, "undo").text


def test_an_edit_made_after_looking_is_shown_first_and_one_can_be_left_behind(admin_client, colleague, term):
    run = begin(admin_client, term).end(gapped := timetable(law=(0, 3)))
    asked = admin_client.post(address := f"/versions/{run.result_id}/restore/")
    send(colleague, term, "move", "G2 Art", day=1, period=0)
    [(edit, _fits, carried)] = agree(admin_client, asked).context["edits"]
    assert carried and now(term) != gapped
    agree(admin_client, admin_client.post(address, {"edit": edit.pk}), edit=edit.pk)
    assert now(term) == gapped


def test_whoever_edits_a_version_that_is_no_longer_current_is_told(admin_client, colleague, term):
    first, pick = term.current, term.current.lectures.last().pk
    begin(colleague, term).end(timetable(art=(0, 3)))
    page = admin_client.post(f"/versions/{first.pk}/edit/?current", {"action": "unplace", "pick": pick, "revision": 0})
    assert "Version 2 has become the current timetable, so your change was not made" in page.text
    assert "This is not the current timetable: Version 2 is." in page.text


def test_an_undo_that_a_lock_holds_up_works_once_the_lock_is_gone(admin_client, term, director_of):
    director = director_of("Engineering")
    send(director, term, "move", "G1 Law", day=1, period=0)
    send(admin_client, term, "lock", "G1 Law", scope="lecture")
    assert "G1 Law on Tue at 08:00 has been locked since" in send(director, term, "undo").text
    send(admin_client, term, "unlock", "G1 Law", scope="lecture")
    assert "Undone: G1 Law moved" in send(director, term, "undo").text
    assert set(now(term).lectures) == set(timetable().lectures)


def test_an_undo_that_is_held_up_can_be_skipped(admin_client, term, director_of):
    director = director_of("Engineering")
    send(director, term, "move", "G2 Art", day=0, period=3)
    send(director, term, "move", "G1 Law", day=1, period=0)
    send(admin_client, term, "move", "G1 Law", day=1, period=1)
    assert "Skip this step" in send(director, term, "undo").text
    send(director, term, "undo", scope="skip")
    assert "Undone: G2 Art moved" in send(director, term, "undo").text


def test_a_must_that_cannot_hold_leaves_the_only_programme_a_timetable(db):
    term = terms.create(replace(PROBLEM, rules=(Rule("in_rooms", groups=("G1",), rooms=("R2",)),)), Timetable(), None)
    director = Client()
    director.force_login(user := User.objects.create_user("Director"))
    user.programmes.set(term.programmes.all())
    run = begin(director, term).end(timetable())
    assert now(term) == timetable()
    assert "Together with the other programmes" not in director.get(run.get_absolute_url()).text
