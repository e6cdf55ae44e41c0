"""Merging two teachers, rooms, subjects or groups."""

import re
from dataclasses import replace
from datetime import date

import pytest
from django.utils import timezone

from scheduling.models import Invitation, Letter
from scheduling.services import collecting, former_items, invitations, item_merging, store, terms
from solver.problem import Calendar, Group, Lecture, Room, Rule, Timetable
from tests.builders import course, teacher
from tests.builders import term as small_term
from tests.scheduling.pages import agree, publish, undo

TWICE = small_term(
    course("1A Maths"),
    course("1-A Math", rooms=("101", "R101")),
    course("1A+1-A Law", teachers=("J. Vega", "Jorge Vega"), rooms=("101",)),
    course("2B Art", teachers=("J. Vega",)),
    rooms=[Room("R101", 30), Room("101", 40, building="North", availability=("1111", "1110"))],
    groups=[Group("1A", "Engineering", 20, part_of=("Year 1",)), Group("1-A", "Engineering", 5, 3, ("Mornings",))],
    teachers=[
        teacher("Jorge Vega", "Maths", "Math", max_hours=9, availability=("1?11", "1110")),
        teacher(
            "J. Vega", "Math", "Art", max_hours=5, max_days=2, email="vega@example.org", availability=("1111", "110?")
        ),
    ],
    rules=(
        Rule("span", teachers=("J. Vega",), groups=("1-A", "2B", "1A"), max=4),
        Rule("in_rooms", subjects=("Math",), rooms=("101",), weight=1),
    ),
    calendar=Calendar(date(2027, 1, 4), date(2027, 4, 30), "America/Monterrey"),
    one_course_per_group=False,
)
PLACED = Timetable(
    (
        Lecture("1A Maths", 0, 0, 1, "R101"),
        Lecture("1-A Math", 0, 0, 1, "101", locked=True),
        Lecture("1A+1-A Law", 0, 2, 1, "101"),
        Lecture("2B Art", 1, 0, 1, "101"),
    ),
    {"1A Maths": "Jorge Vega", "1-A Math": "J. Vega"},
)
PAIRS = {
    "teacher": ("Jorge Vega", "J. Vega"),
    "room": ("R101", "101"),
    "subject": ("Maths", "Math"),
    "group": ("1A", "1-A"),
}


@pytest.fixture
def term(db):
    made = terms.create(TWICE, PLACED, None)
    with store.writing(made.pk) as fresh:
        store.new_version(store.load_problem(fresh), PLACED)
    return made


def pair(term, kind):
    return [getattr(term, f"{kind}s").get(name=name) for name in PAIRS[kind]]


def ask(client, kept, gone, keep="this"):
    return client.post(f"{kept.get_absolute_url()}merge/", {"other": gone.pk, "keep": keep})


def merged(client, term, kind):
    assert agree(client, ask(client, *pair(term, kind))).status_code == 302
    return store.read(term.pk)


def letter_to(whom, occasion, status):
    return whom.letters.create(occasion=occasion, address="vega@example.org", status=status, updated=timezone.now())


def test_teachers_are_merged_in_every_version_after_the_page_says_what_is_kept(admin_client, term):
    kept, gone = pair(term, "teacher")
    assert f"{kept.get_absolute_url()}merge/" in admin_client.get(kept.get_absolute_url()).text
    page = ask(admin_client, gone, kept, keep="other")
    for said in ("Most hours a week: 9 is kept, and not the 5 of J. Vega.", "Most days a week: – → 2", "stricter mark"):
        assert said in page.text
    assert store.read(term.pk)[0].problem == TWICE
    agree(admin_client, page)
    problem = store.read(term.pk)[0].problem
    assert problem.teachers == (
        replace(
            TWICE.teachers[0],
            subjects=("Maths", "Math", "Art"),
            max_days=2,
            email="vega@example.org",
            availability=("1?11", "1100"),
        ),
    )
    assert [x.teachers for x in problem.courses] == [None, None, ("Jorge Vega",), ("Jorge Vega",)]
    assert problem.rules[0].teachers == ("Jorge Vega",)
    for version in term.versions.all():
        assert store.read(term.pk, version)[1] == replace(PLACED, teachers=dict.fromkeys(PLACED.teachers, "Jorge Vega"))


