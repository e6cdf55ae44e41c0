"""Runs, when processes die and messages repeat."""

import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest

from tests.builders import course, term
from tests.examples import EVERYTHING, endless_term
from tests.processes import Command, puvtt, until

ORDERS = ("GCT", "CGT", "TGC", "ALL")
SILENCE = 5


def solving_process(server):
    """Of the cluster's processes, only the one that takes runs has loaded the solver."""
    return until(lambda: [p for p in server.family() if any("llvmlite" in m.path for m in p.memory_maps())])[0]


def run_until_its_checkpoint(server, database):
    run = server.administrator.generate(server.administrator.add(endless_term()), 3000)
    until(lambda: database.value("SELECT count(result_id) FROM scheduling_run"))
    return run


def check_recovery(administrator, database, run):
    until(lambda: administrator.status(run) == "interrupted")
    page = administrator.get(run.path)
    assert "The best timetable that it had saved is kept" in page.text
    kept = page.find(r'href="/versions/(\d+)/">Open the timetable')
    assert "Clash" not in administrator.get(f"/versions/{kept}/").text
    assert database.value(f"SELECT count(*) FROM scheduling_lecture WHERE version_id = {kept}") > 100
    assert database.url or database.rows("PRAGMA integrity_check") == [("ok",)]
    check_the_next_run(administrator)


def check_the_next_run(administrator):
    run = administrator.generate(administrator.add(EVERYTHING), 30)
    until(lambda: administrator.status(run) == "done")


def test_a_run_with_no_time_limit_ends_by_a_proof_or_else_by_its_patience(serve, database):
    administrator = serve("--no-worker").administrator
    terms = map(administrator.add, (term(course("G1 Maths", 2)), endless_term()))
    easy, endless = (administrator.post(page.find(r"/versions/\d+/runs/"), mode="generate") for page in terms)
    database.rows("UPDATE scheduling_run SET patience = patience / 100 WHERE id = 2")
    with Command("worker"):
        until(lambda: administrator.status(easy) == administrator.status(endless) == "done")
    assert "because it had proven" in administrator.get(easy.path).text
    assert "because it had stopped improving" in administrator.get(endless.path).text


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_worker_killed_during_a_run_and_then_while_idle(serve, database, monkeypatch, method):
    monkeypatch.setenv("PUVTT_START_METHOD", method)
    server = serve()
    run = run_until_its_checkpoint(server, database)
    assert not catches_the_alarm(solving_process(server))
    solving_process(server).kill()
    check_recovery(server.administrator, database, run)
    solving_process(server).kill()
    check_the_next_run(server.administrator)


def catches_the_alarm(process):
    caught = re.search(r"SigCgt:\s*(\w+)", Path(f"/proc/{process.pid}/status").read_text())[1]
    return bool(int(caught, 16) >> (signal.SIGALRM - 1) & 1)


def test_a_run_outlives_sleep_but_not_the_death_of_the_whole_server(serve, database, monkeypatch):
    monkeypatch.setenv("PUVTT_WORKER_SILENCE", str(SILENCE))
    server = serve()
    run = run_until_its_checkpoint(server, database)
    assert not catches_the_alarm(solving_process(server))  # It would go off after a longer sleep.
    web, *cluster = everyone = server.family()
    for process in everyone:
        process.suspend()
    time.sleep(SILENCE + 1)
    web.resume()
    with ThreadPoolExecutor() as pages:  # The worker may have fallen asleep with SQLite's lock.
        seen = pages.submit(lambda: [server.administrator.status(run) for _ in range(3)])
        wait([seen], timeout=1)
        for process in cluster:
            process.resume()
        assert seen.result() == ["running"] * 3
    until(lambda: database.value("SELECT elapsed FROM scheduling_run") > SILENCE + 1 and server.healthy())
    assert (server.administrator.status(run), set(server.family())) == ("running", set(everyone))

    server.kill()
    check_recovery(serve().administrator, database, run)


def test_a_double_click_starts_one_run_and_the_page_misses_the_worker(serve, database):
    administrator = serve("--no-worker").administrator
    term = administrator.add(EVERYTHING)
    with ThreadPoolExecutor(6) as clicks:
        pages = list(clicks.map(lambda _: administrator.generate(term, 30), range(6)))
    assert database.value("SELECT count(*) FROM scheduling_run") == 1
    assert all("No worker is running" in page.text for page in pages)
    with pytest.raises(OSError, match="503"):
        administrator.get("/healthz")


def test_two_workers_do_each_run_once_though_it_is_delivered_twice(serve, database, tmp_path):
    administrator = serve("--no-worker").administrator
    term = administrator.add(endless_term())
    # They share nothing with the server but the database and the key.
    env = {"PUVTT_SECRET_KEY": (database.data / "secret-key").read_text()}
    folders = [tmp_path / "one", tmp_path / "two"] if database.url else [database.data] * 2
    one, two = (Command("worker", "--data", folder, env=env) for folder in folders)
    with one, two:
        until(lambda: database.value("SELECT count(*) FROM scheduling_worker WHERE ready") == 2)
        runs = [administrator.post(term.find(r"/versions/\d+/runs/"), order=o, seconds=2) for o in ORDERS]
        again = "list(map(async_task, ['solver.tasks.generate'] * 4, Run.objects.values_list('pk', flat=True)))"
        puvtt("manage", "shell", "-c", f"from django_q.tasks import async_task; {again}")
        until(lambda: all(administrator.status(run) == "done" for run in runs))
        until(lambda: not database.value("SELECT count(*) FROM django_q_ormq"))
    started = [re.findall(r"Run (\d+) has started", "".join(worker.output)) for worker in (one, two)]
    assert all(started)
    assert sorted(started[0] + started[1]) == ["1", "2", "3", "4"]
    assert database.value("SELECT count(DISTINCT result_id) FROM scheduling_run") == len(ORDERS)
    assert database.value("SELECT count(*) FROM scheduling_version") == 1 + len(ORDERS)
