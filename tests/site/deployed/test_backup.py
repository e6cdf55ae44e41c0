import json
import sqlite3
from contextlib import closing

import pytest

from tests.databases import new_database
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, awkward_term, ruled_term, term_with_weeks
from tests.processes import Command, Server, puvtt, until

pytestmark = pytest.mark.slow


def contents(database):
    left_out = ["-e", "scheduling.worker", "-e", "scheduling.upload", "-e", "scheduling.submission"]
    dump = puvtt("manage", "dumpdata", "--skip-checks", "auth.user", "scheduling", *left_out, env=database.env)
    return json.loads(dump.stdout)


def test_a_backup_of_a_running_server_restores_to_the_same_data(serve, database, tmp_path):
    server = serve()
    administrator, backup = server.administrator, tmp_path / "backup.sqlite3"
    administrator.add(*awkward_term())
    administrator.add(ruled_term(), EVERYTHING_TIMETABLE)
    administrator.add(*term_with_weeks())
    term = administrator.add(EVERYTHING, EVERYTHING_TIMETABLE)
    administrator.post(term.find(r"(/versions/\d+/)runs/") + "publish/", revision=0)
    administrator.post(f"{term.path}collection/", action="invite")
    run = administrator.generate(term, 30)
    until(lambda: administrator.status(run) == "done")
    puvtt("backup", backup)
    original = contents(database)
    kept = {f"scheduling.{model}" for model in ("publication", "invitation", "run", "rule")}
    assert kept < {row["model"] for row in original}
    assert "already exists" in puvtt("backup", backup, status=2).stderr
    assert "puvtt is running" in puvtt("restore", backup, status=2).stderr

    with new_database(tmp_path / "elsewhere", server=None) as other:
        puvtt("restore", backup, env=other.env)
        assert contents(other) == original

    administrator.post(f"{term.path}delete/")
    server.process.terminate()
    server.process.wait(60)
    assert "before-restoring" in puvtt("restore", backup).stdout
    assert contents(database) == original
    administrator = serve("--no-worker").administrator
    assert administrator.add(EVERYTHING).path != term.path  # New rows get new keys.


def test_nothing_is_restored_under_a_server_without_a_worker_until_it_is_gone(serve, database, tmp_path):
    server = serve("--no-worker")
    puvtt("backup", backup := tmp_path / "backup.sqlite3")
    server.administrator.add(EVERYTHING)
    if database.url:  # As when PostgreSQL restarts.
        ours = f"locktype = 'advisory' AND datname = '{database.name}'"
        locks = f"FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE {ours}"
        assert database.rows(f"SELECT pg_terminate_backend(pid, 60000) {locks}") == [(True,)]
        until(lambda: database.value(f"SELECT count(*) {locks}"))
    assert "puvtt is running" in puvtt("restore", backup, status=2).stderr
    assert database.value("SELECT count(*) FROM scheduling_term") == 1
    server.kill()
    puvtt("restore", backup)
    assert database.value("SELECT count(*) FROM scheduling_term") == 0


def test_what_is_no_backup_is_refused(database, tmp_path):
    (tmp_path / "notes.txt").write_text("not a database")
    assert "is not a backup of puvtt" in puvtt("restore", tmp_path / "notes.txt", status=2).stderr
    assert "no data to back up" in puvtt("backup", tmp_path / "new", status=2).stderr


def test_sqlite_is_backed_up_before_it_is_migrated(tmp_path):
    with new_database(tmp_path, server=None) as database:
        puvtt("manage", "migrate", "scheduling", env=database.env)  # The other apps' tables are still to come.
        database.rows("INSERT INTO scheduling_worker VALUES ('kept', '2026-01-01', 0)")
        with Server(tmp_path, "--no-worker", env=database.env):
            assert database.value("SELECT count(*) FROM django_session") == 0
    [backup] = (tmp_path / "backups").glob("before-migrating-*")
    with closing(sqlite3.connect(backup)) as old:
        assert old.execute("SELECT name FROM scheduling_worker").fetchall() == [("kept",)]
        with pytest.raises(sqlite3.OperationalError, match="no such table"):
            old.execute("SELECT * FROM django_session")


def test_data_of_a_later_release_is_left_alone(database, migrated):
    database.start_from(migrated)
    database.rows("INSERT INTO django_migrations (app, name, applied) VALUES ('scheduling', '9999', '2030-01-01')")
    with Command("serve", "--port", 0) as command:
        command.wait_for("written by a later puvtt")
        assert command.process.wait(60) == 2
