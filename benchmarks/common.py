"""What the benchmarks share."""

from __future__ import annotations

import argparse
import random
import resource
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from scheduling.exchange import formats
from solver.board import Board
from solver.options import Result, allowed_cores
from solver.problem import Problem, Timetable
from solver.score import Score, decisive_ranks

SHOWN = ("rooms", "group_idle", "teacher_idle")

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


def load(path: Path, **answers: str) -> tuple[Problem, Timetable]:
    with path.open("rb") as file:
        imported = formats.read(path.name, file, None, answers)
    return imported.problem, imported.timetable


def shuffled(problem: Problem, seed: int) -> Problem:
    """The same term with its lists in another order, so that no result leans on a file's."""
    rng = random.Random(seed)
    lists = {name: getattr(problem, name) for name in ("rooms", "groups", "teachers", "courses")}
    return replace(problem, **{name: tuple(rng.sample(items, len(items))) for name, items in lists.items()})  # type: ignore[arg-type]


def figures(score: Score) -> dict[str, int]:
    return {**score.figures(), "over": score.over, "sum": score.sum, "people": score.people}


def reaches(found: Mapping[str, int], target: Mapping[str, int], order: str) -> bool:
    """Ranks that the target does not name are not compared."""
    ranks = [rank for rank in decisive_ranks(order) if rank in target]
    return [found[rank] for rank in ranks] <= [target[rank] for rank in ranks]


def time_to(result: Result | Board, target: Mapping[str, int], order: str) -> float | None:
    return next((point.seconds for point in result.curve if reaches(point.figures, target, order)), None)


def brief(score: Score) -> str:
    faults = [
        f"{n} {name}"
        for name, n in (("broken", len(score.broken)), ("unplaced", score.unplaced), ("over", score.over))
        if n
    ]
    wishes = [f"wishes {score.wishes}"] if score.amounts else []
    return ", ".join(["/".join(str(getattr(score, name)) for name in SHOWN), *wishes, *faults])


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=1, help="runs side by side, which share out the cores")


def threads_for(arguments: argparse.Namespace) -> int:
    return max(1, allowed_cores() // int(arguments.jobs))


def in_parallel(work: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int) -> Iterator[Outcome]:
    with ProcessPoolExecutor(jobs) as pool:
        yield from pool.map(work, tasks)


def peak_memory() -> str:
    """Of this process, or of any that it has waited for."""
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return f"\nPeak memory: {peak // 1024} MB"


def row(cells: Iterable[object]) -> None:
    print(
        "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def header(names: Sequence[str]) -> None:
    print()
    row(names)
    row(["---"] * len(names))
