"""When a run ends, and what running out of time may be taken to mean."""

from dataclasses import replace

import pytest

from solver.board import Board
from solver.exact import anchors
from solver.messages import Undecided
from solver.options import Options
from solver.pipeline import Run, solve
from solver.preparation.indexed_term import IndexedTerm, Plan
from solver.preparation.room_budget import RoomNeeds
from solver.problem import Group, Lecture, Room, Rule, Timetable
from solver.sample import sample_term
from solver.tuning import Tuning
from tests.builders import course, teacher, term

START_TIMES = replace(sample_term(), rules=(Rule("start_times", groups="all", max=1, weight=1),))


def board_that_improved_after(work, **options):
    board = Board(Options(**options), Tuning().but(patience={"work": 10}), lectures=100)
    board.work = work
    board.offer(Plan([], []), dict.fromkeys(board.ranks, 1))
    return board


@pytest.mark.parametrize(("improved_after", "patience", "wait"), [(0, 1, 1000), (0, 3, 3000), (5000, 1, 5000)])
def test_patience_is_work_by_the_terms_size_and_the_runs_history(improved_after, patience, wait):
    board = board_that_improved_after(improved_after, patience=patience)
    board.count(wait - 1)
    assert not board.stalled
    board.count(1)
    assert board.stalled
    board.offer(Plan([], []), dict.fromkeys(board.ranks, 0))
    assert board.waited == 0


@pytest.mark.parametrize(("order", "wait"), [("GCT", 1000), ("WGCT", 5000)])
def test_a_late_gain_on_wishes_earns_a_long_wait_unless_they_rank_last(order, wait):
    board = board_that_improved_after(0, patience=1, order=order)
    board.work = 5000
    board.offer(Plan([], []), {**board.figures, "wishes": 0})
    board.count(wait - 1)
    assert not board.stalled
    board.count(1)
    assert board.stalled


def test_a_time_limit_alone_never_stalls():
    board = board_that_improved_after(0)
    board.count(10**9)
    assert not board.stalled


@pytest.mark.slow
def test_a_run_that_cannot_be_proven_ends_by_itself_and_says_so():
    waits = []
    result = solve(START_TIMES, Options(seconds=3600, patience=0.02), progress=lambda point: waits.append(point.waited))
    assert result.stalled and not result.optimal and result.score.complete
    assert 0 < max(waits) <= 1


@pytest.mark.slow
def test_the_same_work_is_counted_for_the_same_moves():
    def work():
        run = Run(START_TIMES, Options(threads=1), Timetable(), lambda _: None)
        run.tasks()
        return run.searchers[0].annealer.anneal(20_000, 0.5)

    assert work() == work() > 20_000


@pytest.mark.slow
def test_running_out_of_time_on_the_locks_is_no_contradiction(monkeypatch):
    problem, start = term(course("G1 Maths", 2)), Timetable((Lecture("G1 Maths", 0, 0, locked=True),))
    assert solve(problem, start=start).score.complete
    monkeypatch.setattr(anchors, "PATIENCE", 1e-12)
    with pytest.raises(Undecided) as caught:
        solve(problem, start=start)
    assert [finding.code for finding in caught.value.findings] == ["not_found"]


def test_rooms_that_are_closed_in_a_shift_do_not_count_for_it():
    shift = ("1100", "1100")
    rooms = [Room("R1", availability=("1011", "1111")), Room("R2", availability=("1111", "1011"))]
    problem = term(course("G1 Maths", 4), groups=[Group("G1", availability=shift)], rooms=rooms)
    evening = replace(problem, courses=(*problem.courses, course("G2 Law")), groups=(*problem.groups, Group("G2")))
    assert RoomNeeds(IndexedTerm(replace(evening, teachers=term(*evening.courses).teachers), Timetable())).fewest == 2


@pytest.mark.parametrize(("gap", "is_tried"), [(0, False), (10, True)])
def test_a_hopeful_proof_outlasts_the_patience(gap, is_tried):
    """Ana comes only first and Luis only last, so G1 waits, and only CP-SAT can say that it must."""
    staff = [teacher("Ana", "Art", availability=("1000",)), teacher("Luis", "Law", availability=("0001",))]
    problem = term(course("G1 Art"), course("G1 Law"), days=1, teachers=staff)
    tuning = Tuning().but(proofs={"last_gap": gap})
    run = Run(problem, Options(order="GCT", patience=1, threads=1), Timetable(), lambda _: None, tuning)
    run.tasks()
    run.board.prove("group_idle", 1)
    job = run.searchers[0].prover.last_job()
    run.board.stalled = True
    assert bool(job) == is_tried
    if job:
        job()
    assert run.board.proven == is_tried
    assert not run.searchers[0].prover.engine.left()
