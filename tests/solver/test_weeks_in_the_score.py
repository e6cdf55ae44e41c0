import copy
import pickle
from dataclasses import replace

import pytest

from solver import occupancy
from solver.problem import Lecture, Period, Room, Rule, Timetable
from solver.rules import missing_blocks
from solver.score import score
from solver.week_words import weeks_in_words
from tests.builders import course, teacher, term

WEEKS = {"odd": "1010", "even": "0101", "early": "1100"}


def scored(*placed, start=None, **fields):
    """Each is a subject of G1, a day, a period and a pattern."""
    subjects = {subject: [x for x in placed if x[0] == subject] for subject, *_rest in placed}
    courses = (
        course(f"G1 {name}", len(its), teachers=("Ana",), block_weeks=tuple((x[3],) if x[3] else () for x in its))
        for name, its in subjects.items()
    )
    problem = term(*courses, **{"teachers": [teacher("Ana")], "weeks": WEEKS, "one_course_per_group": False, **fields})
    lectures = (Lecture(f"G1 {name}", day, period, 1, "R1", weeks=weeks) for name, day, period, weeks in placed)
    return score(problem, Timetable(tuple(lectures)), start)


def test_a_lecture_unpacks_to_six_and_keeps_its_weeks():
    weekly, odd = Lecture("A", 0, 1), Lecture("A", 0, 1, weeks="odd")
    assert tuple(odd) == tuple(weekly) == ("A", 0, 1, 1, None, False) == weekly
    assert len({weekly, odd, Lecture("A", 0, 1, weeks="even"), Lecture(*odd.values)}) == 3
    assert weekly != odd and odd != weekly and weekly.spot != odd.spot
    assert odd._replace(day=1) == Lecture("A", 1, 1, weeks="odd") and odd._replace(weeks=None) == weekly
    assert pickle.loads(pickle.dumps(odd)) == copy.deepcopy(odd) == odd
    assert Lecture._make(weekly) == pickle.loads(pickle.dumps(weekly)) == weekly


def test_lectures_clash_only_in_the_weeks_that_they_share():
    assert not scored(("Art", 0, 0, "odd"), ("Law", 0, 0, "even")).broken
    told = map(str, scored(("Art", 0, 0, "odd"), ("Law", 0, 0, "early")).broken)
    assert "G1 is booked twice on Mon at 08:00 in week 1: G1 Art, G1 Law." in told


def test_figures_are_summed_over_the_weeks_and_rooms_are_not():
    found = scored(("Art", 0, 0, None), ("Law", 0, 1, "odd"), ("Music", 0, 2, None))
    assert (found.group_idle, found.teacher_idle, found.rooms) == (2, 2, 1)


def test_a_teachers_limits_are_for_each_week():
    placed = ("Art", 0, 0, None), ("Law", 1, 1, "odd"), ("Music", 0, 1, "even")
    assert scored(*placed, teachers=[teacher("Ana", max_hours=2, max_days=1)]).figures().items() >= {
        ("over_hours", 0),
        ("over_days", 2),
    }
    assert scored(*placed, teachers=[teacher("Ana", max_hours=1)]).over_hours == 4


def test_a_set_is_not_judged_in_weeks_without_its_lectures():
    assert scored(("Art", 0, 0, "early"), rules=(Rule("days", each=True, min=2),)).amounts == (2,)


def test_the_same_time_is_judged_whatever_the_weeks():
    together = (Rule("same_time"),)
    assert scored(("Art", 0, 0, "odd"), ("Law", 0, 0, "even"), rules=together).amounts == (0,)
    assert scored(("Art", 0, 0, "odd"), ("Law", 0, 1, "even"), rules=together).amounts == (4,)


def test_a_lecture_that_changes_its_weeks_has_moved():
    assert scored(("Art", 0, 0, "odd"), start=Timetable((Lecture("G1 Art", 0, 0, weeks="even"),))).moved == 1


def test_a_day_has_its_own_bells():
    bells = {"Tue": (Period("08:00", "08:45"), Period("09:15", "10:00"))}
    assert list(map(str, scored(("Art", 1, 2, None), bells=bells).broken)) == ["G1 Art runs past the end of Tue."]
    problem = term(course("G1 Art", 2, blocks=(2,), teachers=()), bells=bells, rules=(Rule("across_recess"),))
    doubles = (Timetable((Lecture("G1 Art", day, 0, 2, "R1"),)) for day in (0, 1))
    assert [score(problem, timetable).over_rules for timetable in doubles] == [0, 1]


def test_lectures_find_the_blocks_that_they_fit():
    asked = course("G1 Art", 2, block_weeks=(("odd", "even"), ("odd", "early")))
    odd, even = Lecture("G1 Art", 0, 0, weeks="odd"), Lecture("G1 Art", 1, 0, weeks="even")
    assert missing_blocks(asked, [odd, even]) == []
    assert [block.weeks for block in missing_blocks(asked, [even, even])] == [("odd", "early")]


def test_a_problem_that_was_scored_can_be_sent_to_another_process():
    problem = term(course("G1 Art", weeks=("odd",)), weeks=WEEKS, rules=(Rule("idle", max=0),))
    assert score(problem, Timetable()).unplaced == 1
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_only_patterns_that_courses_have_make_layers():
    problem = term(course("G1 Art", weeks=("odd",)), weeks=WEEKS, rooms=[Room("R1")])
    assert (occupancy.layers(problem).weights, occupancy.layers(problem).taken) == ((2, 2), (0b11, 0b01))
    assert occupancy.layers(replace(problem, courses=())).weights == (4,)


@pytest.mark.parametrize(
    ("marks", "words"),
    [
        ("11111", "every week"),
        ("10101", "odd weeks"),
        ("01010", "even weeks"),
        ("11101", "weeks 1–3, 5"),
        ("00100", "week 3"),
    ],
)
def test_weeks_in_words(marks, words):
    assert str(weeks_in_words(int(marks[::-1], 2), len(marks))) == words
