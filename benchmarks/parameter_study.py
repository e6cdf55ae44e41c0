"""The paper's parameter study: python -m benchmarks.parameter_study TERM --out FOLDER

Nine schedules, in which each pair of values of two parameters meets once, by the seven evaluation functions.
"""

from __future__ import annotations

import argparse
import csv
from itertools import product
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from benchmarks.common import SHOWN, header, load, row
from solver.annealing.paper import evaluation_factors
from solver.options import Cooling, Options, Result
from solver.pipeline import solve
from solver.score import ORDERS

INITIAL, FINAL, FACTOR, CHAIN = (1.0, 10.0, 100.0), (0.001, 0.01, 0.1), (0.85, 0.9, 0.95), (100, 300, 1000)
POINTS = 100


def covering_array() -> list[tuple[int, int, int, int]]:
    """Two columns count in base 3; the others are their two independent sums."""
    return [(a, b, (a + b) % 3, (a + 2 * b) % 3) for a, b in product(range(3), repeat=2)]


def evaluation(result: Result, order: str, seconds: float) -> float:
    """Of the best timetable by then, or of the first."""
    figures = [result.curve[0], *(point for point in result.curve if point.seconds <= seconds)][-1].figures
    return sum(factor * figures[aim] for aim, factor in evaluation_factors(order).items())


def plot(order: str, rows: list[list[Result]], path: Path) -> None:
    figure = Figure(figsize=(8, 4.5), indexed="constrained")
    axes = figure.subplots()
    for number, results in enumerate(rows, start=1):
        times = [max(result.seconds for result in results) * step / POINTS for step in range(1, POINTS + 1)]
        axes.plot(
            times, [mean(evaluation(result, order, t) for result in results) for t in times], label=f"row {number}"
        )
    axes.set(
        title=f"Convergence under {order}", xlabel="seconds", ylabel="mean evaluation of the best so far", xscale="log"
    )
    axes.legend(ncols=3)
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term", type=Path)
    parser.add_argument("--out", type=Path, default=Path("benchmark-results"))
    parser.add_argument("--runs", type=int, default=31)
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    problem, start = load(arguments.term)
    table: list[list[object]] = [
        [
            "order",
            "row",
            "initial",
            "final",
            "factor",
            "chain",
            "minimum",
            "mean",
            "maximum",
            "seconds",
            "unplaced",
            *SHOWN,
        ]
    ]
    header([str(name) for name in table[0]])
    for order in (order for order in ORDERS if order != "PEOPLE"):  # The paper has seven.
        rows = []
        for number, (a, b, c, d) in enumerate(covering_array(), start=1):
            cooling = Cooling(INITIAL[a], FINAL[b], FACTOR[c], CHAIN[d])
            options = (
                Options(order=order, method="paper", cooling=cooling, seed=seed, seconds=600)
                for seed in range(arguments.runs)
            )
            rows.append([solve(problem, each, start) for each in options])
            values = [evaluation(result, order, result.seconds) for result in rows[-1]]
            means = [float(mean(getattr(result.score, name) for result in rows[-1])) for name in ("unplaced", *SHOWN)]
            spread = [min(values), mean(values), max(values), mean(result.seconds for result in rows[-1])]
            table.append([order, number, *map(str, vars(cooling).values()), *spread, *means])
            row(table[-1])
        plot(order, rows, arguments.out / f"convergence-{order}.png")
    with (arguments.out / "study.csv").open("w", newline="") as file:
        csv.writer(file).writerows(table)


if __name__ == "__main__":
    main()
