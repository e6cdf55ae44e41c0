"""Two directors, whose programmes share a teacher and a room."""

from dataclasses import replace

import pytest

from scheduling.models import Run
from scheduling.services import runs, store, terms
from solver.pipeline import solve
from solver.problem import Group, Lecture, Room, Timetable
from solver.score import score
from tests import builders
from tests.builders import course, teacher
from tests.scheduling.pages import agree, confirm, upload

PROBLEM = builders.term(
    course("E1 Maths", 2),
    course("S1 Maths", 2),
    groups=[Group("E1", "Engineering"), Group("S1", "Science")],
    teachers=[teacher("Núñez", "Maths")],
    rooms=[Room("R1")],
    periods=3,
)
LECTURES = tuple(Lecture(f"{group} Maths", day, p, 1, "R1") for day, group in enumerate(["E1", "S1"]) for p in (0, 1))
TIMETABLE = Timetable(LECTURES, {"E1 Maths": "Núñez", "S1 Maths": "Núñez"})


@pytest.fixture
def term(db):
    return terms.create(PROBLEM, TIMETABLE, None)


@pytest.fixture
def engineering(director_of):
    return director_of("Engineering")


@pytest.fixture
def science(director_of):
    return director_of("Science")


@pytest.fixture
def move(term):
    """From a page that was opened before any edit."""
    lectures = list(term.current.lectures.all())

    def send(client, index, day, period, action="move", revision=0, **more):
        view = f"by=group&id={lectures[index].course.groups.get().pk}&current"
        data = {"action": action, "pick": lectures[index].pk, "day": day, "period": period, "revision": revision}
        return client.post(f"/versions/{lectures[index].version_id}/edit/?{view}", data | more).context

    return send


def now(term):
    return store.read(term.pk)[1]


def start(client, term):
    client.post(f"/versions/{term.current_id}/runs/", {"order": "GCT", "seconds": 30})
    return Run.objects.first()


def finish(job, work=None):
    job.finish(solve(*(work or job.prepare())))
    return Run.objects.get(pk=job.run.pk)


def test_two_directors_cannot_take_the_same_teacher_and_room(term, engineering, science, move):
    assert "done" in move(engineering, 1, 0, 2)
    assert "Núñez" in " ".join(move(science, 3, 0, 2)["blocked"])
    assert "refused" in move(science, 3, 0, 2, force=1)  # From a page that had not shown this clash.
    assert now(term).lectures == (LECTURES[0], LECTURES[1]._replace(period=2), *LECTURES[2:])


def test_a_colleagues_edit_of_another_programme_does_not_get_in_the_way(term, engineering, science, move):
    assert "done" in move(engineering, 1, 0, 2)
    assert "done" in move(science, 3, 1, 2)
    assert "done" in move(engineering, 1, 0, 0, action="undo", revision=1)
    assert now(term).lectures == (*LECTURES[:3], LECTURES[3]._replace(period=2))


def test_a_run_holds_the_other_programmes_lectures(term, engineering):
    term.current.lectures.filter(course__name="E1 Maths").delete()
    term.courses.filter(name="E1 Maths").update(hours=3)
    run = finish(runs.claim(start(engineering, term).pk, "worker"))
    stored, timetable = store.read(term.pk)
    assert stored.term.current == run.result
    assert {x for x in timetable.lectures if x.course == "S1 Maths"} == set(LECTURES[2:])
    assert (score(stored.problem, timetable).unplaced, score(stored.problem, timetable).broken) == (0, ())


def test_a_colleagues_edit_during_a_run_is_kept_and_a_clash_with_it_is_told(term, engineering, science, move):
    term.courses.filter(name="E1 Maths").update(hours=4, max_per_day=3)  # It needs every free period.
    job = runs.claim(start(engineering, term).pk, "worker")
    work = job.prepare()
    assert "done" in move(science, 2, 1, 2)
    run = finish(job, work)
    assert store.read(term.pk)[0].term.current == term.current
    assert Lecture("S1 Maths", 1, 2, 1, "R1") in store.read(term.pk, run.result)[1].lectures
    assert "clash" in [finding["code"] for finding in run.result.report["findings"]]


def test_programmes_are_solved_one_after_the_other(term, engineering, science):
    term.current.lectures.all().delete()
    first, second = start(engineering, term), start(science, term)
    job = runs.claim(first.pk, "one")
    assert runs.claim(second.pk, "two") is None
    finish(job)
    finish(runs.claim(second.pk, "two"))
    assert (score(PROBLEM, now(term)).unplaced, score(PROBLEM, now(term)).broken) == (0, ())


def test_a_clash_in_another_programme_does_not_stop_a_run(term, engineering):
    term.current.lectures.filter(course__name="S1 Maths").update(day=0, period=0)
    run = finish(runs.claim(start(engineering, term).pk, "worker"))
    found = store.read(term.pk, run.result)[1].lectures
    assert [x.course for x in found if (x.day, x.period) == (0, 0)] == ["S1 Maths"] * 2
    assert len(found) == 4


def test_restoring_brings_back_only_ones_own_programme(term, engineering, science, move):
    engineering.post(f"/versions/{term.current_id}/duplicate/")
    move(engineering, 1, 0, 2)
    move(science, 3, 1, 2)
    agree(engineering, engineering.post(f"/versions/{term.versions.first().pk}/restore/"))
    assert set(now(term).lectures) == {*LECTURES[:3], LECTURES[3]._replace(period=2)}


def test_rooms_and_programmes_are_the_administrators(term, engineering):
    for kind in ("room", "programme"):
        item = getattr(term, f"{kind}s").first()
        for address in (f"/terms/{term.pk}/{kind}s/", item.get_absolute_url(), f"{item.get_absolute_url()}delete/"):
            assert engineering.post(address, {"name": "New", "revision": 0}).status_code == 403
    assert store.read(term.pk)[0].problem == PROBLEM


def test_a_director_cannot_reach_into_another_programme(term, engineering):
    theirs = term.groups.get(name="S1")
    engineering.post(f"/terms/{term.pk}/courses/", {"subject_name": "Art", "hours": 1, "groups": [theirs.pk]})
    engineering.post(f"/terms/{term.pk}/curriculum/", {"curriculum": "Art, 1", "groups": [theirs.pk]})
    engineering.post(
        f"/terms/{term.pk}/groups/", {"name": "S2", "programme": theirs.programme_id, "first": 0, "last": 2}
    )
    for shared in (term.teachers.get(), term.subjects.get()):
        assert "S1 Maths" in engineering.post(f"{shared.get_absolute_url()}delete/").text
    for table in (b"Group,Students\nS1,9", b"Room,Seats\nR1,9"):
        assert upload(engineering, "a.csv", table, term).status_code == 403
    assert store.read(term.pk)[0].problem == PROBLEM


def test_imported_groups_join_the_directors_programme(term, engineering):
    confirm(engineering, upload(engineering, "a.csv", b"Group,Students\nE2,9", term))
    assert store.read(term.pk)[0].problem == replace(PROBLEM, groups=(*PROBLEM.groups, Group("E2", "Engineering", 9)))
