"""Each kind's CP-SAT form gives the amount that its arithmetic gives."""

import random
from dataclasses import replace
from itertools import product

import pytest

from solver.exact.engine import Engine
from solver.exact.formulation import Formulation
from solver.occupancy import shared_weeks, users
from solver.preparation.indexed_term import NONE, IndexedTerm, starts
from solver.preparation.locks import contradictions
from solver.preparation.staffing import choose_teachers
from solver.problem import Lecture, Timetable
from solver.rules import unsuitable
from solver.rules.kinds import CATALOGUE
from solver.score import score
from tests.solver.tiny import EXAMPLES, random_term, with_rules, with_students, with_weeks

pytestmark = pytest.mark.slow

WEIGHTS = {"wishes": 1, "group_idle": 1000, "teacher_idle": 1000, "over": 100_000, "student_clashes": 7}


def scrambled(problem, seed):
    """A valid timetable that pays no heed to the rules."""
    rng, indexed, lectures = random.Random(seed), IndexedTerm(problem, Timetable()), []
    chosen = zip(problem.courses, choose_teachers(indexed, [], rng), strict=True)
    staffed = Timetable((), {c.id: indexed.owners[t].resource.id for c, t in chosen if t != NONE})
    for course, demand in zip(problem.courses, indexed.demands, strict=True):
        staff = staffed.staff(course)
        rooms = (
            [r.id for r in problem.rooms if not unsuitable(problem, course, r, staff)] if course.needs_room else [None]
        )
        for length, patterns in course.wanted if course.teachers is not None or staff else ():
            choices = list(product(starts(demand.open, length), rooms, patterns))
            for start, room, weeks in rng.sample(choices, len(choices)):
                new = Lecture(course.id, *start, length, room, weeks=weeks)
                keys = set(users(problem, staffed, new))
                others = (x for x in lectures if shared_weeks(problem, x, new))
                is_open = all(problem.resource[key].mark(new.day, p) != "0" for key in keys for p in new.periods)
                if is_open and all(keys.isdisjoint(users(problem, staffed, x)) for x in others):
                    lectures.append(new)
                    break
    return replace(staffed, lectures=tuple(lectures))


@pytest.mark.parametrize("kind", CATALOGUE)
@pytest.mark.parametrize("weekly", [True, False], ids=["weekly", "in weeks"])
def test_a_form_is_exact(kind, weekly):
    amounts = []
    for seed in range(300):
        problem, _ = random_term(seed, days=3, periods=5, courses=7, most_hours=16, people=3)
        problem = with_rules(problem, seed, 3, kind)
        problem = replace(problem, rules=tuple(replace(rule, weight=1) for rule in problem.rules))
        problem = with_students(problem, seed) if seed % 2 else problem
        if not weekly:
            problem, _ = with_weeks(problem, Timetable(), seed)
        if list(contradictions(problem, Timetable())):
            continue
        timetable = scrambled(problem, seed)
        found = score(problem, timetable)
        assert not found.broken
        if len(amounts) >= EXAMPLES // 20 and not any(found.amounts[:1]):
            continue  # Enough timetables that keep the rule have been tried.
        indexed = IndexedTerm(problem, Timetable())
        model, plan = Formulation(indexed, range(len(problem.courses)), complete=False), indexed.plan(timetable)
        for teacher, courses in model.teaches.items():
            for course, chosen in courses.items():
                model.model.add(chosen == int(plan.teachers[course] == teacher))
        held = {x.spot for x in plan.placements}
        for spot, by_teacher in (item for spots in model.spots.values() for item in spots.items()):
            model.model.add(sum(by_teacher.values()) == int(spot in held))
        for placement, choice in model.in_pool.items():
            model.model.add(choice == int(placement in plan.placements))
        objective = sum(weight * model.measure(name) for name, weight in WEIGHTS.items())
        least = Engine(lambda: 60).solve(model, 60, objective).floor
        assert least == sum(weight * getattr(found, name) for name, weight in WEIGHTS.items()), seed
        amounts += found.amounts[:1] if problem.rules[0].active else ()
        if sum(map(bool, amounts)) >= EXAMPLES // (25 if weekly else 50):
            break
    assert any(amounts) or (weekly and kind in ("same_weeks", "walking"))
