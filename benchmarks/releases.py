"""This checkout beside an earlier one, on terms with no rules: python -m benchmarks.releases EARLIER DATA

EARLIER is a checkout of a release, and DATA is as for benchmarks.targets. The two take turns, seed by seed.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.common import header, row
from benchmarks.targets import Target, targets

# It runs in either checkout, so it uses only what both have.
TIMER = """
import json, sys
from pathlib import Path
from benchmarks.common import load, reaches, shuffled, time_to
from solver.options import Options
from solver.pipeline import solve
path, order, seconds, target, seed = json.loads(sys.argv[1])
problem, start = load(Path(path))
seen = []
def reached():
    return bool(seen[-1].figures) and reaches(seen[-1].figures, target, order)
options = Options(order=order, seconds=seconds, seed=seed)
result = solve(shuffled(problem, seed), options, start, progress=seen.append, stop=reached)
print(time_to(result, target, order) or seconds)
"""
COMPILE = "from solver.annealing.warmup import compile_kernel; compile_kernel()"
COMPARED = {("upv-2018", "GCT"), ("upv-2018", "CGT"), ("planted-1x", "GCT"), ("planted-10x", "GCT"), ("comp07", "CGT")}
SLOW = 60  # A target with so many seconds gets a fifth of the seeds.


def python(checkout: Path, cache: str, *arguments: str) -> str:
    command, env = [sys.executable, "-c", *arguments], {**os.environ, "PUVTT_CACHE": cache}
    return subprocess.run(command, cwd=checkout, env=env, check=True, stdout=subprocess.PIPE, text=True).stdout


def seconds_to_target(checkout: Path, cache: str, target: Target, seed: int) -> float:
    task = [str(target.path.resolve()), target.order, target.seconds, target.figures, seed]
    return float(python(checkout, cache, TIMER, json.dumps(task)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("earlier", type=Path)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seeds", type=int, default=15)
    arguments = parser.parse_args()
    checkouts = arguments.earlier, Path(__file__).parents[1]
    header(["work", "earlier: median (s)", "now: median (s)", "ratio"])
    with tempfile.TemporaryDirectory() as cache:
        compiling = []
        for checkout in checkouts:
            began = time.monotonic()
            python(checkout, cache, COMPILE)
            compiling.append(time.monotonic() - began)
        row(["The first compile", *compiling, compiling[1] / compiling[0]])
        for target in (t for t in targets(arguments.data) if (t.path.stem, t.order) in COMPARED):
            seeds = range(500, 500 + max(1, arguments.seeds // (5 if target.seconds >= SLOW else 1)))
            turns = [[seconds_to_target(checkout, cache, target, seed) for checkout in checkouts] for seed in seeds]
            then, now = map(median, zip(*turns, strict=True))
            row([f"{target.path.stem} under {target.order}", then, now, now / then])


if __name__ == "__main__":
    main()
