import sqlite3
from dataclasses import replace

import pytest
from django.db import connection

from scheduling.exchange import formats
from scheduling.services import store, terms
from scheduling.services.week import WeekChange
from solver.problem import Course, Group, Lecture, Timetable
from tests.examples import EVERYTHING
from tests.files import read


@pytest.fixture
def few_variables(db):
    """As in the oldest SQLite that Django takes, so that the term need not be huge."""
    connection.ensure_connection()
    set_limit = getattr(connection.connection, "setlimit", lambda *_: 0)
    usual = set_limit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
    yield
    set_limit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, usual)


def test_the_week_changes_under_more_lectures_than_a_query_has_variables(few_variables):
    courses = tuple(Course(f"C{n}", "Maths", (), 2, (), needs_room=False) for n in range(1100))
    lectures = tuple(Lecture(course.id, day, 0) for course in courses for day in (0, 1))
    term = terms.create(replace(EVERYTHING, courses=courses), Timetable(lectures), None)
    with store.changing(term.pk) as term:
        change = WeekChange(term, term.days[1:], term.periods)
        assert "1100 lectures in 1 version" in " ".join(change.consequences())
        change.apply()
    assert list(term.current.lectures.values_list("day", flat=True)) == [0] * 1100


@pytest.mark.parametrize("ending", [".xlsx", ".zip"])
def test_a_list_longer_than_a_cell_survives_the_round_trip(ending):
    groups = tuple(Group(f"{n} {'😀 long name ' * 20}{n}") for n in range(700))
    lecture = Course("Opening", "Opening", tuple(group.id for group in groups), 1, ())
    problem = replace(EVERYTHING, groups=groups, courses=(lecture,))
    assert read(f"term{ending}", formats.WRITERS[ending](problem, Timetable())).problem == problem
