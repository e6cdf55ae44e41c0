"""A form that is refused comes back as it was typed."""

import pytest

from scheduling import limits
from scheduling.services import store
from solver.problem import Rule
from tests.examples import EVERYTHING
from tests.scheduling.filling import opened, saved
from tests.scheduling.test_rule_pages import NO_GAPS, add, filled, give, rules_of, words


def problem_of(term):
    return store.read(term.pk)[0].problem


@pytest.mark.parametrize("headers", [{}, {"HX-Request": "true"}])
def test_an_item_keeps_what_both_people_typed(admin_client, term, headers):
    teacher, pks = term.teachers.get(name="Núñez"), store.read(term.pk)[0].pks["subject"]
    address = teacher.get_absolute_url()
    mine = opened(admin_client.get(address, headers=headers))
    saved(admin_client, teacher, max_courses=5, max_days=1, subjects=[pks["Maths"], pks["Química"], pks["Law"]])
    theirs = problem_of(term)
    typed = {"email": "n@example.org", "max_days": 3, "subjects": [pks["Maths"], pks["Study"]]}
    back = admin_client.post(address, mine | typed, headers=headers)
    assert "Most courses: 3 → 5 Subjects: + Law Most days a week: 2 → 1" in words(back)
    assert problem_of(term) == theirs
    admin_client.post(address, opened(back), headers=headers)
    now = problem_of(term).teacher["Núñez"]
    assert (now.email, now.max_courses, now.max_days) == ("n@example.org", 5, 3)
    assert set(now.subjects) == {"Maths", "Law", "Study"}


def test_a_colleagues_chart_and_shift_outlive_the_form(admin_client, term):
    group = term.groups.get(name="G2")
    address = group.get_absolute_url()
    mine = opened(admin_client.get(address))
    admin_client.post(f"{address}chart/", {"revision": 0, "chart": ["1?11", "1111"]})
    assert admin_client.post(address, mine | {"size": 21}).status_code == 302
    mine = opened(admin_client.get(address))
    admin_client.post(f"{address}chart/", {"revision": 2, "chart": ["1?10", "1110"]})
    back = admin_client.post(address, mine | {"size": 22})
    assert "Shift until: 12:00 → 11:00" in words(back)
    admin_client.post(address, opened(back))
    now = problem_of(term).group["G2"]
    assert (now.size, now.availability) == (22, ("1?10", "1110"))


@pytest.mark.parametrize("shown", ["", "[", "[1]", '{"name": {"a": 1}}'])
def test_a_page_that_does_not_say_what_it_showed_keeps_what_was_typed(admin_client, term, shown):
    room = term.rooms.first()
    saved(admin_client, room, capacity=31)
    back = admin_client.post(room.get_absolute_url(), {"revision": 0, "name": "Other", "shown": shown})
    assert opened(back)["name"] == "Other" and term.rooms.first().name == "R1"


def test_a_rule_keeps_what_both_people_typed(admin_client, term):
    address = give(term, NO_GAPS)[0].get_absolute_url()
    mine = opened(admin_client.get(address))
    admin_client.post(address, mine | {"number": 2})
    back = admin_client.post(address, mine | {"note": "Asked for"})
    assert "The rule now reads" in back.text and "How many: 0 → 2" in words(back)
    admin_client.post(address, opened(back))
    assert rules_of(term) == (Rule("idle", groups=("G1",), max=2, note="Asked for"),)


def test_an_account_keeps_what_both_people_ticked(admin_client, term, director_of):
    account, (first, second) = director_of().user, term.programmes.all()
    address = f"/accounts/{account.pk}/"
    mine = opened(admin_client.get(address))
    admin_client.post(address, mine | {"programmes": [first.pk]})
    back = admin_client.post(address, mine | {"programmes": [second.pk]})
    assert "Directs: + Engineering" in words(back) and list(account.programmes.all()) == [first]
    admin_client.post(address, opened(back))
    assert list(account.programmes.all()) == [first, second]


def test_a_refusal_keeps_what_was_typed(admin_client, term, monkeypatch):
    monkeypatch.setattr(limits, "TERM_HOURS", EVERYTHING.hours)
    for address, typed in (
        (f"/terms/{term.pk}/courses/", {"subject_name": "Art", "hours": "2"}),
        (f"/terms/{term.pk}/curriculum/", {"curriculum": "Art, 2", "groups": [str(term.groups.first().pk)]}),
        (term.courses.last().get_absolute_url(), {"subject_name": "Art", "hours": "2", "revision": "0"}),
    ):
        back = admin_client.post(address, typed)
        assert "A term can have at most 7 hours" in back.text and opened(back).items() >= typed.items()
    assert problem_of(term) == EVERYTHING and term.subjects.count() == 5
    assert opened(admin_client.post("/terms/new/", {"name": " ", "preset": "days"}))["preset"] == "days"


def test_an_identical_rule_is_not_stored_twice(admin_client, term):
    both, ordered = Rule("idle", groups=("G1", "G2"), max=0), Rule("in_order", courses=("G1 Maths", "G2 Study"))
    rows = give(term, both, both, NO_GAPS, ordered)
    assert "already has this rule." in add(admin_client, term, Rule("idle", groups=("G2", "G1"), max=0), note="x").text
    assert "already has this rule." in admin_client.post(rows[2].get_absolute_url(), filled(term, both)).text
    admin_client.post(f"{rows[2].get_absolute_url()}switch/", {"revision": 0, "active": 0})
    assert "already has this rule, switched off" in add(admin_client, term, NO_GAPS).text
    assert len(rules_of(term)) == 4
    allowed = [
        admin_client.post(rows[1].get_absolute_url(), filled(term, both, note="Came twice in a file")),
        add(admin_client, term, both, strength="low"),
        add(admin_client, term, Rule("in_order", courses=ordered.courses[::-1])),
    ]
    assert [answer.status_code for answer in allowed] == [302] * 3
