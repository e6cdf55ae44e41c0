import re
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scheduling.exchange import term_file
from scheduling.models import Term
from scheduling.services import store
from tests.examples import EVERYTHING, EVERYTHING_TIMETABLE
from tests.files import fet_file, planning_workbook
from tests.scheduling.pages import confirm, upload


def test_a_malformed_term_is_named_on_the_page_and_nothing_is_stored(admin_client):
    content = term_file.write(replace(EVERYTHING, groups=EVERYTHING.groups[:1]), EVERYTHING_TIMETABLE)
    assert (
        "courses[1] (“G1+G2 Law”).groups: there is no group named “G2”."
        in upload(admin_client, "term.json", content).text
    )
    assert not Term.objects.exists()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("plan.xlsx", planning_workbook()),
        ("school.fet", fet_file().encode()),
        ("term.json", term_file.write(EVERYTHING, EVERYTHING_TIMETABLE)),
    ],
    ids=["planning", "fet", "term file"],
)
def test_an_import_is_previewed_first_and_repeats_without_duplicates(admin_client, name, content):
    preview = upload(admin_client, name, content)
    assert not Term.objects.exists()
    confirm(admin_client, preview)
    confirm(admin_client, preview)
    stored, timetable = store.read(Term.objects.get().pk)
    again = upload(admin_client, name, content)
    assert "the term already has all that is in the file" in again.text
    confirm(admin_client, again)
    after, timetable_after = store.read(Term.objects.get().pk)
    assert (after.problem, timetable_after, after.term.versions.count()) == (stored.problem, timetable, 1)


def test_pasted_cells_show_what_changes(admin_client, term):
    preview = admin_client.post(
        "/terms/upload/", {"into": term.pk, "pasted": "Aula\tCupo\nR1\t32\nR9\t10"}, follow=True
    )
    assert re.search(r"Rooms: 1 added, 1 changed, 0 removed.*Seats: 30 → 32.*Added: R9", preview.text, re.S)
    confirm(admin_client, preview)
    assert dict(term.rooms.values_list("name", "capacity")) == {"R1": 32, "Lab": 25, "Hall": 80, "R9": 10}


def test_several_csv_files_are_one_import(admin_client):
    files = [
        SimpleUploadedFile("aulas.csv", b"Aula\nA1\n"),
        SimpleUploadedFile("cursos.csv", b"Materia;Grupo;Horas\nArte;1A;2\n"),
    ]
    confirm(admin_client, admin_client.post("/terms/upload/", {"file": files}, follow=True))
    problem = store.read(Term.objects.get().pk)[0].problem
    assert (list(problem.room), list(problem.course)) == (["A1"], ["1A Arte"])


def test_only_what_was_shown_is_applied(admin_client, term):
    preview = upload(admin_client, "rooms.csv", b"Room,Seats\nR1,32\n", term)
    with store.changing(term.pk):
        term.rooms.filter(name="R1").update(capacity=50)
    assert "Seats: 50 → 32" in confirm(admin_client, preview).text
    assert term.rooms.get(name="R1").capacity == 50


def test_an_import_that_fails_halfway_leaves_nothing(admin_client, term, monkeypatch):
    preview = upload(admin_client, "courses.csv", b"Subject,Group,Hours\nArt,G1,2\n", term)
    monkeypatch.setattr("scheduling.services.items.limits.TERM_HOURS", 8)
    for module in ("term_file.validation", "reading.laying_over"):
        monkeypatch.setattr(f"scheduling.exchange.{module}.size_faults", lambda term: ())
    assert confirm(admin_client, preview).status_code == 409
    assert store.read(term.pk)[0].problem == EVERYTHING
    assert not term.subjects.filter(name="Art").exists()
