import random
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from scheduling.editing.ledger import Ledger
from solver import rules
from solver.problem import Lecture
from tests.solver.tiny import random_term, with_rules, with_weeks


def told(problem, ledger):
    found = rules.violations(
        problem, ledger.timetable, booked=ledger.booked, judged=ledger.judged, checked=ledger.checked
    )
    return Counter((v.code, v.rule, v.amount, v.about, frozenset(map(id, v.lectures))) for v in found)


@settings(max_examples=120)
@given(st.integers(0, 10**9), st.booleans())
def test_a_ledger_that_is_carried_through_edits_agrees_with_a_fresh_one(seed, in_weeks):
    problem, timetable = random_term(seed, days=3, periods=6, courses=8, most_hours=14, people=3)
    problem = with_rules(problem, seed, 5)
    if in_weeks:
        problem, timetable = with_weeks(problem, timetable, seed)
    rng, teachers = random.Random(seed), timetable.teachers
    ledger = Ledger.of(problem, dict(enumerate(timetable.lectures)), teachers)
    for step in range(10):
        old, before = ledger, told(problem, ledger)
        gone = rng.sample(list(old.lectures), min(len(old.lectures), rng.randrange(3)))
        new = {
            pk: Lecture(rng.choice(problem.courses).id, rng.randrange(3), rng.randrange(5), 1, problem.rooms[0].id)
            for pk in [*gone, 100 + step][: rng.randrange(4)]
        }
        new = {pk: x._replace(weeks=rng.choice([None, *problem.weeks])) for pk, x in new.items()}
        if rng.random() < 0.2:
            teachers = {**teachers, rng.choice(problem.courses).id: rng.choice(problem.teachers).id}
        ledger = old.after(problem, gone, new, teachers)
        rows = {pk: x for pk, x in old.lectures.items() if pk not in gone} | new
        fresh = Ledger.of(problem, dict(sorted(rows.items())), teachers)
        assert (ledger.lectures, ledger.booked.keys()) == (fresh.lectures, fresh.booked.keys())
        assert told(problem, ledger) == told(problem, fresh)
        assert told(problem, old) == before
