"""Finished timetables, as lists and as grids."""

import pytest

from scheduling.exchange.imported import Unsettled
from solver.score import score
from tests.examples import EVERYTHING
from tests.files import notes, read, workbook
from tests.foreign import GRIDS, SECTIONS, lectures

TWO = ["1A Art | Mon 08:00 x2 | R1 | Rosa Vega", "1A Law | Wed 10:00 x1 | R2 | Ben Okoro"]
DOS = [line.replace("Mon", "Lun").replace("Wed", "Mié") for line in TWO]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "Cohort,Module,Weekday,Begins,Finish,Venue,Taught by\n"
            "1A,Art,MON,08.00,09.55,R1,Rosa Vega\n1A,Law,WEDS,10.00,10.55,R2,Ben Okoro",
            TWO,
        ),
        (
            "Class,Subject,Schedule,Teacher\n1A,Art,M 8-10 R1,Rosa Vega\n1A,Law,W 10:00-11:00 (R2),Ben Okoro",
            TWO,
        ),
        (
            "Asignatura;Gpo;L;M;X;J;V\nROSA VEGA\nArt;1A;0810/R1\n\nBEN OKORO\nLaw;1A;;;1011/R2\n",
            [line.replace("Rosa Vega", "ROSA VEGA").replace("Ben Okoro", "BEN OKORO") for line in DOS],
        ),
        (
            "Materia,Curso,Docente,Horario,Sala,Lun,Mar,Mié\nArt,1A,Rosa Vega,8:00-10:00,R1,x,,\n"
            "Law,1A,Ben Okoro,10:00-11:00,R2,,,x",
            DOS,
        ),
        (
            "Time,Subject,Group,Room,Teacher\nMonday\n8:00-10:00,Art,1A,R1,Rosa Vega\nWednesday\n"
            "10:00-11:00,Law,1A,R2,Ben Okoro",
            TWO,
        ),
        (
            "Day,Period,Duration,Subject,Class,Room,Teacher\n"
            "1,1.0,2,Art,1A,R1,Rosa Vega\n3,3E+00,1,Law,1A,R2,Ben Okoro",
            TWO,
        ),
        (
            "Jour;Début;Fin;Matière;Groupe;Salle;Enseignant\n"
            "lundi;8h00;10h00;Art;1A;R1;Rosa Vega\nmercredi;10h;11h;Law;1A;R2;Ben Okoro",
            [line.replace("Mon", "Lun").replace("Wed", "Mer") for line in TWO],
        ),
    ],
    ids=["two times", "one cell", "heading rows", "ticked days", "day rows", "numbered", "French"],
)
def test_one_timetable_in_many_lists(content, expected):
    assert lectures(read("list.csv", content)) == expected


def test_a_registrars_list_of_several_terms():
    imported = read("list.csv", SECTIONS)
    assert lectures(imported) == [
        *(f"Torts A | {day} 09:00 x1 | South 4 | Okoro, Ben" for day in ("Fri", "Mon", "Thu", "Tue")),
        *(f"World History A | {day} 08:00 x1 | North 12 | Vega, Rosa" for day in ("Fri", "Mon", "Wed")),
        *(f"World History B | {day} 12:00 x2 | North 12 | -" for day in ("Thu", "Tue")),
    ]
    assert not imported.problem.groups
    assert imported.problem.teacher["Okoro, Ben"].subjects == ("Torts",)
    for said in ("Rows of other terms: 1", "“Staff” was read as nobody", "Thesis A has neither", "the column “Cr”"):
        assert said in notes(imported)
    assert len(read("list.csv", SECTIONS, term="2026 Fall").timetable.lectures) == 2


@pytest.mark.parametrize(
    ("letters", "days"),
    [
        ("L M Mi", ["Lun", "Mar", "Mié"]),
        ("L A M", ["Lun", "Mar", "Mié"]),
        ("M T R", ["Mon", "Tue", "Thu"]),
        ("M TH SAT", ["Mon", "Thu", "Sat"]),
    ],
)
def test_a_letter_means_what_its_column_makes_it(letters, days):
    rows = "".join(f"S{n},{day},7:00-8:00\n" for n, day in enumerate(letters.split()))
    assert [line.split()[2] for line in lectures(read("list.csv", "Subject,Days,Time\n" + rows))] == days


def test_a_row_for_each_co_teacher_is_one_meeting():
    rows = "Course Code,Section,Day,Start Time,End Time,Faculty ID,Faculty Name\n" + "".join(
        f"CS1,L1,MON,09.00,09.55,{n},{name}\n" for n, name in enumerate(["Rosa Vega", "Ben Okoro"])
    )
    assert lectures(read("list.csv", rows)) == ["CS1 L1 | Mon 09:00 x1 | - | Rosa Vega; Ben Okoro"]


def test_meetings_that_share_no_grid_are_rounded_and_say_so():
    rows = "Subject,Days,Time\nArt,MW,9:05-9:55\nLaw,TR,9:30-10:45\nMaths,F,10:10-11:00\n"
    imported = read("list.csv", rows, period_length="60")
    assert "09:30-10:45 was rounded to" in notes(imported)
    assert [q.answer for q in read("list.csv", rows).questions if q.key == "period-length"] == ["30"]
    assert not score(imported.problem, imported.timetable).broken


