"""Groups that are divided into sections."""

import io
from dataclasses import replace

import openpyxl

from scheduling.exchange import excel_schedules
from scheduling.presenting.schedules import Schedules
from scheduling.services import store, terms
from solver.problem import Course, Group, Lecture, Rule, Timetable
from solver.score import score
from tests.builders import term as small_term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.scheduling.pages import publish

LABS = small_term(
    Course("Theory", "Theory", ("1A x", "1A y"), 1, teachers=()),
    Course("Chemistry", "Chemistry", ("1A x",), 2, teachers=()),
    Course("Drawing", "Drawing", ("1A y",), 2, teachers=()),
    groups=[Group(name, part_of=("1A",)) for name in ("1A x", "1A y")],
)
AT_ONCE = Timetable(
    (
        Lecture("Theory", 0, 0, 1, "R1"),
        *(Lecture(x, 1, p, 1, r) for x, r in (("Drawing", "R2"), ("Chemistry", "R1")) for p in (0, 1)),
    )
)


def test_dividing_keeps_courses_rules_and_links_with_the_whole(admin_client):
    term = terms.create(
        replace(EVERYTHING, rules=(Rule("idle", groups=("G1",), max=0, weight=1),)), EVERYTHING_TIMETABLE, None
    )
    group = term.groups.first()
    link = term.links.create(kind="group", item=group.pk)
    publish(admin_client, term)
    admin_client.post(f"/groups/{group.pk}/divide/", {"sections": "lab 1\n G1 lab 2\nlab 3\nlab 4"})
    stored, timetable = store.read(term.pk)
    sections = tuple(f"G1 lab {n}" for n in range(1, 5))
    assert [stored.problem.group[name] for name in sections] == [
        replace(EVERYTHING.group["G1"], id=name, size=size, part_of=("G1",))
        for name, size in zip(sections, (8, 8, 7, 7), strict=True)
    ]
    assert (stored.problem.course["G1 Maths"].groups, stored.problem.rules[0].groups) == (sections, sections)
    assert score(stored.problem, timetable).complete
    for _before_and_after_publishing_again in range(2):
        assert admin_client.get(link.get_absolute_url()).context["week"].resource.id == "G1"
        publish(admin_client, term)


def test_a_name_that_is_taken_divides_nothing(admin_client, term):
    term.groups.create(name="G1 b")
    for sections in ("a\nb", "a\na", "a"):
        assert admin_client.post(f"/groups/{term.groups.first().pk}/divide/", {"sections": sections}).status_code == 409
    assert [group.name for group in term.groups.all()] == ["G1", "G2", "G1 b"]


def test_a_course_is_given_to_the_whole_with_one_tick(admin_client):
    term = terms.create(LABS, AT_ONCE, None)
    admin_client.post(f"/terms/{term.pk}/courses/", {"subject_name": "Law", "hours": 1, "wholes": "1A"})
    assert store.read(term.pk)[0].problem.course["1A Law"].groups == ("1A x", "1A y")
    form = admin_client.get(term.courses.last().get_absolute_url()).context["form"]
    assert (form.initial["wholes"], form.initial["groups"]) == (["1A"], [])


def test_a_wholes_sheet_has_simultaneous_sections_side_by_side():
    sheet = openpyxl.load_workbook(io.BytesIO(excel_schedules.write(Schedules(LABS, AT_ONCE))))["1A"]
    assert [cell.value for cell in sheet[5]] == [
        "08:00–09:00",
        "Theory\nR1",
        None,
        "Chemistry\n1A x\nR1",
        "Drawing\n1A y\nR2",
    ]
    assert {"B4:C4", "B5:C5", "D5:D6", "E5:E6"} <= set(map(str, sheet.merged_cells.ranges))
