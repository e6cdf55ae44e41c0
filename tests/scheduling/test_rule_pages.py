"""Picking, writing, finding and switching rules, and who may."""

import html
import re
from dataclasses import replace

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from scheduling import limits
from scheduling.forms.rules import RuleForm
from scheduling.presenting.rule_starters import starters
from scheduling.services import store, terms
from solver.problem import Rule
from solver.rules.kind import RANGE, Kind
from solver.rules.kinds import CATALOGUE
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE, awkward_term, ruled_term
from tests.scheduling.test_data_pages import untouched

pytestmark = pytest.mark.django_db
NO_GAPS = Rule("idle", groups=("G1",), max=0)


def give(term, *rules):
    with store.changing(term.pk) as fresh:
        store.save_problem(fresh, replace(store.load_problem(fresh).problem, rules=rules))
    return list(term.rules.all())


def rules_of(term):
    return store.read(term.pk)[0].problem.rules


def filled(term, rule, **changes):
    return untouched(RuleForm(store.read(term.pk)[0], rule)) | {"revision": 0} | changes


def add(client, term, rule, **changes):
    starter = next(key for key, starter in starters().items() if starter.rule.kind == rule.kind)
    return client.post(f"/terms/{term.pk}/rules/new/?offer={starter}", filled(term, rule, **changes))


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def test_every_offer_can_be_filled_in_and_saved_with_no_word_of_the_file_format(admin_client, term):
    stored, address = store.read(term.pk)[0], f"/terms/{term.pk}/rules/new/"
    ticks = {f"{kind}s": str(next(iter(stored.names[kind]))) for kind in store.NAMED} | {"times": "0110 0000"}
    seen, saved = [], []
    for n, key in enumerate(starters()):
        admin_client.defaults["HTTP_ACCEPT_LANGUAGE"] = ("en", "es")[n % 2]
        seen.append(admin_client.get(f"{address}?offer={key}"))
        values = untouched(seen[-1].context["form"]) | ticks
        assert admin_client.post(f"{address}?offer={key}", values).status_code == 302, key
        saved += rules_of(term)
        give(term)  # With the same ticks, two offers may be one rule.
    assert {rule.kind for rule in saved} == CATALOGUE.keys()
    give(term, *saved)
    for page in (address, f"/terms/{term.pk}/rules/"):
        seen += [admin_client.get(page, headers={"Accept-Language": language}) for language in ("en", "es")]
    assert not re.findall(r"\w+_\w+|%\(|\0", " ".join(map(words, seen)))


def test_any_rule_is_saved_untouched_as_it_was(admin_client, term):
    sets = [
        {"teachers": "all", "groups": ("G2", "G1"), "each": True, "weight": 7, "note": " two\nlines "},
        {"teachers": (), "groups": "all", "courses": ("G2 Study", "G1 Maths"), "subjects": ("Maths",), "weight": 10},
        {"courses": ("G2 Study", "G1 Maths"), "each": True, "active": False},
        {"subjects": ("Law",), "weight": 1},
        {"groups": ()},
    ]
    ranges = [{"min": 0, "max": 3}, {"min": 2, "max": 2}, {"min": 1}, {"max": 0}, {"min": 1, "max": 2}]
    others = {"per": "day", "times": ("0110", "1111"), "rooms": ("Lab", "R1"), "minutes": 15}
    rules = []
    for n, kind in enumerate(CATALOGUE.values()):
        for k in (n % 5, (n + 2) % 5):
            given = {key: value for key, value in (ranges[k] | others).items() if key in kind.takes}
            wanted = {key: value for key, value in given.items() if k % 2 or key in (*RANGE, *kind.needs)}
            rules.append(Rule(kind.name, **sets[k], **wanted))
    for row, rule in zip(give(term, *rules), rules, strict=True):
        values = filled(term, rule, note=rule.note.replace("\n", "\r\n"))
        assert admin_client.post(row.get_absolute_url(), values).status_code == 302, rule
    assert rules_of(term) == tuple(rules)


