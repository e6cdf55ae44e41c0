from dataclasses import replace

import pytest

from scheduling.forms.stale import stored_values
from scheduling.forms.walks import WalksForm
from scheduling.services import bells, store, terms
from solver.problem import Lecture, Period, Room, Timetable, Walk
from tests import builders
from tests.builders import course
from tests.scheduling.pages import agree, undo

USUAL = [["08:00", "09:00"], ["09:00", "10:00"], ["10:00", "11:00"]]
EARLY, LATE = ["07:00", "08:00"], ["11:00", "12:00"]
SHORT = (Period("08:30", "09:15"), Period("09:15", "10:00"))
PROBLEM = replace(
    builders.term(course("G1 Law", 2, teachers=()), rooms=[Room("R1", building="North"), Room("R2", building="South")]),
    periods=tuple(Period(*period) for period in USUAL),
)
PLACED = Timetable((Lecture("G1 Law", 1, 1, 1, "R1"), Lecture("G1 Law", 1, 2, 1, "R1")))


def send(client, address, **changes):
    page = client.get(address)
    return client.post(address, stored_values(page.context["form"]) | {"shown": page.context["shown"], **changes})


def set_tuesday(client, term, typed):
    return send(client, f"/terms/{term.pk}/bells/", **{f"day-{b'Tue'.hex()}": typed})


def test_a_short_day_shows_first_what_it_takes_out_and_closes_the_charts(admin_client, db):
    term = terms.create(PROBLEM, PLACED, None)
    assert "at most the week" in set_tuesday(admin_client, term, "8:00-9:00\n9:00-10:00\n10:00-11:00\n11:00-12:00").text
    page = set_tuesday(admin_client, term, "08:30-09:15\n09:15-10:00")
    assert store.read(term.pk)[1] == PLACED
    agree(admin_client, page)
    stored, timetable = store.read(term.pk)
    assert (stored.problem.bells, timetable.lectures) == ({"Tue": SHORT}, PLACED.lectures[:1])
    rows = admin_client.get(term.groups.get().get_absolute_url()).context["chart"]["rows"]
    assert [[cell.closed for cell in cells] for _period, cells in rows] == [[False, False]] * 2 + [[False, True]]
    assert admin_client.get(f"/terms/{term.pk}/groups/").context["page"][0]["cells"][-1] == "2 / 5"
    undo(admin_client, term)
    stored, timetable = store.read(term.pk)
    assert (stored.problem.bells, timetable) == ({}, PLACED)


def test_a_change_of_the_week_carries_a_days_bells_and_undo_restores_them(admin_client, db):
    term = terms.create(replace(PROBLEM, bells={"Tue": SHORT}), Timetable(PLACED.lectures[:1]), None)
    before = store.read(term.pk)
    periods = "\n".join(map("-".join, [EARLY, *USUAL]))
    page = send(admin_client, f"/terms/{term.pk}/week/", days="Monday\nTuesday", periods=periods)
    if "fingerprint" not in page.context:
        answers = {f"{part}_reading": its.options[0].value for part, its in page.context["form"].questions.items()}
        page = send(admin_client, f"/terms/{term.pk}/week/", days="Monday\nTuesday", periods=periods, **answers)
    assert "Tuesday has its own bells, which become: 07:00–08:00, 08:30–09:15, 09:15–10:00." in page.text
    agree(admin_client, page)
    assert store.read(term.pk)[0].problem.bells == {"Tuesday": (Period(*EARLY), *SHORT)}
    undo(admin_client, term)
    after = store.read(term.pk)
    assert (after[0].problem, after[1]) == (before[0].problem, before[1])


@pytest.mark.parametrize(
    ("own", "new", "places", "expected"),
    [
        (USUAL[:2], [*USUAL, LATE], [0, 1, 2], USUAL[:2]),
        (USUAL[:2], [EARLY, *USUAL[:2]], [0, 1, 2], [EARLY, USUAL[0]]),
        ([EARLY, *USUAL[1:]], [*USUAL, LATE], [0, 1, 2], [EARLY, *USUAL[1:], LATE]),
        ([*USUAL[:2], LATE], [*USUAL, LATE], [0, 1, 2], [*USUAL[:2], LATE]),
        ([EARLY, USUAL[0]], [EARLY, *USUAL], [1, 2, 3], [EARLY, *USUAL[:2]]),
    ],
)
def test_carried_bells_stay_in_order(own, new, places, expected):
    assert bells.carried(own, USUAL, new, dict(enumerate(places))) == expected


def test_walks_are_a_table_that_offers_its_rule(admin_client, db):
    term = terms.create(replace(PROBLEM, walks=(Walk(("North", "Gone"), 5),)), PLACED, None)
    address, cell = f"/terms/{term.pk}/walks/", WalksForm.name_of("South", "North")
    assert address in admin_client.get(f"/terms/{term.pk}/rooms/").text
    shown = admin_client.get(address).context["shown"]
    send(admin_client, address, **{cell: 15})
    assert "changed elsewhere" in admin_client.post(address, {cell: 9, "shown": shown}).text
    assert store.read(term.pk)[0].problem.walks == (Walk(("North", "Gone"), 5), Walk(("North", "South"), 15))
    page = admin_client.get(address)
    assert "only once a rule asks" in page.text
    for key in page.context["offers"]:
        assert admin_client.get(f"/terms/{term.pk}/rules/new/?offer={key}").context["form"].rule.kind == "walking"
    with store.changing(term.pk):
        term.rooms.update(building="North")
    assert address not in admin_client.get(f"/terms/{term.pk}/rooms/").text
    assert "Minutes to walk" not in admin_client.get(f"/terms/{term.pk}/rules/new/").text
