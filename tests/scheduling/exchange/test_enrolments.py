"""Enrolment lists, electives in lists of sections, and our own tables of students."""

from dataclasses import replace

import pytest
from django.utils import translation

from scheduling.exchange import formats, term_file
from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading.correcting import without_courses
from solver.problem import Course, Group, OptionSet, Period, Problem, Student, Teacher, Timetable
from tests.examples import term_with_students
from tests.files import read
from tests.scheduling.exchange.test_correcting import after, locked, upload

PROBLEM = Problem(
    "Spring",
    ("Monday",),
    (Period("09:00", "10:00"),),
    groups=(Group("1A"), Group("1B")),
    teachers=(Teacher("Rosa Vega"),),
    courses=(
        Course("Choir", "Singing", (), 1, code="MUS101"),
        Course("Law", "Law, Ethics", (), 1, code="LAW200"),
        Course("Optics lecture", "Optics", (), 1, code="PHY1", activity="lecture"),
        *(Course(f"Optics lab {x}", "Optics", (), 1, code="PHY1", activity="lab", students=1) for x in "AB"),
        *(Course(f"{group} Algebra", "Algebra", (group,), 1) for group in ("1A", "1B")),
    ),
    option_sets=(OptionSet("Labs", ("Optics lab A", "Optics lab B"), dealt=True),),
)
TERM = PROBLEM, Timetable()


def taken(term):
    return {x.id: set(x.courses) for x in term[0].students}


def having(*students):
    return replace(PROBLEM, students=students), Timetable()


@pytest.mark.parametrize(
    "content",
    [
        "Student,Course\nAna Ruiz,Choir\nAna Ruiz,Law\nBo Lin,Law\n",
        "Inscripciones 2027\n\nAlumno;Clave;Materia\n"
        "Ana Ruiz;MUS 101;Singing\nANA RUIZ;LAW200;Law, Ethics\nBo Lin;law200;\n",
        "Student,Course\nAna Ruiz,Choir\n,Law\nBo Lin,Law\nTotal,3\n",
        "Course,Student\nChoir,Ana Ruiz\nLaw,Ana Ruiz\n,Bo Lin\n",
        "Name,Choice 1,Choice 2\nAna Ruiz,MUS101,LAW200\nBo Lin,LAW200,-\n",
        "Nombre,Apellidos,Optativa 1,Optativa 2\nAna,Ruiz,Singing,Law\nBo,Lin,,Law\n",
        'Estudiante,Materias\nAna Ruiz,"Singing, Law, Ethics"\nBo Lin,"Law, Ethics"\n',
        "Student,Modules\nAna Ruiz,MUS101 LAW200\nBo Lin,LAW200\n",
        "Student,MUS101,LAW200\nAna Ruiz,x,x\nBo Lin,,x\n",
        "Nombre,Choir,Law\nAna Ruiz,1,1\nBo Lin,0,1\n",
        ",MUS101,LAW200\nAna Ruiz,x,x\nBo Lin,,x\n",
        "Choir,Law\nAna Ruiz,Ana Ruiz\n,Bo Lin\n",
        "Course,Students\nChoir,Ana Ruiz\nLaw,Ana Ruiz; Bo Lin\n",
        "Nombre,Materia\nAna Ruiz,Singing\nAna Ruiz,Law\nBo Lin,Law\n",
        "Student name,Course,Teacher,Status\nAna Ruiz,Choir,Ben Okoro,ok\nAna Ruiz,Law,Ben Okoro,ok\n"
        "Bo Lin,Law,Ben Okoro,ok\nBo Lin,Choir,Ben Okoro,Dropped\n",
        "Timestamp,Your name,Choose your electives\n1,Bo Lin,Choir\n2,Ana Ruiz,MUS101 - Singing; Law\n3,Bo Lin,Law\n",
    ],
)
def test_every_layout_gives_the_same_students_and_nothing_else(content):
    term = after(TERM, content)
    assert taken(term) == {"Ana Ruiz": {"Choir", "Law"}, "Bo Lin": {"Law"}}
    assert replace(term[0], students=()) == PROBLEM
    assert after(term, content) == term


def test_teachers_and_their_subjects_are_no_enrolments():
    problem = after(TERM, "Name,Subject\nRosa Vega,Optics\nBen Okoro,Singing\n")[0]
    assert (problem.students, problem.teacher["Ben Okoro"].subjects) == ((), ("Singing",))


def test_numbers_tell_namesakes_apart_and_follow_a_corrected_name():
    content = "Matrícula,Nombre,Grupo,Materia\n0071,Ana Ruiz,1A,Choir\n0072,Ana Ruiz,1B,Law\n"
    term = after(TERM, content)
    assert term[0].students == (
        Student("Ana Ruiz (0071)", ("1A",), ("Choir",)),
        Student("Ana Ruiz (0072)", ("1B",), ("Law",)),
    )
    assert after(term, content.replace("00", "").replace("71", "71.0") + "-,-,-,-\n") == term
    assert set(taken(after(term, content.replace("2,Ana", "2,Ann")))) == {"Ana Ruiz (0071)", "Ann Ruiz (0072)"}
    with pytest.raises(BadInput, match=r"A2: “Ana Ruiz” could be any"):
        after(term, "Student,Course\nAna Ruiz,Law\n")


