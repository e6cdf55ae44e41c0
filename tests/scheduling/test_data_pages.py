from dataclasses import replace

import pytest

from scheduling.forms.items import FORMS
from scheduling.models import Term
from scheduling.services import store
from scheduling.services.rights import Rights
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.scheduling.pages import agree, undo


def untouched(form):
    """What the browser sends for a form that nobody typed in."""
    values = {field.name: field.value() for field in form}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def test_saving_any_form_untouched_changes_nothing(admin_client, admin_user, term):
    for kind, form in FORMS.items():
        for item in getattr(term, f"{kind}s").all():
            response = admin_client.post(
                item.get_absolute_url(),
                untouched(form(term, Rights.of(admin_user, term.pk), instance=item)) | {"revision": 0},
            )
            assert response.status_code == 302
    assert store.read(term.pk)[0].problem == EVERYTHING


def test_a_course_with_every_field(admin_client, term):
    fields = {
        "subject_name": "Art",
        "hours": 3,
        "lengths": "2+1",
        "max_per_day": 3,
        "students": 9,
        "room_kind": "studio",
        "needs_room": "on",
    }
    links = {name: [getattr(term, name).first().pk] for name in ("groups", "teachers", "rooms")}
    admin_client.post(f"/terms/{term.pk}/courses/", fields | links)
    added = store.read(term.pk)[0].problem.courses[-1]
    assert added == type(added)("G1 Art", "Art", ("G1",), 3, ("Núñez",), (2, 1), 3, 9, "studio", ("R1",))


@pytest.mark.parametrize(
    ("place", "values", "said"),
    [
        ("rooms", {"name": "R1"}, "already has one named “R1”"),
        ("rooms", {"name": "New", "capacity": -1}, "greater than or equal to 0"),
        ("courses", {"subject_name": "Art", "hours": 3, "lengths": "2+2"}, "The blocks add up to 4"),
        ("groups", {"name": "New", "first": 2, "last": 1}, "ends before it starts"),
        ("curriculum", {"curriculum": "Art, 2\nMusic"}, "Line 2, “Music”, should be a subject and its hours."),
    ],
)
def test_a_bad_form_says_why_and_stores_nothing(admin_client, term, place, values, said):
    assert said in admin_client.post(f"/terms/{term.pk}/{place}/", values).text
    assert store.read(term.pk)[0].problem == EVERYTHING and term.subjects.count() == 5


def test_a_stale_form_or_chart_is_refused(admin_client, term):
    room = term.rooms.first()
    assert admin_client.post(f"/rooms/{room.pk}/chart/", {"revision": 0, "chart": ["0111", "1111"]}).json() == {
        "revision": 1
    }
    assert admin_client.post(f"/rooms/{room.pk}/chart/", {"revision": 0, "chart": ["1111", "1111"]}).json()[
        "chart"
    ] == ["0111", "1111"]
    assert "your change was not made" in admin_client.post(f"/rooms/{room.pk}/", {"revision": 0, "name": "Other"}).text
    assert term.rooms.first().name == "R1"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "name", "said", "courses", "lectures"),
    [
        ("room", "R1", "Left without a room in other versions: 2 lectures in 1 version (locked: 1).", 5, 6),
        ("teacher", "Núñez", "Left without this teacher in other versions: 4 lectures in 1 version (locked: 1).", 5, 6),
        ("course", "G1 Maths", "2 taken out, 1 lock lost", 4, 4),
        ("group", "G2", "Courses: 0 added, 1 changed, 2 removed", 3, 4),
        ("subject", "Law", "Courses: 0 added, 0 changed, 1 removed", 4, 5),
        ("programme", "Science", "Programme: Science → –", 5, 6),
    ],
)
def test_deleting_says_first_what_will_happen_and_is_undone(admin_client, term, kind, name, said, courses, lectures):
    def both_versions():
        return [store.read(term.pk, version)[1] for version in term.versions.all()]

    admin_client.post(f"/versions/{term.current_id}/duplicate/")
    address, before = getattr(term, f"{kind}s").get(name=name).get_absolute_url() + "delete/", both_versions()
    assert admin_client.post(address, {"agreed": "something else"}).status_code == 200
    assert store.read(term.pk)[0].problem == EVERYTHING
    page = admin_client.get(address)
    assert said in page.text
    agree(admin_client, page)
    stored, timetable = store.read(term.pk)
    assert (len(stored.problem.courses), len(timetable.lectures)) == (courses, lectures)
    assert admin_client.get(term.current.get_absolute_url()).status_code == 200
    undo(admin_client, term)
    assert (store.read(term.pk)[0].problem, both_versions()) == (EVERYTHING, before)


def test_a_copy_shares_nothing_with_the_old_term(admin_client, term):
    admin_client.post(f"/terms/{term.pk}/copy/", {"name": "Next"})
    new = Term.objects.get(name="Next")
    stored, timetable = store.read(new.pk)
    assert (stored.problem, timetable) == (replace(EVERYTHING, name="Next"), EVERYTHING_TIMETABLE)
    admin_client.post(f"/terms/{new.pk}/delete/")
    stored, timetable = store.read(term.pk)
    assert (Term.objects.count(), stored.problem, timetable) == (1, EVERYTHING, EVERYTHING_TIMETABLE)


def test_search_ignores_case_and_accents(admin_client, term):
    assert [row["name"] for row in admin_client.get(f"/terms/{term.pk}/teachers/?q=NUNEZ").context["page"]] == ["Núñez"]


def test_versions_are_named_copied_compared_and_restored(admin_client, term, edit):
    first = term.current
    admin_client.post(f"/versions/{first.pk}/duplicate/")
    copy = term.versions.first()
    admin_client.post(f"/versions/{copy.pk}/rename/", {"name": "Before"})
    edit("move", day=1, period=0)
    page = admin_client.get(f"/terms/{term.pk}/compare/?a={copy.pk}&b={first.pk}").text
    assert "Before" in page and "Tue at 09:00 → Tue at 08:00" in page
    agree(admin_client, admin_client.post(f"/versions/{copy.pk}/restore/"))
    assert store.read(term.pk)[1] == EVERYTHING_TIMETABLE
    assert admin_client.post(f"/versions/{copy.pk}/delete/").status_code == 409
