"""The weeks of a term, on its own page and on a course's form."""

from dataclasses import replace
from io import BytesIO

import pytest

from scheduling.exchange import formats, term_file
from scheduling.forms.holding import value_of
from scheduling.forms.stale import stored_values
from scheduling.presenting.loads import busiest_week
from scheduling.services import store, terms
from scheduling.views.patterns import key_of
from solver.problem import Block, Lecture, Room, Rule, Timetable
from solver.rules import BROKEN, violations
from tests import builders
from tests.builders import course, teacher
from tests.examples import term_with_weeks
from tests.scheduling.pages import agree, undo

EITHER = ("odd", "even")
LABS = replace(
    builders.term(
        course("G1 Lab", 2, teachers=("Ana",), blocks=(2,), weeks=EITHER),
        course("G2 Lab", 2, teachers=("Ana",), blocks=(2,), weeks=EITHER),
        course("G1 Law", 1, teachers=("Ana",), weeks=("Trip",)),
        teachers=[teacher("Ana", max_hours=3)],
    ),
    weeks={"odd": "101010", "even": "010101", "first half": "111000", "Trip": "000011"},
    one_course_per_group=False,
)
IN_TURNS = Timetable(
    (
        Lecture("G1 Lab", 0, 0, 2, "R1", weeks="odd"),
        Lecture("G2 Lab", 0, 0, 2, "R1", locked=True, weeks="even"),
        Lecture("G1 Law", 1, 0, 1, "R1", weeks="Trip"),
    )
)


@pytest.fixture
def labs(db):
    made = terms.create(LABS, IN_TURNS, None)
    store.new_version(store.read(made.pk)[0], IN_TURNS)
    return made


def now(term):
    """Its problem and its lectures' weeks, which all its versions must agree on, and have valid."""
    found = []
    for version in term.versions.all():
        stored, timetable = store.read(term.pk, version)
        formats.read("term.json", BytesIO(term_file.write(stored.problem, timetable)))
        assert [x.message for x in violations(stored.problem, timetable) if x.measure == BROKEN] == []
        found.append(sorted((x.course, x.weeks or "") for x in timetable.lectures))
    assert all(its == found[0] for its in found)
    return stored.problem, found[0]


def save(client, term, name, **changes):
    """A course's form, as a browser would send it."""
    row = term.courses.get(name=name)
    page = client.get(row.get_absolute_url())
    values = stored_values(page.context["form"]) | {"revision": row.revision, "shown": page.context["shown"]}
    return client.post(row.get_absolute_url(), values | changes)


def test_a_term_without_weeks_sees_only_where_to_turn_them_on(admin_client, term):
    courses = admin_client.get(f"/terms/{term.pk}/courses/")
    assert "held" not in courses.context["form"].fields
    assert not courses.context["filters"]
    assert "same weeks" not in admin_client.get(f"/terms/{term.pk}/rules/new/").text
    admin_client.post(f"/terms/{term.pk}/weeks/", {"count": 5})
    assert now(term)[0].weeks == {"odd": "10101", "even": "01010", "first half": "11100", "second half": "00011"}
    assert "every other week, whichever fits" in admin_client.get(f"/terms/{term.pk}/courses/").text
    assert "same weeks" in admin_client.get(f"/terms/{term.pk}/rules/new/").text


@pytest.mark.parametrize(("typed", "marks"), [("1-3, 5", "111010"), ("2–3", "011000"), ("7", None), ("1010", None)])
def test_a_pattern_is_typed_as_ranges(admin_client, labs, typed, marks):
    page = admin_client.post(f"/terms/{labs.pk}/weeks/", {"weeks": typed, "name": "New"})
    assert now(labs)[0].weeks.get("New") == marks
    assert marks or "should be weeks from 1 to 6" in page.text


def test_a_missing_half_is_asked_for_in_words(admin_client, labs):
    admin_client.post(f"/terms/{labs.pk}/weeks/", {"weeks": "segunda mitad"})
    assert now(labs)[0].weeks["second half"] == "000111"
    assert "in either half, whichever fits" in admin_client.get(f"/terms/{labs.pk}/courses/").text


@pytest.mark.parametrize(("more", "trip"), [({}, "000011000000"), ({"repeating": "on"}, "000011000011")])
def test_odd_even_and_the_halves_follow_a_new_length(admin_client, labs, more, trip):
    page = admin_client.post(f"/terms/{labs.pk}/weeks/", {"count": 12, **more})
    assert now(labs)[0].weeks == LABS.weeks
    assert "101010" not in page.text
    agree(admin_client, page)
    problem, lectures = now(labs)
    assert problem.weeks == {"odd": "10" * 6, "even": "01" * 6, "first half": "1" * 6 + "0" * 6, "Trip": trip}
    assert len(lectures) == 3


@pytest.mark.parametrize(
    ("address", "data", "left"),
    [
        ("", {"count": 4}, [("G1 Lab", "odd"), ("G1 Law", ""), ("G2 Lab", "even")]),
        ("off/", {}, [("G1 Law", ""), ("G2 Lab", "")]),
        (f"{key_of('odd')}/delete/", {}, [("G1 Law", "Trip"), ("G2 Lab", "even")]),
        (f"{key_of('odd')}/", {"weeks": "1-2", "name": "Odd weeks"}, [("G1 Law", "Trip"), ("G2 Lab", "even")]),
        (f"{key_of('Trip')}/", {"weeks": "5-6", "name": "T"}, [("G1 Lab", "odd"), ("G1 Law", "T"), ("G2 Lab", "even")]),
    ],
)
def test_a_change_of_patterns_leaves_every_version_valid_and_can_be_undone(admin_client, labs, address, data, left):
    before, address = now(labs), f"/terms/{labs.pk}/weeks/{address}"
    shown = admin_client.get(address).context.get("shown", "")
    page = admin_client.post(address, {**data, "shown": shown})
    if page.status_code == 200:
        assert now(labs) == before
        assert ("taken out of other versions" in page.text) == (len(left) < 3)
        agree(admin_client, page)
    else:
        assert len(left) == 3
    assert now(labs)[1] == left
    undo(admin_client, labs)
    assert now(labs) == before


