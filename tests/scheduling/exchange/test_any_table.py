"""How a table's reading is guessed, doubted and corrected, and what is said of the rest of the sheet."""

import io
from datetime import date

import openpyxl
import pytest

from scheduling.exchange.imported import Unsettled
from scheduling.exchange.reading import archives
from tests.files import notes, read, saved, workbook
from tests.foreign import lectures, ods, xls

COURSES = [
    ["Subject", "Group", "Hours", "Teacher"],
    ["Física", "1A", 4.999999999999999, "Peña"],
    ["Art", "1B", 2, None],
]
NO_HEADER = "Applied Physics,Rosa Vega,MW,9:00-10:00,B-101\nHistory of Art,Ben Okoro,MW,10:00-11:00,B-102\n"


def hours(imported):
    return {course.id: course.hours for course in imported.problem.courses}


def strict(content):
    usual, own = b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"
    return archives.pack({name: part.replace(usual, own) for name, part in archives.unpack(content).items()})


@pytest.mark.parametrize(
    "content", [xls(COURSES), ods(COURSES), strict(workbook(S=COURSES))], ids=["xls", "ods", "strict"]
)
def test_other_workbooks_read_as_xlsx_does(content):
    assert read("mine", content).problem == read("mine", workbook(S=COURSES)).problem
    assert hours(read("mine", content)) == {"1A Física": 5, "1B Art": 2}


@pytest.mark.parametrize("write", [xls, ods])
def test_other_workbooks_keep_their_merged_cells(write):
    rows = [["Group 1A"], [None, "Mon", "Tue", "Wed"], ["8:00-9:00", "Art\nRosa Vega"], ["9:00-10:00", None]]
    assert lectures(read("mine", write(rows, merges=[(2, 3, 1, 1)]))) == ["1A Art | Mon 08:00 x2 | - | Rosa Vega"]


def test_roles_from_values_alone_are_shown_and_not_trusted():
    with pytest.raises(Unsettled, match="By their values, this is “A list of sections") as doubt:
        read("mine", NO_HEADER)
    (excerpt,) = doubt.value.excerpts
    assert [column.answer for column in excerpt.columns] == ["subject", "teacher", "day", "start", "room"]
    assert excerpt.rows[0][:2] == ("Applied Physics", "Rosa Vega")
    assert len(read("mine", NO_HEADER, table_1="meetings").timetable.lectures) == 4


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Clave,Materia,Grupo,Profesor,Créditos\nA1,Arte,101A,Vega,5\nA2,Coro,102A,Ruiz,4", "list of sections"),
        ("Course title,Section,Room,Pattern\nArt,1,R1,P4\nLaw,1,R2,P7", "list of sections"),
        ("Colour,Shape,Weight\nred,round,heavy\nblue,flat,light", "table was not recognised"),
        ("Room,Aula,Seats\nA,B,3", "cell B1: an earlier column also means “Aula”"),
    ],
)
def test_what_would_be_a_misreading_is_no_success(content, said):
    with pytest.raises(Unsettled, match=said):
        read("mine", content)


def test_an_answer_gives_a_column_its_role_and_takes_it_from_another():
    content = "Materia,Grupo,Profesor,Créditos,Suplente\nArte,1A,Vega,5,Ruiz\nCoro,1A,Mora,4,Gil"
    imported = read("mine", content, table_1_D="hours", table_1_E="teacher")
    assert hours(imported) == {"1A Arte": 5, "1A Coro": 4}
    assert list(imported.problem.teacher) == ["Ruiz", "Gil"]
    assert "the column “Profesor” is not one of ours" in notes(imported)


def test_remarks_and_a_course_of_no_hours_are_named_and_bad_rows_may_be_left_out():
    rows = [*COURSES, ["Thesis", "1A", 0, None, None, "ask the dean"], ["Law", "1A", "two"], ["Maths", "1B", -1]]
    with pytest.raises(Unsettled, match="cell C5: “two” is not a whole number") as stop:
        read("mine", workbook(S=rows))
    assert stop.value.questions[-1].key == "bad-rows"
    imported = read("mine", workbook(S=rows), bad_rows="leave")
    assert hours(imported) == {"1A Física": 5, "1B Art": 2}
    for said in ("F4: “ask the dean” stands beside", "C4: 1A Thesis has no hours", "C5: “two”", "C6: -1 is too small"):
        assert notes(imported).count(said) == 1


