"""Changing a term's days and periods."""

from dataclasses import replace
from datetime import date

import pytest

from scheduling.differences.weeks import day_readings, period_readings
from scheduling.exchange.reading.notation import clock
from scheduling.services import store, terms
from solver.problem import Calendar, Rule, Timetable
from tests.builders import course
from tests.builders import term as small_term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.scheduling.pages import agree, undo

HOURS = "8-9\n9-10\n10-11\n11-12"


def written(readings, count):
    """For each reading, where each old place goes: "12-" moves two on, and drops the third."""
    return ["".join(str(places.get(n, "-")) for n in range(count)) for places in readings.values()]


@pytest.mark.parametrize(
    ("old", "new", "readings"),
    [
        ("Monday,Tuesday,Friday", "Mon,Tue,Fri", ["012"]),
        ("Monday,Tuesday,Friday", "Lunes,Tuesday,Friday", ["012"]),
        ("Monday,Tuesday,Friday", "Martes,Miércoles,Viernes,Lunes", ["302"]),
        ("Monday,Tuesday,Wednesday", "L,M,M.,J", ["012"]),
        ("Monday,Tuesday,Friday", "Sunday,Monday,Tuesday,Friday", ["123"]),
        ("Monday,Tuesday,Friday", "Monday,Friday", ["0-1"]),
        ("Monday,Tuesday,Friday", "Monday,Tuesday,Saturday", ["01-", "012"]),
        ("Lunes,Martes,Viernes", "Mon,Tue,Sat", ["01-", "012"]),
        ("Monday,Tuesday,Friday", "Tuesday,Friday,Saturday", ["-01", "201"]),
        ("Friday", "Saturday", ["0", "-"]),
        ("Friday A,Friday B", "Friday A,Saturday B", ["0-", "01"]),
        ("Day 1,Day 2,Day 3", "Opening,Day 2,Day 3", ["012"]),
        ("Day 1,Day 2,Day 3", "Monday,Tuesday,Saturday", ["012"]),
        ("Day 1,Day 2,Day 3", "Día 2,Día 3", ["-01"]),
        ("Day 1,Day 2,Day 3", "Day 2,Day 3,Day 4", ["-01", "201"]),
        ("Day 1,Day 2", "Opening,Day 2,Day 3", ["01", "-1"]),
        ("A,B,C,D", "W,X,Y,Z", ["0123"]),
    ],
)
def test_days_are_known_by_their_names(old, new, readings):
    assert written(day_readings(old.split(","), new.split(",")), old.count(",") + 1) == readings


@pytest.mark.parametrize(
    ("starts", "length", "readings"),
    [
        ((10, 70, 130, 190), 60, ["0123"]),
        ((-25, 35, 95, 155), 60, ["0123"]),
        ((0, 60, 140, 200), 60, ["0123"]),
        ((-60, 0, 60, 120, 180), 60, ["1234"]),
        ((-50, 10, 70, 130, 190), 60, ["1234"]),
        ((60, 120, 180), 60, ["-012"]),
        ((0, 60, 180), 60, ["01-2"]),
        ((-60, 0, 60, 120), 60, ["123-", "0123"]),
        ((0, 60, 120, 360), 60, ["012-", "0123"]),
        ((40, 100, 160, 220), 60, ["0123", "-012"]),
        ((360, 420, 480, 540), 60, ["0123", "----"]),
        ((0, 40, 80, 120), 40, ["0123", "023-"]),
    ],
)
def test_periods_are_known_by_the_clock(starts, length, readings):
    old = [(period.start, period.end) for period in EVERYTHING.periods]
    new = [(clock(480 + start), clock(480 + start + length)) for start in starts]
    assert written(period_readings(old, new), 4) == readings


def save(client, term, days="Mon\nTue", periods=HOURS, answers=()):
    """`answers` are the places of the options to choose."""
    address = f"/terms/{term.pk}/week/"
    data = {"name": term.name, "days": days, "periods": periods, "shown": client.get(address).context["shown"]}
    page = client.post(address, data)
    if not answers:
        return page
    asked = zip(page.context["form"].questions.items(), answers, strict=True)
    return client.post(address, data | {f"{part}_reading": x.options[n].value for (part, x), n in asked})


def state(term):
    stored, timetable = store.read(term.pk)
    return stored.problem, timetable


def test_later_bells_and_respelt_days_are_saved_at_once_and_lose_nothing(admin_client, term):
    later = "\n".join(f"{hour}:10-{hour + 1}:10" for hour in range(8, 12))
    assert save(admin_client, term, "Lunes\nMartes", later).status_code == 302
    problem, timetable = state(term)
    assert (problem.days, problem.periods[0].start) == (("Lunes", "Martes"), "08:10")
    assert (problem.resource, timetable) == (EVERYTHING.resource, EVERYTHING_TIMETABLE)


def test_a_first_period_for_the_last_leaves_all_at_its_time_of_day(admin_client, db):
    ruled = replace(EVERYTHING, rules=(Rule("hours", max=0, times=("0100", "0000"), weight=1),))
    term = terms.create(ruled, EVERYTHING_TIMETABLE, None)
    page = save(admin_client, term, periods="7-8\n8-9\n9-10\n10-11", answers=[0])
    assert "These leave the week, and every availability chart: 11:00–12:00." in page.text
    assert state(term) == (ruled, EVERYTHING_TIMETABLE)
    agree(admin_client, page)
    problem, timetable = state(term)
    assert timetable.lectures == tuple(x._replace(period=x.period + 1) for x in EVERYTHING_TIMETABLE.lectures)
    assert (problem.room["Lab"].availability, problem.rules[0].times) == (("1110", "1111"), ("0010", "0000"))
    undo(admin_client, term)
    assert state(term) == (ruled, EVERYTHING_TIMETABLE)