def test_a_module_gives_its_lectures_and_a_section_that_stays():
    content = "Student,Module code\nAna,PHY1\nBo,PHY1\n"
    lecture, first, second = "Optics lecture", *PROBLEM.option_sets[0].courses
    assert taken(after(TERM, content)) == {"Ana": {lecture, first}, "Bo": {lecture, second}}
    term = having(Student("Ana", (), (lecture, second), (second,)), Student("Bo", (), (lecture, first)))
    assert after(term, content) == term
    assert after(term, content.replace("Ana,PHY1", "Ana,Law"))[0].student["Ana"] == Student("Ana", (), ("Law",))
    named = f"Student,Course\nAna,{lecture}\nAna,{first}\nBo,{lecture}\n"
    assert after(term, named) == term
    assert taken(after(term, named, sections="file"))["Ana"] == {lecture, first}


def test_a_subject_means_the_course_of_the_students_group():
    content = "Student,Group,Subject\nAna,1A,Algebra\nBo,1A,Law\nBo,1A,Singing\nBo,1B,Algebra\n"
    assert after(TERM, content)[0].students == (
        Student("Ana", ("1A",)),
        Student("Bo", ("1A",), ("Law", "Choir", "1B Algebra")),
    )


def test_an_unknown_or_ambiguous_course_stops_until_it_is_settled():
    content = "Student,Course\nAna,Choire\nAna,Algebra\nBo,Dance\n"
    with pytest.raises(BadInput, match=r"(?s)B2: .*Choire.*B3: “Algebra” could be.*B4: .*Dance"):
        after(TERM, content)
    answers = {"means-choire": "=Choir", "means-algebra": "=1B Algebra", "unknown": "leave"}
    result, imported = upload(TERM, content, **answers)
    assert taken([result.problem]) == {"Ana": {"Choir", "1B Algebra"}, "Bo": set()}
    assert ["Dance" in str(note.message) for note in imported.notes] == [True]


def test_a_corrected_list_corrects_and_names_who_is_missing():
    term = having(Student("Ana", ("1A",), ("Choir",)), Student("Bo", (), ("Law",)))
    result, imported = upload(term, content := "Student,Course\nAna,Law\n")
    assert result.problem.students == (Student("Ana", ("1A",), ("Law",)), term[0].students[1])
    assert "Bo" in str(next(x.label for x in imported.questions if x.key == "missing-students"))
    answers = {"missing-students": "remove", "other-courses": "keep"}
    assert taken(after(term, content, **answers)) == {"Ana": {"Choir", "Law"}}


def test_a_list_needs_a_term():
    with pytest.raises(BadInput, match="into a term"):
        read("list.csv", "Student,Course\nAna Ruiz,Choir\n")


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "es-mx"])
@pytest.mark.parametrize("suffix", [".xlsx", ".zip"])
def test_our_tables_lose_nothing(suffix, language):
    problem, timetable = term_with_students()
    odd = (Student(name) for name in ("Total", "ada quill", "=1+1", "Ruiz; Ana (7)", "Student"))
    problem = replace(problem, students=(*problem.students, *odd))
    with translation.override(language):
        content = formats.WRITERS[suffix](problem, timetable)
    assert read(f"term{suffix}", content).problem == problem
    assert after((problem, timetable), content, f"term{suffix}")[0] == problem


SECTIONS = """Group,Subject,Teacher,Day,Start,End,Room,Type
3A,Art,Rosa Vega,Monday,09:00,10:00,R1,Core
3A,Law,Ben Okoro,Tuesday,09:00,10:00,R1,Elective
3A,Dance,Jo Marsh,Tuesday,09:00,10:00,R2,Elective
"""


@pytest.mark.parametrize(
    "content",
    [
        SECTIONS,
        SECTIONS.replace("Type", "Carácter").replace("Core", "Obligatoria").replace("Elective", "Optativa"),
        SECTIONS.replace("Core", "").replace("Elective", "x").replace("Type", "Elective?"),
        "Group,Subject,Hours,Status\n3A,Art,1,Compulsory\n3A,Law,1,Optional\n3A,Dance,1,Optional\n",
    ],
)
def test_marked_electives_become_an_option_set(content):
    term = locked(content)
    assert term[0].option_sets == (OptionSet("Electives of 3A", ("3A Law", "3A Dance"), ("3A",)),)
    assert [x.groups for x in term[0].courses] == [("3A",), (), ()]
    assert after(term, content) == term
    assert after(term, "".join(line.rpartition(",")[0] + "\n" for line in content.splitlines())) == term


def test_any_file_keeps_students_through_renamed_and_removed_courses():
    problem, timetable = locked(SECTIONS)
    term = replace(problem, students=(Student("Ana", ("3A",), ("3A Law", "3A Dance"), ("3A Law",)),)), timetable
    assert after(term, term_file.write(replace(problem, option_sets=()), timetable), "term.json") == term
    result = without_courses(upload(term, SECTIONS.replace("3A", "3B"))[0], ["3B Dance"])
    assert result.problem.students == (Student("Ana", ("3B",), ("3B Law",), ("3B Law",)),)
    assert result.problem.option_sets == (OptionSet("Electives of 3A", ("3B Law",), ("3B",)),)
