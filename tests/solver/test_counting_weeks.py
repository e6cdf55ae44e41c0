"""What is counted, told and held when lectures have weeks."""

import random

import pytest

from solver.advice.pieces import Piece
from solver.advice.requests import Allowance
from solver.exact.anchors import anchor_locks
from solver.exact.engine import Engine
from solver.exact.formulation import Formulation
from solver.exact.housing import housed
from solver.messages import Contradiction
from solver.options import Options
from solver.pipeline import solve
from solver.preparation.days import choose_days
from solver.preparation.findings import check, least_unplaced, shortfalls, unavoidable
from solver.preparation.holding import hold
from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.locks import contradictions
from solver.preparation.room_budget import RoomNeeds
from solver.preparation.staffing import choose_teachers
from solver.problem import Lecture, Room, Rule, Timetable
from solver.score import Score, score
from tests.builders import course, teacher, term

WEEKS = {"odd": "1010", "even": "0101"}
ODD, EVEN, EITHER = {"weeks": ("odd",)}, {"weeks": ("even",)}, {"weeks": ("odd", "even")}


def small(*courses, **fields):
    return term(*courses, **{"days": 1, "periods": 2, "weeks": WEEKS, **fields})


def indexed(problem):
    return IndexedTerm(problem, Timetable())


def labs(count, weeks, **fields):
    return small(*(course(f"G{n} Lab", teachers=(), **weeks) for n in range(count)), **fields)


@pytest.mark.parametrize(
    ("problem", "missing", "said"),
    [
        (small(course("G1 Art", 2, **ODD), course("G1 Law", 2, **EVEN)), 0, []),
        (small(course("G1 Art", 4, **EITHER)), 0, []),
        (labs(4, EITHER, rooms=[Room("R1")]), 0, []),
        (small(course("G1 Art", 2), course("G1 Law", 1, **ODD)), 1, ["In odd weeks: G1 has 3 hours of lectures"]),
        (
            small(course("G1 Art", 2), course("G1 Law"), course("G2 Lab", **ODD), course("G3 Yoga", **EVEN)),
            1,
            ["G1 has 3 hours of lectures, and its shift has 2."],
        ),
        (
            small(*(course(f"G1 {n}", 2, **weeks) for n, weeks in zip("ABCD", (ODD, ODD, EVEN, EVEN), strict=True))),
            4,
            ["In odd weeks: G1 has 4 hours", "In even weeks: G1 has 4 hours"],
        ),
        (
            labs(6, EITHER, rooms=[Room("R1")]),
            2,
            ["In the busiest week, whichever weeks are chosen: There are too few rooms for Lab: 3 hours needed, 2 av"],
        ),
        (
            small(course("G1 Art", 2), course("G1 Law", 2), days=2, bells={"Tue": term().periods[:1]}, weeks={}),
            1,
            ["G1 has 4 hours of lectures, and its shift has 3. Lengthen it by 1 hour."],
        ),
    ],
)
def test_a_shortfall_names_its_weeks(problem, missing, said):
    found = [str(finding.message) for finding in check(problem, Timetable())]
    assert len(found) == len(said) and all(map(str.startswith, found, said)), found
    assert least_unplaced(shortfalls(indexed(problem))) == missing


@pytest.mark.parametrize(
    ("weeks", "said"), [(ODD, ["Ann in odd weeks has 4 hours a week; the limit is 2."]), (EVEN, []), (EITHER, [])]
)
def test_fixed_hours_beyond_a_limit_are_told_before_any_is_placed(weeks, said):
    courses = course("G1 Art", 2, teachers=("Ann",), **ODD), course("G2 Law", 2, teachers=("Ann",), **weeks)
    problem = small(*courses, days=2, teachers=[teacher("Ann", max_hours=2)])
    assert [str(finding.message) for finding in check(problem, Timetable())] == said


def test_a_must_is_impossible_only_in_the_weeks_that_it_judges():
    rules = (Rule("hours", groups=("G1",), min=2),)
    problem = small(course("G1 Art", **ODD), rules=rules)
    (finding,) = check(problem, Timetable())
    assert "for G1: in odd weeks, it asks for 2, and there can be no more than 1." in str(finding.message)
    assert unavoidable(indexed(problem)).over == 2
    assert check(small(course("G1 Art", 2, **ODD), rules=rules), Timetable()) == []


@pytest.mark.parametrize(("weeks", "rooms"), [({}, 4), (ODD, 4), (EITHER, 2)])
def test_the_fewest_rooms(weeks, rooms):
    assert RoomNeeds(indexed(labs(7, weeks, rooms=[Room(name) for name in "ABCDE"]))).fewest == rooms


