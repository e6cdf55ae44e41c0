"""Weeks, bells, codes and activities in what people read."""

import io
from dataclasses import replace
from datetime import date

import pytest
from openpyxl import load_workbook

from scheduling.exchange.imported import BadInput
from scheduling.exchange.writing import availability_forms, excel_schedules, website
from scheduling.models import Run
from scheduling.presenting import curves, means
from scheduling.presenting.activities import badges
from scheduling.presenting.news import Edition, News
from scheduling.presenting.proofs import figures
from scheduling.presenting.schedules import Schedules
from scheduling.services import letters, store, terms
from scheduling.services.jobs import Job
from solver.options import Result
from solver.problem import Calendar, Lecture, Period, Rule, Timetable
from solver.score import score
from tests.builders import course, term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, term_with_weeks
from tests.scheduling.pages import publish

PROBLEM, TIMETABLE = term_with_weeks()
DATED = replace(PROBLEM, calendar=Calendar(date(2027, 3, 1), date(2027, 3, 26), "UTC"))
ODD_WEEKS = "Odd weeks: 1–2 Mar, 15–16 Mar"


def waiting_term():
    """G1 waits for a period in odd weeks, and for two in even weeks."""
    problem = term(
        course("G1 Maths", 2, teachers=(), needs_room=False),
        course("G1 Art", 1, teachers=(), needs_room=False, weeks=("odd",)),
        weeks={"odd": "1010"},
        rules=(Rule("hours", groups=("G1",), max=2, per="day", weight=3),),
    )
    return problem, Timetable(
        (Lecture("G1 Maths", 0, 0), Lecture("G1 Maths", 0, 3), Lecture("G1 Art", 0, 1, weeks="odd"))
    )


def test_lectures_that_take_turns_are_in_the_order_of_their_weeks_and_one_week_has_its_own():
    for lectures in (TIMETABLE.lectures, TIMETABLE.lectures[::-1]):
        schedules, lab = Schedules(PROBLEM, replace(TIMETABLE, lectures=lectures)), PROBLEM.room["Lab"]
        cards = [schedules.of(lab, week=week).rows[0].cells[1].cards for week in (None, 0, 3)]
        assert [[card.title for card in its] for its in cards] == [
            ["Química", "007 Física"],
            ["Química"],
            ["007 Física"],
        ]
    assert [(card.weeks, card.weeks_label, card.tag) for card in cards[0]] == [
        ("odd weeks", "odd", "LAB"),
        ("even weeks", "even", "LAB"),
    ]


def test_idle_periods_and_hours_are_true_of_the_weeks_shown():
    problem, timetable = waiting_term()
    weeks = [Schedules(problem, timetable).of(problem.group["G1"], week=week) for week in (None, 0, 1)]
    assert [(week.hours, week.idle) for week in weeks] == [(2.5, 1.5), (3, 1), (2, 2)]
    marks = [[(row.cells[0].idle, row.cells[0].idle_weeks) for row in week.rows[1:3]] for week in weeks]
    assert marks == [[(True, "even weeks"), (True, "")], [(False, ""), (True, "")], [(True, ""), (True, "")]]


def test_a_day_has_its_own_bells_and_recess_and_ends_early():
    timetable = Timetable(tuple(Lecture("G2 Study", 1, period) for period in range(3)))
    schedules = Schedules(PROBLEM, timetable)
    week = schedules.of(PROBLEM.group["G2"], range(4))
    assert [(row.cells[1].time, row.cells[1].ended) for row in week.rows[2:]] == [("10:20–11:05", False), ("", True)]
    assert not any(row.cells[0].time or row.cells[0].ended for row in week.rows)
    assert [time for time, _card in schedules.agenda(week, 1)] == ["08:30–10:00", "10:20–11:05"]


def test_successive_lectures_of_other_weeks_are_no_double():
    lectures = Lecture("G1 Maths", 0, 0, weeks="odd"), Lecture("G1 Maths", 0, 1, weeks="even")
    week = Schedules(PROBLEM, Timetable(lectures)).of(PROBLEM.group["G1"])
    assert [row.cells[0].height for row in week.rows[:2]] == [1, 1]


