"""Terms with students, each result judged by the referee: python -m benchmarks.students DATA

DATA is as for benchmarks.targets. The other faculties are its faculty with other days off and other choices.
A run stops once it is complete, with no compulsory rule broken, no student's clash and no oversized room.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.common import header, load, peak_memory, row, shuffled
from benchmarks.targets import confirm
from solver.cohorts import cohorts
from solver.options import Options, Result
from solver.pipeline import solve
from solver.problem import Problem, Timetable
from solver.sample_faculty import sample_faculty
from solver.score import Score, score

SECONDS = 30
HEADS = 50_000


def another_faculty(problem: Problem, seed: int) -> Problem:
    """The teachers trade charts, and each student takes others of the courses that their group's students chose."""
    rng = random.Random(seed)
    charts = rng.sample([teacher.availability for teacher in problem.teachers], len(problem.teachers))
    offered = {
        x.groups: {c for y in problem.students if y.groups == x.groups for c in y.courses} for x in problem.students
    }
    students = (
        replace(x, courses=tuple(rng.sample(sorted(offered[x.groups]), len(x.courses)))) for x in problem.students
    )
    teachers = (replace(teacher, availability=chart) for teacher, chart in zip(problem.teachers, charts, strict=True))
    return replace(problem, teachers=tuple(teachers), students=tuple(students))


def with_more_heads(problem: Problem, _seed: int) -> Problem:
    students = (replace(problem.students[n % len(problem.students)], id=str(n)) for n in range(HEADS))
    return replace(problem, students=tuple(students))


def is_good(problem: Problem, found: Score) -> bool:
    rules = (rule for rule in problem.rules if rule.active)
    oversized = sum(amount for rule, amount in zip(rules, found.amounts, strict=True) if rule.kind == "oversized")
    return found.complete and not (found.over or found.student_clashes or oversized)


def attempt(problem: Problem, seed: int, whole_time: bool) -> Result:
    seen = [Timetable()]
    return solve(
        problem,
        Options(seconds=SECONDS, seed=seed),
        checkpoint=seen.append,
        stop=lambda: not whole_time and is_good(problem, score(problem, seen[-1])),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", default="", help="only the terms whose name has this in it")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--whole-time", action="store_true", help=f"search for all {SECONDS} s, and judge the end")
    arguments = parser.parse_args()
    faculty, electives = (load(arguments.data / f"terms/{name}.json")[0] for name in ("faculty", "electives"))
    terms: dict[str, Callable[[int], Problem]] = {
        "faculty": lambda _seed: faculty,
        "other faculties": partial(another_faculty, faculty),
        "the sample faculty": lambda _seed: sample_faculty(),
        "electives": lambda _seed: electives,
        f"electives for {HEADS:,}": partial(with_more_heads, electives),
    }
    header(["term", "students", "cohorts", "met", "no clash: median (s)", "slowest (s)", "ended: slowest (s)"])
    for name in (name for name in terms if arguments.only in name):
        met, times, ends = 0, [], []
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
            problem = shuffled(terms[name](seed), seed)
            result = attempt(problem, seed, arguments.whole_time)
            confirm(arguments.data, problem, Timetable(), result)
            met += is_good(problem, result.score)
            clean = (x for x in result.curve if not any(x.figures[m] for m in ("unplaced", "over", "student_clashes")))
            times.append(next((point.seconds for point in clean), float("inf")))
            ends.append(result.seconds)
        counts = len(problem.students), len(cohorts(problem)), f"{met} of {len(times)}"
        row([name, *counts, median(times), max(times), max(ends)])
    print(peak_memory())


if __name__ == "__main__":
    main()