def test_saturday_for_tuesday_shows_the_lectures_that_no_longer_fit(admin_client, term):
    page = save(admin_client, term, "Mon\nSat", answers=[0])
    assert "3 lectures in 1 version" in page.text and "Tue at 10:00: taken out" in page.text
    agree(admin_client, page)
    assert state(term)[1].lectures == tuple(x for x in EVERYTHING_TIMETABLE.lectures if x.day == 0)
    assert state(term)[0].teacher["Ortiz"].availability == ("111?", "111?")
    undo(admin_client, term)
    assert state(term) == (EVERYTHING, EVERYTHING_TIMETABLE)


def test_the_director_can_say_that_the_day_and_the_bells_moved(admin_client, term):
    page = save(admin_client, term, "Mon\nSat", "9-10\n10-11\n11-12\n12-13", answers=[1, 1])
    assert "6 lectures at another time" in page.text
    agree(admin_client, page)
    problem, timetable = state(term)
    assert (problem.days[1], problem.periods[0].start) == ("Sat", "09:00")
    assert (problem.resource, timetable) == (EVERYTHING.resource, EVERYTHING_TIMETABLE)
    undo(admin_client, term)
    assert state(term) == (EVERYTHING, EVERYTHING_TIMETABLE)


def test_an_answer_does_not_hold_for_a_week_that_was_typed_afterwards(admin_client, term):
    page = save(admin_client, term, "Mon\nSat")
    answer = page.context["form"].questions["days"].options[1].value
    data = page.context["form"].data.dict() | {"days": "Tue\nWed", "days_reading": answer}
    assert admin_client.post(page.request["PATH_INFO"], data).context["form"].in_doubt
    assert state(term)[0] == EVERYTHING


def test_a_term_with_nothing_in_its_week_is_asked_nothing(admin_client, db):
    term = terms.create(small_term(course("G1 Maths")), Timetable(), None)
    assert save(admin_client, term, "Mon\nSat", "7-8\n8-9\n9-10\n10-11").status_code == 302


def test_shortening_the_week_asks_first_and_keeps_the_rest_in_place(admin_client, term):
    page = save(admin_client, term, "Tue", "9:00-10:00\n10-11\n11:00 a 12:00")
    assert "Taken out of the timetable: 4 lectures in 1 version (locked: 1)." in page.text
    assert state(term)[1] == EVERYTHING_TIMETABLE
    agree(admin_client, page)
    problem, timetable = state(term)
    assert [x[:3] for x in timetable.lectures] == [("G1 Maths", 0, 0), ("G2 Química", 0, 1)]
    assert problem.group["G1"].availability == ("110",)


def test_a_renamed_day_keeps_the_weekday_that_it_was_given(admin_client, db):
    weekdays = (("Day 1", "sunday"), ("Day 2", "friday"))
    calendar = Calendar(date(2027, 1, 4), date(2027, 4, 30), "UTC", weekdays=weekdays)
    term = terms.create(replace(EVERYTHING, days=("Day 1", "Day 2"), calendar=calendar), EVERYTHING_TIMETABLE, None)
    save(admin_client, term, "Opening\nThursday")
    assert state(term)[0].calendar.weekdays == (("Opening", "sunday"),)


def test_a_stale_page_keeps_what_was_typed_and_the_colleagues_change(admin_client, term):
    address = f"/terms/{term.pk}/week/"
    form = admin_client.get(address).context
    save(admin_client, term, "Monday\nTuesday")
    page = admin_client.post(address, form["form"].initial | {"name": "Typed", "shown": form["shown"]})
    assert "changed elsewhere" in page.text and 'value="Typed"' in page.text and "Tuesday</textarea>" in page.text
    assert state(term)[0].name == EVERYTHING.name


def test_the_week_stays_while_a_run_places_lectures_in_it(admin_client, term):
    term.runs.create(order="GCT", seconds=1, status="running")
    page = save(admin_client, term, "Mon\nTue\nWed")
    assert "A run is placing lectures" in page.text and "Wed</textarea>" in page.text
    assert state(term)[0] == EVERYTHING


@pytest.mark.slow
def test_undoing_keeps_what_was_moved_and_painted_since(admin_client, term, edit):
    agree(admin_client, save(admin_client, term, periods="7-8\n8-9\n9-10\n10-11", answers=[0]))
    assert "done" in edit("move", day=1, period=1).context
    term.teachers.filter(name="Ortiz").update(availability=["1011", "0000"])
    undo(admin_client, term)
    problem, timetable = state(term)
    assert (timetable.lectures[1][:3], problem.teacher["Ortiz"].availability) == (("G1 Maths", 1, 0), ("011?", "0000"))


@pytest.mark.slow
def test_undoing_brings_back_a_chart_that_looked_the_same_in_the_new_week(admin_client, db):
    chart = ("0000", "1111", "1111")
    before = small_term(course("G1 Maths", availability=chart), days=3, rules=(Rule("starts_at", times=chart),))
    term = terms.create(before, Timetable(), None)
    agree(admin_client, save(admin_client, term, "Mon\nWed\nThu", answers=[0]))
    undo(admin_client, term)
    assert state(term)[0] == before
    undo(admin_client, term)
    assert state(term)[0] == replace(before, days=("Mon", "Wed", "Thu"), one_course_per_group=False)
