from dataclasses import replace
from datetime import UTC, date

import icalendar
import pytest
from dateutil.rrule import rrulestr

from scheduling.exchange import calendars
from scheduling.exchange.imported import BadInput
from scheduling.presenting.schedules import Schedules
from solver.problem import Calendar, Lecture, Timetable
from tests.examples import AWKWARD_NAMES, EVERYTHING, awkward_term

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
