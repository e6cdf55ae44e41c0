"""Rules on the pages of timetables, runs, versions and publications."""

import html
import re
from dataclasses import replace

import pytest

from scheduling.models import Run, Term
from scheduling.presenting import orders
from scheduling.presenting.proofs import is_beaten
from scheduling.services import runs, store, terms
from solver.messages import Finding, say
from solver.options import Progress, Result
from solver.pipeline import solve
from solver.problem import Group, Ignored, Lecture, Room, Rule, Timetable
from solver.rules.judging import Judge
from solver.score import score
from tests import builders
from tests.builders import course, teacher
from tests.scheduling.pages import publish

WISH = Rule("hours", groups="all", per="day", min=2, weight=3, note="a private remark")
MUST = Rule("hours", teachers="all", per="day", max=2, note="another private remark")
MUST_SAYS, WISH_SAYS = "at most 2 hours a day", "at least 2 hours"
PROBLEM = builders.term(
    course("E1 Maths", 2, teachers=("Núñez",)),
    course("S1 Maths", 2, teachers=("Núñez",)),
    groups=[Group("E1", "Engineering", part_of=("First year",)), Group("S1", "Science")],
    teachers=[teacher("Núñez", "Maths")],
    rooms=[Room("R1", building="North"), Room("R2")],
    days=3,
    rules=(Rule("span", groups="all", max=1, active=False), WISH, MUST, Rule("in_rooms", rooms=("R1",))),
    order="WGCT",
    ignored=(Ignored("Soft <thing>", 2), Ignored("Hard thing", 1, compulsory=True)),
)


def timetable(*cells):
    names = ("E1 Maths", "E1 Maths", "S1 Maths", "S1 Maths")
    return Timetable(tuple(Lecture(name, *cell, 1, "R1") for name, cell in zip(names, cells, strict=True)))


KEPT, BROKEN = timetable((0, 0), (0, 1), (1, 0), (1, 1)), timetable((0, 0), (1, 2), (1, 0), (1, 1))


@pytest.fixture
def term(db):
    return terms.create(PROBLEM, KEPT, None)


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def address(term, number):
    return term.rules.all()[number].get_absolute_url()


def begin(client, term, **values):
    client.post(f"/versions/{term.current_id}/runs/", {"seconds": 5, **values})
    job = runs.claim(Run.objects.filter(status="queued").last().pk, "worker")
    return job, job.prepare()[0]


def end(job, problem, found, *findings):
    """As the solver would, had it found this timetable and proven it best."""
    its = score(problem, found)
    bounds = {"rooms": 1, "group_idle": 0, "teacher_idle": 0, "wishes": min(4, its.wishes)}
    job.finish(Result(found, its, findings, bounds, True, 1.0, (Progress("annealing", 0.5, its.figures()),)))
    return Run.objects.get(pk=job.run.pk)


def test_a_move_that_breaks_a_must_is_blocked_forced_and_then_listed(admin_client, term, edit):
    refused = edit("move", day=1, period=2)
    assert "That would break a must" in words(refused) and MUST_SAYS in refused.context["blocked"][0]
    assert store.read(term.pk)[1] == KEPT
    page = edit("move", day=1, period=2, force=1)
    assert "Cost of wishes 6" in words(page) and "Breaches of musts 1" in words(page)
    (must,) = page.context["musts"]
    assert must["rule"] == address(term, 2) and "Núñez on Tue" in must["text"]
    assert [x["when"] for x in must["lectures"]] == ["Tue at 08:00", "Tue at 09:00", "Tue at 10:00"]
    shown = admin_client.get(f"/versions/{term.current_id}/?{must['lectures'][2]['query']}").text
    assert re.findall(r'pointed-at.*?data-start="(\d)"', shown) == ["2"]
    assert "done" in edit("move", day=1, period=3).context


def test_a_room_that_a_must_forbids_does_not_fit(admin_client, term, edit):
    query = f"by=group&pick={term.current.lectures.first().pk}&revision=0"
    (option,) = admin_client.get(f"/versions/{term.current_id}/other-rooms/?{query}").context["options"]
    assert not option["fits"] and "R1" in option["reasons"][0]
    assert "blocked" in edit("room", choice=option["pk"]).context


def test_an_edit_judges_again_only_the_checks_that_it_touches(admin_client, term, edit, monkeypatch):
    admin_client.get(f"/versions/{term.current_id}/")
    judged, violations = [], Judge.violations
    monkeypatch.setattr(Judge, "violations", lambda *given: judged.append(given[1]) or violations(*given))
    edit("move", day=2, period=0)
    assert [(check.number, check.person and check.person.id) for check in judged] == [
        (1, "E1"),
        (2, "Núñez"),
        (3, None),
    ]


