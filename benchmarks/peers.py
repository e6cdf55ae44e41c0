"""Us beside the paper's method, CP-SAT and FET, in one run: python -m benchmarks.peers TERM...

The target is the score that we reach on the first seed. A ratio is a peer's time to it over our median time.
"""

from __future__ import annotations

import argparse
from pathlib import Path
from statistics import median

from benchmarks import fet, monolith
from benchmarks.common import brief, figures, header, load, row, time_to
from solver.options import Options
from solver.pipeline import solve
from solver.score import ORDERS, Score, score


def outcome(seconds: float | None, found: Score | None, ours: float, limit: float) -> str:
    if seconds is None:
        return f"not in {limit:.0f} s (over {limit / ours:.0f}x); best {brief(found) if found else 'none'}"
    return f"{seconds:.2f} s ({seconds / ours:.1f}x)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("terms", type=Path, nargs="+")
    parser.add_argument("--order", choices=ORDERS, default="CGT")
    parser.add_argument("--seconds", type=float, default=10, help="our time limit")
    parser.add_argument("--limit", type=float, default=60, help="the peers' time limit")
    parser.add_argument("--seeds", type=int, default=3, help="runs of ours, and of FET while it succeeds")
    arguments = parser.parse_args()
    order, limit = arguments.order, arguments.limit
    header(["input", "target", "puvtt (s)", "paper's method", "CP-SAT", "FET, given our teachers"])
    for path in arguments.terms:
        problem, start = load(path)
        results = [
            solve(problem, Options(order=order, seconds=arguments.seconds, seed=200 + n), start)
            for n in range(arguments.seeds)
        ]
        target = figures(results[0].score)
        ours = median(time_to(result, target, order) or float("inf") for result in results)
        paper = solve(problem, Options(order=order, seconds=limit, method="paper"), start)
        paper_time = time_to(paper, target, order)
        if not fet.accepts(problem, results[0].timetable, limit):
            raise SystemExit("FET was given a harder problem than ours.")
        fet_times: list[float] = []
        while len(fet_times) < arguments.seeds and limit not in fet_times:
            took, timetable = fet.run(problem, results[0].timetable, limit)
            if timetable and score(problem, timetable).key(order)[:7] > results[0].score.key(order)[:7]:
                raise SystemExit(f"FET was given an easier problem than ours: {brief(score(problem, timetable))}")
            fet_times.append(took or limit)
        row(
            [
                path.stem,
                brief(results[0].score),
                ours,
                outcome(paper_time, None, ours, limit) if paper_time else f"ends at {brief(paper.score)}",
                outcome(*monolith.run(problem, start, order, target, limit), ours, limit),
                outcome(median(fet_times) if median(fet_times) < limit else None, None, ours, limit),
            ]
        )


if __name__ == "__main__":
    main()
