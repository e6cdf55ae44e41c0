from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver.messages import Contradiction
from solver.options import Cooling, Options
from solver.pipeline import solve
from solver.problem import Lecture, Room, Timetable
from solver.sample import sample_term
from solver.score import ORDERS, score
from tests.builders import course, teacher, term
from tests.solver.tiny import random_term

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def solved():
    return solve(sample_term(), Options(seconds=120))


def test_the_sample_is_solved_with_its_fewest_rooms(solved):
    assert solved.optimal and solved.score.complete
    assert (solved.score.over, solved.score.group_idle, solved.score.teacher_idle) == (0, 0, 0)
    assert solved.score.rooms == solved.bounds["rooms"] == 8


@settings(max_examples=40)
@given(st.integers(0, 10**9), st.sampled_from(list(ORDERS)), st.sampled_from(list(ORDERS)), st.booleans())
def test_a_rerun_under_any_order_is_never_worse(seed, first, second, repair):
    problem, start = random_term(seed, days=3, periods=6, courses=16, most_hours=30, people=5)
    try:
        before = solve(problem, Options(order=first, seconds=0.04), start).timetable
    except Contradiction:
        assume(False)
    after = solve(problem, Options(order=second, repair=repair, seconds=0.02, seed=1), before)
    assert not after.score.broken
    assert after.score.key(second, repair) <= score(problem, before, before).key(second, repair)


def test_a_repair_moves_only_what_it_must(solved):
    problem, timetable = sample_term(), solved.timetable
    victim = next(x for x in timetable.lectures if x.length == 1)
    chart = tuple("".join("0" if (d, p) == (victim.day, victim.period) else "1" for p in range(14)) for d in range(5))
    courses = tuple(replace(c, availability=chart) if c.id == victim.course else c for c in problem.courses)
    result = solve(replace(problem, courses=courses), Options(repair=True, seconds=600, patience=0.02), timetable)
    assert result.score.complete
    assert 1 <= result.score.moved <= 3


def test_stopping_keeps_the_best_so_far_and_checkpoints_are_valid():
    problem, kept, stages = sample_term(programmes=6), [], []
    result = solve(
        problem,
        Options(seconds=600),
        progress=lambda p: stages.append(p.stage),
        stop=lambda: bool(kept),
        checkpoint=kept.append,
    )
    assert list(dict.fromkeys(stages))[:5] == ["compiling", "checking", "teachers", "days", "annealing"]
    assert not score(problem, kept[0]).broken
    assert result.score.key("GCT")[:6] <= score(problem, kept[0]).key("GCT")[:6]


def test_a_group_stays_in_its_room():
    courses = [course(f"G{n} {subject}{n}", 2) for n in range(3) for subject in "AB"]
    assert solve(term(*courses, days=1, rooms=[Room(f"R{n}") for n in range(5)])).score.room_changes == 0


def test_a_term_with_no_courses():
    result = solve(term())
    assert result.optimal and result.timetable == Timetable()


def test_locks_that_need_one_teacher_twice_are_a_contradiction():
    locks = Timetable(tuple(Lecture(name, 0, 0, locked=True) for name in ("G1 Maths", "G2 Maths", "G3 Law")))
    problem = term(course("G1 Maths"), course("G2 Maths"), course("G3 Law"), rooms=[Room(name) for name in "ABC"])
    with pytest.raises(Contradiction, match=r"of G1 Maths, G2 Maths cannot all .* teachers are T Maths"):
        solve(problem, start=locks)


def test_a_cause_that_counting_misses_is_small_and_comes_with_a_mend():
    doubles = [course(f"G{n} Maths", 2, blocks=(2,)) for n in (1, 2)]
    teachers = [teacher("T1", "Maths", availability=("111", "101")), teacher("T2", "Law")]
    result = solve(term(*doubles, course("G1 Law"), periods=3, teachers=teachers))
    assert [str(finding.message) for finding in result.findings[:2]] == [
        "It is impossible to place every hour of G1 Maths, G2 Maths. This involves T1, G1, G2."
        " They would fit after making T1 available on Tue at 09:00.",
        "No timetable can place more hours than this one.",
    ]


def test_not_found_in_the_time_is_not_called_impossible():
    result = solve(sample_term(), Options(seconds=1e-6))
    codes = {finding.code for finding in result.findings}
    assert result.score.unplaced and not result.optimal
    assert "not_found" in codes and "impossible" not in codes


def test_the_papers_method_fills_days_greedily_and_anneals_within_them():
    courses = [course(f"G{g} {subject}", 3) for g in range(3) for subject in "ABC"]
    problem = term(*courses, days=3, periods=9, rooms=[Room(f"R{n}") for n in range(3)])
    result = solve(problem, Options(method="paper", cooling=Cooling(chain_length=50), seconds=120))
    assert result.score.complete and not result.score.over
    assert [sum(x.day == day for x in result.timetable.lectures) for day in range(3)] == [18, 9, 0]
    first, last = result.curve[0].figures, result.curve[-1].figures
    assert last["group_idle"] < first["group_idle"]
