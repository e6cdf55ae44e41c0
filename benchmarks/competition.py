"""ITC-2007 by the competition's own cost, beside its winner: python -m benchmarks.competition DATA

DATA has itc2007/, with the instances and competition.csv, and tools/itc_cost.py, which judges every result.
"""

from __future__ import annotations

import argparse
import csv
import runpy
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.common import add_jobs, header, in_parallel, load, peak_memory, row, threads_for
from scheduling.exchange.term_file import to_data
from solver.options import Options
from solver.pipeline import solve

EARLY = 10  # Seconds.


def attempt(arguments: argparse.Namespace, name: str) -> tuple[int, int, int]:
    """The cost early on and at the end, and our bound."""
    path = arguments.data / f"itc2007/{name}.ctt"
    problem, start = load(path, rules="competition")
    options = Options(seconds=arguments.seconds, seed=arguments.seed, threads=threads_for(arguments))
    result = solve(problem, options, start)
    judge = runpy.run_path(str(arguments.data / "tools/itc_cost.py"))["cost"]
    verdict = judge(path, to_data(problem, result.timetable)["timetable"])
    if verdict != {"feasible": True, "cost": result.score.wishes}:
        raise SystemExit(f"{name} is infeasible, or the judge disagrees: {verdict}")
    early = [point.figures["wishes"] for point in result.curve if point.seconds <= EARLY] or [verdict["cost"]]
    return early[-1], verdict["cost"], result.bounds["wishes"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seconds", type=float, default=100)
    parser.add_argument("--seed", type=int, default=0)
    add_jobs(parser)
    arguments = parser.parse_args()
    _, *published = csv.reader((arguments.data / "itc2007/competition.csv").read_text().splitlines())
    header(["instance", "best known", "the winner's best run", f"puvtt by {EARLY} s", "puvtt", "our bound"])
    rows = []
    results = in_parallel(partial(attempt, arguments), [name for name, *_ in published], arguments.jobs)
    for (name, known, winner), ours in zip(published, results, strict=True):
        rows.append((int(known), int(winner), *ours))
        row([name, *rows[-1]])
    row(["mean", *(float(mean(column)) for column in zip(*rows, strict=True))])
    print(peak_memory())


if __name__ == "__main__":
    main()
