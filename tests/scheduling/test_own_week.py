"""Options in what is handed out, a student's own week, and that no student is named in public."""

import io
import json
import re
import zipfile
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from scheduling.exchange.term_file import frozen
from scheduling.exchange.writing import website
from scheduling.services import mailing, store, terms
from tests.electives import CHOIR, ELECTIVES, ELECTIVES_TIMETABLE, MATHS
from tests.examples import term_with_students
from tests.scheduling.pages import publish


@pytest.fixture
def published(admin_client):
    """Twelve students clash."""
    lectures = tuple(x._replace(period=MATHS.period) if x == CHOIR else x for x in ELECTIVES_TIMETABLE.lectures)
    term = terms.create(ELECTIVES, replace(ELECTIVES_TIMETABLE, lectures=lectures), None)
    publish(admin_client, term)
    return term


def calendar(link, groups=(), courses=()):
    rows = link.term.groups.filter(name__in=groups), link.term.courses.filter(name__in=courses)
    groups, courses = ("-".join(str(row.pk) for row in its) for its in rows)
    return f"{link.get_absolute_url()}my-week.ics?groups={groups}&courses={courses}"


def events(response):
    return sorted(re.findall(r"SUMMARY:(\w+)", response.text))


def test_a_choice_has_a_calendar_that_outlasts_a_rename(client, admin_client, published):
    address = calendar(published.links.get(), ["G1"], ["Chess", "Art", "Law"])
    assert events(client.get(address)) == ["Art", "Chess", "Law", "Maths"]
    with store.changing(published.pk):
        published.groups.filter(name="G1").update(name="First year")
        published.courses.filter(name="Chess").update(name="Draughts")
    publish(admin_client, published)
    assert "Draughts" in published.publications.first().names["course"].values()
    assert events(client.get(address)) == ["Art", "Chess", "Law", "Maths"]
    assert events(client.get(address.partition("?")[0], {"groups": "x--", "courses": "9" * 5000})) == []


@pytest.mark.parametrize(("kind", "name"), [("group", "G1"), ("programme", "Arts")])
def test_a_limited_link_offers_no_more_than_its_weeks_show(client, published, kind, name):
    link = published.links.create(kind=kind, item=store.MODELS[kind].objects.get(name=name).pk)
    page = client.get(f"{link.get_absolute_url()}my-week/")
    assert [x["name"] for x in page.context["offer"]["courses"]] == ["Chess", "Choir", "Law", "Maths"]
    assert "Greek" not in page.text
    assert events(client.get(calendar(link, ["G2"], ["Art", "Greek", "Choir"]))) == ["Choir"]


def test_a_teachers_link_offers_nothing(client, published):
    link = published.links.create(kind="teacher", item=published.teachers.get().pk)
    assert client.get(f"{link.get_absolute_url()}my-week/").url == link.get_absolute_url()
    assert events(client.get(calendar(link, ["G1"], ["Art"]))) == []


def test_a_groups_options_are_handed_out_and_a_repeaters_course_is_not(client, admin_client, published):
    link, (first, second) = published.links.get().get_absolute_url(), published.groups.all()
    printed = admin_client.get(f"/versions/{published.current_id}/print/?scope=group-{first.pk}")
    for page in (client.get(f"{link}group-{first.pk}/"), printed):
        assert page.text.partition("<table")[2].count('class="an-option"') == 2
    assert "Law" not in client.get(f"{link}group-{second.pk}/").text
    assert events(client.get(f"{link}group-{first.pk}.ics")) == ["Law", "Maths"]
    book = admin_client.get(f"/versions/{published.current_id}/schedules.xlsx?scope=group-{first.pk}").content
    assert load_workbook(io.BytesIO(book)).active["C5"].value == "Choir\noption\nAna"


def test_seminars_of_one_subject_are_told_apart():
    problem, timetable = term_with_students()
    schedules = frozen.schedules_in(frozen.frozen_data(problem, timetable))
    cards = (schedules.card(lecture, "group", "G1") for lecture in schedules.week_of(problem.group["G1"]))
    assert [card.people for card in cards if card.option] == ["", "", "Seminar A"]


def test_a_term_without_options_has_none_of_this(client, admin_client, term):
    publish(admin_client, term)
    assert "my-week" not in client.get(term.links.get().get_absolute_url()).text
    assert frozen.OPTIONS not in term.publications.get().data
    assert not any("week" in name for name in website.files(frozen.schedules_in(term.publications.get().data), "term"))


def test_no_student_is_named_in_anything_public(client, admin_client, published, settings, mailoutbox):
    publish(admin_client, published)
    index = client.get(link := published.links.get().get_absolute_url()).text
    addresses = re.findall(rf'href="({link}[^"#]+)/"', index)
    assert len(addresses) == 4
    public = [index, *(client.get(address + end).text for address in addresses for end in ("/", ".ics"))]
    public.append(client.get(calendar(published.links.get(), ["G1"], ["Choir"])).text)
    public += (json.dumps([row.data, row.names]) for row in published.publications.all())
    assert published.publications.first().data["report"]["score"]["student_clashes"] == 12
    site = zipfile.ZipFile(io.BytesIO(admin_client.get(f"/terms/{published.pk}/website.zip?teachers").content))
    assert "my-week.html" in site.namelist()
    public += (site.read(name).decode() for name in site.namelist())
    public += map(
        bytes.decode,
        website.files(frozen.schedules_in(frozen.frozen_data(ELECTIVES, ELECTIVES_TIMETABLE)), "").values(),
    )
    settings.EMAIL_HOST, letters = "unused", f"/terms/{published.pk}/letters/schedule/"
    admin_client.post(letters, {"to": re.findall(r'name="to" value="([^"]+)"', admin_client.get(letters).text)})
    mailing.deliver()
    (letter,) = mailoutbox
    book, ics = (attachment[1] for attachment in letter.attachments)
    public += [letter.subject, letter.body, ics, str(list(load_workbook(io.BytesIO(book)).active.values))]
    assert not [content for content in public if "Quillfeather" in content.replace("\r\n ", "")]