def test_every_activity_has_a_badge_of_its_own_whatever_its_language():
    names = ["Práctica", "practica", "Práctica de campo", "Práctica de cómputo", "実験", "Лекция", " "]
    found = badges(term(*(course(f"G1 S{n}", 1, activity=name) for n, name in enumerate(names))))
    assert [badge.tag for badge in found.values()] == ["PRÁ", "PRÁ", "PDC", "PRÁ2", "実験", "ЛЕК"]
    assert len({badge.sign for badge in found.values()}) == 5


def test_only_summed_figures_are_divided():
    totals = {"rooms": 6, "group_idle": 6, "teacher_idle": 8, "unplaced": 2, "over_rules": 1}
    shown = figures(totals, {"bounds": {"rooms": 5, "group_idle": 2, "teacher_idle": 4}}, weeks=4)
    assert [(figure.label, str(figure.value), figure.proof) for figure in shown] == [
        ("Rooms used", "6", "at least 5 are unavoidable"),
        ("Idle periods of groups, per week", "1.5", "at least 0.5 is unavoidable"),
        ("Idle periods of teachers, per week", "2", "at least 1 is unavoidable"),
        ("Hours without a place", "2", ""),
        ("Breaches of musts, per week", "0.25", ""),
    ]
    assert means.excess({"over_courses": 1, "over_hours": 2}, 4) == 1.5
    assert curves.drawing([{"seconds": 1, "group_idle": 40, "weeks": 10}], 1)["values"][-1][1] == 4


def sheets(problem, timetable):
    book = load_workbook(io.BytesIO(excel_schedules.write(Schedules(problem, timetable))))
    return {sheet.title: [[x for x in row if x is not None] for row in sheet.values] for sheet in book}


def test_the_excel_schedules_show_weeks_and_bells():
    found = sheets(DATED, TIMETABLE)
    turns = [
        "10:20–11:05\nQuímica\n▲ lab · odd weeks\nG2 · Núñez · Lab",
        "10:20–11:05\n007 Física\n▲ lab · even weeks\nG2 · Vega · Lab",
    ]
    assert ["10:00–11:00", *turns] in found["Lab"]
    assert [ODD_WEEKS] in found["Lab"] and [ODD_WEEKS] in found["Overview"]
    assert ["10:20–11:05", "Química · ▲ LAB · odd weeks · Lab\n007 Física · ▲ LAB · even weeks · Lab"] in found[
        "Overview"
    ]
    assert sum(row == ["11:00–12:00"] for row in found["Overview"]) == 1
    name, teaches, *numbers = next(row for row in found["Teaching loads"] if row[:1] == ["Núñez"])
    assert teaches.startswith("MAT101 Maths · lecture · G1 · 2 h + 1 h odd weeks\n")
    assert numbers == [3, 3, 4, 5, 9], name
    summary = sheets(*waiting_term())["Summary"]
    assert ["Idle periods of groups, per week", 1.5] in summary and [
        "Cost of the wishes not met, per week",
        1.5,
    ] in summary


def test_no_lecture_is_left_out_of_a_cell_in_which_every_week_differs():
    weeks = {f"w{n}": "0" * n + "1" + "0" * (6 - n) for n in range(7)}
    problem = term(
        *(course(f"G1 S{name}", 1, teachers=(), needs_room=False, weeks=(name,)) for name in weeks), weeks=weeks
    )
    timetable = Timetable(tuple(Lecture(f"G1 S{name}", 0, 0, weeks=name) for name in weeks))
    _time, *cells = sheets(problem, timetable)["G1"][4]
    assert "\n\n".join(cells).split("\n\n") == [f"Sw{n}\nweek {n + 1}" for n in range(7)]


def news(before, after):
    names = {"group": {}, "teacher": {}, "room": {}}
    return News(Edition(Schedules(*before), names), Edition(Schedules(*after), names))


def test_a_changed_pattern_or_bell_is_news():
    repainted = replace(PROBLEM, weeks={**PROBLEM.weeks, "first half": "110000"})
    found, ortiz = news((PROBLEM, TIMETABLE), (repainted, TIMETABLE)), PROBLEM.teacher["Ortiz"]
    assert {lecture.course for lecture in found.new} == {"G1+G2 Law"}
    assert "weeks 1–3" in found.gone_from(ortiz)[0] and "weeks 1–2" in found.new_for(ortiz)[0]
    found = news((PROBLEM, TIMETABLE), (replace(PROBLEM, bells={}), TIMETABLE))
    assert found.new == {lecture for lecture in TIMETABLE.lectures if lecture.day == 1}
    assert found.gone_from(PROBLEM.teacher["Vega"])[0].startswith("Tue 10:20–11:05: 007 Física · lab · even weeks")


