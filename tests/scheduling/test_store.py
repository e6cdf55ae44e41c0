import pytest

from scheduling import models
from scheduling.services import store, terms
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE

pytestmark = pytest.mark.django_db


def test_rows_hold_every_field():
    stored, timetable = store.read(terms.create(EVERYTHING, EVERYTHING_TIMETABLE, None).pk)
    assert (stored.problem, timetable) == (EVERYTHING, EVERYTHING_TIMETABLE)


def test_saving_again_makes_no_duplicates():
    term = terms.create(EVERYTHING, EVERYTHING_TIMETABLE, None)
    assert store.save_problem(term, EVERYTHING).problem == EVERYTHING
    assert store.read(term.pk)[1] == EVERYTHING_TIMETABLE


def test_a_result_follows_renames_and_leaves_out_what_was_deleted_meanwhile():
    term = terms.create(EVERYTHING, EVERYTHING_TIMETABLE, None)
    before, timetable = store.read(term.pk)
    models.Course.objects.filter(name="G1 Maths").update(name="Algebra")
    models.Course.objects.filter(name="G2 Química").delete()
    models.Room.objects.filter(name="Hall").delete()
    after = store.carried(timetable, before, store.read(term.pk)[0])
    assert [(x.course, x.room) for x in after.lectures[:3]] == [
        ("Algebra", "R1"),
        ("Algebra", "R1"),
        ("G1+G2 Law", None),
    ]
    assert after.teachers == {"Algebra": "Núñez"}


@pytest.mark.django_db(transaction=True)
def test_snapshots_nest():
    term = terms.create(EVERYTHING, EVERYTHING_TIMETABLE, None)
    with store.snapshot():
        assert store.read(term.pk)[1] == EVERYTHING_TIMETABLE