def test_rooms_are_merged(admin_client, term):
    stored, timetable = merged(admin_client, term, "room")
    assert stored.problem.rooms == (Room("R101", 30, building="North", availability=("1111", "1110")),)
    assert [x.rooms for x in stored.problem.courses] == [(), ("R101",), ("R101",), ()]
    assert timetable.lectures == tuple(x._replace(room="R101") for x in PLACED.lectures)
    assert stored.problem.rules[1].rooms == ("R101",)


def test_subjects_are_merged(admin_client, term):
    stored, timetable = merged(admin_client, term, "subject")
    assert [x.subjects for x in stored.problem.teachers] == [("Maths",), ("Maths", "Art")]
    assert (stored.problem.course["1-A Maths"].subject, stored.problem.rules[1].subjects) == ("Maths", ("Maths",))
    assert Lecture("1-A Maths", 0, 0, 1, "101", locked=True) in timetable.lectures


@pytest.mark.slow
def test_groups_are_merged_and_repeated_subjects_are_named(admin_client, term):
    term.groups.filter(name="2B").update(part_of=["1-A"])
    merged(admin_client, term, "subject")
    assert "delete those that are copies: 1A Maths, 1-A Maths." in ask(admin_client, *pair(term, "group")).text
    problem = merged(admin_client, term, "group")[0].problem
    assert problem.groups == (Group("1A", "Engineering", 20, 3, ("Year 1", "Mornings")), Group("2B", part_of=("1A",)))
    assert [(x.id, x.groups) for x in problem.courses[:3]] == [
        (x, ("1A",)) for x in ("1A Maths", "1A Maths (2)", "1A Law")
    ]
    assert problem.rules[0].groups == ("1A", "2B")


@pytest.mark.parametrize("kind", ["teacher", "room", "group"])
def test_the_page_names_the_clash_that_a_merge_brings(admin_client, term, kind):
    [clash] = re.findall('class="notice error">(.*?)<', ask(admin_client, *pair(term, kind)).text)
    assert PAIRS[kind][0] in clash and "Mon at 08:00" in clash


@pytest.mark.parametrize("kind", PAIRS)
def test_all_that_refers_to_an_item_follows_it_and_comes_back_on_undo(admin_client, term, kind):
    """A new relation fails here until this term has a row of it, and the merge carries that row."""
    kept, gone = pair(term, kind)
    if kind == "teacher":
        Invitation.objects.create(teacher=gone)
        letter_to(gone, "reminder 0", Letter.Status.SENT)

    def referring(*items):
        found = {}
        for relation in item_merging.relations(type(kept)):
            model, name = relation.related_model, relation.field.name
            rows = model.objects.filter(**{f"{name}__in": items}).values()
            own = ("id", relation.field.attname, "name", "revision")
            found[model, name] = {repr([value for key, value in row.items() if key not in own]) for row in rows}
        return found

    assert [relation for relation, rows in referring(gone).items() if not rows] == []
    both, its = referring(kept, gone), referring(gone)
    merged(admin_client, term, kind)
    assert referring(kept) == both
    undo(admin_client, term)
    assert (store.read(term.pk)[0].problem, store.read(term.pk)[1], referring(gone)) == (TWICE, PLACED, its)
    assert not term.former_items.exists()


def test_charts_with_no_time_in_common_do_not_close_the_whole_week(admin_client, term):
    for group, chart in zip(pair(term, "group"), (["1100"] * 2, ["0011"] * 2), strict=True):
        term.groups.filter(pk=group.pk).update(availability=chart)
    assert "have no time in common" in ask(admin_client, *pair(term, "group")).text
    assert merged(admin_client, term, "group")[0].problem.group["1A"].availability == ("1100", "1100")


def test_two_rules_that_become_the_same_are_one(admin_client, db):
    wishes = tuple(Rule("days", teachers=(name,), max=1, weight=2, note=name) for name in PAIRS["teacher"])
    term = terms.create(replace(TWICE, rules=wishes), PLACED, None)
    assert merged(admin_client, term, "teacher")[0].problem.rules == (replace(wishes[0], note="Jorge Vega\nJ. Vega"),)