def test_turning_weeks_on_or_renaming_a_pattern_is_no_news():
    with_weeks = replace(EVERYTHING, weeks=PROBLEM.weeks)
    assert not news((EVERYTHING, EVERYTHING_TIMETABLE), (with_weeks, EVERYTHING_TIMETABLE)).affected
    renamed = tuple(x._replace(weeks="A") if x.weeks == "odd" else x for x in TIMETABLE.lectures)
    after = replace(PROBLEM, weeks={**PROBLEM.weeks, "A": "101010"}), replace(TIMETABLE, lectures=renamed)
    assert not news((PROBLEM, TIMETABLE), after).affected


def test_pages_paper_the_website_and_letters_say_the_weeks_and_their_dates(client, admin_client):
    stored = terms.create(DATED, TIMETABLE, None)
    admin_client.post(
        f"/versions/{stored.current_id}/publish/", {"revision": stored.current.revision, "confirmed": stored.revision}
    )
    scope = f"teacher-{stored.teachers.get(name='Núñez').pk}"
    site = website.files(Schedules(DATED, TIMETABLE), "term")
    for page in (
        client.get(f"{stored.links.get().get_absolute_url()}{scope}/").text,
        admin_client.get(f"/versions/{stored.current_id}/print/?scope={scope}").text,
        site[f"{website.stem_of(DATED.teacher['Núñez'])}.html"].decode(),
        next(x.letter.body for x in letters.drafts(stored, letters.SCHEDULE, str) if x.letter.teacher.name == "Núñez"),
    ):
        assert all(words in page for words in ("MAT101 Maths", "lab", "odd weeks", "10:20–11:05", ODD_WEEKS))
        assert "101010" not in page and "Even weeks" not in page
    assert "schedules.css" in site


def test_runs_versions_and_publications_show_means_and_keep_their_own_number_of_weeks(admin_client):
    problem, timetable = waiting_term()
    stored = terms.create(problem, timetable, None)
    job = Job(
        run := Run.objects.create(term=stored, source=stored.current, status=Run.Status.RUNNING, seconds=1, order="GCT")
    )
    job.prepare()
    job.finish(Result(timetable, score(problem, timetable)))
    publish(admin_client, stored)
    version = stored.current_id
    assert "0 / 1.5 / 0 / 1.5" in admin_client.get(f"/versions/{version}/figures/").text
    compared = admin_client.get(f"/terms/{stored.pk}/compare/?a={version}&b={version}").context
    assert ("Idle periods of groups, per week", 1.5, 1.5, None) in compared["rows"]
    assert compared["costs"].rows[0].costs == [1.5, 1.5]
    with store.changing(stored.pk) as changed:
        changed.weeks = [["odd", "10" * 6]]
        changed.save()
    for address in (run.get_absolute_url(), f"/terms/{stored.pk}/publishing/"):
        page = admin_client.get(address).text
        assert '<dd id="group_idle">1.5</dd>' in page and "<b>1.5</b>" in page


def test_a_form_closes_the_periods_that_a_short_day_lacks_and_keeps_their_marks():
    ortiz = PROBLEM.teacher["Ortiz"]
    form = availability_forms.write(PROBLEM, ortiz, "1")
    sheet = load_workbook(io.BytesIO(form)).worksheets[0]
    assert sheet["C9"].value == "No lectures" and "08:30–09:15" in sheet["C6"].number_format
    choices = sheet.data_validations.dataValidation[0]
    assert "C8" in choices and "B9" in choices and "C9" not in choices
    longer = replace(PROBLEM, bells={"Tue": (*PROBLEM.bells["Tue"], PROBLEM.periods[3])})
    for problem in (PROBLEM, longer):
        answer = availability_forms.read("form.xlsx", form, problem)
        assert (answer.chart, answer.empty) == (ortiz.availability, 0)
    with pytest.raises(BadInput, match=r"another week.*Tue 14:00–15:00"):
        availability_forms.read("form.xlsx", form, replace(PROBLEM, bells={"Tue": (Period("14:00", "15:00"),)}))
