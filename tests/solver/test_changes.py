"""A run changes no teacher or room without a reason, and never one that is held."""

from dataclasses import replace
from itertools import pairwise

import pytest

from solver.advice.adviser import advise
from solver.messages import Contradiction
from solver.options import Options
from solver.pipeline import Run, solve
from solver.preparation import holding
from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.rooms import give_rooms
from solver.problem import Lecture, Room, Rule, Timetable
from solver.sample import sample_term
from solver.score import Score, score
from tests.builders import course, teacher, term

REPAIR = Options(repair=True, seconds=600, patience=0.005)
ROOMS = [Room(f"R{n}") for n in (1, 2, 3)]
EITHER = [teacher("Ann", "Law", "Art"), teacher("Bo", "Law", "Art")]


@pytest.fixture(scope="module")
def sample():
    return solve(sample_term(), Options(seconds=120, patience=1)).timetable


def closed(problem, kind, name, days):
    chart = tuple(("0" if day in days else "1") * len(problem.periods) for day in range(len(problem.days)))
    return replace(
        problem, **{kind: tuple(replace(x, availability=chart) if x.id == name else x for x in getattr(problem, kind))}
    )


def changes(found):
    return found.moved, found.restaffed, found.rehoused


def test_each_lecture_counts_once_for_its_greatest_change():
    problem = term(course("G1 Law", 2), course("G2 Art", 3), rooms=ROOMS, teachers=EITHER)
    law, art = Lecture("G1 Law", 0, 0, 1, "R1"), Lecture("G2 Art", 0, 0, 1, "R2")
    before = (law, law._replace(day=1), art, art._replace(day=1), art._replace(period=1, room=None))
    after = (
        law._replace(room="R3"),
        law._replace(period=2),
        art._replace(room="R1"),
        before[3],
        art._replace(period=1),
    )
    start = Timetable(before, {"G1 Law": "Ann", "G2 Art": "Ann"})
    assert changes(score(problem, Timetable(after, {"G1 Law": "Bo", "G2 Art": "Ann"}), start)) == (1, 1, 1)


def test_a_repair_ranks_time_then_teacher_then_room_above_the_aims():
    scores = [Score(group_idle=9), Score(rehoused=5), Score(restaffed=2), Score(moved=1)]
    assert all(a.key("GCT", repair=True) < b.key("GCT", repair=True) for a, b in pairwise(scores))


@pytest.mark.slow
@pytest.mark.parametrize("rules", [(), (Rule("rooms", each=True, max=1, weight=1),)], ids=["plain", "a wish on rooms"])
def test_closing_a_room_rehouses_its_lectures_and_no_others(sample, rules):
    problem = sample_term()
    shut = problem.room[sample.lectures[0].room]
    problem = replace(problem, rooms=(*problem.rooms, replace(shut, id="Spare")), rules=rules)
    result = solve(closed(problem, "rooms", shut.id, range(5)), REPAIR, sample)
    assert result.score.complete
    assert changes(result.score) == (0, 0, sum(x.room == shut.id for x in sample.lectures))


@pytest.mark.slow
def test_losing_a_teachers_day_changes_no_room(sample):
    problem, lost = sample_term(), sample.lectures[0]
    problem = replace(problem, rooms=(*problem.rooms, *(replace(room, id=f"{room.id} B") for room in problem.rooms)))
    (name,) = sample.staff(problem.course[lost.course])
    chart = tuple("0" * len(problem.periods) if day == lost.day else "1" * len(problem.periods) for day in range(5))
    teachers = tuple(replace(x, availability=chart) if x.id == name else x for x in problem.teachers)
    result = solve(replace(problem, teachers=teachers), REPAIR, sample)
    assert result.score.complete and result.score.moved + result.score.restaffed
    assert result.score.rehoused == 0


@pytest.mark.slow
def test_a_repair_of_one_programme_keeps_rooms_too():
    problem = term(course("G1 Law", 2), course("G2 Art", 2), rooms=ROOMS, teachers=EITHER)
    lectures = [Lecture(name, day, 0, 1, room) for name, room in (("G1 Law", "R3"), ("G2 Art", "R1")) for day in (0, 1)]
    current = Timetable(tuple(lectures), {"G1 Law": "Bo", "G2 Art": "Ann"}, frozenset({"G1 Law", "G2 Art"}))
    problem = closed(problem, "rooms", "R3", [1])
    smaller, start = holding.hold(problem, current, {"G1 Law"})
    merged = holding.merged(problem, {"G1 Law"}, solve(smaller, REPAIR, start).timetable, current)
    assert changes(score(problem, merged, current)) == (0, 0, 1)
    assert (start.held_teachers, merged.held_teachers) == ({"G1 Law"}, current.held_teachers)


