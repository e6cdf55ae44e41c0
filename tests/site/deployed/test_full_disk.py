"""The real commands, in a process where one kind of write goes to /dev/full."""

import sys
from urllib.error import HTTPError

import pytest

from scheduling import disk, limits
from scheduling.exchange import term_file
from solver.problem import Timetable
from tests.examples import EVERYTHING
from tests.processes import Command, puvtt

pytestmark = pytest.mark.slow


def failing_at(function):
    return [
        sys.executable,
        "-c",
        "import os, pathlib, sys, tempfile\n"
        "def full(*_, **__): os.write(os.open('/dev/full', os.O_WRONLY), b'x')\n"
        f"{function} = full\n"
        "from puvtt_site.cli import main\n"
        "sys.exit(main())",
    ]


def check_refused(folder, function, *arguments):
    before = set(folder.rglob("*"))
    with Command(*arguments, program=failing_at(function)) as command:
        command.wait_for(f"{disk.FULL}|out.xlsx cannot be written: No space left on device")
        assert command.process.wait(60) == 2
    assert {path.name for path in set(folder.rglob("*")) - before} <= {"puvtt.sqlite3-in-use", "backups"}


def test_backup_and_restore_leave_no_draft_and_lose_nothing(database, migrated, tmp_path):
    database.start_from(migrated)
    puvtt("backup", tmp_path / "empty")
    puvtt("manage", "createsuperuser", "--skip-checks", "--no-input", "--username", "kept", "--email", "a@example.edu")
    check_refused(tmp_path, "os.fsync", "backup", tmp_path / "second")
    check_refused(tmp_path, "os.fsync", "restore", tmp_path / "empty")
    assert database.rows("SELECT username FROM auth_user") == [("kept",)]


def test_the_first_start(tmp_path):
    (tmp_path / "data").mkdir()
    check_refused(tmp_path, "pathlib.Path.write_text", "serve", "--port", 0, "--data", tmp_path / "data")


@pytest.mark.parametrize("function", ["tempfile.NamedTemporaryFile", "pathlib.Path.replace"])
def test_a_converted_file(tmp_path, function):
    (tmp_path / "in.json").write_bytes(term_file.write(EVERYTHING, Timetable()))
    check_refused(tmp_path, function, "convert", tmp_path / "in.json", tmp_path / "out.xlsx")


def test_an_upload_that_waits_on_the_disk(serve):
    administrator = serve("--no-worker", program=failing_at("tempfile.TemporaryFile")).administrator
    with pytest.raises(HTTPError, match="507") as raised:
        administrator.post("/terms/upload/", pasted="x" * 5 * limits.MEGABYTE)
    assert disk.FULL in raised.value.read().decode()
    administrator.add(EVERYTHING)
