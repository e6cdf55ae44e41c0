"""The time to a proof, beside CP-SAT alone: python -m benchmarks.proofs TERM"""

from __future__ import annotations

import argparse
from pathlib import Path

from benchmarks import monolith
from benchmarks.common import brief, header, load, peak_memory, row, shuffled
from solver.options import Options
from solver.pipeline import solve


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term", type=Path)
    parser.add_argument("--orders", nargs="+", default=["GCT", "CGT"])
    parser.add_argument("--seconds", type=float, default=60, help="for each of us")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--patience", type=float, help="1 runs as the page does")
    parser.add_argument("--skip-peer", action="store_true")
    arguments = parser.parse_args()
    problem, start = load(arguments.term)
    header(["order", "solver", "result", "bounds", "proven", "seconds"])
    for order in arguments.orders:
        for seed in arguments.seeds:
            options = Options(order=order, seconds=arguments.seconds, seed=seed, patience=arguments.patience)
            result = solve(shuffled(problem, seed), options, start)
            bounds = "/".join(map(str, result.bounds.values()))
            row([order, f"puvtt, seed {seed}", brief(result.score), bounds, result.optimal, result.seconds])
    memory = peak_memory()
    for order in () if arguments.skip_peer else arguments.orders:
        took, best = monolith.prove(problem, start, order, arguments.seconds)
        row([order, "CP-SAT alone", brief(best) if best else "none", "", bool(took), took or arguments.seconds])
    print(memory)


if __name__ == "__main__":
    main()
