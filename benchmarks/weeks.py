"""What weeks cost the search: python -m benchmarks.weeks DATA

DATA is as for benchmarks.targets. The terms that it solves are those of benchmarks.planting, a new one for each seed.
"""

from __future__ import annotations

import argparse
import random
import time
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from statistics import median

from benchmarks.common import brief, header, load, row, time_to
from benchmarks.planting import LOAD, planted, with_weeks
from benchmarks.targets import Target, attempt, confirm, goal
from solver.annealing.annealer import Annealer
from solver.annealing.warmup import compile_kernel
from solver.preparation.indexed_term import IndexedTerm, Plan
from solver.preparation.staffing import choose_teachers
from solver.problem import MAX_WEEKS, Problem, Timetable
from solver.score import ranks, score
from solver.tuning import Tuning

MOVES, TURNS = 100_000, 25
SECONDS = 60


def in_layers(problem: Problem, count: int) -> Problem:
    """Each course misses one of so many weeks. Any two still meet, so the moves are those of the term as it was."""
    weeks = {f"not {week}": "1" * week + "0" + "1" * (count - week - 1) for week in range(count)}
    courses = (replace(course, weeks=(name,)) for course, name in zip(problem.courses, cycle(weeks)))
    return replace(problem, weeks=weeks, courses=tuple(courses))


def warmed(problem: Problem) -> Annealer:
    indexed = IndexedTerm(problem, Timetable())
    annealer = Annealer(indexed, ranks("GCT"), 0)
    annealer.load(Plan([], choose_teachers(indexed, [], random.Random(0))))
    annealer.anneal(5 * MOVES, Tuning().heat.warm)
    return annealer


def nanoseconds_a_move(annealer: Annealer) -> float:
    began = time.process_time()
    annealer.anneal(MOVES, Tuning().heat.warm)
    return (time.process_time() - began) / MOVES * 1e9


def cost_of_a_move(data: Path) -> None:
    plain, in_turns = (load(data / f"terms/{name}.json")[0] for name in ("planted-1x", "planted-weeks-1x"))
    terms = {"planted-1x": plain} | {f"The same in {n} layers": in_layers(plain, n) for n in (4, MAX_WEEKS)}
    terms["planted-weeks-1x"] = in_turns
    annealers = list(map(warmed, terms.values()))
    turns = [list(map(nanoseconds_a_move, annealers)) for _ in range(TURNS)]
    costs = list(map(median, zip(*turns, strict=True)))
    header(["term", "layers", "a move (ns)", "ratio"])
    for name, annealer, cost in zip(terms, annealers, costs, strict=True):
        row([name, len(annealer.indexed.layers.weeks), round(cost), cost / costs[0]])


def time_to_the_optimum(arguments: argparse.Namespace, programmes: int) -> None:
    data, doubles = arguments.data, arguments.doubles
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    times, scores = [], []
    for seed in seeds:
        problem, best = with_weeks(*planted(programmes, seed, doubles=doubles, load=arguments.load), seed)
        optimum = score(problem, best)
        if not optimum.complete or optimum.over or optimum.group_idle or optimum.teacher_idle:
            raise SystemExit(f"The planted timetable of seed {seed} has faults: {brief(optimum)}")
        target = Target(data, "GCT", SECONDS, goal((optimum.rooms, 0, 0)))
        result = attempt(problem, Timetable(), target, seed, until_met=True)
        confirm(data, problem, Timetable(), result)
        times.append(time_to(result, target.figures, target.order) or float("inf"))
        scores.append(result.score)
    met, worst = sum(seconds <= SECONDS for seconds in times), max(scores, key=lambda found: found.key("GCT"))
    lectures = "doubles" if doubles else "single hours"
    row([programmes, lectures, brief(optimum), f"{met} of {len(seeds)}", median(times), max(times), brief(worst)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--programmes", type=int, nargs="*", default=[1, 3], help="of 381 hours a week each")
    parser.add_argument("--doubles", action="store_true", help="adjacent hours are one lecture")
    parser.add_argument("--load", type=int, default=LOAD, help="the most courses of a teacher in the planted timetable")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=100)
    arguments = parser.parse_args()
    compile_kernel()
    cost_of_a_move(arguments.data)
    header(["programmes", "lectures", "optimum", "met", "median (s)", "slowest (s)", "worst"])
    for programmes in arguments.programmes:
        time_to_the_optimum(arguments, programmes)


if __name__ == "__main__":
    main()
