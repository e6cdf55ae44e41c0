from dataclasses import replace

import pytest
from django.utils.html import escape

from scheduling.services import terms
from solver.problem import Lecture, Room, Rule, Timetable
from tests.builders import course, term
from tests.scheduling.test_rule_pages import add, words

TERM = term(course("G1 Maths", 2), course("G1 Physics", room_kind="lab"), rooms=[Room("R1"), Room("Lab", kind="lab")])
EASY = Rule("in_a_row", teachers="all", max=4)


@pytest.mark.parametrize(
    "must", [Rule("in_rooms", groups=("G1",), rooms=("R1",)), Rule("hours", groups=("G1",), min=31, per="week")]
)
def test_the_cause_stands_on_home_beside_the_rule_and_on_its_page(admin_client, must):
    made = terms.create(replace(TERM, rules=(EASY, must)), Timetable(), None)
    row, address = made.rules.last(), f"/terms/{made.pk}/rules/"
    home = admin_client.get(made.get_absolute_url())
    (finding,) = home.context["findings"]
    assert "The checks found nothing" not in home.text
    listed = admin_client.get(address, {"show": "unkept"})
    assert [(x["pk"], x["fare"]["causes"]) for x in listed.context["rows"]] == [(row.pk, [finding["text"]])]
    assert "1 cannot be kept" in listed.text
    for page in (listed, admin_client.get(finding["url"])):
        assert escape(finding["text"]) in page.text
    admin_client.post(f"/rules/{row.pk}/switch/", {"revision": row.revision, "active": "0"})
    assert "be kept" not in admin_client.get(address).text
    assert "The checks found nothing" in admin_client.get(made.get_absolute_url()).text


def test_saving_the_must_leads_straight_to_the_cause(admin_client):
    made = terms.create(TERM, Timetable(), None)
    page = admin_client.get(add(admin_client, made, Rule("in_rooms", groups=("G1",), rooms=("R1",))).url)
    assert "Cannot be kept" in page.text
    assert "G1 Physics" in page.text


def test_a_must_that_could_be_kept_is_only_broken(admin_client):
    problem = replace(TERM, rules=(Rule("in_a_row", teachers="all", max=1),))
    lectures = tuple(Lecture("G1 Maths", 0, period, 1, "R1") for period in (0, 1))
    made = terms.create(problem, Timetable(lectures, {"G1 Maths": "T Maths"}), None)
    told = words(admin_client.get(f"/terms/{made.pk}/rules/"))
    assert "A must Broken, by 1 T Maths" in told and "1 is broken" in told and "be kept" not in told
