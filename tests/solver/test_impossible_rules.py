"""Compulsory rules that counting shows cannot be kept."""

import random
from dataclasses import replace

import pytest

from solver.options import Options
from solver.pipeline import solve
from solver.preparation.findings import check, least_unplaced, shortfalls, unavoidable
from solver.preparation.indexed_term import IndexedTerm
from solver.preparation.least_amounts import COUNTS
from solver.preparation.locks import contradictions
from solver.problem import Group, Lecture, Period, Room, Rule, Timetable
from solver.rules.kinds import CATALOGUE
from solver.sample import sample_term
from tests.builders import course, teacher, term
from tests.solver.tiny import EXAMPLES, best_scores, is_quickly_tried, random_rule, random_term, with_rules, with_weeks

G1, MATHS = {"groups": ("G1",)}, {"courses": ("G1 Maths",)}
ROOMS = (Room("R1", 30), Room("R2", 30), Room("Lab", kind="lab"))
PROBLEM = replace(
    term(
        course("G1 Maths", 3),
        course("G1 Physics", 2, blocks=(2,), room_kind="lab", availability=("0110", "0000")),
        course("G2 Law", 4, students=40, rooms=("Lab", "R1")),
        course("G3 Art", 2),
        rooms=ROOMS,
        groups=[Group("G1", availability=("1111", "1110"))],
    ),
    periods=tuple(Period(f"{hour:02}:00", f"{hour + 1:02}:00") for hour in (8, 9, 11, 12)),
)
NEEDS_THE_LAB = "for G1 Physics: a room of the kind “lab” is needed (Lab)."


