"""The annealing under weeks. CP-SAT is kept out, or on terms this small it would make up for any fault."""

import random
from dataclasses import replace

import pytest

from solver.annealing.annealer import Annealer
from solver.annealing.warmup import compile_kernel
from solver.messages import Contradiction
from solver.options import Options
from solver.pipeline import Run, solve
from solver.preparation.housing import house
from solver.preparation.indexed_term import NONE, IndexedTerm, Placement, Plan
from solver.problem import MAX_WEEKS, Lecture, Room, Rule, Timetable, Walk
from solver.sample import sample_term
from solver.score import ranks
from solver.tuning import Tuning
from tests.builders import course, term
from tests.solver.test_annealer import plain_figures, started

WEEKS = {"odd": "1010", "even": "0101", "early": "1100"}
IN_PAIRS = {"a": "110", "b": "011", "c": "101"}
EITHER = ("odd", "even")
NOBODY = {"teachers": ()}


def annealed(problem, start=None, **options):
    compile_kernel()
    tuning = Tuning().but(proofs={"prover_share": 0, "prover_start": -1})
    options = Options(seconds=60, patience=0.2, threads=1, **options)
    run = Run(problem, options, start or Timetable(), lambda _: None, tuning)
    run.search(lambda: False, None)
    result = run.result()
    assert not result.score.broken
    return result


def rooms(count):
    return [Room(f"R{n}") for n in range(count)]


@pytest.mark.slow
def test_fortnightly_labs_share_a_slot_a_room_and_a_teacher():
    labs = (course(f"G{n} Lab", weeks=EITHER) for n in range(6))
    result = annealed(term(*labs, days=1, periods=3, weeks=WEEKS))
    assert (result.score.unplaced, result.score.rooms) == (0, 1)
    assert {(x.period, x.weeks) for x in result.timetable.lectures} == {(p, w) for p in range(3) for w in EITHER}


@pytest.mark.slow
@pytest.mark.parametrize(("there_are", "unplaced", "used"), [(4, 0, 3), (2, 1, 2)])
def test_lectures_that_meet_in_pairs_need_a_room_each(there_are, unplaced, used):
    courses = (course(f"{name} Law", weeks=(name,), **NOBODY) for name in IN_PAIRS)
    result = annealed(term(*courses, days=1, periods=1, rooms=rooms(there_are), weeks=IN_PAIRS))
    assert (result.score.unplaced, result.score.rooms, result.curve[-1].figures["rooms"]) == (unplaced, used, used)


@pytest.mark.slow
def test_the_search_goes_room_by_room_where_counting_misleads():
    """Counting is content with all three in the first period, which only "rather not" speaks against leaving."""
    courses = (course(f"{name} Law", weeks=(name,), availability=("1?",), **NOBODY) for name in IN_PAIRS)
    found = annealed(term(*courses, days=1, periods=2, rooms=rooms(3), weeks=IN_PAIRS)).score
    assert (found.unplaced, found.rooms, found.rather_not) == (0, 2, 2)


@pytest.mark.parametrize(
    ("lectures", "needed"),
    [
        ([(0, 2, None), (1, 2, "odd"), (2, 2, "odd"), (3, 2, None), (1, 3, "even")], 3),  # They meet in a ring.
        ([(0, 3, "odd"), (1, 1, "even"), (1, 2, "even"), (2, 1, None)], 2),  # The first room tried is the wrong one.
    ],
)
def test_a_pool_is_housed_in_the_fewest_rooms(lectures, needed):
    courses = (
        course(f"G{n} Law", length, blocks=(length,), weeks=(weeks,) if weeks else ())
        for n, (_period, length, weeks) in enumerate(lectures)
    )
    indexed = IndexedTerm(term(*courses, periods=5, rooms=rooms(4), weeks=WEEKS), Timetable())
    placed = [Placement(n, 0, *x[:2], 0, indexed.pattern_of[x[2]]) for n, x in enumerate(lectures)]
    given = house(indexed, Plan(placed, []))
    assert len({given[x] for x in placed}) == needed
    assert not any(
        indexed.cells(x) & indexed.cells(y) for x in placed for y in placed if x != y and given[x] == given[y]
    )


@pytest.mark.slow
def test_a_group_keeps_its_room_in_every_week():
    courses = [
        course(f"G{n} {subject}", weeks=weeks, **NOBODY)
        for n in range(3)
        for subject, weeks in (("Law", ()), ("Art", ("odd",)), ("Lab", ("even",)), ("Gym", ()))
    ]
    found = annealed(term(*courses, days=1, periods=3, rooms=rooms(4), weeks=WEEKS)).score
    assert (found.unplaced, found.rooms, found.room_changes) == (0, 3, 0)


