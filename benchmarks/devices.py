"""What each device of the search is worth, by taking it out: python -m benchmarks.devices DATA FET_FOLDER

DATA is as for benchmarks.targets. Each run has one thread. A device is tried on the work that it is for.
"""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

from benchmarks.common import add_jobs, header, in_parallel, load, reaches, row, time_to
from solver.annealing.warmup import compile_kernel
from solver.options import Options
from solver.pipeline import Run
from solver.tuning import Tuning

VALID = {"unplaced": 0, "over": 0}


class Work(NamedTuple):
    """It is measured by the mean seconds to a target, counting the limit where that is missed, or by a mean figure."""

    files: tuple[str, ...]
    order: str
    seconds: float
    seeds: int
    measure: str | Mapping[str, int]


SCHOOLS = (
    "base2010-23",
    "KalengaPSY2017T1d",
    "8th-highschool",
    "simpler-Italian",
    "RehobothHSY2016T2d",
    "lycee-Farabi",
)
WORKS = {
    "upv": Work(("upv-2018",), "GCT", 6, 6, VALID | {"group_idle": 3, "rooms": 6, "teacher_idle": 14}),
    "wishes": Work(("upv-2018-wishes",), "ALL", 2, 4, "sum"),
    "wishes last": Work(("upv-2018-wishes",), "GCT", 8, 6, VALID | {"group_idle": 3}),
    "planted": Work(("planted-10x",), "GCT", 25, 2, VALID | {"group_idle": 0, "rooms": 54, "teacher_idle": 0}),
    "ITC": Work(("comp07", "comp21"), "WCGT", 5, 1, "wishes"),
    "rooms": Work(("comp12",), "CGT", 8, 2, VALID | {"rooms": 7}),
    "FET": Work(SCHOOLS, "WGCT", 5, 1, VALID),
    "FET ties": Work(("8th-highschool", "lycee-Farabi", "MED_2019-20-1"), "WGCT", 6, 1, VALID),
    "FET soft": Work(SCHOOLS[:4], "WGCT", 4, 1, "wishes"),
}
DEVICES: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = {
    "(nothing)": ({}, tuple(WORKS)),
    "Chains beyond a swap": ({"moves": {"longest_chain": 3}}, ("upv", "ITC", "FET")),
    "Ejections": ({"moves": {"ejecting_share": 0}}, ("upv", "FET")),
    "Aiming at trouble": ({"moves": {"aimed_share": 0}}, ("upv", "planted", "FET", "FET soft")),
    "Changes of teacher": ({"restaffing": {"restaff_share": 0}}, ("upv", "wishes")),
    "Their settling": ({"restaffing": {"settling_stages": 0}}, ("upv", "wishes")),
    "Weights that grow": ({"adapting": {"growth": 1, "hard_growth": 1}}, ("upv", "FET")),
    "Hardening": ({"adapting": {"harden_from": 1}}, ("upv", "wishes", "FET soft")),
    "Ties and good starts": ({"moves": {"lenient_share": 1}}, ("FET ties",)),
    "Insisting on a room": ({"room_moves": {"room_share": 0}}, ("ITC",)),
    "Gathering in a room": ({"room_moves": {"gather_share": 0}}, ("ITC",)),
    "Long rounds for wishes": ({"rounds": {"longest_share_for_wishes": 0, "longest_effort": 1000}}, ("FET soft",)),
    "Trailing wishes left aside": ({"weights": {"trailing_wishes": (1,)}}, ("wishes last",)),
    "One last cooling": ({"last_round": {"begins": 1}}, ("ITC",)),
    "Hot rounds": ({"heat": {"hot_share": 0}}, ("upv", "wishes")),
    "Starting afresh": ({"heat": {"afresh_share": 0}}, ("upv", "wishes")),
    "Low prices for packed rooms": ({"prices": {"packed": 2}}, ("planted",)),
    "Single-minded rounds": ({"single_minded": {"share": 0}}, ("planted", "rooms")),
    "Mending rounds": ({"mending": {"share": 0}}, ("FET",)),
    "Gentler rounds": ({"mending": {"gentler": 1}}, ("FET soft",)),
}


@cache
def find(name: str, *folders: Path) -> Path:
    return next(path for folder in folders for path in sorted(folder.rglob(f"{name}.*")))


def measure(arguments: argparse.Namespace, case: tuple[str, str]) -> float:
    compile_kernel()
    work, tuning, values = WORKS[case[1]], Tuning().but(**DEVICES[case[0]][0]), []
    for name in work.files:
        path = find(name, arguments.data, arguments.fet)
        problem, start = load(path, **({"rules": "competition"} if case[1] == "ITC" else {}))
        for seed in range(arguments.first_seed, arguments.first_seed + work.seeds * arguments.repeats):
            options = Options(order=work.order, seconds=work.seconds, seed=seed, threads=1)
            run = Run(problem, options, start, lambda _: None, tuning)
            if isinstance(work.measure, str):
                run.search(lambda: False, None)
                values.append(float(run.board.figures[work.measure]))
            else:
                run.search(partial(has_reached, run, work.measure), None)
                values.append(time_to(run.board, work.measure, work.order) or work.seconds)
    return mean(values)


def has_reached(run: Run, target: Mapping[str, int]) -> bool:
    return reaches(run.board.figures, target, run.options.order)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("fet", type=Path)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=1, help="so many times the seeds")
    parser.add_argument("--only", nargs="+", default=list(DEVICES), choices=DEVICES, metavar="DEVICE")
    add_jobs(parser)
    arguments = parser.parse_args()
    cases = [(device, work) for device in arguments.only for work in WORKS if work in DEVICES[device][1]]
    values = in_parallel(partial(measure, arguments), cases, arguments.jobs)
    header(["without", *WORKS])
    for device in arguments.only:
        row([device, *(next(values) if work in DEVICES[device][1] else "" for work in WORKS)])


if __name__ == "__main__":
    main()
