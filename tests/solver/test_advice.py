from dataclasses import replace

import pytest

from solver.advice.adviser import Adviser, advise
from solver.advice.leads import Lead
from solver.advice.requests import Opening, from_json
from solver.options import Options
from solver.problem import Group, Lecture, Room, Rule, Timetable
from solver.score import score
from solver.tuning import AdviceTuning
from tests.builders import course, teacher, term

pytestmark = pytest.mark.slow

# Ana comes only first and Luis only last, so G1 waits two periods.
APART = term(
    course("G1 Art"),
    course("G1 Law"),
    days=1,
    teachers=[teacher("Ana", "Art", availability=("1000",)), teacher("Luis", "Law", availability=("0001",))],
)


def advice_on(problem, start=None, **options):
    found = advise(problem, Options(seconds=60), start, **options)
    for piece in found.pieces:
        granted = from_json(piece.request.to_json()).granted(problem)
        assert piece.score == score(granted, piece.timetable)
        assert not score(granted, piece.timetable, start).broken
    return [str(piece.sentence(problem, found.usual)) for piece in found.pieces]


def test_only_the_period_that_is_used_is_asked_for():
    assert sorted(advice_on(APART)) == [
        "If Ana could teach on Mon at 10:00, groups would wait 2 periods less.",
        "If Luis could teach on Mon at 09:00, groups would wait 2 periods less.",
    ]


def test_locks_hold_and_some_people_may_not_be_asked():
    locked = Timetable((Lecture("G1 Art", 0, 0, 1, "R1", locked=True),), {"G1 Art": "Ana"})
    assert [said.split()[1] for said in advice_on(APART, locked)] == ["Luis"]
    assert [said.split()[1] for said in advice_on(APART, may_ask=lambda request: request.name == "Ana")] == ["Ana"]


def test_further_search_is_not_sold_as_advice():
    poor = Timetable(
        (Lecture("G1 Art", 0, 0, 1, "R1"), Lecture("G1 Law", 0, 2, 1, "R2")), {"G1 Art": "Ana", "G1 Law": "Luis"}
    )
    assert (
        advice_on(replace(APART, teachers=(APART.teachers[0], teacher("Luis", "Law", availability=("0110",)))), poor)
        == []
    )


@pytest.mark.parametrize(
    ("problem", "first"),
    [
        (
            term(course("G1 Art"), course("G2 Law"), days=1, periods=1, rooms=[Room("R1")]),
            "If there were one more room like R1, 1 more hour would have a place, but 1 more room would be needed.",
        ),
        (
            term(course("G1 Art", 2), days=1, periods=2, groups=[Group("G1", availability=("10",))]),
            "If G1 could attend on Mon at 09:00, 1 more hour would have a place.",
        ),
        (
            term(course("G1 Art", 2), days=1, periods=2, rooms=[Room("R1", availability=("10",))]),
            "If R1 were open on Mon at 09:00, 1 more hour would have a place.",
        ),
        (
            term(course("G1 Art"), course("G2 Art"), teachers=[teacher("Ana", "Art", max_courses=1)]),
            "If Ana could take one more course, musts and limits would be missed by 1 less.",
        ),
        (
            term(course("G1 Art", 2), days=1, periods=3, rules=(Rule("in_a_row", groups="all", max=1),)),
            "allowed 2, groups would wait 1 period less and teachers would wait 1 period less.",
        ),
    ],
    ids=["a room", "a group's shift", "a room's chart", "a load", "a must"],
)
def test_each_kind_of_request(problem, first):
    assert advice_on(problem)[0].endswith(first)


def test_a_lead_that_the_unchanged_data_catches_up_with_is_tried_again_once():
    def apart(first, second):
        lectures = (Lecture("G1 Art", 0, first, 1, "R1"), Lecture("G1 Law", 0, second, 1, "R1"))
        return Timetable(lectures, {"G1 Art": "Ana", "G1 Law": "Luis"})

    problem = replace(APART, teachers=(APART.teachers[0], teacher("Luis", "Law", availability=("0011",))))
    adviser, lead = Adviser(problem, Options(), apart(0, 3), 0, AdviceTuning()), Lead(Opening("teacher", "Ana", ()), 1)
    adviser.record(lead, apart(1, 3))
    assert (len(adviser.pieces()), adviser.overtaken()) == (1, [])
    adviser.record(None, apart(0, 2))
    assert (adviser.pieces(), adviser.overtaken(), adviser.overtaken()) == ([], [lead], [])
