"""The grid's judgement of the director's own rules."""

import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scheduling.editing import labels, proposals
from scheduling.editing.changes import Change
from scheduling.editing.working_timetable import WorkingTimetable
from solver import rules
from solver.problem import Lecture, Room, Rule, Timetable
from solver.rules.judging import Judge
from solver.rules.kinds import CATALOGUE
from solver.score import score
from tests.builders import course, teacher, term
from tests.scheduling.test_working_timetable import applied
from tests.solver.tiny import random_term, with_rules, with_weeks

G1 = ("group", "G1")


def random_changes(working, rng):
    problem, timetable = working.problem, working.timetable
    for lecture in rng.sample(timetable.lectures, min(4, len(timetable.lectures))):
        view = rng.choice(rules.users(problem, timetable, lecture))
        mover = proposals.Mover(working, lecture, view)
        yield mover.drop(lecture.day, lecture.period, rng.choice(mover.patterns)).change
        yield mover.drop(rng.randrange(3), rng.randrange(5), rng.choice(mover.patterns)).change
        yield proposals.to_room(lecture, rng.choice(problem.rooms).id)
        yield Change((lecture,))
    for item in rng.sample(problem.courses, 2):
        waiting = Lecture(item.id, proposals.TRAY, 0, item.lengths[0], weeks=item.wanted[0].weeks[0])
        yield proposals.Mover(working, waiting, item.key).drop(rng.randrange(3), rng.randrange(5)).change
        if item.teachers is None:
            yield proposals.to_teacher(working, item.id, rng.choice(problem.teachers).id)


@pytest.mark.parametrize("kind", CATALOGUE)
@settings(max_examples=15)
@given(st.integers(0, 10**9), st.booleans())
def test_a_verdict_on_rules_is_the_difference_between_two_full_scores(kind, seed, in_weeks):
    terms = (random_term(seed + n, days=3, periods=6, courses=8, most_hours=14, people=3) for n in range(99))
    problem, timetable = next(pair for pair in terms if pair[1].lectures)
    problem = with_rules(problem, seed, 4, kind)
    if in_weeks:
        problem, timetable = with_weeks(problem, timetable, seed)
    working, before = WorkingTimetable(problem, timetable), score(problem, timetable)
    active = [(number, rule) for number, rule in enumerate(problem.rules) if rule.active]
    for change in random_changes(working, random.Random(seed)):
        verdict, after = working.judge(change), score(problem, applied(timetable, change))
        for measure in ("over", "over_rules", "wishes", "sum", "group_idle", "teacher_idle"):
            assert verdict.deltas[measure] == getattr(after, measure) - getattr(before, measure)
        amounts = zip(active, before.amounts, after.amounts, strict=True)
        worse = {number for (number, rule), old, new in amounts if rule.weight is None and new > old}
        blocking, excused = ({v.rule for v in found} for found in (verdict.musts, verdict.unfinished))
        assert blocking <= worse <= blocking | excused
        assert not excused or len(change.added) != len(change.removed)


def maths(hours, *its_rules, **fields):
    return term(course("G1 Maths", hours, max_per_day=9, teachers=()), rules=its_rules, days=3, periods=6, **fields)


def at(*cells, name="G1 Maths", room="R1"):
    return tuple(Lecture(name, day, period, 1, room) for day, period in cells)


def drop(problem, lectures, lecture, day, period, order="ALL"):
    working = WorkingTimetable(problem, Timetable(lectures))
    proposal = proposals.Mover(working, lecture, G1, order=order).drop(day, period)
    return proposal, labels.cell(working, proposal)


def test_a_must_blocks_only_a_move_that_breaks_it_further():
    problem = maths(5, Rule("in_a_row", groups="all", max=2))
    lectures = at((0, 0), (0, 1), (0, 2), (1, 0), (1, 1))
    further, cell = drop(problem, lectures, lectures[3], 0, 3)
    assert [v.amount for v in further.verdict.obstacles] == [1]
    assert cell["state"] == "must" and "at most 2 hours in a row" in cell["words"] and "G1 on Mon" in cell["words"]
    for lecture, day, period in ((lectures[0], 1, 2), (lectures[0], 0, 3), (lectures[3], 2, 0)):
        assert drop(problem, lectures, lecture, day, period)[1]["state"] == "free"
    assert drop(problem, lectures, lectures[0], 2, 0)[1]["words"] == "Free: better for a must"


def test_a_cell_gives_the_change_in_wishes():
    problem, lectures = maths(2, Rule("hours", groups="all", per="day", min=2, weight=3)), at((0, 0), (0, 1))
    assert drop(problem, lectures, lectures[1], 1, 0)[1]["words"] == "Free: wishes +6"


