import copy

import pytest

from scheduling.exchange.imported import BadInput
from solver.score import score
from tests.files import MATRIX, notes, planning_workbook, read

ANA, LUIS, EVA = MATRIX[0][4:]


@pytest.mark.parametrize("layout", [{}, {"down": 4, "right": 3, "green": "00B0F0", "red": "C00000"}])
def test_the_parts_are_found_by_their_shape(layout):
    problem = read("plan.xlsx", planning_workbook(**layout)).problem
    assert problem.days == ("Lunes", "Martes", "Miércoles")
    assert [period.start for period in problem.periods] == ["07:00", "07:55", "08:50", "14:00", "14:55"]
    assert {g.id: g.availability[0] for g in problem.groups} == {
        "MEC 1-1": "11100",
        "MEC 1-2": "11100",
        "MEC 1-3": "00011",
    }
    assert {c.id: c.hours for c in problem.courses} == {
        f"MEC 1-{n} {subject}": hours for n in (1, 2, 3) for subject, hours in (("Álgebra", 3), ("Dibujo", 2))
    }
    assert {t.id: (set(t.subjects), t.max_courses, t.availability) for t in problem.teachers} == {
        ANA: ({"Álgebra"}, 2, ("11100", "11100", "11000")),
        LUIS: ({"Dibujo"}, 2, ("11111", "11111", "01111")),
        EVA: ({"Álgebra", "Dibujo"}, 2, None),
    }


def test_what_is_guessed_or_left_out_is_told_with_its_cell():
    told = notes(read("plan.xlsx", planning_workbook()))
    assert "Cargas, cell A9: this course has no name, and was called “Dibujo”." in told
    assert "Cargas, cell A6: Inglés has no groups, and was left out." in told
    assert "Tiempos, cell L1: the grid “Sala” is of nobody in the matrix" in told
    assert f"Cargas, cell G2: {EVA} has no grid" in told


def test_answers_mend_the_guesses():
    answers = {"teachers": "matrix", "rooms": "A1, A2", "subject_9": "Taller", "untaught_6": "outside"}
    problem = read("plan.xlsx", planning_workbook(), colour_FF0000="?", grid_3=EVA, **answers).problem
    assert list(problem.room) == ["A1", "A2"]
    assert problem.course["MEC 1-3 Taller"].teachers == (LUIS,)
    assert problem.course["MEC 1-2 Inglés"].teachers == ()
    assert problem.teacher[ANA].availability == ("111??", "111??", "110??")
    assert problem.teacher[EVA].availability == ("00000",) * 3


def test_hours_that_are_no_number_are_named():
    matrix = copy.deepcopy(MATRIX)
    matrix[2][2] = "tres"
    with pytest.raises(BadInput, match="Cargas, cell C4: “tres” is not a whole number"):
        read("plan.xlsx", planning_workbook(matrix=matrix))


def test_another_programmes_workbook_adds_to_a_shared_teacher():
    first = read("plan.xlsx", planning_workbook()).problem
    other = planning_workbook(matrix=[MATRIX[0], ["Matutino (ADM 1-1)"], ["Finanzas", 1, 2, None, 2]])
    both = read("other.xlsx", other, first).problem
    assert (set(both.teacher[ANA].subjects), both.teacher[ANA].max_courses) == ({"Álgebra", "Finanzas"}, 3)
    assert both.teacher[LUIS] == first.teacher[LUIS]
    for again in (other, planning_workbook()):
        assert read("again.xlsx", again, both).problem.resource == both.resource


def rearranged(arrange):
    return planning_workbook(matrix=[arrange([*row, *[None] * (7 - len(row))], n) for n, row in enumerate(MATRIX)])


@pytest.mark.parametrize("first", [4, 6])
def test_teachers_may_stand_before_the_subjects(first):
    moved = read("plan.xlsx", rearranged(lambda row, _n: row[first:] + row[:first]))
    assert moved.problem.resource == read("plan.xlsx", planning_workbook()).problem.resource


def test_codes_and_remarks_are_no_teachers():
    imported = read(
        "plan.xlsx", rearranged(lambda row, n: [n, *row, "por revisar"] if n else ["Clave", *row, "Comentario"])
    )
    assert imported.problem == read("plan.xlsx", planning_workbook()).problem
    assert "cell A2: the column “Clave” does not have a teacher's hours" in notes(imported)
    assert "cell I2: the column “Comentario” does not have a teacher's hours" in notes(imported)


def test_a_heading_may_go_on_after_its_groups():
    matrix = copy.deepcopy(MATRIX)
    matrix[5][0] += " - edificio B"
    assert read("plan.xlsx", planning_workbook(matrix=matrix)).problem == read("plan.xlsx", planning_workbook()).problem


def test_the_timetable_made_by_hand_comes_only_when_asked_for():
    algebra = "Algebra\nAna Ruiz Soto"
    grid = [["MEC 1-1"], [None, "L", "M", "Mi"], ["7:00-7:55", algebra, algebra], ["14:00-14:55", "Inglés"]]
    content = planning_workbook(by_hand=grid)
    assert read("plan.xlsx", content).problem == read("plan.xlsx", planning_workbook()).problem
    imported = read("plan.xlsx", content, timetable="yes")
    assert [(x.course, x.day, x.period) for x in imported.timetable.lectures] == [
        ("MEC 1-1 Álgebra", 0, 0),
        ("MEC 1-1 Álgebra", 1, 0),
        ("MEC 1-1 Inglés", 0, 3),
    ]
    assert imported.timetable.teachers == {"MEC 1-1 Álgebra": "Dra. Ana María Ruiz Soto"}
    assert not score(imported.problem, imported.timetable).broken
    assert "Álgebra is said to have 3 hours, and meets for 2" in notes(imported)
