import re

import pytest

from scheduling.services import terms
from solver.problem import Course, Lecture, Timetable
from tests.builders import course, teacher, term


def offered(client, courses, lectures):
    """The panel's best moves for the first lecture, and each cell's words. The lectures fill the week."""
    days, periods = 1 + max(x.day for x in lectures), max(x.period + x.length for x in lectures)
    problem = term(
        *courses, days=days, periods=periods, teachers=[teacher("Ana"), teacher("Eva")], one_course_per_group=False
    )
    version = terms.create(problem, Timetable(tuple(lectures)), None).versions.get()
    query = {"pick": version.lectures.get(day=0, period=0).pk, "revision": version.revision}
    answer = client.get(f"/versions/{version.pk}/preview/", query).json()
    return re.findall(r"⇄ ([^<]+)", answer["panel"]), {(x["day"], x["period"]): x["words"] for x in answer["cells"]}


MATHS = course("G1 Maths", 3, blocks=(2, 1), max_per_day=3, teachers=("Ana",))
SINGLE = Lecture("G1 Maths", 0, 0, 1, "R1")


def test_an_hour_and_the_block_next_to_it_do_not_trade_places(admin_client):
    best, cells = offered(admin_client, [MATHS], [SINGLE, Lecture("G1 Maths", 0, 1, 2, "R1")])
    assert best == []
    assert cells[0, 2] == "Same course"


def test_nor_is_a_block_of_another_day_offered(admin_client):
    best, cells = offered(admin_client, [MATHS], [SINGLE, Lecture("G1 Maths", 1, 0, 2, "R1")])
    assert best == []
    assert cells[1, 0].startswith("Swap with another of its lectures")


@pytest.mark.parametrize(("who", "expected"), [("Ana", []), ("Eva", ["Maths practice"])])
def test_another_course_of_the_subject_is_named_if_it_differs(admin_client, who, expected):
    courses = [course("G1 Maths", teachers=("Ana",)), Course("Maths practice", "Maths", ("G1",), 1, teachers=(who,))]
    assert offered(admin_client, courses, [SINGLE, Lecture("Maths practice", 0, 1, 1, "R1")])[0] == expected
