import pytest
from django.contrib.auth.models import User

from scheduling.editing.changes import Change
from scheduling.models import Advice, Run
from scheduling.services import edits, store, terms
from scheduling.services.rights import Rights
from solver import tasks
from solver.messages import say
from solver.problem import Lecture, Timetable
from tests.scheduling.pages import agree, undo
from tests.solver.test_advice import APART


@pytest.fixture
def advised(admin_client):
    term = terms.create(APART, Timetable(), None)
    admin_client.post(f"/terms/{term.pk}/advice/", {"order": "GCT"})
    tasks.generate(Run.objects.get().pk)
    return term


def piece_for(name):
    return next(piece for piece in Advice.objects.all() if piece.request["name"] == name)


def test_nothing_changes_until_a_piece_is_accepted_and_then_the_rest_is_stale(admin_client, advised):
    assert "If Luis could teach on Mon at 09:00" in admin_client.get(f"/terms/{advised.pk}/advice/").text
    page = admin_client.get(piece_for("Luis").get_absolute_url())
    assert "Mon at 09:00: placed" in page.text and "The gain is for the timetable shown" in page.text
    assert (store.read(advised.pk)[0].problem, advised.versions.count()) == (APART, 1)
    for _click in range(2):
        admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/", {"agreed": page.context["fingerprint"]})
    stored, timetable = store.read(advised.pk)
    assert (stored.problem.teacher["Luis"].availability, advised.versions.count()) == (("0101",), 2)
    assert sorted(lecture.period for lecture in timetable.lectures) == [0, 1]
    assert admin_client.post(f"/advice/{piece_for('Ana').pk}/accept/").status_code == 409
    undo(admin_client, advised)
    stored, timetable = store.read(advised.pk)
    assert (stored.problem, timetable) == (APART, Timetable())


def test_a_lock_made_since_is_not_overrun(admin_client, advised):
    page = admin_client.get(piece_for("Luis").get_absolute_url())
    with store.writing(advised.pk):
        lock = Timetable((Lecture("G1 Law", 0, 3, locked=True),))
        store.save_timetable(store.read(advised.pk)[0], advised.current, lock)
    asked = admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/", {"agreed": page.context["fingerprint"]})
    assert "1 lock lost" in asked.text
    assert store.read(advised.pk)[0].problem == APART


def test_the_data_does_not_change_without_the_version(admin_client, advised, monkeypatch):
    monkeypatch.setattr("scheduling.services.store.make_current", lambda version: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/")
    assert (store.read(advised.pk)[0].problem, advised.versions.count()) == (APART, 1)


def test_a_colleagues_edit_is_named_and_carried_into_the_advice(admin_client, advised):
    colleague = Rights(User.objects.create_superuser("Colleague"), ())
    with edits.editing(advised.current, colleague, 0, as_current=True, force=False) as editor:
        editor.apply(Change((), (Lecture("G1 Art", 0, 0, locked=True),)), say("Art placed and locked."))
    asked = admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/")
    assert "Colleague:</b> Art placed and locked." in asked.text
    agree(admin_client, asked)
    lectures = store.read(advised.pk)[1].lectures
    assert {(x.course, x.period, x.locked) for x in lectures} == {("G1 Art", 0, True), ("G1 Law", 1, False)}
