import io
from dataclasses import replace
from datetime import date, datetime, time

import openpyxl
import pytest

from scheduling.exchange import formats
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import archives
from scheduling.exchange.reading.notation import parse_times
from scheduling.exchange.writing import data_tables
from solver.options import Options
from solver.pipeline import solve
from solver.problem import Calendar, Room
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, awkward_term
from tests.files import notes, read, workbook

DATED = replace(
    EVERYTHING, calendar=Calendar(date(2027, 1, 4), date(2027, 4, 30), "America/Tijuana", (date(2027, 2, 1),))
)
ROOMS = (Room("Salón 1", 30), Room("Cómputo", 24, "lab"))
CLEAN = "Room,Seats,Kind\nSalón 1,30,\nCómputo,24,lab\n"


@pytest.mark.parametrize("suffix", [".xlsx", ".zip", ".json"])
@pytest.mark.parametrize("whole", [(DATED, EVERYTHING_TIMETABLE), awkward_term()], ids=["every field", "awkward names"])
def test_a_term_comes_back_with_nothing_lost(suffix, whole):
    imported = read(f"term{suffix}", formats.WRITERS[suffix](*whole))
    assert (imported.problem, imported.timetable, imported.notes) == (*whole, ())


def test_the_flat_list_of_lectures_reads_back():
    content = formats.WRITERS[".csv"](EVERYTHING, EVERYTHING_TIMETABLE)
    timetable = read("lectures.csv", content, EVERYTHING).timetable
    assert (set(timetable.lectures), timetable.teachers) == (
        set(EVERYTHING_TIMETABLE.lectures),
        EVERYTHING_TIMETABLE.teachers,
    )


def test_the_template_has_drop_downs_and_examples_that_solve():
    content = data_tables.template()
    imported = read("template.xlsx", content)
    assert solve(imported.problem, Options(seconds=5), imported.timetable).score.complete
    lists = openpyxl.load_workbook(io.BytesIO(content))["Courses"].data_validations.dataValidation
    assert "'Teachers'!$A$2:$A$5000" in [each.formula1 for each in lists]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", delimiter) for delimiter in ";\t"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("Room,Seats,Kind", "SALON , capacidad,Tipo de salón"),
        "Aulas del edificio B, enero\n\n" + CLEAN.replace("\nC", "\n,,\n\nC"),
        CLEAN.replace("30", '" 30.0"'),
        CLEAN.replace("24", "2.40E+01"),
        workbook(
            Hoja1=[["Edificio B"], [], ["Aula", "Cupo", "Tipo"], ["Salón 1", "30"], [], ["Cómputo", 24.0, "lab"]],
            merges=[("Hoja1", "A1:C1")],
        ),
    ],
    ids=range(14),
)
def test_files_as_people_save_them(content):
    assert read("mine", content).problem.rooms == ROOMS


@pytest.mark.parametrize(
    ("written", "times"),
    [
        *((written, ["07:00"]) for written in ("7:00", "07:00", "7:00 a. m.", "7:00\u202fAM", "7.00")),
        ("12:30 p.m.", ["12:30"]),
        ("8:50 A 9 45", ["08:50", "09:45"]),
        ("1:00 - 2:00 p. m.", ["13:00", "14:00"]),
        ("25:00", []),
    ],
)
def test_times_as_people_type_them(written, times):
    assert parse_times(written) == times


@pytest.mark.parametrize("days", [["L", "M"], ["Lunes", "MARTES"], ["Mon", "Tue"]])
@pytest.mark.parametrize("yes", ["x", "sí", 1, True])
def test_a_chart_with_merged_names_and_excel_times(days, yes):
    rows = [["Profesor", "Hora", *days], ["Vega", time(8), yes, None], [None, "9:00 a. m.", "?", yes]]
    imported = read("chart.xlsx", workbook(Hoja=rows, merges=[("Hoja", "A2:A3")]), EVERYTHING)
    assert imported.problem.teacher["Vega"].availability == ("1?00", "0100")


