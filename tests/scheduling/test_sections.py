"""Groups that are divided into sections."""

import io
from dataclasses import replace

import openpyxl
import pytest

from scheduling.exchange.writing import excel_schedules
from scheduling.presenting.divided_groups import number_of
from scheduling.presenting.schedules import Schedules
from scheduling.services import store, terms
from solver.problem import Course, Group, Lecture, Rule, Timetable
from solver.score import score
from tests.builders import course
from tests.builders import term as small_term
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.scheduling.pages import agree, publish, undo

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
    for sections in ("a\nb", "a\nB", "a\nA", "a"):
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


def ask_to_join(client, term, section, whole, courses=""):
    return client.post(f"/groups/{term.groups.get(name=section).pk}/join/", {"whole": whole, "courses": courses})


@pytest.mark.parametrize("at_once", [True, False])
def test_a_division_is_undone_without_a_trace(admin_client, at_once):
    groups = (replace(EVERYTHING.groups[0], part_of=("Year 1",)), EVERYTHING.groups[1])
    whole = replace(EVERYTHING, groups=groups, rules=(Rule("idle", groups=("G1", "G2"), max=0, weight=1),))
    term = terms.create(whole, EVERYTHING_TIMETABLE, None)
    admin_client.post(f"/groups/{term.groups.first().pk}/divide/", {"sections": "x\ny\nz"})
    assert term.groups.count() == 4
    if at_once:
        undo(admin_client, term)
    else:
        admin_client.post(f"/groups/{term.groups.last().pk}/divide/", {"sections": "1\n2"})
        assert "join/?whole=G1" in admin_client.get(term.groups.last().get_absolute_url()).text
        agree(admin_client, ask_to_join(admin_client, term, "G1 z 2", "G1"))
    stored, timetable = store.read(term.pk)
    assert (stored.problem, timetable) == (whole, EVERYTHING_TIMETABLE)


@pytest.mark.parametrize(
    ("fate", "left", "said"),
    [
        ("one", ["1A Chemistry", "1A Drawing"], "deleted with their lectures: 1A y Chemistry."),
        ("all", ["1A Chemistry", "1A Chemistry (2)", "1A Drawing"], "group: 1A x Chemistry, 1A y Chemistry, 1A y Dr"),
        ("none", [], "deleted with their lectures: 1A x Chemistry, 1A y Chemistry, 1A y Drawing."),
    ],
)
def test_joining_says_what_becomes_of_the_courses_of_one_section(admin_client, fate, left, said):
    own = (("1A x", "Chemistry"), ("1A y", "Chemistry"), ("1A y", "Drawing"))
    divided = small_term(
        *(Course(f"{group} {subject}", subject, (group,), 1) for group, subject in own),
        Course("French", "French", ("1A y", "1B"), 1),
        groups=LABS.groups,
    )
    timetable = Timetable(tuple(Lecture(x.id, 0, n, 1, "R1") for n, x in enumerate(divided.courses)))
    term = terms.create(divided, timetable, None)
    assert "1A y Drawing" in admin_client.get(f"/groups/{term.groups.first().pk}/join/?whole=1A").text
    page = ask_to_join(admin_client, term, "1A y", "1A", fate)
    assert said in page.text
    agree(admin_client, page)
    stored, joined = store.read(term.pk)
    assert {x.id: x.groups for x in stored.problem.courses} == {**dict.fromkeys(left, ("1A",)), "French": ("1A", "1B")}
    assert [x.course for x in joined.lectures] == [*left, "French"]
    undo(admin_client, term)
    assert (store.read(term.pk)[0].problem, store.read(term.pk)[1]) == (divided, timetable)


def test_sections_are_joined_with_a_group_that_has_the_wholes_name(admin_client):
    term = terms.create(small_term(*LABS.courses, course("1A Law"), groups=LABS.groups), Timetable(), None)
    agree(admin_client, ask_to_join(admin_client, term, "1A x", "1A"))
    problem = store.read(term.pk)[0].problem
    assert (problem.groups, [x.groups for x in problem.courses]) == ((Group("1A"),), [("1A",)] * 4)


@pytest.mark.slow
def test_the_addresses_of_the_whole_and_its_sections_lead_to_the_joined_group(admin_client):
    in_turn = Timetable(tuple(x._replace(period=x.period + 2 * (x.course == "Drawing")) for x in AT_ONCE.lectures))
    term = terms.create(LABS, in_turn, None)
    publish(admin_client, term)
    keys = [number_of("1A"), *term.groups.values_list("pk", flat=True)]
    addresses = [term.links.create(kind="group", item=key).get_absolute_url() for key in keys]
    addresses += [f"{term.links.first().get_absolute_url()}group-{key}/" for key in keys]

    def shown():
        return [admin_client.get(address).context["week"].resource.id for address in addresses]

    agree(admin_client, ask_to_join(admin_client, term, "1A x", "1A"))
    assert shown() == ["1A", "1A x", "1A y"] * 2
    term.groups.update(name="First year")
    publish(admin_client, term)
    assert shown() == ["First year"] * 6


def test_a_director_joins_no_section_of_another_programme(term, director_of):
    term.groups.update(part_of=["Year 1"])
    refused = ask_to_join(director_of("Engineering"), term, "G1", "Year 1")
    assert (refused.status_code, "G2" in refused.text) == (403, True)


def test_undoing_a_division_gives_the_whole_what_a_section_has_got_since(admin_client, term):
    admin_client.post(f"/groups/{term.groups.first().pk}/divide/", {"sections": "x\ny"})
    term.groups.get(name="G1 y").courses.create(
        term=term, name="G1 y Law", subject=term.subjects.get(name="Law"), hours=1
    )
    undo(admin_client, term)
    problem = store.read(term.pk)[0].problem
    assert (problem.groups, problem.course["G1 Law"].groups) == (EVERYTHING.groups, ("G1",))
