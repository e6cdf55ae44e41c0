import io
import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from scheduling.exchange.imported import BadInput
from scheduling.exchange.reading import archives
from scheduling.exchange.writing import availability_forms
from scheduling.exchange.writing.sheets import saved
from scheduling.models import Invitation, Term
from scheduling.services import former_items, invitations, store, terms
from solver.problem import AVAILABLE, UNAVAILABLE, Timetable
from tests.examples import EVERYTHING, awkward_term


@pytest.fixture
def forms(admin_client, term):
    return archives.unpack(admin_client.get(f"/terms/{term.pk}/forms/").content)


def filled(content, **cells):
    book = load_workbook(io.BytesIO(content))
    for cell, value in cells.items():
        book.active[cell] = value
    return saved(book)


def preview(client, term, **files):
    uploads = [SimpleUploadedFile(name.replace("_", "."), content) for name, content in files.items()]
    return client.post(f"/terms/{term.pk}/forms/returned/", {"file": uploads})


def ticks(page):
    """Each form's value, and whether it starts ticked."""
    found = re.findall(r'name="form" value="([^"]+)"([^>]*)>', page.text)
    return [(value, "checked" in rest) for value, rest in found]


def ticked(page):
    return [on for _value, on in ticks(page)]


def take_in(client, page, *, everything=False):
    values = [value for value, on in ticks(page) if on or everything]
    return client.post(page.request["PATH_INFO"], {"take_in": "", "form": values}, follow=True)


def answer_online(client, term, name, chart):
    invitations.invite_everyone(term)
    teacher = term.teachers.get(name=name)
    client.post(f"{teacher.invitation.get_absolute_url()}chart/", {"chart": chart, "revision": teacher.revision})


def charts(term):
    return {teacher.id: teacher.availability for teacher in store.read(term.pk)[0].problem.teachers}


def test_good_forms_go_in_whatever_their_names_and_each_bad_one_says_why(admin_client, term, forms):
    other_week = replace(EVERYTHING, days=("Jueves", "Viernes"))
    term.teachers.filter(name="Núñez").update(name="Dr Núñez")
    before = charts(term)
    page = preview(
        admin_client,
        term,
        Ortiz_xlsx=filled(forms["Núñez.xlsx"], B6="No puedo", B7="rather not", C9=None),
        old_xlsx=availability_forms.write(other_week, EVERYTHING.teacher["Vega"], ""),
        typo_xlsx=filled(forms["Vega.xlsx"], C7="perhaps"),
        borrowed_xlsx=filled(forms["Vega.xlsx"], A1="Ortiz"),
        cut_xlsx=filled(forms["Vega.xlsx"], A7=None),
        photo_xlsx=b"\x89PNG",
        both_zip=archives.pack({"a/1.xlsx": forms["Ortiz.xlsx"], "2.xlsx": forms["Ortiz.xlsx"], "a/._1.xlsx": b"x"}),
    )
    why = {name: str(messages[0]) for name, messages in page.context["refused"]}
    assert "another week. It has Jueves, Viernes" in why.pop("old.xlsx")
    assert "cell C7: “perhaps”" in why.pop("typo.xlsx")
    assert "name changed to Ortiz" in why.pop("borrowed.xlsx")
    assert "all its days and times" in why.pop("cut.xlsx")
    assert list(why) == ["photo.xlsx"]
    assert "taken as “I cannot”: 1" in page.text
    assert [teacher.name for teacher in page.context["missing"]] == ["Vega"]
    assert charts(term) == before
    take_in(admin_client, page)
    assert charts(term) == before | {"Dr Núñez": ("0?11", "1110")}
    assert {x.teacher.name for x in Invitation.objects.exclude(answered=None)} == {"Dr Núñez", "Ortiz"}


def test_two_answers_that_differ_are_not_chosen_between(admin_client, term, forms):
    page = preview(admin_client, term, a_xlsx=forms["Vega.xlsx"], b_xlsx=filled(forms["Vega.xlsx"], B6="no"))
    assert ticked(page) == [False, False]
    assert "Vega has forms that differ: a.xlsx, b.xlsx" in page.text
    for everything in (False, True):
        assert "one at most for each teacher" in take_in(admin_client, page, everything=everything).text
    assert charts(term)["Vega"] is None


def test_a_form_older_than_the_answer_replaces_it_only_when_ticked(admin_client, client, term, forms):
    answer_online(client, term, "Vega", ["1100", "1100"])
    batch = {"a_xlsx": forms["Vega.xlsx"], "b_xlsx": filled(forms["Núñez.xlsx"], B6="no")}
    page = preview(admin_client, term, **batch)
    assert ticked(page) == [False, True]
    assert "before the teacher's latest answer" in page.text
    take_in(admin_client, page)
    assert (charts(term)["Vega"], charts(term)["Núñez"]) == (("1100", "1100"), ("0111", "1111"))
    assert take_in(admin_client, page).status_code == 200  # A second click.
    again = preview(admin_client, term, **batch)
    assert ticked(again) == [False, True]
    take_in(admin_client, again, everything=True)
    assert charts(term)["Vega"] is None


