import random
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.annealing.annealer import Annealer, Weights
from solver.annealing.kernel.state import SCORED
from solver.exact.anchors import anchor_locks
from solver.messages import Contradiction
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan
from solver.preparation.locks import contradictions
from solver.preparation.rooms import give_rooms
from solver.preparation.staffing import choose_teachers
from solver.problem import Timetable
from solver.sample import sample_term
from solver.score import ranks, score
from solver.tuning import Tuning
from tests.builders import course, term
from tests.solver.tiny import random_term, with_rules, with_students, with_weeks

pytestmark = pytest.mark.slow


def started(problem, start, seed):
    indexed = IndexedTerm(problem, start).room_by_room()
    anchors = anchor_locks(indexed)
    annealer = Annealer(indexed, ranks("GCT"), seed)
    annealer.weigh(
        Weights(moved=0.3, restaffed=0.1, rehoused=0.1, rather_not=0.3, split_days=0.3),
        Tuning(),
        [1] * len(indexed.pools),
    )
    annealer.load(Plan(anchors.placements, choose_teachers(indexed, [anchors], random.Random(seed))))
    return annealer


def plain_figures(indexed, plan):
    timetable = give_rooms(indexed, plan, repair=True)
    chosen = {
        indexed.demands[c].course.id: indexed.owners[t].resource.id for c, t in enumerate(plan.teachers) if t != NONE
    }
    found = score(indexed.problem, timetable, indexed.start)
    assert not found.broken
    # The kernel counts a course against its teacher's load even while it has no lecture.
    staffed = score(indexed.problem, Timetable(timetable.lectures, {**chosen, **timetable.teachers}), indexed.start)
    found = replace(found, over_courses=staffed.over_courses, over_hours=staffed.over_hours)
    return {measure: getattr(found, measure) for measure in SCORED}


@settings(max_examples=150)
@pytest.mark.parametrize("has_weeks", [False, True])
@given(st.integers(0, 10**9), st.sampled_from((0, 2, 12)))
def test_incremental_totals_match_the_plain_rules(has_weeks, seed, rules):
    problem, start = random_term(seed, days=3, periods=6, courses=16, most_hours=30, people=5)
    problem = with_rules(problem, seed, rules)
    if has_weeks:
        problem, start = with_weeks(problem, start, seed)
    if seed % 2:
        problem = with_students(problem, seed)
    assume(not list(contradictions(problem, start)))
    try:
        annealer = started(problem, start, seed)
    except Contradiction:
        assume(False)
    for temperature in (5, 1, 0.2):
        annealer.anneal(5000, temperature)
        for plan, kept in ((annealer.plan_in_hand(), annealer.figures), (annealer.best_plan(), annealer.best_figures)):
            plain = plain_figures(annealer.indexed, plan)
            # Giving out rooms may take a lecture out of a room's "rather not", leave a room empty,
            # or give a lecture its old room again.
            assert all(
                plain.pop(measure) <= kept.pop(measure) for measure in ("rather_not", "rooms", "sum", "rehoused")
            )
            assert plain.items() <= kept.items()


def test_totals_are_exact_on_a_full_term():
    annealer = started(sample_term(), Timetable(), 1)
    annealer.anneal(50_000, 2)
    plan = annealer.plan_in_hand()
    plain = plain_figures(annealer.indexed, plan)
    assert plain["group_idle"] and plain["split_days"]
    assert plain.items() <= annealer.figures.items()


def test_the_same_seed_and_moves_give_the_same_timetable():
    plans = []
    for seed in (7, 7, 8):
        annealer = started(sample_term(), Timetable(), seed)
        annealer.anneal(50_000, 0.5)
        plans.append(annealer.best_plan())
    assert plans[0] == plans[1] != plans[2]


def test_a_waiting_block_may_eject_more_lectures_than_a_chain_is_long():
    groups = [f"G{n}" for n in range(Tuning().moves.longest_chain)]
    singles = [course(f"{group} Law", 2, teachers=(), needs_room=False) for group in groups]
    lab = course("+".join(groups) + " Lab", 2, blocks=(2,), teachers=(), needs_room=False, availability=("11", "00"))
    annealer = Annealer(IndexedTerm(term(*singles, lab, periods=2), Timetable()), ranks("GCT"), 0)
    annealer.weigh(Weights(), Tuning().but(moves={"waiting_share": 1}))
    placed = [Placement(number, 0, period, 1, NONE) for number in range(len(singles)) for period in (0, 1)]
    annealer.load(Plan(placed, [NONE] * (len(singles) + 1)))
    assert annealer.figures["unplaced"] == 2
    annealer.anneal(1, 0.1)
    assert annealer.best_figures["unplaced"] == 0
