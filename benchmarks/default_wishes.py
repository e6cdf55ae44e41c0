"""Whether a new term's wishes, under Balanced, do as well as a timetable made by hand.

python -m benchmarks.default_wishes TERM BY_HAND JUDGE
"""

from __future__ import annotations

import argparse
from pathlib import Path

from benchmarks.common import header, load, row, shuffled
from scheduling.services.wishes import with_wishes
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Problem, Timetable
from solver.score import score


def judged(judge: Problem, timetable: Timetable) -> tuple[int, ...]:
    found = score(judge, timetable)
    faults = len(found.broken) + found.unplaced + found.over
    return faults, found.rooms, found.group_idle, found.teacher_idle, *found.amounts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term", type=Path)
    parser.add_argument("by_hand", type=Path, help="the same term with its hand-made timetable")
    parser.add_argument("judge", type=Path, help="the same term with the rules by which both are judged")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, nargs="+", default=range(900, 905))
    arguments = parser.parse_args()
    (problem, start), (judge, _locks) = load(arguments.term), load(arguments.judge)
    by_hand, lost = judged(judge, load(arguments.by_hand)[1]), 0
    kinds = [rule.kind for rule in judge.rules if rule.active]
    header(["timetable", "faults", "rooms", "group idle", "teacher idle", *kinds, "no worse"])
    row(["by hand", *by_hand, ""])
    for seed in arguments.seeds:
        options = Options(order="ALL", seconds=arguments.seconds, seed=seed)
        ours = judged(judge, solve(with_wishes(shuffled(problem, seed), str), options, start).timetable)
        holds = all(own <= theirs for own, theirs in zip(ours, by_hand, strict=True))
        row([f"seed {seed}", *ours, "yes" if holds else "NO"])
        lost += not holds
    return int(lost > 0)


if __name__ == "__main__":
    raise SystemExit(main())
