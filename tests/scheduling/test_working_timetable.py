import random
from collections import Counter

from hypothesis import example, given, settings
from hypothesis import strategies as st

from scheduling.editing import proposals
from scheduling.editing.working_timetable import WorkingTimetable, is_clash
from solver import rules
from solver.problem import Lecture, Timetable
from solver.score import score
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.solver.tiny import random_term, with_weeks

DESK = WorkingTimetable(EVERYTHING, EVERYTHING_TIMETABLE)
DOUBLE, SINGLE, LAW = EVERYTHING_TIMETABLE.lectures[:3]


def applied(timetable, change):
    lectures = list(timetable.lectures)
    for lecture in change.removed:
        lectures.remove(lecture)
    return Timetable((*lectures, *change.added), {**timetable.teachers, **change.teachers})


def clashes(problem, timetable):
    return sum(v.amount for v in rules.violations(problem, timetable) if is_clash(v))


def double_bookings(problem, timetable):
    """Week by week. The score tells a clash once for each set of alike weeks, so its count can rise with no new one."""
    uses = Counter(
        (key, x.day, period, week)
        for x in timetable.lectures
        for key in rules.users(problem, timetable, x)
        for period in x.periods
        for week in range(problem.week_count)
        if not x.weeks or problem.weeks[x.weeks][week] == "1"
    )
    return uses - Counter(set(uses))


@settings(max_examples=250)
@given(st.integers(0, 10**9), st.booleans())
@example(262, True)
def test_a_verdict_is_the_difference_between_two_full_scores(seed, in_weeks):
    problem, timetable = random_term(seed, days=3, periods=6, courses=8, most_hours=14, people=3)
    if in_weeks:
        problem, timetable = with_weeks(problem, timetable, seed)
    working, rng, before = WorkingTimetable(problem, timetable), random.Random(seed), score(problem, timetable)
    for lecture in timetable.lectures:
        view = rng.choice(rules.users(problem, timetable, lecture))
        mover = proposals.Mover(working, lecture, view)
        changes = [
            mover.drop(lecture.day, lecture.period, rng.choice(mover.patterns)).change,
            mover.drop(rng.randrange(3), rng.randrange(5), rng.choice(mover.patterns)).change,
            proposals.to_room(lecture, rng.choice(problem.rooms).id),
        ]
        if problem.course[lecture.course].teachers is None:
            changes.append(proposals.to_teacher(working, lecture.course, rng.choice(problem.teachers).id))
        for change in changes:
            verdict, then = working.judge(change), applied(timetable, change)
            after = score(problem, then)
            for measure in ("over", "rooms", "group_idle", "teacher_idle", "rather_not", "split_days"):
                assert verdict.deltas[measure] == getattr(after, measure) - getattr(before, measure)
            assert verdict.deltas["broken"] == clashes(problem, then) - clashes(problem, timetable)
            assert verdict.clashes or double_bookings(problem, then) <= double_bookings(problem, timetable)
            assert verdict.clashes or in_weeks or verdict.deltas["broken"] <= 0


def test_a_lecture_does_not_clash_with_itself():
    assert not DESK.judge(proposals.to_room(SINGLE, "Hall")).clashes
    alone = WorkingTimetable(EVERYTHING, Timetable((DOUBLE,), EVERYTHING_TIMETABLE.teachers))
    slide = proposals.Mover(alone, DOUBLE, ("group", "G1")).drop(0, 1)
    assert (slide.verdict.clashes, slide.partners, slide.lecture.room) == ([], (), "R1")


def test_a_double_that_slides_onto_a_single_trades_places_with_it():
    working = WorkingTimetable(EVERYTHING, Timetable((DOUBLE, LAW), EVERYTHING_TIMETABLE.teachers))
    slide = proposals.Mover(working, DOUBLE, ("group", "G1")).drop(0, 1)
    assert [(x.course, x.period) for x in slide.change.added] == [("G1 Maths", 1), ("G1+G2 Law", 0)]
    assert not slide.verdict.clashes


def test_a_locked_lecture_is_not_swapped_away():
    drop = proposals.Mover(DESK, LAW, ("group", "G1")).drop(0, 0)
    assert drop.locked == DOUBLE and drop.verdict.clashes and drop.change.removed == (LAW,)


def test_a_lecture_from_the_tray_gets_a_room_and_a_teacher():
    without = Timetable(EVERYTHING_TIMETABLE.lectures[2:], {"G2 Química": "Núñez"})
    drop = proposals.Mover(
        WorkingTimetable(EVERYTHING, without), Lecture("G1 Maths", proposals.TRAY, 0), ("group", "G1")
    ).drop(1, 1)
    assert (drop.lecture.room, drop.change.teachers, drop.verdict.clashes) == ("Hall", {"G1 Maths": "Núñez"}, [])


def test_before_the_first_run_both_are_left_to_the_solver():
    drop = proposals.Mover(
        WorkingTimetable(EVERYTHING, Timetable()), Lecture("G1 Maths", proposals.TRAY, 0), ("group", "G1")
    ).drop(1, 1)
    assert (drop.lecture.room, drop.change.teachers, drop.verdict.clashes) == (None, {}, [])
