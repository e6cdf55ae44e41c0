"""Calendars, as another library expands them."""

import random
from dataclasses import replace
from datetime import date, timedelta

import icalendar
import pytest
import recurring_ical_events

from scheduling.exchange.writing import calendars, term_dates
from scheduling.presenting.schedules import Schedules
from solver.problem import Calendar, Lecture, Timetable
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, term_with_weeks

# It begins on a Tuesday, lasts two weeks longer than the patterns, and the clocks go forward on 14 March.
DATES = Calendar(date(2027, 3, 2), date(2027, 4, 20), "America/Tijuana", (date(2027, 3, 16),))


def written(problem, timetable):
    content = calendars.write(Schedules(problem, timetable), timetable.lectures, "Title", "term")
    return icalendar.Calendar.from_ical(content)


def held(problem, timetable):
    events = recurring_ical_events.of(written(problem, timetable)).between(date(2020, 1, 1), date(2040, 1, 1))
    return sorted(events, key=lambda event: event.start)


@pytest.mark.parametrize(
    ("summary", "dates", "time"),
    [
        ("Química (lab)", "02/03 30/03 13/04", "10:20–11:05"),
        ("007 Física (lab)", "09/03 23/03 06/04 20/04", "10:20–11:05"),
        ("Law", "08/03 15/03 12/04 19/04", "10:00–11:00"),
        ("Study", "02/03 09/03 23/03 30/03 06/04 13/04 20/04", "08:30–09:15"),
    ],
)
def test_a_lecture_is_on_the_dates_of_its_weeks_by_its_days_bells(summary, dates, time):
    problem, timetable = term_with_weeks()
    events = [event for event in held(replace(problem, calendar=DATES), timetable) if event["SUMMARY"] == summary]
    assert [f"{event.start:%d/%m}" for event in events] == dates.split()
    assert {f"{event.start:%H:%M}–{event.end:%H:%M}" for event in events} == {time}


@pytest.mark.parametrize("seed", range(25))
def test_any_pattern_is_held_in_its_weeks_counted_from_the_first_of_the_days(seed):
    rng = random.Random(seed)
    marks = "".join(rng.sample(["1", *rng.choices("01", k=(more := rng.randrange(1, 9)))], more + 1))
    first = date(2027, 1, 1) + timedelta(rng.randrange(365))
    term = [first + timedelta(n) for n in range(rng.randrange(1, 130))]
    dates = Calendar(first, term[-1], "Europe/Madrid", tuple(rng.sample(term, len(term) // 6)))
    problem = replace(EVERYTHING, days=("Sunday", "Monday"), weeks={"some": marks}, calendar=dates)
    expected, week = [], 0
    for day in term:
        week += day != first and f"{day:%a}" == "Sun"
        if f"{day:%a}" == "Mon" and (marks * 20)[week] == "1" and day not in dates.holidays:
            expected.append(day)
    events = held(problem, Timetable((Lecture("G2 Study", 1, 0, weeks="some"),)))
    assert [event.start.date() for event in events] == expected


def test_events_keep_the_identifiers_that_releases_gave_them_when_they_get_weeks():
    problem, timetable = term_with_weeks()
    weekly = written(replace(EVERYTHING, calendar=DATES), EVERYTHING_TIMETABLE)
    assert str(weekly.events[0]["UID"]) == "9c7723cd-01f7-5a3d-b22e-37d0ba4b7bff"
    in_weeks = written(replace(problem, calendar=DATES), timetable)
    assert {event["UID"] for event in weekly.events} < {event["UID"] for event in in_weeks.events}


def test_readers_are_told_the_dates_of_their_weeks():
    problem, timetable = term_with_weeks()
    assert term_dates.key_to_weeks(problem, timetable.lectures) == []
    assert term_dates.key_to_weeks(replace(problem, calendar=DATES), timetable.lectures) == [
        "Weeks 1–3: 2–15 Mar, 12–20 Apr",
        "Odd weeks: 2 Mar, 15 Mar, 29–30 Mar, 12–13 Apr",
        "Even weeks: 8–9 Mar, 22–23 Mar, 5–6 Apr, 19–20 Apr",
        "The term's dates go on after week 6, so from 12 Apr the weeks are counted from 1 again.",
    ]
    in_turns = [lecture for lecture in timetable.lectures if lecture.weeks != "first half"]
    assert not term_dates.repetition_told(replace(problem, calendar=DATES), in_turns)
    brief = replace(problem, calendar=replace(DATES, last_day=date(2027, 3, 5)))
    assert term_dates.key_to_weeks(brief, timetable.lectures)[-1] == "Even weeks: no dates in this term"
