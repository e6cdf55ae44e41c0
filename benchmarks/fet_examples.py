"""Us beside FET on FET's own files: python -m benchmarks.fet_examples FOLDER JUDGE

JUDGE is a Python script that has FET judge a timetable (`JUDGE FILE.fet SOLVED.json --seconds N`) or solve the file
alone (`JUDGE FILE.fet --seconds N`), and prints `accepted`, `soft` and `seconds` as JSON. Our seconds are by the clock,
and FET's are CPU time. FET uses one core, and with as many jobs as cores so do we. We stop early once there is nothing
left to compare: when no wish is broken, or at the first complete timetable if FET has none.
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import NamedTuple
from xml.etree import ElementTree

from benchmarks.common import add_jobs, header, in_parallel, load, peak_memory, row, threads_for
from scheduling.exchange import term_file
from solver.messages import Contradiction
from solver.options import Options, Progress, Result
from solver.pipeline import solve
from solver.problem import Problem, Timetable


class Verdict(NamedTuple):
    accepted: bool = False
    soft: float = 0.0
    seconds: float = 0.0
    why: str = ""


@dataclass
class Outcome:
    compulsory_left_out: int
    wishes_left_out: int
    ours: str = "contradictory"
    complete_at: float | None = None
    wishes: int | None = None
    judged: Verdict | None = None
    alone: Verdict | None = None


def active_hours(path: Path) -> int:
    activities = ElementTree.parse(path).findall("Activities_List/Activity")
    return sum(int(x.findtext("Duration", "")) for x in activities if x.findtext("Active") not in ("false", "no"))


def ask(judge: Path, seconds: float, *files: Path) -> Verdict:
    command = [sys.executable, str(judge), *map(str, files), "--seconds", str(math.ceil(seconds))]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if not done.stdout:
        raise SystemExit(f"The judge failed on {files[0]}:\n{done.stderr}")
    return Verdict(**{key: value for key, value in json.loads(done.stdout).items() if key in Verdict._fields})


def is_complete(point: Progress) -> bool:
    return point.figures.get("unplaced") == 0 and point.figures.get("over") == 0


def search(problem: Problem, start: Timetable, arguments: argparse.Namespace, until_complete: bool) -> Result:
    seen: list[Progress] = []
    return solve(
        problem,
        Options(seconds=arguments.seconds, seed=arguments.seed, threads=threads_for(arguments)),
        start,
        progress=seen.append,
        stop=lambda: is_complete(seen[-1]) and (until_complete or not seen[-1].figures["wishes"]),
    )


def attempt(arguments: argparse.Namespace, path: Path) -> Outcome:
    problem, start = load(path)
    if problem.hours != active_hours(path):
        raise SystemExit(f"{path} lost hours on import.")
    musts = sum(x.count for x in problem.ignored if x.compulsory)
    outcome = Outcome(musts, sum(x.count for x in problem.ignored) - musts)
    if not arguments.skip_fet:
        outcome.alone = ask(arguments.judge, arguments.seconds, path)
    try:
        result = search(
            problem, start, arguments, arguments.until_complete or bool(outcome.alone and not outcome.alone.accepted)
        )
    except Contradiction:
        return outcome
    if not result.score.complete:
        outcome.ours = f"{result.score.unplaced} unplaced, {result.score.over} over"
        return outcome
    outcome.ours, outcome.wishes = "complete", result.score.wishes
    outcome.complete_at = next((point.seconds for point in result.curve if is_complete(point)), result.seconds)
    with tempfile.TemporaryDirectory() as folder:
        solved = Path(folder, "solved.json")
        solved.write_bytes(term_file.write(problem, result.timetable))
        outcome.judged = ask(arguments.judge, arguments.judge_seconds, path, solved)
    return outcome


def cells(x: Outcome) -> list[object]:
    judged, alone = x.judged, x.alone
    return [
        f"{x.compulsory_left_out} / {x.wishes_left_out}",
        x.ours,
        "" if x.complete_at is None else x.complete_at,
        "" if x.wishes is None else x.wishes / 100,
        "" if not judged else judged.soft if judged.accepted else f"rejected: {judged.why[:60]}",
        "" if not alone else alone.seconds if alone.accepted else "not solved",
        alone.soft if alone and alone.accepted else "",
    ]


def spread(seconds: list[float]) -> str:
    return f", in a median of {median(seconds):.1f} s and at most {max(seconds):.1f} s" if seconds else ""


def totals(outcomes: list[Outcome]) -> None:
    whole = [x for x in outcomes if not x.compulsory_left_out]
    accepted = [x for x in outcomes if x.judged and x.judged.accepted]
    times = [x.complete_at for x in outcomes if x.complete_at is not None]
    print(f"\n{len(outcomes)} files; {len(whole)} import with no compulsory constraint left out.")
    print(f"We complete {len(times)}{spread(times)}. FET accepts {len(accepted)} of these.")
    print(f"Rejected with nothing compulsory left out: {sum(not x.judged.accepted for x in whole if x.judged)}.")
    if any(x.alone for x in outcomes):
        solved = [x.alone.seconds for x in outcomes if x.alone and x.alone.accepted]
        print(f"FET alone solves {len(solved)}{spread(solved)}.")
        both = [(x.judged.soft, x.alone.soft) for x in accepted if x.judged and x.alone and x.alone.accepted]
        print(
            f"Of the {len(both)} that both solve, our soft total is no higher in {sum(a <= b for a, b in both)}:"
            f" {sum(a for a, _ in both):.2f} in all, against FET's {sum(b for _, b in both):.2f}."
        )
        if ratios := [ours / theirs for ours, theirs in both if theirs]:
            print(f"Where FET's is above 0, as on {len(ratios)}, ours is {median(ratios):.2f} of it at the median.")
        races = [(x.complete_at, x.alone.seconds) for x in accepted if x.complete_at and x.alone and x.alone.accepted]
        if races:
            ours, theirs = map(median, zip(*races, strict=True))
            print(f"On those that both solve, the median time is {ours:.1f} s for us and {theirs:.1f} s for FET.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("judge", type=Path)
    parser.add_argument("--seconds", type=float, default=30, help="for each of us, on each file")
    parser.add_argument("--judge-seconds", type=float, default=30, help="for FET to accept our timetable")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every N-th file")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--until-complete", action="store_true", help="stop our search at its first complete timetable")
    parser.add_argument("--skip-fet", action="store_true", help="do not run FET alone")
    add_jobs(parser)
    arguments = parser.parse_args()
    paths = sorted(arguments.folder.rglob("*.fet"))[:: arguments.every]
    if not paths:
        parser.error(f"{arguments.folder} has no .fet file")
    ours = ["ours", "complete (s)", "wishes / 100", "our soft total, by FET"]
    header(["file", "left out: compulsory / wishes", *ours, "FET alone (s)", "its soft total"])
    outcomes = []
    for path, outcome in zip(paths, in_parallel(partial(attempt, arguments), paths, arguments.jobs), strict=True):
        outcomes.append(outcome)
        row([path.relative_to(arguments.folder), *cells(outcomes[-1])])
    totals(outcomes)
    print(peak_memory())


if __name__ == "__main__":
    main()
