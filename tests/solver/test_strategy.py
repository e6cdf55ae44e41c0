"""What the rounds of annealing aim at."""

from dataclasses import replace

import pytest

from solver.options import Options
from solver.pipeline import Run
from solver.problem import Rule, Timetable
from solver.sample import sample_term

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
