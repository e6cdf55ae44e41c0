"""Each kind's amount on one week, worked out by hand.

G1's week, where Art is a double and the last two periods follow a recess:

        0      1      2      3      4      5
  Mon   Maths  Maths  -      Law    -      Maths      in R1, R1, R2 and R1
  Tue   -      -      -      Art    Art    -          in R2
  Wed   -      Law    -      -      -      -          in R1

G2 Gym is innocent: no rule here names it, and it shares no group or teacher.
"""

from dataclasses import replace

import pytest

from solver.options import Options
from solver.pipeline import solve
from solver.preparation.findings import check
from solver.problem import Group, Ignored, Lecture, Period, Room, Rule, Timetable, Walk
from solver.rules.kinds import CATALOGUE
from solver.score import score
from tests.builders import course, teacher, term

PROBLEM = replace(
    term(
        course("G1 Maths", 3, max_per_day=3),
        course("G1 Law", 2),
        course("G1 Art", 2, blocks=(2,)),
        course("G2 Gym", 1),
        days=4,
        rooms=[Room("R1", 30, building="North"), Room("R2", 30, building="South"), Room("R3")],
        groups=[Group("G1", size=30)],
    ),
    periods=tuple(Period(f"{hour:02}:00", f"{hour:02}:55") for hour in (8, 9, 10, 11, 13, 14)),
)
WEEK = Timetable(
    (
        *(Lecture("G1 Maths", 0, period, 1, "R1") for period in (0, 1, 5)),
        Lecture("G1 Law", 0, 3, 1, "R2"),
        Lecture("G1 Law", 2, 1, 1, "R1"),
        Lecture("G1 Art", 1, 3, 2, "R2"),
        Lecture("G2 Gym", 0, 0, 1, "R3"),
    ),
    {item.id: f"T {item.subject}" for item in PROBLEM.courses},
)
G1, MORNINGS = {"groups": ("G1",)}, ("111000",) * 4
AMOUNTS = [
    (Rule("hours", **G1, max=5), 2),
    (Rule("hours", **G1, min=2, max=3, per="day"), 2),
    (Rule("hours", teachers=("T Maths",), times=MORNINGS, max=0), 2),
    (Rule("hours", teachers=("T Maths",), subjects=("Law",), min=1), 1),
    (Rule("hours", teachers=(), max=0), 0),
    (Rule("days", **G1, min=4), 1),
    (Rule("days", **G1, times=MORNINGS, max=1), 1),
    (Rule("in_a_row", **G1, min=2), 3),
    (Rule("in_a_row", **G1, max=1), 2),
    (Rule("stretches", **G1, max=1), 2),
    (Rule("span", **G1, max=2), 4),
    (Rule("idle", **G1, max=0), 2),
    (Rule("idle", courses=("G1 Maths",), max=1, per="day"), 2),
    (Rule("late_start", **G1, max=0), 4),
    (Rule("late_start", **G1, max=1, per="day"), 2),
    (Rule("unevenness", **G1, max=1), 3),
    (Rule("rest", **G1, min=4), 3),
    (Rule("free", **G1, times=MORNINGS, min=3), 3),
    (Rule("start_times", **G1, max=1), 2),
    (Rule("start_times", subjects=("Maths", "Law"), each=True, max=1), 1),
    (Rule("at_once", max=1), 1),
    (Rule("at_once", **G1, times=MORNINGS, min=2), 3),
    (Rule("days_apart", subjects=("Maths", "Law"), each=True, min=1), 3),
    (Rule("days_apart", courses=("G1 Law",), max=1), 1),
    (Rule("periods_apart", courses=("G1 Maths",), min=1, max=3), 2),
    (Rule("rooms", **G1, max=1), 1),
    (Rule("building_changes", **G1, max=0), 2),
    (Rule("building_changes", **G1, min=1, per="day"), 2),
    (Rule("travel", **G1, min=3), 4),
    (Rule("same_time", courses=("G1 Maths", "G1 Law")), 2),
    (Rule("same_days", courses=("G1 Art", "G1 Law")), 1),
    (Rule("in_order", courses=("G1 Law", "G1 Maths")), 2),
    (Rule("in_order", courses=("G1 Maths", "G1 Law"), per="day"), 1),
    (Rule("ends_day", subjects=("Maths", "Art")), 2),
    (Rule("starts_at", **G1, times=MORNINGS), 3),
    (Rule("across_recess", **G1, minutes=64), 1),
    (Rule("across_recess", **G1, minutes=65), 0),
    (Rule("in_rooms", **G1, rooms=("R1",)), 3),
]


@pytest.mark.parametrize(("rule", "amount"), AMOUNTS, ids=lambda value: getattr(value, "kind", None))
def test_a_rule_costs_its_amount(rule, amount):
    rules = (rule, replace(rule, active=False), replace(rule, weight=7))
    found = score(replace(PROBLEM, rules=rules), WEEK)
    assert (found.amounts, found.over_rules, found.wishes) == ((amount, amount), amount, 7 * amount)
    assert found.complete == (not amount)


def test_every_kind_is_tried_here_or_has_a_test_of_its_own():
    others = {"seats", "keeps_room", "same_weeks", "walking", "oversized"}
    assert CATALOGUE.keys() - {rule.kind for rule, _ in AMOUNTS} == others


