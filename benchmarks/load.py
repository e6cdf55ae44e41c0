"""Twenty directors edit while a run is going: python -m benchmarks.load TERM

The term's groups are dealt out to twenty programmes. With DATABASE_URL, which must name an empty database, it runs
on that and not on SQLite.
"""

from __future__ import annotations

import argparse
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import quantiles
from typing import Any

import django

from benchmarks.common import header, load, row
from benchmarks.visitor import PASSWORD, Reply, Visitor
from solver.options import Options
from solver.pipeline import solve

DIRECTORS = 20


class Director(Visitor):
    """Picks up one of their lectures, looks, drops it in a free cell or else locks it, and thinks."""

    def __init__(self, address: str, name: str, version: int, groups: list[int]) -> None:
        super().__init__(address)
        self.log_in(name)
        self.version, self.groups, self.rng = f"/versions/{version}/", groups, random.Random(name)
        self.times: list[float] = []
        self.errors = self.refused = 0
        self.saved: list[tuple[int, int, dict[str, Any]]] = []  # The revision, the lecture and what it should be.

    def timed(self, path: str, **fields: object) -> Reply:
        began = time.perf_counter()
        try:
            return self.post(self.version + path, **fields) if fields else self.get(self.version + path)
        finally:
            self.times.append(1000 * (time.perf_counter() - began))

    def edit(self, page: Reply, view: str, pause: float) -> Reply:
        pick, revision = self.rng.choice(re.findall(r'data-pick="(\d+)"', page.text)), page.find(r'revision="(\d+)"')
        preview = json.loads(self.timed(f"preview/{view}&pick={pick}&revision={revision}").text)
        time.sleep(pause)
        change: dict[str, Any] = {
            "action": "unlock" if re.search(f'locked[^>]*data-pick="{pick}"', page.text) else "lock"
        }
        expected: dict[str, Any] = {"locked": change["action"] == "lock"}
        if free := [cell for cell in preview.get("cells", ()) if cell["state"] == "free"]:
            cell = self.rng.choice(free)
            expected = {"day": cell["day"], "period": cell["period"]}
            change = {"action": "move", **expected}
        page = self.timed(f"edit/{view}", pick=pick, revision=revision, scope="lecture", **change)
        if 'success" id="outcome"' in page.text:
            self.saved.append((int(page.find(r'revision="(\d+)"')), int(pick), expected))
        else:
            self.refused += 1
        return page

    def work(self, until: float, pause: float) -> None:
        time.sleep(self.rng.uniform(0, 2 * pause))
        while time.monotonic() < until:
            try:
                page = self.timed(view := f"?by=group&id={self.rng.choice(self.groups)}")
                for _ in range(5):
                    time.sleep(self.rng.uniform(0.5, 1.5) * pause)
                    if time.monotonic() < until:
                        page = self.edit(page, view, self.rng.uniform(0.5, 1.5) * pause)
            except OSError:
                self.errors += 1


def keep_a_run_going(administrator: Visitor, term: Reply, until: float) -> int:
    runs = 0
    while time.monotonic() < until:
        run, runs = administrator.generate(term, 60), runs + 1
        while time.monotonic() < until and "hx-trigger" in administrator.get(run.path).text:
            time.sleep(0.7)
    return runs


def measure(printed: str, path: Path, seconds: float, pause: float) -> None:
    from django.contrib.auth.models import User
    from django.db import connection

    from scheduling.services import terms, workers

    administrator = Visitor(printed.partition("/setup")[0])
    administrator.set_up(printed)
    problem, start = load(path)
    groups = tuple(replace(group, programme=f"P{n % DIRECTORS}") for n, group in enumerate(problem.groups))
    term = terms.create(replace(problem, groups=groups), solve(problem, Options(seconds=10), start).timetable, None)
    version, programmes, directors = term.versions.get(), list(term.programmes.all()), []
    for n in range(DIRECTORS):  # With fewer groups than directors, some share a programme.
        programme, user = programmes[n % len(programmes)], User.objects.create_user(f"d{n}", password=PASSWORD)
        programme.directors.add(user)
        own = list(programme.groups.filter(courses__isnull=False).values_list("pk", flat=True))
        directors.append(Director(administrator.address, user.username, version.pk, own))
    while not workers.alive().filter(ready=True).exists():
        time.sleep(0.5)
    home, until = administrator.get(term.get_absolute_url()), time.monotonic() + seconds
    with ThreadPoolExecutor(DIRECTORS + 1) as pool:
        runs = pool.submit(keep_a_run_going, administrator, home, until)
        list(pool.map(lambda director: director.work(until, pause), directors))
    saved = sorted((edit for director in directors for edit in director.saved), key=lambda edit: edit[0])
    last = {(pick, field): value for _revision, pick, fields in saved for field, value in fields.items()}
    lost = sum(getattr(version.lectures.get(pk=pick), field) != value for (pick, field), value in last.items())
    times = [ms for director in directors for ms in director.times]
    figures = {
        "database": connection.vendor,
        "runs": runs.result(),
        "requests": len(times),
        "edits saved": len(saved),
        "refused": sum(director.refused for director in directors),
        "lost": lost + abs(len(saved) - version.edits.count()),
        "errors": sum(director.errors for director in directors) + term.runs.filter(status="failed").count(),
        **{f"{share}% (ms)": round(quantiles(times, n=100)[share - 1]) for share in (50, 95)},
        "slowest (ms)": round(max(times)),
    }
    header(list(figures))
    row(figures.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("term", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=2, help="a director's mean seconds between two requests")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(PUVTT_DATA=folder, DJANGO_SETTINGS_MODULE="puvtt_site.settings")
        django.setup()
        command = [sys.executable, "-m", "puvtt_site", "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout is not None
                measure(server.stdout.readline().split()[-1], arguments.term, arguments.seconds, arguments.pause)
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