def test_a_broken_must_is_published_only_when_it_is_confirmed(client, admin_client, term, edit):
    edit("move", day=1, period=2, force=1)
    page = admin_client.get(f"/terms/{term.pk}/publishing/")
    assert MUST_SAYS in words(page) and address(term, 2) in page.text
    assert MUST_SAYS in words(publish(admin_client, term))
    seen = re.search(r'name="confirmed" value="(\d+)"', page.text)[1]
    with store.changing(term.pk):
        term.rules.filter(max=2).update(max=1)
    form = {"revision": 1, "confirmed": seen}
    assert "changed elsewhere" in admin_client.post(f"/versions/{term.current_id}/publish/", form).text
    assert not term.publications.exists()
    admin_client.post(f"/versions/{term.current_id}/publish/", form | {"confirmed": int(seen) + 1})

    with store.changing(term.pk):
        term.rules.all().delete()
    page = words(admin_client.get(f"/terms/{term.pk}/publishing/"))
    assert "is the same as the current" in page and "Cost of wishes 6" in page and "confirmed by admin" in page
    assert "at most 1 hour a day” is not kept for Núñez on Tue" in page
    data = term.publications.get().data
    assert (data["rooms"][0]["building"], data["groups"][0]["part_of"]) == ("North", ["First year"])
    assert data.keys().isdisjoint({"rules", "order", "ignored"}) and "private" not in str(data)
    link = term.links.get().get_absolute_url()
    public = words(client.get(link)) + words(client.get(f"{link}teacher-{term.teachers.get().pk}/"))
    assert "Maths" in public and not re.search("must|wish|private|thing", public)


def test_a_result_gives_the_wishes_with_their_bound_and_each_rules_cost(admin_client, term):
    run = end(*begin(admin_client, term), BROKEN)
    assert run.order == "WGCT"
    page = admin_client.get(run.get_absolute_url())
    assert "Cost of wishes 6 at least 4 are unavoidable Breaches of musts 1" in words(page)
    assert "not complete" in words(page) and "Proven best" not in words(page)
    assert [(row.number, row.costs) for row in page.context["costs"].rows] == [(2, [1]), (1, [6])]
    assert {"wishes", "over_rules"} <= page.context["curve"]["lines"].keys()
    version = words(admin_client.get(f"/versions/{run.result_id}/figures/"))
    assert "1 / 0 / 0 / 6" in version and "at least 4" in version and WISH_SAYS in version
    compared = admin_client.get(f"/terms/{term.pk}/compare/?a={term.current_id}&b={run.result_id}")
    assert "Breaches of musts 0 ✓ 1" in words(compared) and "Cost of wishes 0 ✓ 6 at least 4" in words(compared)
    assert [row.costs for row in compared.context["costs"].rows] == [[0, 1], [0, 6]]


def test_no_page_says_best_without_saying_what_the_import_ignored(admin_client, term):
    run = end(*begin(admin_client, term, mode="compare"), KEPT)
    assert "Proven best" in admin_client.get(run.get_absolute_url()).text
    for page in (
        run.get_absolute_url(),
        run.result.get_absolute_url(),
        f"/priorities/{run.comparison}/",
        *(f"/terms/{term.pk}/{name}" for name in ("versions/", "publishing/")),
        f"/terms/{term.pk}/compare/?a={term.current_id}&b={run.result_id}",
    ):
        assert "Hard thing × 1 · compulsory Soft <thing> × 2" in words(admin_client.get(page)), page
    assert "Hard thing" in admin_client.get(term.get_absolute_url()).text


def test_a_stored_finding_never_links_to_another_rule(admin_client, term):
    run = end(*begin(admin_client, term), KEPT, Finding("rule", say("In the way."), ("rule", "2")))
    its_address = address(term, 2)

    def link():
        return admin_client.get(run.get_absolute_url()).context["findings"][0]["url"]

    with store.changing(term.pk):
        term.rules.first().delete()
    assert link() == its_address
    with store.changing(term.pk) as changed:  # An import may give a row to another rule.
        store.save_problem(changed, replace(PROBLEM, rules=(MUST, WISH, WISH)))
    assert link() == address(term, 0) != its_address
    with store.changing(term.pk):
        term.rules.first().delete()
    assert link() == f"/terms/{term.pk}/rules/"


def test_a_run_from_before_there_were_wishes_still_shows(admin_client, term):
    run = end(*begin(admin_client, term, mode="compare"), KEPT)
    for stored in (run.figures, *run.curve, run.result.report["bounds"]):
        del stored["wishes"]
        stored.pop("over_rules", None)
    del run.result.report["costs"], run.result.report["ignored"]
    run.save()
    run.result.save()
    page = words(admin_client.get(run.get_absolute_url()))
    assert "Rooms used 1 fewer is impossible" in page and "Cost of wishes" not in page
    assert "Use this one" in admin_client.get(f"/priorities/{run.comparison}/").text
    assert "Cost of wishes 0 By group" in re.sub(
        "Timetables here ignore.*× 2 ", "", words(admin_client.get(run.result.get_absolute_url()))
    )


