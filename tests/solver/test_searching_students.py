import random
from dataclasses import replace
from itertools import combinations

import pytest

from solver.annealing.annealer import Annealer, Weights
from solver.preparation.indexed_term import NONE, IndexedTerm, Plan
from solver.problem import Room, Rule, Student, Timetable
from solver.score import ranks, score
from solver.tuning import Tuning
from tests.builders import course, term

pytestmark = pytest.mark.slow


def electives(count, choices, **more):
    courses = [
        replace(course(f"A E{n}", 1, teachers=(), needs_room=False), id=f"E{n}", groups=()) for n in range(count)
    ]
    students = tuple(Student(f"S{n}", (), tuple(f"E{k}" for k in its)) for n, its in enumerate(choices))
    return replace(term(*courses, **more), students=students)


def annealed(problem, moves, weights=None):
    annealer = Annealer(IndexedTerm(problem, Timetable()), ranks("PEOPLE"), 0)
    annealer.weigh(weights or Weights(), Tuning())
    annealer.load(Plan([], [NONE] * len(problem.courses)))
    annealer.anneal(moves, 0.15)
    return annealer


def test_the_kernel_counts_students_and_not_pairs_over_many_words_of_lectures():
    rng = random.Random(0)
    problem = electives(150, [rng.sample(range(150), 12) for _ in range(60)] * 2, periods=2)
    annealer = annealed(problem, 3000)
    timetable = annealer.indexed.timetable(annealer.plan_in_hand(), {})
    assert annealer.figures["student_clashes"] == score(problem, timetable).student_clashes > 0


def test_the_clash_that_must_be_falls_on_the_fewest_students():
    slots = len(electives(1, [], periods=2).days) * 2
    rare, *others = combinations(range(slots + 1), 2)
    annealer = annealed(electives(slots + 1, [rare, *others * 3], periods=2), 3000, Weights(by_heads=True))
    assert (annealer.best_figures["unplaced"], annealer.best_figures["student_clashes"]) == (0, 1)


def test_more_heads_with_the_same_choices_take_no_more_memory():
    choices = list(combinations(range(6), 3))
    few, many = (annealed(electives(6, choices * copies), 0).state for copies in (1, 50))
    assert [getattr(few, name).nbytes for name in few.SHAPES] == [getattr(many, name).nbytes for name in many.SHAPES]


@pytest.mark.parametrize("kind", ["start_times", "rooms"])
def test_a_large_set_finds_its_way_to_one_start_or_room(kind):
    names = [f"G{n} Law" for n in range(40)]
    periods, rooms = (2, 40) if kind == "start_times" else (20, 2)
    problem = term(*(course(name, 1, teachers=()) for name in names), periods=periods)
    problem = replace(problem, rooms=tuple(Room(f"R{n}") for n in range(rooms)))
    scattered = annealed(replace(problem, rules=(Rule(kind, courses=tuple(names), max=1, weight=1),)), 0)
    scattered.anneal(2000, 100)
    annealer = annealed(replace(problem, rules=(Rule(kind, courses=tuple(names), max=1),)), 0)
    annealer.load(scattered.plan_in_hand())
    assert annealer.figures["over"] == 1
    annealer.anneal(150_000, 0.15)
    assert (annealer.best_figures["unplaced"], annealer.best_figures["over"]) == (0, 0)
