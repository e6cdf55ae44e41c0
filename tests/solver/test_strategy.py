"""What the rounds of annealing aim at."""

from dataclasses import replace

import pytest

from solver.options import Options
from solver.pipeline import Run
from solver.problem import Lecture, Rule, Timetable
from solver.sample import sample_term
from solver.tuning import Tuning
from tests.builders import course, term

pytestmark = pytest.mark.slow

WISHING = replace(sample_term(), rules=(Rule("start_times", groups="all", max=1, weight=1),))


@pytest.mark.parametrize(
    ("order", "open_rank", "left_aside"),
    [
        ("GCT", "group_idle", True),
        ("GWCT", "group_idle", True),
        ("GCT", "wishes", False),
        ("GWCT", "rooms", False),
        ("WGCT", "wishes", False),
        ("ALL", "sum", False),
    ],
)
def test_some_rounds_leave_wishes_aside_only_for_a_rank_above_them(order, open_rank, left_aside):
    run = Run(WISHING, Options(order=order, threads=1), Timetable(), lambda _: None)
    run.tasks()
    weights = {run.searchers[0].strategy.weights(open_rank).wishes for _ in range(100)}
    assert (0 in weights) == left_aside
    assert max(weights) > 0


@pytest.mark.parametrize(("keeping_effort", "rooms"), [(0, 1), (200, 2)])
def test_a_trial_of_advice_begins_with_the_rooms_in_use_while_idle_time_outranks_them(keeping_effort, rooms):
    problem = term(course("G1 Art"), course("G1 Law"), days=1)
    lectures = (Lecture("G1 Art", 0, 0, 1, "R1", locked=True), Lecture("G1 Law", 0, 3, 1, "R2"))
    start = Timetable(lectures, {"G1 Art": "T Art", "G1 Law": "T Law"})
    run = Run(
        problem,
        Options(order="GCT", threads=1),
        start,
        lambda _: None,
        Tuning().but(keeping={"effort": keeping_effort}),
    )
    run.tasks()
    searcher = run.searchers[0]
    in_two_rooms = searcher.best._replace(figures={**searcher.best.figures, "rooms": 2})
    assert searcher.strategy.rooms(in_two_rooms, "group_idle") == rooms
    assert searcher.strategy.rooms(in_two_rooms, "rooms") == 1
