"""What advice finds, and by when: python -m benchmarks.advice TERM"""

from __future__ import annotations

import argparse
import time
from functools import partial
from pathlib import Path

from benchmarks.common import header, load, row
from solver.advice.adviser import advise
from solver.advice.pieces import Piece, standing
from solver.annealing.warmup import compile_kernel
from solver.options import Options
from solver.score import Score


def figures(score: Score) -> str:
    aims = f"{score.rooms}/{score.group_idle}/{score.teacher_idle}"
    return f"{aims}/{score.wishes}" if score.wishes else aims


def best(pieces: list[Piece], order: str) -> str:
    piece = min(pieces, key=lambda x: standing(x.score, order), default=None)
    return f"{figures(piece.score)}, {piece.request.name}, size {piece.request.size}" if piece else ""


def note_time(times: list[float], *_found: object) -> None:
    times.append(time.perf_counter())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term", type=Path)
    parser.add_argument("--order", default="GCT")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    arguments = parser.parse_args()
    problem, start = load(arguments.term)
    compile_kernel()
    header(
        [
            "seed",
            "unchanged",
            "pieces",
            "the greatest gain",
            "the best single period",
            "leads tried",
            "first piece (s)",
            "seconds",
        ]
    )
    for seed in arguments.seeds:
        began = time.perf_counter()
        options, shown = Options(order=arguments.order, seconds=arguments.seconds, seed=seed), list[float]()
        advice = advise(problem, options, start, so_far=partial(note_time, shown))
        first = shown[0] - began if shown else ""
        singles = [x for x in advice.pieces if (x.request.kind, x.request.size) == ("opening", 1)]
        found = (best(its, arguments.order) for its in (list(advice.pieces), singles))
        tried, seconds = f"{advice.tried} of {advice.leads}", time.perf_counter() - began
        row([seed, figures(advice.usual), len(advice.pieces), *found, tried, first, seconds])


if __name__ == "__main__":
    main()