def test_of_an_old_form_a_new_one_and_another_terms_the_new_one_is_ticked(admin_client, client, term, forms):
    answer_online(client, term, "Vega", ["1100", "1100"])
    other = terms.create(EVERYTHING, Timetable(), None)
    new, foreign = (
        archives.unpack(admin_client.get(f"/terms/{x.pk}/forms/").content)["Vega.xlsx"] for x in (term, other)
    )
    page = preview(admin_client, term, a_xlsx=forms["Vega.xlsx"], b_xlsx=foreign, c_xlsx=filled(new, B6="no"))
    assert [row["form"].file for row, on in zip(page.context["forms"], ticked(page), strict=True) if on] == ["c.xlsx"]
    take_in(admin_client, page)
    assert charts(term)["Vega"] == ("0100", "1100")


def test_a_released_form_is_dated_by_its_workbook_or_else_doubted(admin_client, client, term):
    content = (Path(__file__).parents[1] / "released/0.2/form-es.xlsx").read_bytes()
    issued = availability_forms.read("a.xlsx", filled(content), EVERYTHING).issued
    assert issued == datetime(2026, 12, 21, 10, 57, 41, tzinfo=UTC)
    Term.objects.update(created=availability_forms.read("a.xlsx", content, EVERYTHING).key.split()[0])
    term.teachers.filter(name="Ortiz").update(availability=None)
    answer_online(client, term, "Ortiz", ["1100", "1100"])
    undated = archives.pack(archives.unpack(content) | {"docProps/core.xml": b"<coreProperties/>"})
    for days, expected in ((-1, True), (1, False)):
        Invitation.objects.update(answered=issued + timedelta(days))
        assert ticked(preview(admin_client, term, a_xlsx=content)) == [expected]
    page = preview(admin_client, term, a_xlsx=undated)
    assert ticked(page) == [False]
    assert "This form has no date" in page.text


def test_a_chart_changed_after_the_preview_is_not_overwritten(admin_client, term, forms):
    page = preview(admin_client, term, a_xlsx=filled(forms["Vega.xlsx"], B6="no"))
    term.teachers.filter(name="Vega").update(availability=["1100", "1100"])
    assert take_in(admin_client, page).status_code == 409
    assert charts(term)["Vega"] == ("1100", "1100")


def test_inserted_rows_and_columns_do_not_shift_the_chart(forms):
    book = load_workbook(io.BytesIO(forms["Ortiz.xlsx"]))
    book.active.insert_rows(7)
    book.active.insert_cols(3)
    assert availability_forms.read("a.xlsx", saved(book), EVERYTHING).chart == ("111?", "0000")


def test_days_that_change_places_keep_their_marks(forms):
    book = load_workbook(io.BytesIO(forms["Ortiz.xlsx"]))
    book.active.move_range("B5:B9", cols=2)
    assert availability_forms.read("a.xlsx", saved(book), EVERYTHING).chart == ("111?", "0000")


def test_awkward_names_each_get_a_form_that_finds_them_in_a_copied_term(admin_client, db):
    problem, timetable = awkward_term()
    first, second = (terms.create(problem, timetable, None) for _ in range(2))
    page = preview(admin_client, second, all_zip=admin_client.get(f"/terms/{first.pk}/forms/").content)
    assert [form["name"] for form in page.context["forms"]] == list(problem.teacher)
    assert "another term with the same week" in page.text
    assert not any(ticked(page))
    assert take_in(admin_client, page, everything=True).status_code == 200
    second.refresh_from_db()
    assert second.revision == 0


def test_a_cross_says_i_can_only_where_it_cannot_be_crossing_a_period_out():
    form = availability_forms.write(EVERYTHING, EVERYTHING.teacher["Vega"], "")
    with pytest.raises(BadInput, match="cell B7: “X”"):
        availability_forms.read("a.xlsx", filled(form, B6="I can", B7="X"), EVERYTHING)
    cleared = {cell.coordinate: None for row in load_workbook(io.BytesIO(form)).active["B6:H30"] for cell in row}
    monday, *others = availability_forms.read("a.xlsx", filled(form, **{**cleared, "B7": "X"}), EVERYTHING).chart
    assert monday == UNAVAILABLE + AVAILABLE + UNAVAILABLE * (len(EVERYTHING.periods) - 2)
    assert set("".join(others)) == {UNAVAILABLE}


def test_a_batch_is_undone_with_its_answers(admin_client, term, forms):
    before, batch = charts(term), {"a_xlsx": filled(forms["Ortiz.xlsx"], B6="no"), "b_xlsx": forms["Vega.xlsx"]}
    done = take_in(admin_client, preview(admin_client, term, **batch))
    assert "2 forms were taken in." in done.text and "Answered: 2 of 3" in done.text
    assert charts(term) != before
    undo = re.search(r'"([^"]+/undo/)"', done.text)[1]
    admin_client.post(undo, {"agreed": admin_client.get(undo).context["fingerprint"]})
    assert charts(term) == before
    assert "Answered: 0 of 3" in admin_client.get(f"/terms/{term.pk}/collection/").text
    assert ticked(preview(admin_client, term, **batch)) == [True, True]


def test_a_form_finds_the_teacher_whom_its_own_was_merged_into(admin_client, term, forms):
    vega, ortiz = (term.teachers.get(name=name) for name in ("Vega", "Ortiz"))
    with store.changing(term.pk):
        former_items.record(term, "teacher", vega.pk, vega.name, ortiz.pk)
        vega.delete()
    assert [form["name"] for form in preview(admin_client, term, a_xlsx=forms["Vega.xlsx"]).context["forms"]] == [
        "Ortiz"
    ]
