"""Each kind's CP-SAT form gives the amount that its arithmetic gives."""

import random
from dataclasses import replace

import pytest

from solver.annealing.annealer import Annealer
from solver.exact.engine import Engine
from solver.exact.formulation import Formulation
from solver.preparation.indexed_term import IndexedTerm, Plan
from solver.preparation.locks import contradictions
from solver.preparation.rooms import give_rooms
from solver.preparation.staffing import choose_teachers
from solver.problem import Timetable
from solver.rules.kinds import CATALOGUE
from solver.score import score
from tests.solver.tiny import random_term, with_rules

pytestmark = pytest.mark.slow


def scrambled(problem, seed):
    """A valid timetable that pays no heed to the rules."""
    indexed = IndexedTerm(problem, Timetable())
    annealer = Annealer(indexed, (), seed)
    annealer.load(Plan([], choose_teachers(indexed, [], random.Random(seed))))
    annealer.anneal(2000, 3)
    return give_rooms(indexed, annealer.plan_in_hand())


@pytest.mark.parametrize("kind", CATALOGUE)
def test_a_form_is_exact(kind):
    amounts = []
    for seed in range(300):
        problem, _ = random_term(seed, days=3, periods=5, courses=7, most_hours=16, people=3)
        problem = with_rules(
            replace(problem, teachers=tuple(replace(t, max_days=None) for t in problem.teachers)), seed, 3, kind
        )
        problem = replace(problem, rules=tuple(replace(rule, weight=1) for rule in problem.rules))
        if list(contradictions(problem, Timetable())):
            continue
        timetable = scrambled(problem, seed)
        found = score(problem, timetable)
        if len(amounts) >= 10 and not any(found.amounts[:1]):
            continue  # Enough timetables that keep the rule have been tried.
        indexed = IndexedTerm(problem, Timetable())
        model, plan = Formulation(indexed, range(len(problem.courses)), complete=False), indexed.plan(timetable)
        for teacher, courses in model.teaches.items():
            for course, chosen in courses.items():
                model.model.add(chosen == int(plan.teachers[course] == teacher))
        for spot, lectures in model.at.items():
            model.model.add(sum(lectures) == int(spot in {x[:4] for x in plan.placements}))
        for placement, choice in model.in_pool.items():
            model.model.add(choice == int(placement in plan.placements))
        objective = model.measure("wishes") + 1000 * (model.measure("group_idle") + model.measure("teacher_idle"))
        least = Engine(lambda: 60).solve(model, 60, objective).floor
        assert least == found.wishes + 1000 * (found.group_idle + found.teacher_idle), seed
        amounts += found.amounts[:1] if problem.rules[0].active else ()
        if sum(map(bool, amounts)) >= 4:
            break
    assert any(amounts)