def test_a_table_changes_only_its_own_columns():
    imported = read("pasted", "Docente\tMáximo de cursos\tOficina\nNúñez\t5\tB2\n", EVERYTHING)
    assert imported.problem.teacher["Núñez"] == replace(EVERYTHING.teacher["Núñez"], max_courses=5)
    assert "cell C1: the column “Oficina” is not one of ours" in notes(imported)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Room,Seats\nA,1.000\n", "cell B2: “1.000” is not a whole number."),
        ("Room,Seats\nA,2.45E+01\n", "cell B2: “2.45E+01” is not a whole number."),
        ("Room,Seats\nA,-3\n", "cell B2: -3 is too small"),
        ("Room,Seats\nA,1\nA,2\n", "cell A3: “A” appears twice."),
        ("Room,Seats\nA,B,20\n", "cell C2: “20” has no heading above it."),
        ('Room,Seats\n"A,20\nB,30\n', "cell A2: this row has a quotation mark that is not closed"),
        ("Subject,Group,Hours\nArt,G7,2\n", "cell B2: there is no group named “G7”."),
        (
            "Term,First day,Last day,Time zone\nT,01/02/2027,2027-05-01,UTC\n",
            "cell B2: “01/02/2027” is no date, or could be two.",
        ),
        ("Teacher,Start,Mon\nVega,8:00,maybe\n", "cell C2: “maybe” should be x"),
        ("Teacher,Start,Mon\nVega,8:10,x\n", "cell B2: no period of the week starts at “8:10”."),
        ("Term,Format version\nT,4\n", "cell B2: the file is of format version 4"),
        (workbook(S=[["Group"], [datetime(2027, 1, 2)]]), "cell A2: Excel has turned this into the date"),
        (workbook(S=[["Room", "Seats"], ["A", "=10+20"]]), "cell B2: the formula has no result."),
        (archives.pack({"photo.png": b"x"}), "Only CSV files"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "damaged or has a password"),
    ],
    ids=range(15),
)
def test_what_is_wrong_or_ambiguous_is_named(content, said):
    with pytest.raises(BadInput) as refusal:
        read("mine", content, EVERYTHING)
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN + "Total,54,\n",
        CLEAN + "Total de aulas:,2,\n",
        CLEAN + "Subtotal,54,\nTOTAL GENERAL,54,\n",
        workbook(S=[["Aula", "Cupo", "Tipo"], ["Salón 1", 30], ["Cómputo", 24, "lab"], ["Suma", "=SUM(B2:B3)"]]),
    ],
    ids=range(4),
)
def test_a_row_of_totals_is_no_room(content):
    imported = read("mine", content)
    assert imported.problem.rooms == ROOMS
    assert "cell A4: this row adds up those above" in notes(imported)


def test_a_room_may_be_called_total():
    imported = read("mine", CLEAN + "Total,40,\n")
    assert imported.problem.rooms == (*ROOMS, Room("Total", 40))
    assert "cell A4: “Total” was read as a name" in notes(imported)


def test_a_table_pasted_from_a_chat():
    assert read("pasted", f"```csv\n{CLEAN}```\n").problem.rooms == ROOMS


def test_columns_come_in_any_order():
    book = openpyxl.load_workbook(io.BytesIO(formats.WRITERS[".xlsx"](DATED, EVERYTHING_TIMETABLE)))
    backwards = {sheet.title: [row[::-1] for row in sheet.values] for sheet in book}
    imported = read("term.xlsx", workbook(**backwards))
    assert (imported.problem, imported.timetable) == (DATED, EVERYTHING_TIMETABLE)


def test_a_list_of_groups_may_start_with_their_semester():
    assert list(read("mine", "Semestre,Grupo\n1,1A\n2,2A\n").problem.group) == ["1A", "2A"]


def test_a_course_that_only_sounds_like_a_total_is_kept():
    imported = read("mine", "Materia,Grupo,Horas\nArte,1A,1\nCoro,1A,1\nSuma de fracciones,1A,2\n")
    assert imported.problem.course["1A Suma de fracciones"].hours == 2
