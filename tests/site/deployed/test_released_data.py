"""What each release stored still opens. Add a folder to tests/released with every release, and never edit one."""

import sqlite3
from contextlib import closing
from pathlib import Path

import icalendar
import pytest

from scheduling.exchange.writing import availability_forms
from tests.files import read
from tests.processes import puvtt

RELEASES = sorted((Path(__file__).parents[2] / "released").iterdir())


def term_in(name, content):
    imported = read(name, content)
    assert not imported.notes
    return imported.problem, set(imported.timetable.lectures), imported.timetable.teachers


def events(content):
    """A subscriber's calendar would get twins if an identifier changed."""
    keys = ("UID", "DTSTART", "DTEND", "RRULE", "EXDATE", "LOCATION")
    found = icalendar.Calendar.from_ical(content).walk("VEVENT")
    assert found
    return sorted([event[key].to_ical() for key in keys if key in event] for event in found)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_release(serve, database, tmp_path, release):
    expected = term_in("term.json", (release / "term.json").read_bytes())
    assert len(expected[1]) == 6
    for path in release.glob("data*"):
        assert term_in(path.name, path.read_bytes()) == expected

    for path in release.glob("form*"):
        assert availability_forms.read(path.name, path.read_bytes(), expected[0]).chart == ("111?", "0000")

    database.data.mkdir()
    file = (tmp_path if database.url else database.data) / "puvtt.sqlite3"
    with closing(sqlite3.connect(file)) as old:
        old.executescript((release / "rows.sql").read_text())
    if database.url:
        puvtt("restore", file)
    administrator = serve("--no-worker").administrator
    assert term_in("term.json", administrator.get("/versions/1/term.json").text) == expected
    run = administrator.get("/runs/1/").text
    assert "Proven best" in run
    assert "It ended because it had proven" in run
    assert "Keep searching" not in run
    assert "Engineering" in administrator.get("/accounts/").text
    published = f"/p/{database.value('SELECT token FROM scheduling_link')}"
    assert "Química" in administrator.get(f"{published}/group-2/").text
    assert events(administrator.get(f"{published}/group-2.ics").text) == events((release / "group.ics").read_bytes())
    assert (
        "Núñez"
        in administrator.get(f"/a/{database.value('SELECT token FROM scheduling_invitation ORDER BY id')}/").text
    )
    assert "Undone: G1 Maths moved" in administrator.post("/versions/1/edit/", action="undo", revision=1).text

    if (release / "faculty.json").exists():  # With weeks and students. In the database, one of its courses is deleted.
        faculty = term_in("faculty.json", (release / "faculty.json").read_bytes())
        assert faculty[0].weeks and faculty[0].students
        for path in release.glob("faculty*"):
            assert term_in(path.name, path.read_bytes()) == faculty
        administrator.post("/steps/1/undo/", agreed=administrator.get("/steps/1/undo/").find(r'"agreed" value="(\w+)"'))
        assert term_in("term.json", administrator.get("/versions/3/term.json").text) == faculty