def test_an_earlier_edit_is_still_undone(admin_client, term, edit):
    edit("move", lecture=3, day=1, period=1)
    merged(admin_client, term, "room")
    edit("undo")
    assert Lecture("2B Art", 1, 0, 1, "R101") in store.read(term.pk)[1].lectures


@pytest.mark.slow
def test_links_and_calendars_show_what_is_published_and_then_the_merged_teacher(client, admin_client, term):
    gone = pair(term, "teacher")[1]
    term.current.lectures.filter(course__name="1A Maths").update(period=1)
    publish(admin_client, term)
    everyone, own = term.links.get(), term.links.create(kind="teacher", item=gone.pk)
    calendars = [f"{link.get_absolute_url()}teacher-{gone.pk}.ics" for link in (everyone, own)]

    def shown():
        names = {client.get(own.get_absolute_url()).context["week"].resource.id}
        return names, {client.get(address).text.count("BEGIN:VEVENT") for address in calendars}

    merged(admin_client, term, "teacher")
    assert shown() == ({"J. Vega"}, {3})
    publish(admin_client, term)
    assert shown() == ({"Jorge Vega"}, {4})
    assert admin_client.get(f"/terms/{term.pk}/publishing/").context["links"][1][1] == "Jorge Vega"
    third = term.teachers.create(name="Dr. Vega")
    agree(admin_client, ask(admin_client, third, term.teachers.get(name="Jorge Vega")))
    assert shown() == ({"Jorge Vega"}, {4})
    publish(admin_client, term)
    assert shown() == ({"Dr. Vega"}, {4})
    assert client.get(f"{own.get_absolute_url()}group-{term.groups.first().pk}.ics").status_code == 404
    names = former_items.present_names(store.read(term.pk)[0])
    assert names == {"teacher": {"J. Vega": "Dr. Vega", "Jorge Vega": "Dr. Vega"}}


def test_both_availability_links_work_until_renewed_and_no_letter_goes_twice(client, admin_client, term):
    kept, gone = pair(term, "teacher")
    links = [Invitation.objects.create(teacher=kept), Invitation.objects.create(teacher=gone, answered=timezone.now())]
    letter_to(kept, "reminder 0", Letter.Status.FAILED)
    letter_to(gone, "reminder 0", Letter.Status.SENT)
    merged(admin_client, term, "teacher")
    assert [client.get(link.get_absolute_url()).context["item"] for link in links] == [kept, kept]
    assert Invitation.objects.get().answered == links[1].answered
    assert [letter.status for letter in kept.letters.all()] == [Letter.Status.SENT]
    invitations.set_link(kept, working=True)
    assert [client.get(link.get_absolute_url()).status_code for link in links] == [404, 404]


def test_a_form_that_was_sent_before_the_merge_comes_back_to_the_merged_teacher(admin_client, term):
    kept, gone = pair(term, "teacher")
    form = collecting.form_for(store.read(term.pk)[0], gone.pk)
    stored, _timetable = merged(admin_client, term, "teacher")
    assert [read.teacher for read in collecting.sort_out(stored, [("form.xlsx", form)]).read] == [kept.pk]


def test_a_director_merges_away_only_what_no_other_programme_needs(term, director_of):
    director, (jorge, j) = director_of("Engineering"), pair(term, "teacher")
    assert "2B Art" in (refused := ask(director, jorge, j)).text
    assert refused.status_code == ask(director, *pair(term, "room")).status_code == 403
    assert ask(director, term.groups.get(name="1A"), term.groups.get(name="2B")).context["form"].errors
    assert agree(director, ask(director, j, jorge)).status_code == 302


def test_nothing_is_merged_with_itself_with_another_terms_or_under_a_run(admin_client, term):
    kept, gone = pair(term, "teacher")
    for other in (kept, terms.create(TWICE, PLACED, None).teachers.last()):
        assert ask(admin_client, kept, other).context["form"].errors
    term.runs.create(order="GCT", seconds=1, status="running")
    assert "A run is using the present data" in ask(admin_client, kept, gone).text
    assert store.read(term.pk)[0].problem == TWICE
