"""Availability alone, over a term's teachers or as a new term."""

from dataclasses import replace

import pytest

from scheduling.exchange.imported import Unsettled
from solver.problem import Teacher
from tests.examples import EVERYTHING
from tests.files import notes, read, workbook
from tests.foreign import ods, xls

TERM = replace(EVERYTHING, days=("Mon", "Tue"), teachers=(*EVERYTHING.teachers, Teacher("Ana María Ruiz Soto")))
CHART = ("1100", "0001")
GRID = [["Vega"], [None, "L", "M", "X"], ["8:00", "D"], ["9:00", "D"], ["10:00"], ["11:00", None, "D"]]
PAINTED, GREEN = (
    [["Vega"], [None, "L", "M", "X"], *([f"{h}:00", None, None] for h in range(8, 12))],
    {(2, 1), (3, 1), (5, 2)},
)


@pytest.mark.parametrize(
    "content",
    [
        "Id,Start time,Completion time,Email,Name,Your full name,"
        "When can you teach on Monday?,When can you teach on Tuesday?\n"
        "1,6/13/27 9:13:05,6/13/27 9:15:00,anonymous,,Vega,8:00 AM - 9:00 AM;9:00 AM - 10:00 AM;,11:00 AM - 12:00 PM;",
        "Timestamp,Teacher,Free [08:00-09:00],Free [09:00-10:00],Free [10:00-11:00],Free [11:00-12:00]\n"
        "2027-01-02 10:00,Vega,Monday,Monday,,Tuesday",
        "Lecturer;Available\nvega;Mondays 8-10am, Tue from 11",
        "Docente;Horario en que no puede\nVega;lunes de 10 a 12, martes antes de las 11",
        "Teacher,Day,From,To\nVega,Mon,8:00,10:00\n,Tue,11:00,12:00",
        "Nombre,Lunes,Martes\nVega,8 a 10,11:00-12:00",
        'Teacher,Availability\nVega,"Mon 8-12, Tue 11-12 except Mon 10-12"',
        workbook(S=GRID),
        xls(PAINTED, green=GREEN),
        ods(PAINTED, green=GREEN),
    ],
    ids=["Microsoft", "hours across", "words", "negated", "rows", "days across", "except", "grid", "xls", "ods"],
)
def test_one_chart_in_many_layouts(content):
    imported = read("replies", content, TERM)
    assert imported.problem.teacher["Vega"] == replace(TERM.teacher["Vega"], availability=CHART)
    assert len(imported.problem.teachers) == len(TERM.teachers)
    assert set(imported.problem.courses) == set(TERM.courses)


def test_with_no_term_the_times_give_the_week():
    problem = read("replies", "Profesor,Disponibilidad\nRosa Vega,Lunes 8-10\nBen Okoro,Martes y jueves 9-11").problem
    assert (problem.days[0], [period.start for period in problem.periods]) == ("Lunes", ["08:00", "09:00", "10:00"])
    assert problem.teacher["Ben Okoro"].availability == ("000", "011", "000", "011", "000")


def test_a_later_reply_wins_and_a_shorter_name_is_asked_about():
    imported = read("replies", "Name,Monday,Tuesday\nAna Ruiz,8-9,\nAna Ruiz,,8-9\nZoe Quill,9-10,", TERM)
    assert imported.problem.teacher["Ana María Ruiz Soto"].availability == ("0000", "1000")
    assert imported.problem.teacher["Zoe Quill"].availability == ("0100", "0000")
    assert "cell A2: Ana María Ruiz Soto replied again" in notes(imported)
    assert [q.answer for q in imported.questions if q.key.startswith("who-")] == ["Ana María Ruiz Soto", "+"]


def test_words_that_are_no_times_are_not_guessed_at():
    with pytest.raises(Unsettled, match="cell B3: “ask me later” should be days with their times"):
        read("replies", "Teacher,Availability\nVega,Mon 8-10\nNúñez,ask me later\nAna Ruiz,whenever", TERM)


def test_a_post_that_is_not_filled_is_no_teacher():
    beside = [
        [*(row + [None] * 4)[:5], *more] for row, more in zip(GRID, [["PA"], "LMX", "D", "", "", ""], strict=True)
    ]
    beside[0][0] = "Rosa Vega"
    imported = read("grids.xlsx", workbook(S=beside))
    assert list(imported.problem.teacher) == ["Rosa Vega"]
    assert "the grid “PA” names no person" in notes(imported)
