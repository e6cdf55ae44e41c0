"""What the pages and a run say when a request is too large or the disk is full."""

import errno
import sqlite3
from contextlib import contextmanager

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection
from django.test import Client

from scheduling import disk, limits
from scheduling.models import Run, Term
from scheduling.services import runs
from scheduling.services.jobs import Job
from solver import tasks

HTMX = {"HX-Request": "true"}
TOO_MUCH = {
    "10 MB": lambda: {"pasted": "x" * 11 * limits.MEGABYTE},
    "500 files": lambda: {"file": [SimpleUploadedFile(f"{n}.csv", b"Room\nR1") for n in range(501)]},
    "25000 values": lambda: {"to": [""] * 25_001},
}


@pytest.mark.slow
@pytest.mark.parametrize("limit", TOO_MUCH)
def test_too_much_at_once_names_the_limit(admin_user, limit):
    client = Client(enforce_csrf_checks=True)  # As in a browser, the check is the first to read the request.
    client.force_login(admin_user)
    client.get("/")
    for headers, kind in (({}, "text/html"), (HTMX, "text/plain")):
        reply = client.post("/terms/upload/", TOO_MUCH[limit](), headers=headers)
        assert (reply.status_code, reply["Content-Type"].split(";")[0]) == (400, kind)
        assert f"than {limit}" in reply.text


@contextmanager
def no_room_for(table):
    """The database itself raises its error for a full disk, at each new row of this table."""

    def fill(execute, sql, *rest):
        if sql.startswith(f'INSERT INTO "{table}"'):
            if connection.vendor == "postgresql":
                connection.cursor().execute("DO $$ BEGIN RAISE disk_full; END $$")
            with connection.wrap_database_errors:
                sqlite3.connect(":memory:").executescript("PRAGMA max_page_count=1; CREATE TABLE a (b)")
        return execute(sql, *rest)

    with connection.execute_wrapper(fill):
        yield


@pytest.mark.parametrize("headers", [{}, HTMX])
def test_a_page_says_that_the_disk_is_full(admin_client, term, headers):
    admin_client.raise_request_exception = False
    with no_room_for("scheduling_run"):
        reply = admin_client.post(f"/versions/{term.current_id}/runs/", headers=headers)
    assert (reply.status_code, disk.FULL in reply.text, "<html" in reply.text) == (507, True, not headers)
    assert not Run.objects.exists()


def test_so_does_logging_in(client, admin_user):
    client.raise_request_exception = False
    with no_room_for("django_session"):
        assert disk.FULL in client.post("/login/", {"username": "admin", "password": "password"}).text


def test_another_error_is_still_ours(admin_client, term):
    admin_client.raise_request_exception = False
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE scheduling_run RENAME TO elsewhere")
    reply = admin_client.post(f"/versions/{term.current_id}/runs/")
    assert (reply.status_code, "The fault is ours" in reply.text) == (500, True)


def test_a_run_says_so_as_soon_as_it_can(admin_client, term, monkeypatch):
    run, fail, refusals = runs.request(term, None, term.current, order="GCT", seconds=60), Job.fail, [1, 2]

    def fail_once_there_is_room(job, findings):
        if refusals and refusals.pop():
            raise OperationalError
        fail(job, findings)

    monkeypatch.setattr(Job, "fail", fail_once_there_is_room)
    # The connection has the test's transaction. A third refusal ends the test.
    monkeypatch.setattr(tasks, "close_old_connections", iter([None, None]).__next__)
    monkeypatch.setattr(tasks.workers, "BEAT", tasks.workers.BEAT / 1000)
    with no_room_for("scheduling_version"):
        tasks.generate(run.pk)
    page = admin_client.get(run.get_absolute_url()).text
    assert (Run.objects.get().status, disk.FULL in page, "The fault is ours" in page) == ("failed", True, False)
    assert Term.objects.get().current == term.current


def test_a_vague_error_of_sqlite_counts_only_where_no_room_is_left(tmp_path, monkeypatch):
    with pytest.raises(sqlite3.OperationalError, match="unable to open") as raised:
        sqlite3.connect(tmp_path / "absent/file")
    assert not disk.is_full(raised.value, tmp_path)
    monkeypatch.setattr(disk.tempfile, "TemporaryFile", lambda dir: open("/dev/full", "wb"))  # noqa: PTH123, SIM115
    assert disk.is_full(raised.value, tmp_path)
    assert not disk.is_full(OSError(errno.EACCES, "Permission denied"), tmp_path)
