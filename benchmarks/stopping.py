"""The page's default run, which ends when it is proven or has stopped improving: python -m benchmarks.stopping DATA

DATA is as for benchmarks.targets.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.common import figures, header, load, peak_memory, reaches, row, shuffled, time_to
from benchmarks.targets import Target, targets
from scheduling import limits
from solver.options import Options
from solver.pipeline import solve

SEEDS = {"upv-2018": 20, "upv-2018-wishes": 10, "planted-10x": 10}


def cases(data: Path) -> Iterator[Target]:
    """Wishes that rank last leave the optimum of the other aims as it is."""
    for target in (t for t in targets(data) if t.path.stem in SEEDS and t.order == "GCT"):
        yield target
        if target.path.stem == "upv-2018":
            yield target._replace(path=target.path.with_stem("upv-2018-wishes"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--only", default="", help="only the terms whose name has this in it")
    arguments = parser.parse_args()
    header(
        ["term", "has the optimum", "proven", "optimum: median (s)", "slowest (s)", "ends: median (s)", "slowest (s)"]
    )
    for target in (t for t in cases(arguments.data) if arguments.only in t.path.stem):
        problem, start = load(target.path)
        results = [
            solve(shuffled(problem, seed), Options(seconds=limits.RUN_SECONDS, patience=1, seed=seed), start)
            for seed in range(arguments.first_seed, arguments.first_seed + SEEDS[target.path.stem])
        ]
        met = sum(reaches(figures(result.score), target.figures, target.order) for result in results)
        found = [time_to(result, target.figures, target.order) or float("inf") for result in results]
        ends = [result.seconds for result in results]
        counts = [f"{count}/{len(results)}" for count in (met, sum(result.optimal for result in results))]
        row([target.path.stem, *counts, median(found), max(found), median(ends), max(ends)])
    print(peak_memory())


if __name__ == "__main__":
    main()