def test_hidden_sheets_rows_and_columns_are_read_or_named():
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(Rooms=[["Room"], ["R1"], ["R2"]], Old=[["Room"], ["R0"]], C=COURSES))
    )
    book["Old"].sheet_state, book["C"].sheet_state, book["Rooms"].row_dimensions[3].hidden = (
        "hidden",
        "veryHidden",
        True,
    )
    imported = read("mine", saved(book))
    assert (list(imported.problem.room), len(imported.problem.courses)) == (["R1", "R2"], 2)
    for said in ("“Old” is hidden, and was left out", "“C” is hidden, and was read", "“Rooms” has hidden rows"):
        assert said in notes(imported)
    assert "R0" in read("mine", saved(book), table_2="rooms").problem.room


def test_tables_side_by_side():
    problem = read("mine", "Room,Seats,,Group,Students\nR1,30,,1A,25\nR2,40,,,\n").problem
    assert (list(problem.room), problem.group["1A"].size) == (["R1", "R2"], 25)


def test_sheets_that_refer_to_one_another_by_ids():
    imported = read(
        "mine",
        workbook(
            Staff=[["TeacherID", "First name", "Last name"], [7, "Rosa", "Vega"], [8, "Ben", "Okoro"]],
            Cohorts=[["group_id", "name", "size"], [1, "1A", 20]],
            Catalogue=[["Subject code", "Title", "Hours per week"], ["AR1", "Art", 3], ["LA1", "Law", 2]],
            Load=[["subject_id", "group_id", "teacher_id"], ["AR1", 1, 8], ["LA1", 1, 7]],
        ),
    )
    assert [(c.id, c.hours, c.teachers) for c in imported.problem.courses] == [
        ("1A Art", 3, ("Ben Okoro",)),
        ("1A Law", 2, ("Rosa Vega",)),
    ]


def test_groups_take_the_subjects_of_their_term():
    imported = read(
        "mine",
        workbook(
            Grupos=[
                ["ID_Grupo", "Nombre", "Cuatrimestre", "Num_Estudiantes"],
                [1, "1A", 1, 30],
                [2, "1B", 1, 9],
                [3, "4A", 4, 9],
            ],
            Materias=[
                ["ID", "Nombre", "Cuatrimestre", "Horas_Semana"],
                [1, "Arte", 1, 3],
                [2, "Redes", "4°", 5],
                [3, "Tesis", 9, 2],
            ],
            Profesores=[["ID", "Nombre", "Materias_Que_Imparte", "Max_Horas_Semana"], [1, "Vega", "Arte;Redes", 20]],
        ),
    )
    assert hours(imported) == {"1A Arte": 3, "1B Arte": 3, "4A Redes": 5}
    assert (imported.problem.teacher["Vega"].subjects, imported.problem.teacher["Vega"].max_hours) == (
        ("Arte", "Redes"),
        20,
    )
    assert "Tesis has no groups, and was left out" in notes(imported)


@pytest.mark.parametrize("through", [" to ", " al ", " - ", "..", "–"])
def test_holidays_may_be_ranges(through):
    row = f"T,2027-01-04,2027-05-01,UTC,2027-02-01; 2027-03-22{through}2027-03-24"
    holidays = read("mine", f"Term,First day,Last day,Time zone,Holidays\n{row}").problem.calendar.holidays
    assert holidays == (date(2027, 2, 1), *(date(2027, 3, day) for day in (22, 23, 24)))


def test_a_line_break_in_a_message_shows_as_a_space():
    with pytest.raises(Unsettled, match="“two hours” is not a whole number"):
        read("mine", workbook(S=[COURSES[0], ["Art", "1A", "two\nhours"]]))