@pytest.mark.parametrize(
    ("rule", "cells"),
    [
        (Rule("hours", groups="all", per="day", min=3), [(0, 0), (1, 0), (0, 1), (1, 1), (0, 2), (1, 2)]),
        (Rule("in_a_row", groups="all", min=2), [(0, 0), (0, 5), (0, 1), (0, 4)]),
        (Rule("idle", groups="all", max=0), [(0, 0), (0, 3), (0, 1), (0, 2)]),
        (Rule("stretches", groups="all", max=1), [(0, 0), (0, 3), (0, 1), (0, 2)]),
        (Rule("late_start", groups="all", max=0), [(0, 2), (0, 1), (0, 0)]),
        (Rule("unevenness", groups="all", max=0), [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)]),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_a_week_that_keeps_a_must_in_the_end_can_be_built_from_the_tray(rule, cells):
    problem, lectures, notes = maths(len(cells), rule), (), []
    for day, period in cells:
        proposal, cell = drop(problem, lectures, Lecture("G1 Maths", proposals.TRAY, 0), day, period)
        assert cell["state"] == "free"
        lectures, notes = (*lectures, proposal.lecture), [*notes, cell["words"].removeprefix("Free: ")]
    assert any("a must needs more lectures" in note for note in notes)
    assert score(problem, Timetable(lectures)).over_rules == 0


@pytest.mark.parametrize(
    ("rule", "hours", "cell"),
    [
        (Rule("hours", groups="all", per="day", min=2), 3, (1, 0)),
        (Rule("hours", groups="all", per="day", max=2), 6, (0, 2)),
        (Rule("idle", groups="all", max=0), 4, (0, 4)),
        (Rule("periods_apart", each=True, max=1), 6, (0, 5)),
    ],
)
def test_a_lecture_from_the_tray_is_blocked_when_the_rest_cannot_mend_the_must(rule, hours, cell):
    waiting = Lecture("G1 Maths", proposals.TRAY, 0)
    assert drop(maths(hours, rule), at((0, 0), (0, 1)), waiting, *cell)[1]["state"] == "must"


def test_a_lecture_can_always_go_to_the_tray():
    lectures = at((0, 0), (0, 1))
    working = WorkingTimetable(maths(2, Rule("hours", groups="all", per="day", min=2)), Timetable(lectures))
    verdict = working.judge(Change(lectures[:1]))
    assert (verdict.obstacles, len(verdict.unfinished)) == ([], 1)


ROOMS = [Room("R1", 10, building="N"), Room("R2", 10, building="N"), Room("R3", 40, building="S")]


@pytest.mark.parametrize(
    ("rule", "order", "room"),
    [
        (Rule("in_rooms", rooms=("R1", "R2", "R3")), "ALL", "R1"),
        (Rule("in_rooms", rooms=("R3",)), "CGT", "R3"),
        (Rule("in_rooms", rooms=("R2",), weight=1), "WCGT", "R2"),
        (Rule("in_rooms", rooms=("R2",), weight=1), "CGT", "R1"),
    ],
)
def test_a_dropped_lecture_gets_a_room_that_the_rules_want(rule, order, room):
    waiting = Lecture("G1 Maths", proposals.TRAY, 0)
    assert drop(maths(2, rule, rooms=ROOMS), at((0, 0)), waiting, 0, 1, order)[0].lecture.room == room


def test_a_dropped_lecture_stays_in_its_courses_one_room_and_in_its_groups_building():
    courses = course("G1 Maths", 2, teachers=()), course("G1 Law", teachers=()), course("G2 Law", teachers=())
    lectures = (*at((0, 0), (0, 1), room="R3"), *at((1, 0), name="G1 Law"))
    problem = term(*courses, rooms=ROOMS, rules=(Rule("rooms", each=True, max=1),))
    assert drop(problem, lectures, lectures[1], 1, 1)[0].lecture.room == "R3"
    problem = replace(problem, rules=(Rule("building_changes", groups="all", max=0),))
    assert drop(problem, (*lectures, *at((1, 1), name="G2 Law")), lectures[1], 1, 1)[0].lecture.room == "R2"


def test_a_lecture_from_the_tray_gets_a_teacher_whom_no_must_forbids():
    problem = term(
        course("G1 Maths"),
        course("G2 Maths"),
        teachers=[teacher("Ana", "Maths"), teacher("Eva", "Maths")],
        rules=(Rule("hours", teachers=("Ana",), max=1),),
    )
    working = WorkingTimetable(problem, Timetable(at((0, 0), name="G2 Maths"), {"G2 Maths": "Ana"}))
    proposal = proposals.Mover(working, Lecture("G1 Maths", proposals.TRAY, 0), G1).drop(0, 1)
    assert (proposal.change.teachers, proposal.verdict.obstacles) == ({"G1 Maths": "Eva"}, [])


def test_a_move_judges_only_its_own_peoples_checks(monkeypatch):
    courses = [course(f"G{n} S{n}", teachers=(f"T S{n}",)) for n in range(1, 30)]
    problem = term(*courses, rules=(Rule("hours", teachers="all", groups="all", per="day", min=2, weight=1),))
    lectures, judged, parts = tuple(Lecture(item.id, 0, 0) for item in courses), set(), Judge.parts
    monkeypatch.setattr(Judge, "parts", lambda *given: judged.add(given[1].person.id) or parts(*given))
    drop(problem, lectures, lectures[0], 1, 1)
    assert judged == {"G1", "T S1"}
