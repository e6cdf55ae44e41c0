"""A bound or an `optimal` that is not proven is the worst defect that the product can have."""

from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.exact.engine import OutOfTime
from solver.messages import Contradiction
from solver.options import Options
from solver.pipeline import Run, solve
from solver.problem import Timetable
from solver.rules.kinds import CATALOGUE
from solver.score import AIMS, CHANGES, CLASHES, EVERY_ORDER, ORDERS, SUMS, decisive_ranks, score
from tests.builders import course, teacher, term
from tests.solver.tiny import (
    EXAMPLES,
    best_scores,
    crowded_term,
    is_quickly_tried,
    random_term,
    upset_term,
    with_rules,
    with_students,
    with_weeks,
)

pytestmark = pytest.mark.slow

seeds, orders = st.integers(0, 10**9), st.sampled_from([*ORDERS, *EVERY_ORDER, *["ALL", "PEOPLE"] * 4])


def decisive(found, options):
    return tuple(getattr(found, rank) for rank in decisive_ranks(options.order, options.repair))


def true_floor(scores, options, measure):
    """The least that a measure can be among the timetables that are best on the ranks above it."""
    ranks = decisive_ranks(options.order, options.repair)
    above = next((at for at, rank in enumerate(ranks) if measure in (rank, *SUMS.get(rank, ()))), len(ranks))
    best = min(decisive(found, options)[:above] for found in scores)
    return min(getattr(found, measure) for found in scores if decisive(found, options)[:above] == best)


@settings(max_examples=EXAMPLES)
@given(seeds, orders, st.booleans())
def test_a_tiny_term_is_solved_and_proven(seed, order, repair):
    solved_and_proven(*random_term(seed), order, repair)


@pytest.mark.parametrize("kind", CATALOGUE)
@settings(max_examples=EXAMPLES // 20)
@given(seeds, orders, st.booleans())
def test_a_tiny_term_with_rules_is_solved_and_proven(kind, seed, order, repair):
    seed += list(CATALOGUE).index(kind)
    problem, start = random_term(seed)
    solved_and_proven(with_rules(problem, seed, 1 + seed % 4, kind), start, order, repair)


@settings(max_examples=EXAMPLES // 5)
@given(seeds, orders)
def test_a_repair_among_like_rooms_is_solved_and_proven(seed, order):
    problem, start = upset_term(seed)
    solved_and_proven(with_rules(problem, seed, seed % 3), start, order, repair=True)


@settings(max_examples=EXAMPLES // 4)
@given(seeds, orders, st.booleans())
def test_a_tiny_term_with_weeks_is_solved_and_proven(seed, order, repair):
    solved_and_proven(*with_weeks(*random_term(seed, periods=2 + seed % 2), seed), order, repair)


@pytest.mark.parametrize("kind", CATALOGUE)
@settings(max_examples=EXAMPLES // 50)
@given(seeds, orders, st.booleans())
def test_a_tiny_term_with_weeks_and_rules_is_solved_and_proven(kind, seed, order, repair):
    seed += list(CATALOGUE).index(kind)
    problem, start = random_term(seed, periods=2 + seed % 2)
    solved_and_proven(*with_weeks(with_rules(problem, seed, 1 + seed % 3, kind), start, seed), order, repair)


@settings(max_examples=EXAMPLES // 8)
@given(seeds, orders, st.booleans())
def test_like_rooms_under_weeks_are_solved_and_proven(seed, order, repair):
    solved_and_proven(*crowded_term(seed), order, repair)


def crowded_with_students(seed):
    """So few periods that students often cannot be spared a clash. Half the terms have weeks."""
    problem, start = random_term(seed, days=1, periods=2 + seed % 3 // 2 * 2, people=2 + seed % 5 // 3)
    courses = tuple(replace(c, groups=()) if n else c for n, c in enumerate(problem.courses))
    problem = with_students(with_rules(replace(problem, courses=courses), seed, seed % 7 // 3), seed)
    return with_weeks(problem, start, seed) if seed % 2 else (problem, start)


@settings(max_examples=EXAMPLES // 2)
@given(seeds, orders, st.booleans())
def test_a_tiny_term_with_students_is_solved_and_proven(seed, order, repair):
    solved_and_proven(*crowded_with_students(seed), order, repair)


@settings(max_examples=EXAMPLES // 2)
@given(seeds, orders, st.booleans())
def test_counting_and_relaxations_never_prove_too_much_about_students(seed, order, repair):
    never_proves_too_much(*crowded_with_students(seed), order, repair)


def solved_and_proven(problem, start, order, repair):
    assume(is_quickly_tried(problem, start))
    options, scores = Options(order=order, repair=repair, seconds=60), best_scores(problem, start)
    if not scores:
        with pytest.raises(Contradiction):
            solve(problem, options, start)
        return
    result = solve(problem, options, start)
    assert result.score == score(problem, result.timetable, start) and not result.score.broken
    assert result.optimal
    assert decisive(result.score, options) == min(decisive(found, options) for found in scores)
    for aim in AIMS.values():
        assert result.bounds[aim] <= true_floor(scores, options, aim)
        assert aim not in decisive_ranks(order) or result.bounds[aim] == getattr(result.score, aim)


@settings(max_examples=EXAMPLES)
@given(seeds, orders, st.booleans())
def test_counting_and_relaxations_never_prove_too_much(seed, order, repair):
    """From a greedy timetable and with no model of the whole, as on a term too large to prove."""
    problem, start = random_term(seed, periods=3 + seed % 2, people=2 - seed % 2)
    never_proves_too_much(with_rules(problem, seed, seed % 5), start, order, repair)


@settings(max_examples=EXAMPLES // 4)
@given(seeds, orders, st.booleans())
def test_counting_and_relaxations_never_prove_too_much_under_weeks(seed, order, repair):
    problem, start = random_term(seed, days=1 + seed % 2, periods=3 + seed % 3 // 2, people=2 - seed // 2 % 2)
    never_proves_too_much(*with_weeks(with_rules(problem, seed, seed % 5), start, seed), order, repair)


def never_proves_too_much(problem, start, order, repair):
    assume(is_quickly_tried(problem, start))
    options, scores = Options(order=order, repair=repair, seconds=60, threads=1), best_scores(problem, start)
    if not scores:
        return
    run = Run(problem, options, start, lambda _: None)
    run.tasks()
    exact = run.searchers[0].prover
    exact.size = exact.tuning.largest_model + 1
    while job := exact.short_job():
        with suppress(OutOfTime):
            job()
    result = run.result()
    best = min(decisive(found, options) for found in scores)
    assert not result.optimal or decisive(result.score, options) == best
    assert run.board.floor("unplaced", run.board.figures) <= best[0]
    for rank in ("over", CLASHES, *(CHANGES if repair else ())):
        assert run.board.floor(rank, run.board.figures) <= true_floor(scores, options, rank)
    assert all(result.bounds[aim] <= true_floor(scores, options, aim) for aim in AIMS.values())


def test_a_gap_that_teachers_can_only_pass_on_is_proven_for_them_together():
    staff = [teacher(name, "Art", availability=("1?1",)) for name in ("Ana", "Luis")]
    problem = term(course("G1 Art", 2, availability=("101",)), days=1, periods=3, teachers=staff)
    run = Run(problem, Options(order="TGC", threads=1), Timetable(), lambda _: None)
    run.tasks()
    exact = run.searchers[0].prover
    exact.size = exact.tuning.largest_model + 1
    while job := exact.short_job():
        job()
    assert (exact.least["teacher_idle"], run.result().bounds["teacher_idle"]) == ({}, 1)
