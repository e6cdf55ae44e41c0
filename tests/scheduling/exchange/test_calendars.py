import io
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import icalendar
import pytest
from dateutil.rrule import rrulestr
from dateutil.tz import tzical

from scheduling.exchange import formats
from scheduling.exchange.imported import BadInput
from scheduling.exchange.writing import calendars, zones
from scheduling.presenting.schedules import Schedules
from solver.problem import Calendar, Lecture, Timetable
from tests.examples import AWKWARD_NAMES, EVERYTHING, awkward_term
from tests.files import read

# Tijuana's clocks go forward on 14 March 2027.
DATES = Calendar(date(2027, 3, 2), date(2027, 3, 29), "America/Tijuana", (date(2027, 3, 15),))


def events(problem, *lectures):
    schedules = Schedules(replace(problem, calendar=DATES), Timetable(lectures))
    calendar = icalendar.Calendar.from_ical(calendars.write(schedules, lectures, "Title", "term"))
    assert [zone["TZID"] for zone in calendar.timezones] == ["America/Tijuana"]
    return calendar.events


def test_a_lecture_keeps_its_time_across_daylight_saving_and_skips_holidays():
    (event,) = events(EVERYTHING, Lecture("G1 Maths", 0, 0, 2, "R1"))
    holidays = [day.dt for day in event["EXDATE"].dts]
    starts = [
        start for start in rrulestr(event["RRULE"].to_ical().decode(), dtstart=event.start) if start not in holidays
    ]
    assert [f"{start.astimezone(UTC):%d %H:%M}" for start in starts] == ["08 16:00", "22 15:00", "29 15:00"]
    assert (event["SUMMARY"], event["LOCATION"], event.end.hour) == ("Maths", "R1", 10)


def test_a_moved_lecture_keeps_its_identifier():
    other = Lecture("G2 Study", 1, 0)
    before, after = (
        [event["UID"] for event in events(EVERYTHING, Lecture("G1 Maths", day, 0), other)] for day in (0, 1)
    )
    assert before == after and len(set(before)) == 2


def test_names_stay_text():
    problem, timetable = awkward_term()
    assert {event["SUMMARY"] for event in events(problem, *timetable.lectures)} == set(
        map(calendars.printable, AWKWARD_NAMES)
    )


def test_a_calendar_needs_dates():
    with pytest.raises(BadInput, match="first and last day"):
        calendars.write(Schedules(EVERYTHING, Timetable()), [], "Title", "term")


@pytest.mark.parametrize(
    "name",
    ["America/Tijuana", "Europe/Madrid", "America/Santiago", "Africa/Casablanca", "Australia/Lord_Howe", "Asia/Tokyo"],
)
def test_the_zone_as_described_has_the_real_offsets_and_lists_no_dates(name):
    first, last = date(2027, 1, 11), date(2027, 12, 17)
    written = zones.described(name, first, last).to_ical().decode()
    described = tzical(io.StringIO(written)).get()
    for days in range((last - first).days + 1):
        moment = datetime.combine(first + timedelta(days), time(7))
        assert moment.replace(tzinfo=described).utcoffset() == moment.replace(tzinfo=ZoneInfo(name)).utcoffset()
    assert "RDATE" not in written
    assert name != "Europe/Madrid" or written.count("RRULE:FREQ=YEARLY;BYDAY=-1SU;BYMONTH=") == 2


def test_a_calendar_with_no_events_still_has_a_component():
    assert events(EVERYTHING) == []


@pytest.mark.parametrize("days", ["Dimanche Lundi", "Zondag Maandag", "Воскресенье Понедельник", "Pazar Pazartesi"])
def test_a_week_that_starts_on_sunday(days):
    (event,) = events(replace(EVERYTHING, days=tuple(days.split())), Lecture("G2 Study", 0, 0))
    assert event.start.weekday() == 6


@pytest.mark.parametrize("ending", [".json", ".xlsx", ".zip"])
def test_weekdays_and_addresses_survive_a_round_trip(ending):
    dates = replace(DATES, weekdays=(("A", "sunday"), ("B", "wednesday")))
    teachers = (replace(EVERYTHING.teachers[0], email="nunez@example.edu"), *EVERYTHING.teachers[1:])
    problem = replace(EVERYTHING, days=("A", "B"), calendar=dates, teachers=teachers)
    assert read(f"term{ending}", formats.WRITERS[ending](problem, Timetable())).problem == problem


def test_a_list_of_addresses_is_laid_over_a_terms_teachers():
    imported = read("correos.csv", "Profesor,Correo electrónico\nVega,vega@example.edu".encode(), EVERYTHING)
    assert imported.problem.teacher["Vega"].email == "vega@example.edu"
