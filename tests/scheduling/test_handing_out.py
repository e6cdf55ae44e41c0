"""Links that say how far they reach, what changed, and the website."""

import re
from dataclasses import replace
from datetime import date
from urllib.parse import urlsplit

import pytest

from scheduling.exchange.reading import archives
from scheduling.exchange.term_file import frozen
from scheduling.exchange.writing import website
from scheduling.services import invitations, store, terms
from scheduling.views.addresses import reach_of
from solver.problem import Calendar
from tests.examples import AWKWARD_NAMES, EVERYTHING, EVERYTHING_TIMETABLE, awkward_term
from tests.scheduling.pages import publish

DATES = Calendar(date(2027, 1, 4), date(2027, 4, 30), "America/Monterrey")


@pytest.fixture
def published(admin_client, term):
    terms.set_dates(term, DATES)
    invitations.invite_everyone(term)
    publish(admin_client, term)
    return term.links.get().get_absolute_url()


@pytest.mark.parametrize(
    ("reach", "hosts"),
    [
        ("machine", "localhost 127.0.0.2 [::1] 0.0.0.0 app.localhost"),
        ("network", "192.168.1.4 10.0.0.1 [fe80::1] laptop laptop.local"),
        ("anywhere", "timetables.example.edu 8.8.8.8"),
    ],
)
def test_how_far_an_address_reaches(reach, hosts):
    assert {reach_of(f"http://{host}:8000/") for host in hosts.split()} == {reach}


def test_every_page_with_a_link_says_where_it_opens(admin_client, term, published, settings):
    paths = [
        f"/terms/{term.pk}/publishing/",
        f"/terms/{term.pk}/collection/",
        f"{published}group-{term.groups.first().pk}/",
    ]

    def pages():
        return [admin_client.get(path, SERVER_NAME="127.0.0.1").text for path in paths]

    assert all("only on this computer" in page and "QR code" not in page for page in pages())
    settings.NETWORK_ADDRESS = "http://192.168.1.4:8000"
    assert all("only on the local network" in page and 'value="http://192.168.1.4:8000/' in page for page in pages())
    assert f'aria-label="http://192.168.1.4:8000{published}"><svg' in pages()[0]
    assert "<svg" in admin_client.get(f"{paths[1]}?qr={term.teachers.first().pk}").text
    settings.PUBLIC_URL = urlsplit("http://timetables.example.edu/")
    assert all(
        "only on" not in page and re.search('value="http://timetables.example.edu/[ap]/', page) for page in pages()
    )


def test_publishing_again_tells_who_is_affected_and_a_rename_is_no_change(admin_client, client, term, published, edit):
    edit("move", day=1, period=0)
    with store.changing(term.pk):
        term.teachers.filter(name="Ortiz").update(name="Dr Ortiz")
    affected = {("group", "G1"), ("teacher", "Núñez"), ("room", "R1")}
    assert admin_client.get(f"/terms/{term.pk}/publishing/").context["coming_news"].affected == affected
    assert "Changed" not in client.get(published).text
    publish(admin_client, term)
    assert admin_client.get(f"/terms/{term.pk}/publishing/").context["published_news"].affected == affected
    assert client.get(published).text.count("Changed") == 3
    moved, same = (client.get(f"{published}group-{group.pk}/").text for group in term.groups.all())
    assert re.search("No longer: <del>.* 09:00.*Maths.*Now: <b>.* 08:00", moved)
    assert moved.count("<em>Changed</em>") == 1
    assert "Changed" not in same


@pytest.mark.parametrize("teachers", [True, False])
def test_the_website_is_the_publication_and_stands_alone(admin_client, term, published, teachers):
    term.groups.filter(name="G1").update(name="Renamed since")
    files = archives.unpack(admin_client.get(f"/terms/{term.pk}/website.zip{'?teachers=on' * teachers}").content)
    pages = "".join(content.decode() for name, content in files.items() if name.endswith(".html"))
    assert set(re.findall(r'(?:href|src)="([^"]+)"', pages)) == set(files)
    assert sum(name.endswith(".ics") for name in files) == 5 + 3 * teachers
    assert ("Ortiz" in files["index.html"].decode()) == teachers
    assert "Renamed since" not in pages
    assert not any(re.search(rb"url\(|@import|fetch\(", content) for content in files.values())


def test_awkward_names_stay_text_and_get_a_file_each():
    files = website.files(frozen.schedules_in(frozen.frozen_data(*awkward_term())), "term")
    assert len({name.lower() for name in files if website.SCHEDULE_FILE.fullmatch(name)}) == 3 * len(AWKWARD_NAMES)
    assert "<span>&lt;b&gt;</span>" in files["index.html"].decode()


def test_the_director_says_which_weekday_each_day_is(admin_client, db):
    term = terms.create(replace(EVERYTHING, days=("A", "B"), calendar=DATES), EVERYTHING_TIMETABLE, None)
    path, dates = f"/terms/{term.pk}/publishing/", {k: v for k, v in term.calendar.items() if v}
    for page in (path, f"/versions/{term.current_id}/export/"):
        assert "not known which weekdays A, B are" in admin_client.get(page).text
    assert "a weekday of its own" in admin_client.post(path, dates | {"weekday0": "sunday", "weekday1": "sunday"}).text
    admin_client.post(path, dates | {"weekday0": "sunday", "weekday1": "wednesday"})
    assert "not known which" not in admin_client.get(path).text
    calendar = admin_client.get(f"/versions/{term.current_id}/calendar.ics").text
    assert set(re.findall(r"DTSTART;TZID=\S+:(\d{8})", calendar)) == {"20270110", "20270106"}
