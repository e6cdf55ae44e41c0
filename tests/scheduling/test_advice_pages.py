import pytest
from django.contrib.auth.models import User

from scheduling.editing.changes import Change
from scheduling.models import Advice, Run
from scheduling.services import advice, edits, runs, store, terms
from scheduling.services.rights import Rights
from solver import tasks
from solver.advice.pieces import Piece
from solver.advice.requests import Opening
from solver.messages import say
from solver.problem import Lecture, Timetable
from solver.score import Score, score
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


@pytest.fixture
def advising(admin_client):
    """A search that has not ended, and a function that gives it the pieces for these teachers."""
    term = terms.create(APART, Timetable(), None)
    admin_client.post(f"/terms/{term.pk}/advice/", {"order": "GCT"})
    job = runs.claim(Run.objects.get().pk, "worker")
    job.prepare()

    def found(*names):
        pieces = []
        for name in names:
            art, law = {"Ana": (2, 3), "Luis": (0, 1)}[name]
            request = Opening("teacher", name, ((0, art or law),))
            lectures = Lecture("G1 Art", 0, art, 1, "R1"), Lecture("G1 Law", 0, law, 1, "R1")
            timetable = Timetable(lectures, {"G1 Art": "Ana", "G1 Law": "Luis"})
            pieces.append(Piece(request, timetable, score(request.granted(APART), timetable), "GCT"))
        return Score(rooms=1, group_idle=2), pieces

    return job, found


def test_pieces_are_listed_as_they_come_and_a_withdrawn_one_still_opens(admin_client, advising):
    job, found = advising

    def listed():
        page = admin_client.get(f"/terms/{job.run.term_id}/advice/")
        assert page.text.count("Try it") == len(page.context["pieces"])
        return [piece for piece, _sentence in page.context["pieces"]]

    advice.show(job, *found("Luis"))
    (luis,) = listed()
    advice.show(job, *found("Ana", "Luis"))
    assert listed() == [piece_for("Ana"), luis]
    assert "The search has gone on" not in admin_client.get(luis.get_absolute_url()).text
    advice.finish(job, *found("Ana"), 2, 2)
    assert (listed(), Advice.objects.count()) == ([piece_for("Ana")], 2)
    assert "The search has gone on" in admin_client.get(luis.get_absolute_url()).text


def test_accepting_during_the_search_stops_it(admin_client, advising):
    job, found = advising
    advice.show(job, *found("Luis"))
    page = admin_client.get(piece_for("Luis").get_absolute_url())
    assert not job.stopped()
    admin_client.post(f"/advice/{piece_for('Luis').pk}/accept/", {"agreed": page.context["fingerprint"]})
    assert job.stopped()
    advice.finish(job, *found("Ana"), 2, 2)
    page = admin_client.get(f"/terms/{job.run.term_id}/advice/")
    assert "Accepted" in page.text and "Try it" not in page.text