@pytest.mark.slow
def test_improving_keeps_the_rooms_and_teachers_that_gain_nothing():
    courses = (course("G1 Law", 2), course("G2 Art", 2), course("G3 Art", 2))
    problem = term(
        *courses, rooms=[*ROOMS, Room("R4", availability=("1111", "111?"))], teachers=[*EITHER, teacher("Cy", "Art")]
    )
    places = {"G1 Law": ("R4", (0, 3)), "G2 Art": ("R3", (0, 1)), "G3 Art": ("R2", (0, 1))}
    lectures = [
        Lecture(name, 0, p, 1, room, p == 0 and name == "G1 Law") for name, (room, its) in places.items() for p in its
    ]
    start = Timetable(tuple(lectures), {"G1 Law": "Bo", "G2 Art": "Cy", "G3 Art": "Ann"})
    problem = replace(problem, courses=tuple(replace(c, availability=("1100", "0000")) for c in courses))
    for seed in range(3):
        assert changes(solve(problem, Options(seed=seed), start).score) == (1, 0, 0)


@pytest.mark.slow
def test_teachers_that_were_exchanged_for_nothing_are_taken_back():
    problem = term(course("G1 Law"), course("G2 Art"), teachers=EITHER, days=1, periods=1)
    lectures = (Lecture("G1 Law", 0, 0, 1, "R1"), Lecture("G2 Art", 0, 0, 1, "R2"))
    run = Run(problem, Options(threads=1), Timetable(lectures, {"G1 Law": "Ann", "G2 Art": "Bo"}), lambda _: None)
    run.tasks()
    run.board.best = None
    run.searchers[0].offer(run.indexed.plan(Timetable(lectures, {"G1 Law": "Bo", "G2 Art": "Ann"})))
    assert run.board.figures["restaffed"] == 2
    run.searchers[0].take_back()
    assert run.board.figures["restaffed"] == 0


def test_a_room_is_not_given_up_for_an_unlike_one_that_is_no_better():
    problem = term(course("G1 Law", 2, teachers=()), rooms=[Room("R1"), Room("R2", availability=("1110", "1110"))])
    start, other = (Timetable(tuple(Lecture("G1 Law", day, 0, 1, room) for day in (0, 1))) for room in ("R1", "R2"))
    indexed = IndexedTerm(problem, start)
    assert give_rooms(indexed, indexed.plan(other)) == start


# Ann comes only first and last, so G1 waits unless Bo teaches.
WAITING = term(
    course("G1 Law", 2), days=1, teachers=[teacher("Ann", "Law", availability=("1001",)), teacher("Bo", "Law")]
)
HELD = Timetable((), {"G1 Law": "Ann"}, frozenset({"G1 Law"}))


@pytest.mark.slow
def test_a_held_teacher_stays_though_another_is_better():
    assert solve(WAITING, start=replace(HELD, held_teachers=frozenset())).timetable.teachers == {"G1 Law": "Bo"}
    result = solve(WAITING, start=HELD.locks())
    assert (result.timetable.locks(), result.score.group_idle, result.optimal) == (HELD, 2, True)
    assert score(WAITING, Timetable((), {"G1 Law": "Bo"}), HELD).broken
    pieces = advise(WAITING, Options(seconds=60), result.timetable).pieces
    assert pieces and all(piece.timetable.locks() == HELD for piece in pieces)


@pytest.mark.parametrize(
    "problem",
    [
        replace(WAITING, teachers=(teacher("Ann"), teacher("Bo", "Law"))),
        replace(WAITING, courses=(course("G1 Law", teachers=("Bo",)),)),
    ],
    ids=["without the subject", "another is fixed"],
)
def test_a_held_teacher_who_cannot_stay_is_a_contradiction(problem):
    with pytest.raises(Contradiction, match="Release the held teacher"):
        solve(problem, start=HELD)
