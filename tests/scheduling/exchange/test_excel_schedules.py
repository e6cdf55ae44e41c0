import io
from dataclasses import replace

import openpyxl

from scheduling.exchange.writing import excel_schedules
from scheduling.presenting.schedules import PALETTE, Schedules
from solver.problem import Group, Lecture, Period, Timetable
from solver.rules.sentences import sentence
from tests.builders import course, term
from tests.examples import AWKWARD_NAMES, EVERYTHING, EVERYTHING_TIMETABLE, awkward_term, ruled_term


def book_of(schedules, *scope):
    return openpyxl.load_workbook(
        io.BytesIO(excel_schedules.write(schedules, schedules.scope(*scope) if scope else None))
    )


def test_whoever_has_no_lectures_gets_no_sheet_and_is_named_in_the_summary():
    lectures = tuple(x for x in EVERYTHING_TIMETABLE.lectures if x.room != "Hall")
    schedules = Schedules(EVERYTHING, replace(EVERYTHING_TIMETABLE, lectures=lectures))
    book = book_of(schedules)
    assert book.sheetnames[3:] == ["G1", "G2", "Núñez", "R1", "Lab"]
    assert [row[:2] for row in book["Summary"].values][-3:] == [
        ("Ortiz", "Teacher"),
        ("Vega", "Teacher"),
        ("Hall", "Room"),
    ]
    assert book_of(schedules, "teacher", "Vega").sheetnames == ["Vega"]


def test_a_schedule_has_its_shift_its_recess_and_its_doubles_merged():
    problem = term(course("G Art", 4), groups=[Group("G", availability=("1110",) * 2)])
    problem = replace(problem, periods=(*problem.periods[:2], Period("10:30", "11:30"), Period("11:30", "12:30")))
    schedules = Schedules(
        problem, Timetable(tuple(Lecture("G Art", 0, p, 1, "R1") for p in range(3)), {"G Art": "T Art"})
    )
    (sheet,) = book_of(schedules, "group", "G")
    assert [cell.value for cell in sheet["A"][4:]] == ["08:00–09:00", "09:00–10:00", "10:00–10:30", "10:30–11:30"]
    assert set(map(str, sheet.merged_cells)) == {"B5:B6", "B7:C7"}
    assert (sheet["B5"].value, sheet["B7"].value) == ("Art\nT Art\nR1", "Recess")
    assert sheet["B5"].fill.fgColor.rgb.endswith(PALETTE[schedules.colours["Art"]])
    assert sheet["A3"].value == "Incomplete timetable. Hours without a place: 1."


def test_a_programme_gets_its_groups_with_their_teachers_and_rooms():
    book = book_of(Schedules(EVERYTHING, EVERYTHING_TIMETABLE), "programme", "Engineering")
    assert book.sheetnames == ["Summary", "Overview", "Teaching loads", "G1", "Núñez", "Ortiz", "Vega", "R1", "Hall"]


def test_the_summary_has_the_wishes_the_broken_rules_and_what_is_ignored():
    def summary(problem):
        return {row[0]: row[1] for row in book_of(Schedules(problem, EVERYTHING_TIMETABLE))["Summary"].values}

    problem = ruled_term()
    rows, said = summary(problem), [str(sentence(problem, rule)) for rule in problem.rules]
    assert [rows.get(words) for words in said] == [3, 6, None, 2, None]
    assert (rows["Cost of the wishes not met"], rows["Breaches of compulsory rules"]) == (8, 3)
    assert (rows["ConstraintOne"], rows["ConstraintTwo"]) == (3, 1)
    assert "Cost of the wishes not met" not in summary(EVERYTHING)


def test_awkward_names_stay_text_and_get_a_sheet_each():
    book = book_of(Schedules(*awkward_term()))
    assert len(book.sheetnames) == 3 + 3 * len(AWKWARD_NAMES)
    assert max(map(len, book.sheetnames)) <= 31
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert {"=1+1", "CS 1/A: evening", *AWKWARD_NAMES[3:5]} <= {sheet["A1"].value for sheet in book}
