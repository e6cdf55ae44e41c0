"""A programme's run under the term's rules."""

import random
from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from solver.preparation.holding import hold
from solver.preparation.locks import contradictions
from solver.problem import Group, Lecture, Room, Rule, Timetable
from solver.rules.faults import faults
from solver.score import score
from tests.builders import course, term
from tests.solver.tiny import random_term, with_rules


@settings(max_examples=200)
@given(st.integers(0, 10**9))
def test_held_rules_are_valid_keep_their_places_and_ask_no_more_than_the_terms(seed):
    problem, timetable = random_term(seed, days=3, periods=6, courses=8, most_hours=14, people=3)
    problem = with_rules(problem, seed, 6, random.Random(seed).choice(["in_order", None]))
    own = {item.id for item in problem.courses[seed % 3 :: 3]}
    held, start = hold(problem, timetable, own)
    assert [(r.kind, r.weight) for r in held.rules[:6]] == [(r.kind, r.weight) for r in problem.rules]
    assert [fault for rule in held.rules for fault in faults(held, rule)] == []
    # Others' lectures that clash are left out, and close their people's charts.
    whole = replace(problem, teachers=held.teachers, groups=held.groups)
    ours, theirs = score(held, start), score(whole, replace(start, teachers=timetable.teachers))
    assert ours.over_rules <= theirs.over_rules and ours.wishes <= theirs.wishes


COURSES = [course(f"{name} X", teachers=()) for name in "ABCDE"]


def test_a_rule_that_names_only_dropped_courses_names_nobody():
    problem = term(*COURSES, rules=(Rule("hours", courses=("B X",), max=0), Rule("days", groups=("A",), max=1)))
    held, _start = hold(problem, Timetable(), {"A X"})
    assert held.rules == (Rule("hours", courses=(), max=0), problem.rules[1])


def test_a_dropped_course_does_not_make_neighbours_of_those_around_it():
    problem = term(*COURSES, rules=(Rule("in_order"), Rule("seats")))
    held, _start = hold(problem, Timetable(), {"A X", "B X", "D X", "E X"})
    assert [rule.courses for rule in held.rules] == [("A X", "B X"), "all", ("D X", "E X")]


def test_a_programme_that_has_placed_nothing_does_not_break_the_runs_musts():
    rules = Rule("hours", groups="all", min=1), Rule("days", courses=("B X", "C X"), min=1)
    held, _start = hold(term(*COURSES, rules=rules), Timetable(), {"A X"})
    assert score(held, Timetable()).amounts == (1, 0)


def test_others_lectures_that_only_break_a_rule_stay_locked_and_count():
    problem = term(
        *COURSES[:2],
        groups=[Group("B", size=30)],
        rooms=[Room("R1", 20)],
        rules=(Rule("seats", courses=("B X", "A X")), Rule("hours", max=0)),
    )
    theirs = Lecture("B X", 0, 0, 1, "R1")
    held, start = hold(problem, Timetable((theirs,)), {"A X"})
    assert start.lectures == (theirs._replace(locked=True),)
    assert (score(held, start).amounts, list(contradictions(held, start))) == ((10, 1), [])