def test_a_new_kind_needs_only_its_entry(admin_client, term, monkeypatch):
    kind = Kind(name="busy", words="busy hours", takes=(*RANGE, "per"), each_day=CATALOGUE["hours"].each_day)
    monkeypatch.setitem(CATALOGUE, "busy", kind)
    assert "All groups should have at most 1 busy hours a week" in words(
        admin_client.get(f"/terms/{term.pk}/rules/new/")
    )
    saved = add(admin_client, term, Rule("busy", groups=("G1",), max=2, per="day", weight=5))
    assert re.search("G1 should have at most 2 busy hours a day .* Costs 5", words(admin_client.get(saved.url)))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"bound": "between", "number": 3, "upper": 2}, "The minimum, 3, is above the maximum, 2."),
        ({"bound": "between"}, "Up to how many: This field is required."),
        ({"number": 10**30}, "How many: Ensure this value is less than or equal to 1000000."),
        ({"groups": ""}, "Groups: Tick at least one."),
        ({"groups": "999999"}, "Groups: One of those ticked has been deleted"),
        ({"only_subjects": "on"}, "Subjects: Tick at least one."),
        ({"when": "painted", "times": "0000 0000"}, "Paint at least one period."),
        ({"when": "painted", "times": "111 111"}, "Mon needs one mark for each period: 4, not 3."),
        ({"strength": "other", "weight": 1001}, "Weight: Ensure this value is less than or equal to 1000."),
        ({"note": "a\0"}, "Your note: Null characters"),
    ],
)
def test_a_bad_rule_says_why_and_is_not_stored(admin_client, term, changes, said):
    rule = Rule("hours", groups=("G1",), max=2)
    assert said in words(add(admin_client, term, rule, **changes))
    assert rules_of(term) == ()


def test_the_limit_on_rules_holds_but_lets_one_be_edited(admin_client, term, monkeypatch):
    monkeypatch.setattr(limits, "RULES", 1)
    [row] = give(term, NO_GAPS)
    assert "There are 2 rules; the most is 1." in words(add(admin_client, term, NO_GAPS, number=1))
    admin_client.post(row.get_absolute_url(), filled(term, NO_GAPS, number=2))
    assert rules_of(term) == (replace(NO_GAPS, max=2),)


def test_the_form_is_read_back_as_it_is_filled_and_nothing_is_stored(admin_client, term):
    [row] = give(term, rule := Rule("in_a_row", groups=("G1",), max=4))
    values = filled(term, rule, number=1, strength="high")
    told = words(admin_client.post(row.get_absolute_url(), values, headers={"HX-Request": "true"}))
    assert "G1 should have at most 1 hour in a row Current timetable: Costs 20" in told
    assert rules_of(term) == (rule,)


def test_switching_deleting_and_stale_pages(admin_client, term):
    [row] = give(term, NO_GAPS)
    address = row.get_absolute_url()
    assert "q=idle" in admin_client.post(f"{address}switch/?q=idle", {"revision": 0, "active": 0}).url
    assert "changed elsewhere" in admin_client.post(address, filled(term, NO_GAPS, number=5)).text
    assert admin_client.post(f"{address}switch/", {"revision": 0, "active": 1}).status_code == 409
    assert admin_client.post(f"{address}delete/", {"revision": 0}).status_code == 409
    assert rules_of(term) == (replace(NO_GAPS, active=False),)
    admin_client.post(f"{address}delete/", {"revision": 1})
    assert rules_of(term) == ()


def test_an_administrator_changes_the_terms_order_and_runs_follow_it(admin_client, director_of, term):
    address = f"/terms/{term.pk}/order/"
    assert address not in director_of("Science").get(f"/terms/{term.pk}/rules/").text
    assert address in admin_client.get(f"/terms/{term.pk}/rules/").text
    told = words(admin_client.post(address, {"order": "TCG"}, follow=True))
    assert "when you generate: Teachers' gaps first, then rooms" in told.replace(" :", ":")
    assert "XYZ is not one of the available choices" in admin_client.post(address, {"order": "XYZ"}).text
    for page in (term, term.current):
        assert 'name="order" value="TCG" checked' in admin_client.get(page.get_absolute_url()).text
    admin_client.post(f"/versions/{term.current_id}/runs/")
    assert term.runs.get().order == "TCG"


def test_the_list_gives_costs_what_was_ignored_and_the_order(admin_client):
    term = terms.create(ruled_term(), EVERYTHING_TIMETABLE, None)
    told = words(admin_client.get(f"/terms/{term.pk}/rules/"))
    assert re.search("at most 1 hour in a row A must .* cannot be kept .* Cannot be kept Núñez", told)
    assert "only in R1 A wish of weight 2 Costs 2 G1+G2 Law" in told
    assert "Cost of wishes 8 " in told
    assert "ConstraintOne × 3 · compulsory ConstraintTwo × 1" in told
    assert "Wishes first, then students' gaps" in told


def test_a_rule_links_to_the_lectures_that_break_it(admin_client, term):
    [row] = give(term, Rule("starts_at", groups=("G1",), times=("1111", "1000")))
    [link] = set(re.findall(r'href="([^"]*lecture=\d+)"', admin_client.get(row.get_absolute_url()).text))
    guilty = term.current.lectures.get(course__name="G1 Maths", day=1)
    assert html.unescape(link).endswith(f"?by=group&id={term.groups.first().pk}&lecture={guilty.pk}")


