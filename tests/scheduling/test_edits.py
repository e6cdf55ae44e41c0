import pytest
from django.db import transaction

from scheduling.services import items, runs, store, terms
from solver.pipeline import solve
from solver.problem import Lecture, Timetable
from tests import builders
from tests.examples import EVERYTHING_TIMETABLE


def now(term):
    return store.read(term.pk)[1]


def test_every_kind_of_edit_is_undone_and_redone(term, edit):
    states = [now(term)]
    for action, values in [
        ("move", {"day": 1, "period": 0}),
        ("room", {"choice": term.rooms.get(name="Hall").pk}),
        ("teacher", {"choice": term.teachers.get(name="Vega").pk, "force": "1"}),
        ("unplace", {"lecture": 2}),
        ("lock", {"scope": "course"}),
    ]:
        assert "done" in edit(action, **values).context
        states.append(now(term))
        assert states[-1] != states[-2]
    for action, expected in [
        *(("undo", state) for state in states[-2::-1]),
        *(("redo", state) for state in states[1:]),
    ]:
        edit(action)
        assert (set(now(term).lectures), now(term).teachers) == (set(expected.lectures), expected.teachers)


@pytest.mark.parametrize(
    ("action", "values", "said"),
    [
        ("move", {"day": 1, "period": 3}, "G1 is unavailable on Tue at 11:00."),
        ("move", {"lecture": 0, "day": 1, "period": 0}, "This lecture is locked."),
        ("move", {"day": 9, "period": 0}, "your change was not made"),
        ("move", {"day": 1, "period": 0, "revision": 7}, "your change was not made"),
        ("undo", {}, "your change was not made"),
    ],
)
def test_a_refused_edit_changes_nothing(term, edit, action, values, said):
    assert said in edit(action, **values).text
    assert now(term) == EVERYTHING_TIMETABLE


@pytest.mark.parametrize(
    ("scope", "count"), [("lecture", 2), ("own-day", 2), ("day", 4), ("group:G1", 3), ("teacher:Núñez", 4), ("week", 3)]
)
def test_lock_scopes(term, edit, scope, count):
    edit("lock", scope=scope)
    assert sum(x.locked for x in now(term).lectures) == count


def test_undo_steps_over_a_deleted_course(term, edit):
    edit("move", day=1, period=0)
    items.delete(term.courses.get(name="G1 Maths"))
    assert "This step was skipped" in edit("undo").text


def test_editing_during_a_run_loses_neither(term, edit):
    run = runs.request(term, None, term.current, order="GCT", seconds=5, afresh=False)
    job = runs.claim(run.pk, "worker")
    problem, options, start = job.prepare()
    edit("move", day=1, period=0)
    result = solve(problem, options, start)
    job.finish(result)
    run.refresh_from_db()
    assert now(term).lectures[1].period == 0
    assert store.read(term.pk, run.result)[1] == result.timetable


def test_a_proof_is_withdrawn_when_the_data_changes(term, admin_client):
    job = runs.claim(runs.request(term, None, term.current, order="GCT", seconds=60).pk, "worker")
    job.finish(solve(*job.prepare()))
    dates = {"first_day": "2027-01-04", "last_day": "2027-04-30", "time_zone": "UTC"}
    assert admin_client.post(f"/terms/{term.pk}/publishing/", dates).status_code == 302
    assert "fewer is impossible" in admin_client.get(term.get_absolute_url()).text
    admin_client.post(f"/terms/{term.pk}/rooms/", {"name": "New"})
    assert "fewer is impossible" not in admin_client.get(term.get_absolute_url()).text


def test_an_edit_that_is_rolled_back_is_not_remembered(term, edit, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        with transaction.atomic():
            edit("move", day=1, period=0)
            transaction.set_rollback(True)
        items.touch(term.versions.all())  # As an edit on another web server would.
    assert edit("undo").context["view"].editor.timetable == EVERYTHING_TIMETABLE


def test_a_whole_timetable_that_needs_no_room_counts_as_generated(admin_client, db):
    problem = builders.term(builders.course("G1 Study", teachers=(), needs_room=False))
    for lectures, generated in (((), False), ((Lecture("G1 Study", 0, 0),), True)):
        term = terms.create(problem, Timetable(lectures), None)
        assert admin_client.get(term.current.get_absolute_url()).context["generated"] == generated
