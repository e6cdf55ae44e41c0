"""How fast, and how often, a chain makes room for a lecture: python -m benchmarks.chains TERM

It solves the term, and drops every unlocked lecture on every cell that its own charts allow. Where no chain keeps the
limits, a repair with the lecture locked there says whether there was one to find.
"""

from __future__ import annotations

import argparse
import random
import time
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median, quantiles

from benchmarks.common import add_jobs, header, in_parallel, load, row, threads_for
from scheduling.editing.chains import Chainer
from scheduling.editing.working_timetable import WorkingTimetable
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Lecture, Problem, Timetable
from solver.score import score

Pair = tuple[Lecture, int, int]


def pairs_of(problem: Problem, timetable: Timetable) -> list[Pair]:
    """Without the cells of the course's own lectures, where a drop changes nothing."""
    taken, working = {x.spot for x in timetable.lectures}, WorkingTimetable(problem, timetable)
    chainers = (Chainer(working, x, problem.course, "GCT") for x in timetable.lectures if not x.locked)
    return [
        (x, day, period)
        for chainer in chainers
        for x in [chainer.lecture]
        for day, period in product(range(len(problem.days)), range(len(problem.periods) - x.length + 1))
        if (x.course, day, period, x.length) not in taken and chainer.could_help(day, period)
    ]


def outcome(problem: Problem, timetable: Timetable, pair: Pair) -> tuple[str, int, float]:
    working, began = WorkingTimetable(problem, timetable), time.perf_counter()
    ways = Chainer(working, pair[0], problem.course, "GCT").ways(*pair[1:])
    seconds = time.perf_counter() - began
    if not ways.chains:
        return "none, and proven for moves" if ways.no_moves else "none found", 0, seconds
    best = ways.chains[0]
    return (
        "over a limit" if best.verdict.limits else "a new teacher" if best.change.teachers else "moves",
        best.moves,
        seconds,
    )


def is_repaired(problem: Problem, timetable: Timetable, options: Options, pair: Pair) -> bool:
    lecture, day, period = pair
    there = lecture._replace(day=day, period=period, room=None, locked=True)
    start = Timetable((there, *(x for x in timetable.lectures if x != lecture)), timetable.teachers)
    allowed, met = score(problem, timetable).over, [False]

    def watch(progress: object) -> None:
        figures = getattr(progress, "figures", {})
        met[0] |= bool(figures) and not figures["unplaced"] and figures["over"] <= allowed

    found = solve(problem, options, start, progress=watch, stop=lambda: met[0]).score
    return found.complete and found.over <= allowed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("term", type=Path)
    parser.add_argument("--pairs", type=int, help="a random sample of so many (default: all)")
    parser.add_argument("--repairs", type=int, default=40, help="of the pairs with no chain, so many are repaired")
    parser.add_argument("--seed", type=int, default=0)
    add_jobs(parser)
    arguments, (problem, start) = parser.parse_args(), load(parser.parse_args().term)
    timetable, chance = (
        solve(problem, Options(seconds=60, patience=1, seed=arguments.seed), start).timetable,
        random.Random(0),
    )
    every = pairs_of(problem, timetable)
    pairs = chance.sample(every, min(len(every), arguments.pairs or len(every)))
    found = list(in_parallel(partial(outcome, problem, timetable), pairs, arguments.jobs))
    header(["answer", "pairs", "lectures moved: median", "most", "seconds: median", "most"])
    for kind, count in Counter(kind for kind, _moves, _seconds in found).most_common():
        moves, seconds = zip(*(rest for its, *rest in found if its == kind), strict=True)
        row([kind, count, median(moves), max(moves), median(seconds), max(seconds)])
    missed = [pair for pair, (kind, *_rest) in zip(pairs, found, strict=True) if kind not in ("moves", "a new teacher")]
    options, tried = Options(seconds=10, repair=True, threads=threads_for(arguments)), missed[: arguments.repairs]
    repaired = sum(in_parallel(partial(is_repaired, problem, timetable, options), tried, arguments.jobs))
    chained, lost = len(pairs) - len(missed), len(missed) * repaired / max(1, len(tried))
    print(f"\n{len(pairs)} of {len(every)} pairs. 95% within {quantiles((x[2] for x in found), n=20)[-1]:.2f} s.")
    print(f"A repair mends {repaired} of {len(tried)} of the {len(missed)} with no chain within the limits.")
    print(f"So a chain is found for {chained / (chained + lost):.1%} of the pairs that can be mended.")


if __name__ == "__main__":
    main()
