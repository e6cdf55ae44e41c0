import pytest

from scheduling.exchange.imported import BadInput
from solver.problem import Course, Lecture, Timetable
from solver.score import score
from tests.files import read

TOY = """Name: Toy
Courses: 2
Rooms: 1
Days: 2
Periods_per_day: 3
Curricula: 2
Constraints: 1

COURSES:
algebra ana 3 2 40
botany ana 1 1 20

ROOMS:
hall 30

CURRICULA:
first 2 algebra botany
second 1 algebra

UNAVAILABILITY_CONSTRAINTS:
botany 1 2

END.
"""


@pytest.mark.parametrize(
    "content",
    [TOY.encode(), TOY.replace("\n", " \r\n").replace(" 3", "\t3").encode("utf-16")],
    ids=["plain", "windows"],
)
def test_curricula_become_groups(content):
    imported = read("toy.ctt", content)
    assert imported.problem.courses == (
        Course("algebra", "algebra", ("first", "second"), 3, ("ana",)),
        Course("botany", "botany", ("first",), 1, ("ana",), availability=("111", "110")),
    )
    assert not imported.problem.one_course_per_group and imported.problem.rooms[0].capacity is None
    assert "capacities and minimum working days" in str(imported.notes[0].message)


def test_under_the_competitions_rules_the_wishes_are_its_cost():
    content = TOY.replace("Rooms: 1", "Rooms: 2").replace("hall 30\n", "hall 30\nbarn 99\n")
    imported = read("toy.ctt", content, rules="competition")
    lectures = [Lecture("algebra", 0, period, 1, room) for period, room in enumerate(("hall", "hall", "barn"))]
    found = score(imported.problem, Timetable((*lectures, Lecture("botany", 1, 0, 1, "hall"))))
    standing, isolated, second_room, day_short = 2 * 10, 2, 1, 5
    assert found.wishes == standing + isolated + second_room + day_short
    assert (found.complete, found.over, imported.problem.order) == (True, 0, "WCGT")
    assert "left out" not in str(imported.notes)


def test_the_competitions_rules_are_offered():
    imported = read("toy.ctt", TOY)
    (question,) = imported.questions
    assert (question.key, question.answer, imported.problem.rules) == ("rules", "plain", ())
    assert "competition" in dict(question.choices)
    with pytest.raises(BadInput, match="“yes” is not an answer to rules"):
        read("toy.ctt", TOY, rules="yes")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("botany 1 2", "botany 2 2", "Line 21: “2” should be a whole number from 0 to 1."),
        ("1 algebra\n", "1 zoology\n", "Line 18: there is no course named “zoology”."),
        ("hall 30\n", "", "Line 3: the header announces 1, and the file has 0."),
        ("ana 1 1", "ana 0 1", "Line 11: 0 is too small"),
        ("Days: 2", "", "no line “Days:”"),
    ],
)
def test_faults_name_their_line(old, new, message):
    with pytest.raises(BadInput) as refusal:
        read("toy.ctt", TOY.replace(old, new).encode())
    assert message in str(refusal.value)
