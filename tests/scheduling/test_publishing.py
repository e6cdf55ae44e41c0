import html

import pytest

from scheduling.services import items, terms
from scheduling.services.store import MODELS
from tests.examples import awkward_term
from tests.scheduling.pages import agree, publish

DATES = {
    "first_day": "2027-01-04",
    "last_day": "2027-04-30",
    "time_zone": "America/Monterrey",
    "holidays": "2027-03-22 2027-03-26",
}


@pytest.fixture
def address(admin_client, term):
    """Of G1's published week."""
    admin_client.post(f"/terms/{term.pk}/publishing/", DATES)
    publish(admin_client, term)
    return f"{term.links.get().get_absolute_url()}group-{term.groups.first().pk}"


def seen(client, address):
    return client.get(f"{address}/").text.split("<main")[1].split("</main")[0], [
        line
        for line in client.get(f"{address}.ics").text.splitlines()
        if line.startswith(("DTSTART;", "UID", "EXDATE"))
    ]


def test_a_link_shows_the_latest_publication_and_no_draft(client, admin_client, term, address, edit):
    first = seen(client, address)
    assert "Maths" in first[0]
    assert "EXDATE;TZID=America/Monterrey:20270322T080000" in first[1]
    assert "done" in edit("move", day=1, period=0).context
    assert seen(client, address) == first
    publish(admin_client, term)
    assert "DTSTART;TZID=America/Monterrey:20270105T080000" in set(seen(client, address)[1]) - set(first[1])
    assert "availability" not in str(term.publications.first().data)


def test_deleting_and_shortening_leave_what_is_published(client, admin_client, term, address):
    before, week = seen(client, address), f"/terms/{term.pk}/week/"
    shorter = {"name": "T", "days": "Mon", "periods": "08:00-09:00", "shown": admin_client.get(week).context["shown"]}
    assert agree(admin_client, admin_client.post(week, shorter)).status_code == 302
    for model in MODELS.values():
        for item in model.objects.filter(term=term):
            items.delete(item)
    assert seen(client, address) == before


def test_a_clash_cannot_be_published(admin_client, term, edit):
    edit("move", day=1, period=3, force="1")
    assert "G1 is unavailable on Tue at 11:00." in publish(admin_client, term).text
    assert not term.publications.exists()


def test_a_persons_link_shows_only_them_until_it_is_revoked(client, admin_client, term, address):
    admin_client.post(f"/terms/{term.pk}/links/", {"scope": f"teacher-{term.teachers.get(name='Vega').pk}"})
    link = term.links.last()
    page = client.get(link.get_absolute_url()).text
    assert "Law" in page and "Maths" not in page
    assert client.get(f"{link.get_absolute_url()}group-{term.groups.first().pk}/").status_code == 404
    admin_client.post(f"/links/{link.pk}/revoke/")
    assert client.get(link.get_absolute_url()).status_code == 404


def test_names_stay_text_on_pages_and_in_headers(client, admin_client):
    term = terms.create(*awkward_term(), None)
    publish(admin_client, term)
    page = client.get(term.links.get().get_absolute_url()).text
    assert "<b>" not in page and html.escape("<b>") in page
    for group in term.groups.all():
        response = admin_client.get(f"/versions/{term.current_id}/lectures.csv?scope=group-{group.pk}")
        assert response["Content-Disposition"].isprintable()
        assert not any(line.startswith(("=", "@", "-")) for line in response.text.splitlines())
