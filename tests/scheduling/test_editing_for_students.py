"""Students' clashes in previews and chains, and electives on the grid."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduling.editing import labels, proposals
from scheduling.editing.chains import Chainer
from scheduling.editing.changes import Change
from scheduling.editing.working_timetable import WorkingTimetable
from solver import rules
from solver.problem import Lecture, Timetable
from solver.score import EVERY_ORDER, decisive_ranks, score
from tests.electives import ART, CHESS, CHOIR, ELECTIVES, ELECTIVES_TIMETABLE, LAW, MATHS
from tests.scheduling.test_editing_weeks import Page
from tests.scheduling.test_working_timetable import applied
from tests.solver.tiny import random_term, with_students, with_weeks


@pytest.mark.slow
@settings(max_examples=40)
@given(st.integers(0, 10**9), st.booleans())
def test_a_verdict_ranks_as_the_two_full_scores_do(seed, in_weeks):
    problem, timetable = random_term(seed, days=2, periods=5, courses=8, most_hours=14, people=3)
    if in_weeks:
        problem, timetable = with_weeks(problem, timetable, seed)
    problem = with_students(problem, seed)
    working, rng, before = WorkingTimetable(problem, timetable), random.Random(seed), score(problem, timetable)
    measures = {rank for order in EVERY_ORDER for rank in decisive_ranks(order)} - {"unplaced"}
    for lecture in timetable.lectures:
        mover = proposals.Mover(working, lecture, rng.choice(rules.users(problem, timetable, lecture)))
        drop = mover.drop(rng.randrange(2), rng.randrange(4), rng.choice(mover.patterns))
        for change in (drop.change, Change((lecture,)), proposals.to_room(lecture, rng.choice(problem.rooms).id)):
            verdict, after = working.judge(change), score(problem, applied(timetable, change))
            for measure in measures | {"student_clashes"}:
                assert verdict.deltas[measure] == getattr(after, measure) - getattr(before, measure)
            assert verdict.torn.students or verdict.deltas["student_clashes"] <= 0


def test_a_preview_counts_students_and_the_move_is_allowed_and_marked(admin_client):
    page = Page(admin_client, ELECTIVES, ELECTIVES_TIMETABLE)
    assert page.shown() == {MATHS, LAW, CHOIR, CHESS}
    marks = page.marks(page.pick(CHOIR))
    assert (marks[0, 0, ""]["state"], marks[0, 0, ""]["figure"]) == ("torn", "12")
    assert marks[0, 0, ""]["words"] == "12 students would clash"
    assert marks[1, 0, ""]["state"] == "free"
    assert "student-clashes" not in page.get().text
    moved = page.edit("move", CHOIR, day=0, period=0)
    assert {MATHS, CHOIR._replace(day=0, period=0)} <= page.lectures
    assert "A clash for 12 students" in moved.context["student_clashes"][0]["text"]
    assert moved.text.count(" students-clash") == 2
    assert "clashes −12" in page.marks(page.pick(CHOIR))[1, 0, ""]["words"]


def test_best_moves_spare_students():
    working = WorkingTimetable(ELECTIVES, ELECTIVES_TIMETABLE)
    found = list(proposals.Mover(working, CHOIR, ("course", "Choir")).everywhere(range(3)))
    clashing = [any(x.verdict.torn) for x in proposals.best_few(working, found, "GCT", len(found))]
    assert clashing == sorted(clashing) and set(clashing) == {False, True}


def test_before_anyone_has_chosen_no_students_are_counted():
    problem = replace(ELECTIVES, students=())
    verdict = (
        proposals.Mover(WorkingTimetable(problem, ELECTIVES_TIMETABLE), CHOIR, ("course", "Choir")).drop(0, 0).verdict
    )
    assert labels.effect(problem, verdict) == "whoever picks an option would clash"


def test_a_chain_also_moves_the_elective_that_is_in_the_way():
    timetable = Timetable((MATHS, LAW, CHOIR._replace(day=0, period=1)))
    chains = Chainer(WorkingTimetable(ELECTIVES, timetable), MATHS, ELECTIVES.course, "GCT").ways(0, 1).chains
    assert {old.course for old, _new in chains[0].steps} == {"Maths", "Law", "Choir"}
    assert score(ELECTIVES, applied(timetable, chains[0].change)).student_clashes == 0


def test_a_course_in_nobodys_week_is_reached_and_moved(admin_client):
    for students in (ELECTIVES.students, ()):
        page = Page(admin_client, replace(ELECTIVES, students=students, option_sets=()), ELECTIVES_TIMETABLE)
        assert "Courses with no group" in page.get().text
        view = {"by": "course", "id": page.version.term.courses.get(name="Art").pk}
        assert page.shown(**view) == {ART}
        page.edit("move", ART, page=f"edit/?by=course&id={view['id']}&", day=1, period=0)
        assert Lecture("Art", 1, 0, 1) in page.lectures