@pytest.mark.parametrize(
    ("rule", "amount", "said"),
    [
        (Rule("in_rooms", **G1, rooms=("R1",)), 2, NEEDS_THE_LAB),
        (Rule("in_rooms", teachers=("T Physics",), rooms=("R1",)), 2, NEEDS_THE_LAB),
        (Rule("in_rooms", **MATHS, rooms=("Lab",)), 3, "for G1 Maths: the only rooms that suit are R1, R2."),
        (Rule("starts_at", **MATHS, times=("1000", "1001")), 1, "for G1 Maths: too few of the starts"),
        (Rule("across_recess", minutes=30), 1, "for G1 Physics: too few of the starts"),
        (Rule("hours", **G1, min=8), 3, "for G1: it asks for 8, and there can be no more than 5."),
        (Rule("hours", **G1, min=4, times=("1000", "1001")), 2, "it asks for 4, and only 2 periods can be used."),
        (Rule("hours", **G1, max=3), 2, "it allows 3, and there have to be at least 5."),
        (Rule("hours", **G1, max=2, per="day"), 1, "there are 5 hours of lectures, and it leaves room for 4."),
        (Rule("hours", **G1, min=5, per="day"), 1, "it asks for 5, and no day can have more than 4."),
        (Rule("days", **G1, max=1), 1, "it allows 1, and there have to be at least 2."),
        (Rule("days", **G1, min=3), 1, "it asks for 3, and there can be no more than 2."),
        (Rule("in_a_row", teachers=("T Physics",), max=1), 1, "for T Physics: there are 2 hours"),
        (Rule("span", **G1, max=2), 1, "there are 5 hours of lectures, and it leaves room for 4."),
        (Rule("free", **G1, min=3), 3, "there are 5 hours of lectures, and it leaves room for 2."),
        (Rule("at_once", max=1), 3, "there are 11 hours of lectures, and it leaves room for 8."),
        (Rule("days_apart", **MATHS, min=1), 1, "there are 3 lectures, and days for 2."),
        (Rule("rooms", **G1, max=1), 1, "it allows 1, and there have to be at least 2."),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_the_rule_and_the_cause_are_named(rule, amount, said):
    problem = replace(PROBLEM, rules=(Rule("in_a_row", groups="all", max=4), rule))
    (finding,) = check(problem, Timetable())
    assert (finding.code, finding.about) == ("rule_impossible", ("rule", "1"))
    assert said in str(finding.message)
    assert unavoidable(IndexedTerm(problem, Timetable())).over == amount
    for harmless in (replace(rule, weight=1), replace(rule, active=False)):
        assert check(replace(PROBLEM, rules=(harmless,)), Timetable()) == []


def test_too_few_seats():
    (finding,) = check(term(course("G1 Law", students=40), rooms=ROOMS, rules=(Rule("seats"),)), Timetable())
    assert "for G1 Law: there are 40 students, and the largest room seats 30." in str(finding.message)


def test_rules_that_leave_no_room_only_together_are_each_named():
    rules = (
        Rule("seats"),
        Rule("in_rooms", rooms=("R1", "R2", "Lab")),
        Rule("in_rooms", groups=("G2",), rooms=("R1",)),
    )
    found = check(replace(PROBLEM, rules=rules), Timetable())
    assert [finding.about for finding in found] == [("rule", "0"), ("rule", "2")]
    assert all("together with" in str(finding.message) and "G2 Law" in str(finding.message) for finding in found)


def test_a_room_that_is_promised_more_hours_than_it_has():
    rules = (Rule("in_rooms", groups="all", rooms=("R1",)),)
    (finding,) = check(term(course("G1 Law", 4), course("G2 Art", 4), periods=3, rules=rules), Timetable())
    assert "for G1 Law, G2 Art: there are 8 hours of lectures, and room for 6 in R1." in str(finding.message)


def test_a_lock_against_a_must():
    problem = replace(PROBLEM, rules=(Rule("in_rooms", **MATHS, rooms=("R1",)),))
    (finding,) = check(problem, Timetable((Lecture("G1 Maths", 0, 0, 1, "R2", locked=True),)))
    assert "a lecture is locked where it is not allowed" in str(finding.message)


def test_a_must_that_another_teacher_escapes_is_possible_until_the_first_is_held():
    teachers, rules = [teacher("Ann", "Law"), teacher("Bo", "Law")], (Rule("in_rooms", ("Ann",), rooms=("Lab",)),)
    problem, chosen = term(course("G1 Law"), rooms=ROOMS, teachers=teachers, rules=rules), {"G1 Law": "Ann"}
    assert check(problem, Timetable((), chosen)) == []
    assert [found.code for found in check(problem, Timetable((), chosen, frozenset(chosen)))] == ["rule_impossible"]


@pytest.mark.slow
def test_a_run_breaks_it_no_more_than_it_must_and_says_why():
    problem = sample_term()
    lab = next(item for item in problem.courses if item.room_kind)
    home = next(room for room in problem.rooms if not room.kind)
    problem = replace(problem, rules=(Rule("in_rooms", groups=lab.groups[:1], rooms=(home.id,)),))
    in_labs = sum(item.hours for item in problem.courses if item.room_kind and lab.groups[0] in item.groups)
    result = solve(problem, Options(seconds=600, patience=1))
    assert (result.score.unplaced, result.score.over, result.score.group_idle, result.optimal) == (0, in_labs, 0, True)
    assert {finding.code for finding in result.findings} == {"rule_impossible", "over_rule"}


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*COUNTS, *(n for n, its in CATALOGUE.items() if its.each_start or its.each_hour_in)])
@pytest.mark.parametrize("weekly", [True, False], ids=["weekly", "in weeks"])
def test_no_claim_is_false(kind, weekly):
    claims = 0
    for seed in range(20 * EXAMPLES):
        problem, start = random_term(seed)
        problem, rng = with_rules(problem, seed, 1, kind), random.Random(seed)
        rules = (*problem.rules, *(random_rule(problem, rng, CATALOGUE[kind]) for _ in range(seed % 2)))
        problem, start = replace(problem, rules=tuple(replace(rule, weight=None) for rule in rules)), start.locks()
        if not weekly:
            problem, start = with_weeks(problem, start, seed)
        if (
            list(contradictions(problem, start))
            or not (counted := unavoidable(indexed := IndexedTerm(problem, start))).over
        ):
            continue
        if not is_quickly_tried(problem, start, 5 * EXAMPLES):
            continue
        for found in best_scores(problem, start):
            if found.unplaced <= least_unplaced(shortfalls(indexed)):
                assert found.over_rules >= counted.over, seed
                amounts = dict(zip((n for n, rule in enumerate(rules) if rule.active), found.amounts, strict=True))
                assert any(amounts[number] for number in counted.rules), seed
        if (claims := claims + 1) >= EXAMPLES // (10 if weekly else 20):
            break
    assert claims