def test_thousands_of_rules_are_paged_searched_and_read_in_as_few_queries(admin_client):
    counts = []
    for count in (2, 3000):
        rules = [Rule("hours", groups=("G1",), max=n, note=f"Número {n}.") for n in range(count)]
        term = terms.create(replace(EVERYTHING, rules=tuple(rules)), EVERYTHING_TIMETABLE, None)
        with CaptureQueriesContext(connection) as queries:
            admin_client.get(f"/terms/{term.pk}/rules/")
        counts.append(len(queries))
    assert counts[0] == counts[1]

    def maxima(query):
        return [row["rule"].max for row in admin_client.get(f"/terms/{term.pk}/rules/?{query}").context["rows"]]

    assert maxima("q=numero+2999.") == [2999]
    assert maxima("show=unkept") == [0, 1, 2, 3]
    assert maxima(f"at={term.rules.last().pk}") == list(range(2960, 3000))


def test_an_items_page_lists_the_rules_that_touch_it_and_adds_one(admin_client, term):
    give(
        term,
        NO_GAPS,
        Rule("days", teachers="all", subjects=("Law",), max=1),
        Rule("in_rooms", courses=("G2 Química",), rooms=("Lab",)),
    )
    touching = {"G1": ["idle"], "G2": ["in_rooms"], "Núñez": ["days", "in_rooms"], "Vega": ["days"]}
    touching |= {"G1+G2 Law": ["idle", "days"], "G2 Study": [], "Lab": ["in_rooms"], "Hall": []}
    items = {x.name: x for kind in store.NUMBERS for x in getattr(term, f"{kind}s").all()}
    for name, kinds in touching.items():
        rows = admin_client.get(items[name].get_absolute_url()).context["rules"]["rows"]
        assert [row["rule"].kind for row in rows] == kinds, name
    offered = words(admin_client.get(f"/terms/{term.pk}/rules/new/?teacher={items['Vega'].pk}"))
    assert "Vega should teach at most 4 hours in a row" in offered
    assert "All groups" not in offered


def test_groups_are_ticked_by_programme_or_larger_group(admin_client):
    term = terms.create(ruled_term(), EVERYTHING_TIMETABLE, None)
    one, two = (str(group.pk) for group in term.groups.all())
    found = admin_client.get(f"/terms/{term.pk}/rules/new/?offer=group-idle-1").context["lists"]["groups"]["shortcuts"]
    assert dict(found) == {"Engineering": one, "Science": two, "Year 1, mornings": one, "G2": f"{two} {one}"}


def test_names_and_notes_stay_text(admin_client):
    problem, timetable = awkward_term()
    rules = (Rule("hours", teachers=("<b>",), max=0, note="<i>%(x)s"),)
    term = terms.create(replace(problem, rules=rules), timetable, None)
    for address in (f"/terms/{term.pk}/rules/", term.rules.get().get_absolute_url()):
        page = admin_client.get(address).text
        assert "&lt;b&gt; must not teach any hours" in page
        assert "&lt;i&gt;%(x)s" in page


@pytest.mark.parametrize(
    ("chosen", "writers"),
    [
        ({"groups": ("G1",)}, {"owner"}),
        ({"groups": ("G1",), "courses": ("G1+G2 Law",)}, {"owner"}),
        ({"courses": ("G1 Maths",)}, {"owner"}),
        ({"subjects": ("Maths",)}, {"owner"}),
        ({"teachers": "all"}, {"owner", "colleague"}),
        ({"teachers": "all", "courses": ("G1 Maths",)}, {"owner"}),
        ({"teachers": ("Vega",), "groups": ("G2",)}, {"colleague"}),
        ({"groups": "all"}, set()),
        ({"each": True}, set()),
        ({"courses": ("G1+G2 Law",)}, set()),
    ],
)
def test_who_may_write_a_rule(term, director_of, chosen, writers):
    rule, shared = Rule("days", max=1, **chosen), Rule("days", teachers=("Ortiz",), max=1)
    clients = {"owner": director_of("Engineering"), "colleague": director_of("Science"), "outsider": director_of()}
    for name, client in clients.items():
        give(term)
        rows = [row.get_absolute_url() for row in give(term, rule, shared, rule, rule)]
        answers = [
            client.post(rows[0], filled(term, shared, number=2)),
            client.post(rows[1], filled(term, rule, number=3)),
            client.post(f"{rows[2]}switch/", {"revision": 0, "active": 0}),
            client.post(f"{rows[3]}delete/", {"revision": 0}),
            add(client, term, rule, number=4),
        ]
        assert {answer.status_code for answer in answers} == {302 if name in writers else 403}, name
        changed = (replace(shared, max=2), replace(rule, max=3), replace(rule, active=False), replace(rule, max=4))
        assert rules_of(term) == (changed if name in writers else (rule, shared, rule, rule))


def test_a_directors_offer_starts_with_their_own(term, director_of):
    page = director_of("Science").get(f"/terms/{term.pk}/rules/new/?offer=group-idle-1")
    assert "G2 should not have any idle periods" in words(page)
