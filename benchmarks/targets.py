"""The solver against its targets: python -m benchmarks.targets DATA

DATA has terms/, itc2007/, cases/ and tools/referee.py, which judges every result.
"""

from __future__ import annotations

import argparse
import csv
import json
import runpy
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.common import SHOWN, brief, figures, header, load, peak_memory, reaches, row, shuffled, time_to
from scheduling.exchange.term_file import to_data
from solver.options import Options, Progress, Result
from solver.pipeline import solve
from solver.problem import Problem, Timetable
from solver.score import decisive_ranks

REAL_OPTIMA = {
    "CGT": (6, 3, 14),
    "GCT": (6, 3, 14),
    "CTG": (6, 4, 13),
    "GTC": (7, 3, 10),
    "TCG": (7, 4, 9),
    "TGC": (7, 4, 9),
}


class Target(NamedTuple):
    path: Path
    order: str
    seconds: float
    figures: dict[str, int]
    words: tuple[str, ...] = ()


def goal(aims: tuple[int, ...], over: int = 0) -> dict[str, int]:
    return {"unplaced": 0, "over": over, **dict(zip(SHOWN, aims, strict=True))}


def targets(data: Path) -> Iterator[Target]:
    for order, optimum in REAL_OPTIMA.items():
        yield Target(data / "terms/upv-2018.json", order, 10, goal(optimum))
    yield Target(data / "terms/planted-1x.json", "GCT", 3, goal((6, 0, 0)))
    yield Target(data / "terms/planted-10x.json", "GCT", 60, goal((54, 0, 0)))
    for name, _hours, best, *_ in list(csv.reader((data / "itc2007/reference.csv").read_text().splitlines()))[1:]:
        over, *aims = map(int, best.split("/"))
        yield Target(data / f"itc2007/{name}.ctt", "CGT", 10, goal(tuple(aims), over))
    yield Target(data / "terms/upv-2018-wishes.json", "ALL", 10, {"unplaced": 0, "over": 0, "sum": 67})
    yield Target(data / "terms/planted-weeks-1x.json", "GCT", 10, goal((6, 0, 0)))
    for folder in ("cases", "cases/rules", "cases/weeks"):
        for name, case in json.loads((data / folder / "expected.json").read_text()).items():
            path = data / folder / f"{name}.json"
            values = case.get("unplaced", 0), case["over"], case.get("student_clashes", 0), *case["aims"]
            wanted = dict(zip(decisive_ranks(case["order"]), values, strict=False))
            yield Target(path, case["order"], 3, wanted, tuple(case.get("findings_name", ())))


def attempt(problem: Problem, start: Timetable, target: Target, seed: int, until_met: bool) -> Result:
    seen: list[Progress] = []

    def stop() -> bool:
        return until_met and not target.words and reaches(seen[-1].figures, target.figures, target.order)

    options = Options(order=target.order, seconds=target.seconds, seed=seed)
    return solve(shuffled(problem, seed), options, start, progress=seen.append, stop=stop)


def confirm(data: Path, problem: Problem, start: Timetable, result: Result) -> None:
    referee = runpy.run_path(str(data / "tools/referee.py"))["score"]
    judged = referee(to_data(problem, start), to_data(problem, result.timetable)["timetable"])
    ours = {"broken": [], "amounts": list(result.score.amounts), **result.score.figures()}
    if not ours.items() <= judged.items():
        raise SystemExit(f"The referee disagrees on {problem.name}: {judged}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", default="", help="only the files whose name has this in it")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--until-met", action="store_true", help="stop each run at its target")
    arguments = parser.parse_args()
    header(
        [
            "input",
            "order",
            "met",
            "proven",
            "best",
            "worst",
            "highest bounds",
            "complete by (s)",
            "target: median (s)",
            "slowest (s)",
            "ended: median (s)",
            "split days",
            "room changes",
        ]
    )
    for target in (t for t in targets(arguments.data) if arguments.only in str(t.path.relative_to(arguments.data))):
        problem, start = load(target.path)
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
        results = [attempt(problem, start, target, seed, arguments.until_met) for seed in seeds]
        for result in results:
            confirm(arguments.data, problem, start, result)
        told = [all(word in " ".join(str(f.message) for f in r.findings) for word in target.words) for r in results]
        met = sum(
            said and reaches(figures(r.score), target.figures, target.order)
            for r, said in zip(results, told, strict=True)
        )
        valid = {rank: target.figures[rank] for rank in ("unplaced", "over")}
        complete = [time_to(r, valid, target.order) or float("inf") for r in results]
        times = [time_to(r, target.figures, target.order) or float("inf") for r in results]
        best, worst = (end((r.score for r in results), key=lambda score: score.key(target.order)) for end in (min, max))
        bounds = "/".join(str(max(r.bounds[aim] for r in results)) for aim in results[0].bounds)
        comfort = [
            f"{min(v)}-{max(v)}"
            for v in ([getattr(r.score, m) for r in results] for m in ("split_days", "room_changes"))
        ]
        counts = [f"{count}/{len(results)}" for count in (met, sum(r.optimal for r in results))]
        seconds = [max(complete), median(times), max(times), median(r.seconds for r in results)]
        row([target.path.stem, target.order, *counts, brief(best), brief(worst), bounds, *seconds, *comfort])
    print(peak_memory())


if __name__ == "__main__":
    main()
