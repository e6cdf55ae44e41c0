import pytest

from solver.problem import Lecture, Rule, Timetable
from solver.score import score
from tests.builders import course, term


@pytest.mark.parametrize(
    ("day", "period", "room", "amount"),
    [(0, 2, "R2", 1), (0, 2, "R1", 0), (0, 3, "R2", 0), (1, 2, "R2", 0), (0, 2, None, 0)],
)
def test_a_lecture_that_follows_another_keeps_its_room(day, period, room, amount):
    problem = term(
        course("G1 Maths", 2, blocks=(2,), teachers=()),
        course("G2 Law", teachers=(), needs_room=room is not None),
        course("G3 Art", teachers=()),
        rules=(Rule("keeps_room", courses=("G2 Law", "G1 Maths")),),
    )
    lectures = (
        Lecture("G1 Maths", 0, 0, 2, "R1"),
        Lecture("G2 Law", day, period, 1, room),
        Lecture("G3 Art", 0, 1, 1, "R2"),
    )
    assert score(problem, Timetable(lectures)).amounts == (amount,)