@pytest.mark.slow
def test_a_repair_counts_other_weeks_as_a_move_and_keeps_a_locks():
    problem = term(*(course(f"G1 {name}", weeks=EITHER) for name in ("Art", "Lab")), days=1, periods=1, weeks=WEEKS)
    start = Timetable((Lecture("G1 Art", 0, 0, 1, "R2", False, "odd"), Lecture("G1 Lab", 0, 0, 1, "R2", True, "odd")))
    result = annealed(problem, start, repair=True)
    assert [(x.weeks, x.room) for x in result.timetable.lectures] == [("even", "R2"), ("odd", "R2")]
    assert result.score.moved == result.curve[-1].figures["moved"] == 1


@pytest.mark.slow
@pytest.mark.parametrize("other", ["even", "early"])
def test_a_lock_stands_for_whichever_block_the_plan_leaves_it(other):
    lab = course("G1 Lab", 2, block_weeks=(EITHER, ("odd", "early")), **NOBODY)
    indexed = IndexedTerm(term(lab, weeks=WEEKS), Timetable((Lecture(lab.id, 0, 0, 1, "R1", True, "odd"),)))
    annealer, lectures = Annealer(indexed, ranks("GCT"), 0), (Lecture(lab.id, 1, 0, 1, "R1", weeks=other),)
    annealer.load(indexed.plan(Timetable(lectures)), fill=False)
    assert [indexed.layers.patterns[x.pattern] for x in annealer.best_plan().placements] == ["odd", other]


@pytest.mark.slow
def test_lectures_that_must_have_the_same_weeks_change_them_together():
    """Too cold for one to go first, and with no other time to go to."""
    parts = [
        course(f"G1 Part{n}", weeks=EITHER, availability=(marks,), **NOBODY) for n, marks in enumerate(("10", "01"))
    ]
    rival = course("G2 Law", 2, blocks=(2,), weeks=("odd",), **NOBODY)
    rule = Rule("same_weeks", groups=("G1",))
    indexed = IndexedTerm(term(*parts, rival, days=1, periods=2, weeks=WEEKS, rules=(rule,)), Timetable())
    odd, annealer = indexed.pattern_of["odd"], Annealer(indexed, ranks("GCT"), 0)
    annealer.load(Plan([Placement(0, 0, 0, 1, 0, odd), Placement(1, 0, 1, 1, 0, odd)], [NONE] * 3))
    assert annealer.figures["rooms"] == 2
    annealer.anneal(1, 0.001)
    assert (annealer.best_figures["rooms"], annealer.best_figures["over"]) == (1, 0)


@pytest.mark.slow
def test_the_recess_that_is_long_enough_is_used_for_the_walk():
    problem = term(
        course("G1 Law", rooms=("N",), availability=("11", "11")),
        course("G1 Art", rooms=("S",)),
        periods=2,
        rooms=[Room(name, building=name) for name in "NS"],
        rules=(Rule("walking", groups="all"), Rule("days", groups="all", max=1)),
        walks=(Walk(("N", "S"), 15),),
    )
    first, second = problem.periods
    result = annealed(replace(problem, bells={"Tue": (first, replace(second, start="09:15"))}))
    assert (result.score.complete, [x.day for x in result.timetable.lectures]) == (True, [1, 1])


@pytest.mark.slow
def test_totals_are_exact_when_every_week_is_different():
    rng, problem = random.Random(0), sample_term()
    weeks = {f"P{n}": "".join(rng.choices("01", k=MAX_WEEKS)) for n in range(12)}
    courses = tuple(replace(c, weeks=tuple(rng.sample(list(weeks), rng.randint(0, 2)))) for c in problem.courses)
    rules = (Rule("days", groups="all", min=5, weight=1), Rule("at_once", max=4, weight=1))
    annealer = started(replace(problem, weeks=weeks, courses=courses, rules=rules), Timetable(), 1)
    annealer.anneal(5000, 1)
    plain = plain_figures(annealer.indexed, annealer.plan_in_hand())
    assert len(annealer.indexed.layers.weeks) == MAX_WEEKS
    assert all(
        plain[key] == annealer.figures[key] > 0 for key in ("group_idle", "teacher_idle", "wishes", "split_days")
    )


def test_the_papers_method_refuses_weeks():
    problem = term(course("G1 Law"), course("G1 Lab", weeks=EITHER), weeks=WEEKS)
    with pytest.raises(Contradiction, match=r"knows no weeks.*: G1 Lab\."):
        solve(problem, Options(method="paper"))


@pytest.mark.slow
def test_the_papers_method_keeps_a_short_day():
    problem = term(course("G1 Law", 2), course("G1 Art", 2), course("G1 Gym"))
    result = solve(replace(problem, bells={"Mon": problem.periods[:1]}), Options(method="paper"))
    assert (result.score.complete, [x.period for x in result.timetable.lectures if x.day == 0]) == (True, [0])