def test_undoing_that_weeks_were_turned_on_leaves_no_course_with_a_pattern(admin_client, term):
    before = now(term)
    admin_client.post(f"/terms/{term.pk}/weeks/", {"count": 4})
    turned_on = term.steps.get()
    agree(admin_client, save(admin_client, term, "G1 Maths", held=value_of(["even"])))
    assert ("G1 Maths", "even") in now(term)[1]
    agree(admin_client, admin_client.get(f"/steps/{turned_on.pk}/undo/"))
    assert now(term) == before


def test_undoing_a_new_length_keeps_a_pattern_made_since(admin_client, labs):
    agree(admin_client, admin_client.post(f"/terms/{labs.pk}/weeks/", {"count": 8}))
    lengthened = labs.steps.get()
    admin_client.post(f"/terms/{labs.pk}/weeks/", {"weeks": "2-7", "name": "Later"})
    agree(admin_client, admin_client.get(f"/steps/{lengthened.pk}/undo/"))
    assert now(labs)[0].weeks == {**LABS.weeks, "Later": "011111"}


def test_saving_a_course_untouched_keeps_all_that_a_file_gave_it(admin_client, db):
    problem, timetable = term_with_weeks()
    odd_ones = (
        course("G1 A", 3, block_weeks=(("odd",), (), ("Field trip", "even")), code=" a\nb", activity="Lab "),
        course("G1 B", 2, weeks=("even", "odd"), block_weeks=(("odd",), ("odd",))),
        course("G1 C", 3, weeks=("even", "odd")),
        course("G1 D", 3, block_weeks=(("odd",), (), ("odd",))),
    )
    made = terms.create(replace(problem, courses=(*problem.courses, *odd_ones)), timetable, None)
    before = store.read(made.pk)
    for name in before[0].problem.course:
        assert save(admin_client, made, name).status_code == 302, name
    after = store.read(made.pk)
    assert (after[0].problem, after[1]) == (before[0].problem, before[1])
    assert "Choose anew" in save(admin_client, made, "G1 A", hours=4).text


def test_some_hours_are_weekly_and_the_rest_fortnightly(admin_client, labs):
    mixed = {"hours": 3, "lengths": "1+2", "held": value_of(EITHER)}
    assert "must be whole blocks" in save(admin_client, labs, "G1 Lab", weekly_hours=3, **mixed).text
    agree(admin_client, save(admin_client, labs, "G1 Lab", weekly_hours=1, **mixed))
    problem, lectures = now(labs)
    assert problem.course["G1 Lab"].wanted == (Block(1), Block(2, EITHER))
    assert ("G1 Lab", "odd") in lectures
    assert (
        "1 h every week + 2 h every other week, whichever fits" in admin_client.get(f"/terms/{labs.pk}/courses/").text
    )


def test_lectures_follow_their_course_unless_they_would_clash(admin_client, labs):
    agree(admin_client, save(admin_client, labs, "G1 Law", held=""))
    before = now(labs)
    assert before[1] == [("G1 Lab", "odd"), ("G1 Law", ""), ("G2 Lab", "even")]
    page = save(admin_client, labs, "G1 Lab", held="")
    assert page.context["difference"].counts == {"taken_out": 1}
    assert now(labs) == before
    agree(admin_client, page)
    assert now(labs)[1] == before[1][1:]
    undo(admin_client, labs)
    assert now(labs) == before


def test_courses_are_searched_and_filtered_by_code_activity_and_weeks(admin_client, db):
    made = terms.create(*term_with_weeks(), None)

    def found(**query):
        return [row["name"] for row in admin_client.get(f"/terms/{made.pk}/courses/", query).context["page"]]

    assert found(q="mat101") == found(code="MAT101") == ["G1 Maths"]
    assert found(activity="lab") == ["G2 Química", "G2 Física"]
    assert found(activity="lab", held="in even weeks") == ["G2 Física"]


def test_hours_are_those_of_the_busiest_week(admin_client, labs):
    assert admin_client.get(f"/terms/{labs.pk}/").context["hours"] == 3
    assert admin_client.get(f"/terms/{labs.pk}/teachers/").context["page"][0]["cells"][-1].startswith("3 /")
    (total,) = admin_client.get(f"/terms/{labs.pk}/loads/").context["totals"]
    assert (total["hours"], total["over_hours"]) == (3, False)
    labs.current.lectures.filter(weeks="odd").update(weeks="even", day=1, period=2)
    (total,) = admin_client.get(f"/terms/{labs.pk}/loads/").context["totals"]
    assert (total["hours"], total["over_hours"]) == (5, True)
    assert busiest_week(LABS, [Block(length, EITHER) for length in (3, 3, 2, 2, 2)]) == 6


def test_a_rules_cost_is_the_mean_for_a_week(admin_client, db):
    rule = Rule("hours", groups=("G2",), max=1, weight=3)
    made = terms.create(replace(LABS, rules=(rule,), rooms=(Room("R1"),)), IN_TURNS, None)
    page = admin_client.get(f"/terms/{made.pk}/rules/")
    assert page.context["totals"]["cost"] == page.context["rows"][0]["fare"]["cost"] == 1.5
    assert "Cost of wishes, per week" in page.text
    assert "great hall" not in admin_client.get(f"/terms/{made.pk}/rules/new/").text
