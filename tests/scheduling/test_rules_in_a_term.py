"""Rules outlive whatever happens to their term, and never come to say more."""

from dataclasses import replace

import pytest

from scheduling.exchange import formats
from scheduling.forms.items import FORMS
from scheduling.forms.terms import empty_term
from scheduling.models import Term
from scheduling.services import store, terms, wishes
from scheduling.services.rights import Rights
from scheduling.services.week import WeekChange
from solver.problem import Course, Rule, Timetable
from tests import builders
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, ruled_term
from tests.files import fet_file, planning_workbook, read, rule
from tests.scheduling.exchange.test_ctt import TOY
from tests.scheduling.pages import confirm, upload
from tests.scheduling.test_data_pages import untouched
from tests.scheduling.test_rule_pages import give, rules_of, words

pytestmark = pytest.mark.django_db


def problem_of(term):
    return store.read(term.pk)[0].problem


def test_a_copy_and_an_export_have_everything(admin_client):
    term = terms.create(ruled_term(), EVERYTHING_TIMETABLE, None)
    copy = terms.copy(term, term.name, None)
    term.delete()
    assert problem_of(copy) == ruled_term()
    assert read("a.json", admin_client.get(f"/versions/{copy.current_id}/term.json").content).problem == ruled_term()


def test_a_long_list_keeps_its_order():
    courses = [Course(f"C{n}", "S", (), 1, teachers=()) for n in range(1500)]
    problem = builders.term(*courses, rules=(Rule("in_order", courses=tuple(x.id for x in reversed(courses))),))
    assert problem_of(terms.create(problem, Timetable(), None)) == problem


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_importing_adds_rules_once_and_keeps_the_terms_own(admin_client, term, suffix):
    [row] = give(term, own := Rule("span", groups="all", max=3))
    content = formats.WRITERS[suffix](ruled_term(), EVERYTHING_TIMETABLE)
    preview = upload(admin_client, f"a{suffix}", content, term)
    assert "Rules: 5 added, 0 changed" in words(preview)
    assert "Nothing: the term" not in preview.text
    confirm(admin_client, preview)
    again = upload(admin_client, f"a{suffix}", content, term)
    assert "Nothing: the term" in again.text
    confirm(admin_client, again)
    assert problem_of(term) == replace(ruled_term(), rules=(own, *ruled_term().rules))
    assert term.rules.first() == row


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"rules": (Rule("span", groups=("G1",), max=3),)}, 200),
        ({"rules": (Rule("span", groups="all", max=3),)}, 403),
        ({"rules": (Rule("days", groups=("G2",), max=1, active=False),)}, 403),
        ({"order": "ALL"}, 403),
    ],
)
def test_a_director_imports_only_rules_that_they_could_write(term, director_of, changes, status):
    give(term, Rule("days", groups=("G2",), max=1))
    content = formats.WRITERS[".json"](replace(EVERYTHING, **changes), Timetable())
    assert upload(director_of("Engineering"), "a.json", content, term).status_code == status


def test_rules_and_larger_groups_follow_a_rename(admin_client, admin_user):
    term = terms.create(ruled_term(), EVERYTHING_TIMETABLE, None)
    for kind, name in (("course", "G2 Study"), ("group", "G2"), ("group", "G1"), ("room", "R1"), ("subject", "Law")):
        item = getattr(term, f"{kind}s").get(name=name)
        values = untouched(FORMS[kind](term, Rights.of(admin_user, term.pk), instance=item))
        admin_client.post(item.get_absolute_url(), values | {"name": f"{name}!", "revision": item.revision})
    problem = problem_of(term)
    assert (problem.rules[1].groups, problem.rules[2].courses) == (("G1!",), ("G2 Study!", "G1! Maths"))
    assert (problem.rules[3].subjects, problem.rules[3].rooms) == (("Maths", "Law!"), ("R1!",))
    assert (problem.groups[0].part_of, problem.rooms[0].building) == (("Year 1, mornings", "G2!"), "North")


@pytest.mark.parametrize(
    ("kind", "name", "before", "after"),
    [
        ("teacher", "Vega", {"teachers": ("Vega",)}, {"teachers": (), "active": False}),
        ("teacher", "Vega", {"teachers": ("Vega",), "groups": ("G1",)}, {"teachers": ()}),
        ("group", "G2", {"courses": ("G2 Study", "G1+G2 Law")}, {"courses": ("G1 Law",)}),
        ("group", "G1", {"groups": ("G1",)}, {"groups": (), "active": False}),
        ("subject", "Law", {"subjects": ("Law",)}, {"subjects": (), "active": False}),
        ("subject", "Law", {"groups": "all", "courses": ("G1+G2 Law",)}, {"courses": (), "active": False}),
        ("room", "Lab", {"rooms": ("Lab",)}, {"rooms": (), "active": False}),
    ],
)
def test_deleting_names_the_rules_and_narrows_them(admin_client, term, kind, name, before, after):
    named, innocent = Rule("in_rooms", **{"rooms": ("R1",)} | before), Rule("span", teachers="all", max=3)
    row, _innocent = give(term, named, innocent)
    address = getattr(term, f"{kind}s").get(name=name).get_absolute_url() + "delete/"
    told = admin_client.get(address).text
    assert "Rules: 0 added, 1 changed, 0 removed" in told and "must have lectures only in" in told
    assert ("Switched off" in told) == ("active" in after)
    admin_client.post(address)
    switched_on = admin_client.post(f"{row.get_absolute_url()}switch/", {"revision": 1, "active": 1})
    assert switched_on.status_code == (409 if "active" in after else 302)
    exported = admin_client.get(f"/versions/{term.current_id}/term.json").content
    assert rules_of(term) == read("a.json", exported).problem.rules == (replace(named, **after), innocent)