def test_the_first_stages_leave_room_in_every_week():
    courses = [course(f"G{n} Art", 2, **weeks) for n, weeks in enumerate((ODD, EVEN))]
    teachers = [teacher("Ann", "Art", max_hours=2), teacher("Bo", "Art", max_hours=1)]
    term_of_two, rng = indexed(small(*courses, teachers=teachers)), random.Random(0)
    assert choose_teachers(term_of_two, [], rng) == [term_of_two.number["teacher", "Ann"]] * 2
    full = indexed(small(course("G1 Art", 2, **EITHER), course("G1 Law", 2, **ODD)))
    days = choose_days(full, choose_teachers(full, [], rng), rng)
    assert sorted((x.course, full.layers.patterns[x.pattern]) for x in days) == [(0, "even")] * 2 + [(1, "odd")] * 2


@pytest.mark.parametrize("rooms", ["AB", "ABC"])
def test_lectures_that_meet_in_pairs_need_three_rooms(rooms):
    weeks = {"a": "110", "b": "011", "c": "101"}
    courses = [course(f"G{name} Lab", teachers=(), weeks=(name,)) for name in weeks]
    problem, engine = small(*courses, periods=1, weeks=weeks, rooms=map(Room, rooms)), Engine(lambda: 60)
    exact = indexed(problem).with_exact_pools()
    pooled = Formulation(exact.pooled, range(3), complete=True)
    answer = engine.solve(pooled, 60, pooled.measure("rooms"))
    plan = housed(exact, answer.plan, engine, 60, repair=False)
    assert answer.floor == 2
    assert (plan and len({x.pool for x in plan.placements})) == {"AB": None, "ABC": 3}[rooms]


def test_locks_without_a_room_may_share_one_in_turns():
    def anchored(*weeks):
        locks = (Lecture(f"G{n} Lab", 0, 0, locked=True, weeks=name) for n, name in enumerate(weeks))
        return anchor_locks(IndexedTerm(labs(2, EITHER, rooms=[Room("R1")]), Timetable(tuple(locks))))

    assert [x.pool for x in anchored("odd", "even").placements] == [0, 0]
    with pytest.raises(Contradiction):
        anchored("odd", "odd")


@pytest.mark.slow
def test_a_lock_without_a_room_does_not_take_another_locks():
    locks = (Lecture(f"G{n} Lab", 0, 0, 1, room, locked=True, weeks="odd") for n, room in enumerate((None, "R1")))
    result = solve(
        labs(3, ODD, periods=1), Options(seconds=60), Timetable((*locks, Lecture("G2 Lab", 0, 0, weeks="odd")))
    )
    assert [x.room for x in result.timetable.lectures] == ["R2", "R1"]


def test_a_programme_gets_the_weeks_that_the_others_leave():
    problem = labs(2, EITHER, periods=1, rooms=[Room("R1")])
    smaller, start = hold(problem, Timetable((Lecture("G0 Lab", 0, 0, 1, "R1", weeks="odd"),)), {"G1 Lab"})
    assert check(smaller, start) == []
    for weeks, fits in (("even", True), ("odd", False)):
        both = Timetable((*start.lectures, Lecture("G1 Lab", 0, 0, 1, "R1", weeks=weeks)))
        assert score(smaller, both, start).complete == fits


def test_a_clash_of_other_programmes_contradicts_no_lock_in_other_weeks():
    problem = labs(4, EITHER, rooms=[Room("R1")])
    theirs = (Lecture(f"G{n} Lab", 0, 0, 1, "R1", weeks=name) for n, name in enumerate(("odd", "odd", "even")))
    smaller, start = hold(problem, Timetable(tuple(theirs)), {"G3 Lab"})
    assert list(contradictions(smaller, start)) == []
    assert smaller.room["R1"].availability == ("01",)


@pytest.mark.parametrize(
    ("usual", "said"),
    [
        (Score(group_idle=8), "groups would wait 2 periods less."),
        (Score(group_idle=2), "groups would wait 0.5 periods less in an average week."),
        (Score(unplaced=2, rooms=1), "2 more hours would have a place and 1 room fewer would be needed."),
        (Score(over_courses=1, over_hours=4), "musts and limits would be missed by 2 less."),
    ],
)
def test_advice_gives_the_mean_of_a_week(usual, said):
    piece = Piece(Allowance("teacher", "Ann", "max_days"), Timetable(), Score(), "GCT")
    assert str(piece.sentence(small(), usual)) == f"If Ann could come on one more day, {said}"
