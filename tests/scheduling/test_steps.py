"""Undoing a step brings back what it changed, and keeps what was done since."""

import pytest

from scheduling.models import Step
from scheduling.services import history, items, rows, store, terms
from solver.messages import say
from tests.examples import EVERYTHING_TIMETABLE, ruled_term
from tests.scheduling.pages import agree, confirm, undo, upload


@pytest.fixture
def term(db):
    return terms.create(ruled_term(), EVERYTHING_TIMETABLE, None)


def everything(term):
    return {
        table: {pk: {k: v for k, v in row.items() if k not in rows.UNSEEN} for pk, row in its.items()}
        for table, its in rows.read(term.pk).items()
    }


@pytest.mark.parametrize("kind", store.MODELS)
def test_a_deletion_is_undone_row_for_row_and_so_is_the_undoing(admin_client, term, kind):
    admin_client.post(f"/versions/{term.current_id}/duplicate/")
    before = everything(term)
    with history.step(term.pk, None, say("Delete")):
        items.delete(store.MODELS[kind].objects.first())
    after = everything(term)
    assert after != before
    undo(admin_client, term)
    assert everything(term) == before
    undo(admin_client, term)
    assert everything(term) == after


def test_later_changes_to_other_columns_stay(admin_client, term):
    confirm(admin_client, upload(admin_client, "rooms.csv", b"Room,Seats\nR1,32\nR9,10\n", term))
    with store.changing(term.pk):
        term.rooms.filter(name="R1").update(building="South")
    undo(admin_client, term)
    assert term.rooms.values_list("capacity", "building").get(name="R1") == (30, "South")
    assert not term.rooms.filter(name="R9").exists()
    assert admin_client.get(f"/steps/{Step.objects.last().pk}/undo/").status_code == 409


def test_an_undo_shows_what_has_come_to_depend_on_the_step(admin_client, term, edit):
    confirm(admin_client, upload(admin_client, "rooms.csv", b"Room,Seats\nR9,90\n", term))
    asked = admin_client.get(f"/steps/{term.steps.get().pk}/undo/")
    edit("room", choice=term.rooms.get(name="R9").pk)
    again = agree(admin_client, asked)
    assert "room R9 → –" in again.text and "nothing was done yet" in again.text
    assert term.rooms.filter(name="R9").exists()


def test_a_name_that_was_taken_since_is_said(admin_client, term):
    with history.step(term.pk, None, say("Delete")):
        items.delete(term.rooms.get(name="Lab"))
    term.rooms.create(name="Lab")
    assert "“Lab” cannot be brought back" in admin_client.get(f"/steps/{term.steps.get().pk}/undo/").text


def test_a_director_cannot_undo_away_what_another_programme_now_needs(admin_client, term, director_of, edit):
    director = director_of("Engineering")
    confirm(director, upload(director, "teachers.csv", "Teacher,Subjects\nSoto,Química\n".encode(), term))
    edit("teacher", lecture=3, choice=term.teachers.get(name="Soto").pk)
    refused = director.get(f"/steps/{term.steps.get().pk}/undo/")
    assert (refused.status_code, "G2 Química" in refused.text) == (403, True)


def test_only_the_last_steps_are_kept(term, monkeypatch):
    monkeypatch.setattr(history, "KEPT", 2)
    for name in "abc":
        with history.step(term.pk, None, say(name)):
            term.rooms.create(name=name)
    assert [step.summary["template"] for step in term.steps.all()] == ["c", "b"]