def test_times_follow_a_change_of_the_week(term):
    charts = ("0110", "0110"), ("0000", "1111"), ("0001", "0001"), ("1000", "0000")
    give(term, *(Rule("hours", max=0, times=chart) for chart in charts), Rule("starts_at", times=("0001", "0011")))
    periods = [[f"{hour:02}:00", f"{hour + 1}:00"] for hour in (9, 10, 11, 13, 14)]
    with store.changing(term.pk) as fresh:
        change = WeekChange(fresh, ["Mon", "Tue", "Wed"], periods)
        assert sum("This rule" in line for line in change.consequences()) == 5
        change.apply()
    assert [(rule.times, rule.active) for rule in rules_of(term)] == [
        (("11000", "11000", "11000"), True),
        (("00000", "11111", "00000"), True),
        (("00100", "00100", "00100"), True),
        (("00000", "00000", "00000"), False),
        (("00111", "01111", "01111"), True),
    ]


COMMON = [wish.note for wish in wishes.WISHES]


def beginning():
    problem = problem_of(Term.objects.first())
    return [rule.note for rule in problem.rules], problem.order


@pytest.mark.parametrize("address", ["/terms/new/", "/terms/sample/"])
def test_a_new_term_begins_with_the_common_wishes_unless_they_are_declined(admin_client, address):
    assert admin_client.get("/").text.count('name="wishes" checked') == 2
    home = admin_client.post(address, {"name": "New", "preset": "days", "wishes": "on"}, follow=True)
    assert "begins with the common wishes" in home.text
    assert beginning() == (COMMON, "PEOPLE")
    admin_client.post(address, {"name": "New", "preset": "days"})
    assert beginning() == ([], "PEOPLE")


def test_lunch_is_wished_for_only_in_a_day_that_spans_it_and_no_wish_is_added_twice():
    whole, half = (wishes.with_wishes(empty_term("New", preset)) for preset in ("days", "mornings"))
    assert [rule.times for rule in whole.rules if rule.times] == [("000011100000",) * 5]
    assert len(half.rules) == len(whole.rules) - 1 and not any(rule.times for rule in half.rules)
    assert wishes.with_wishes(replace(whole, order="GCT")) == replace(whole, order="GCT")


def test_of_all_files_only_a_planning_workbook_for_a_new_term_brings_them(admin_client):
    confirm(admin_client, upload(admin_client, "a.xlsx", planning_workbook()))
    assert beginning() == ([note for note in COMMON if "lunch" not in note], "PEOPLE")
    address, answers = upload(admin_client, "b.xlsx", planning_workbook()).request["PATH_INFO"], {"answer-wishes": "no"}
    shown = admin_client.post(address, answers | {"into": ""}).context["shown"]
    admin_client.post(address, answers | {"into": "", "apply": "", "fingerprint": shown.fingerprint})
    assert beginning() == ([], None)
    confirm(admin_client, upload(admin_client, "b.xlsx", planning_workbook(), Term.objects.first()))
    assert beginning() == ([], None)
    confirm(admin_client, upload(admin_client, "c.xlsx", formats.WRITERS[".xlsx"](EVERYTHING, Timetable())))
    assert (Term.objects.count(), *beginning()) == (3, [], None)


def test_the_preview_says_once_what_is_left_out_with_the_compulsory_first(admin_client):
    content = fet_file(rule("Mild", weight=50), rule("Mild", weight=50), rule("Strict")).encode()
    told = words(upload(admin_client, "a.fet", content))
    assert told.index("Strict × 1 · compulsory") < told.index("Mild × 2") < told.index("What will change")
    assert told.count("Strict") == 1


def test_the_preview_offers_the_competitions_rules(admin_client):
    preview = upload(admin_client, "a.ctt", TOY.encode())
    assert "Wishes, weighted as in the competition" in preview.text
    assert "Rules:" not in words(preview)
    answered = admin_client.post(preview.request["PATH_INFO"], {"answer-rules": "competition", "into": ""})
    assert "Rules: 5 added" in words(answered)