def test_a_term_without_wishes_has_three_figures_and_eight_orders(admin_client):
    term = terms.create(replace(PROBLEM, rules=(MUST,), ignored=()), KEPT, None)
    run = end(*begin(admin_client, term), KEPT)
    for page in (run.get_absolute_url(), term.get_absolute_url(), run.result.get_absolute_url()):
        assert "Rooms used 1" in (said := words(admin_client.get(page))) and "Cost of wishes" not in said
    assert list(map(len, offered(admin_client.get(term.get_absolute_url())))) == [4, 4, 1]


def offered(page):
    """The orders in view, those behind "More", and the chosen ones."""
    in_view, more = page.text.split('class="orders"')[1].split("</fieldset>")[0].split("<details>")
    found = (re.findall(r'value="([A-Z]+)"', part) for part in (in_view, more))
    return *found, re.findall(r'value="([A-Z]+)" checked', page.text)


def test_three_orders_and_the_terms_own_are_in_view_and_the_rest_behind_more(admin_client, term):
    for page in (term.get_absolute_url(), term.current.get_absolute_url(), f"/terms/{term.pk}/rules/"):
        in_view, more, chosen = offered(admin_client.get(page))
        assert (in_view, chosen) == (["PEOPLE", "ALL", "CGT", "WGCT"], ["WGCT"])
        assert len({orders.described(order, wishes=True) for order in in_view + more}) == 26
    page = end(*begin(admin_client, term, order="TWCG"), KEPT).result.get_absolute_url()
    assert offered(admin_client.get(page))[2] == ["TWCG"]
    with store.changing(term.pk):
        Term.objects.update(order="CGTW")
    assert offered(admin_client.get(term.get_absolute_url()))[::2] == (["PEOPLE", "ALL", "CGT"], ["CGT"])
    assert orders.described("TWCG") == "Teachers' gaps first, then wishes, then rooms, then students' gaps"
    assert [orders.described(x) for x in ("PEOPLE", "ALL", "CGTW")] == ["Best for people", "Balanced", "Fewest rooms"]


def test_three_priorities_are_compared_unless_more_are_asked_for(admin_client, term):
    def compared(mode):
        page = admin_client.post(f"/versions/{term.current_id}/runs/", {"mode": mode}, follow=True)
        admin_client.post(f"/runs/{Run.objects.first().pk}/stop/")
        offers_more = "compare_more" in admin_client.get(page.request["PATH_INFO"]).text
        return [row["run"].order for row in page.context["rows"]], offers_more

    assert compared("compare") == (["PEOPLE", "ALL", "CGT"], True)
    assert compared("compare_more") == (["PEOPLE", "ALL", "CGT", *orders.COMPARED_WITH_WISHES], False)
    assert orders.worth_comparing(replace(PROBLEM, order="TCWG"), more=True)[3] == "TCWG"
    assert len(orders.worth_comparing(replace(PROBLEM, rules=(MUST,)), more=True)) == 8


@pytest.mark.parametrize("measure", ["wishes", "over_rules"])
def test_a_result_that_is_better_for_the_rules_is_not_beaten(measure):
    ours = {"unplaced": 0, "rooms": 5, "group_idle": 1, "teacher_idle": 1, measure: 2}
    assert not is_beaten(ours, [ours, ours | {"rooms": 4, measure: 3}])
    assert is_beaten(ours, [ours | {measure: 1}])


def test_a_programmes_result_that_a_colleagues_edit_makes_break_a_must_does_not_take_over(term, director_of, edit):
    engineering = director_of("Engineering")
    job, held = begin(engineering, term)
    assert "done" in edit("move", lecture=3, day=2, period=3).context
    run = end(job, held, timetable((2, 0), (2, 1), (1, 0), (1, 1)))
    term.refresh_from_db()
    assert term.current != run.result and run.figures["over_rules"] == 1
    page = engineering.get(run.get_absolute_url())
    assert "the current timetable keeps better" in page.text and "Proven best" not in page.text
    assert page.context["findings"][1]["url"] == address(term, 2)
    asked = engineering.post(f"/versions/{run.result_id}/restore/")
    assert asked.context["difference"].figures["over_rules"] == (0, 1)


def test_a_must_that_was_already_as_broken_does_not_hold_back_a_programmes_result(term, director_of, edit):
    edit("move", day=1, period=2, force=1)
    run = end(*begin(director_of("Engineering"), term), timetable((2, 0), (1, 2), (1, 0), (1, 1)))
    term.refresh_from_db()
    assert term.current == run.result


def test_a_programmes_run_keeps_a_must_that_counts_the_other_programmes_lectures(term, director_of):
    term.current.lectures.filter(course__name="E1 Maths").delete()
    with store.changing(term.pk):
        term.groups.filter(name="E1").update(availability=["0001", "1111", "0001"])
    job, _held = begin(director_of("Engineering"), term, seconds=30)
    job.finish(solve(*job.prepare()))
    stored, found = store.read(term.pk)
    assert sorted(x.day for x in found.lectures if x.course == "E1 Maths") == [0, 2]
    assert (score(stored.problem, found).complete, Run.objects.get().figures["wishes"]) == (True, 6)