@pytest.mark.parametrize(("named", "patterns"), [(("G1 Art",), 1), (("G1 Law",), 2), (("G1 Law", "G1 Maths"), 3)])
def test_same_weeks_counts_the_patterns_beyond_one_for_every_week(named, patterns):
    courses = tuple(replace(c, weeks=("odd", "even")) if c.subject in ("Law", "Art") else c for c in PROBLEM.courses)
    problem = replace(
        PROBLEM, courses=courses, weeks={"odd": "101", "even": "010"}, rules=(Rule("same_weeks", courses=named),)
    )
    weeks = (None, None, None, "odd", "even", "even", None)
    lectures = tuple(x._replace(weeks=its) for x, its in zip(WEEK.lectures, weeks, strict=True))
    found = score(problem, replace(WEEK, lectures=lectures))
    assert (found.broken, found.amounts) == ((), (3 * (patterns - 1),))


@pytest.mark.parametrize(("minutes", "late", "late_by_other_bells"), [(65, 0, 1), (66, 1, 2), (125, 1, 2), (126, 2, 2)])
def test_walking_goes_by_the_bells_of_the_day(minutes, late, late_by_other_bells):
    """Monday has 65 minutes to get to Law and 125 to get back; with bells every hour, 65 and 64."""
    problem = replace(PROBLEM, walks=(Walk(("South", "North"), minutes),), rules=(Rule("walking", **G1),))
    hourly = tuple(Period(f"{hour:02}:00", f"{hour:02}:{56 if hour == 11 else 55}") for hour in range(8, 14))
    assert score(problem, WEEK).amounts == (late,)
    assert score(replace(problem, bells={problem.days[0]: hourly}), WEEK).amounts == (late_by_other_bells,)


@pytest.mark.parametrize(("small", "large", "hours"), [(30, 60, 0), (30, 61, 3), (31, 61, 0), (None, 200, 0)])
def test_oversized_counts_hours_in_more_than_twice_the_seats_that_would_do(small, large, hours):
    rooms = (Room("R1", small), Room("R2", large), Room("R3"), Room("Lab", 30, "lab"), Room("Den", 29))
    assert score(replace(PROBLEM, rooms=rooms, rules=(Rule("oversized"),)), WEEK).amounts == (hours,)


def test_seats_takes_the_place_of_capacity_for_its_own_courses():
    crowded = replace(PROBLEM, groups=(Group("G1", size=34), Group("G2")))
    found = score(replace(crowded, rules=(Rule("seats", subjects=("Maths", "Art"), weight=1),)), WEEK)
    assert found.wishes == 4 * 5
    assert ["G1 Law" in str(message) for message in found.broken] == [True, True]


def test_a_floating_lunch_is_not_idle_time():
    lunch = Rule("free", **G1, times=("001110",) * 4, min=1, weight=1)
    found = score(replace(PROBLEM, rules=(lunch, Rule("idle", **G1, max=0))), WEEK)
    assert (score(PROBLEM, WEEK).group_idle, found.group_idle, found.amounts) == (2, 1, (0, 1))


# Counting does not show that these conflict.
CONFLICTING = (
    Rule("in_a_row", teachers="all", max=3),
    Rule("days", courses=("G1 Maths",), min=3),
    Rule("days", **G1, max=2),
)


@pytest.mark.slow
def test_rules_that_conflict_are_named_and_an_innocent_one_is_not():
    result = solve(replace(PROBLEM, rules=CONFLICTING), Options(seconds=60))
    assert (result.score.unplaced, result.score.over_rules, result.optimal) == (0, 1, True)
    assert [(f.code, f.about) for f in result.findings[:3]] == [
        ("rules_conflict", None),
        ("rule", ("rule", "1")),
        ("rule", ("rule", "2")),
    ]


@pytest.mark.slow
def test_a_conflict_that_is_not_proven_is_said_to_be_only_not_found():
    problem = replace(PROBLEM, rules=CONFLICTING)
    codes = [finding.code for finding in solve(problem, Options(method="paper")).findings]
    assert codes[:2] == ["rules_not_found", "rule"]


@pytest.mark.slow
def test_a_lecture_is_placed_against_a_rule_before_it_is_left_out():
    problem = replace(PROBLEM, rules=(Rule("starts_at", courses=("G1 Law",), times=("000000",) * 4),))
    found = solve(problem, Options(seconds=60)).score
    assert (found.unplaced, found.over_rules) == (0, 2)


@pytest.mark.slow
def test_a_teacher_is_chosen_by_the_rules():
    teachers = [teacher("Ann", "Maths"), teacher("Bo", "Maths")]
    for barred, chosen in (("Ann", "Bo"), ("Bo", "Ann")):
        problem = term(course("G1 Maths", 2), teachers=teachers, rules=(Rule("hours", teachers=(barred,), max=0),))
        assert solve(problem, Options(seconds=60)).timetable.teachers == {"G1 Maths": chosen}


@pytest.mark.slow
def test_a_terms_own_order_counts_unless_another_is_asked_for():
    apart = Rule("periods_apart", **G1, min=1, weight=1)
    problem = term(course("G1 Maths", 2, teachers=()), days=1, rules=(apart,), order="WGCT")
    for options, expected in ((None, (0, 1)), (Options(seconds=60), (0, 1)), (Options(order="GCT"), (1, 0))):
        found = solve(problem, options).score
        assert (found.wishes, found.group_idle) == expected


@pytest.mark.slow
def test_what_an_import_ignored_is_always_told():
    problem = replace(PROBLEM, ignored=(Ignored("Mild", 2), Ignored("Grave", 1, compulsory=True)))
    for findings in (solve(problem).findings, check(problem, WEEK)):
        first, second = (str(finding.message) for finding in findings if finding.code == "ignored")
        assert "Grave (1)" in first and "Mild (2)" in second
