import io
import re
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from scheduling.exchange import archives, availability_forms
from scheduling.exchange.imported import BadInput
from scheduling.exchange.sheets import saved
from scheduling.models import Invitation
from scheduling.services import store, terms
from solver.problem import AVAILABLE, UNAVAILABLE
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


def take_in(client, page):
    charts = re.findall(r'name="chart" value="([^"]+)"', page.text)
    return client.post(page.request["PATH_INFO"], {"chart": charts, "fingerprint": page.context["fingerprint"]})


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
    assert not page.context["forms"]
    assert "Vega has forms that differ: a.xlsx, b.xlsx" in page.text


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
    take_in(admin_client, page)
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
