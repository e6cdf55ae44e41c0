"""Which people, groups and subjects the names in a file stand for."""

import unicodedata
from dataclasses import replace

import pytest

from scheduling.exchange import formats
from solver.problem import Teacher, Timetable
from tests.examples import EVERYTHING
from tests.files import notes, read, workbook


def courses(*teachers, **answers):
    rows = [[f"S{n}", "1A", 2, name] for n, name in enumerate(teachers)]
    return read("courses.xlsx", workbook(S=[["Subject", "Group", "Hours", "Teacher"], *rows]), **answers)


def staff(imported):
    return [course.teachers for course in imported.problem.courses]


@pytest.mark.parametrize("joint", [" / ", "/", " & ", " y ", " and ", "\n", ", ", "; "])
def test_two_teachers_in_a_cell(joint):
    assert staff(courses("Rosa Vega", "Ben Okoro", f"Rosa Vega{joint}Ben Okoro"))[2] == ("Rosa Vega", "Ben Okoro")


@pytest.mark.parametrize("joint", [" / ", " & ", " y "])
def test_two_teachers_who_are_named_nowhere_else(joint):
    assert staff(courses("Eva Mora", f"Rosa Vega{joint}Ben Okoro"))[1] == ("Rosa Vega", "Ben Okoro")


def test_surnames_first():
    assert staff(courses("Vega Ruiz, Rosa", "Okoro, Ben", "Okoro, Ben / Mora, Eva")) == [
        ("Vega Ruiz, Rosa",),
        ("Okoro, Ben",),
        ("Okoro, Ben", "Mora, Eva"),
    ]


def test_a_doubt_is_a_question():
    names = "Eva Mora Gil", "José Ortega y Gasset"
    (question,) = (q for q in courses(*names).questions if not q.sure)
    assert (question.answer, staff(courses(*names))[1]) == ("one", (names[1],))
    assert staff(courses(*names, **{question.key: "several"}))[1] == ("José Ortega", "Gasset")


@pytest.mark.parametrize(
    "written",
    ["JOSÉ PEÑA", "Jose Pena", "José  Peña", "José\u00a0Peña", "José\nPeña", unicodedata.normalize("NFD", "José Peña")],
)
def test_a_spelling_makes_no_second_person(written):
    imported = courses(written, "José Peña")
    assert list(imported.problem.teacher) == ["José Peña"]
    assert "was read as “José Peña”" in notes(imported)


@pytest.mark.parametrize("nobody", ["Staff", "TBA", "Por asignar", "VACANTE", "?", "Sin profesor asignado"])
def test_nobody(nobody):
    imported = courses("Rosa Vega", nobody)
    assert (staff(imported), list(imported.problem.teacher)) == ([("Rosa Vega",), ()], ["Rosa Vega"])


def test_groups_rooms_and_subjects_are_matched_too():
    problem = read("c.csv", "Subject,Group,Hours,Room\nÉtica,1A,2,Lab 1\nETICA,1b,2,lab  1\nArt,1B,1,", None).problem
    assert (len(problem.groups), list(problem.room)) == (2, ["Lab 1"])
    assert {course.subject for course in problem.courses} == {"Ética", "Art"}


def test_a_teacher_on_several_rows_and_a_subject_with_a_comma():
    rows = 'Teacher,Subject,Max hours\nVega,"Law, ethics and society",9\nVEGA,Art,\n,Maths,\nOkoro,"Art, Maths",\n'
    assert read("t.csv", rows).problem.teachers == (
        Teacher("Vega", ("Law, ethics and society", "Art", "Maths"), max_hours=9),
        Teacher("Okoro", ("Art", "Maths")),
    )


@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
def test_names_that_a_term_keeps_apart_stay_apart(suffix):
    twins = replace(EVERYTHING, teachers=(*EVERYTHING.teachers, Teacher("VEGA"), Teacher("Staff"), Teacher("A y B")))
    assert read(f"term{suffix}", formats.WRITERS[suffix](twins, Timetable())).problem == twins
    changed = read("t.csv", "Teacher,Max days\nVEGA,1\nStaff,2\n", twins).problem.teacher
    assert [changed[name].max_days for name in ("VEGA", "Staff", "Vega")] == [1, 2, twins.teacher["Vega"].max_days]