def test_real_clashes_stay_and_a_teacher_may_have_two_courses_with_a_group():
    rows = (
        "Group,Subject,Teacher,Day,Time\n1A,Art,Vega,Mon,8:00-9:00\n1A,Law,Vega,Tue,8:00-9:00\n"
        "1B,Art,Okoro,Tue,9:00-10:00\n1B,Maths,Vega,Mon,8:00-9:00"
    )
    imported = read("list.csv", rows)
    assert [
        str(fault)
        for fault in score(imported.problem, imported.timetable).broken
        if "Vega is booked twice" in str(fault)
    ]
    assert not imported.problem.one_course_per_group
    assert "Vega has several courses with 1A" in notes(imported)


def test_teachers_may_be_chosen_again_by_what_they_taught():
    imported = read("list.csv", SECTIONS, expertise="solver")
    assert (imported.problem.course["Torts A"].teachers, imported.timetable.teachers["Torts A"]) == (None, "Okoro, Ben")
    assert not read("list.csv", SECTIONS, expertise="no").problem.experts


def test_a_few_bad_rows_are_listed_and_many_stop_the_import():
    good = "Subject,Days,Time\n" + "".join(f"S{n},M,7:00-8:00\n" for n in range(12))
    imported = read("list.csv", good + "Bad,M,soon\n")
    assert len(imported.problem.courses) == 12
    assert "cell C14: “soon” is not a time such as 07:30-09:00. The row was left out." in notes(imported)
    with pytest.raises(Unsettled, match="cell B16"):
        read("list.csv", good + "A,M,soon\nB,M,late\nC,Q,7:00-8:00\n")


def test_a_list_goes_into_a_terms_own_week():
    imported = read("list.csv", "Subject,Group,Teacher,Day,Time\nArt,g1,VEGA,Tue,9:00-10:00\n", EVERYTHING)
    assert lectures(imported) == ["G1 Art | Tue 09:00 x1 | - | Vega"]
    assert imported.problem.periods == EVERYTHING.periods


def test_grids_of_teachers_with_merged_cells_and_a_recess():
    assert lectures(read("grids.xlsx", GRIDS)) == [
        "2A Arte | Mar 10:30 x1 | Aula 5 | Rosa Vega",
        "2A Arte | Mié 08:00 x1 | Aula 5 | Rosa Vega",
        "2B Derecho | Mar 08:00 x1 | Aula 4 | Ben Okoro",
        "2B Historia | Lun 08:00 x2 | Aula 4 | Rosa Vega",
    ]


ART, LAW = "Art\nRosa Vega\nR1", "Law\nBen Okoro\nR2"
DAYS = ["Mon", "Tue", "Wed"]


@pytest.mark.parametrize(
    ("sheets", "merges"),
    [
        (
            {"1A": [[None, "8:00-9:00", "9:00-10:00", "10:00-11:00"], ["Mon", ART], ["Tue"], ["Wed", None, None, LAW]]},
            [("1A", "B2:C2")],
        ),
        (
            {
                "S": [
                    ["Class 1A"],
                    ["Period", *DAYS],
                    [1, "Art - Rosa Vega - R1"],
                    [2],
                    [3, None, None, "Law / Ben Okoro / R2"],
                ]
            },
            [("S", "B3:B4")],
        ),
        (
            {
                "S": [
                    ["1A"],
                    ["From", "To", *DAYS],
                    ["8:00", "9:00", ART],
                    ["9:00", "10:00"],
                    ["10:00", "11:00", None, None, LAW],
                ]
            },
            [("S", "C3:C4")],
        ),
        (
            {
                "S": [
                    ["Class", "Mon", None, None, "Tue", None, None, "Wed"],
                    [None, *[1, 2, 3] * 3],
                    ["1A", ART, *[None] * 7, LAW],
                ]
            },
            [("S", "B3:C3"), ("S", "B1:D1"), ("S", "E1:G1"), ("S", "H1:J1")],
        ),
        (
            {
                "S": [
                    ["Day", "Time", "1A", "1B"],
                    ["Mon", "8:00-9:00", ART],
                    [None, "9:00-10:00"],
                    ["Wed", "10:00-11:00", LAW],
                ]
            },
            [("S", "C2:C3")],
        ),
        (
            {
                "S": [
                    ["Group", "Time", *DAYS],
                    ["1A", "8:00-9:00", ART],
                    [None, "9:00-10:00"],
                    [None, "10:00-11:00", None, None, LAW],
                ]
            },
            [("S", "C2:C3")],
        ),
    ],
    ids=["days down", "numbered", "two times", "a row each", "a column each", "stacked"],
)
def test_one_timetable_in_many_grids(sheets, merges):
    assert lectures(read("grids.xlsx", workbook(merges, **sheets))) == TWO


def test_a_lecture_in_a_groups_grid_and_its_teachers_is_one():
    def grid(title, cell):
        return [[title], [None, *DAYS], ["8:00-9:00", cell], ["9:00-10:00"]]

    sheets = {"a": grid("Group 1A", ART), "b": grid("Group 1B", ART), "c": grid("Rosa Vega", "Art\n1A, 1B\nR1")}
    assert lectures(read("grids.xlsx", workbook(**sheets))) == ["1A+1B Art | Mon 08:00 x1 | R1 | Rosa Vega"]
