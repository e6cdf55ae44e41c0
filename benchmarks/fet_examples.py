"""How many of FET's example files are placed completely: python -m benchmarks.fet_examples FOLDER

A run is stopped once every hour has a place.
"""

from __future__ import annotations

import argparse
from collections import Counter
from pathlib import Path
from statistics import median
from xml.etree import ElementTree

from benchmarks.common import header, load, row, time_to
from solver.messages import Contradiction
from solver.options import Options, Progress
from solver.pipeline import solve

NAMED = ("Brazil", "Horario_ISJ", "Computers-Craiova")


def active_hours(path: Path) -> int:
    activities = ElementTree.parse(path).findall("Activities_List/Activity")
    return sum(
        int(activity.findtext("Duration", "")) for activity in activities if activity.findtext("Active") != "false"
    )


def attempt(path: Path, seconds: float) -> tuple[str, int, float]:
    """The outcome, the hours left out, and the seconds to a complete timetable or to the end."""
    problem, start = load(path)
    if problem.hours != active_hours(path):
        raise SystemExit(f"{path} lost hours on import.")
    seen: list[Progress] = []
    try:
        result = solve(
            problem,
            Options(seconds=seconds),
            start,
            progress=seen.append,
            stop=lambda: seen[-1].figures.get("unplaced") == 0,
        )
    except Contradiction:
        return "contradictory", problem.hours, 0.0
    if result.score.complete:
        at = time_to(result, {"unplaced": 0}, "GCT") or result.seconds
        return "complete" if at <= seconds else "late", 0, at
    proven = all(finding.code != "not_found" for finding in result.findings)
    return "proven impossible" if proven else "not found", result.score.unplaced, result.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    arguments = parser.parse_args()
    header(["file", "outcome", "hours left out", "seconds"])
    outcomes = []
    for path in sorted(arguments.folder.rglob("*.fet")):
        outcomes.append(outcome := attempt(path, arguments.seconds))
        if outcome[0] != "complete" or path.stem in NAMED or outcome[2] > 5:
            row([path.relative_to(arguments.folder), *outcome])
    times = [seconds for outcome, _left, seconds in outcomes if outcome == "complete"]
    counts = dict(Counter(outcome for outcome, *_ in outcomes))
    print(f"\n{counts}; median {median(times):.2f} s, slowest {max(times):.2f} s")


if __name__ == "__main__":
    main()
