import pytest

from scheduling.models import Advice, Run
from scheduling.services import store, terms
from solver import tasks
from solver.problem import Lecture, Timetable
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
    assert "Mon at 09:00: placed" in admin_client.get(piece_for("Luis").get_absolute_url()).text
    assert (store.read(advised.pk)[0].problem, advised.versions.count()) == (APART, 1)
    for _click in range(2):
        admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/")
    stored, timetable = store.read(advised.pk)
    assert (stored.problem.teacher["Luis"].availability, advised.versions.count()) == (("0101",), 2)
    assert sorted(lecture.period for lecture in timetable.lectures) == [0, 1]
    assert admin_client.post(f"/advice/{piece_for('Ana').pk}/accept/").status_code == 409


def test_a_lock_made_since_is_not_overrun(admin_client, advised):
    with store.writing(advised.pk):
        lock = Timetable((Lecture("G1 Law", 0, 3, locked=True),))
        store.save_timetable(store.read(advised.pk)[0], advised.current, lock)
    assert "no longer fits" in admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/").text
    assert store.read(advised.pk)[0].problem == APART


def test_the_data_does_not_change_without_the_version(admin_client, advised, monkeypatch):
    monkeypatch.setattr("scheduling.services.store.make_current", lambda version: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/")
    assert (store.read(advised.pk)[0].problem, advised.versions.count()) == (APART, 1)
