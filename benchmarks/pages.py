"""How long the server takes over each page and edit: python -m benchmarks.pages TERM..."""

from __future__ import annotations

import argparse
import os
import tempfile
import time
from pathlib import Path
from statistics import median

import django
from django.core.management import call_command
from django.test import Client

from benchmarks.common import header, load, row
from solver.options import Options
from solver.pipeline import solve
from solver.sample import sample_term

REPEATS = 7


def measure(path: Path) -> dict[str, str]:
    from django.contrib.auth.models import User

    from benchmarks.requests import director_requests
    from scheduling.services import terms

    (problem, start), sample = load(path), sample_term()
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_superuser(path.name))
    term = terms.create(problem, solve(problem, Options(seconds=10), start).timetable, None)
    for request in director_requests(client, terms.create(sample, solve(sample).timetable, None)).values():
        request()  # So that no template is compiled on the clock.
    found = {}
    for name, request in director_requests(client, term).items():
        times = []
        for _ in range(REPEATS):
            began = time.perf_counter()
            if request().status_code != 200:
                raise SystemExit(f"{name} failed")
            times.append(1000 * (time.perf_counter() - began))
        found[name] = f"{median(times):.0f} ({max(times):.0f})"
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("terms", type=Path, nargs="+")
    paths = parser.parse_args().terms
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(PUVTT_DATA=folder, DJANGO_SETTINGS_MODULE="puvtt_site.settings")
        django.setup()
        call_command("migrate", verbosity=0)
        import puvtt_site.wsgi  # noqa: F401  It tunes the interpreter as the server does.

        columns = [measure(path) for path in paths]
    header(["median (slowest), in ms", *(path.stem for path in paths)])
    for name in columns[0]:
        row([name, *(column[name] for column in columns)])


if __name__ == "__main__":
    main()
